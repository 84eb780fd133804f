"""Quiet bars above the scan, which say what to do next."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from scanward_gui import theme
from scanward_gui.widgets import controls

TINT = 0.1


class HintBar(QWidget):
    """A sentence, a button that acts on it, and one that sends the bar away. `HintBars` shows it."""

    wanted_changed = Signal()

    def __init__(self, accept: Callable[[], object], dismiss: Callable[[], object], dismissal: str) -> None:
        super().__init__()
        self.is_wanted = False
        self._icon, self.label = controls.IconView("mdi6.arrow-right", "accent", 18), controls.label(wrap=True)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.accept = controls.primary_button("")
        self.accept.clicked.connect(lambda: accept())
        self.dismiss = controls.tool_button(controls.make_action(self, dismissal, dismiss, icon="mdi6.close"))
        self._row = controls.row(self._icon, self.label, self.accept, self.dismiss, spacing=8)
        self._row.setStretchFactor(self.label, 1)
        self._row.setContentsMargins(10, 5, 6, 5)
        self.setLayout(self._row)
        self.hide()

    def add_button(self, button: QWidget) -> None:
        self._row.insertWidget(self._row.indexOf(self.dismiss), button)

    def say(self, icon: str, text: str, button: str = "", tooltip: str = "") -> None:
        self._icon.set(icon, "accent")
        self.label.setText(text)
        self.accept.setText(button)
        self.accept.setToolTip(tooltip)
        self.accept.setVisible(bool(button))
        self._want(True)

    def withdraw(self) -> None:
        self._want(False)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.translucent(theme.colour("accent"), TINT))

    def _want(self, wanted: bool) -> None:
        if wanted != self.is_wanted:
            self.is_wanted = wanted
            self.wanted_changed.emit()


class HintBars(QWidget):
    """A widget under one bar at most: the first that has something to say."""

    def __init__(self, *bars: HintBar, over: QWidget) -> None:
        super().__init__()
        self._bars = bars
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for bar in bars:
            layout.addWidget(bar)
            bar.wanted_changed.connect(self._show_first)
        layout.addWidget(over, 1)

    def _show_first(self) -> None:
        first = next((bar for bar in self._bars if bar.is_wanted), None)
        for bar in self._bars:
            bar.setVisible(bar is first)
