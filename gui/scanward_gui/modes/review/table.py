"""The table of all documents by fields. Any cell opens on the card."""

from PySide6.QtCore import QModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QTableView, QVBoxLayout, QWidget

from scanward.extraction.values import Status
from scanward.project import PageKey
from scanward.workflows.review.values import Values
from scanward_gui.modes.review.entry import ENTER_KEYS
from scanward_gui.modes.review.table_model import Filter, TableModel
from scanward_gui.widgets.controls import label

RELOAD_MILLISECONDS, WIDEST_COLUMN, MEASURED_ROWS = 500, 220, 30
STATUSES = {
    "Any status": None,
    "With values to review": Status.REVIEW,
    "With corrected values": Status.CORRECTED,
    "With confirmed values": Status.CONFIRMED,
    "With unreadable values": Status.UNREADABLE,
}


class ValuesTable(QWidget):
    chosen = Signal(object, str)
    """A page, and the place of a value on it or nothing."""
    opened = Signal(str)
    """The chosen value is to be edited, starting with this text if any."""

    def __init__(self, values: Values) -> None:
        super().__init__()
        self.model, self.view = TableModel(values), _View(self)
        self.template, self.status, self.search, self.count = QComboBox(), QComboBox(), QLineEdit(), label("", "muted")
        self.template.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.status.addItems(list(STATUSES))
        self.search.setPlaceholderText("Filter")
        self.search.setClearButtonEnabled(True)
        self.view.setModel(self.model)
        header = self.view.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.setResizeContentsPrecision(MEASURED_ROWS)
        self.view.setSortingEnabled(True)
        self._later = QTimer(self, singleShot=True, interval=RELOAD_MILLISECONDS)
        self._later.timeout.connect(self.reload)
        for signal in (self.template.activated, self.status.currentIndexChanged, self.search.textChanged):
            signal.connect(self._filter)
        self.view.selectionModel().currentChanged.connect(self._choose)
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

    def pages_changed(self, keys: list[PageKey]) -> None:
        """While a batch is being extracted, the table is rebuilt now and then rather than for each page."""
        if self.isVisible() and not self.model.update(keys) and not self._later.isActive():
            self._later.start()

    def reload(self) -> None:
        if not self.isVisible():
            return
        current, scrolled = self.view.currentIndex(), self.view.verticalScrollBar().value()
        key = self.model.rows[current.row()].key if current.isValid() else None
        self.model.reload()
        self.template.clear()
        self.template.addItem("All templates", None)
        for name, pages in self.model.templates.items():
            self.template.addItem(f"{name or 'No template'} ({pages:,})", name)
        self.template.setCurrentIndex(max(self.template.findData(self.model.filter.template), 0))
        self._filter()
        row = next((number for number, row in enumerate(self.model.rows) if row.key == key), -1)
        self.blockSignals(True)
        self.view.setCurrentIndex(self.model.index(row, current.column()))
        self.blockSignals(False)
        self.view.verticalScrollBar().setValue(scrolled)

    def show_unmatched(self) -> None:
        self.status.setCurrentIndex(0)
        self.search.clear()
        self.model.filter = Filter("")
        self.reload()

    def edit(self, typed: str) -> None:
        if self.view.currentIndex().isValid() and self.model.standing(self.view.currentIndex()):
            self._choose(self.view.currentIndex())
            self.opened.emit(typed)

    def _filter(self) -> None:
        wanted = Filter(self.template.currentData(), STATUSES[self.status.currentText()], self.search.text().strip())
        if wanted != self.model.filter:
            self.model.filter = wanted
            self.model.arrange()
        self.count.setText(f"{len(self.model.rows):,} of {sum(self.model.templates.values()):,} pages")
        self.view.setColumnHidden(1, bool(wanted.template))
        self.view.resizeColumnsToContents()
        for column in range(self.model.columnCount()):
            self.view.setColumnWidth(column, min(self.view.columnWidth(column), WIDEST_COLUMN))

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid():
            standing = self.model.standing(index)
            self.chosen.emit(self.model.rows[index.row()].key, standing.anchor.place if standing else "")


class _View(QTableView):
    def __init__(self, table: ValuesTable) -> None:
        super().__init__()
        self._table = table
        self.setAccessibleName("Values")
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (*ENTER_KEYS, Qt.Key.Key_F2):
            self._table.edit("")
        elif event.text().strip() and event.text().isprintable():
            self._table.edit(event.text())
        else:
            super().keyPressEvent(event)
