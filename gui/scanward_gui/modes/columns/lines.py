"""The page's lines as text, in which a click on a word starts the right column."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent, QTextCharFormat, QTextCursor, QTextFormat
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit

from scanward.columns.splits import SplitPage
from scanward_gui import theme
from scanward_gui.modes.columns.marks import side_colour
from scanward_gui.widgets import controls

SEPARATOR = " │ "
TINT, CURRENT_TINT = 0.2, 0.25


class LinesView(QPlainTextEdit):
    """Shows a page's lines with their splits, and reports clicks on words."""

    clicked = Signal(int, int)

    def __init__(self) -> None:
        super().__init__(readOnly=True)
        self.setAccessibleName("Lines")
        self.setFrameShape(QPlainTextEdit.Shape.NoFrame)
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)
        self.setUndoRedoEnabled(False)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self._split_page = SplitPage((), ())

    def show_split_page(self, split_page: SplitPage) -> None:
        bars = self.verticalScrollBar(), self.horizontalScrollBar()
        places = [bar.value() if split_page.lines == self._split_page.lines else 0 for bar in bars]
        self._split_page = split_page
        self.clear()
        cursor, plain, tints = QTextCursor(self.document()), QTextCharFormat(), [QTextCharFormat(), QTextCharFormat()]
        for side, tint in enumerate(tints):
            tint.setBackground(theme.translucent(side_colour(bool(side)), TINT))
        cursor.beginEditBlock()
        for number, (left, right) in enumerate(split_page.halves):
            cursor.insertText("\n" if number else "", plain)
            cursor.insertText(" ".join(left), tints[0])
            if right:
                cursor.insertText(SEPARATOR, plain)
                cursor.insertText(" ".join(right), tints[1])
        cursor.endEditBlock()
        for bar, place in zip(bars, places, strict=True):
            bar.setValue(place)

    def show_current(self, row: int | None) -> None:
        selections = []
        if row is not None:
            selection, style = QTextEdit.ExtraSelection(), QTextCharFormat()
            style.setBackground(theme.translucent(theme.colour("muted"), CURRENT_TINT))
            style.setProperty(QTextFormat.Property.FullWidthSelection, True)
            cursor = QTextCursor(self.document().findBlockByNumber(row))
            selection.cursor, selection.format = cursor, style
            selections.append(selection)
            self.setTextCursor(cursor)
        self.setExtraSelections(selections)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        cursor = self.cursorForPosition(event.position().toPoint())
        row, line = cursor.blockNumber(), self.cursorRect(cursor)
        on_line = line.top() - 2 <= event.position().y() <= line.bottom() + 2
        if event.button() != Qt.MouseButton.LeftButton or not on_line or not cursor.block().text():
            return
        # The cursor snaps to the nearer side of a letter; what counts is the letter under the pointer.
        position = cursor.positionInBlock() - (event.position().x() < line.left())
        split, end = 0, 0
        for index, token in enumerate(self._split_page.lines[row]):
            before = len(SEPARATOR) if index == self._split_page.splits[row] else int(index > 0)
            end += before + controls.qt_length(token)
            split += end <= position
        self.clicked.emit(row, split)
