"""The page's text beside the scan, selected word by word."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QPoint, QSignalBlocker, Qt, Signal
from PySide6.QtGui import (
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextOption,
)
from PySide6.QtWidgets import QFrame, QTextEdit, QToolTip

from scanward_gui import theme
from scanward_gui.modes.read.marks import Mark, MarkedPage
from scanward_gui.modes.read.table_columns import WordGroup, cell_starts, tables
from scanward_gui.widgets import controls

LINE_GAP, WRAPPED_INDENT = 5, 14
CELL_GAP = 14


class WordsView(QTextEdit):
    """Shows a page's words as text, and reports which are selected."""

    selected = Signal(list)
    opened = Signal()

    def __init__(self, handle_key: Callable[[QKeyEvent], bool]) -> None:
        super().__init__(readOnly=True, tabChangesFocus=True, undoRedoEnabled=False)
        self._handle_key = handle_key
        self._marked: MarkedPage | None = None
        self._starts: list[int] = []
        self._ends: list[int] = []
        self._tabs: dict[int, float] = {}
        """Where each cell of a table is set, by its first word."""
        self.setAccessibleName("The page's text")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAcceptDrops(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.document().setDocumentMargin(10)
        self.selectionChanged.connect(self._selection_dragged)

    def show_page(self, marked: MarkedPage, keep_place: bool) -> None:
        self._marked, self._starts, self._ends = marked, [], []
        words, parts, position = marked.page.words, list[str](), 0
        self._tabs = self._cell_starts(marked)
        for index, word in enumerate(words):
            gap, before = "", words[index - 1]
            if index and word.line != before.line:
                gap = "\n\n" if marked.page.plain and word.line > before.line + 1 else "\n"
            elif index and index not in self._tabs and marked.text(index) and not parts[-1].endswith("\n"):
                gap = " "
            gap += "\t" if self._tabs.get(index) else ""
            parts.append(gap + marked.text(index))
            self._starts.append(position + len(gap))
            self._ends.append(position := position + controls.qt_length(parts[-1]))
        place = self.verticalScrollBar().value() if keep_place else 0
        with QSignalBlocker(self):
            self.setExtraSelections([])
            self.setTextCursor(QTextCursor(self.document()))
            self.setCurrentCharFormat(QTextCharFormat())
            self.setPlainText("".join(parts))
            self._format(marked)
        self.verticalScrollBar().setValue(place)

    def highlight(self, selection: Sequence[int], found: Sequence[int], scroll: bool) -> None:
        extras = []
        for indexes, tone, alpha in ((found, "ok", 0.3), (selection, "accent", 0.32)):
            for first, last in _runs(indexes):
                extra = QTextEdit.ExtraSelection()
                extra.cursor = self._cursor(first, last)
                extra.format.setBackground(theme.translucent(theme.colour(tone), alpha))
                extras.append(extra)
        self.setExtraSelections(extras)
        if scroll and (shown := selection or found):
            cursor = QTextCursor(self.document())
            cursor.setPosition(self._starts[shown[0]])
            with QSignalBlocker(self):
                self.setTextCursor(cursor)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self._handle_key(event):
            super().keyPressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        super().mouseReleaseEvent(event)
        cursor = self.textCursor()
        if cursor.hasSelection():
            cursor.clearSelection()  # From here on, the whole words are shown as selected.
            with QSignalBlocker(self):
                self.setTextCursor(cursor)
        else:
            index = self._word_at(event.position().toPoint())
            self.selected.emit([] if index is None else [index])

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (index := self._word_at(event.position().toPoint())) is not None:
            self.selected.emit([index])
            self.opened.emit()

    def event(self, event: QEvent) -> bool:
        # Copy, Select all and Delete are the mode's, and work on whole words.
        return False if event.type() == QEvent.Type.ShortcutOverride else super().event(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self._marked:
            index = self._word_at(event.pos())
            text = "" if index is None else self._marked.describe(index)
            QToolTip.showText(event.globalPos(), controls.tooltip(text), self)
            return True
        return super().viewportEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and (marked := getattr(self, "_marked", None)):
            self._format(marked)

    def _format(self, marked: MarkedPage) -> None:
        whole, spacing = QTextCursor(self.document()), QTextBlockFormat()
        spacing.setBottomMargin(LINE_GAP)
        spacing.setLeftMargin(WRAPPED_INDENT)
        spacing.setTextIndent(-WRAPPED_INDENT)
        whole.beginEditBlock()
        whole.select(QTextCursor.SelectionType.Document)
        whole.setBlockFormat(spacing)
        self._set_tab_stops()
        formats = {mark: QTextCharFormat() for mark in Mark}
        for mark, style in formats.items():
            style.setUnderlineStyle(mark.value.underline)
            style.setUnderlineColor(theme.colour(mark.value.tone))
            style.setForeground(theme.colour(mark.value.tone))
        for index in range(len(self._starts)):
            if (mark := marked.mark(index)) is not Mark.SURE:
                self._cursor(index, index).setCharFormat(formats[mark])
        whole.endEditBlock()

    def _cell_starts(self, marked: MarkedPage) -> dict[int, float]:
        metrics = self.fontMetrics()

        def width_of(cell: WordGroup) -> float:
            return metrics.horizontalAdvance(" ".join(map(marked.text, cell.words))) + CELL_GAP

        placed = (cell_starts(table, width_of) for table in tables(marked.page.words))
        return {cell.words[0]: start for starts in placed for cell, start in starts.items()}

    def _set_tab_stops(self) -> None:
        """A table's line is never wrapped, which would put its last cells under other columns."""
        stops: dict[int, list[QTextOption.Tab]] = {}
        for index, start in sorted(self._tabs.items()):
            if start:
                line = self.document().findBlock(self._starts[index]).position()
                stops.setdefault(line, []).append(QTextOption.Tab(start, QTextOption.TabType.LeftTab))
        cursor, style = QTextCursor(self.document()), QTextBlockFormat()
        style.setBottomMargin(LINE_GAP)
        style.setNonBreakableLines(True)
        for line, tabs in stops.items():
            style.setTabPositions(tabs)
            cursor.setPosition(line)
            cursor.setBlockFormat(style)

    def _cursor(self, first: int, last: int) -> QTextCursor:
        cursor = QTextCursor(self.document())
        cursor.setPosition(self._starts[first])
        cursor.setPosition(self._ends[last], QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def _word_at(self, point: QPoint) -> int | None:
        position = self.cursorForPosition(point).position()
        index = bisect_right(self._starts, position) - 1
        return index if index >= 0 and position <= self._ends[index] else None

    def _selection_dragged(self) -> None:
        cursor = self.textCursor()
        if cursor.hasSelection():
            first, end = (
                bisect_right(self._ends, cursor.selectionStart()),
                bisect_left(self._starts, cursor.selectionEnd()),
            )
            self.selected.emit(list(range(first, end)))


def _runs(indexes: Sequence[int]) -> list[tuple[int, int]]:
    runs: list[tuple[int, int]] = []
    for index in indexes:
        runs.append((runs.pop()[0] if runs and runs[-1][1] == index - 1 else index, index))
    return runs
