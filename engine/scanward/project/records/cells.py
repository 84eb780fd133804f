"""A list as a table: which cell a value's path names, and which columns a template gives the table."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from scanward.extraction.records.form import Form
from scanward.odl.resolve import fields
from scanward.odl.tree import Formula, Item

KEPT_FORMS, KEPT_PATHS = 32, 50_000

_CELL = re.compile(r"([^\[]*)\[(\d+)\]\.?(.*)")


class CellPath(NamedTuple):
    """`results[3].test` taken apart. A list of plain values has one column, with no name."""

    table: str
    row: int
    column: str

    @property
    def field(self) -> str:
        dot = "." if self.column and not self.column.startswith("[") else ""
        return f"{self.table}[{self.row}]{dot}{self.column}"


@dataclass(frozen=True, slots=True)
class TableShape:
    """The columns that are read from the page, in the template's order. The `titles` run across the table."""

    columns: dict[str, Item]
    titles: dict[str, Item]


NO_SHAPE = TableShape({}, {})


@lru_cache(KEPT_PATHS)
def cell_path(field: str) -> CellPath | None:
    """None for a field that is in no list."""
    found = _CELL.fullmatch(field) if "[" in field else None
    return CellPath(found[1], int(found[2]), found[3]) if found else None


@lru_cache(KEPT_FORMS)
def table_shapes(form: Form) -> dict[str, TableShape]:
    """By the table's name. What a list within a row holds is no column."""
    shapes: dict[str, TableShape] = {}
    for placed in fields(form.template) if form.template else ():
        table, is_list, column = placed.path.partition("[]")
        if not is_list:
            continue
        shape = shapes.setdefault(table, TableShape({}, {}))
        if "[" not in column and not isinstance(placed.item.shape, Formula):
            group = shape.titles if placed.item.spanning else shape.columns
            group[column.removeprefix(".")] = placed.item
    return shapes


def in_words(name: str) -> str:
    """A table's or a column's name without its punctuation: `doses[2].unit_price` as `doses 2 unit price`."""
    return " ".join(re.findall(r"[^\[\]._]+", name))
