"""Which question is on the card, and where the keys are, in both ways of reviewing: by question and by record."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QCursor, QKeyEvent
from PySide6.QtWidgets import QMenu, QWidget

from scanward.extraction.records.assembly import MISSING
from scanward.extraction.records.sign_off import RecordState
from scanward.project import PageKey, Step
from scanward.project.records.questions import Identity, Question
from scanward.project.records.wording import problem_of
from scanward.project.types import FORGOTTEN, RECORD, SIGNATURE, VALUE
from scanward.workflows.review.next_question import after_row_edit, after_undo, reopened, still_asked
from scanward.workflows.review.value_answers import accepted, is_stray_line, question_at
from scanward.workflows.review.verdicts import Answer
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.mode import Mode
from scanward_gui.modes.review import accountability
from scanward_gui.modes.review.card.entry import ENTER_KEYS, STEPS, is_typing
from scanward_gui.modes.review.display import PANEL, Display
from scanward_gui.modes.review.overview.dialog import OverviewDialog
from scanward_gui.modes.review.record.walk import RecordWalk
from scanward_gui.modes.review.tool import ReviewTool
from scanward_gui.services.review import ReviewService
from scanward_gui.widgets.controls import make_action


class ReviewMode(Mode):
    """Chooses the question on the card, and moves the keyboard's focus. `Display` shows it.

    The card changes only by the reviewer's own keys: work in the background never swaps it under their fingers.
    """

    panel_width = PANEL
    keys = (
        ("Enter", "Accept the value and go on"),
        ("Type", "Replace the value"),
        ("Up, Down", "Go through other readings"),
        ("Arrows", "By record: walk through its values"),
        ("Tab, Shift+Tab", "By record: go through its questions"),
        ("Click", "Open a value on the scan, or take a word for the card"),
        ("Shift+Click", "Take the words up to this one too"),
        ("Drag", "Take the words in a box, or move a column's edge"),
        ("Space", "Untick a similar error in the grid"),
    )

    def __init__(self, context: Context, service: ReviewService) -> None:
        super().__init__(context)
        self._project, self._queue, self._page = context.project, context.project.questions, service.page
        self._browsing = False
        """Whether the reviewer has left the queue, for another page or for a cell of a table."""
        self._chosen_in_rows = False
        """Whether that cell is on the record's sheet, and not in the table of all records."""
        self._shown: PageKey | None = None
        self._add_ways()
        overview = make_action(self, "O&verview…", self._show_overview, "Ctrl+Shift+O", "mdi6.chart-box-outline")
        self._display = display = Display(context, service.page, (self.by_question, self.by_record), overview)
        self.side, self.card, self.record_box = display.side, display.card, display.record_box
        self.rows, self.row_actions, self.marks = display.rows, display.row_actions, display.marks
        self.lesson, self.signing, self.records = display.lesson, display.signing, display.records
        self.pointing = display.pointing
        self._lower_pane, self._progress, self._answering = display.lower_pane, display.progress, display.answering
        self.grid, self.table = self._lower_pane.grid, self._lower_pane.table
        self.panel, self.bottom = self.side, self._lower_pane
        self.walk = RecordWalk(context, display)
        self.tool = ReviewTool(context, display, self._open_on_page, self._take_key, self._pop_up)
        self._fill_menu(service, overview)
        self._connect(service)
        self.show_bottom(False)

    @property
    def question(self) -> Question | None:
        return self._display.question

    def _add_ways(self) -> None:
        self.by_question = make_action(self, "By &question", self._way_chosen, "Ctrl+Shift+Q", checkable=True)
        self.by_record = make_action(self, "By recor&d", self._way_chosen, "Ctrl+R", checkable=True)
        ways = QActionGroup(self)
        for way in (self.by_question, self.by_record):
            ways.addAction(way)
        self.by_question.setChecked(True)

    def _connect(self, service: ReviewService) -> None:
        self._answering.answered.connect(self._answered)
        self._answering.postponed.connect(self._go_on)
        self.card.remedy.clicked.connect(self._remedy)
        self.card.entry.stepped.connect(self._step)
        self.card.entry.offer_tab = self.rows.view.offer_tab = self.walk.tab
        self._progress.onward.connect(self._go_on)
        self._progress.to_records.connect(self.show_records)
        self._lower_pane.switched.connect(self._lower_pane_switched)
        self.grid.confirmed.connect(self._confirm_all)
        self.grid.chosen.connect(self._show)
        self.table.chosen.connect(lambda key, place: self._open_cell((VALUE, key, place)))
        self.rows.view.chosen.connect(partial(self._open_cell, in_rows=True))
        self.rows.view.entered.connect(self._enter_in_rows)
        for opened in (self.table.opened, self.rows.view.opened):
            opened.connect(self._start_typing)
        self.row_actions.edited.connect(self._rows_edited)
        self.signing.requested.connect(self._sign)
        service.records_requested.connect(self.show_records)
        self.context.questions_changed.connect(self._queue_changed)
        self.context.documents_deleted.connect(self._documents_deleted)

    def _fill_menu(self, service: ReviewService, overview: QAction) -> None:
        self.menu.addActions([self.by_question, self.by_record])
        self.separator()
        self.menu.addActions(self._answering.actions)
        self.action("Go to the &next question", self._go_on, "Ctrl+J")
        self.menu.addAction(self.lesson.action)
        self.separator()
        self.menu.addActions([self.signing.action, self.signing.take_back, *self.walk.actions])
        self.separator()
        self.menu.addActions(
            [self._lower_pane.grid_action, self._lower_pane.table_action, overview, self._display.zoom.action]
        )
        self.separator()
        self.menu.addMenu(self.row_actions.menu)
        self.menu.addMenu(self.record_box.pages_menu)
        self.menu.addMenu(self.record_box.template_menu)
        self._changes = self.action("Pages whose template has c&hanged…", service.show_template_changes)
        self.separator()
        accountability.add_actions(self, self.show_questions)

    def activated(self) -> None:
        self._shown = None
        self._follow_templates()
        if self._display.by_record:
            self.walk.enter(None)
        else:
            self._go_on()
        self._progress.measure_spot_check()

    def deactivated(self) -> None:
        self._display.zoom.restore()

    def page_changed(self) -> None:
        earlier, key = self._shown, self.context.key
        self._shown = key
        if self._display.turning:
            return
        if self.question is None or self.question.key != key:
            self._browsing = self._browsing or earlier not in (None, key)
            self._show_page(reveal=earlier not in (None, key))
        else:
            self._display.refresh()

    def decisions_changed(self, step: Step) -> None:
        if any(each.kind == FORGOTTEN for each in step.decisions):
            self.lesson.forget()
        elif step.action != "do" and any(each.kind == SIGNATURE for each in step.decisions):
            self.walk.open_signed(step.decisions[0])
        elif step.action != "do":
            self.lesson.forget()
            question = after_undo(self._project, step)
            if question:
                self._show(question)
            elif self.question and not self._queue.find(self.question.identity) and not self._display.by_record:
                self._show(self._queue.next())
            self._lower_pane.fill_grid(self.question)
        if any(each.kind == VALUE and "sample" in each.data for each in step.decisions):
            self._progress.measure_spot_check()

    def cancel(self) -> None:
        """Esc gives up adding a row, or drops what was typed; then it closes the grid or the table."""
        table = self._table_in_use()
        if self.row_actions.adding.isChecked():
            self.row_actions.adding.setChecked(False)
        elif self._display.is_unsaved:
            self._show(self.question)
        elif table and not table.hasFocus():
            table.setFocus()
        else:
            self._lower_pane.switch()

    def show_questions(self, first: Question | None = None) -> None:
        self.by_question.setChecked(True)
        self.show_listing(None)
        self._go_on()
        if first:
            self._show(first)

    def show_records(self, state: RecordState | None = None) -> None:
        """The first record in that state; with none, the next that is still to be signed."""
        self.by_record.setChecked(True)
        self.show_listing(self.records)
        self.records.narrow_to(state)
        self.walk.open_first(state)

    def _way_chosen(self) -> None:
        """The record view opens on the record of the card."""
        if self._display.by_record:
            self.show_listing(self.records)
            self.walk.enter(self.question)
        else:
            self.show_questions()

    def _sign(self) -> None:
        """Nobody signs from the card alone: the key first brings up the record."""
        if not self._display.by_record:
            self.by_record.trigger()
        elif self._display.is_unsaved:
            self.card.show_note("This is not saved yet. Enter saves it, and Esc drops it.")
        else:
            self.signing.sign()

    def _show_overview(self) -> None:
        dialog = OverviewDialog(self.context)
        dialog.records_chosen.connect(self.show_records)
        dialog.question_chosen.connect(self.show_questions)
        prompts.show(dialog)

    def _show(self, question: Question | None, reveal: bool = True) -> None:
        self._display.show(question, reveal)

    def _show_page(self, reveal: bool = False) -> None:
        key = self.context.key
        first = self.walk.first_on_page() if self._display.by_record else None
        if first is None and key:
            first = next(iter(self._queue.on_page(key)), None)
        self._show(first, reveal)

    def _go_on(self, after: Question | None = None) -> None:
        self._browsing = self._chosen_in_rows = False
        if self._display.by_record:
            self.walk.go_on()
        else:
            self._show(self._queue.next(after))
        self._lower_pane.fill_grid(self.question)
        self._focus()

    def _focus(self) -> None:
        if self._lower_pane.shows_grid:
            self.grid.tiles.setFocus()
        elif self._display.by_record and self.rows.record:
            self.rows.view.setFocus()
        else:
            (self.card.entry if self._has_entry else self.context.canvas).setFocus()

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
        else:
            self._page.dismiss.trigger()

    def _answered(self, question: Question, text: str, recorded: bool) -> None:
        again, table = still_asked(self._project, question), self._table_in_use()
        is_walking = self._display.by_record and table is self.rows.view
        if recorded and not again and (table is None or (is_walking and self.card.is_waiting)):
            self._go_on(question if text == question.proposal else None)
            return
        self._show(again or reopened(self._project, question) or self._queue.next())
        self._lower_pane.fill_grid(self.question)
        (table if table and not again else self.card.entry).setFocus()

    def _confirm_all(self, ticked: list[Question], unticked: list[Question]) -> None:
        def go_on(recorded: bool) -> None:
            """The odd ones out come next, on the card."""
            if not recorded:
                return
            odd = next(filter(None, (self._queue.find(question.identity) for question in unticked)), None)
            if odd or not self._queue.count_kind(ticked[0].kind):
                self._lower_pane.switch()
            self._show(odd or self._queue.next(ticked[0]))
            self._lower_pane.fill_grid(self.question)
            self._focus()

        def answers() -> list[Answer]:
            return [answer for each in ticked for answer in accepted(self._project, each, each.proposal)]

        self._answering.record(answers, go_on)

    def _table_in_use(self) -> QWidget | None:
        """The table that the reviewer is going through, and that gets the keys back after an answer."""
        if self._browsing and self._lower_pane.shows_table and not self._chosen_in_rows:
            return self.table.view
        is_in_rows = self._display.by_record or (self._browsing and self._chosen_in_rows)
        return self.rows.view if is_in_rows and self.rows.isVisible() else None

    def _open_on_page(self, source: str, place: str) -> None:
        if key := self.context.key:
            self._show(self._queue.find((source, key, place)) or question_at(self._project, key, place), reveal=False)
            self._focus()

    def _open_cell(self, identity: Identity, in_rows: bool = False) -> None:
        self._browsing, self._chosen_in_rows = True, in_rows
        source, key, place = identity
        question = question_at(self._project, key, place) if source == VALUE else self._queue.find(identity)
        if question:
            self._show(question)
        else:
            self.context.go_to(key)

    def _enter_in_rows(self) -> None:
        """Only a question is answered from the record. Any other value is opened first."""
        if self.question and self.card.is_waiting and (self._display.by_record or not self._has_entry):
            self._answering.accept.trigger()
        else:
            self._start_typing("")

    def _start_typing(self, typed: str) -> None:
        if self._has_entry:
            self._answering.glance.restart()
            self.card.entry.start(typed)

    def _step(self, step: int) -> None:
        """What was typed is never dropped by an arrow key."""
        if self.question and self._table_in_use() is self.rows.view and not self._display.is_unsaved:
            self.rows.view.setFocus()
            self.rows.view.step(step)

    def _take_key(self, event: QKeyEvent) -> bool:
        """Keys pressed on the scan are meant for the card. A click there has dropped the entry's selection."""
        if event.key() in ENTER_KEYS and event.isAutoRepeat():
            return True
        if event.key() in ENTER_KEYS and self.question:
            self._answering.accept.trigger()
        elif event.key() in ENTER_KEYS:
            self._go_on()
        elif self._has_entry and is_typing(event):
            self.card.entry.start(event.text())
        elif self._display.by_record and event.key() in STEPS and self.question:
            self._step(STEPS[event.key()])
        else:
            return False
        return True

    def _pop_up(self) -> None:
        menu = QMenu(self.panel)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self._page.actions)
        menu.addMenu(self.record_box.pages_menu)
        menu.popup(QCursor.pos())

    def _lower_pane_switched(self) -> None:
        self.show_bottom(self._lower_pane.shows_grid or self._lower_pane.shows_table)
        self._lower_pane.fill_grid(self.question)
        if self._lower_pane.shows_table:
            self.table.view.setFocus()
        else:
            self._focus()

    def _rows_edited(self, step: Step) -> None:
        """The card goes to the new cells. After a deletion it goes on as after any answer."""
        first, table = step.applied[0], self._table_in_use()
        question = after_row_edit(self._project, first) if first.after is not None or table else None
        if question is None:
            self._go_on()
            return
        self._show(question)
        self._lower_pane.fill_grid(question)
        (table if table and first.after is None else self.card.entry).setFocus()

    def _follow_templates(self) -> None:
        self._changes.setEnabled(self._project.proposals.count_changed_templates() > 0)
        if (width := self._display.wanted_width()) != self.panel_width:
            self.ask_for_width(width)

    def _queue_changed(self) -> None:
        if not self.active:
            return
        self._follow_templates()
        question, by_record = self.question, self._display.by_record
        if question is None and by_record:
            self._show_page()
        elif question is None and not self._browsing and self._queue.count():
            had_focus = self.context.canvas.hasFocus()
            self._show(self._queue.next())
            if had_focus:
                self._focus()
        elif question and not self._display.is_unsaved:
            now = self._queue.find(question.identity) or reopened(self._project, question)
            if now is None and by_record:
                self._show_page()
            elif now is None and question.source == RECORD:  # Its pages have been put right.
                self._go_on()
            elif now != question:
                self._show(now, reveal=False)
        self._display.refresh()

    def _documents_deleted(self) -> None:
        self.lesson.forget()
        self.table.reload()
        self._show(None)
        if self.active:
            self.activated()
