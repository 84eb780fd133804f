"""Finds the columns of a page's tables, so that its text can be set in them."""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, groupby, pairwise
from statistics import median
from typing import NamedTuple

from scanward.page import Box, Word

COLUMN_GAP = 1.3
"""A gap wider than this many line heights parts two cells."""
TABLE_GAP = 4.0
"""Lines of cells that are further apart than this, in line heights, belong to two tables."""


class WordGroup(NamedTuple):
    """Words of one line that stand together, by their indexes."""

    words: range
    box: Box


Line = Sequence[WordGroup]


def tables(words: Sequence[Word]) -> Iterator[list[Line]]:
    """Runs of lines that have several cells. A heading between two of those does not end the run."""
    height = median(word.box.height for word in words) if words else 0
    table: list[Line] = []
    for _, indexes in groupby(range(len(words)), lambda index: words[index].line):
        line = _cells(words, list(indexes), COLUMN_GAP * height)
        if len(line) < 2:
            continue
        if table and abs(line[0].box.cy - table[-1][0].box.cy) > TABLE_GAP * height:
            yield table
            table = []
        table.append(line)
    if table:
        yield table


def cell_starts(table: Sequence[Line], width_of: Callable[[WordGroup], float]) -> dict[WordGroup, float]:
    """Where each cell is set: level with the rest of its column, and as far left as the cells before it allow."""
    column_of, count = _columns(table)
    widths = [0.0] * count
    for line in table:
        for cell in line[:-1]:  # The last may reach over the columns after it, which its line leaves empty.
            widths[column_of[cell]] = max(widths[column_of[cell]], width_of(cell))
    starts = list(accumulate(widths, initial=0.0))
    return {cell: starts[column] for cell, column in column_of.items()}


def _cells(words: Sequence[Word], indexes: Sequence[int], gap: float) -> Line:
    cuts = [right for left, right in pairwise(indexes) if words[right].box.x0 - words[left].box.x1 > gap]
    runs = (range(*ends) for ends in pairwise([indexes[0], *cuts, indexes[-1] + 1]))
    return [WordGroup(run, Box.around([words[index].box for index in run])) for run in runs]


def _columns(table: Sequence[Line]) -> tuple[dict[WordGroup, int], int]:
    """Each cell's column, and how many there are. The fullest lines go first, as they show the columns best."""
    columns: list[list[WordGroup]] = []
    for line in sorted(table, key=len, reverse=True):
        at = 0
        for cell in line:
            while at < len(columns) and _lies_before(columns[at], cell):
                at += 1
            if at == len(columns) or cell.box.x1 < min(each.box.x0 for each in columns[at]):
                columns.insert(at, [])
            columns[at].append(cell)
            at += 1
    return {cell: number for number, column in enumerate(columns) for cell in column}, len(columns)


def _lies_before(column: Sequence[WordGroup], cell: WordGroup) -> bool:
    """By the median, so that one long cell does not draw in the next column."""
    return median(each.box.x1 for each in column) < cell.box.x0
