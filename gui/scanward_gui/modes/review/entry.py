"""Where the answer is typed."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit

REJECT, POSTPONE, UNREADABLE = "Ctrl+Backspace", "Ctrl+Right", "Ctrl+U"
NOT_A_ROW = "Ctrl+D"
ENTER_KEYS = Qt.Key.Key_Return, Qt.Key.Key_Enter
_STEPS: dict[int, int] = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}


def starts_editing(event: QKeyEvent) -> str | None:
    """What a key pressed in a table puts into the entry; None if the key is the table's own."""
    if event.key() in (*ENTER_KEYS, Qt.Key.Key_F2):
        return ""
    return event.text() if event.text().strip() and event.text().isprintable() else None


class Entry(QLineEdit):
    """Leaves the mode's keys to the mode, though a text box has uses of its own for them."""

    entered = Signal()
    stepped = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Value")
        self.setPlaceholderText("no value on the page")

    def start(self, typed: str) -> None:
        """Takes over the typing that began in a table."""
        self.setFocus()
        if typed:
            self.insert(typed)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and self._is_not_mine(event):
            event.ignore()
            return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS:
            # A key that is held down must not sign off values that nobody saw.
            if not event.isAutoRepeat():
                self.entered.emit()
        elif event.key() in _STEPS:
            self.stepped.emit(_STEPS[event.key()])
        elif not self._is_not_mine(event):
            super().keyPressEvent(event)

    def _is_not_mine(self, event: QKeyEvent) -> bool:
        return QKeySequence(event.keyCombination()).toString() in (REJECT, POSTPONE, UNREADABLE, NOT_A_ROW)
