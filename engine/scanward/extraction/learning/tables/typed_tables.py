"""Makes real tables of the lists in a learned template: typed columns under their printed headings."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from statistics import median
from typing import cast

from scanward.extraction.field_types.kinds import has_digit
from scanward.extraction.learning.examples import TypedRecord
from scanward.extraction.learning.inference import variable_for
from scanward.extraction.learning.tables.box_tables import PrintedColumn, PrintedTable, table_in
from scanward.extraction.learning.tables.column_kinds import laboratory_kind, plain_kind
from scanward.extraction.learning.tables.example_rows import ExampleRow, rows_of_list
from scanward.extraction.learning.tables.table_items import headings_of, laboratory_roles
from scanward.extraction.page_text import PageText, folded
from scanward.odl.editing.edits import members, with_members
from scanward.odl.fields import unnumbered
from scanward.odl.flow import list_in
from scanward.odl.table_checks import FEWEST_COLUMNS
from scanward.odl.tree import LABORATORY, Item, Kind, Length, Struct, Template, Variable
from scanward.page import Box

# In heights of a line.
HEADING_ROOM = 4
HEADING_LINES, OPENING_WORDS = 3, 5
CELLS_FOR_A_TYPE = 8
"""Fewer do not show that a column never has other decimals."""
_TEXT = Variable("text")


@dataclass(frozen=True, slots=True)
class _ExampleTable:
    """The table on one page of an example, and which printed column each typed one is in."""

    printed: PrintedTable
    columns: Mapping[str, PrintedColumn]


def lists_of_rows(template: Template) -> list[int]:
    """Which of the source's items are lists of several columns."""
    lists = (list_in(item) or item for item in members(template.root))
    return [at for at, rows in enumerate(lists) if rows.repeated and sum(bool(each.name) for each in members(rows)) > 1]


def with_table(
    template: Template, at: int, examples: Sequence[TypedRecord], *, list_serves: bool
) -> Iterator[Template]:
    """Ways to write the list that is the source's item `at` as a table, the plainest first.

    There are none where the examples print it in no columns. A list that serves is also kept where it runs on to pages
    without its headings, since a table does not take a lone row there.
    """
    items = list(members(template.root))
    rows = list_in(items[at]) or items[at]
    cells = _typed_cells(rows.name, examples)
    variables = {path: variable_for(path, texts) for path, texts in cells.items()}
    found: list[ExampleRow] = []
    tables: list[_ExampleTable] = []
    line = 0.0
    untyped: Counter[str] = Counter()
    for pages, values in examples:
        page_texts = [PageText(page) for page in pages]
        own = rows_of_list(rows.name, values, page_texts, variables)
        found += own
        untyped.update(set(_lines_between(own, page_texts)))
        for page, on_page in groupby(own, lambda row: row.page):
            line = line or page_texts[page].line
            tables += filter(None, [_table_round(list(on_page), page_texts[page])])
    if not tables or (list_serves and rows.continues and not all(_headed(each.printed)[0] for each in tables)):
        return
    table = replace(
        rows,
        shape=Struct(tuple(_columns(cells, _row_count(rows.name, examples), found, tables))),
        zone=None,
        table=True,
        exceptions=tuple(dict.fromkeys(text for each in tables for text in each.printed.exceptions)),
        endings=tuple(dict.fromkeys(text for each in tables for text in each.printed.endings)),
    )
    if sum(bool(each.name) and not each.spanning for each in members(table)) < FEWEST_COLUMNS:
        return
    zone = items[at].zone
    if zone and rows is items[at]:  # It began at the first row.
        zone = replace(zone, y0=Length(max(round(zone.y0.amount - HEADING_ROOM * line), 0)))
    # What only one of several examples prints may be about its patient.
    recurring = (text for text, count in untyped.items() if count >= min(2, len(examples)))
    passing = replace(table, exceptions=tuple(dict.fromkeys((*table.exceptions, *recurring))))
    # The list may have been taken for one further down, and a table is sought after the landmarks before it.
    is_one_page = all(len(pages) == 1 for pages, _ in examples)
    lowest = max(each.printed.box.y1 for each in tables) if is_one_page else math.inf
    below = [item for item in items[:at] if item.at and not item.name and item.at.y0.amount > lowest]
    above = [item for item in items[:at] if item not in below]
    zone = None if below else zone
    for each, within in dict.fromkeys(((table, zone), (passing, zone), (table, None), (passing, None))):
        ordered = (*above, Item(Struct((each,)), zone=within), *below, *items[at + 1 :])
        yield replace(template, root=with_members(template.root, ordered))


def _lines_between(rows: Sequence[ExampleRow], page_texts: Sequence[PageText]) -> Iterator[str]:
    """How the lines of words begin that stand between typed rows and are no part of one, such as titles."""
    for above, below in pairwise(rows):
        lines = (
            page_texts[above.page].rows[above.line.number + 1 : below.line.number] if above.page == below.page else []
        )
        for text in (line.cells()[0].text.partition(":")[0].strip() for line in lines):
            begins_a_row = any(folded(row.line.text).startswith(folded(text)) for row in rows)
            if not has_digit(text) and not begins_a_row:
                yield " ".join(text.split()[:OPENING_WORDS])


def _typed_cells(name: str, examples: Sequence[TypedRecord]) -> dict[str, list[str]]:
    cells: dict[str, list[str]] = {}
    for path, text in (pair for _, values in examples for pair in values.items()):
        if path.startswith(f"{name}[") and text.strip():
            cells.setdefault(unnumbered(path), []).append(text.strip())
    return cells


def _row_count(name: str, examples: Sequence[TypedRecord]) -> int:
    own = ([path for path, text in values.items() if path.startswith(f"{name}[") and text] for _, values in examples)
    return sum(len({path.partition("]")[0] for path in paths}) for paths in own)


def _table_round(rows: Sequence[ExampleRow], page_text: PageText) -> _ExampleTable | None:
    """As if a box were drawn round the rows and the lines just above them."""
    first = rows[0].line
    above = page_text.rows[max(first.number - HEADING_LINES, 0) : first.number]
    near = [row for row in above if first.level - row.level < HEADING_ROOM * page_text.line]
    body = Box.around(cell.box for row in rows for cell in row.line.cells())
    tries = [body, *(Box.around([body, *(cell.box for cell in row.cells())]) for row in reversed(near))]
    printed = [table for box in tries if (table := table_in(page_text, box))]
    if not printed:
        return None
    best = max(printed, key=_headed)
    places: dict[str, Counter[int]] = {}
    for path, cell in (pair for row in rows for pair in row.cells.items()):
        overlaps = [column.box.x_overlap(cell.box) for column in best.columns]
        places.setdefault(path, Counter())[overlaps.index(max(overlaps))] += 1
    columns = {path: best.columns[counts.most_common(1)[0][0]] for path, counts in places.items()}
    # Words of running text, which no column parts.
    return _ExampleTable(best, columns) if len(set(map(id, columns.values()))) > 1 else None


def _headed(table: PrintedTable) -> tuple[int, int]:
    filled = [column for column in table.columns if column.cells]
    return sum(bool(column.heading) for column in filled), len(filled) - len(table.columns)


def _columns(
    cells: Mapping[str, Sequence[str]], count: int, rows: Sequence[ExampleRow], tables: Sequence[_ExampleTable]
) -> Iterator[Item]:
    """The typed columns from left to right, and then the other headed ones, to be passed over."""
    lefts = {path: [row.cells[path].box.x0 for row in rows if path in row.cells] for path in cells}
    on_rows = sorted((path for path in cells if lefts[path]), key=lambda path: median(lefts[path]))
    between = [path for path in cells if not lefts[path]]
    if between and any(each.printed.has_sections for each in tables):
        yield Item(_TEXT, between[0].rpartition(".")[2], optional=True, spanning=True)
    variables = {path: _variable(path, cells[path], tables) for path in on_rows}
    taken: set[str] = set()
    for path in on_rows:
        variable = variables[path]
        headings = _headings(path, variables, tables, taken)
        taken |= set(map(folded, headings))
        may_lack = len(cells[path]) < count or variable.kind in set(LABORATORY) - {"result"}
        yield Item(variable, path.rpartition(".")[2], optional=may_lack and path != on_rows[0], headings=headings)
    for each in tables:
        for column in each.printed.columns:
            headings = headings_of(column, each.printed.columns)
            if headings and taken.isdisjoint(map(folded, headings)) and _is_fixed(column.heading, tables):
                taken |= set(map(folded, headings))
                yield Item(_TEXT, optional=True, headings=headings)


def _headings(
    path: str, variables: Mapping[str, Variable], tables: Sequence[_ExampleTable], taken: set[str]
) -> tuple[str, ...]:
    """As each example spells them. A flag or unit in the result's cell leaves the heading to the result."""
    spellings: dict[str, str] = {}
    for each in (each for each in tables if path in each.columns):
        column = each.columns[path]
        sharing = [other for other in each.columns if each.columns[other] is column and other != path]
        if not (variables[path].kind in LABORATORY and any(variables[other].kind == "result" for other in sharing)):
            for heading in headings_of(column, each.printed.columns):
                spellings.setdefault(folded(heading), heading)
    return tuple(heading for key, heading in spellings.items() if key not in taken)


def _is_fixed(heading: str, tables: Sequence[_ExampleTable]) -> bool:
    """What stands over a column on one example alone may be a name or a date."""
    headed = [each for each in tables if any(column.heading for column in each.printed.columns)]
    having = sum(any(folded(column.heading) == folded(heading) for column in each.printed.columns) for each in headed)
    return having >= min(2, len(headed))


def _variable(path: str, texts: Sequence[str], tables: Sequence[_ExampleTable]) -> Variable:
    roles = [_role(path, each) for each in tables if path in each.columns]
    if role := next(filter(None, roles), ""):
        # A result's cell may hold its flag and unit too.
        role = (laboratory_kind(texts) or role) if role in LABORATORY else role
        return Variable(cast(Kind, role)) if role in LABORATORY else _TEXT
    if any(laboratory_roles(each.printed.columns) for each in tables) and (kind := laboratory_kind(texts)):
        return Variable(cast(Kind, kind))
    narrow = variable_for(path.rpartition(".")[2], texts)
    if narrow.kind in ("int", "float") and len(texts) >= CELLS_FOR_A_TYPE:
        return narrow
    return _TEXT if narrow.kind == "pattern" else plain_kind(texts)


def _role(path: str, table: _ExampleTable) -> str:
    columns = table.printed.columns
    return next((role for at, role in laboratory_roles(columns).items() if columns[at] is table.columns[path]), "")
