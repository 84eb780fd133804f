"""What each cell of the grid shows."""

from collections import Counter
from functools import lru_cache
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from scanward.extraction.values import Status, Value
from scanward.project.records.rows import PlacedValue
from scanward.workflows.review.records.record_names import line_name
from scanward.workflows.review.records.record_table import TABLE, column_for
from scanward.workflows.review.rows.tables import tables_of
from scanward.workflows.templates.coverage import CoverageRow, RowStage
from scanward_gui import theme
from scanward_gui.context import Context
from scanward_gui.modes.template.states import (
    MISSING,
    MOST_EXPLAINED,
    PENDING,
    TROUBLE,
    UNMATCHED,
    explained,
    joined,
    state_of,
)
from scanward_gui.widgets import controls

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
KEPT_ROWS = 200
TROUBLE_TINT = 0.14
_STATE_ROLES = (Role.DecorationRole, Role.BackgroundRole, Role.AccessibleTextRole, Role.ToolTipRole)


class GridModel(QAbstractTableModel):
    """A row for each record, and a column for each field.

    A large project has very many rows, so a row's values are fetched only once it is in view.
    """

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self.rows: list[CoverageRow] = []
        self.paths: list[str] = []
        self._trouble: Counter[str] = Counter()
        self._fetched, self._summed = lru_cache(KEPT_ROWS)(self._fetch), lru_cache(KEPT_ROWS)(self._sum_up)

    def set(self, rows: list[CoverageRow], paths: list[str], trouble: Counter[str]) -> None:
        reshaped = (len(rows), len(paths)) != (len(self.rows), len(self.paths))
        if reshaped:
            self.beginResetModel()
        self.rows, self.paths, self._trouble = rows, paths, trouble
        self._fetched.cache_clear()
        self._summed.cache_clear()
        if reshaped:
            self.endResetModel()
        elif rows and paths:
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, len(paths) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(paths) - 1)
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(rows) - 1)

    def title(self, row: CoverageRow) -> str:
        document = self._context.documents.all.get(row.line.document)
        return line_name(row.line, document.name, document.page_count) if document else ""

    def placed(self, row: CoverageRow, path: str) -> list[PlacedValue]:
        return self._fetched(row.line.id).get(path, []) if row.own else []

    def values(self, row: CoverageRow, path: str) -> list[Value]:
        return [each.value for each in self.placed(row, path)]

    def text(self, row: CoverageRow, path: str) -> str:
        """A table is summed up. Its rows are shown for the page in view."""
        if not path.endswith(TABLE):
            return joined(self.values(row, path))
        return self._summed(row.line.id, row.line.template, path) if row.own else ""

    def _sum_up(self, record: str, template: str, path: str) -> str:
        form = self._context.project.records.templates().form(template)
        table = tables_of(self._fetched(record).get(path, ()), form).get(path.removesuffix(TABLE))
        return table.summary if table else ""

    def _fetch(self, record: str) -> dict[str, list[PlacedValue]]:
        by_path: dict[str, list[PlacedValue]] = {}
        for each in self._context.project.listings.values(record):
            by_path.setdefault(column_for(each.value.field), []).append(each)
        return by_path

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.paths)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return self.title(self.rows[section]) if role == Role.DisplayRole and section < len(self.rows) else None
        path = self.paths[section] if section < len(self.paths) else ""
        count = self._trouble[path]
        if role == Role.DisplayRole:
            return path.replace("[]", "") + (f" ({count})" if count else "")
        if role == Role.ToolTipRole and count:
            return f"Goes to review on {controls.counted(count, 'record')}"
        return theme.colour("review") if role == Role.ForegroundRole and count else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row = self.rows[index.row()]
        if not row.own:
            return self._about_page(row, role) if index.column() == 0 else None
        path = self.paths[index.column()]
        if role == Role.DisplayRole:
            return self.text(row, path)
        if role not in _STATE_ROLES:
            return None
        values = self.values(row, path)
        if path.endswith(TABLE):
            values = _telling_cells(values)
        state = state_of(values, row.settled)
        if role == Role.DecorationRole:
            return state.icon
        if role == Role.BackgroundRole and state in TROUBLE:
            return theme.translucent(theme.colour(state.tone), TROUBLE_TINT)
        if role == Role.AccessibleTextRole:
            return f"{self.text(row, path)}, {state.words}"
        return controls.tooltip(explained(values, row.settled)) if role == Role.ToolTipRole else None

    def _about_page(self, row: CoverageRow, role: int) -> Any:
        if row.stage is RowStage.FAILED:
            text, icon, tip = "could not be read", MISSING.icon, "File > Problems gives the cause."
        elif row.stage is RowStage.WAITING:
            text, icon, tip = "waiting", PENDING.icon, ""
        elif row.line.template:
            text, icon, tip = f"uses {row.line.template}", theme.icon("mdi6.arrow-right", "muted"), ""
        else:
            text, icon, tip = UNMATCHED.words, UNMATCHED.icon, controls.sentence(row.line.reason)
        by_role: dict[int, Any] = {
            Role.DisplayRole: text,
            Role.DecorationRole: icon,
            Role.ToolTipRole: controls.tooltip(tip),
            Role.ForegroundRole: theme.colour("muted"),
        }
        return by_role.get(role)


def _telling_cells(cells: list[Value]) -> list[Value]:
    """Those that give a table its icon and its tooltip: the doubted ones, or else one that is filled in."""
    doubted = [cell for cell in cells if cell.status is Status.REVIEW]
    filled = [cell for cell in cells if cell.text]
    return doubted[:MOST_EXPLAINED] or filled[:1] or cells[:1]
