"""A page as its sample lies, and the words in the places that a template names. The rest of it is not read."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from statistics import median

import numpy as np

from scanward.extraction.page_text import OnSample, folded
from scanward.extraction.samples.fitting import SampleFit
from scanward.extraction.samples.labels import LabelMatch, match_label
from scanward.extraction.samples.lines import InkedLine, inked_line, words_of
from scanward.extraction.samples.places import Places, SampleLabel, ValueArea
from scanward.ocr.cleaning import cleaned
from scanward.ocr.detection import detect_lines
from scanward.ocr.image import Image, crop, crop_corner
from scanward.ocr.isolation import as_print, covering
from scanward.ocr.prepare import evened, is_light_on_dark
from scanward.ocr.reader import Reader
from scanward.ocr.words import moved, rows_of
from scanward.page import Box, Page, Word

# A page of nearly the sample's size is not resampled for the difference.
SAME_SIZE = 0.02
# In heights of the line: the paper round a rough zone that is searched.
ROOM_ACROSS, ROOM_DOWN = 3.0, 1.2
# A label that looks like the sample's is taken for it, unless something else is read there at least this surely.
SURELY_OTHER = 0.9


class RegisteredPage:
    """A file's image, warped to lie as the sample does. It keeps its own resolution, at `scale` times the sample's."""

    def __init__(self, fit: SampleFit, original: Image) -> None:
        self.fit, self._original = fit, original
        self.scale = 1.0 if abs(fit.enlargement - 1) < SAME_SIZE else fit.enlargement

    @cached_property
    def image(self) -> Image:
        return self.fit.registered(self._original, self.scale)

    @cached_property
    def cleaned(self) -> Image:
        """It is cleaned before it is warped, which tilts its streaks."""
        clean = cleaned(self._original)
        return self.image if clean is self._original else self.fit.registered(clean, self.scale)

    def place_of(self, box: Box) -> Box:
        """Where a box of the sample lies in `image`."""
        return box.moved(*self.fit.offset_near(box)).scaled(self.scale)


class PlacesRead:
    """The print in a template's places on one page.

    `image` and `cleaned` are what the checks look at. For a screen they hold the places alone, as dark print on white.
    """

    def __init__(self, page: RegisteredPage, places: Places) -> None:
        self._page, self._places, self.scale = page, places, page.scale
        self._is_screen = is_light_on_dark(page.image)
        self._line = places.line * page.scale
        sample = page.fit.sample.image
        self._matches = {
            each: match_label(sample, each.box, page.cleaned, page.place_of(each.box), each.text)
            for each in places.labels
        }
        self._areas = [self._on_page(area) for area in places.areas]
        self._areas += [
            ValueArea(match.box.padded(match.box.height / 2, 0), (match.box,)) for match in self._labels_apart()
        ]
        self._lines = {area: self._inked(area) for area in self._areas if area.values}
        self._blocks = _merged(
            area.box.padded(ROOM_ACROSS * self._line, ROOM_DOWN * self._line) for area in self._areas if not area.values
        )
        self.cleaned = self._as_print() if self._is_screen else page.cleaned
        self.image = self._with_covers() if self._is_screen else page.image

    def read(self, reader: Reader) -> tuple[Page, OnSample]:
        known = {label: Word(label.text, match.box) for label, match in self._matches.items() if match.same}
        rows = []
        for area, line in self._lines.items():
            own = [known.pop(label) for label in self._labels_in(area) if label in known]
            read = words_of(line, None if self._is_screen else self.cleaned, reader)
            rows.append(self._with_faint_labels(area, [*own, *read]))
        taken = [word.box for row in rows for word in row]
        searched = [word for block in self._blocks for word in self._search(block, reader, taken, known.values())]
        rows += rows_of([*searched, *known.values()])
        rows = sorted(filter(None, rows), key=lambda row: median(word.box.cy for word in row))
        words = (
            replace(part, line=number)
            for number, row in enumerate(rows)
            for word in sorted(row, key=lambda word: word.box.x0)
            for part in _single_words(word)
        )
        height, width = self.image.shape[:2]
        fit, scale = self._page.fit, self._page.scale
        unverified = (each.box for each in self._places.areas if not fit.holds_near(each.box))
        on_sample = OnSample(tuple(box.scaled(scale) for box in unverified), tuple(self._blocks))
        return Page(width, height, tuple(words), reader.name), on_sample

    def _on_page(self, area: ValueArea) -> ValueArea:
        """A label on the same line shows the local shift best."""
        box = self._page.place_of(area.box)
        across, down = box.x0 - area.box.x0 * self._page.scale, box.y0 - area.box.y0 * self._page.scale
        for label, match in self._matches.items():
            if area.values and match.similar and folded(label.text) and area.band.contains(label.box.cx, label.box.cy):
                own = label.box.scaled(self._page.scale)
                across, down = match.box.cx - own.cx, match.box.cy - own.cy
        box, *values = (each.scaled(self._page.scale).moved(across, down) for each in (area.box, *area.values))
        return replace(area, box=box, values=tuple(values))

    def _labels_in(self, area: ValueArea) -> list[SampleLabel]:
        box = area.band if area.values else area.box
        return [label for label, match in self._matches.items() if box.contains(match.box.cx, match.box.cy)]

    def _labels_apart(self) -> list[LabelMatch]:
        """Those in no area, which must be read since their ink does not settle it."""
        inside = {label for area in self._areas for label in self._labels_in(area)}
        return [match for label, match in self._matches.items() if not match.same and label not in inside]

    def _inked(self, area: ValueArea) -> InkedLine:
        matches = [self._matches[label] for label in self._labels_in(area)]
        labels, known = [match.box for match in matches], [match.box for match in matches if match.same]
        return inked_line(self._page.cleaned, area, labels, known, wordy=area.wordy or not self._is_screen)

    def _as_print(self) -> Image:
        image = np.full_like(self._page.image, 255)
        for block in self._blocks:
            crop(image, block)[:] = evened(crop(self._page.image, block), self._line)
        for line in self._lines.values():
            np.minimum(crop(image, line.box), as_print(line.ink), out=crop(image, line.box))
        return image

    def _with_covers(self) -> Image:
        """What lies over a value in another colour is not read, but the checks must see it."""
        image = self.cleaned.copy()
        for line in self._lines.values():
            covers = as_print(covering(crop(self._page.image, line.box), line.ink, line.band.height))
            for piece in line.pieces:
                left, right = max(piece.x0 - piece.height // 2, line.box.x0), piece.x1
                box = Box(left, max(line.band.y0, line.box.y0), right, line.band.y1)
                np.minimum(crop(image, box), crop(covers, box.moved(-line.box.x0, -line.box.y0)), out=crop(image, box))
        return image

    def _with_faint_labels(self, area: ValueArea, words: list[Word]) -> list[Word]:
        """A caption on a photo of a screen may be too blurred to read, and still plainly be the sample's."""
        for label in self._labels_in(area):
            match = self._matches[label]
            if label.optional and match.similar and area.values == (match.box,):
                read = folded("".join(word.text for word in words))
                if folded(label.text) in read or not words or min(each.confidence for each in words) < SURELY_OTHER:
                    return [Word(label.text, match.box)]
        return words

    def _search(self, block: Box, reader: Reader, taken: Sequence[Box], known: Iterable[Word]) -> list[Word]:
        """Rough zones have no known lines, so the detector looks at them, less the print that is accounted for."""
        x, y = crop_corner(block)
        part = crop(self.cleaned, block).copy()
        paper = np.median(part[::4, ::4], axis=(0, 1))
        for box in (*taken, *(word.box for word in known)):
            if box.shared_area(block):
                crop(part, box.padded(1, box.height / 8).moved(-x, -y))[:] = paper
        zones = [area.box.moved(-x, -y) for area in self._areas if not area.values]
        outlines = detect_lines(part, self._line)
        words = reader.read_page(part, outlines, lambda box: any(_is_on(box, zone) for zone in zones))
        return [moved(word, x, y) for word in words]


def _is_on(line: Box, zone: Box) -> bool:
    """An outline has a margin, so that of the next line may reach into a zone."""
    return line.x_overlap(zone) > 0 and 3 * line.y_overlap(zone) > min(line.height, zone.height)


def _merged(boxes: Iterable[Box]) -> list[Box]:
    merged: list[Box] = []
    for box in boxes:
        joint = box
        while touching := [other for other in merged if other.shared_area(joint)]:
            merged = [other for other in merged if other not in touching]
            joint = Box.around((joint, *touching))
        merged.append(joint)
    return merged


def _single_words(word: Word) -> Iterator[Word]:
    """A label that was not read is one `Word`, spaces and all."""
    if " " not in word.text:
        yield word
        return
    step, start = word.box.width / len(word.text), 0
    for text in word.text.split(" "):
        left = word.box.x0 + step * start
        if text:
            yield Word(text, Box(left, word.box.y0, left + step * len(text), word.box.y1))
        start += len(text) + 1
