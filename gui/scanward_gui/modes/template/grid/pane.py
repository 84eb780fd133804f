"""Records by fields, filled in as the values arrive, so that the author sees where the template fails."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QItemSelectionModel, Qt, QTimer
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QHeaderView, QSplitter, QTableView, QVBoxLayout, QWidget

from scanward.odl.fields import unnumbered
from scanward.project import PageKey
from scanward.project.records.rows import PlacedValue
from scanward.project.records.standing import StoredRecord
from scanward.workflows.review.records.record_table import TABLE, column_for
from scanward.workflows.review.rows.tables import Table, tables_of
from scanward.workflows.templates.coverage import Coverage, CoverageRow, RowStage, coverage
from scanward_gui.modes.template.grid.model import GridModel
from scanward_gui.modes.template.session import Session
from scanward_gui.modes.template.states import TROUBLE, UNMATCHED, state_of
from scanward_gui.widgets import controls
from scanward_gui.widgets.rows_view import PALE_SELECTION, RowsView

GATHER_MILLISECONDS, ROWS_A_MILLISECOND = 120, 10
ROW_HEIGHT = 22
NARROWEST_COLUMN, WIDEST_COLUMN = 56, 220
CELL_PADDING, TITLE_PADDING = 34, 14
"""A cell also has room for its icon."""
MEASURED_ROWS, SPANNED_ROWS = 12, 100
COLUMNS_BESIDE_ROWS = 8
"""With more fields than this, a table's rows are shown only while it is selected."""
RECORDS_WIDTH, ROWS_WIDTH = 300, 480
_TROUBLED_STAGES = (RowStage.TO_REVIEW, RowStage.FAILED, RowStage.UNMATCHED)


class CoverageGrid(QWidget):
    """The grid with its summary. What it lists is worked out in the background."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._following = False
        self.model = GridModel(session.context)
        self.table = QTableView()
        self.rows = RowsView()
        self._rows_of: tuple[StoredRecord | None, PageKey | None, str] = None, None, ""
        """The record, the page and the table whose rows are shown."""
        self.summary = controls.label(tone="muted", wrap=True)
        self.only_trouble = QCheckBox("Only pages with trouble")
        self._gather = QTimer(self, singleShot=True)
        self._set_up_table()
        self._lay_out()
        self.rows.hide()
        self.rows.chosen.connect(self._cell_chosen)
        self.table.selectionModel().selectionChanged.connect(self._chosen)
        self.table.verticalScrollBar().valueChanged.connect(self._span_rows)
        self.only_trouble.toggled.connect(self.refresh)
        self._gather.timeout.connect(self.refresh)
        session.template_changed.connect(self.refresh)
        session.selection_changed.connect(self.follow)

    def _set_up_table(self) -> None:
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
        table.verticalHeader().setMaximumWidth(WIDEST_COLUMN)

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.setContentsMargins(8, 3, 8, 3)
        top.addWidget(self.summary, 1)
        top.addWidget(self.only_trouble)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(top)
        parts = QSplitter(childrenCollapsible=False)
        parts.addWidget(self.table)
        parts.addWidget(self.rows)
        parts.setSizes([RECORDS_WIDTH, ROWS_WIDTH])
        layout.addWidget(parts, 1)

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
            rows = [row for row in rows if row.stage in _TROUBLED_STAGES]
        paths = list(dict.fromkeys(column_for(entry.path) for entry in self._session.entries if entry.is_field))
        paths.sort(key=lambda path: not path.endswith(TABLE))  # Beside the rows there is room for few columns.
        self.summary.setText(_summary(found, paths))
        self._show_in_place(rows, paths, found.trouble)

    def _show_in_place(self, rows: list[CoverageRow], paths: list[str], trouble: Counter[str]) -> None:
        """Without losing the author's place in the grid."""
        across, down = self.table.horizontalScrollBar(), self.table.verticalScrollBar()
        scrolled = across.value(), down.value()
        current = self.table.currentIndex()
        in_view = current.isValid() and self.table.rowViewportPosition(current.row()) in range(self.table.height())
        self.model.set(rows, paths, trouble)
        self._fit_columns()
        self.follow(scroll=False)
        self.table.updateGeometries()
        across.setValue(scrolled[0])
        down.setValue(scrolled[1])
        if in_view and self.table.currentIndex().row() != current.row():  # A page that now matches has moved up.
            self.table.scrollTo(self.table.currentIndex())
        self._span_rows()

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
        if cell and cell.value.box:
            session.context.go_to(cell.key, cell.value.box)
        else:
            session.context.go_to(key)
        session.active_zone = None
        session.selection_changed.emit()

    def _fit_columns(self) -> None:
        model, measure = self.model, self.table.fontMetrics().horizontalAdvance
        for column, path in enumerate(model.paths):
            cells = [measure(model.text(row, path)) + CELL_PADDING for row in model.rows[:MEASURED_ROWS]]
            title = measure(model.headerData(column, Qt.Orientation.Horizontal)) + TITLE_PADDING
            self.table.setColumnWidth(column, min(max(NARROWEST_COLUMN, title, *cells), WIDEST_COLUMN))
        self._fit_row_titles()
        if model.paths and model.rows and not model.rows[-1].own:
            lacking = measure(UNMATCHED.words) + CELL_PADDING - self.table.horizontalHeader().length()
            self.table.setColumnWidth(0, self.table.columnWidth(0) + max(lacking, 0))

    def _fit_row_titles(self) -> None:
        """With room for the bold type of the selected row."""
        font = self.table.font()
        font.setBold(True)
        titles = map(self.model.title, self.model.rows[:MEASURED_ROWS])
        widest = max(map(QFontMetrics(font).horizontalAdvance, titles), default=0)
        self.table.verticalHeader().setMinimumWidth(min(widest + TITLE_PADDING, WIDEST_COLUMN))

    def _span_rows(self) -> None:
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
            placed = sorted(self.model.placed(row, path), key=lambda each: state_of([each.value]) not in TROUBLE)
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
