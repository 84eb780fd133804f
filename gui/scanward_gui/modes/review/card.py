"""One question: its ink, what was read, what is proposed, and why it is asked."""

import html
import os
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import QGridLayout, QLabel, QListWidget, QPushButton, QSizePolicy, QVBoxLayout, QWidget
from rapidfuzz.distance import Levenshtein

from scanward.extraction.records.assembly import DOUBLED, MISSING, UNSURE
from scanward.project.records.questions import Question
from scanward.project.records.wording import problem_of
from scanward.project.types import RECORD
from scanward.workflows.review.value_answers import is_stray_line
from scanward_gui import theme
from scanward_gui.modes.review.crops import HEIGHT, CropView
from scanward_gui.modes.review.entry import Entry
from scanward_gui.widgets.controls import label, sentence

LARGE, LONG_TEXT, SHOWN_OPTIONS, LEAD_IN = 1.7, 16, 5, 10
# For each problem with a record's pages: what can be done, and the button for the other answer.
ADVICE = {
    MISSING: ("Add it, or accept the record without it.", "Add the missing page…"),
    DOUBLED: ("Leave it out, or accept both.", "Leave this page out"),
    UNSURE: ("Accept if it is this form. The Template menu below has the others.", "It is not a form"),
}
WHOLE_ROW = "Enter confirms the row as it stands.", "Not a row"
NEW_ROW = "Type its cells one by one.", "Not a row"
STRAY_LINE = "Enter says that it is not a row.", "It is a row: fill it from the scan"
LOW_CROP = 72


def marked(text: str, other: str, tone: str) -> str:
    """The text as HTML, with the characters that `other` lacks in colour and underlined."""
    style = f"color: {theme.colour(tone).name()}; font-weight: bold; text-decoration: underline"
    parts = []
    for edit in Levenshtein.opcodes(text, other):
        part = html.escape(text[edit.src_start : edit.src_end])
        parts.append(part if edit.tag == "equal" else f'<span style="{style}">{part}</span>')
    return f'<span style="white-space: pre-wrap">{"".join(parts)}</span>' if text else "<i>nothing</i>"


def told_apart(texts: Sequence[str]) -> list[str]:
    """Long texts lose the start that all share, so that what differs is in view."""
    shared = len(os.path.commonprefix(list(texts))) - LEAD_IN  # noqa: RUF071
    return [f"…{text[shared:]}" if shared > LEAD_IN else text for text in texts]


def row_html(cells: Sequence[tuple[str, str, bool]]) -> str:
    """Headings over texts. The cell that is in the entry is underlined."""
    muted = theme.colour("muted").name()
    headings = "".join(f'<td style="color: {muted}">{html.escape(name)}&nbsp;&nbsp;</td>' for name, _, _ in cells)
    texts = ((html.escape(text) or "&nbsp;" * 4, own) for _, text, own in cells)
    row = "".join(f"<td>{f'<b><u>{text}</u></b>' if own else text}&nbsp;&nbsp;</td>" for text, own in texts)
    return f'<table width="100%"><tr>{headings}</tr><tr>{row}</tr></table>'


def _advice(question: Question) -> tuple[str, str]:
    if question.row is None:
        return ADVICE.get(problem_of(question), ("", ""))
    return WHOLE_ROW if question.row.text else STRAY_LINE if is_stray_line(question) else NEW_ROW


class Card(QWidget):
    def __init__(self, actions: Sequence[QAction]) -> None:
        """`actions` get a button each."""
        super().__init__()
        self.title, self.where = label("", bold=True, wrap=True, scale=1.2), label("", "muted", wrap=True)
        self.crop, self.entry, self.options = CropView(), Entry(), QListWidget()
        self.context, self.seen, self.proposal = _rich_label(), _rich_label(), _rich_label()
        self.row = _rich_label()
        self.row.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.reason, self.objection = label("", wrap=True), label("", "error", bold=True, wrap=True)
        self._options: Sequence[str] = ()
        self._proposal_label = label("Proposed", "muted")
        self.options.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.options.setAccessibleName("Other candidates")
        self.options.setToolTip("Up and Down go through these")
        self.options.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.options.currentRowChanged.connect(self._choose)
        self.entry.stepped.connect(self._step)
        self.entry.textChanged.connect(lambda: self.object(""))
        self._options_label, form = label("Or  ↑↓", "muted"), QGridLayout()
        names = label("Why", "muted"), label("Read", "muted"), self._proposal_label, label("Value", "muted")
        widgets = self.reason, self.seen, self.proposal, self.entry, self.options
        self._reading = names[1], self.seen
        self._for_values = self.crop, *self._reading, names[3], self.entry
        self.remedy = QPushButton()
        self.remedy.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for row, pair in enumerate(zip((*names, self._options_label), widgets, strict=True)):
            for side, widget in enumerate(pair):
                form.addWidget(widget, row, side)
        form.setColumnMinimumWidth(0, self._proposal_label.sizeHint().width() + 4)
        form.setColumnStretch(1, 1)
        self._buttons, self._button_grid = {_button(action): action for action in actions}, QGridLayout()
        self._on_values = False
        self.set_low(False)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.title, self.where, self.crop, self.row, self.context):
            column.addWidget(widget)
        column.addLayout(form)
        column.addWidget(self.remedy)
        column.addWidget(self.objection)
        column.addSpacing(4)
        column.addLayout(self._button_grid)
        self.object("")

    def set_low(self, low: bool) -> None:
        """In a wide panel the card is low, to leave room for a table."""
        self.crop.setFixedHeight(LOW_CROP if low else HEIGHT)
        for index, (button, action) in enumerate(self._buttons.items()):
            button.setIcon(QIcon() if low else action.icon())
            self._button_grid.addWidget(button, *divmod(index, len(self._buttons) if low else 2))

    def show_row(self, cells: Sequence[tuple[str, str, bool]]) -> None:
        """The row of a table that the question is in; see `row_html`."""
        self.row.setText(row_html(cells) if cells else "")
        self.row.setVisible(bool(cells))
        self.where.setVisible(not cells)
        for widget in self._reading:
            widget.setVisible(self._on_values and (not cells or self.proposal.isVisibleTo(self)))

    def show_question(self, question: Question, where: str, options: Sequence[str], waiting: bool) -> None:
        self._on_values = question.source != RECORD
        for widget in self._for_values:
            widget.setVisible(self._on_values)
        advice, remedy = _advice(question)
        self.remedy.setText(remedy)
        self.remedy.setVisible(bool(remedy))
        self.title.setText(question.title)
        self.where.setText(where)
        self.reason.setText(f"{sentence(question.reason)} {advice}".strip() if question.reason else "")
        before, after = map(html.escape, question.context)
        self.context.setText(f"{before} <b>{html.escape(question.seen)}</b> {after}")
        self.context.setVisible(any(question.context))
        font = theme.mono_font()
        is_long = max(len(question.seen), len(question.proposal)) > LONG_TEXT
        font.setPointSizeF(self.font().pointSizeF() * (1 if is_long else LARGE))
        for widget in (self.seen, self.proposal, self.entry):
            widget.setFont(font)
        if is_long:
            self.entry.setFont(self.font())  # Narrower, so that more of it shows.
        self.seen.setText(marked(question.seen, question.proposal, "error"))
        self.proposal.setText(marked(question.proposal, question.seen, "ok"))
        self._proposal_label.setText("Proposed" if waiting else "Now")
        for widget in (self._proposal_label, self.proposal):
            widget.setVisible(question.proposal != question.seen)
        self.options.clear()
        self._options = options
        self.options.addItems(told_apart(options))
        self.options.setFixedHeight(self.options.sizeHintForRow(0) * min(len(options), SHOWN_OPTIONS) + 6)
        self._options_label.setVisible(len(options) > 1)
        self.options.setVisible(len(options) > 1)
        self.options.setCurrentRow(0)
        self._offer(question.proposal)
        self.object("")

    def object(self, text: str) -> None:
        self.objection.setText(text)
        self.objection.setVisible(bool(text))

    def _choose(self, row: int) -> None:
        if row >= 0:
            self._offer(self._options[row])

    def _offer(self, text: str) -> None:
        self.entry.setText(text)
        self.entry.setSelection(len(text), -len(text))  # Backwards, so that a long text shows its start.

    def _step(self, step: int) -> None:
        self.options.setCurrentRow((self.options.currentRow() + step) % self.options.count())


def _rich_label() -> QLabel:
    """For text that this module has escaped."""
    widget = label("", wrap=True)
    widget.setTextFormat(Qt.TextFormat.RichText)
    return widget


def _button(action: QAction) -> QPushButton:
    keys = action.shortcut().toString(action.shortcut().SequenceFormat.NativeText) or "Enter"
    button = QPushButton(action.icon(), f"{action.iconText()}\n{keys}")
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    button.clicked.connect(action.trigger)
    action.enabledChanged.connect(button.setEnabled)
    button.setEnabled(action.isEnabled())
    return button
