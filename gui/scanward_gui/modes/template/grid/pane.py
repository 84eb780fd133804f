"""Records by fields, filled in as the values arrive, so that the author sees where the template fails."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QItemSelectionModel, QModelIndex, QPersistentModelIndex, Qt, QTimer
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QHeaderView, QSplitter, QTableView, QVBoxLayout, QWidget

from scanward.extraction.values import Status, Value
from scanward.odl.fields import unnumbered
from scanward.project import PageKey
from scanward.project.records.rows import PlacedValue
from scanward.project.records.standing import StoredRecord
from scanward.workflows.review.records.record_names import line_name
from scanward.workflows.review.records.record_table import TABLE, column_for
from scanward.workflows.review.rows.tables import Table, tables_of
from scanward.workflows.templates.coverage import Coverage, CoverageRow, RowStage, coverage
from scanward_gui import theme
from scanward_gui.context import Context
from scanward_gui.modes.template.session import Session
from scanward_gui.modes.template.states import (
    DOUBTED,
    MISSING,
    PENDING,
    UNMATCHED,
    explained,
    joined,
    state_of,
)
from scanward_gui.widgets import controls
from scanward_gui.widgets.rows_view import PALE_SELECTION, RowsView

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
GATHER_MILLISECONDS, ROWS_A_MILLISECOND, KEPT_ROWS = 120, 10, 200
ROW_HEIGHT, NARROWEST, WIDEST, MEASURED_ROWS, SPANNED_ROWS = 22, 56, 220, 12, 100
_TROUBLE = (DOUBTED, MISSING)
_STATE_ROLES = (Role.DecorationRole, Role.BackgroundRole, Role.AccessibleTextRole, Role.ToolTipRole)
COLUMNS_BESIDE_ROWS = 8
"""With more fields than this, a table's rows are shown only while it is selected."""
MOST_EXPLAINED, RECORDS_AND_ROWS = 20, (300, 480)


class GridModel(QAbstractTableModel):
    """A large project has very many rows, so a row's values are fetched only once it is in view."""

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
        if role == Role.BackgroundRole and state in _TROUBLE:
            return theme.translucent(theme.colour(state.tone), 0.14)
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


def _telling_cells(cells: Sequence[Value]) -> Sequence[Value]:
    """Those that give a table its icon and its tooltip: the doubted ones, or else one that is filled in."""
    doubted = [cell for cell in cells if cell.status is Status.REVIEW]
    filled = [cell for cell in cells if cell.text]
    return doubted[:MOST_EXPLAINED] or filled[:1] or cells[:1]


class CoverageGrid(QWidget):
    """The grid with its summary. What it lists is worked out in the background."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._following = session, False
        self.model, self.table, self.rows = GridModel(session.context), QTableView(), RowsView()
        self._rows_of: tuple[StoredRecord | None, PageKey | None, str] = None, None, ""
        self.summary, self.only_trouble = controls.ElidedLabel(tone="muted"), QCheckBox("Only pages with trouble")
        self._gather = QTimer(self, singleShot=True)
        table = self.table
        table.setModel(self.model)
        table.setAccessibleName("Pages by fields")
        table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        table.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        table.setTabKeyNavigation(False)
        table.setWordWrap(False)
        table.setStyleSheet(PALE_SELECTION)
        table.setFrameShape(QTableView.Shape.NoFrame)
        table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        table.horizontalHeader().setHighlightSections(False)
        table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        table.verticalHeader().setDefaultSectionSize(max(ROW_HEIGHT, self.fontMetrics().height() + 4))
        table.verticalHeader().setMaximumWidth(WIDEST)
        top = QHBoxLayout()
        top.setContentsMargins(8, 3, 8, 3)
        top.addWidget(self.summary, 1)
        top.addWidget(self.only_trouble)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(top)
        parts = QSplitter(childrenCollapsible=False)
        parts.addWidget(table)
        parts.addWidget(self.rows)
        parts.setSizes(list(RECORDS_AND_ROWS))
        layout.addWidget(parts, 1)
        self.rows.hide()
        self.rows.chosen.connect(self._cell_chosen)
        table.selectionModel().selectionChanged.connect(self._chosen)
        table.verticalScrollBar().valueChanged.connect(self._span)
        self.only_trouble.toggled.connect(self.refresh)
        self._gather.timeout.connect(self.refresh)
        session.template_changed.connect(self.refresh)
        session.selection_changed.connect(self.follow)

    def refresh_soon(self) -> None:
        if not self._gather.isActive():
            # A refresh visits every record, so a large project gets fewer.
            self._gather.start(GATHER_MILLISECONDS + len(self.model.rows) // ROWS_A_MILLISECOND)

    def refresh(self) -> None:
        session = self._session
        find = partial(coverage, session.project, session.name, session.version)
        session.context.jobs.run(find, self._show, key="template grid")

    def _show(self, found: Coverage) -> None:
        rows = found.rows
        if self.only_trouble.isChecked():
            rows = [row for row in rows if row.stage in (RowStage.TO_REVIEW, RowStage.FAILED, RowStage.UNMATCHED)]
        paths = list(dict.fromkeys(column_for(entry.path) for entry in self._session.entries if entry.is_field))
        paths.sort(key=lambda path: not path.endswith(TABLE))  # Beside the rows there is room for few columns.
        self.summary.setText(_summary(found, paths))
        across, down = self.table.horizontalScrollBar(), self.table.verticalScrollBar()
        scrolled = across.value(), down.value()
        current = self.table.currentIndex()
        in_view = current.isValid() and self.table.rowViewportPosition(current.row()) in range(self.table.height())
        self.model.set(rows, paths, found.trouble)
        self._fit_columns()
        self.follow(scroll=False)
        self.table.updateGeometries()
        across.setValue(scrolled[0])
        down.setValue(scrolled[1])
        if in_view and self.table.currentIndex().row() != current.row():  # A page that now matches has moved up.
            self.table.scrollTo(self.table.currentIndex())
        self._span()

    def follow(self, scroll: bool = True) -> None:
        """Marks the cell of the page shown and the field selected."""
        session, model = self._session, self.model
        row = next((number for number, row in enumerate(model.rows) if _holds(row, session.context.key)), -1)
        path = column_for(session.entry.path) if session.entry else ""
        chosen = path in model.paths
        index = model.index(row, model.paths.index(path) if chosen else 0)
        flags = QItemSelectionModel.SelectionFlag
        self._following = True
        self.table.setAutoScroll(scroll)
        self.table.selectionModel().setCurrentIndex(index, flags.ClearAndSelect if chosen else flags.Clear)
        self.table.setAutoScroll(True)
        self._following = False
        shown = (path, *model.paths) if len(model.paths) <= COLUMNS_BESIDE_ROWS else (path,)
        self._show_rows(next((each for each in shown if each.endswith(TABLE)), ""))

    def _show_rows(self, path: str) -> None:
        """Those of the selected table, or else the first, on the page in view."""
        session, key = self._session, self._session.context.key
        self.rows.setVisible(bool(path))
        records = session.project.records.on_page(key) if key and path else []
        record = next((each for each in records if each.template == session.name), None)
        if record is self._rows_of[0] and (key, path) == self._rows_of[1:]:
            return
        self._rows_of = record, key, path
        standings = record.on_page(key) if record and key else []
        values = (PlacedValue(each.key, each.anchor.place, each.value) for each in standings)
        tables = tables_of(values, session.project.records.templates().form(session.name))
        self.rows.show_table(tables.get(path.removesuffix(TABLE), Table("")))

    def _cell_chosen(self, cell: PlacedValue) -> None:
        self._go_to(cell, cell.key)

    def _go_to(self, cell: PlacedValue | None, key: PageKey, path: str = "") -> None:
        session = self._session
        if entry := session.entry_at(unnumbered(cell.value.field) if cell else path):
            session.entry = entry
        session.context.go_to(*((cell.key, cell.value.box) if cell and cell.value.box else (key, None)))
        session.gripped = None
        session.selection_changed.emit()

    def _fit_columns(self) -> None:
        model, measure = self.model, self.table.fontMetrics().horizontalAdvance
        for column, path in enumerate(model.paths):
            cells = [measure(model.text(row, path)) + 34 for row in model.rows[:MEASURED_ROWS]]
            title = measure(model.headerData(column, Qt.Orientation.Horizontal)) + 14
            self.table.setColumnWidth(column, min(max(NARROWEST, title, *cells), WIDEST))
        self._fit_row_titles()
        if model.paths and model.rows and not model.rows[-1].own:
            lacking = measure(UNMATCHED.words) + 34 - self.table.horizontalHeader().length()
            self.table.setColumnWidth(0, self.table.columnWidth(0) + max(lacking, 0))

    def _fit_row_titles(self) -> None:
        """With room for the bold type of the selected row."""
        font = self.table.font()
        font.setBold(True)
        titles = map(self.model.title, self.model.rows[:MEASURED_ROWS])
        widest = max(map(QFontMetrics(font).horizontalAdvance, titles), default=0)
        self.table.verticalHeader().setMinimumWidth(min(widest + 14, WIDEST))

    def _span(self) -> None:
        """A page with no values says why across its row. Spans are slow, so only those near the view are made."""
        first, rows = max(self.table.rowAt(0), 0), self.model.rows
        self.table.clearSpans()
        for number in range(first, min(first + SPANNED_ROWS, len(rows))):
            if not rows[number].own and len(self.model.paths) > 1:
                self.table.setSpan(number, 0, 1, len(self.model.paths))

    def _chosen(self) -> None:
        chosen = [] if self._following else self.table.selectionModel().selectedIndexes()
        for index in chosen[:1]:
            row, path = self.model.rows[index.row()], self.model.paths[index.column()]
            placed = sorted(self.model.placed(row, path), key=lambda each: state_of([each.value]) not in _TROUBLE)
            cell = next((each for each in placed if each.value.box), next(iter(placed), None))
            self._go_to(cell, row.line.key, path if row.own else "")


def _summary(found: Coverage, paths: Sequence[str]) -> str:
    parts = ", ".join(f"{found.counts[stage]:,} {stage.value}" for stage in RowStage if found.counts[stage])
    rows = controls.counted(len(found.rows), "page" if found.by_pages else "record")
    if not found.rows:
        return "No pages yet"
    # The column with the most trouble may be far out of view.
    worst = max(paths, key=lambda path: found.trouble[path], default="")
    advice = f". Look at {worst.removesuffix(TABLE)} first." if found.trouble[worst] else ""
    return f"{rows}: {parts}{advice}"


def _holds(row: CoverageRow, key: PageKey | None) -> bool:
    return key is not None and row.line.document == key.document and row.line.page <= key.index <= row.line.last_page
