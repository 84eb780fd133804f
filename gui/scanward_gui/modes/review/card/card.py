"""One question: its ink with the value right under it, why it is asked, and what was read."""

import html
from collections.abc import Sequence
from enum import Enum, auto

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QSizePolicy, QVBoxLayout, QWidget
from rapidfuzz.distance import Levenshtein

from scanward.extraction.records.assembly import DOUBLED, MISSING, UNSURE
from scanward.odl.marks import answer_names
from scanward.project.records.cells import in_words
from scanward.project.records.questions import Question
from scanward.project.records.wording import problem_of
from scanward.project.types import RECORD
from scanward.workflows.review.value_answers import is_stray_line
from scanward_gui import theme
from scanward_gui.modes.review.card.choices import Choices
from scanward_gui.modes.review.card.crop_view import CropView
from scanward_gui.modes.review.card.entry import ValueEdit
from scanward_gui.modes.review.card.parts import SPACING, AnswerPart, CandidateButtons, Shown
from scanward_gui.widgets import controls
from scanward_gui.widgets.controls import label, sentence

PARTS: tuple[type[AnswerPart], ...] = (Choices, CandidateButtons)
"""The first that suits a question is shown."""

ENTRY_SCALE, READING_SCALE = 1.7, 1.25
LONG_TEXT = 18
"""More characters than this do not fit the entry in its large font."""
# For each problem with a record's pages: what can be done, and the button for the other answer.
ADVICE = {
    MISSING: ("Add it, or accept the record without it.", "Add the missing page…"),
    DOUBLED: ("Leave it out, or accept both.", "Leave this page out"),
    UNSURE: ("Accept if it is this form. The template's menu above has the others.", "It is not a form"),
}
WHOLE_ROW = "Enter confirms the row as it stands.", "Not a row"
NEW_ROW = "Type its cells one by one.", "Not a row"
STRAY_LINE = "Enter says that it is not a row.", "It is a row: fill it from the scan"


class Room(Enum):
    """How much of the panel the card has. Under the sheet it repeats less; if TIGHT, it leaves the ink to the scan."""

    ALONE = auto()
    UNDER_SHEET = auto()
    TIGHT = auto()


def marked(text: str, other: str, tone: str) -> str:
    """The text as HTML, with the characters that `other` lacks in colour and underlined."""
    colour, family = theme.colour(tone).name(), theme.mono_font().family()
    # In the window's own font, I and l look the same.
    style = f"color: {colour}; font-family: '{family}'; font-weight: bold; text-decoration: underline"
    parts = []
    for edit in Levenshtein.opcodes(text, other):
        part = html.escape(text[edit.src_start : edit.src_end])
        parts.append(part if edit.tag == "equal" else f'<span style="{style}">{part}</span>')
    return f'<span style="white-space: pre-wrap">{"".join(parts)}</span>' if text else "<i>nothing</i>"


def row_html(cells: Sequence[tuple[str, str, bool]]) -> str:
    """Headings over texts. The cell that is in the entry is underlined."""
    muted = theme.colour("muted").name()
    headings = "".join(f'<td style="color: {muted}">{html.escape(name)}&nbsp;&nbsp;</td>' for name, _, _ in cells)
    texts = ((html.escape(text) or "&nbsp;" * 4, own) for _, text, own in cells)
    row = "".join(f"<td>{f'<b><u>{text}</u></b>' if own else text}&nbsp;&nbsp;</td>" for text, own in texts)
    return f'<table width="100%"><tr>{headings}</tr><tr>{row}</tr></table>'


def _title(question: Question) -> str:
    """A field is called as on the record's sheet: `heart rate`, and not `heart_rate`."""
    if question.field and question.title.startswith(question.field):
        return in_words(question.field) + question.title.removeprefix(question.field)
    return question.title


def _advice(question: Question) -> tuple[str, str]:
    if question.row is None:
        return ADVICE.get(problem_of(question), ("", ""))
    if question.row.text:
        return WHOLE_ROW
    return STRAY_LINE if is_stray_line(question) else NEW_ROW


class Card(QWidget):
    """Shows one question, and holds the answer while it is typed.

    The ink and the entry keep their places from card to card. Whatever varies in height comes below them.
    """

    def __init__(self, similar_errors: QAction) -> None:
        super().__init__()
        self.title = label("", bold=True, wrap=True, scale=1.15)
        self.crop, self.entry, self.remedy = CropView(), ValueEdit(), QPushButton()
        self.context, self.row, self.seen, self.proposal = (_rich_label() for _ in range(4))
        self.reason, self.objection = label("", wrap=True), label("", "error", bold=True, wrap=True)
        self.meaning = label(bold=True)
        self.parts = [make() for make in PARTS]
        self.part: AnswerPart | None = None
        self._shown: Shown | None = None
        self._room = Room.ALONE
        self._captions: dict[QWidget, QLabel] = {}
        self._similar = controls.tool_button(similar_errors, text=True)
        for widget in (self.title, self.reason, self.objection):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.remedy.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        similar_errors.enabledChanged.connect(self._show_similar)
        self.entry.offer_key = self._offer_key
        self.entry.textChanged.connect(self._text_changed)
        for part in self.parts:
            part.offered.connect(self.entry.offer)
        self.choices = next(part for part in self.parts if isinstance(part, Choices))
        self.choices.answered.connect(self.entry.entered)
        self.choices.marked.connect(self.crop.set_marked)
        self.crop.option_clicked.connect(lambda option: self.choices.point_at(option, final=True))
        self._lay_out()
        self.show_note("")

    @property
    def is_waiting(self) -> bool:
        """Whether it came up as a question, rather than as a value that the reviewer opened."""
        return self._shown is not None and self._shown.waiting

    def show_question(self, shown: Shown) -> None:
        self._shown, question = shown, shown.question
        advice, remedy = _advice(question)
        self.remedy.setText(remedy)
        self.remedy.setVisible(bool(remedy))
        self.title.setText(_title(question))
        self.crop.option_names = answer_names(shown.marks) if shown.marks else ()
        self.reason.setText(f"{sentence(question.reason)} {advice}".strip() if question.reason else "")
        self._captions[self.reason].setText("Why" if shown.waiting else "State")
        self._captions[self.proposal].setText("Proposed" if shown.waiting else "Now")
        before, after = map(html.escape, question.context)
        self.context.setText(f"{before} <b>{html.escape(question.seen)}</b> {after}")
        self.context.setVisible(any(question.context))
        self._show_line(self.entry, question.source != RECORD)
        self._show_readings()
        self.part = next((part for part in self.parts if part.suits(shown)), None)
        if self.part:
            self.part.show_question(shown)
        for part in self.parts:
            self._show_line(part, part is self.part)
        self.entry.offer(question.proposal)
        self._text_changed(question.proposal)

    def show_row(self, cells: Sequence[tuple[str, str, bool]]) -> None:
        """The row of a table that Enter would confirm; see `row_html`."""
        self.row.setText(row_html(cells) if cells else "")
        self.row.setVisible(bool(cells))

    def set_room(self, room: Room) -> None:
        if room is not self._room:
            self._room = room
            self._show_readings()

    def show_note(self, text: str, tone: str = "error") -> None:
        """Under the entry: an objection to the answer, or a word on what has just happened."""
        self.objection.setText(text)
        self.objection.set_tone(tone)
        self.objection.setVisible(bool(text))

    def _lay_out(self) -> None:
        form = QGridLayout()
        form.setVerticalSpacing(5)
        lines: list[tuple[str, QWidget]] = [("Value", self.entry), ("", self.objection), ("Means", self.meaning)]
        lines += [("Why", self.reason), ("Read", self.seen), ("Proposed", self.proposal)]
        lines += [(part.caption, part) for part in self.parts]
        for row, (caption, widget) in enumerate(lines):
            form.addWidget(widget, row, 1)
            if caption:
                self._captions[widget] = label(caption, "muted")
                form.addWidget(self._captions[widget], row, 0)
        for widget in (self.reason, self._captions[self.reason]):
            widget.setAlignment(Qt.AlignmentFlag.AlignTop)
        for part in self.parts:
            self._captions[part].setAlignment(Qt.AlignmentFlag.AlignTop)
            self._captions[part].setContentsMargins(0, SPACING + 1, 0, 0)
        form.setColumnMinimumWidth(0, self._captions[self.proposal].sizeHint().width() + 2)
        form.setColumnStretch(1, 1)
        top = controls.row(self.title, self._similar)
        top.setStretch(0, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(5)
        column.addLayout(top)
        for widget in (self.crop, self.context, self.row):
            column.addWidget(widget)
        column.addLayout(form)
        column.addWidget(self.remedy)

    def _show_readings(self) -> None:
        if self._shown is None:
            return
        question = self._shown.question
        is_long = max(len(question.seen), len(question.proposal)) > LONG_TEXT
        for widget, scale in ((self.seen, READING_SCALE), (self.proposal, READING_SCALE), (self.entry, ENTRY_SCALE)):
            font = theme.mono_font()
            font.setPointSizeF(self.font().pointSizeF() * scale)
            widget.setFont(self.font() if is_long else font)  # Narrower, so that more of it shows.
        self.entry.setMinimumHeight(round(self.fontMetrics().height() * ENTRY_SCALE) + 8)
        self.seen.setText(marked(question.seen, question.proposal, "error"))
        self.proposal.setText(marked(question.proposal, question.seen, "ok"))
        differ = question.proposal != question.seen
        is_value, has_room = question.source != RECORD, self._room is not Room.TIGHT
        self._show_line(self.seen, is_value and (differ or self._room is Room.ALONE))
        self._show_line(self.proposal, differ and has_room)
        self.crop.setVisible(is_value and has_room)
        self.title.setVisible(has_room)
        self._show_similar()

    def _show_similar(self) -> None:
        """Only where there are any. It keeps its room, so that the ink does not jump from card to card."""
        has_room, policy = self._room is not Room.TIGHT, self._similar.sizePolicy()
        policy.setRetainSizeWhenHidden(has_room)
        self._similar.setSizePolicy(policy)
        self._similar.setVisible(has_room and self._similar.defaultAction().isEnabled())

    def _show_line(self, widget: QWidget, shown: bool) -> None:
        widget.setVisible(shown)
        if widget in self._captions:
            self._captions[widget].setVisible(shown)

    def _offer_key(self, event: QKeyEvent) -> bool:
        return self.part is not None and self.part.take_key(event)

    def _text_changed(self, text: str) -> None:
        self.show_note("")
        self.meaning.setText(self._shown.meaning(text.strip()) if self._shown and self._shown.meaning else "")
        self._show_line(self.meaning, bool(self.meaning.text()))
        if self.part:
            self.part.follow(text)


def _rich_label() -> QLabel:
    """For text that this module has escaped."""
    widget = label("", wrap=True)
    widget.setTextFormat(Qt.TextFormat.RichText)
    widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    return widget
