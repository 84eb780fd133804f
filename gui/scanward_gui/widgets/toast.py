"""A passing message over the scan."""

from PySide6.QtCore import QEvent, QObject, QRectF, Qt, QTimer
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QWidget

from scanward_gui import theme
from scanward_gui.widgets import controls

WIDEST, EDGE = 560, 14
GLYPH_ROOM, CLOSE_ROOM = 48, 32
"""The width that goes to the margins and the icon, and to an error's button."""
MILLISECONDS, MILLISECONDS_A_CHARACTER = 2500, 45
_NEWS_ICON, _ERROR_ICON = ("mdi6.information-outline", "accent"), ("mdi6.alert-circle-outline", "error")


class Toast(QWidget):
    """Shows one message at a time over another widget.

    An error stays until it is closed, another message comes, or the user turns to other work.
    """

    def __init__(self, over: QWidget) -> None:
        super().__init__(over)
        self.label = controls.label(wrap=True)
        self._over, self._error = over, False
        self._glyph = controls.IconView(*_NEWS_ICON, 18)
        self._close = controls.tool_button(controls.make_action(self, "Close message", self.hide, icon="mdi6.close"))
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.hide)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 7, 10, 7)
        for widget in (self._glyph, self.label, self._close):
            layout.addWidget(widget)
        over.installEventFilter(self)
        self.hide()

    def say(self, text: str, error: bool = False) -> None:
        self._error = error
        self.label.setText(text)
        self._glyph.set(*(_ERROR_ICON if error else _NEWS_ICON))
        self._close.setVisible(error)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents, not error)
        self._timer.stop()
        if not error:
            self._timer.start(MILLISECONDS + MILLISECONDS_A_CHARACTER * len(text))
        self._place()
        self.show()
        self.raise_()
        self.update()
        if QAccessible.isActive():
            QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(self, text))

    def close_error(self) -> None:
        if self._error:
            self.hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme.colour("error") if self._error else theme.translucent(theme.colour("muted"), 0.6))
            painter.setBrush(self.palette().base())
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)

    def _place(self) -> None:
        trim = GLYPH_ROOM + (CLOSE_ROOM if self._error else 0)
        wanted = self.label.fontMetrics().size(0, self.label.text()).width() + trim + 4
        width = min(wanted, WIDEST, self._over.width() - 2 * EDGE)
        height = max(self.label.heightForWidth(width - trim), 24 if self._error else 18) + 14
        self.setGeometry((self._over.width() - width) // 2, self._over.height() - height - EDGE, width, height)
