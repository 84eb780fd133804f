"""Signing the record in view."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QAbstractSlider

from scanward.project.records.standing import StoredRecord
from scanward.workflows.review import signing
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
        self._record, self._end_seen = "", False
        self.action = make_action(self, "Sign o&ff", self.requested.emit, SIGN_KEYS, "mdi6.draw-pen")
        self.action.setAutoRepeat(False)
        self.take_back = make_action(self, "Take &back my signature", self._take_back)
        self.bar = SignBar(self.action)
        scroll_bar = pane.view.verticalScrollBar()
        scroll_bar.valueChanged.connect(self._note_scrolling)
        scroll_bar.rangeChanged.connect(lambda: self.refresh())
        context.image_ready.connect(self._glance.restart)

    def open(self) -> None:
        """The record view has just come up."""
        self._glance.restart()

    def refresh(self) -> None:
        record, states = self._pane.record, self._project.states
        name = record.id if record else ""
        if name != self._record:
            self._record, self._end_seen = name, False
            self._glance.restart()
        signed, questions = states.sign_off(name), states.count_questions(name)
        can_sign = record is not None and not self._project.read_only
        self.action.setEnabled(can_sign)
        self.take_back.setEnabled(can_sign and signed is not None and self._project.reviewer in signed.reviewers)
        is_ready = record is not None and can_sign and not signing.obstacle(self._project, record)
        self.bar.button.setEnabled(is_ready)
        self.bar.button.setText("Show the rest" if is_ready and not self._is_all_seen else "Sign off")
        keys = (
            self.action.shortcut().toString(self.action.shortcut().SequenceFormat.NativeText).replace("Return", "Enter")
        )
        advice = f"Check it against the scan, then {keys}." if is_ready else ""
        self.bar.show_state(signed, questions, "Tab goes to the next one." if questions else advice)

    def sign(self) -> None:
        if (record := self._pane.record) is None:
            return
        if reason := signing.obstacle(self._project, record):
            self._context.notify(reason)
        elif not self._is_all_seen:
            self._pane.view.verticalScrollBar().triggerAction(QAbstractSlider.SliderAction.SliderPageStepAdd)
            self._glance.restart()
        elif self._glance.is_too_short():
            self._context.notify(TOO_SOON)
        else:
            self._context.as_reviewer(lambda: self._sign(record))

    @property
    def _is_all_seen(self) -> bool:
        return self._end_seen or self._pane.view.shows_end

    def _sign(self, record: StoredRecord) -> None:
        self._context.jobs.begin_gesture()
        with self._context.reporting():
            signing.sign_off(self._project, record)
            self.signed.emit(record.id)

    def _take_back(self) -> None:
        if record := self._pane.record:
            with self._context.reporting():
                signing.take_back(self._project, record)

    def _note_scrolling(self) -> None:
        if not self._end_seen and self._pane.view.shows_end and self._pane.view.verticalScrollBar().value():
            self._end_seen = True
            self.refresh()
