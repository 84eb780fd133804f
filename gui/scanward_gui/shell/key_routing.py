"""Lets the window's keys through where the widget with the focus would swallow them for nothing."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QTextDocument
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLineEdit,
    QPlainTextEdit,
    QTextEdit,
    QWidget,
)

from scanward_gui.canvas import Canvas

_REDO_KEYS = QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")


class KeyRouting(QObject):
    """Passes keys on from the focused widget to the window and the canvas.

    Watches only the focused widget: a filter on the whole application would slow every event.
    """

    def __init__(self, window: QWidget, canvas: Callable[[], Canvas | None]) -> None:
        super().__init__(window)
        self._window, self._canvas = window, canvas
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent):
            return False
        if event.type() == QEvent.Type.ShortcutOverride:
            return _is_for_the_window(watched, event)
        canvas = self._canvas()
        if canvas is None or watched is canvas or isinstance(watched, QAbstractButton) or _is_editable(watched):
            return False
        wanted = canvas.underMouse() or isinstance(watched, QTextEdit) or event.type() == QEvent.Type.KeyRelease
        return wanted and canvas.hold(event) and event.type() == QEvent.Type.KeyPress

    def _follow(self, old: QWidget | None, new: QWidget | None) -> None:
        if isinstance(old, QWidget):
            old.removeEventFilter(self)
        if isinstance(new, QWidget) and new.window() is self._window:
            new.installEventFilter(self)
        if canvas := self._canvas():
            canvas.let_go()


def _is_editable(widget: QObject) -> bool:
    if isinstance(widget, QLineEdit | QTextEdit | QPlainTextEdit):
        return not widget.isReadOnly()
    return isinstance(widget, QAbstractSpinBox | QComboBox)


def _typed_text(widget: QObject) -> QTextDocument | QLineEdit | None:
    """Whatever keeps the widget's own undo history."""
    if isinstance(widget, QAbstractSpinBox | QComboBox):
        return widget.findChild(QLineEdit)
    if isinstance(widget, QTextEdit | QPlainTextEdit):
        return widget.document()
    return widget if isinstance(widget, QLineEdit) else None


def _is_for_the_window(widget: QObject, event: QKeyEvent) -> bool:
    """Undo in a text box takes back its typing first, and after that decisions."""
    if event.key() in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown):
        return not (isinstance(widget, QTextEdit | QPlainTextEdit) and _is_editable(widget))
    typed = _typed_text(widget)
    if typed is None:
        return False
    if event.matches(QKeySequence.StandardKey.Undo):
        return not typed.isUndoAvailable()
    return QKeySequence(event.keyCombination()) in _REDO_KEYS and not typed.isRedoAvailable()
