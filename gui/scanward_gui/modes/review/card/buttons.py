"""The answers under the card, each with its key."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QAction, QFont, QFontMetrics, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QPushButton, QStyle, QStyleOptionButton

from scanward_gui import theme

KEY_SCALE, PADDING = 0.8, 4


class KeyButton(QPushButton):
    """An action's name over its key in small print. It takes no focus, which stays with the entry."""

    def __init__(self, action: QAction) -> None:
        super().__init__(action.iconText())
        self._key = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText) or "Enter"
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setToolTip(action.whatsThis())
        self.clicked.connect(action.trigger)
        action.enabledChanged.connect(self.setEnabled)
        self.setEnabled(action.isEnabled())

    def sizeHint(self) -> QSize:
        name, key = self.fontMetrics(), QFontMetrics(self._key_font())
        width = max(name.horizontalAdvance(self.text()), key.horizontalAdvance(self._key))
        return QSize(width + 3 * PADDING, name.height() + key.height() + 2 * PADDING)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        option = QStyleOptionButton()
        self.initStyleOption(option)
        name = QRect(0, PADDING, self.width(), self.fontMetrics().height())
        with QPainter(self) as painter:
            self.style().drawControl(QStyle.ControlElement.CE_PushButtonBevel, option, painter, self)
            painter.setPen(option.palette.buttonText().color())
            painter.drawText(name, Qt.AlignmentFlag.AlignCenter, self.text())
            if self.isEnabled():
                painter.setPen(theme.colour("muted"))
            painter.setFont(self._key_font())
            painter.drawText(self.rect().adjusted(0, name.bottom(), 0, 0), Qt.AlignmentFlag.AlignHCenter, self._key)

    def _key_font(self) -> QFont:
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * KEY_SCALE)
        return font
