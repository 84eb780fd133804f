"""Where the answer is typed."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit

REJECT, POSTPONE, UNREADABLE = "Ctrl+Backspace", "Ctrl+Right", "Ctrl+U"
NOT_A_ROW = "Ctrl+D"
ENTER_KEYS = Qt.Key.Key_Return, Qt.Key.Key_Enter
STEPS: dict[int, int] = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}

_Key = QKeySequence.StandardKey
_EDITING = (
    *(_Key.Copy, _Key.Cut, _Key.Paste, _Key.SelectAll, _Key.Undo, _Key.Redo),
    *(_Key.MoveToPreviousWord, _Key.SelectPreviousWord, _Key.SelectNextWord, _Key.DeleteEndOfWord),
)


def is_typing(event: QKeyEvent) -> bool:
    return bool(event.text().strip()) and event.text().isprintable()


def starts_editing(event: QKeyEvent) -> str | None:
    """What a key pressed in a table puts into the entry; None if the key is the table's own."""
    if event.key() in (*ENTER_KEYS, Qt.Key.Key_F2):
        return ""
    return event.text() if is_typing(event) else None


class ValueEdit(QLineEdit):
    """Leaves the window's keys to the window, though a text box has uses of its own for some, such as Ctrl+E."""

    entered = Signal()
    stepped = Signal(int)
    """Up or Down, which nothing on the card has a use for."""

    def __init__(self) -> None:
        super().__init__()
        self.offer_key: Callable[[QKeyEvent], bool] = lambda _event: False
        """Is shown each key first, and says whether it has used it."""
        self.offer_tab: Callable[[int], bool] = lambda _step: False
        self.setAccessibleName("Value")
        self.setPlaceholderText("no value on the page")

    def offer(self, text: str) -> None:
        """All of it is selected, so that typing replaces it. Backwards, so that a long text shows its start."""
        self.setText(text)
        self.end(False)
        self.home(True)

    def start(self, typed: str) -> None:
        """Takes over the typing that began elsewhere, which replaces the value."""
        self.setFocus()
        self.offer(self.text())
        for character in typed:
            self.keyPressEvent(QKeyEvent(QEvent.Type.KeyPress, 0, Qt.KeyboardModifier.NoModifier, character))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and _is_command(event):
            event.ignore()
            return False
        return super().event(event)

    def focusNextPrevChild(self, forwards: bool) -> bool:
        return self.offer_tab(1 if forwards else -1) or super().focusNextPrevChild(forwards)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if _is_command(event) or self.offer_key(event):
            return
        if event.key() in ENTER_KEYS:
            # A key that is held down must not confirm values that nobody saw.
            if not event.isAutoRepeat():
                self.entered.emit()
        elif event.key() in STEPS:
            self.stepped.emit(STEPS[event.key()])
        else:
            super().keyPressEvent(event)


def _is_command(event: QKeyEvent) -> bool:
    """On Windows, AltGr counts as Ctrl with Alt, and types characters."""
    modifiers = event.modifiers()
    if not modifiers & Qt.KeyboardModifier.ControlModifier or modifiers & Qt.KeyboardModifier.AltModifier:
        return False
    return not any(event.matches(key) for key in _EDITING)
