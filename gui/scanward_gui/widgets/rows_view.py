"""One table of a record, shown as a table: a column for each field, and its sections' titles between the rows."""

from heapq import nlargest
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QFont, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from scanward.extraction.values import DITTO, Status, Value
from scanward.project import PageKey
from scanward.project.records.rows import PlacedValue
from scanward.workflows.review.rows.tables import Table, is_blank
from scanward_gui import theme
from scanward_gui.widgets.controls import tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

MARKS = {
    Status.REVIEW: ("mdi6.help-circle", "review"),
    Status.CONFIRMED: ("mdi6.check", "ok"),
    Status.CORRECTED: ("mdi6.pencil", "edited"),
    Status.UNREADABLE: ("mdi6.eye-off-outline", "error"),
}
# A solid selection would hide the icons.
PALE_SELECTION = (
    "QAbstractItemView { selection-background-color: rgba(42, 111, 209, 70); selection-color: palette(text); }"
    "QTableView { gridline-color: rgba(128, 134, 144, 80); }"
)
DOUBT_TINT, TITLE_TINT = 0.16, 0.1
ICON, ROOM_FOR_ICON, PADDING, NARROWEST_NAMES = 14, 20, 12, 130
MEASURED_TEXTS = 30


def shown_as(value: Value, role: int) -> Any:
    """A value as any table of values shows it: its state by an icon as well as a colour."""
    if role == Role.DisplayRole:
        return value.text
    if role in (Role.ToolTipRole, Role.AccessibleDescriptionRole):
        status = "trusted" if value.status is Status.OK else value.status
        said = f"{status}: {value.reason}" if value.reason else str(status)
        return tooltip(f"{value.text}\n{said}".strip()) if role == Role.ToolTipRole else said
    if role == Role.DecorationRole and value.status in MARKS:
        return theme.icon(*MARKS[value.status])
    if role == Role.BackgroundRole and value.status is Status.REVIEW:
        return theme.translucent(theme.colour("review"), DOUBT_TINT)
    return None


class _Line(NamedTuple):
    """A row of the table or, with a `title` column, the line for that title above it."""

    row: int
    title: str | None = None


class RowsModel(QAbstractTableModel):
    """Shows a Table."""

    def __init__(self) -> None:
        super().__init__()
        self.table = Table("")
        self.lines: list[_Line] = []

    def show(self, table: Table) -> bool:
        """Takes the table, and tells whether its lines or columns differ from those before."""
        lines = lines_of(table)
        reshaped = (lines, table.columns) != (self.lines, self.table.columns)
        if reshaped:
            self.beginResetModel()
        self.table, self.lines = table, lines
        if reshaped:
            self.endResetModel()
        return reshaped

    def cell(self, index: Index) -> PlacedValue | None:
        if not index.isValid():
            return None
        row, title = self.lines[index.row()]
        return self.table.rows[row].get(self.table.columns[index.column()] if title is None else title)

    def find(self, key: PageKey, place: str) -> QModelIndex:
        for number, (row, title) in enumerate(self.lines):
            cells = self.table.rows[row]
            for column, name in enumerate(self.table.columns if title is None else [title]):
                if name in cells and cells[name].place == place and cells[name].key == key:
                    return self.index(number, column)
        return QModelIndex()

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent and parent.isValid() else len(self.lines)

    def columnCount(self, parent: Index | None = None) -> int:
        return 0 if parent and parent.isValid() else len(self.table.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        across = orientation == Qt.Orientation.Horizontal and section < len(self.table.columns)
        return self.table.heading(self.table.columns[section]) if across and role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if (cell := self.cell(index)) is None:
            return None
        shown = shown_as(cell.value, role)
        if self.lines[index.row()].title is None:
            return shown
        if role == Role.FontRole:
            font = QFont()
            font.setBold(True)
            return font
        if role == Role.BackgroundRole and not shown:
            return theme.translucent(theme.colour("muted"), TITLE_TINT)
        return shown


class RowsView(QTableView):
    """Every column is as wide as its print. Only the names of the rows give way, so no number is cut short."""

    chosen = Signal(object)
    """The PlacedValue that the user has gone to."""

    def __init__(self) -> None:
        super().__init__()
        self.rows = RowsModel()
        self._following = False
        self._widths: list[int] = []
        self.setModel(self.rows)
        self.setAccessibleName("Rows of the table")
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setStyleSheet(PALE_SELECTION)
        self.setIconSize(QSize(ICON, ICON))
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.selectionModel().selectionChanged.connect(self._choose)

    def show_table(self, table: Table) -> None:
        scrolled = self.verticalScrollBar().value()
        if self.rows.show(table):
            self.clearSpans()
            for number, line in enumerate(self.rows.lines):
                if line.title is not None and len(table.columns) > 1:
                    self.setSpan(number, 0, 1, len(table.columns))
            self.updateGeometries()
            self.verticalScrollBar().setValue(scrolled)
        self._widths = [self._width_of(column) for column in table.columns]
        self._fit_columns()
        self.viewport().update()

    def follow(self, key: PageKey | None, place: str) -> None:
        """Marks a cell, or none, without telling of it."""
        now = self.rows.cell(self.currentIndex())
        if now and (now.key, now.place) == (key, place) and self.selectionModel().hasSelection():
            return
        index = self.rows.find(key, place) if key else QModelIndex()
        self._following = True
        self.setCurrentIndex(index)
        self.scrollTo(index)
        self._following = False

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()
        self.scrollTo(self.currentIndex())

    def _width_of(self, column: str) -> int:
        """By the longest texts, since measuring thousands would be slow."""
        table, measure = self.rows.table, self.fontMetrics().horizontalAdvance
        cells = {(row[column].value.text, row[column].value.status in MARKS) for row in table.rows if column in row}
        longest = nlargest(MEASURED_TEXTS, cells, key=lambda cell: len(cell[0]) + 2 * cell[1])
        widths = (measure(text) + ROOM_FOR_ICON * marked for text, marked in longest)
        return max([measure(table.heading(column)), *widths]) + PADDING

    def _fit_columns(self) -> None:
        table, widths = self.rows.table, list(self._widths)
        if not widths or len(widths) != len(table.columns):
            return
        first = table.rows[0].get(table.columns[0]) if table.rows else None
        narrowest = min(widths[0], NARROWEST_NAMES) if first and first.value.kind == "text" else widths[0]
        spare = self.viewport().width() - sum(widths)
        widths[0] = max(widths[0] + min(spare, 0), narrowest)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width + max(spare, 0) // len(widths))

    def _choose(self) -> None:
        chosen = [] if self._following else self.selectionModel().selectedIndexes()
        if chosen and (cell := self.rows.cell(chosen[0])):
            self.chosen.emit(cell)


def lines_of(table: Table) -> list[_Line]:
    lines, above = [], dict.fromkeys(table.titles, "")
    for number, row in enumerate(table.rows):
        if is_blank(row):
            continue
        for name in (name for name in table.titles if name in row):
            title = row[name].value
            is_printed = title.box is not None and (title.text or title.status is not Status.OK)
            # Rows with no title get an empty one, or they would seem to be of the section above.
            is_other = title.text != above[name] and any(cell.value.text for cell in row.values())
            if is_printed or (is_other and (title.text or title.reason != DITTO)):
                lines.append(_Line(number, name))
                above[name] = title.text
        lines.append(_Line(number))
    return lines
