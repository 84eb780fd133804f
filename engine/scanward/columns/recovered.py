"""A page's text with its columns one after the other."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import median

from scanward.columns.rows import Rows
from scanward.columns.splits import Splits, all_left
from scanward.page import Page

Indexes = tuple[tuple[int, ...], ...]

PARAGRAPH_STEP = 1.4
"""A step this many times the column's usual one starts a paragraph."""
FOOT_LENGTH = 1.5
"""In plain text, a line this many times as long as any beside the right column runs across both."""


@dataclass(frozen=True)
class Recovered:
    """A page whose two columns have been told apart.

    Each column's lines as indexes into the page's words; an empty line is a paragraph break.

    `foot_lines` run across both columns under them. They are labelled left, and read last.
    """

    page: Page
    left_lines: Indexes
    right_lines: Indexes = ()
    foot_lines: Indexes = ()

    @property
    def two_columns(self) -> bool:
        return bool(self.right_lines)

    @property
    def left(self) -> Recovered:
        return Recovered(self.page, self.left_lines, foot_lines=self.foot_lines)

    @property
    def right(self) -> Recovered:
        return Recovered(self.page, self.right_lines)

    @property
    def lines(self) -> Indexes:
        parts = filter(None, (self.left_lines, self.right_lines, self.foot_lines))
        return tuple(line for part in parts for line in ((), *part))[1:]

    @cached_property
    def text(self) -> str:
        return "\n".join(" ".join(self.page.words[index].text for index in line) for line in self.lines)

    @cached_property
    def spans(self) -> tuple[tuple[int, int, int], ...]:
        """(word index, start, end) in `text`."""
        spans, start = [], 0
        for line in self.lines:
            for index in line:
                end = start + len(self.page.words[index].text)
                spans.append((index, start, end))
                start = end + 1
            start += not line
        return tuple(spans)


def recover_columns(rows: Rows, splits: Splits) -> Recovered:
    page = rows.page
    if splits == all_left(rows.lines) and not page.plain:
        # One column keeps the order that its reader or file gave it.
        lines: dict[int, tuple[int, ...]] = {}
        for index, word in enumerate(page.words):
            lines[word.line] = (*lines.get(word.line, ()), index)
        return Recovered(page, _paragraphs(rows, list(lines.values())))
    halves = [(row[:split], row[split:]) for row, split in zip(rows.indexes, splits, strict=True)]
    foot = _first_row_of_foot(rows, splits)
    parts = [left for left, _ in halves[:foot]], [right for _, right in halves], rows.indexes[foot:]
    return Recovered(page, *(_paragraphs(rows, [line for line in part if line]) for part in parts))


def _first_row_of_foot(rows: Rows, splits: Splits) -> int:
    """The first row under the right column that reaches into it; the number of rows if none does."""
    right = [row for row, split in enumerate(splits) if split < len(rows.lines[row])]
    if not right:
        return len(splits)
    below = [row for row in range(right[-1] + 1, len(splits)) if rows.lines[row]]
    if rows.page.plain:
        widest = max(len(" ".join(rows.lines[row][: splits[row]])) for row in range(right[0], right[-1] + 1))
        across = (row for row in below if len(" ".join(rows.lines[row])) > FOOT_LENGTH * widest)
    else:
        edge = median(rows.boxes[row][splits[row]].x0 for row in right)
        across = (row for row in below if rows.boxes[row][-1].x1 > edge)
    return next(across, len(splits))


def _paragraphs(rows: Rows, lines: list[tuple[int, ...]]) -> Indexes:
    words = rows.page.words
    heights = [median(words[index].box.cy for index in line) for line in lines]
    steps = [below - above for above, below in pairwise(heights)]
    usual = sorted(steps)[len(steps) // 3] if steps else 0.0
    result = lines[:1]
    for (above, line), step in zip(pairwise(lines), steps, strict=True):
        parted = not 0 <= step <= PARAGRAPH_STEP * max(usual, rows.text_height)
        if rows.page.plain:
            # A line of the other column may fall between two lines of one sentence.
            skipped = rows.indexes[words[above[0]].line + 1 : words[line[0]].line]
            runs_on = not words[above[-1]].text.endswith((".", ":", "?", "!"))
            parted = () in skipped or (parted and not (runs_on and words[line[0]].text[:1].islower()))
        result += [(), line] if parted else [line]
    return tuple(result)
