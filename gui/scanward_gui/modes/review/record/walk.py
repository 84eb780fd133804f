"""Going through the records one by one, and through each one's questions."""

from functools import partial

from PySide6.QtCore import QObject

from scanward.extraction.records.sign_off import RecordState
from scanward.project import Decision
from scanward.project.records.questions import Question
from scanward.project.records.signatures import signed_section
from scanward.workflows.review.next_question import reopened
from scanward.workflows.review.records import record_names
from scanward.workflows.review.records.record_walk import first_value, next_in_record
from scanward.workflows.review.records.signing import next_to_sign
from scanward_gui.context import Context
from scanward_gui.modes.review.display import Display
from scanward_gui.widgets.controls import make_action


class RecordWalk(QObject):
    """Chooses what the card shows while the reviewer works by record."""

    def __init__(self, context: Context, display: Display) -> None:
        super().__init__(context)
        self._context, self._project, self._display = context, context.project, display
        self.actions = (
            make_action(self, "Previous record", partial(self._turn, -1), "Ctrl+Up"),
            make_action(self, "Ne&xt record", partial(self._turn, 1), "Ctrl+Down"),
        )
        display.records.chosen.connect(partial(self.open, focus=False))
        display.signing.signed.connect(self._signed)

    def enter(self, question: Question | None) -> None:
        """The record view comes up on this question, or else on the page in view."""
        self._display.signing.open()
        self._display.show(question if question and question.record else self.first_on_page(), reveal=True)
        self._focus()

    def open(self, name: str | None, focus: bool = True) -> None:
        """At its first value. A page that shows no form is only turned to."""
        record, line = self._project.records.get(name or ""), self._project.listings.line(name or "")
        if record:
            self._display.show(first_value(self._project, record), reveal=True)
        elif line:
            self._context.go_to(line.key)
        if focus:
            self._focus()

    def open_first(self, state: RecordState | None) -> None:
        self._display.signing.open()
        name = self._project.states.following("", 1, [state]) if state else next_to_sign(self._project)
        if name:
            self.open(name)
        else:
            self.enter(None)

    def open_signed(self, signature: Decision) -> None:
        """After a signature was undone or redone."""
        if self._display.by_record:
            self.open(self._project.states.record_at(signed_section(signature)))

    def first_on_page(self) -> Question | None:
        key = self._context.key
        records = self._project.records.on_page(key) if key else []
        return first_value(self._project, records[0], key) if records else None

    def go_on(self) -> None:
        """To the record's next question. With none left, the card stays where it is."""
        question, record = self._display.question, self._project.records.get(self._current)
        if record is None:
            self.open(next_to_sign(self._project, self._current))
            return
        following = next_in_record(self._project, record, question)
        now = following or (reopened(self._project, question) if question else None)
        self._display.show(now or first_value(self._project, record), reveal=True)

    def tab(self, step: int) -> bool:
        """Whether there was a question to go to. From the last one, Tab goes on to the next control as ever."""
        display, question = self._display, self._display.question
        record = self._project.records.get(self._current) if display.by_record else None
        if record is None or display.is_unsaved:
            return False
        waiting = self._project.questions.of_record(record.id)[::step]
        if not waiting or (question and question.identity == waiting[-1].identity):
            return False
        display.show(next_in_record(self._project, record, question, step), reveal=True)
        self._focus()
        return True

    @property
    def _current(self) -> str:
        return self._display.records.current

    def _focus(self) -> None:
        (self._display.rows.view if self._display.rows.isVisible() else self._context.canvas).setFocus()

    def _turn(self, step: int) -> None:
        state = self._display.records.state if self._display.by_record else None
        if name := self._project.states.following(self._current, step, [state] if state else ()):
            self.open(name)
        else:
            self._context.notify(f"This is the {'last' if step > 0 else 'first'} record.")

    def _signed(self, name: str) -> None:
        """The next one is in the list's state, so that records with no questions can be signed in one go."""
        record, state = self._project.records.get(name), self._display.records.state
        title = record_names.full_title(self._project, record) if record else ""
        in_state = self._project.states.following(name, 1, [state]) if state else None
        self._display.lesson.forget()
        if following := in_state or next_to_sign(self._project, name):
            self._context.notify(f"Signed: {title}.")
            self.open(following)
        else:
            self._context.notify(f"Signed: {title}. Every record is signed now, and ready to export.")
            self._display.refresh()
