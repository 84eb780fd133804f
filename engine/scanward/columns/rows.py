"""A page's words as physical lines, which run across both columns."""

from dataclasses import dataclass
from functools import cached_property
from statistics import median

from scanward.columns.splits import Lines
from scanward.page import Box, Page

LEVEL = 0.5
"""Two of a reader's lines are one physical line when they share this much of the lower one's height."""


@dataclass(frozen=True)
class Rows:
    """A page's words grouped into physical lines.

    `indexes` point into the page's words. Plain text keeps its blank lines, as empty rows.
    """

    page: Page
    indexes: tuple[tuple[int, ...], ...]

    @cached_property
    def lines(self) -> Lines:
        # A token never holds a space, whatever an OCR file calls a word.
        return tuple(tuple("_".join(self.page.words[i].text.split()) or "_" for i in row) for row in self.indexes)

    @cached_property
    def boxes(self) -> tuple[tuple[Box, ...], ...]:
        return tuple(tuple(self.page.words[index].box for index in row) for row in self.indexes)

    @cached_property
    def text_height(self) -> float:
        return max(median([word.box.height for word in self.page.words] or [1.0]), 1e-6)

    @cached_property
    def letter_width(self) -> float:
        return max(median([word.box.width / max(len(word.text), 1) for word in self.page.words] or [1.0]), 1e-6)

    def gaps(self, row: int, letters: float) -> list[int]:
        """The splits within a row at which more than so many letters' room is left."""
        boxes, room = self.boxes[row], letters * self.letter_width
        return [split for split in range(1, len(boxes)) if boxes[split].x0 - boxes[split - 1].x1 > room]


def rows_of(page: Page) -> Rows:
    lines: dict[int, list[int]] = {}
    for index, word in enumerate(page.words):
        lines.setdefault(word.line, []).append(index)
    if page.plain:
        return Rows(page, tuple(tuple(lines.get(number, ())) for number in range(max(lines, default=-1) + 1)))
    placed = sorted(((Box.around(page.words[i].box for i in line), line) for line in lines.values()), key=_middle)
    rows: list[tuple[list[Box], list[int]]] = []
    for box, line in placed:
        if rows and all(_side_by_side(box, other) for other in rows[-1][0]):
            rows[-1][0].append(box)
            rows[-1][1].extend(line)
        else:
            rows.append(([box], line))
    return Rows(page, tuple(tuple(sorted(row, key=lambda index: page.words[index].box.cx)) for _, row in rows))


def _middle(line: tuple[Box, list[int]]) -> float:
    return line[0].cy


def _side_by_side(first: Box, second: Box) -> bool:
    return first.x_overlap(second) <= 0 and first.y_overlap(second) >= LEVEL * min(first.height, second.height)
