"""What stands beside the values on a line: their labels, signs and units, and where other print begins."""

import math
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median

from rapidfuzz import fuzz

from scanward.extraction.field_types.kinds import has_digit, squeezed
from scanward.extraction.field_types.units import is_unmistakable_unit
from scanward.extraction.learning.fixed.registered_example import ReadLine, RegisteredExample
from scanward.extraction.page_text import Span, folded
from scanward.ocr.isolation import FINE_PRINT
from scanward.page import Box

# In heights of the line: how far it is read on either side; the widest gap after a label, within a phrase and
# within a word; the blank that is kept from other print; and how far a label may wander and still have a place.
LOOK, AFTER_LABEL, IN_PHRASE, IN_WORD, CLEAR, STEADY = 14.0, 8.0, 1.3, 0.3, 0.25, 0.35
# The least gap between words, and the least height of print that belongs to the line.
APART, DIGIT = 0.36, 0.7
MOST_NEIGHBOURS = 6
SURE, ALIKE = 0.8, 70
_SIGNS = re.compile(r"[/()\[\]:@%°=]+")
_PIECES = re.compile(r"[-+]?\d(?:[\d.,:]*\d)?(?![^\W\d])|[/()\[\]]|[^\s/()\[\]]+")


@dataclass(frozen=True, slots=True)
class Neighbour:
    """A word or sign beside a value, with its text and box on each example that has it."""

    texts: Mapping[int, str]
    boxes: Mapping[int, Box]
    is_fixed: bool

    @property
    def text(self) -> str:
        return Counter(self.texts.values()).most_common(1)[0][0]

    @property
    def stays_put(self) -> bool:
        lefts = [box.x0 for box in self.boxes.values()]
        return max(lefts) - min(lefts) < STEADY * median(box.height for box in self.boxes.values())


@dataclass(frozen=True, slots=True)
class _ReadWord:
    """A word or sign as one example has it."""

    text: str
    box: Box
    confidence: float


class LineNeighbours:
    """Of one line, on the examples that show it. `values` are the boxes of its values there, from left to right.

    `others` are the places of all other values, which it keeps clear of.
    """

    def __init__(
        self, pages: Sequence[RegisteredExample], values: Mapping[int, Sequence[Box]], others: Sequence[Box]
    ) -> None:
        self._pages, self._values = pages, values
        self._own = {at: Box.around(boxes) for at, boxes in values.items()}
        self.line = median(box.height for boxes in values.values() for box in boxes)
        band = Box.around(self._own.values())
        self._others = [box for box in others if 2 * box.y_overlap(band) > min(box.height, self.line)]
        self._read = {at: pages[at].read(Box.along(boxes), LOOK) for at, boxes in values.items()}

    def between(self, first: int) -> list[Neighbour]:
        """Between the value of that number and the next."""
        seen = {at: self._seen(at, boxes[first].x1, boxes[first + 1].x0) for at, boxes in self._values.items()}
        return list(self._neighbours(seen))

    def before(self, *, words: bool) -> list[Neighbour]:
        """From left to right. Without `words`, only signs and numbers that cannot be parted from the value."""
        seen = {at: self._seen(at, -math.inf, box.x0)[::-1] for at, box in self._own.items()}
        return self._belonging(seen, AFTER_LABEL, ")]", words=words)[::-1]

    def after(self, *, words: bool) -> list[Neighbour]:
        seen = {at: self._seen(at, box.x1, math.inf) for at, box in self._own.items()}
        return self._belonging(seen, IN_PHRASE, "([", words=words)

    def zone(self, neighbours: Sequence[Neighbour], left_room: float, right_room: float) -> tuple[float, float]:
        """The left and right edge round the values and `neighbours`, with room to grow where no other print is."""
        own = {
            at: Box.around((box, *(neighbour.boxes[at] for neighbour in neighbours if at in neighbour.boxes)))
            for at, box in self._own.items()
        }
        whole, clear = Box.around(own.values()), CLEAR * self.line
        foreign = [run for at, line in self._read.items() for run in _print_in(line) if not _is_in(run, own[at])]
        # Small print beside a large number is paler, and its ink is made out on some pages only.
        chains = ((chain, own[at]) for at in self._read for chain in self._pages[at].chains)
        foreign += [each for each, box in chains if 2 * each.y_overlap(box) > each.height and each.x_overlap(box) < 0]
        foreign += self._others
        lefts = [whole.x0 - box.x1 for box in foreign if box.cx < whole.x0]
        rights = [box.x0 - whole.x1 for box in foreign if box.cx > whole.x1]

        def room(gaps: Sequence[float], wanted: float) -> float:
            return max(min([wanted * self.line, *(max(gap - clear, gap / 2) for gap in gaps)]), 0.0)

        return whole.x0 - room(lefts, left_room), whole.x1 + room(rights, right_room)

    def _seen(self, at: int, left: float, right: float) -> list[_ReadWord]:
        """From left to right, between those two edges."""
        line = self._read[at]
        signs = [_ReadWord(sign, box, 1.0) for sign, box in line.signs if left < box.cx < right]
        edges = sorted((left, right, *(edge for each in signs for edge in (each.box.x0, each.box.x1))))
        words = (
            word for start, end in zip(edges[::2], edges[1::2], strict=True) for word in self._words(line, start, end)
        )
        return sorted((*signs, *words), key=lambda each: each.box.x0)

    def _words(self, line: ReadLine, left: float, right: float) -> Iterator[_ReadWord]:
        """The ink says where they part, since the reader runs words together."""
        groups: list[Box] = []
        for run in (run for run in line.runs if left < run.cx < right):
            joins = groups and run.x0 - groups[-1].x1 <= APART * self.line
            groups.append(Box.around((groups.pop(), run)) if joins else run)
        if line.row is None or not groups:
            return
        middles = [line.middle_of(Span(line.row, n, n + 1)) for n in range(len(line.row.text))]
        edges = [left, *((a.x1 + b.x0) / 2 for a, b in pairwise(groups)), right]
        for group, (start, end) in zip(groups, pairwise(bisect_left(middles, edge) for edge in edges), strict=True):
            spans = [Span(line.row, *piece.span()) for piece in _PIECES.finditer(line.row.text, start, end)]
            for span in spans:
                box = group if len(spans) == 1 else line.box_of(span)
                box = replace(box, x0=max(box.x0, group.x0), x1=min(box.x1, group.x1))
                yield _ReadWord(span.text, box, span.confidence)

    def _neighbours(self, seen: Mapping[int, Sequence[_ReadWord]]) -> Iterator[Neighbour]:
        for step in range(MOST_NEIGHBOURS):
            here = {at: each[step] for at, each in seen.items() if step < len(each)}
            if 2 * len(here) <= len(seen):
                return
            texts = {at: each.text for at, each in here.items()}
            yield Neighbour(texts, {at: each.box for at, each in here.items()}, self._is_fixed(here))

    def _is_fixed(self, here: Mapping[int, _ReadWord]) -> bool:
        """A trace is read as letters too, but not surely, nor alike each time."""
        keys = {at: folded(each.text) or squeezed(each.text) for at, each in here.items()}
        key, count = Counter(keys.values()).most_common(1)[0]
        alike = [at for at in here if keys[at] == key]
        text = here[alike[0]].text
        if 2 * count <= len(self._own):
            return False
        if _SIGNS.fullmatch(text):
            is_tall = all(here[at].box.height > DIGIT * self.line for at in alike)
            return is_tall if text in "/()[]%" else self.line <= FINE_PRINT or not self._pages[0].is_screen
        if max(here[at].confidence for at in alike) < SURE:
            return False
        if max(here[at].box.height for at in alike) < DIGIT * self.line and self._pages[0].is_screen:
            return False  # Print of another size is no part of this line.
        wordy = is_unmistakable_unit(text) or sum(map(str.isalpha, text)) > max(sum(map(str.isdigit, text)), 1)
        return wordy and any(self._is_on_the_page(at, here[at]) for at in alike)

    def _is_on_the_page(self, at: int, seen: _ReadWord) -> bool:
        page = self._pages[at]
        words = (word for word, box in page.words if box.shared_area(seen.box) > seen.box.area / 3)
        return fuzz.partial_ratio(folded(seen.text), folded("".join(word.text for word in words))) >= ALIKE

    def _belonging(
        self, seen: Mapping[int, Sequence[_ReadWord]], first_gap: float, foreign: str, *, words: bool
    ) -> list[Neighbour]:
        """From the value outwards. The `foreign` brackets belong to another number."""
        kept: list[Neighbour] = []
        reached = dict(self._own)
        for neighbour in self._neighbours(seen):
            gap = median(-box.x_overlap(reached[at]) for at, box in neighbour.boxes.items()) / self.line
            is_sign, labelled = bool(_SIGNS.fullmatch(neighbour.text)), any(folded(each.text) for each in kept)
            if neighbour.text in foreign and self.line > FINE_PRINT and self._pages[0].is_screen:
                break
            if any(_is_in(box, other) for box in neighbour.boxes.values() for other in self._others):
                break
            if neighbour.is_fixed:
                if gap > (IN_PHRASE if labelled or is_sign else first_gap) or not (words or is_sign):
                    break
            elif not (has_digit(neighbour.text) and gap < IN_PHRASE and self._is_bound(neighbour, reached, kept)):
                break
            kept.append(neighbour)
            reached |= {at: Box.around((reached[at], box)) for at, box in neighbour.boxes.items()}
        return kept

    def _is_bound(self, number: Neighbour, reached: Mapping[int, Box], kept: Sequence[Neighbour]) -> bool:
        """Whether a number that was not typed must be read with the value, since no blank column parts the two."""
        theirs, ours = Box.around(number.boxes.values()), Box.around(reached.values())
        after_sign = bool(kept) and kept[-1].text == "/"
        touches = len(set(number.texts.values())) > 1 and -theirs.x_overlap(ours) < IN_WORD * self.line
        return not any(folded(each.text) for each in kept) and (after_sign or touches)


def _print_in(line: ReadLine) -> list[Box]:
    return [run for run in line.runs if max(run.width, run.height) > CLEAR * line.inked.band.height / line.scale]


def _is_in(run: Box, box: Box) -> bool:
    return 2 * run.x_overlap(box) > min(run.width, box.width) and box.x0 < run.cx < box.x1
