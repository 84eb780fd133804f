"""Colours for ODL text, and the margin with its line numbers."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QSyntaxHighlighter, QTextCharFormat
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from scanward.odl.syntax.arguments import KINDS
from scanward.odl.syntax.lexing import KEYWORDS, pieces
from scanward.odl.syntax.table_syntax import WORD_LISTS
from scanward_gui import theme
from scanward_gui.widgets.controls import qt_length

_TONES = {"comment": "muted", "string": "ok", "number": "review"}
_TYPE, _KEYWORD = "edited", "accent"
_BEFORE_AN_ITEM = ("", "{", ";", "|", "(", ",")
MARGIN_PADDING, FEWEST_DIGITS = 5, 2


def _tone_of_word(word: str, previous: str, following: str, after_type: bool) -> str:
    """No word is reserved, so its place says what it is: `unit unit optional` is a type, a name and an option."""
    if word in WORD_LISTS and following == "(":
        return _KEYWORD
    if (after_type and word != "optional") or previous in ("let", "struct", "union", "as"):
        return ""
    if word in KINDS and previous in _BEFORE_AN_ITEM:
        return _TYPE
    return _KEYWORD if word in KEYWORDS else ""


class Highlighter(QSyntaxHighlighter):
    """Colours ODL text, also while it has a mistake."""

    def highlightBlock(self, text: str) -> None:
        start, previous, in_zone, after_type = 0, "", False, False
        parts = list(pieces(text))
        for at, piece in enumerate(parts):
            tone = _TONES.get(piece.kind, "")
            if piece.kind == "word":
                following = next((part.text for part in parts[at + 1 :] if part.text.strip()), "")
                tone = _tone_of_word(piece.text, previous, following, after_type)
            if piece.text.strip():
                after_type = tone == _TYPE
            # Nobody reads a zone's numbers, so they step back.
            opens_zone = piece.text == "<" and previous in ("in", "at", "(")
            if in_zone or opens_zone:
                tone, in_zone = "muted", piece.text != ">"
            if tone:
                look = QTextCharFormat()
                look.setForeground(theme.colour(tone))
                look.setFontItalic(piece.kind == "comment")
                self.setFormat(start, qt_length(piece.text), look)
            start += qt_length(piece.text)
            previous = piece.text.strip() or previous


class Margin(QWidget):
    """The line numbers beside the editor."""

    def __init__(self, editor: QPlainTextEdit) -> None:
        super().__init__(editor)
        self._editor = editor
        self.marked = 0
        """The line with the mistake, from 1."""

    def wanted_width(self) -> int:
        digits = max(len(str(self._editor.blockCount())), FEWEST_DIGITS)
        return self.fontMetrics().horizontalAdvance("9" * digits) + 2 * MARGIN_PADDING

    def paintEvent(self, event: QPaintEvent) -> None:
        editor, block = self._editor, self._editor.firstVisibleBlock()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().alternateBase())
            while block.isValid():
                top = round(editor.blockBoundingGeometry(block).translated(editor.contentOffset()).top())
                if top > self.height():
                    break
                place = QRect(0, top, self.width(), self.fontMetrics().height())
                number = block.blockNumber() + 1
                marked = number == self.marked
                if marked:
                    painter.fillRect(place, theme.colour("error", on_paper=True))
                painter.setPen(theme.colour("on-accent" if marked else "muted"))
                painter.drawText(place.adjusted(0, 0, -MARGIN_PADDING, 0), Qt.AlignmentFlag.AlignRight, str(number))
                block = block.next()
