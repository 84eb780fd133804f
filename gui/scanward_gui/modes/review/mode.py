"""Which question is on the card, and what the keys do with it."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QApplication, QWidget

from scanward.extraction.records.assembly import MISSING
from scanward.project import PageKey, Step
from scanward.project.records.questions import Question
from scanward.project.records.wording import problem_of
from scanward.project.types import FORGOTTEN, RECORD, VALUE
from scanward.workflows.review.answers import objection_to, record_answers
from scanward.workflows.review.arranging import mark_not_a_form
from scanward.workflows.review.next_question import after_row_edit, after_undo, reopened, still_asked
from scanward.workflows.review.value_answers import (
    accepted,
    is_stray_line,
    kind_taught,
    question_at,
)
from scanward.workflows.review.verdicts import Answer, Verdict
from scanward_gui.context import Context
from scanward_gui.mode import Mode
from scanward_gui.modes.review import accountability
from scanward_gui.modes.review.display import PANEL, Display
from scanward_gui.modes.review.entry import ENTER_KEYS, POSTPONE, REJECT, UNREADABLE
from scanward_gui.modes.review.tool import ReviewTool
from scanward_gui.services.review import ReviewService


class ReviewMode(Mode):
    """The card changes only by the reviewer's own keys: work in the background never swaps it under their fingers."""

    panel_width = PANEL
    keys = (
        ("Enter", "Accept the value and go on"),
        ("Type", "Replace the value"),
        ("Up, Down", "Go through other candidates"),
        ("Click", "Open a value on the scan"),
        ("Drag", "Move the edge of a table's column"),
        ("Space", "Untick a like error in the grid"),
    )

    def __init__(self, context: Context, service: ReviewService) -> None:
        super().__init__(context)
        self._project, self._queue = context.project, context.project.questions
        self._browsing = self._chosen_in_rows = False
        self._shown: PageKey | None = None
        self._insisted: str | None = None
        self._display = display = Display(context, self._add_answers(), self)
        self.side, self.card, self.record_box = display.side, display.side.card, display.record_box
        self.rows, self.row_actions, self.marks = display.rows, display.row_actions, display.marks
        self._views, self._progress = display.views, display.progress
        self.grid, self.table = self._views.grid, self._views.table
        self.panel, self.bottom = self.side, self._views
        self.tool = ReviewTool(self.marks, self.row_actions, self._open_on_page, self._take_key)
        self._fill_menu(service)
        self._connect()
        self.show_bottom(False)

    @property
    def question(self) -> Question | None:
        return self._display.question

    def _connect(self) -> None:
        self.card.entry.entered.connect(self._accept.trigger)
        self.card.remedy.clicked.connect(self._remedy)
        self.side.onward.clicked.connect(lambda: self._go_on())
        self._views.switched.connect(self._overview_switched)
        self.grid.confirmed.connect(self._confirm_all)
        self.grid.chosen.connect(self._show)
        self.table.chosen.connect(self._open_cell)
        self.table.opened.connect(self.card.entry.start)
        self.rows.view.chosen.connect(lambda cell: self._open_cell(cell.key, cell.place, in_rows=True))
        self.rows.opened.connect(self.card.entry.start)
        self.row_actions.edited.connect(self._rows_edited)
        self.context.questions_changed.connect(self._queue_changed)
        self.context.documents_deleted.connect(self._documents_deleted)

    def _add_answers(self) -> Sequence[QAction]:
        self._accept = self.action("&Accept\tEnter", self._accept_entry, icon="mdi6.check")
        self._accept.setIconText("Accept")
        self._reject = self.action("&Reject", partial(self._answer, Verdict.REJECT), REJECT, "mdi6.close")
        self._postpone = self.action("&Postpone", self._put_off, POSTPONE, "mdi6.skip-next-outline")
        unreadable = partial(self._answer, Verdict.UNREADABLE)
        self._unreadable = self.action("&Unreadable", unreadable, UNREADABLE, "mdi6.eye-off-outline")
        return self._accept, self._reject, self._postpone, self._unreadable

    def _fill_menu(self, service: ReviewService) -> None:
        self.action("Go to the &next question", self._go_on, "Ctrl+J")
        self.separator()
        self.menu.addActions([self._views.grid_action, self._views.table_action])
        self.separator()
        for menu in (self.row_actions.menu, self.record_box.pages_menu, self.record_box.template_menu):
            self.menu.addMenu(menu)
        self._changes = self.action("Pages whose template has c&hanged…", service.show_template_changes)
        self.separator()
        accountability.add_actions(self, self._go_on)

    def activated(self) -> None:
        self._shown = None
        self._follow_templates()
        self._display.widen_scan()
        self._go_on()
        self._progress.measure_spot_check()

    def deactivated(self) -> None:
        self._display.restore_scan()

    def page_changed(self) -> None:
        earlier, key = self._shown, self.context.key
        self._shown = key
        if not self._display.turning and (self.question is None or self.question.key != key):
            self._browsing = self._browsing or earlier not in (None, key)
            self._show(next(iter(self._queue.on_page(key)), None) if key else None, reveal=False)
        self._display.refresh()

    def decisions_changed(self, step: Step) -> None:
        if any(each.kind == FORGOTTEN for each in step.decisions):
            self._progress.set_lesson()
            self._progress.show(self.question)
        elif step.action != "do":
            self._progress.set_lesson()
            question = after_undo(self._project, step)
            if question or (self.question and not self._queue.find(self.question.identity)):
                self._show(question or self._queue.next())
            self._views.fill_grid(self.question)
        if any(each.kind == VALUE and "sample" in each.data for each in step.decisions):
            self._progress.measure_spot_check()

    def cancel(self) -> None:
        """Esc gives up adding a row, or drops what was typed; then it closes the grid or the table."""
        if self.row_actions.adding.isChecked():
            self.row_actions.adding.setChecked(False)
        elif self.question and self.card.entry.text() != self.question.proposal:
            self._show(self.question)
        elif self._table_in_use() is self.rows.view and self.card.entry.hasFocus():
            self.rows.view.setFocus()
        elif self._views.shows_table and self.card.entry.hasFocus():
            self.table.view.setFocus()
        else:
            self._views.switch()

    def _show(self, question: Question | None, reveal: bool = True) -> None:
        self._insisted = None
        self._display.show(question, reveal)
        for action in (self._accept, self._postpone):
            action.setEnabled(question is not None)
        self._unreadable.setEnabled(self._has_entry)
        self._reject.setEnabled(question is not None and question.proposal != question.seen)

    def _go_on(self, after: Question | None = None) -> None:
        self._browsing = self._chosen_in_rows = False
        self._show(self._queue.next(after))
        self._views.fill_grid(self.question)
        self._focus()

    def _focus(self) -> None:
        keyboard = self.card.entry if self._has_entry else self.context.canvas
        (self.grid.tiles if self._views.shows_grid else keyboard).setFocus()

    @property
    def _has_entry(self) -> bool:
        """A question on a record's pages has nothing to type."""
        return self.question is not None and self.question.source != RECORD

    def _remedy(self) -> None:
        if self.question and self.question.ink and is_stray_line(self.question):
            self.row_actions.add_boxed(self.question.ink)
        elif self.question and self.question.row:
            self.row_actions.delete.trigger()
        elif self.question and problem_of(self.question) == MISSING:
            self.record_box.add_pages()
        elif self.question:
            with self.context.reporting():
                mark_not_a_form(self._project, [self.question.key])

    def _accept_entry(self) -> None:
        question, text = self.question, self.card.entry.text().strip()
        if question is None:
            return
        objection = None
        with self.context.reporting():
            objection = objection_to(self._project, question, text)
        if objection is None or (text == self._insisted and not objection.final):
            self._answer(Verdict.ACCEPT, text)
        else:
            self._insisted = text
            remedy = "Type it again, or mark it unreadable." if objection.final else "Enter again to keep it."
            self.card.object(f"{objection.reason}. {remedy}")
            self.card.entry.selectAll()

    def _answer(self, verdict: Verdict, text: str = "") -> None:
        if (question := self.question) is None:
            return
        is_accepted = verdict is Verdict.ACCEPT
        recorded = self._record(accepted(self._project, question, text) if is_accepted else [Answer(question, verdict)])
        again, table = still_asked(self._project, question), self._table_in_use()
        if not recorded or again or table:
            self._show(again or reopened(self._project, question) or self._queue.next())
            self._views.fill_grid(self.question)
            (table if table and not again else self.card.entry).setFocus()
        else:
            self._go_on(question if text == question.proposal else None)

    def _record(self, answers: Sequence[Answer]) -> bool:
        first = answers[0]
        self.context.jobs.begin_gesture()
        with self.context.reporting():
            learned = record_answers(self._project, answers)
            kind = kind_taught(self._project, first.question, first.text) if first.text else ("", "")
            self._progress.set_lesson(learned or "", kind)
            return True
        return False

    def _confirm_all(self, ticked: list[Question], unticked: list[Question]) -> None:
        """The odd ones out come next, on the card."""
        if not self._record([each for asked in ticked for each in accepted(self._project, asked, asked.proposal)]):
            return
        odd = next(filter(None, (self._queue.find(question.identity) for question in unticked)), None)
        if odd or not self._queue.count_kind(ticked[0].kind):
            self._views.switch()
        self._show(odd or self._queue.next(ticked[0]))
        self._views.fill_grid(self.question)
        self._focus()

    def _put_off(self) -> None:
        if self.question:
            self._queue.postpone(self.question)
            self._go_on(self.question)

    def _table_in_use(self) -> QWidget | None:
        """The table that the reviewer is going through, and that gets the keys back after an answer."""
        if self._browsing and self._chosen_in_rows and self.rows.isVisible():
            return self.rows.view
        return self.table.view if self._browsing and self._views.shows_table else None

    def _open_on_page(self, source: str, place: str) -> None:
        if key := self.context.key:
            self._show(self._queue.find((source, key, place)) or question_at(self._project, key, place), reveal=False)
            self.card.entry.setFocus()

    def _open_cell(self, key: PageKey, place: str, in_rows: bool = False) -> None:
        self._browsing, self._chosen_in_rows = True, in_rows
        if question := question_at(self._project, key, place):
            self._show(question)
        else:
            self.context.go_to(key)

    def _take_key(self, event: QKeyEvent) -> bool:
        """Keys pressed on the scan are meant for the card."""
        if event.key() in ENTER_KEYS and self.question is None:
            self._go_on()
        elif event.key() in ENTER_KEYS and not self._has_entry:
            self._accept.trigger()
        elif self._has_entry and (event.key() in ENTER_KEYS or (event.text().strip() and event.text().isprintable())):
            self.card.entry.setFocus()
            QApplication.sendEvent(self.card.entry, event.clone())
        else:
            return False
        return True

    def _overview_switched(self) -> None:
        self.show_bottom(self._views.shows_grid or self._views.shows_table)
        self._views.fill_grid(self.question)
        self.table.view.setFocus() if self._views.shows_table else self._focus()

    def _rows_edited(self, step: Step) -> None:
        """The card goes to the new cells. After a deletion it goes on as after any answer."""
        first, table = step.applied[0], self._table_in_use()
        question = after_row_edit(self._project, first) if first.after is not None or table else None
        if question is None:
            self._go_on()
            return
        self._show(question)
        self._views.fill_grid(question)
        (table if table and first.after is None else self.card.entry).setFocus()

    def _follow_templates(self) -> None:
        self._changes.setEnabled(self._project.proposals.count_changed_templates() > 0)
        if (width := self._display.wanted_width()) != self.panel_width:
            self.card.set_low(width > PANEL)
            self.ask_for_width(width)

    def _queue_changed(self) -> None:
        if not self.active:
            return
        self._follow_templates()
        question = self.question
        if question is None and not self._browsing and self._queue.count():
            had_focus = self.context.canvas.hasFocus()
            self._show(self._queue.next())
            if had_focus:
                self._focus()
        elif question and self.card.entry.text() == question.proposal:
            now = self._queue.find(question.identity) or reopened(self._project, question)
            if now is None and question.source == RECORD:  # Its pages have been put right.
                self._go_on()
            elif now != question:
                self._show(now, reveal=False)
        self._display.refresh()

    def _documents_deleted(self) -> None:
        self._progress.set_lesson()
        self.table.reload()
        if self.active:
            self._go_on()
        else:
            self._show(None)
