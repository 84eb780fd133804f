"""A page of words. All geometry is in pixels of the upright page, with y growing downwards."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import groupby
from statistics import median


@dataclass(frozen=True, slots=True)
class Box:
    """An upright rectangle in pixels, from its top left to its bottom right corner."""

    x0: float
    y0: float
    x1: float
    y1: float

    @staticmethod
    def around(boxes: Iterable[Box]) -> Box:
        """The smallest box that holds all of at least one box."""
        x0, y0, x1, y1 = zip(*(box.corners for box in boxes), strict=True)
        return Box(min(x0), min(y0), max(x1), max(y1))

    @staticmethod
    def along(boxes: Collection[Box]) -> Box:
        """The line that some boxes stand on: as wide as all of them, and as high as most."""
        around = Box.around(boxes)
        return Box(around.x0, median(box.y0 for box in boxes), around.x1, median(box.y1 for box in boxes))

    @property
    def corners(self) -> tuple[float, float, float, float]:
        return self.x0, self.y0, self.x1, self.y1

    @property
    def width(self) -> float:
        return self.x1 - self.x0

    @property
    def height(self) -> float:
        return self.y1 - self.y0

    @property
    def area(self) -> float:
        return self.width * self.height

    @property
    def cx(self) -> float:
        return (self.x0 + self.x1) / 2

    @property
    def cy(self) -> float:
        return (self.y0 + self.y1) / 2

    def contains(self, x: float, y: float) -> bool:
        return self.x0 <= x <= self.x1 and self.y0 <= y <= self.y1

    def x_overlap(self, other: Box) -> float:
        """The width that both boxes share; a gap between them is negative."""
        return min(self.x1, other.x1) - max(self.x0, other.x0)

    def y_overlap(self, other: Box) -> float:
        """The height that both boxes share; a gap between them is negative."""
        return min(self.y1, other.y1) - max(self.y0, other.y0)

    def shared_area(self, other: Box) -> float:
        return max(self.x_overlap(other), 0) * max(self.y_overlap(other), 0)

    def gap_to(self, other: Box) -> float:
        return math.hypot(min(self.x_overlap(other), 0), min(self.y_overlap(other), 0))

    def padded(self, x: float, y: float) -> Box:
        return Box(self.x0 - x, self.y0 - y, self.x1 + x, self.y1 + y)

    def moved(self, x: float, y: float) -> Box:
        return Box(self.x0 + x, self.y0 + y, self.x1 + x, self.y1 + y)

    def scaled(self, factor: float) -> Box:
        return Box(self.x0 * factor, self.y0 * factor, self.x1 * factor, self.y1 * factor)


@dataclass(frozen=True, slots=True)
class Glyph:
    """A reader's evidence for one character: where it lies, how sure it is, and what else it might be."""

    x0: float
    x1: float
    confidence: float = 1.0
    alternatives: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True, slots=True)
class Style:
    """Type as a file declares it; `size` is in pixels, and 0 where unknown."""

    font: str = ""
    size: float = 0.0
    bold: bool = False
    italic: bool = False


@dataclass(frozen=True, slots=True)
class Word:
    """A word as it was read, with its place on the page.

    `glyphs` is empty or has one entry for each character. Words of one line share `line`.
    """

    text: str
    box: Box
    confidence: float = 1.0
    line: int = 0
    glyphs: tuple[Glyph, ...] = ()
    style: Style | None = None


@dataclass(frozen=True, slots=True)
class Line:
    """The words of one printed line."""

    words: tuple[Word, ...]

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @property
    def box(self) -> Box:
        return Box.around(word.box for word in self.words)


class BlockKind(StrEnum):
    """What layout finds a block to be, and prose then treats it as."""

    TITLE = "title"
    SUBTITLE = "subtitle"
    TEXT = "text"
    NO_SENTENCES = "text_without_sentences"
    NON_TEXT = "non_text"
    LIST = "list"
    FOOTNOTE = "footnote"
    HEAD = "running_head"
    FOOT = "running_foot"
    TABLE = "table"


@dataclass(frozen=True, slots=True)
class Region:
    """A block that a file declares. `kind` is "text" or "image"; `words` are indexes into the page's words."""

    id: str
    box: Box
    kind: str = "text"
    words: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Pose:
    """How a file's image becomes the upright page.

    First `turns` quarter turns clockwise; then lines that slope down by `skew` degrees are levelled. In a photo taken
    at an angle, `keystone` is how much the lines' slope grows from the page's top to its bottom.
    """

    turns: int = 0
    skew: float = 0.0
    keystone: float = 0.0


@dataclass(frozen=True, slots=True)
class Page:
    """One page of a document, as it was read.

    Words line by line. `reader` names the reader or the file format that they came from.

    Plain text has no geometry: its words sit on a typewriter grid, `plain` is set, and `line` is the line's number in
    the file from 0, so blank lines and runs of spaces can be told. `number` is the page's number in its
    publication where the file gives one, else 0.
    """

    width: float
    height: float
    words: tuple[Word, ...] = ()
    reader: str = ""
    pose: Pose = field(default_factory=Pose)
    plain: bool = False
    regions: tuple[Region, ...] = ()
    rulings: tuple[Box, ...] = ()
    number: int = 0

    @property
    def typed(self) -> bool:
        """Whether the words are a born-digital file's own, so that no reader can have misread them."""
        return self.reader in ("pdf", "pdftohtml")

    @property
    def lines(self) -> tuple[Line, ...]:
        return tuple(Line(tuple(words)) for _, words in groupby(self.words, key=lambda word: word.line))

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)
