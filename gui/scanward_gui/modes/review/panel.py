"""The right-hand side of Review mode: the card, and what stands round it."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QScrollArea, QSplitter, QVBoxLayout, QWidget

from scanward_gui.modes.review.card import Card
from scanward_gui.widgets.controls import EmptyState, heading, label, rule, tool_button

TABLE_AND_CARD = 290, 370
"""How they share the height, until the user says otherwise."""


class Panel(QWidget):
    """The record's table, if it has one, stands over the card."""

    def __init__(self, answers: Sequence[QAction], views: Sequence[QAction], rows: QWidget, template: QWidget) -> None:
        super().__init__()
        self.count, self.card = label("", bold=True), Card(answers)
        self.empty = EmptyState("mdi6.check-all", "", "")
        self.onward, self.unmatched = QPushButton("Go to the next question"), QPushButton()
        self.unmatched.setFlat(True)
        self.learned, self.spot_check = label("", "ok", wrap=True), label("", wrap=True)
        self._history_title, self.history = heading("History"), label("", "muted", wrap=True)
        self.history.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        top = QHBoxLayout()
        top.setContentsMargins(9, 6, 9, 0)
        top.addWidget(self.count, 1)
        for action in views:
            top.addWidget(tool_button(action, text=True))
        content = QWidget()
        column = QVBoxLayout(content)
        column.setContentsMargins(9, 4, 9, 9)
        column.setSpacing(8)
        for widget in (self.card, self.empty, self.onward, self.learned, self.spot_check):
            column.addWidget(widget)
        column.addWidget(self._history_title)
        column.addWidget(self.history)
        column.addStretch(1)
        column.addWidget(template)
        column.addWidget(self.unmatched)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setWidget(content)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        parts = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        parts.addWidget(rows)
        parts.addWidget(scroller)
        parts.setSizes(list(TABLE_AND_CARD))
        whole = QVBoxLayout(self)
        whole.setContentsMargins(0, 0, 0, 0)
        whole.setSpacing(4)
        whole.addLayout(top)
        whole.addWidget(rule())
        whole.addWidget(parts, 1)
        for widget in (self.learned, self.spot_check, self.unmatched):
            widget.hide()

    def show_card(self, history: Sequence[str]) -> None:
        self._show(card=True, onward=False, history=history)

    def show_empty(self, title: str, hint: str, onward: bool) -> None:
        self.empty.set(title, hint)
        self._show(card=False, onward=onward, history=())

    def _show(self, card: bool, onward: bool, history: Sequence[str]) -> None:
        self.card.setVisible(card)
        self.empty.setVisible(not card)
        self.onward.setVisible(onward)
        self._history_title.setVisible(bool(history))
        say(self.history, "\n".join(history))


def say(widget: QLabel | QPushButton, text: str) -> None:
    """A widget with nothing to say takes no room."""
    widget.setText(text)
    widget.setVisible(bool(text))
