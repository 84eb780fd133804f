"""The right-hand side of Review mode: the record, the card, and what stands round them."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QFrame, QLabel, QPushButton, QScrollArea, QSplitter, QVBoxLayout, QWidget

from scanward_gui.modes.review.card.buttons import KeyButton
from scanward_gui.modes.review.card.card import Card
from scanward_gui.widgets import controls
from scanward_gui.widgets.controls import EmptyState, label, rule, tool_button

MARGIN = 9
CARD_HEIGHT = 272
"""Under the record's sheet, until the user says otherwise."""
# The crop's height: with the card alone, under the sheet, and in a low window.
TALL_CROP, LOW_CROP, LOWEST_CROP = 170, 76, 52
ROOM_FOR_CARD, LOW_PANEL, LEAST_CARD = 400, 560, 130
ROOM_FOR_NAMES = 74
"""In characters: from this width on, the buttons at the top have their names beside their icons."""


class Parts(NamedTuple):
    """What the panel lays out, from the top."""

    record_box: QWidget
    record: QWidget
    card: Card
    lesson: QWidget
    sign_bar: QWidget


class Panel(QWidget):
    """Only the card's lower lines ever scroll: the answers and Sign off stay in view, and in their places."""

    def __init__(
        self, parts: Parts, ways: Sequence[QAction], views: Sequence[QAction], answers: Sequence[QAction]
    ) -> None:
        super().__init__()
        self._parts, self.card = parts, parts.card
        self.empty = EmptyState("mdi6.check-all", "", "")
        self.offers = QVBoxLayout()
        """Buttons for what to do where there is no card."""
        self.unmatched = QPushButton(flat=True)
        self.spot_check, self.history = label("", wrap=True), label("", "muted", wrap=True, scale=0.92)
        self.history.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._answers = QWidget()
        self._answers.setLayout(buttons := controls.row(*map(KeyButton, answers)))
        buttons.setContentsMargins(0, 0, 0, 0)
        self._views = [tool_button(view) for view in views]
        top = controls.row(controls.switch(ways), None, *self._views, spacing=2)
        top.setContentsMargins(MARGIN, 5, MARGIN - 3, 5)
        self._shares = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._shares.addWidget(parts.record)
        self._shares.addWidget(self._lower_half())
        self._shares.setStretchFactor(0, 1)
        self._is_shared_by_hand = False
        self._shares.splitterMoved.connect(self._note_sharing)
        whole = _column(rule(), parts.record_box, self._shares, parts.sign_bar)
        whole.insertLayout(0, top)
        whole.setStretchFactor(self._shares, 1)
        self.setLayout(whole)
        for widget in (self.spot_check, self.unmatched):
            widget.hide()

    def show_card(self, history: Sequence[str]) -> None:
        self._show(card=True, history=history)

    def show_empty(self, title: str, hint: str, icon: str) -> None:
        self.empty.set(title, hint, icon)
        self._show(card=False, history=())

    def show_record(self, sheet: bool, sign_bar: bool) -> None:
        self._parts.sign_bar.setVisible(sign_bar)
        if sheet == self._parts.record.isHidden():
            self._parts.record.setVisible(sheet)
            self.card.set_beside_record(sheet)
            self._share_height()

    def resizeEvent(self, event: QResizeEvent) -> None:
        is_wide = self.width() >= ROOM_FOR_NAMES * self.fontMetrics().averageCharWidth()
        for button in self._views:
            button.setToolButtonStyle(controls.TEXT_BESIDE_ICON if is_wide else Qt.ToolButtonStyle.ToolButtonIconOnly)
        self._share_height()

    def _lower_half(self) -> QWidget:
        content = QWidget()
        content.setLayout(body := _column(self.card, self.empty, spacing=8))
        body.setContentsMargins(MARGIN, 0, MARGIN, 2)
        body.addLayout(self.offers)
        for widget in (self.history, self.spot_check):
            body.addWidget(widget)
        body.addStretch(1)
        body.addWidget(self.unmatched)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setWidget(content)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroller.setMinimumHeight(LEAST_CARD)
        foot = _column(self._parts.lesson, self._answers, spacing=5)
        foot.setContentsMargins(MARGIN, 3, MARGIN, 7)
        half = QWidget()
        half.setLayout(both := _column(scroller))
        both.setStretch(0, 1)
        both.addLayout(foot)
        return half

    def _share_height(self) -> None:
        beside_record = not self._parts.record.isHidden()
        tallest = LOW_CROP if beside_record else TALL_CROP
        room = LOW_CROP if beside_record else self.height() - ROOM_FOR_CARD
        is_low = beside_record and self.height() < LOW_PANEL
        self.card.crop.setFixedHeight(LOWEST_CROP if is_low else max(min(tallest, room), LOWEST_CROP))
        if beside_record and not self._is_shared_by_hand:
            card = min(CARD_HEIGHT, self.height() // 2)
            self._shares.setSizes([max(self._shares.height() - card, 1), card])

    def _note_sharing(self) -> None:
        self._is_shared_by_hand = True

    def _show(self, card: bool, history: Sequence[str]) -> None:
        for widget in (self.card, self._answers):
            widget.setVisible(card)
        self.empty.setVisible(not card)
        say(self.history, "\n".join(history))


def say(widget: QLabel | QPushButton, text: str) -> None:
    """A widget with nothing to say takes no room."""
    widget.setText(text)
    widget.setVisible(bool(text))


def _column(*widgets: QWidget, spacing: int = 0) -> QVBoxLayout:
    column = QVBoxLayout()
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(spacing)
    for widget in widgets:
        column.addWidget(widget)
    return column
