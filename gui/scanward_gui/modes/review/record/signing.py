"""Signing the record in view."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QKeySequence

from scanward.project.records.standing import StoredRecord, page_of
from scanward.workflows.review.records import signing
from scanward_gui.context import Context
from scanward_gui.modes.review.glance import TOO_SOON, Glance
from scanward_gui.modes.review.record.pane import RecordPane
from scanward_gui.modes.review.record.sign_bar import SignBar
from scanward_gui.widgets.controls import make_action

SIGN_KEYS = "Ctrl+Return", "Ctrl+Enter"


class Signing(QObject):
    """A record is signed only once all of its sheet has been on screen, and never by a key that came too soon."""

    requested = Signal()
    signed = Signal(str)
    """The record's ID."""

    def __init__(self, context: Context, pane: RecordPane) -> None:
        super().__init__(context)
        self._context, self._project, self._pane = context, context.project, pane
        self._glance = Glance()
        self._record, self._seen = "", set[int]()
        """The lines of the sheet that have been on screen."""
        self.action = make_action(self, "Sign o&ff", self.requested.emit, SIGN_KEYS, "mdi6.draw-pen")
        self.action.setAutoRepeat(False)
        self.take_back = make_action(self, "Take &back my signature", self._take_back)
        self.bar = SignBar(self.action)
        pane.view.painted.connect(self._note_view)
        context.image_ready.connect(self._glance.restart)

    def open(self) -> None:
        """The record view has just come up."""
        self._glance.restart()
        self._seen.clear()
        self._pane.view.viewport().update()

    def refresh(self) -> None:
        record, states = self._pane.record, self._project.states
        name = record.id if record else ""
        if name != self._record:
            self._record, self._seen = name, set()
            self._glance.restart()
        signed, questions = states.sign_off(name), states.count_questions(name)
        can_sign = record is not None and not self._project.read_only
        self.action.setEnabled(can_sign)
        self.take_back.setEnabled(can_sign and signed is not None and self._project.reviewer in signed.reviewers)
        is_ready = record is not None and can_sign and not signing.obstacle(self._project, record)
        self.bar.button.setEnabled(is_ready)
        self._name_button()
        advice = self._how_to_sign(record) if record and is_ready else ""
        self.bar.show_state(signed, questions, "Tab goes to the next one." if questions else advice)

    def sign(self) -> None:
        if (record := self._pane.record) is None:
            return
        if reason := signing.obstacle(self._project, record):
            self._context.notify(reason)
        elif self._glance.is_too_short():
            self._context.notify(TOO_SOON)
        elif (unseen := self._first_unseen()) is not None:
            self._pane.view.bring_to_top(unseen)
            self._glance.restart()
        else:
            self._context.as_reviewer(lambda: self._sign(record))

    def _how_to_sign(self, record: StoredRecord) -> str:
        """The scan shows one page at a time, so it says when there are more."""
        keys = self.action.shortcuts()[-1].toString(QKeySequence.SequenceFormat.NativeText)
        pages = len(set(map(page_of, record.sections)))
        return f"Check the scan, then {keys}." if pages == 1 else f"Check its {pages} pages, then {keys}."

    def _first_unseen(self) -> int | None:
        return next((row for row in range(len(self._pane.view.rows.lines)) if row not in self._seen), None)

    def _name_button(self) -> None:
        is_partly_seen = self.bar.button.isEnabled() and self._seen and self._first_unseen() is not None
        self.bar.button.setText("Show the rest" if is_partly_seen else "Sign off")

    def _sign(self, record: StoredRecord) -> None:
        self._context.jobs.begin_gesture()
        with self._context.reporting():
            signing.sign_off(self._project, record)
            self.signed.emit(record.id)

    def _take_back(self) -> None:
        if record := self._pane.record:
            with self._context.reporting():
                signing.take_back(self._project, record)

    def _note_view(self) -> None:
        self._seen.update(self._pane.view.lines_in_view)
        self._name_button()
