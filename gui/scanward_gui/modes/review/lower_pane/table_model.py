"""All records by all fields, sorted and filtered. Only the rows in view are fetched."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal

from scanward.extraction.values import Status
from scanward.project import Project
from scanward.project.records.listings import RecordLine
from scanward.project.records.rows import PlacedValue
from scanward.workflows.review.records.record_names import line_name
from scanward.workflows.review.records.record_table import LEADING, TABLE, RecordTable
from scanward.workflows.review.rows.tables import Table, tables_of
from scanward_gui import theme
from scanward_gui.widgets.controls import tooltip
from scanward_gui.widgets.rows_view import shown_as

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

KEPT_ROWS = 200


@dataclass(frozen=True, slots=True)
class RecordRow:
    """A record with its values by field, and one for each of its tables."""

    line: RecordLine
    name: str
    cells: dict[str, PlacedValue]


class TableModel(QAbstractTableModel):
    """Shows a RecordTable. Rows stay where they are, under the reviewer's eye, until it is given another."""

    sort_requested = Signal(str, bool)
    """The column's name, or none for the order of the documents, and whether it is to descend."""

    def __init__(self, project: Project) -> None:
        super().__init__()
        self._project = project
        self.table = RecordTable()
        self._fetched = lru_cache(KEPT_ROWS)(self._fetch)

    def show(self, table: RecordTable) -> None:
        self.beginResetModel()
        self.table = table
        self._fetched.cache_clear()
        self.endResetModel()

    def renew(self) -> None:
        self._fetched.cache_clear()
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))

    def row(self, number: int) -> RecordRow | None:
        """None for a record that has gone since the table was made."""
        return self._fetched(self.table.records[number])

    def cell(self, index: Index) -> PlacedValue | None:
        column, row = index.column() - len(LEADING), self.row(index.row())
        return row.cells.get(self.table.fields[column]) if row and column >= 0 else None

    def text(self, number: int, column: int) -> str:
        row = self.row(number)
        if row and column < len(LEADING):
            return str(_about_record(row, column, Role.DisplayRole))
        cell = row.cells.get(self.table.fields[column - len(LEADING)]) if row else None
        return cell.value.text if cell else ""

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent and parent.isValid() else len(self.table.records)

    def columnCount(self, parent: Index | None = None) -> int:
        return 0 if parent and parent.isValid() else len(LEADING) + len(self.table.fields)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        across = orientation == Qt.Orientation.Horizontal and section < self.columnCount()
        return self._name(section).removesuffix(TABLE) if across and role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, cell = self.row(index.row()), self.cell(index)
        if row and index.column() < len(LEADING):
            return _about_record(row, index.column(), role)
        return shown_as(cell.value, role) if cell else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        name = self._name(column) if 0 <= column < self.columnCount() else ""
        self.sort_requested.emit(name, order == Qt.SortOrder.DescendingOrder)

    def _name(self, column: int) -> str:
        return (*LEADING, *self.table.fields)[column]

    def _fetch(self, record: str) -> RecordRow | None:
        line = self._project.listings.line(record)
        document = self._project.documents.get(line.document) if line else None
        if line is None or document is None:
            return None
        values = self._project.listings.values(record)
        cells = {placed.value.field: placed for placed in values if "[" not in placed.value.field}
        tables = tables_of(values, self._project.records.templates().form(line.template))
        cells |= {name + TABLE: _summary(table) for name, table in tables.items() if table.rows}
        return RecordRow(line, line_name(line, document.name, document.page_count), cells)


def _summary(table: Table) -> PlacedValue:
    """A whole table as one cell, which opens its first doubt or else its first value."""
    cells = [row[name] for row in table.rows for name in table.columns if name in row] or [*table.rows[0].values()]
    cell = next((cell for cell in cells if cell.value.status is Status.REVIEW), cells[0])
    status = Status.REVIEW if cell.value.status is Status.REVIEW else Status.OK
    return cell._replace(value=replace(cell.value, text=table.summary, status=status))


def _about_record(row: RecordRow, column: int, role: int) -> Any:
    text = row.name if column == 0 else row.line.template or "no template"
    if role == Role.DecorationRole and column == 0 and row.line.template and row.line.reason:
        return theme.icon("mdi6.file-alert-outline", "review")
    shown: dict[int, str] = {Role.DisplayRole: text, Role.ToolTipRole: tooltip(row.line.reason or text)}
    return shown.get(role)
