"""Writes a printed table as ODL: a field for each column, with its type and its heading."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import cast

from scanward.extraction.field_types.laboratory import has_ends
from scanward.extraction.learning.inference import name_by_kind, name_for
from scanward.extraction.learning.tables.box_tables import PrintedColumn, PrintedTable
from scanward.extraction.learning.tables.column_kinds import (
    CELL_TESTS,
    are_row_numbers,
    laboratory_column,
    laboratory_kind,
    plain_kind,
)
from scanward.odl.table_checks import FEWEST_COLUMNS
from scanward.odl.tree import Item, Kind, Struct, Variable

FEWEST_BARE_ROWS = 3
FEWEST_TEXT_COLUMNS = 3
MOST_RESULT_COLUMNS = 2
"""A table with more columns of numbers, and no laboratory's headings, is of another kind."""
_TEXT = Variable("text")
_BESIDE_A_RESULT = ("unit", "range", "flag")


def table_item(table: PrintedTable) -> Item | None:
    """Still without a name. None where the lines are likelier to be labels with their values."""
    columns = table.columns
    roles = laboratory_roles(columns)
    items = _laboratory_items(columns, roles) if roles else _plain_items(columns)
    named = [item for item in items if item.name]
    if len(named) < FEWEST_COLUMNS or not (roles or _is_table(columns, named)):
        return None
    if table.has_sections:
        name = name_for("section", [item.name for item in items], "")
        items.insert(0, Item(_TEXT, name, optional=True, spanning=True))
    return Item(Struct(tuple(items)), repeated=True, table=True, exceptions=table.exceptions, endings=table.endings)


def _is_table(columns: Sequence[PrintedColumn], named: Sequence[Item]) -> bool:
    """With no headings, it takes what a block of labels never has: values side by side, or a value first."""
    typed = [item.shape != _TEXT for item in named]
    if sum(bool(column.heading) for column in columns) > 1:
        return any(typed) or len(named) >= FEWEST_TEXT_COLUMNS
    long_enough = max(len(column.cells) for column in columns) >= FEWEST_BARE_ROWS
    return long_enough and (typed[0] or len(named) < len(columns) or any(map(all, pairwise(typed))))


def laboratory_roles(columns: Sequence[PrintedColumn]) -> dict[int, str]:
    """Which columns are the test, result, unit, range and flag. Empty for a table of another kind."""
    by_heading = [laboratory_column(column.heading) for column in columns]
    by_cells = [laboratory_kind(column.cells) for column in columns]
    free = [at for at, role in enumerate(by_heading) if role is None and not are_row_numbers(columns[at].cells)]
    places: dict[str, int] = {}
    for role in ("result", "range", "unit", "flag", "test"):
        wanted = "" if role == "test" else role
        headed = [at for at, each in enumerate(by_heading) if each == role]
        fitting = [at for at in (*headed, *free) if by_cells[at] == wanted and columns[at].cells]
        ranked = [at for at in fitting if at in headed] + headed + fitting
        if (at := next((at for at in ranked if at not in places.values()), None)) is not None:
            places[role] = at
    if not {"test", "result"} <= places.keys():
        return {}
    # A name, a number and a unit may as well be a drug with its dose, or the measurements of an ECG.
    said = by_heading[places["result"]] == "result" and (by_heading[places["test"]] == "test" or len(places) > 2)
    ranges = columns[places["range"]].cells if "range" in places else []
    ranged = sum(map(has_ends, ranges)) > 1 and places["range"] > places["test"] < places["result"]
    measures = sum(kind == "result" for at, kind in enumerate(by_cells) if at in free)
    return {at: role for role, at in places.items()} if said or (ranged and measures <= MOST_RESULT_COLUMNS) else {}


def _laboratory_items(columns: Sequence[PrintedColumn], roles: dict[int, str]) -> list[Item]:
    """Named as the built-in template's are. Other columns, such as earlier results, are passed over."""
    items = []
    for at, column in enumerate(columns):
        if role := roles.get(at):
            variable = _TEXT if role == "test" else Variable(cast(Kind, role))
            items.append(Item(variable, role, optional=role in _BESIDE_A_RESULT, headings=headings_of(column, columns)))
        elif column.heading:
            items.append(Item(_TEXT, optional=True, headings=headings_of(column, columns)))
    values = [cell for at, column in enumerate(columns) if roles.get(at) != "test" for cell in column.cells]
    for role in _BESIDE_A_RESULT:
        # Flags are printed only where a result is abnormal, so another page may well have some.
        shares_a_cell = role == "flag" or any(CELL_TESTS[role](word) for cell in values for word in cell.split()[1:])
        if role not in roles.values() and shares_a_cell:
            items.append(Item(Variable(cast(Kind, role)), role, optional=True))
    return items


def _plain_items(columns: Sequence[PrintedColumn]) -> list[Item]:
    rows = max(len(column.cells) for column in columns)
    items: list[Item] = []
    for column in columns:
        if not items and len(columns) > 2 and are_row_numbers(column.cells):
            items.append(Item(_TEXT, optional=True, headings=headings_of(column, columns)))
            continue
        variable, names = plain_kind(column.cells), [item.name for item in items if item.name]
        fallback = name_by_kind(variable)
        item = Item(variable, name_for(column.heading, names, fallback), headings=headings_of(column, columns))
        items.append(replace(item, optional=len(column.cells) < rows or (bool(names) and variable == _TEXT)))
    return items


def headings_of(column: PrintedColumn, columns: Sequence[PrintedColumn]) -> tuple[str, ...]:
    """Headings are looked for line by line, so one in pieces is also known by those that are its alone."""
    others = {piece for other in columns if other is not column for piece in other.pieces}
    own = [piece for piece in column.pieces if piece not in others]
    return tuple(dict.fromkeys(filter(None, (column.heading, *own))))
