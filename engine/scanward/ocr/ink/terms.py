"""What the comparison is given, and what it answers."""

import hashlib
from dataclasses import dataclass
from enum import StrEnum

from scanward.page import Box


@dataclass(frozen=True, slots=True)
class Letter:
    """A character that was read, whose middle lies between `x0` and `x1`, or not far off.

    `index` is its place in the value's text, and None for a neighbour. It is `spaced` if it begins a word.
    """

    text: str
    x0: float
    x1: float
    index: int | None
    spaced: bool


@dataclass(frozen=True, slots=True)
class Passage:
    """A value in its `box`, with the characters of its row in and near it, and the words of `other_rows`.

    `before` and `after` say how far beside the value unread ink matters, in heights of its print.
    """

    letters: tuple[Letter, ...]
    box: Box
    other_rows: tuple[Box, ...]
    before: float
    after: float

    @property
    def own(self) -> list[Letter]:
        return [letter for letter in self.letters if letter.index is not None]

    @property
    def digest(self) -> str:
        """Stands for the passage in a cache. It is the same once the page has been stored."""
        letters = [(each.text, round(each.x0), round(each.x1), each.index, each.spaced) for each in self.letters]
        boxes = [[round(edge) for edge in box.corners] for box in (self.box, *self.other_rows)]
        return hashlib.sha256(repr((letters, boxes, self.before, self.after)).encode()).hexdigest()[:24]


class MismatchKind(StrEnum):
    """The ways in which ink and reading can differ, the gravest first."""

    LINE = "line"
    BLOT = "blot"
    STROKE = "stroke"
    SIGN = "sign"
    POINT = "point"
    NO_INK = "no ink"
    SPECK = "speck"
    FAINT = "faint"
    GAP = "gap"
    SHAPE = "shape"


@dataclass(frozen=True, slots=True)
class Mismatch:
    """One difference between ink and reading. It lies at, or just before, character `index` of the value's text."""

    kind: MismatchKind
    box: Box
    index: int
