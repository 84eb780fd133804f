"""A record's lists as tables, for showing and for editing."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from scanward.extraction.records.form import Form
from scanward.extraction.values import Status
from scanward.project.records.cells import NO_SHAPE, cell_path, in_words, table_shapes
from scanward.project.records.rows import PlacedValue
from scanward.project.records.standing import StoredRecord

Row = dict[str, PlacedValue]


@dataclass(frozen=True, slots=True)
class Table:
    """Each row has its cells by column. `titles` are the columns that hold the title of the row's section."""

    name: str
    columns: list[str] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def heading(self, column: str) -> str:
        words = in_words(column or self.name)
        return words[:1].upper() + words[1:]

    @property
    def summary(self) -> str:
        """Such as `21 rows, 2 in doubt`. It counts rows, and not their questions."""
        asked = sum(any(cell.value.status is Status.REVIEW for cell in row.values()) for row in self.rows)
        count = sum(not is_blank(row) for row in self.rows)
        rows = f"{count:,} row{'' if count == 1 else 's'}" if count else "no rows"
        return f"{rows}, {asked:,} in doubt" if asked else rows


def is_blank(row: Row) -> bool:
    """Such a row stands for a list that is sure to have none."""
    return all(not cell.value.text and cell.value.status is Status.OK for cell in row.values())


def tables_of(values: Iterable[PlacedValue], form: Form) -> dict[str, Table]:
    """By name. The template's tables are there even if they have no row."""
    shapes = table_shapes(form)
    tables = {name: Table(name, list(shape.columns), list(shape.titles)) for name, shape in shapes.items()}
    rows: dict[tuple[str, int], Row] = {}
    for placed in values:
        if (path := cell_path(placed.value.field)) is None:
            continue
        if path.table not in tables:
            tables[path.table] = Table(path.table)
        table = tables[path.table]
        if (path.table, path.row) not in rows:
            rows[path.table, path.row] = {}
            table.rows.append(rows[path.table, path.row])
        rows[path.table, path.row][path.column] = placed
        if path.column not in table.columns and path.column not in shapes.get(path.table, NO_SHAPE).titles:
            table.columns.append(path.column)
    return tables


def record_tables(record: StoredRecord, form: Form) -> dict[str, Table]:
    shown = (each for each in record.standings if not each.repeat)
    return tables_of((PlacedValue(each.key, each.anchor.place, each.value) for each in shown), form)
