"""An example as the sample lies, on which any line can be read at its own size and colour.

All boxes are in the sample's pixels, so that they mean the same place on every example.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from statistics import median

from scanward.extraction.learning.examples import filled_in
from scanward.extraction.learning.fixed.chains import chains_in
from scanward.extraction.page_text import PageText, Row, Span
from scanward.extraction.samples.fitting import SampleFit
from scanward.extraction.samples.labels import match_label
from scanward.extraction.samples.lines import InkedLine, inked_line, words_of
from scanward.extraction.samples.making import FilledPage
from scanward.extraction.samples.places import ValueArea
from scanward.extraction.samples.registered import RegisteredPage
from scanward.ocr import isolation
from scanward.ocr.geometry.deskew import carried_box, inverse
from scanward.ocr.image import Image, Plane
from scanward.ocr.masks import pieces
from scanward.ocr.parting_signs import parting_signs
from scanward.ocr.prepare import is_light_on_dark
from scanward.ocr.reader import Reader
from scanward.page import Box, Word

# In heights of the line: how far the reader's guess at a character's edge may be off, and the least height of a digit.
EDGE_ERROR, DIGIT = 0.4, 0.75


@dataclass(frozen=True, slots=True, eq=False)
class ReadLine:
    """One line's ink and words, at `scale` times the sample's size and with the sample's corner at `origin`."""

    inked: InkedLine
    row: Row | None
    origin: tuple[float, float]
    scale: float

    def box_of(self, span: Span) -> Box:
        """Tight round its ink. A number is as high as its digits, and has no trace or caption at its ends."""
        ink, band = self.inked.ink, self.inked.band.moved(-self.inked.box.x0, -self.inked.box.y0)
        own, top, bottom = span.box.moved(-self.inked.box.x0, 0), band.y0, band.y1
        runs = isolation.runs_of(ink)
        first = _nearest([start for start, _ in runs], own.x0, EDGE_ERROR * band.height)
        last = max(_nearest([end for _, end in runs], own.x1, EDGE_ERROR * band.height), first + 1)
        left, right = float(first), float(last)
        mask = ink[:, first:last] > isolation.INKED
        marks = [box.moved(left, 0) for box in pieces(mask)[1][1:]] if mask.size else []
        if marks and not any(map(str.isdigit, span.text)):
            top, bottom = min(mark.y0 for mark in marks), max(mark.y1 for mark in marks)
        elif marks:
            tallest = min(max(mark.height for mark in marks), band.height)
            digits = [mark for mark in marks if mark.height > DIGIT * tallest]
            top, bottom = median(mark.y0 for mark in digits), median(mark.y1 for mark in digits)
            left = min(mark.x0 for mark in digits) if span.text[0].isdigit() else left
            right = max(mark.x1 for mark in digits) if span.text[-1].isdigit() else right
        return self._on_sample(Box(left, top, right, bottom))

    def middle_of(self, span: Span) -> float:
        return (span.box.cx - self.origin[0]) / self.scale

    @property
    def runs(self) -> list[Box]:
        """All its ink, from left to right."""
        ink = self.inked.ink
        extents = ((run, isolation.rows_inked(ink, run)) for run in isolation.runs_of(ink))
        return [self._on_sample(Box(left, top, right, bottom)) for (left, right), (top, bottom) in extents]

    @property
    def signs(self) -> list[tuple[str, Box]]:
        """Its slashes and brackets, where the print is large."""
        top, bottom = (round(edge - self.inked.box.y0) for edge in (self.inked.band.y0, self.inked.band.y1))
        return [(sign, self._on_sample(box)) for sign, box in parting_signs(self.inked.ink, (top, bottom))]

    def _on_sample(self, box: Box) -> Box:
        corner = self.inked.box
        return box.moved(corner.x0 - self.origin[0], corner.y0 - self.origin[1]).scaled(1 / self.scale)


def _nearest(edges: list[int], guess: float, reach: float) -> int:
    nearest = min(edges, key=lambda edge: abs(edge - guess), default=round(guess))
    return max(nearest if abs(nearest - guess) <= reach else round(guess), 0)


class RegisteredExample:
    """A filled-in page with the `values` typed for it. With no `fit`, it is itself the sample."""

    def __init__(self, filled: FilledPage, fit: SampleFit | None, values: Mapping[str, str], reader: Reader) -> None:
        self.values = filled_in(values)
        self._fit, self._reader = fit, reader
        registered = RegisteredPage(fit, filled.image) if fit else None
        self.image: Image = registered.cleaned if registered else filled.image
        self.scale = registered.scale if registered else 1.0
        self.is_screen = is_light_on_dark(self.image)
        self.page_text = PageText(filled.page)
        self._lines: dict[tuple[float, ...], ReadLine] = {}

    @cached_property
    def words(self) -> list[tuple[Word, Box]]:
        """Those of `page_text`, the whole page as it was read, with their places."""
        return [(word, self.place_of(word.box)) for word in self.page_text.page.words]

    def place_of(self, on_page: Box) -> Box:
        box = carried_box(inverse(self._fit.matrix), on_page) if self._fit else on_page
        across, down = self._offset(box)
        return box.moved(-across, -down)

    @cached_property
    def chains(self) -> list[Box]:
        boxes = [box.scaled(1 / self.scale) for box in chains_in(self.image)] if self.is_screen else []
        return [box.moved(*(-each for each in self._offset(box))) for box in boxes]

    def read(self, place: Box, reach: float = 0.0) -> ReadLine:
        """The line that has print in `place`, and `reach` times its height to either side. With none, it alone."""
        key = (*(round(edge) for edge in place.corners), reach)
        if key not in self._lines:
            across, down = (self.scale * each for each in self._offset(place))
            own = place.scaled(self.scale).moved(across, down)
            area = ValueArea(own.padded(reach * own.height, 0), (own,))
            inked = inked_line(self.image, area, (), (), wordy=not self.is_screen, alone=not reach)
            words = list(words_of(inked, None if self.is_screen else self.image, self._reader))
            row = Row(0, 0, words, own.height / 2) if words else None
            self._lines[key] = ReadLine(inked, row, (across, down), self.scale)
        return self._lines[key]

    def looks_like(self, other: "RegisteredExample", box: Box) -> bool:
        """Whether both have the same print there."""
        theirs, ours = (page._in_image(box) for page in (other, self))
        return match_label(other.image, theirs, self.image, ours).similar

    def colour_in(self, box: Box) -> Plane | None:
        return isolation.ink_colour(self.image, self._in_image(box))

    def _in_image(self, box: Box) -> Box:
        return box.moved(*self._offset(box)).scaled(self.scale)

    def _offset(self, box: Box) -> tuple[float, float]:
        return self._fit.offset_near(box) if self._fit else (0.0, 0.0)
