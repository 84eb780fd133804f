"""Taking the reviewer's answer to the card."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction

from scanward.extraction.records.sign_off import RecordState
from scanward.page import Box
from scanward.project.records.questions import Question
from scanward.project.types import RECORD
from scanward.workflows.review.answers import objection_to, record_answers
from scanward.workflows.review.value_answers import accepted
from scanward.workflows.review.verdicts import Answer, Objection, Verdict
from scanward_gui.context import Context
from scanward_gui.modes.review.card.card import Card
from scanward_gui.modes.review.card.entry import POSTPONE, REJECT, UNREADABLE
from scanward_gui.modes.review.glance import TOO_SOON, Glance
from scanward_gui.modes.review.lesson import LessonNote
from scanward_gui.modes.review.pointing import Pointing
from scanward_gui.widgets.controls import make_action

SIGNATURE_VOID = "That record was signed, and must now be signed again. Edit > Undo takes the change back."


class Answering(QObject):
    """The card's actions. Nothing is taken for a card, or for an objection on it, that has only just appeared."""

    answered = Signal(object, str, bool)
    """The question, the text that was accepted, and whether that is on disk."""
    postponed = Signal(object)

    def __init__(self, context: Context, card: Card, lesson: LessonNote, pointing: Pointing) -> None:
        super().__init__(context)
        self._context, self._project, self._card, self._lesson = context, context.project, card, lesson
        self._pointing = pointing
        self._question: Question | None = None
        self._insisted: str | None = None
        self.glance = Glance()
        self.accept = self._action("&Accept\tEnter", self._accept_entry, "", "mdi6.check", "The Value box is right")
        self.accept.setIconText("Accept")
        reject, unreadable = (partial(self._answer, verdict) for verdict in (Verdict.REJECT, Verdict.UNREADABLE))
        self._reject = self._action("&Reject", reject, REJECT, "mdi6.close", "The proposal is wrong")
        self._postpone = self._action("&Postpone", self._put_off, POSTPONE, "mdi6.skip-next-outline", "Ask me later")
        self._unreadable = self._action(
            "&Unreadable", unreadable, UNREADABLE, "mdi6.eye-off-outline", "Export it empty"
        )
        self.actions = self.accept, self._reject, self._postpone, self._unreadable
        card.entry.entered.connect(self.accept.trigger)
        card.entry.textEdited.connect(self.glance.waive)
        pointing.moved.connect(self.glance.restart)

    def follow(self, question: Question | None) -> None:
        """The card shows this now."""
        if question != self._question:
            self.glance.restart()
        self._question, self._insisted = question, None
        self.accept.setEnabled(question is not None)
        self._postpone.setEnabled(question is not None and self._project.questions.find(question.identity) is not None)
        self._unreadable.setEnabled(question is not None and question.source != RECORD)
        self._reject.setEnabled(question is not None and question.proposal != question.seen)

    def record(self, answers: Callable[[], Sequence[Answer]], then: Callable[[bool], object]) -> None:
        """`then` is told whether they are on disk. If the reviewer gives no name when asked, nothing happens."""
        self._context.as_reviewer(lambda: then(self._record(answers)))

    def _action(self, text: str, slot: Callable[[], object], keys: str, icon: str, meaning: str) -> QAction:
        action = make_action(self, text, slot, keys, icon)
        action.setWhatsThis(meaning)
        action.setAutoRepeat(False)
        return action

    def _is_unseen(self, question: Question) -> bool:
        unseen = self.glance.is_too_short(on_screen=question.source == RECORD or self._card.crop.crop is not None)
        if unseen and self._insisted is None:
            self._card.show_note(TOO_SOON, "muted")
        return unseen

    def _accept_entry(self) -> None:
        question, text = self._question, self._card.entry.text().strip()
        if question is None or self._pointing.is_reading or self._is_unseen(question):
            return
        if text == question.proposal and self._pointing.box and not self._pointing.ink_of(text):
            self._pointing.drop()  # The proposal is not confirmed while the card shows other ink.
            return
        objection = None
        with self._context.reporting():
            objection = objection_to(self._project, question, text)
        if objection is None or (text == self._insisted and not objection.final):
            answers = partial(self._accepted, question, text, self._pointing.ink_of(text))
            self.record(answers, partial(self.answered.emit, question, text))
        else:
            self._insisted = text
            self._card.show_note(f"{objection.reason}. {_remedy(question, objection)}")
            self._card.entry.selectAll()
            self.glance.restart()

    def _accepted(self, question: Question, text: str, pointed: Box | None) -> list[Answer]:
        own, *others = accepted(self._project, question, text)
        return [replace(own, pointed=pointed), *others]

    def _answer(self, verdict: Verdict) -> None:
        if (question := self._question) and not self._is_unseen(question):
            self.record(lambda: [Answer(question, verdict)], partial(self.answered.emit, question, ""))

    def _record(self, make_answers: Callable[[], Sequence[Answer]]) -> bool:
        self._context.jobs.begin_gesture()
        with self._context.reporting():
            answers = make_answers()
            signed = {each.question.record for each in answers if self._is_signed(each.question.record)}
            self._lesson.begin()
            self._lesson.tell(answers[0], record_answers(self._project, answers))
            if not all(map(self._is_signed, signed)):
                self._context.notify(SIGNATURE_VOID)
            return True
        return False

    def _is_signed(self, record: str) -> bool:
        return self._project.states.of(record) is RecordState.SIGNED

    def _put_off(self) -> None:
        if question := self._question:
            self._project.questions.postpone(question)
            self.postponed.emit(question)


def _remedy(question: Question, objection: Objection) -> str:
    if objection.final:
        return "Type it again, or mark it unreadable."
    return "Press Enter again to accept that." if question.source == RECORD else "Press Enter again to keep it."
