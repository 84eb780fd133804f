"""What the panel says of the work: how much is left, why there is no card, and what to do then."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPushButton

from scanward.formats.exports.provenance import SpotCheck
from scanward.project.records.proposals import Shows
from scanward.project.records.questions import Question
from scanward.workflows.review.records.signing import next_to_sign
from scanward.workflows.review.spot_check import spot_check_result
from scanward_gui.context import Context
from scanward_gui.modes.review.panel import ReviewPanel, say
from scanward_gui.services.page_template import PageTemplate
from scanward_gui.widgets.controls import primary_button, sentence


class EmptyText(NamedTuple):
    """What stands in the place of the card."""

    title: str
    hint: str
    icon: str = "mdi6.check-all"


class Progress(QObject):
    """Writes into the panel, and counts the questions and the similar errors on their buttons."""

    onward = Signal()
    to_records = Signal()

    def __init__(
        self, context: Context, side: ReviewPanel, page: PageTemplate, by_question: QAction, similar_errors: QAction
    ) -> None:
        super().__init__(context)
        self._context, self._project, self._side = context, context.project, side
        self._by_question, self._similar_errors = by_question, similar_errors
        self.next_question, self.next_record = primary_button("Go to the next question"), primary_button("")
        self.next_question.clicked.connect(self.onward)
        self.next_record.clicked.connect(self.to_records)
        another, dismiss, make = map(QPushButton, ("Use another template", "Not a form", page.make.text()))
        another.setMenu(page.menu)
        dismiss.clicked.connect(page.dismiss.trigger)
        make.clicked.connect(page.make.trigger)
        self.page_buttons = dict(zip((another, dismiss, make), page.actions, strict=True))
        for button in (*self.page_buttons, self.next_question, self.next_record):
            side.offers.addWidget(button)

    def show(self, question: Question | None, by_record: bool) -> None:
        side, key, count = self._side, self._context.key, self._project.questions.count()
        self._show_counts(question, count)
        state = self._project.proposals.state(key) if key and question is None else None
        is_formless = question is None and key is not None and (state is None or state.shows is not Shows.FORM)
        for button, action in self.page_buttons.items():
            button.setVisible(is_formless and action.isEnabled())
        self.next_question.setVisible(question is None and bool(count) and not by_record)
        to_sign = question is None and (by_record or not count) and next_to_sign(self._project) is not None
        onward = "Go to the next record" if by_record else "Go through the records"
        say(self.next_record, onward if to_sign else "")
        has_templates = bool(self._project.templates.names())
        unmatched = self._project.listings.count_unmatched() if question is None and has_templates else 0
        say(side.unmatched, f"Pages that match no template: {unmatched:,}" if unmatched else "")
        if question is None:
            side.show_empty(*self._why_empty(count, to_sign, is_formless))

    def measure_spot_check(self) -> None:
        def show(result: SpotCheck | None) -> None:
            say(self._side.spot_check, f"Spot check: {result.summary}" if result else "")

        self._context.jobs.run(partial(spot_check_result, self._project), show, key="review: spot check")

    def _show_counts(self, question: Question | None, count: int) -> None:
        queue = self._project.questions
        postponed = f", {queue.postponed:,} of them postponed" if queue.postponed else ""
        self._by_question.setIconText(f"By question ({count:,})" if count else "By question")
        self._by_question.setToolTip(f"{count:,} to review{postponed}")
        similar = queue.count_kind(question.kind, question) if question else 0
        self._similar_errors.setIconText(f"{similar:,} similar" if similar else "Similar errors")
        self._similar_errors.setEnabled(bool(similar) or self._similar_errors.isChecked())

    def _why_empty(self, count: int, to_sign: bool, is_formless: bool) -> EmptyText:
        key, unknown = self._context.key, "mdi6.file-question-outline"
        state = self._project.proposals.state(key) if key else None
        if not count and not self._project.templates.names():
            return EmptyText("No values yet", "A template says which values to read from a kind of page.", unknown)
        if is_formless and state is None:
            return EmptyText("No values yet", "This page has not been read.", "mdi6.timer-sand")
        if is_formless and state and state.shows is Shows.DISMISSED:
            return EmptyText("Not a form", "The page gives no values.", "mdi6.file-cancel-outline")
        if is_formless and state:
            return EmptyText("No values on this page", sentence(state.reason), unknown)
        if count:
            return EmptyText("No questions on this page", "Click any value on the scan to open it.")
        if to_sign:
            return EmptyText("No questions left", "Some records are not signed yet.")
        hint = "Export the table, or test the trusted values with Review > Spot check."
        return EmptyText("Every record is signed" if self._project.states.count_signed() else "Nothing to review", hint)
