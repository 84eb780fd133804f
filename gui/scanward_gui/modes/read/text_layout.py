"""Sets a page's words as lines of text for a narrow panel, keeping the columns of its tables."""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, groupby, pairwise
from math import ceil
from statistics import median
from typing import NamedTuple

from scanward.page import Box, Word

# In line heights on the page.
COLUMN_GAP = 1.3
"""A wider gap parts two cells."""
TABLE_GAP = 4.0
"""Rows of cells that are further apart belong to two tables."""
PARAGRAPH_GAP = 1.0

LOOK_BACK = 4
"""A PDF may give a result after the notes under its test's name. It joins a level row among so many before it."""
WIDEST_CELL = 0.55
"""A share of the panel. A wider cell gets a line to itself, and does not push its whole table to the right."""
USUAL_CELLS = 0.8
"""In the tightest arrangement, columns make room for this share of their cells. The others get a line each."""
RUNNING_WORDS = 5
"""A row's last cell with so many words is running text, as beside a letter's margin, and wraps in its column."""


class WordGroup(NamedTuple):
    """A cell: words of one row that stand together, by their indexes."""

    words: tuple[int, ...]
    box: Box


PlacedCells = list[tuple[float, WordGroup]]
"""Cells, each with the pixel at which it starts."""


class TextLine(NamedTuple):
    """A line in the panel."""

    cells: PlacedCells
    starts_paragraph: bool = False
    is_folded: bool = False
    """Whether it holds the rest of the line above."""


Row = Sequence[WordGroup]
Column = Sequence[WordGroup]
WidthOf = Callable[[WordGroup], float]


def set_lines(words: Sequence[Word], width_of: WidthOf, room: float) -> Iterator[TextLine]:
    """Only a line's last cell may reach beyond `room`. That is left for the view to wrap."""
    if not words:
        return
    height = median(word.box.height for word in words)
    rows = [_cells(words, indexes, COLUMN_GAP * height) for indexes in _rows(words)]
    starts: dict[WordGroup, float] = {}
    for table in _tables(rows, TABLE_GAP * height):
        starts |= _cell_starts(table, width_of, room)
    starts |= _lone_cell_starts(rows, starts, height)
    bottom = rows[0][0].box.y0
    for row in rows:
        box = Box.around(cell.box for cell in row)
        first, *others = _folded(row, starts, width_of, room)
        yield TextLine(first, starts_paragraph=box.y0 - bottom > PARAGRAPH_GAP * height)
        yield from (TextLine(cells, is_folded=True) for cells in others)
        bottom = box.y1


def _rows(words: Sequence[Word]) -> list[list[int]]:
    rows: list[list[int]] = []
    for _, line in groupby(range(len(words)), lambda index: words[index].line):
        indexes = list(line)
        first = words[indexes[0]].box
        begun = next((row for row in rows[-LOOK_BACK:] if _goes_on(words[row[-1]].box, first)), None)
        if begun is None:
            rows.append(indexes)
        else:
            begun += indexes
    return rows


def _goes_on(last: Box, following: Box) -> bool:
    return last.x1 < following.x0 and last.y0 < following.cy < last.y1


def _cells(words: Sequence[Word], indexes: Sequence[int], gap: float) -> Row:
    runs = [[indexes[0]]]
    for left, right in pairwise(indexes):
        if words[right].box.x0 - words[left].box.x1 > gap:
            runs.append([])
        runs[-1].append(right)
    return [WordGroup(tuple(run), Box.around(words[index].box for index in run)) for run in runs]


def _tables(rows: Sequence[Row], gap: float) -> Iterator[list[Row]]:
    """Runs of rows that have several cells. A heading between two of those does not end the run."""
    table: list[Row] = []
    for row in (row for row in rows if len(row) > 1):
        if table and abs(row[0].box.cy - table[-1][0].box.cy) > gap:
            yield table
            table = []
        table.append(row)
    if table:
        yield table


def _cell_starts(table: Sequence[Row], width_of: WidthOf, room: float) -> dict[WordGroup, float]:
    """Where each cell's column starts, in the arrangement that folds least. Of equal ones, the roomiest."""
    columns = _columns(table)

    def capped(cell: WordGroup) -> float:
        return min(width_of(cell), WIDEST_CELL * room)

    def untidiness(starts: dict[WordGroup, float]) -> int:
        lines = sum(len(_folded(row, starts, width_of, room)) for row in table)
        out_of_column = sum(start + width_of(cell) > room for cell, start in starts.items())
        return lines + out_of_column

    packed = (_packed(table, columns, capped, share) for share in (1.0, USUAL_CELLS))
    return min(_side_by_side(table, columns, width_of), *packed, key=untidiness)


def _lone_cell_starts(rows: Sequence[Row], starts: dict[WordGroup, float], reach: float) -> dict[WordGroup, float]:
    """A row of one cell goes on in the column that it is printed under, in the last row of several."""
    lone: dict[WordGroup, float] = {}
    above: Row = ()
    for row in rows:
        if len(row) > 1:
            above = row
        elif over := [cell for cell in above if abs(cell.box.x0 - row[0].box.x0) < reach]:
            lone[row[0]] = starts[over[0]]
    return lone


def _side_by_side(table: Sequence[Row], columns: Sequence[Column], width_of: WidthOf) -> dict[WordGroup, float]:
    """No column reaches into the next, but for a row's last cell, which may reach over those that it leaves empty."""
    last_cells = {row[-1] for row in table}
    widths = [max((width_of(cell) for cell in column if cell not in last_cells), default=0.0) for column in columns]
    starts = accumulate(widths, initial=0.0)
    return {cell: start for column, start in zip(columns, starts, strict=False) for cell in column}


def _packed(table: Sequence[Row], columns: Sequence[Column], width_of: WidthOf, share: float) -> dict[WordGroup, float]:
    """Each column starts as soon as that share of the cells just before its own have ended."""
    cell_before = {cell: before for row in table for before, cell in pairwise(row)}
    starts: dict[WordGroup, float] = {}
    start = 0.0
    for column in columns:
        before = [cell_before[cell] for cell in column if cell in cell_before]
        if ends := sorted(starts[cell] + width_of(cell) for cell in before):
            start = max(start, ends[ceil(share * len(ends)) - 1])
        starts |= dict.fromkeys(column, start)
    return starts


def _folded(row: Row, starts: dict[WordGroup, float], width_of: WidthOf, room: float) -> list[PlacedCells]:
    """Cells whose columns lie beyond the room keep to its right edge, on further lines if need be."""
    lines: list[PlacedCells] = [[]]
    widths, end = [width_of(cell) for cell in row], 0.0
    for number, (cell, width) in enumerate(zip(row, widths, strict=True)):
        start = starts.get(cell, 0.0)
        wraps = cell is row[-1] and len(cell.words) >= RUNNING_WORDS and start <= room / 2
        if start + width > room and not wraps:
            taken = end if end + width <= room else 0.0
            start = _flush_right(widths[number:], taken, room)
        if start < end:
            lines.append([])
        lines[-1].append((start, cell))
        end = start + width
    return lines


def _flush_right(widths: Sequence[float], taken: float, room: float) -> float:
    """Where the first of some cells starts, if as many as fit after `taken` end at the edge."""
    fitting = [total for total in accumulate(widths) if taken + total <= room]
    return max(room - fitting[-1], taken) if fitting else taken


def _columns(table: Sequence[Row]) -> list[list[WordGroup]]:
    """The cells of each column, from the left. The fullest rows go first, as they show the columns best."""
    columns: list[list[WordGroup]] = []
    for row in sorted(table, key=len, reverse=True):
        at = 0
        for cell in row:
            while at < len(columns) and _lies_before(columns[at], cell):
                at += 1
            if at == len(columns) or cell.box.x1 < min(each.box.x0 for each in columns[at]):
                columns.insert(at, [])
            columns[at].append(cell)
            at += 1
    return columns


def _lies_before(column: Column, cell: WordGroup) -> bool:
    """By the median, so that one long cell does not draw in the next column."""
    return median(each.box.x1 for each in column) < cell.box.x0
