"""A record laid out as one sheet: a line for each field, and for each row of each table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from scanward.extraction.values import Status, Value
from scanward.project.records.cells import cell_path, in_words
from scanward.project.records.questions import Identity, Question
from scanward.project.records.rows import PlacedValue
from scanward.project.records.standing import StoredRecord
from scanward.project.types import RECORD, VALUE
from scanward.workflows.review.rows.tables import Table
from scanward_gui.widgets.rows_view import lines_of


class LineKind(Enum):
    """A FIELD has a name and one value; a TITLE, and a NOTE on the record's pages, run across the sheet."""

    FIELD = auto()
    HEADINGS = auto()
    TITLE = auto()
    ROW = auto()
    NOTE = auto()


@dataclass(frozen=True, slots=True)
class RecordCell:
    """What the card can open. The `value` of a question on the record's pages is only its wording."""

    identity: Identity
    value: Value


@dataclass(frozen=True, slots=True)
class SheetLine:
    """For each column, a cell or else a caption. `table` names the table that the line is part of."""

    kind: LineKind
    cells: tuple[RecordCell | str, ...]
    table: str = ""

    @property
    def spans(self) -> bool:
        """Whether its last column takes the rest of the width."""
        return self.kind not in (LineKind.HEADINGS, LineKind.ROW)


def sheet_lines(record: StoredRecord, tables: dict[str, Table], questions: Sequence[Question]) -> list[SheetLine]:
    """In the template's order, after what is wrong with the pages."""
    lines = [SheetLine(LineKind.NOTE, (_note(each),)) for each in questions if each.source == RECORD]
    to_come = dict(tables)
    for standing in (each for each in record.standings if not each.repeat):
        value = standing.value
        if (path := cell_path(value.field)) is None:
            cell = _cell(PlacedValue(standing.key, standing.anchor.place, value))
            lines.append(SheetLine(LineKind.FIELD, (_caption(in_words(value.field), value), cell)))
        elif path.table in to_come:
            lines += _table_lines(to_come.pop(path.table))
    return lines + [line for table in to_come.values() for line in _table_lines(table)]


def _table_lines(table: Table) -> Iterator[SheetLine]:
    shown = lines_of(table)
    if not shown:
        blank = (_cell(cell) for row in table.rows for cell in row.values())
        yield SheetLine(LineKind.FIELD, (f"{in_words(table.name)}: no rows", next(blank, "")), table.name)
    elif len(table.columns) > 1:
        yield SheetLine(LineKind.HEADINGS, tuple(map(table.heading, table.columns)), table.name)
    for number, title in shown:
        row = table.rows[number]
        if title is not None:
            yield SheetLine(LineKind.TITLE, (_cell(row[title]),), table.name)
        elif len(table.columns) > 1:
            cells = tuple(_cell(row[name]) if name in row else "" for name in table.columns)
            yield SheetLine(LineKind.ROW, cells, table.name)
        elif only := next((row[name] for name in table.columns if name in row), None):
            name = f"{in_words(table.columns[0] or table.name)} {number + 1}"
            yield SheetLine(LineKind.FIELD, (_caption(name, only.value), _cell(only)), table.name)


def _caption(name: str, value: Value) -> str:
    return f"{name} ({value.unit})" if value.unit else name


def _cell(placed: PlacedValue) -> RecordCell:
    return RecordCell((VALUE, placed.key, placed.place), placed.value)


def _note(question: Question) -> RecordCell:
    return RecordCell(question.identity, Value("", "text", "", question.title, "", Status.REVIEW, 0.0, question.reason))
