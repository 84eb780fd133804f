"""What a card offers besides typing. A new kind of value gets a part of its own, listed in `card.PARTS`."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QListWidget, QVBoxLayout, QWidget

from scanward.odl.tree import Marks
from scanward.project.records.questions import Question
from scanward_gui import theme
from scanward_gui.modes.review.card.entry import STEPS

SHOWN_LINES, SPACING = 5, 2
# In characters: what is kept before the first difference, at least and at most; and what is worth leaving out.
LEAD_IN, LONG_WORD, LEAST_CUT = 4, 16, 8
# Translucent, so that it suits light and dark alike.
_CHIPS = """
QListWidget { background: palette(window); }
QListWidget::item { border: 1px solid rgba(128, 134, 144, 110); border-radius: 4px; padding: 0 4px; }
QListWidget::item:selected { background: rgba(70, 135, 225, 60); border-color: #4687e1; color: palette(text); }
"""


@dataclass(frozen=True, slots=True)
class Shown:
    """A question as the card is given it.

    `kind` is the value's, and `options` are the proposal, other readings and the field's choices. A value that is not
    `waiting` was opened by the reviewer.
    """

    question: Question
    kind: str = ""
    options: Sequence[str] = ()
    waiting: bool = True
    meaning: Callable[[str], str] | None = None
    """What a text would be taken for, where that is not plain."""
    marks: Marks | None = None
    """The options of a question that is answered by a mark."""


class AnswerPart(QWidget):
    """Stands under the entry, and helps to fill it. The entry's text is the answer, whichever part is shown."""

    offered = Signal(str)
    """A text for the entry."""
    caption = ""

    def suits(self, shown: Shown) -> bool:
        """The card shows the first part that suits."""
        raise NotImplementedError

    def show_question(self, shown: Shown) -> None:
        raise NotImplementedError

    def follow(self, text: str) -> None:
        """The entry holds this now."""

    def take_key(self, event: QKeyEvent) -> bool:
        """Whether it has used a key that was pressed in the entry."""
        return False


class CandidateButtons(AnswerPart):
    """Other readings, and a field's choices."""

    caption = "Or  ↑↓"

    def __init__(self) -> None:
        super().__init__()
        self._options: Sequence[str] = ()
        self.list = QListWidget()
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setAccessibleName("Other readings")
        self.list.setToolTip("Up and Down go through these")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setFrameShape(QListWidget.Shape.NoFrame)
        self.list.setFlow(QListWidget.Flow.LeftToRight)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setWrapping(True)
        self.list.setSpacing(SPACING)
        self.list.setStyleSheet(_CHIPS)
        self.list.currentRowChanged.connect(self._choose)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.list)

    def suits(self, shown: Shown) -> bool:
        return len(shown.options) > 1

    def show_question(self, shown: Shown) -> None:
        self.list.clear()
        self._options = shown.options
        self.list.setFont(theme.mono_font())  # In the window's own font, I and l look the same.
        self.list.addItems(told_apart(shown.options))
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def follow(self, text: str) -> None:
        with QSignalBlocker(self.list):
            self.list.setCurrentRow(self._options.index(text) if text in self._options else -1)

    def take_key(self, event: QKeyEvent) -> bool:
        if event.key() in STEPS:
            self.list.setCurrentRow((self.list.currentRow() + STEPS[event.key()]) % self.list.count())
        return event.key() in STEPS

    def _fit(self) -> None:
        if last := self.list.count():
            self.list.doItemsLayout()
            first, end = (self.list.visualItemRect(self.list.item(row)) for row in (0, last - 1))
            line = first.height() + 2 * SPACING
            self.list.setFixedHeight(min(end.top() - first.top() + line, SHOWN_LINES * line) + SPACING)

    def _choose(self, row: int) -> None:
        if row >= 0:
            self.offered.emit(self._options[row])


def told_apart(texts: Sequence[str]) -> list[str]:
    """Long texts lose the words that all start with, so that what differs is in view."""
    shared = os.path.commonprefix(list(texts))  # noqa: RUF071
    start = shared[:-LEAD_IN].rfind(" ") + 1
    if len(shared) - start > LONG_WORD:
        start = len(shared) - LEAD_IN
    return [f"…{text[start:]}" if start >= LEAST_CUT else text or "no value" for text in texts]
