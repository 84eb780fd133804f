"""All of a record's values and tables in one view, to be walked through by keyboard."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import lru_cache

from PySide6.QtCore import QItemSelectionModel, QModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from scanward.project.records.questions import Identity
from scanward_gui.modes.review.card.entry import ENTER_KEYS, starts_editing
from scanward_gui.modes.review.record.lines import LineKind, RecordCell, SheetLine
from scanward_gui.modes.review.record.sheet_model import Index, SheetModel, text_of
from scanward_gui.widgets.rows_view import ICON, MARKS, NARROWEST_NAMES, PADDING, PALE_SELECTION, ROOM_FOR_ICON

Move = QAbstractItemView.CursorAction
Hint = QAbstractItemView.ScrollHint

LINE_PADDING, WIDEST_TEXT, LEAST_LINES, KEPT_WIDTHS = 5, 220, 3, 5000
NAMES_SHARE = 0.55
"""The most of the width that the names of fields take."""


class Sheet(QTableView):
    """The record's lines as a table. A column is as wide as its numbers, and long texts are wrapped."""

    chosen = Signal(object)
    """The identity of what the user has gone to."""
    opened = Signal(str)
    """The chosen cell is to be edited, starting with this text if any."""
    entered = Signal()
    painted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.rows = SheetModel()
        self.offer_tab: Callable[[int], bool] = lambda _step: False
        self._following = False
        self._column = 1
        """The one to come back to, after lines that lack it."""
        self._measure = lru_cache(KEPT_WIDTHS)(lambda text: self.fontMetrics().horizontalAdvance(text))
        self._needed: list[list[int]] = []
        self._wrapped: set[int] = set()
        self.setModel(self.rows)
        self.setAccessibleName("The record's values")
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setStyleSheet(PALE_SELECTION)
        self.setIconSize(QSize(ICON, ICON))
        self.horizontalHeader().hide()
        self.horizontalHeader().setMinimumSectionSize(1)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self._line_height)
        self.setMinimumHeight(LEAST_LINES * self._line_height)
        self.doubleClicked.connect(lambda: self.opened.emit(""))
        self.selectionModel().selectionChanged.connect(self._choose)

    @property
    def line(self) -> SheetLine | None:
        return self.rows.lines[self.currentIndex().row()] if self.currentIndex().isValid() else None

    @property
    def lines_in_view(self) -> range:
        """One that is cut off at the top or the foot does not count, unless it is the only one."""
        first, cut_off = max(self.rowAt(0), 0), self.rowAt(self.viewport().height() + 1)
        if self.rowViewportPosition(first) < 0 and first + 1 < len(self.rows.lines):
            first += 1
        is_at_end = self.verticalScrollBar().value() == self.verticalScrollBar().maximum()
        return range(first, len(self.rows.lines) if is_at_end or cut_off < 0 else max(cut_off, first + 1))

    def bring_to_top(self, row: int) -> None:
        """The first value from there on is chosen, so that the scan follows."""
        if place := next((place for place in self.rows.places if place[0] >= row), None):
            self.setCurrentIndex(self.rows.index(*place))
        self.scrollTo(self.rows.index(row, 0), Hint.PositionAtTop)

    def show_lines(self, lines: Sequence[SheetLine], from_the_top: bool) -> None:
        scrolled = 0 if from_the_top else self.verticalScrollBar().value()
        if self.rows.show(lines):
            self.clearSpans()
            for row, line in enumerate(lines):
                if line.spans and (spare := self.rows.columnCount() - len(line.cells)):
                    self.setSpan(row, len(line.cells) - 1, 1, spare + 1)
        self._needed = [[self._width_of(cell) for cell in line.cells] for line in lines]
        self._fit()
        self.updateGeometries()
        self.verticalScrollBar().setValue(scrolled)
        self.viewport().update()

    def follow(self, identity: Identity | None) -> None:
        """Marks a cell, or none, without telling of it."""
        place = self.rows.place_of(identity)
        index = self.rows.index(*place) if place else QModelIndex()
        if index != self.currentIndex() or not self.selectionModel().hasSelection():
            self._following = True
            self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
            self.scrollTo(index)
            self._following = False

    def step(self, step: int) -> None:
        """A line up or down."""
        self.setCurrentIndex(self._in_next_line(step))

    def moveCursor(self, action: Move, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        """Only values are visited. Left and Right go on from the end of one line to the next."""
        places, current = self.rows.places, self.currentIndex()
        if action in (Move.MoveUp, Move.MoveDown):
            return self._in_next_line(-1 if action == Move.MoveUp else 1)
        at = bisect_left(places, (current.row(), current.column()))
        targets = {Move.MoveLeft: at - 1, Move.MoveRight: at + 1, Move.MoveHome: 0, Move.MoveEnd: len(places) - 1}
        target = targets.get(action, -1)
        return self.rows.index(*places[target]) if 0 <= target < len(places) else current

    def scrollTo(self, index: Index, hint: Hint = Hint.EnsureVisible) -> None:
        """A field's name stays in view, though its value's cell runs on to the last column."""
        super().scrollTo(index, hint)
        if index.isValid() and self.rows.lines[index.row()].spans:
            self.horizontalScrollBar().setValue(0)

    def focusNextPrevChild(self, forwards: bool) -> bool:
        return self.offer_tab(1 if forwards else -1) or super().focusNextPrevChild(forwards)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (typed := starts_editing(event)) is None:
            super().keyPressEvent(event)
        elif event.key() not in ENTER_KEYS:
            self.opened.emit(typed)
        elif not event.isAutoRepeat() and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.entered.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        self.painted.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()
        self.scrollTo(self.currentIndex())

    @property
    def _line_height(self) -> int:
        return self.fontMetrics().height() + LINE_PADDING

    def _in_next_line(self, step: int) -> QModelIndex:
        current, lines = self.currentIndex(), self.rows.lines
        if self.line and self.line.kind is LineKind.ROW:
            self._column = current.column()
        for row in range(current.row() + step, len(lines) if step > 0 else -1, step):
            if (index := self._nearest(row, self._column)).isValid():
                return index
        return current

    def _nearest(self, row: int, column: int) -> QModelIndex:
        columns = [at for at, cell in enumerate(self.rows.lines[row].cells) if isinstance(cell, RecordCell)]
        return self.rows.index(row, min(columns, key=lambda at: abs(at - column))) if columns else QModelIndex()

    def _choose(self) -> None:
        """A click on a field's name means its value."""
        chosen = [] if self._following else self.selectionModel().selectedIndexes()
        if chosen and (cell := self.rows.cell(self._nearest(chosen[0].row(), chosen[0].column()))):
            self.chosen.emit(cell.identity)

    def _width_of(self, cell: RecordCell | str) -> int:
        has_icon = isinstance(cell, RecordCell) and cell.value.status in MARKS
        return self._measure(text_of(cell)) + PADDING + (ROOM_FOR_ICON if has_icon else 0)

    def _fit(self) -> None:
        widths, room = self._column_widths(), self.viewport().width()
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width)
        wrapped = set()
        for row, (line, needed) in enumerate(zip(self.rows.lines, self._needed, strict=True)):
            rooms = widths[: len(needed)]
            if line.spans:
                rooms[-1] = max(sum(widths), room) - sum(rooms[:-1])
            tight = [at for at, width in enumerate(needed) if width > rooms[at]]
            if tight:
                self.setRowHeight(row, max(self._height_of(line.cells[at], rooms[at]) for at in tight))
                wrapped.add(row)
        for row in self._wrapped.difference(wrapped).intersection(range(self.rows.rowCount())):
            self.setRowHeight(row, self._line_height)
        self._wrapped = wrapped

    def _column_widths(self) -> list[int]:
        """In a narrow panel, long texts are wrapped, and then the names in the first column. Numbers never are."""
        room = self.viewport().width()
        widths, least = self._wanted_widths(room)
        for at in (*range(1, len(widths)), 0):
            lacking = max(sum(widths) - room, 0)
            widths[at] = max(widths[at] - lacking, min(widths[at], least[at]))
        spare = room - sum(widths)
        if spare > 0 and any(line.kind is LineKind.ROW for line in self.rows.lines):
            widths = [width + spare // len(widths) for width in widths]
        widths[-1] += max(room - sum(widths), 0)
        return widths

    def _wanted_widths(self, room: int) -> tuple[list[int], list[int]]:
        """For each column, the width that it would like, and the least that will do."""
        count = self.rows.columnCount()
        widths, least = [0] * count, [NARROWEST_NAMES] + [0] * (count - 1)
        for line, needed in zip(self.rows.lines, self._needed, strict=True):
            for at, (cell, width) in enumerate(zip(line.cells, needed, strict=True)):
                is_text = isinstance(cell, str) or cell.value.kind == "text"
                if line.kind is LineKind.FIELD and at == 0:
                    widths[at] = max(widths[at], min(width, round(NAMES_SHARE * room)))
                elif not line.spans or (not is_text and at == count - 1):
                    widths[at] = max(widths[at], min(width, WIDEST_TEXT) if is_text and at else width)
                    if at or not is_text:
                        least[at] = max(least[at], self._least_width(cell, width))
        return widths, least

    def _least_width(self, cell: RecordCell | str, width: int) -> int:
        """A cell is wrapped between its words. One with a digit, such as a range, stays on one line."""
        text = text_of(cell)
        if any(map(str.isdigit, text)):
            return width
        return width - self._measure(text) + max(map(self._measure, text.split()), default=0)

    def _height_of(self, cell: RecordCell | str, width: int) -> int:
        text = text_of(cell)
        room = QRect(0, 0, width - (self._width_of(cell) - self._measure(text)), 0)
        return self.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, text).height() + LINE_PADDING
