"""Running text with its sentence ends and names marked. It reports gestures as places in the text."""

import re
from bisect import bisect_left

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QTextEdit

from scanward.page import BlockKind
from scanward.prose.analysis import Prose
from scanward.prose.parts import Stretch, segments
from scanward_gui import theme

# A stop is a small thing to hit, so the space after each is widened; it also makes room for the mark.
STOP_GAP, MARK_WIDTH, PARAGRAPH_GAP = 8, 3, 8
NAME_KEY, END_KEY = Qt.Key.Key_N, Qt.Key.Key_E

_LAST_NARROW = 0xFFFF
"""Qt counts a character beyond this as two."""
_AFTER_STOP = re.compile(r"[.?!…][\"'”’»)\]]* ")


class ProseView(QTextEdit):
    """Shows running text with its sentence ends and names.

    A word is the place of a name; a stop or a space is the place of a sentence end.
    """

    name_toggled = Signal(int, int)
    end_toggled = Signal(int)
    pointed = Signal(int)
    """The character under the pointer or the cursor, or -1."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Text with sentence ends and names")
        self.setReadOnly(True)
        self.setUndoRedoEnabled(False)
        self.setTextInteractionFlags(
            Qt.TextInteractionFlag.TextSelectableByMouse | Qt.TextInteractionFlag.TextSelectableByKeyboard
        )
        self.setTabStopDistance(48)
        self.document().setDocumentMargin(8)
        self.viewport().setMouseTracking(True)
        self._prose = Prose("", (), (), ())
        self._marks: list[int] = []
        self._wide: list[int] = []
        self._current: Stretch | None = None

    def show_prose(self, prose: Prose) -> None:
        """The same text with other marks stays where it is scrolled to."""
        changed, self._prose = (prose.text, prose.parts) != (self._prose.text, self._prose.parts), prose
        if changed:
            self._current = None
            self._typeset()
        running = (segment for segment in segments(prose.text, prose.parts) if segment.has_sentences)
        self._marks = [end for one in running for end in (*prose.ends_in(one.start, one.end), one.end)]
        self._highlight()

    def show_stretch(self, stretch: Stretch | None) -> None:
        """Tints the selected block's text, and scrolls to it."""
        self._current = stretch
        if stretch and not self.hasFocus():
            for offset in reversed(stretch):
                self.setTextCursor(self._cursor(offset, offset))
        self._highlight()

    def is_name_place(self, offset: int) -> bool:
        inside = any(start <= offset < end - 1 for start, end in self._prose.names)
        return self._prose.text[offset].isalnum() or (inside and self._prose.text[offset] in "-'’")

    def middle_of(self, offset: int) -> QPointF:
        """Where a character is, in the viewport."""
        left, right = (self.cursorRect(self._cursor(at, at)) for at in (offset, offset + 1))
        x = (left.left() + right.left()) / 2 if left.top() == right.top() else left.left() + MARK_WIDTH
        return QPointF(x, left.center().y())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self.viewport()) as painter:
            for end in self._marks:
                place = self.cursorRect(self._cursor(end, end))
                bar = QRectF(place.left() + MARK_WIDTH, place.top() + 1, MARK_WIDTH, place.height() - 2)
                painter.fillRect(bar, theme.colour("review"))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        offset = self._offset_at(event.position())
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if offset >= 0 else Qt.CursorShape.ArrowCursor)
        self.pointed.emit(offset)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)  # Two clicks toggle twice, and select nothing.

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if self.textCursor().hasSelection():
            self.toggle_name()
        elif (offset := self._offset_at(event.position())) >= 0:
            if self.is_name_place(offset):
                self.name_toggled.emit(offset, offset + 1)
            else:
                self.end_toggled.emit(offset)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and _is_own(event):
            event.accept()
            return True
        if event.type() == QEvent.Type.Leave:
            self.pointed.emit(-1)
        elif event.type() == QEvent.Type.PaletteChange and hasattr(self, "_current"):
            self._highlight()
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not _is_own(event):
            super().keyPressEvent(event)
        elif event.key() == NAME_KEY:
            self.toggle_name()
        else:
            self.end_toggled.emit(max(self._offset(self.textCursor().position()) - 1, 0))

    def toggle_name(self) -> None:
        """Of the selected words, or the word at the cursor."""
        cursor = self.textCursor()
        start, end = self._offset(cursor.selectionStart()), self._offset(cursor.selectionEnd())
        if start == end and not self._prose.text[start : start + 1].isalnum():
            start = max(start - 1, 0)
        cursor.clearSelection()
        self.setTextCursor(cursor)
        self.name_toggled.emit(start, max(end, start + 1))

    def _typeset(self) -> None:
        text = self._prose.text
        self._wide = [offset for offset, character in enumerate(text) if ord(character) > _LAST_NARROW]
        self.setCurrentCharFormat(QTextCharFormat())
        self.setPlainText(text.replace("\r", " "))
        bold, spaced = QTextCharFormat(), QTextCharFormat()
        bold.setFontWeight(QFont.Weight.Bold)
        spaced.setFontLetterSpacingType(QFont.SpacingType.AbsoluteSpacing)
        spaced.setFontLetterSpacing(STOP_GAP)
        batch = self._cursor(0, 0)
        batch.beginEditBlock()
        for segment in segments(text, self._prose.parts):
            for stop in _AFTER_STOP.finditer(text, segment.start, segment.end) if segment.has_sentences else ():
                self._cursor(stop.end() - 1, stop.end()).mergeCharFormat(spaced)
        for part in self._prose.parts:
            if part.kind in (BlockKind.TITLE, BlockKind.SUBTITLE):
                self._cursor(part.start, part.end).mergeCharFormat(bold)
            if part.start:
                blank = self._cursor(part.start - 1, part.start - 1)
                shape = blank.blockFormat()
                shape.setLineHeight(PARAGRAPH_GAP, shape.LineHeightTypes.FixedHeight.value)
                blank.setBlockFormat(shape)
        batch.endEditBlock()

    def _highlight(self) -> None:
        name, current = QTextCharFormat(), QTextCharFormat()
        name.setForeground(theme.colour("accent"))
        name.setBackground(theme.translucent(theme.colour("accent"), 0.14))
        name.setFontUnderline(True)
        current.setBackground(theme.translucent(theme.colour("muted"), 0.14))
        looks = [(self._current, current)] if self._current else []
        selections = []
        for stretch, look in (*looks, *((stretch, name) for stretch in self._prose.names)):
            selection = QTextEdit.ExtraSelection()
            selection.cursor, selection.format = self._cursor(*stretch), look
            selections.append(selection)
        self.setExtraSelections(selections)
        self.viewport().update()

    def _cursor(self, start: int, end: int) -> QTextCursor:
        cursor = QTextCursor(self.document())
        cursor.setPosition(start + bisect_left(self._wide, start))
        cursor.setPosition(end + bisect_left(self._wide, end), QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def _offset(self, position: int) -> int:
        return position - sum(offset + count < position for count, offset in enumerate(self._wide))

    def _offset_at(self, point: QPointF) -> int:
        """The character at a point, or -1. The space at which a line is wrapped counts for as wide as the others."""
        cursor = self.cursorForPosition(point.toPoint())
        place, offset = self.cursorRect(cursor), self._offset(cursor.position())
        if not place.top() <= point.y() <= place.bottom() or abs(point.x() - place.left()) > 2 * STOP_GAP:
            return -1
        offset -= point.x() < place.left()
        return offset if 0 <= offset < len(self._prose.text) and self._prose.text[offset] != "\n" else -1


def _is_own(event: QKeyEvent) -> bool:
    return event.key() in (NAME_KEY, END_KEY) and event.modifiers() == Qt.KeyboardModifier.NoModifier
