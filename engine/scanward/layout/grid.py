"""What ruled and unruled tables share: telling rows from wrapped lines, and making cells of placed words."""

from bisect import bisect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from scanward.layout.block import Cell, Table
from scanward.layout.joining import joined
from scanward.layout.phrases import is_leader, is_number, words_to_lines
from scanward.page import Box, Page

LETTERS_IN_UNIT = 5

LineCells = Mapping[int, str]
"""One printed line of a table: its text by column."""


@dataclass(slots=True)
class DraftCell:
    """A cell in the making; the last row and column are part of it."""

    row: int
    column: int
    last_row: int
    last_column: int
    words: list[int] = field(default_factory=list)


def is_figure(text: str) -> bool:
    """A cell that is a value, such as "4.2", "12 (40%)" or "75 mg"."""
    text = text.lstrip(": ")
    return is_number(text) or (is_number(text.split(" ")[0]) and sum(map(str.isalpha, text)) <= LETTERS_IN_UNIT)


def wraps(row: LineCells, line: LineCells) -> bool:
    """Whether a printed line carries on the row above it. Two figures never share a cell."""
    if any(is_figure(text) and not text.startswith("(") and is_figure(row.get(at, "")) for at, text in line.items()):
        return False
    if 0 not in line:
        return any(at in row for at in line) or set(row) == {0}
    stub, above = line[0], row.get(0, "")
    if not above:
        return not any(at in row for at in line)
    lower_case = stub[0].islower() and stub.split(" ")[0].islower()  # Not pH or eGFR.
    goes_on = (lower_case and not above[0].islower()) or stub[0] == "(" or above.endswith(("-", ",", "/", "&"))
    if len(line) == 1 or len(row) == 1:
        return goes_on or above.endswith((" and", " of", " or", " for", " the", " in"))
    return goes_on and len(line) < len(row) and not any(map(is_figure, line.values()))


def make_table(page: Page, places: Sequence[DraftCell], xs: Sequence[float], ys: Sequence[float]) -> Table:
    """`xs` and `ys` are the borders. Rows and columns in which no text starts are left out."""
    filled = [place for place in places if any(not is_leader(page.words[word].text) for word in place.words)]
    rows, columns = sorted({place.row for place in filled}), sorted({place.column for place in filled})
    ys = [ys[0], *(ys[row] for row in rows[1:]), ys[-1]]
    xs = [xs[0], *(xs[column] for column in columns[1:]), xs[-1]]
    owners: dict[tuple[int, int], DraftCell] = {}
    for place in filled:
        start = rows.index(place.row), columns.index(place.column)
        ends = bisect(rows, place.last_row) - 1, bisect(columns, place.last_column) - 1
        owners.setdefault(start, DraftCell(*start, *ends)).words.extend(place.words)
    cells, covered = [], set[tuple[int, int]]()
    for start in ((row, column) for row in range(len(rows)) for column in range(len(columns))):
        if start in covered:
            continue
        place = owners.get(start, DraftCell(*start, *start))
        spanned = {(r, c) for r in range(start[0], place.last_row + 1) for c in range(start[1], place.last_column + 1)}
        if any(other in owners or other in covered for other in spanned - {start}):
            place, spanned = DraftCell(*start, *start, place.words), {start}
        covered |= spanned
        lines = words_to_lines(page, [word for word in place.words if not is_leader(page.words[word].text)])
        box = Box(xs[place.column], ys[place.row], xs[place.last_column + 1], ys[place.last_row + 1])
        spans = place.last_row - place.row + 1, place.last_column - place.column + 1
        cells.append(Cell(*start, box, joined(page, lines), lines, *spans))
    return Table(tuple(cells))


def table_box(table: Table) -> Box:
    return Box.around(cell.box for cell in table.cells)
