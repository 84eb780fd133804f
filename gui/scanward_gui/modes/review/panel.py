"""The right-hand side of Review mode: the record, the card, and what stands round them."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QFrame, QLabel, QPushButton, QScrollArea, QSplitter, QVBoxLayout, QWidget

from scanward_gui.modes.review.card.buttons import KeyButton
from scanward_gui.modes.review.card.card import Card, Room
from scanward_gui.modes.review.lesson import LessonNote
from scanward_gui.modes.review.record.pane import RecordPane
from scanward_gui.widgets import controls
from scanward_gui.widgets.controls import EmptyState, label, rule, tool_button

MARGIN = 9
USUAL_CARD, LEAST_CARD = 272, 40
"""The card's height under the record's sheet, in pixels."""
MOST_SPARE = 100
"""Empty pixels under the card, beyond which the sheet takes them back."""
MOST_FOR_CARD = 0.64
"""The share of the height that the card may take from the sheet."""
TALL_CROP, CROP_UNDER_SHEET, LOWEST_CROP = 210, 72, 48
ROOM_BESIDE_CROP = 380
"""The height that the rest of the panel needs, where the card is alone."""
LOW_PANEL, LOWEST_PANEL = 530, 372
"""Below the first height, the sheet and the whole card do not both fit."""
ROOM_FOR_NAMES = 74
"""In characters: from this width on, the buttons at the top have their names beside their icons."""


class Parts(NamedTuple):
    """What the panel lays out, from the top."""

    record_box: QWidget
    record: RecordPane
    card: Card
    lesson: LessonNote
    sign_bar: QWidget


class ReviewPanel(QWidget):
    """Shares the height between the record's sheet and the card. The answers and Sign off keep their places.

    In a low window, something gives way: the sheet when reviewing by question, and the crop when by record.
    """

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
        self._is_shared_by_hand = self._has_table = False
        self._signing, self._card_height = "", 0
        self._shares.splitterMoved.connect(self._note_sharing)
        whole = _column(rule(), parts.record_box, self._shares, parts.sign_bar)
        whole.insertLayout(0, top)
        whole.setStretchFactor(self._shares, 1)
        self.setLayout(whole)
        self.setMinimumHeight(LOWEST_PANEL)
        for widget in (self.spot_check, self.unmatched):
            widget.hide()

    def show_card(self, history: Sequence[str]) -> None:
        self._show(card=True, history=history)

    def show_empty(self, title: str, hint: str, icon: str) -> None:
        self.empty.set(title, hint, icon)
        self._show(card=False, history=())

    def arrange(self, signing: str, has_table: bool) -> None:
        """`signing` is the record that is being gone through, if any. It is told once all parts have their texts."""
        if signing != self._signing:
            self._card_height = 0
        self._signing, self._has_table = signing, has_table
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        is_wide = self.width() >= ROOM_FOR_NAMES * self.fontMetrics().averageCharWidth()
        for button in self._views:
            button.setToolButtonStyle(controls.TEXT_BESIDE_ICON if is_wide else Qt.ToolButtonStyle.ToolButtonIconOnly)
        self._card_height = 0
        self._arrange()

    def _lower_half(self) -> QWidget:
        self._content = content = QWidget()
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
        self._foot = foot = _column(self._parts.lesson, self._answers, spacing=5)
        foot.setContentsMargins(MARGIN, 3, MARGIN, 7)
        half = QWidget()
        half.setLayout(both := _column(scroller))
        both.setStretch(0, 1)
        both.addLayout(foot)
        return half

    def _arrange(self) -> None:
        parts, is_low = self._parts, self.height() < LOW_PANEL
        has_sheet = bool(self._signing) or (self._has_table and not is_low)
        parts.sign_bar.setVisible(bool(self._signing))
        parts.record.setVisible(has_sheet)
        parts.record.set_tight(is_low)
        parts.lesson.set_tight(is_low)
        with_sheet = Room.TIGHT if is_low else Room.UNDER_SHEET
        self.card.set_room(with_sheet if has_sheet else Room.ALONE)
        alone = max(min(TALL_CROP, self.height() - ROOM_BESIDE_CROP), LOWEST_CROP)
        self.card.crop.setFixedHeight(CROP_UNDER_SHEET if has_sheet else alone)
        if has_sheet and not self._is_shared_by_hand:
            self._share_height()

    def _share_height(self) -> None:
        """The card's part does not jump from value to value: it shrinks only at a new record, or to free much room."""
        for layout in filter(None, (self.card.layout(), self.layout())):
            layout.activate()
        self._foot.invalidate()
        foot, width = self._foot, self.width()
        needed = self._content.heightForWidth(width)
        needed += foot.heightForWidth(width) if foot.hasHeightForWidth() else foot.sizeHint().height()
        if self._card_height - needed > MOST_SPARE:
            self._card_height = 0
        self._card_height = max(self._card_height, needed, 0 if self._signing else USUAL_CARD)
        room = sum(self._shares.sizes())
        card = min(self._card_height, round(MOST_FOR_CARD * room))
        if card != self._shares.sizes()[1]:
            self._shares.setSizes([room - card, card])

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
