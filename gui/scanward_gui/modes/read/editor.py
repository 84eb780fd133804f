"""The small text box that opens at a word."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QPainter
from PySide6.QtWidgets import QLineEdit

from scanward.page import Box
from scanward_gui import theme
from scanward_gui.canvas import Canvas, View

GAP, NARROWEST, TEXT_SCALE = 10, 90, 1.25
_STEPS = {Qt.Key.Key_Return: 0, Qt.Key.Key_Enter: 0, Qt.Key.Key_Tab: 1, Qt.Key.Key_Backtab: -1}
"""The keys that finish a word, and to which word each goes on."""


class WordEditor(QLineEdit):
    """The text box in which a word is corrected.

    It opens under the word, so that the ink stays in view while typing.
    """

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas.viewport())
        self.box: Box | None = None
        self._canvas, self._first_text = canvas, ""
        self._commit: Callable[[str, int], None] = lambda _text, _step: None
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * TEXT_SCALE)
        self.setFont(font)
        self.setAccessibleName("The word's text")
        self.setAcceptDrops(False)
        self.setStyleSheet(
            "QLineEdit { background: white; color: #1d2127; border: 2px solid #2a6fd1; border-radius: 4px;"
            " padding: 2px 3px; selection-background-color: #2a6fd1; selection-color: white; }"
        )
        self.textChanged.connect(self._place)
        canvas.view_changed.connect(self._place)
        self.hide()

    def open(self, box: Box, text: str, commit: Callable[[str, int], None]) -> None:
        """`commit` gets the text, and 1 or -1 if Tab or Shift+Tab asks for the next word."""
        self.box, self._commit, self._first_text = box, commit, text
        self._canvas.reveal(box)
        self.setText(text)
        self.selectAll()
        self._place()
        self.show()
        self.setFocus()
        self._canvas.update_overlay()

    def dismiss(self) -> None:
        self.box = None
        if self.hasFocus():
            self._canvas.setFocus()
        self.hide()
        self._canvas.update_overlay()

    def leave(self) -> None:
        """What was typed is kept. Merely having looked at a word does not confirm it."""
        if self.text() == self._first_text:
            self.dismiss()
        else:
            self._finish(0)

    def paint_stem(self, painter: QPainter, view: View) -> None:
        """Points at the word, or the editor might be taken for the line that it covers."""
        if self.box is None:
            return
        middle = self.box.cy
        edges = (self._canvas.to_image(QPointF(0, y)).y() for y in (self.y(), self.y() + self.height()))
        base, x, half = min(edges, key=lambda y: abs(y - middle)), self.box.cx, view.pixels(GAP)
        tip = self.box.y1 if base > middle else self.box.y0
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour("accent", on_paper=True))
        painter.drawPolygon([QPointF(x, tip), QPointF(x - half, base), QPointF(x + half, base)])

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent):
            step = _STEPS.get(Qt.Key(event.key()))
            if step is not None:
                event.accept()
                if event.type() == QEvent.Type.KeyPress:
                    self._finish(step)
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(event)
        event.accept()  # Or the canvas would take Up and Down.

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        event.accept()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            self.leave()

    def _finish(self, step: int) -> None:
        if self.box is not None:
            self.dismiss()
            self._commit(self.text(), step)

    def _place(self) -> None:
        if self.box is None:
            return
        word, room = self._canvas.to_widget(self.box).toAlignedRect(), self._canvas.viewport().rect()
        width = min(max(self.fontMetrics().horizontalAdvance(self.text()) + 30, word.width(), NARROWEST), room.width())
        height = self.sizeHint().height()
        top = word.bottom() + GAP if word.bottom() + GAP + height <= room.bottom() else word.top() - GAP - height
        self.setGeometry(max(min(word.left() - 6, room.right() - width), 0), top, width, height)
