"""The table of all records by fields. Any cell opens on the card."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QModelIndex, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QTableView, QVBoxLayout, QWidget

from scanward.extraction.values import Status
from scanward.project.records.listings import RecordFilter
from scanward.workflows.review.records.record_table import LEADING, RecordTable, record_table
from scanward_gui.context import Context
from scanward_gui.modes.review.card.entry import starts_editing
from scanward_gui.modes.review.lower_pane.table_model import TableModel
from scanward_gui.widgets.controls import counted, label
from scanward_gui.widgets.rows_view import ICON, PALE_SELECTION

RELOAD_MILLISECONDS, WIDEST_COLUMN, MEASURED_ROWS = 500, 220, 15
MEASURED_COLUMNS, ROOM_FOR_ICON = 100, 40
STATUSES = {
    "Any status": None,
    "With values to review": Status.REVIEW,
    "With corrected values": Status.CORRECTED,
    "With confirmed values": Status.CONFIRMED,
    "With unreadable values": Status.UNREADABLE,
}


class ValuesTable(QWidget):
    """The table with its filters. What it lists is worked out in the background."""

    chosen = Signal(object, str)
    """A page, and the place of a value on it or nothing."""
    opened = Signal(str)
    """The chosen value is to be edited, starting with this text if any."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self.model, self.view = TableModel(context.project), _View(self)
        self.filter, self._order = RecordFilter(), ("", False)
        self.template, self.status, self.search, self.count = QComboBox(), QComboBox(), QLineEdit(), label("", "muted")
        self.template.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.status.addItems(list(STATUSES))
        self.search.setPlaceholderText("Filter")
        self.search.setClearButtonEnabled(True)
        self.view.setModel(self.model)
        header = self.view.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setSortIndicatorClearable(True)
        self.view.setSortingEnabled(True)
        self._later = QTimer(self, singleShot=True, interval=RELOAD_MILLISECONDS)
        self._later.timeout.connect(lambda: self._load(self._show_if_reshaped))
        self.model.sort_requested.connect(self._sort)
        for signal in (self.template.activated, self.status.currentIndexChanged, self.search.textChanged):
            signal.connect(self._filter)
        self.view.selectionModel().currentChanged.connect(self._choose)
        for bar in (self.view.verticalScrollBar(), self.view.horizontalScrollBar()):
            bar.valueChanged.connect(self._widen_columns)
            bar.rangeChanged.connect(self._widen_columns)
        self.view.doubleClicked.connect(lambda: self.edit(""))
        top = QHBoxLayout()
        for name, widget in (("Template", self.template), ("Status", self.status), ("Filter", self.search)):
            widget.setAccessibleName(name)
            top.addWidget(widget)
        top.addWidget(self.count)
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 6, 8, 6)
        column.addLayout(top)
        column.addWidget(self.view, 1)

    def showEvent(self, event: QShowEvent) -> None:
        self.reload()

    def records_changed(self, *_: object) -> None:
        """Cells change at once. While a batch is extracted, rows are added now and then rather than one by one."""
        if self.isVisible():
            self.model.renew()
            self._widen_columns()
            if not self._later.isActive():
                self._later.start()

    def reload(self) -> None:
        self._load(self._show)

    def show_unmatched(self) -> None:
        self.status.setCurrentIndex(0)
        self.search.clear()
        self.filter = RecordFilter("")
        self.reload()

    def edit(self, typed: str) -> None:
        if self.view.currentIndex().isValid() and self.model.cell(self.view.currentIndex()):
            self._choose(self.view.currentIndex())
            self.opened.emit(typed)

    def _filter(self) -> None:
        template = self.template.currentData() if self.template.count() else self.filter.template
        self.filter = RecordFilter(template, STATUSES[self.status.currentText()], self.search.text().strip())
        self.reload()

    def _sort(self, column: str, descending: bool) -> None:
        self._order = column, descending
        self.reload()

    def _load(self, show: Callable[[RecordTable], None]) -> None:
        if self.isVisible():
            load = partial(record_table, self._context.project, self.filter, *self._order)
            self._context.jobs.run(load, show, key="review: table")

    def _show_if_reshaped(self, table: RecordTable) -> None:
        """A row that a decision would move, or take out of the filter, stays under the reviewer's eye."""
        if (table.templates, table.fields) != (self.model.table.templates, self.model.table.fields):
            self._show(table)

    def _show(self, table: RecordTable) -> None:
        current, scrolled = self.view.currentIndex(), self.view.verticalScrollBar().value()
        record = self.model.table.records[current.row()] if current.isValid() else None
        self.model.show(table)
        self.template.clear()
        self.template.addItem("All templates", None)
        for name, count in table.templates.items():
            self.template.addItem(f"{name or 'No template'} ({count:,})", name)
        self.template.setCurrentIndex(max(self.template.findData(self.filter.template), 0))
        self.count.setText(f"{len(table.records):,} of {counted(sum(table.templates.values()), 'record')}")
        self.view.setColumnHidden(LEADING.index("Template"), bool(self.filter.template) or len(table.templates) == 1)
        self._fit_columns()
        row = table.records.index(record) if record in table.records else -1
        self.blockSignals(True)
        self.view.setCurrentIndex(self.model.index(row, current.column()))
        self.blockSignals(False)
        self.view.verticalScrollBar().setValue(scrolled)
        self._widen_columns()

    def _fit_columns(self) -> None:
        """By the first rows' texts. Qt's own way asks for every role of every cell, which takes long."""
        model, measure = self.model, self.view.fontMetrics().horizontalAdvance
        rows = range(min(model.rowCount(), MEASURED_ROWS))
        for column in range(min(model.columnCount(), MEASURED_COLUMNS)):
            texts = {model.headerData(column, Qt.Orientation.Horizontal), *(model.text(row, column) for row in rows)}
            self.view.setColumnWidth(column, min(max(map(measure, texts)) + ROOM_FOR_ICON, WIDEST_COLUMN))

    def _widen_columns(self, *_: object) -> None:
        """No value in view is cut short, also once it has an icon beside it. Only long texts give way."""
        view, model, measure = self.view, self.model, self.view.fontMetrics().horizontalAdvance
        top, left = max(view.rowAt(0), 0), max(view.columnAt(0), len(LEADING))
        rows = range(top, min(top + view.height() // view.verticalHeader().defaultSectionSize(), model.rowCount()))
        for column in range(left, model.columnCount()):
            if view.columnViewportPosition(column) > view.width():
                break
            values = [cell.value for row in rows if (cell := model.cell(model.index(row, column)))]
            widths = ((measure(value.text) + ROOM_FOR_ICON, value.kind == "text") for value in values)
            needed = max((min(width, WIDEST_COLUMN) if is_text else width for width, is_text in widths), default=0)
            if needed > view.columnWidth(column):
                view.setColumnWidth(column, needed)

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid() and (row := self.model.row(index.row())):
            cell = self.model.cell(index)
            self.chosen.emit(*((cell.key, cell.place) if cell else (row.line.key, "")))


class _View(QTableView):
    """Typing in a cell goes on on the card."""

    def __init__(self, table: ValuesTable) -> None:
        super().__init__()
        self._table = table
        self.setAccessibleName("Values")
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setStyleSheet(PALE_SELECTION)
        self.setIconSize(QSize(ICON, ICON))
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (typed := starts_editing(event)) is None:
            super().keyPressEvent(event)
        else:
            self._table.edit(typed)
