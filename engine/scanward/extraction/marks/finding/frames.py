"""Boxes and bubbles in a picture. Clean ones are known by their shape, and marked ones by having the same outline."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

import cv2
import numpy as np

from scanward.extraction.marks.finding.options import FoundOption, centred, columns_of, rows_of
from scanward.extraction.marks.finding.phrases import SURE, is_legible
from scanward.extraction.marks.ink import ink_of, rules, spread, widened
from scanward.ocr.image import Image, Mask, Plane, crop, crop_corner, rescaled
from scanward.ocr.masks import pieces, window
from scanward.page import Box, Word

LINE_PIXELS, MOST_PIXELS = 44, 5_000_000
# In heights of a line: how far beyond the drawn box a clean frame is sought, and the sizes that one may have.
BEYOND, FAR_BEYOND, LOWEST, TALLEST = 4, 16, 0.38, 3.0
NARROWEST, WIDEST = 0.82, 3.2
# The darkness of a thin stroke and of solid ink, and the share of a box that is inked if anything is printed in it.
INKED, BLACK, SOME_INK = 0.09, 0.5, 0.04
# Shares of a frame's bounds that it fills, at the least: a round one, a square one, and one with sharp corners.
ROUND, SQUARE, PLAIN = 0.72, 0.88, 0.94
SYMMETRY, HOLLOW = 0.88, 0.15
# In heights of a frame: the blank beside it that a letter has not, and that the cells of a comb have not.
ALONE, COMB = 0.3, 0.4
# Shares of a frame's side: how much frames of one kind differ, and how far one may lie off its row or column.
SAME_SIZE, IN_LINE = 0.14, 0.4
BLOT = 0.6
"""With this share of ink round it, an outline is part of something larger."""
# Of a marked frame: the share of its outline that is inked, and of its surroundings at the most.
COVERED, CROWDED, CLEAR = 0.86, 0.42, 0.22
MOST_MARKED = 5
"""Times as many frames as are clean."""
PALE, GRID_ROWS = 0.5, 3
MARKED = 1.35
"""Times the ink of a clean one."""
# In heights of a line: a ruled cell's sides, and what is left between them and the option.
LEAST_CELL, LARGEST_CELL, CELL_MARGIN = 0.8, 14, 0.3


class BoxInk:
    """The ink in and round a box that was drawn on a page whose print is `line` high."""

    def __init__(self, image: Image, box: Box, line: float, beyond: float = BEYOND) -> None:
        wider = box.padded(beyond * line, beyond * line)
        part = crop(image, wider)
        self._corner = crop_corner(wider)
        self._scale = min(LINE_PIXELS / line, 2.5, (MOST_PIXELS / max(part.shape[0] * part.shape[1], 1)) ** 0.5)
        self._line = line * self._scale
        self._ink = ink_of(rescaled(part, self._scale), 1.3 * self._line)
        side = round(0.45 * self._line) | 1
        thin = self._ink - cv2.morphologyEx(self._ink, cv2.MORPH_OPEN, np.ones((side, side), np.uint8))
        self._strokes: Mask = (thin > np.maximum(INKED, 0.4 * spread(thin, 2))) | (self._ink > BLACK)
        self._box = box

    def frames(self, words: Sequence[Word]) -> list[FoundOption]:
        """Those whose middles lie in the box. The page's `words` tell them from letters."""
        wording = [word for word in words if sum(map(is_legible, word.text)) > 1]
        shapes: dict[bool, list[Box]] = {True: [], False: []}
        plain = set()
        for frame, is_square, is_plain in self._clean_frames():
            if not any(_is_in_word(self._on_page(frame), word, may_end_it=is_plain) for word in wording):
                shapes[is_square].append(frame)
                plain |= {frame} if is_plain else set()
        found: list[FoundOption] = []
        for clean in sorted((group for each in shapes.values() for group in _by_size(each)), key=len, reverse=True):
            like = self._like(clean)
            # Few boxes on a page are marked. An outline that many things have is a blot's.
            like = self._in_box(like if len(like) <= MOST_MARKED * len(clean) else like[: len(clean)])
            is_sure = len(clean) > 1 or clean[0] in plain
            like = [each for each in like if not any(_is_in_word(each.box, w, may_end_it=is_sure) for w in wording)]
            like = [each for each in like if not any(each.box.shared_area(other.box) for other in found)]
            # A round one by itself is a ring or a letter.
            found += like if len(like) > 1 or clean[0] in shapes[True] else []
        return _without_extras([each for each in found if not _is_in_comb(each, found)])

    def cells(self) -> list[FoundOption]:
        """The insides of ruled cells."""
        ruled = rules(self._strokes, 2.5 * self._line, 1.5 * self._line)
        numbers, boxes = pieces(~widened(ruled, 1))
        found = []
        for number, box in enumerate(boxes):
            sides = box.width / self._line, box.height / self._line
            is_cell = number and all(LEAST_CELL < side < LARGEST_CELL for side in sides)
            if is_cell and (numbers[window(box)] == number).mean() > SQUARE:
                inside = box.padded(*[-min(CELL_MARGIN * self._line, box.height / 5)] * 2)
                found.append(FoundOption(inside, marked=self._strokes[window(inside)].sum() > self._line))
        return self._in_box(found)

    def has_ink(self, box: Box) -> bool:
        """In a box of the page."""
        own = self._strokes[window(box.moved(-self._corner[0], -self._corner[1]).scaled(self._scale))]
        return bool(own.size and own.mean() > SOME_INK)

    def _on_page(self, box: Box) -> Box:
        return box.scaled(1 / self._scale).moved(*self._corner)

    def _in_box(self, found: Sequence[FoundOption]) -> list[FoundOption]:
        on_page = (replace(each, box=self._on_page(each.box)) for each in found)
        return [each for each in on_page if self._box.contains(each.box.cx, each.box.cy)]

    def _clean_frames(self) -> Iterator[tuple[Box, bool, bool]]:
        """Each with whether it is square, and whether it is a plain rectangle."""
        closed = cv2.morphologyEx(self._strokes.view(np.uint8), cv2.MORPH_CLOSE, np.ones((2, 2), np.uint8))
        outlines, nesting = cv2.findContours(closed, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
        for outline, links in zip(outlines, nesting[0] if outlines else (), strict=True):
            x, y, width, height = cv2.boundingRect(outline)
            sized = LOWEST < height / self._line < TALLEST and NARROWEST < width / height < WIDEST
            if links[3] >= 0 or not sized:
                continue
            shape = np.zeros((height, width), np.uint8)
            cv2.drawContours(shape, [outline], 0, 1, cv2.FILLED, offset=(-x, -y))
            box = Box(x, y, x + width, y + height)
            hollow = (shape > closed[window(box)]).mean()
            is_even = min((shape & turned).sum() for turned in (shape[::-1], shape[:, ::-1])) > SYMMETRY * shape.sum()
            is_plain = bool(shape.mean() > PLAIN and hollow > 2 * HOLLOW)
            if hollow > HOLLOW and is_even and shape.mean() > ROUND and self._stands_alone(box, is_plain=is_plain):
                yield box.moved(-0.5, -0.5), bool(shape.mean() > SQUARE), is_plain

    def _stands_alone(self, box: Box, *, is_plain: bool) -> bool:
        """A letter has a neighbour on at least one side. So may a plain rectangle, which no letter is."""
        level, gap = box.padded(0, -box.height / 6), ALONE * max(box.height, self._line)
        sides = replace(level, x0=box.x0 - gap, x1=box.x0 - 2), replace(level, x0=box.x1 + 1, x1=box.x1 + gap)
        clear = [self._strokes[window(side)].sum() < 0.2 * box.height for side in sides]
        return all(clear) or (is_plain and box.width > self._line / 2)

    def _like(self, clean: Sequence[Box]) -> list[FoundOption]:
        """The clean frames, and the others that have their outline and stand in line with them."""
        width, height = round(median(box.width for box in clean)), round(median(box.height for box in clean))
        patches = [cv2.getRectSubPix(self._ink, (width, height), (box.cx - 0.5, box.cy - 0.5)) for box in clean]
        usual = np.median(patches, axis=0).astype(np.float32)
        boxes = [centred(box.cx, box.cy, width, height) for box in clean]
        for box, crowding, is_pale in self._outlined(usual):
            if any(box.padded(2, 2).shared_area(other) for other in boxes):
                continue
            by_distance = sorted(boxes[: len(clean)], key=lambda other: abs(other.cx - box.cx) + abs(other.cy - box.cy))
            row = next((other for other in by_distance if abs(other.cy - box.cy) < IN_LINE * height), None)
            column = next((other for other in by_distance if abs(other.cx - box.cx) < IN_LINE * width), None)
            if is_pale:
                boxes += [centred(column.cx, row.cy, width, height)] if row and column and crowding < CLEAR else []
            elif row and column and crowding > CLEAR:  # A scribble hides just where its frame is.
                boxes.append(centred(column.cx, row.cy, width, height))
            elif crowding < (CROWDED if row or column else CLEAR):
                boxes.append(box)
        masses = [float(self._ink[window(box.padded(height / 3, height / 3))].sum()) for box in boxes]
        usual_mass, found = median(masses[: len(clean)]), []
        for box, mass in zip(boxes, masses, strict=True):
            # Some columns have more print in their bubbles than others.
            twins = [each for other, each in zip(boxes, masses, strict=True) if other.x_overlap(box) > 0]
            found.append(FoundOption(box, marked=mass > MARKED * max(usual_mass, min(twins) * (len(twins) > 2))))
        return found

    def _outlined(self, usual: Plane) -> Iterator[tuple[Box, float, bool]]:
        """Where the ink has the outline of the usual frame, best first, with the share of its surroundings inked.

        Last comes whether that outline is paler than usual.
        """
        (height, width), rim = usual.shape, max(round(0.2 * len(usual)), 2)
        outline = usual > 0.6 * np.percentile(usual, 95)
        outline[rim:-rim, rim:-rim] = False
        if not outline.any():
            return
        inked = np.minimum(self._ink / np.median(usual[outline]), 1)
        covered = _shares(spread(inked, 1), outline)
        gap, margin = round(0.15 * height), round(0.45 * height)
        beside = np.pad(np.zeros((height + 2 * gap, width + 2 * gap), bool), margin - gap, constant_values=True)
        crowding = _shares(np.pad(inked, margin), beside)
        merit = 2 * (covered > COVERED) + covered + _shares(inked, outline) - crowding
        merit = np.where(covered > PALE, merit, 0).astype(np.float32)
        peaks = np.argwhere((merit > 0) & (merit == cv2.dilate(merit, np.ones((height, width), np.uint8))))
        for y, x in sorted(peaks.tolist(), key=lambda peak: -merit[peak[0], peak[1]]):
            # A blot is far larger than a frame, and a word goes on.
            if inked[window(Box(x, y, x + width, y + height).padded(height, height))].mean() < BLOT:
                yield Box(x, y, x + width, y + height), float(crowding[y, x]), bool(covered[y, x] <= COVERED)


def _shares(inked: Plane, pattern: Mask) -> Plane:
    """For each place of the pattern's corner, the share of it that is inked."""
    sums = cv2.matchTemplate(inked.astype(np.float32), pattern.astype(np.float32), cv2.TM_CCORR)
    return np.asarray(sums / pattern.sum(), np.float32)


def _by_size(boxes: Sequence[Box]) -> list[list[Box]]:
    """The commonest size first."""
    groups, left = [], list(boxes)
    while left:
        sizes = np.log([(box.width, box.height) for box in left])
        alike = (np.abs(sizes[:, None] - sizes) < SAME_SIZE).all(axis=2)
        own = alike[alike.sum(axis=1).argmax()]
        groups.append([box for box, same in zip(left, own, strict=True) if same])
        left = [box for box, same in zip(left, own, strict=True) if not same]
    return groups


def _is_in_word(frame: Box, word: Word, *, may_end_it: bool) -> bool:
    """A reader may take a box for a word, though not surely, or for a word's first or last letter."""
    box = word.box
    if not box.padded(frame.width / 4, 0).contains(frame.cx, frame.cy):
        return False
    if box.width < 1.5 * frame.width:
        return word.confidence > SURE
    is_inside = box.padded(-box.height / 2, 0).x_overlap(frame) > 0.7 * frame.width
    covers_letters = box.x_overlap(frame) / box.width * len(word.text) > 1.7 and word.confidence > SURE
    return is_inside or covers_letters or frame.width < 0.7 * box.height or not may_end_it


def _without_extras(frames: Sequence[FoundOption]) -> list[FoundOption]:
    """A row that has all of a grid's columns has no further option of its own."""
    columns = [column for column in columns_of(frames) if len(column) >= GRID_ROWS]
    in_grid = {each for column in columns for each in column}
    kept: list[FoundOption] = []
    for row in rows_of(frames):
        own = [each for each in row if each in in_grid]
        kept += own if len(own) == len(columns) > 2 else row
    return kept


def _is_in_comb(frame: FoundOption, frames: Sequence[FoundOption]) -> bool:
    """Boxes with hardly a gap between them are for the digits of a number."""
    reach = frame.box.padded(COMB * frame.box.height, -frame.box.height / 3)
    return any(other is not frame and reach.shared_area(other.box) for other in frames)
