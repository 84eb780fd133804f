"""The page's text beside the scan, selected word by word."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import cache

from PySide6.QtCore import QEvent, QPoint, QSignalBlocker, Qt, Signal
from PySide6.QtGui import (
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QResizeEvent,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextOption,
)
from PySide6.QtWidgets import QFrame, QTextEdit, QToolTip

from scanward_gui import theme
from scanward_gui.modes.read.marks import Mark, MarkedPage
from scanward_gui.modes.read.text_layout import TextLine, WordGroup, set_lines
from scanward_gui.widgets import controls

# In pixels.
MARGIN, CELL_GAP, WRAPPED_INDENT = 10, 12, 14
LINE_GAP, PARAGRAPH_GAP = 5, 13

FOUND_TINT, SELECTED_TINT = 0.3, 0.32


class WordsView(QTextEdit):
    """Shows a page's words as text, and reports which are selected."""

    selected = Signal(list)
    opened = Signal()

    def __init__(self, handle_key: Callable[[QKeyEvent], bool]) -> None:
        super().__init__(readOnly=True, tabChangesFocus=True, undoRedoEnabled=False)
        self._handle_key = handle_key
        self._marked: MarkedPage | None = None
        self._lines: list[TextLine] = []
        self._order: list[int] = []
        """The words' indexes as they stand in the text. `_starts` and `_ends` have their positions, in that order."""
        self._starts: list[int] = []
        self._ends: list[int] = []
        self._place_of: dict[int, int] = {}
        self._highlighted: tuple[Sequence[int], Sequence[int]] = (), ()
        self.setAccessibleName("The page's text")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAcceptDrops(False)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.document().setDocumentMargin(MARGIN)
        self.selectionChanged.connect(self._selection_dragged)

    def show_page(self, marked: MarkedPage, keep_place: bool) -> None:
        self._marked, self._highlighted = marked, ((), ())
        self._set_text(marked, self._lines_of(marked), keep_place)

    def highlight(self, selection: Sequence[int], found: Sequence[int], scroll: bool) -> None:
        self._highlighted = selection, found
        extras = []
        for indexes, tone, tint in ((found, "ok", FOUND_TINT), (selection, "accent", SELECTED_TINT)):
            for first, last in _runs(sorted(self._place_of[index] for index in indexes)):
                extra = QTextEdit.ExtraSelection()
                extra.cursor = self._cursor(first, last)
                extra.format.setBackground(theme.translucent(theme.colour(tone), tint))
                extras.append(extra)
        self.setExtraSelections(extras)
        if scroll and (shown := selection or found):
            cursor = QTextCursor(self.document())
            cursor.setPosition(self._starts[self._place_of[shown[0]]])
            with QSignalBlocker(self):
                self.setTextCursor(cursor)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._marked is None or event.size().width() == event.oldSize().width():
            return
        lines = self._lines_of(self._marked)
        if lines != self._lines:
            self._set_text(self._marked, lines, keep_place=True)
            self.highlight(*self._highlighted, scroll=False)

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

    def _lines_of(self, marked: MarkedPage) -> list[TextLine]:
        metrics = self.fontMetrics()

        @cache
        def width_of(cell: WordGroup) -> float:
            return metrics.horizontalAdvance(" ".join(map(marked.text, cell.words))) + CELL_GAP

        # Always less the scroll bar, whose coming and going would otherwise change the lines that cause it.
        room = self.width() - MARGIN - self.verticalScrollBar().sizeHint().width()
        return list(set_lines(marked.page.words, width_of, room))

    def _set_text(self, marked: MarkedPage, lines: list[TextLine], keep_place: bool) -> None:
        self._lines, self._order, self._starts, self._ends = lines, [], [], []
        parts, position = [], 0
        for index, gap in _words_with_gaps(marked, lines):
            parts.append(gap + marked.text(index))
            self._order.append(index)
            self._starts.append(position + len(gap))
            position += controls.qt_length(parts[-1])
            self._ends.append(position)
        self._place_of = {index: place for place, index in enumerate(self._order)}
        scrolled = self.verticalScrollBar().value() if keep_place else 0
        with QSignalBlocker(self):
            self.setExtraSelections([])
            self.setTextCursor(QTextCursor(self.document()))
            self.setCurrentCharFormat(QTextCharFormat())
            self.setPlainText("".join(parts))
            self._format(marked)
        self.verticalScrollBar().setValue(scrolled)

    def _format(self, marked: MarkedPage) -> None:
        formats = {mark: _word_format(mark) for mark in Mark}
        cursor = QTextCursor(self.document())
        cursor.beginEditBlock()
        for line in self._lines:
            cursor.setBlockFormat(_line_format(line))
            cursor.movePosition(QTextCursor.MoveOperation.NextBlock)
        for place, index in enumerate(self._order):
            if (mark := marked.mark(index)) is not Mark.SURE:
                self._cursor(place, place).setCharFormat(formats[mark])
        cursor.endEditBlock()

    def _cursor(self, first: int, last: int) -> QTextCursor:
        """Over the words from one place in the text to another."""
        cursor = QTextCursor(self.document())
        cursor.setPosition(self._starts[first])
        cursor.setPosition(self._ends[last], QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def _word_at(self, point: QPoint) -> int | None:
        position = self.cursorForPosition(point).position()
        place = bisect_right(self._starts, position) - 1
        return self._order[place] if place >= 0 and position <= self._ends[place] else None

    def _selection_dragged(self) -> None:
        cursor = self.textCursor()
        if cursor.hasSelection():
            first = bisect_right(self._ends, cursor.selectionStart())
            end = bisect_left(self._starts, cursor.selectionEnd())
            self.selected.emit(self._order[first:end])


def _words_with_gaps(marked: MarkedPage, lines: Sequence[TextLine]) -> Iterator[tuple[int, str]]:
    """Each word's index, and the white space before it. A word that was joined to the one before has no text."""
    for number, line in enumerate(lines):
        line_break = "\n" if number else ""
        for start, cell in line.cells:
            first, *others = cell.words
            yield first, line_break + ("\t" if start else "")
            line_break, has_begun = "", bool(marked.text(first))
            for index in others:
                yield index, " " if has_begun and marked.text(index) else ""
                has_begun = has_begun or bool(marked.text(index))


def _line_format(line: TextLine) -> QTextBlockFormat:
    style = QTextBlockFormat()
    if not line.is_folded:
        style.setTopMargin(PARAGRAPH_GAP if line.starts_paragraph else LINE_GAP)
    starts = [start for start, _ in line.cells]
    style.setTabPositions([QTextOption.Tab(start, QTextOption.TabType.LeftTab) for start in starts if start])
    # What is wrapped stays under the last cell.
    style.setLeftMargin(starts[-1] + WRAPPED_INDENT)
    style.setTextIndent(-style.leftMargin())
    return style


def _word_format(mark: Mark) -> QTextCharFormat:
    style, colour = QTextCharFormat(), theme.colour(mark.value.tone)
    style.setUnderlineStyle(mark.value.underline)
    style.setUnderlineColor(colour)
    style.setForeground(colour)
    return style


def _runs(places: Sequence[int]) -> list[tuple[int, int]]:
    """The first and last of each run of consecutive numbers."""
    runs: list[tuple[int, int]] = []
    for place in places:
        goes_on = runs and runs[-1][1] == place - 1
        runs.append((runs.pop()[0] if goes_on else place, place))
    return runs
