"""Which question is on the card, and what the keys do with it."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QWidget

from scanward.extraction.records.assembly import MISSING
from scanward.project import Decision, PageKey, Step
from scanward.project.records.cells import table_shapes
from scanward.project.records.questions import Question
from scanward.project.records.wording import problem_of
from scanward.project.types import FORGOTTEN, RECORD, ROW, VALUE
from scanward.workflows.review.answers import objection_to, record_answers
from scanward.workflows.review.arranging import mark_not_a_form
from scanward.workflows.review.audit import history
from scanward.workflows.review.value_answers import (
    accepted,
    is_stray_line,
    kind_taught,
    options,
    question_at,
    question_near,
)
from scanward.workflows.review.verdicts import Answer, Verdict
from scanward_gui.context import Context
from scanward_gui.mode import Mode
from scanward_gui.modes.review import accountability
from scanward_gui.modes.review.crops import Crops
from scanward_gui.modes.review.entry import ENTER_KEYS, POSTPONE, REJECT, UNREADABLE
from scanward_gui.modes.review.overviews import Overviews
from scanward_gui.modes.review.panel import Panel
from scanward_gui.modes.review.progress import Progress
from scanward_gui.modes.review.record_box import RecordBox
from scanward_gui.modes.review.row_actions import RowActions
from scanward_gui.modes.review.rows_pane import RowsPane
from scanward_gui.modes.review.tool import ReviewTool
from scanward_gui.services.review import ReviewService

PANEL, WIDE_PANEL = 360, 480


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
        self.question: Question | None = None
        self._browsing = self._moving = False
        self._shown: PageKey | None = None
        self._insisted: str | None = None
        self._chosen_in_rows = False
        self.record_box, self._crops = RecordBox(context), Crops(context, self)
        self.row_actions = RowActions(context, lambda: self.rows.table.name)
        self.rows: RowsPane = RowsPane(self._project, self.row_actions.menu.actions())
        self._views = views = Overviews(context, self._crops)
        self._add_actions(service)
        answers = self._accept, self._reject, self._postpone, self._unreadable
        self.side = Panel(answers, (views.grid_action, views.table_action), self.rows, self.record_box)
        self.card, self.grid, self.table = self.side.card, views.grid, views.table
        self._progress = Progress(context, self.side, views.grid_action)
        tool = ReviewTool(self.row_actions, self._open_on_page, self._take_key)
        self.panel, self.bottom, self.tool, self.marks = self.side, views, tool, tool.marks
        self._connect()
        self.show_bottom(False)

    def _connect(self) -> None:
        self.card.entry.entered.connect(self._accept.trigger)
        self.card.remedy.clicked.connect(self._remedy)
        self.side.onward.clicked.connect(lambda: self._go_on())
        self.side.unmatched.clicked.connect(self._views.show_unmatched)
        self._views.switched.connect(self._overview_switched)
        self.grid.confirmed.connect(self._confirm_all)
        self.grid.chosen.connect(self._show)
        self.table.chosen.connect(self._open_cell)
        self.table.opened.connect(self._edit)
        self.rows.view.chosen.connect(lambda cell: self._open_cell(cell.key, cell.place, in_rows=True))
        self.rows.opened.connect(self._edit)
        self.rows.names.activated.connect(lambda: self.row_actions.refresh(self.record_box.record, self.question))
        self.row_actions.edited.connect(self._rows_edited)
        self._crops.ready.connect(self._show_crop)
        self.context.questions_changed.connect(self._queue_changed)
        self.context.documents_deleted.connect(self._documents_deleted)

    def _add_actions(self, service: ReviewService) -> None:
        self._accept = self.action("&Accept\tEnter", self._accept_entry, icon="mdi6.check")
        self._accept.setIconText("Accept")
        self._reject = self.action("&Reject", partial(self._answer, Verdict.REJECT), REJECT, "mdi6.close")
        self._postpone = self.action("&Postpone", self._put_off, POSTPONE, "mdi6.skip-next-outline")
        unreadable = partial(self._answer, Verdict.UNREADABLE)
        self._unreadable = self.action("&Unreadable", unreadable, UNREADABLE, "mdi6.eye-off-outline")
        self.action("Go to the &next question", self._go_on, "Ctrl+J")
        self.separator()
        self.menu.addActions([self._views.grid_action, self._views.table_action])
        self.separator()
        self.menu.addMenu(self.row_actions.menu)
        self.menu.addMenu(self.record_box.pages_menu)
        self.menu.addMenu(self.record_box.template_menu)
        self._changes = self.action("Pages whose template has c&hanged…", service.show_template_changes)
        self.separator()
        self.action("&Spot check…", partial(accountability.start_spot_check, self.context, self._go_on))
        self.action("&Export the audit trail…", partial(accountability.export_trail, self.context))
        self.action("&Copy for a second reviewer…", partial(accountability.make_copy, self.context))
        self.action("&Merge a copy…", partial(accountability.merge_in, self.context))

    def activated(self) -> None:
        self._shown = None
        self._fit_panel()
        self._go_on()
        self._progress.measure_spot_check()

    def page_changed(self) -> None:
        earlier, key = self._shown, self.context.key
        self._shown = key
        if not self._moving and (self.question is None or self.question.key != key):
            self._browsing = self._browsing or earlier not in (None, key)
            self._show(next(iter(self._queue.on_page(key)), None) if key else None, reveal=False)
        self._mark()

    def decisions_changed(self, step: Step) -> None:
        if any(each.kind == FORGOTTEN for each in step.decisions):
            self._progress.set_lesson()
            self._progress.show(self.question)
        elif step.action != "do":
            self._progress.set_lesson()
            undone = [each for each in step.decisions if each.key]
            places = {(each.key, each.place) for each in undone}
            asked = (each for key in reversed(step.keys) for each in self._queue.on_page(key))
            question = next((each for each in asked if (each.key, each.place) in places), None)
            if undone and undone[0].kind == ROW:
                question = self._question_after(undone[0])
            if question is None and len(undone) == 1 and undone[0].key and undone[0].kind == VALUE:
                question = question_at(self._project, undone[0].key, undone[0].place)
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
        self.question, self._insisted = question, None
        if question:
            if reveal:
                self._moving = True
                try:
                    self.context.go_to(question.key, question.ink)
                finally:
                    self._moving = False
            document = self._project.documents.get(question.key.document)
            where = document.name + f", page {question.key.index + 1}" * (document.page_count > 1) if document else ""
            waiting = self._queue.find(question.identity) is not None
            self.card.show_question(question, where, options(self._project, question), waiting)
            self.side.show_card(history(self._project, question))
            self._show_crop()
            self.context.jobs.run(partial(self._queue.following, question), self._prefetch, key="review: next crop")
        for action in (self._accept, self._postpone):
            action.setEnabled(question is not None)
        self._unreadable.setEnabled(self._has_entry)
        self._reject.setEnabled(question is not None and question.proposal != question.seen)
        self._mark()
        self._progress.show(self.question)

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
        again, table = self._queue.find(question.identity) or self._rest_of_row(question), self._table_in_use()
        if not recorded or again or table:
            self._show(again or self._reopened(question) or self._queue.next())
            self._views.fill_grid(self.question)
            (table if table and not again else self.card.entry).setFocus()
        else:
            self._go_on(question if text == question.proposal else None)

    def _rest_of_row(self, question: Question) -> Question | None:
        """What is still asked of a whole row comes next."""
        places = question.row.others if question.row else ()
        return next(filter(None, (self._queue.find((VALUE, question.key, place)) for place in places)), None)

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

    def _reopened(self, question: Question) -> Question | None:
        return question_at(self._project, question.key, question.place) if question.source == VALUE else None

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

    def _edit(self, typed: str) -> None:
        self.card.entry.setFocus()
        if typed:
            self.card.entry.insert(typed)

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
        question = self._question_after(first) if first.after is not None or table else None
        if question is None:
            self._go_on()
            return
        self._show(question)
        self._views.fill_grid(question)
        (table if table and first.after is None else self.card.entry).setFocus()

    def _question_after(self, edit: Decision) -> Question | None:
        return question_near(self._project, edit.key, edit.box) if edit.key and edit.box else None

    def _fit_panel(self) -> None:
        """By the templates rather than by the record, so that the scan does not jump from card to card."""
        forms = (stored.form for stored in self._project.records.templates().usable.values())
        width = WIDE_PANEL if any(map(table_shapes, forms)) else PANEL
        if width != self.panel_width:
            self.card.set_low(width == WIDE_PANEL)
            self.ask_for_width(width)

    def _queue_changed(self) -> None:
        if not self.active:
            return
        self._fit_panel()
        question = self.question
        if question is None and not self._browsing and self._queue.count():
            had_focus = self.context.canvas.hasFocus()
            self._show(self._queue.next())
            if had_focus:
                self._focus()
        elif question and self.card.entry.text() == question.proposal:
            now = self._queue.find(question.identity) or self._reopened(question)
            if now is None and question.source == RECORD:  # Its pages have been put right.
                self._go_on()
            elif now != question:
                self._show(now, reveal=False)
        self._mark()
        self._progress.show(self.question)

    def _documents_deleted(self) -> None:
        self._progress.set_lesson()
        self.table.reload()
        if self.active:
            self._go_on()
        else:
            self._show(None)

    def _prefetch(self, question: Question | None) -> None:
        self._crops.fetch([question] if question else [])

    def _show_crop(self) -> None:
        self.card.crop.set_crop(self._crops.get(self.question) if self.question else None)

    def _mark(self) -> None:
        key, question = self.context.key, self.question
        records = self._project.records.on_page(key) if key else []
        self.marks.set_page(key, records, self._queue.on_page(key) if key else ())
        self.marks.current = question.ink if question and question.key == key else None
        self.marks.cause = question.mark if question and question.key == key else None
        self.context.canvas.update_overlay()
        self.record_box.refresh(records, question.record if question else "")
        record = self.record_box.record
        self._views.template = record.template if record else ""
        self.rows.refresh(record, question)
        self.row_actions.refresh(record, question)
        self.card.show_row(self.rows.row_of(question) if question else ())
        self._changes.setEnabled(self._project.proposals.count_changed_templates() > 0)
