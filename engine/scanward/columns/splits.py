"""Lines of tokens, and the three ways to say where their right column starts.

A split counts a line's tokens in the left column, so a line is always left, then right. As in Grouin's paper, a page
of one column is all left.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

Tokens = tuple[str, ...]
Lines = tuple[Tokens, ...]
Splits = tuple[int, ...]

LEFT, RIGHT = "LEFT", "RIGHT"
SEPARATOR, OTHER = "SEPARATOR", "O"


class Scheme(StrEnum):
    """How a split is written as tags for the CRF.

    COLID gives each token a side; COLSEP marks the first token of the right column.
    """

    COLID = "colid"
    COLSEP = "colsep"

    def tags(self, length: int, split: int) -> list[str]:
        if self is Scheme.COLID:
            return [LEFT] * split + [RIGHT] * (length - split)
        return [SEPARATOR if place == split else OTHER for place in range(length)]

    def split_of(self, tags: Sequence[str]) -> int:
        """The inverse of `tags`. Sides out of order give the split that contradicts the fewest of them."""
        if self is Scheme.COLSEP:
            return tags.index(SEPARATOR) if SEPARATOR in tags else len(tags)
        return min(range(len(tags) + 1), key=lambda split: tags[:split].count(RIGHT) + tags[split:].count(LEFT))


@dataclass(frozen=True)
class SplitPage:
    """A page's lines, blank ones included, with a split for each."""

    lines: Lines
    splits: Splits

    def __post_init__(self) -> None:
        if any(not 0 <= split <= len(line) for line, split in zip(self.lines, self.splits, strict=True)):
            raise ValueError("a split lies outside its line")

    @property
    def halves(self) -> list[tuple[Tokens, Tokens]]:
        return [(line[:split], line[split:]) for line, split in zip(self.lines, self.splits, strict=True)]

    @property
    def two_columns(self) -> bool:
        return self.splits != all_left(self.lines)


def all_left(lines: Sequence[Sequence[object]]) -> Splits:
    return tuple(len(line) for line in lines)


def lines_apart(first: Sequence[int], second: Sequence[int]) -> int:
    """How many lines two labellings of a page split differently."""
    return sum(one != other for one, other in zip(first, second, strict=True))
