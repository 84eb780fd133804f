"""All pages by all fields, sorted and filtered."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from scanward.extraction.values import Status
from scanward.project import PageKey
from scanward.workflows.review.overlay import Standing
from scanward.workflows.review.values import PageValues, Values
from scanward_gui import theme
from scanward_gui.widgets.controls import tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
LEADING = "Document", "Template"
MARKS = {
    Status.REVIEW: ("mdi6.help-circle", "review"),
    Status.CONFIRMED: ("mdi6.check", "ok"),
    Status.CORRECTED: ("mdi6.pencil", "edited"),
    Status.UNREADABLE: ("mdi6.eye-off-outline", "error"),
}


@dataclass(frozen=True, slots=True)
class Filter:
    """`template` is None for all pages, and empty for those that match none."""

    template: str | None = None
    status: Status | None = None
    text: str = ""


@dataclass(slots=True)
class Row:
    key: PageKey
    name: str
    page: PageValues

    def cell(self, field: str) -> Standing | None:
        return next((standing for standing in self.page.standings if standing.value.field == field), None)


class TableModel(QAbstractTableModel):
    def __init__(self, values: Values) -> None:
        super().__init__()
        self._values = values
        self.filter = Filter()
        self.rows: list[Row] = []
        self.fields: list[str] = []
        self.templates: dict[str, int] = {}
        self._all: dict[PageKey, Row] = {}
        self._sorted_by, self._descending = "", False

    def reload(self) -> None:
        documents = {document.id: document for document in self._values.project.documents.all()}
        self._all, self.templates = {}, {}
        for key, page in self._values.pages():
            if document := documents.get(key.document):
                self._all[key] = Row(key, document.name + f", page {key.index + 1}" * (document.page_count > 1), page)
                self.templates[page.template] = self.templates.get(page.template, 0) + 1
        self.arrange()

    def arrange(self) -> None:
        self.beginResetModel()
        self.rows = [row for row in self._all.values() if self._passes(row)]
        self.fields = _in_order(one.value.field for row in self.rows for one in row.page.standings)
        if self._sorted_by:
            self.rows.sort(key=self._sort_key, reverse=self._descending)
        self.endResetModel()

    def update(self, keys: Iterable[PageKey]) -> bool:
        """Rows stay where they are, under the reviewer's eye. False where that is not enough, and it must reload."""
        for key in keys:
            row, page = self._all.get(key), self._values.peek(key)
            if row is None or page is None or _shape(page) != _shape(row.page):
                return False
            row.page = page
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))
        return True

    def standing(self, index: Index) -> Standing | None:
        column = index.column() - len(LEADING)
        return self.rows[index.row()].cell(self.fields[column]) if column >= 0 else None

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent and parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return 0 if parent and parent.isValid() else len(LEADING) + len(self.fields)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        across = orientation == Qt.Orientation.Horizontal and section < self.columnCount()
        return (*LEADING, *self.fields)[section] if across and role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, standing = self.rows[index.row()], self.standing(index)
        if index.column() < len(LEADING):
            text = row.name if index.column() == 0 else row.page.template or "no template"
            shown: dict[int, str] = {
                Role.DisplayRole: text,
                Role.ToolTipRole: tooltip(row.page.extraction.reason or text),
            }
            return shown.get(role)
        if standing is None:
            return None
        value = standing.value
        if role == Role.DisplayRole:
            return value.text
        if role in (Role.ToolTipRole, Role.AccessibleDescriptionRole):
            said = (
                f"{'trusted' if value.status is Status.OK else value.status}{': ' * bool(value.reason)}{value.reason}"
            )
            return tooltip(said) if role == Role.ToolTipRole else said
        if role == Role.DecorationRole and value.status in MARKS:
            return theme.icon(*MARKS[value.status])
        if role == Role.BackgroundRole and value.status is Status.REVIEW:
            tint = theme.colour("review")
            tint.setAlphaF(0.16)
            return tint
        return None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorted_by = self.headerData(column, Qt.Orientation.Horizontal) if column >= 0 else ""
        self._descending = order == Qt.SortOrder.DescendingOrder
        self.arrange()

    def _passes(self, row: Row) -> bool:
        wanted, values = self.filter, [standing.value for standing in row.page.standings]
        if wanted.template not in (None, row.page.template):
            return False
        if wanted.status and not any(value.status is wanted.status for value in values):
            return False
        return not wanted.text or wanted.text.casefold() in "\n".join([row.name, *(v.text for v in values)]).casefold()

    def _sort_key(self, row: Row) -> tuple[bool, Decimal, list[str | int]]:
        """Numbers by size, dates by time, and empty cells last in either direction."""
        if self._sorted_by in LEADING:
            return False, Decimal(), _natural(row.name if self._sorted_by == LEADING[0] else row.page.template)
        standing = row.cell(self._sorted_by)
        text = standing.value.value if standing else ""
        number = Decimal(text) if re.fullmatch(r"-?\d+(\.\d+)?", text) else Decimal()
        return bool(text) == self._descending, number, _natural(text)


def _natural(text: str) -> list[str | int]:
    return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"(\d{1,18})", text.casefold()))]


def _shape(page: PageValues) -> tuple[str, ...]:
    return page.template, *(standing.value.field for standing in page.standings)


def _in_order(fields: Iterable[str]) -> list[str]:
    """As first met, but with the rows of one list together."""
    unique = list(dict.fromkeys(fields))
    heads = list(dict.fromkeys(field.partition("[")[0] for field in unique))
    return sorted(unique, key=lambda field: heads.index(field.partition("[")[0]))
