"""Which question is on the card, and what the keys do with it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QStackedWidget

from scanward.extraction.records.assembly import MISSING
from scanward.project import PageKey, Step
from scanward.project.records.proposals import Shows
from scanward.project.records.questions import Kind, Question
from scanward.project.records.wording import problem_of
from scanward.project.types import FORGOTTEN, RECORD, VALUE
from scanward.workflows.review.answers import objection_to, record_answers
from scanward.workflows.review.arranging import mark_not_a_form
from scanward.workflows.review.audit import history
from scanward.workflows.review.spot_check import SpotCheck, spot_check_result
from scanward.workflows.review.value_answers import kind_taught, options, question_at
from scanward.workflows.review.verdicts import Answer, Verdict
from scanward_gui.context import Context
from scanward_gui.mode import Mode
from scanward_gui.modes.review import accountability
from scanward_gui.modes.review.crops import Crops
from scanward_gui.modes.review.entry import ENTER_KEYS, POSTPONE, REJECT, UNREADABLE
from scanward_gui.modes.review.like_grid import LikeGrid
from scanward_gui.modes.review.marks import Marks
from scanward_gui.modes.review.panel import Panel, say
from scanward_gui.modes.review.record_box import RecordBox
from scanward_gui.modes.review.table import ValuesTable
from scanward_gui.services.review import ReviewService
from scanward_gui.widgets.controls import sentence

MOST_IN_GRID = 500


class ReviewMode(Mode):
    """The card changes only by the reviewer's own keys: work in the background never swaps it under their fingers."""

    panel_width = 360
    keys = (
        ("Enter", "Accept the value and go on"),
        ("Type", "Replace the value"),
        ("Up, Down", "Go through other candidates"),
        ("Click", "Open a value on the scan"),
        ("Space", "Untick a like error in the grid"),
    )

    def __init__(self, context: Context, service: ReviewService) -> None:
        super().__init__(context)
        self._project, self._queue = context.project, context.project.questions
        self.question: Question | None = None
        self._browsing = self._moving = False
        self._shown: PageKey | None = None
        self._insisted: str | None = None
        self._lesson: tuple[str, Kind] = "", ("", "")
        self.record_box = RecordBox(context)
        self._add_actions(service)
        answers = self._accept, self._reject, self._postpone, self._unreadable
        self.side = Panel(answers, (self._grid, self._table), self.record_box)
        self.card, self._crops = self.side.card, Crops(context, self)
        self.grid, self.table = LikeGrid(self._crops, self._is_fit), ValuesTable(context)
        self._views, self._marks = QStackedWidget(), Marks(self._open_on_page, self._take_key)
        self._views.addWidget(self.grid)
        self._views.addWidget(self.table)
        self.panel, self.bottom, self.tool = self.side, self._views, self._marks
        self.card.entry.entered.connect(self._accept.trigger)
        self.side.onward.clicked.connect(lambda: self._go_on())
        self.side.unmatched.clicked.connect(self._show_unmatched)
        self.grid.confirmed.connect(self._confirm_all)
        self.grid.chosen.connect(self._show)
        self.table.chosen.connect(self._open_cell)
        self.table.opened.connect(self._edit)
        self._crops.ready.connect(self._show_crop)
        self.card.remedy.clicked.connect(self._remedy)
        context.questions_changed.connect(self._queue_changed)
        context.records_changed.connect(lambda _: self.table.records_changed())
        context.documents_deleted.connect(self._documents_deleted)
        self.show_bottom(False)

    def _add_actions(self, service: ReviewService) -> None:
        self._accept = self.action("&Accept\tEnter", self._accept_entry, icon="mdi6.check")
        self._accept.setIconText("Accept")
        self._reject = self.action("&Reject", partial(self._answer, Verdict.REJECT), REJECT, "mdi6.close")
        self._postpone = self.action("&Postpone", self._put_off, POSTPONE, "mdi6.skip-next-outline")
        unreadable = partial(self._answer, Verdict.UNREADABLE)
        self._unreadable = self.action("&Unreadable", unreadable, UNREADABLE, "mdi6.eye-off-outline")
        self.action("Go to the &next question", self._go_on, "Ctrl+J")
        self.separator()
        self._grid = self.action("&Like errors", self._toggle_grid, "Ctrl+G", "mdi6.view-grid-outline", checkable=True)
        self._table = self.action("&Table", self._toggle_table, "Ctrl+T", "mdi6.table", checkable=True)
        self.separator()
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
        self._go_on()
        self._measure()

    def page_changed(self) -> None:
        earlier, key = self._shown, self.context.key
        self._shown = key
        if not self._moving and (self.question is None or self.question.key != key):
            self._browsing = self._browsing or earlier not in (None, key)
            self._show(next(iter(self._queue.on_page(key)), None) if key else None, reveal=False)
        self._mark()

    def decisions_changed(self, step: Step) -> None:
        if any(each.kind == FORGOTTEN for each in step.decisions):
            self._lesson = "", ("", "")
            self._show_state()
        elif step.action != "do":
            self._lesson = "", ("", "")
            undone = [each for each in step.decisions if each.key]
            places = {(each.key, each.place) for each in undone}
            asked = (each for key in reversed(step.keys) for each in self._queue.on_page(key))
            question = next((each for each in asked if (each.key, each.place) in places), None)
            if question is None and len(undone) == 1 and undone[0].key and undone[0].kind == VALUE:
                question = question_at(self._project, undone[0].key, undone[0].place)
            if question or (self.question and not self._queue.find(self.question.identity)):
                self._show(question or self._queue.next())
            self._fill_grid()
        if any(each.kind == VALUE and "sample" in each.data for each in step.decisions):
            self._measure()

    def cancel(self) -> None:
        """Esc drops what was typed; then it closes the grid or the table."""
        if self.question and self.card.entry.text() != self.question.proposal:
            self._show(self.question)
        elif self._table.isChecked() and self.card.entry.hasFocus():
            self.table.view.setFocus()
        else:
            self._set_view(grid=False, table=False)

    def _show(self, question: Question | None, reveal: bool = True) -> None:
        self.question, self._insisted = question, None
        if question:
            if reveal:
                self._moving = True
                try:
                    self.context.go_to(question.key, question.box)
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
        self._show_state()

    def _go_on(self, after: Question | None = None) -> None:
        self._browsing = False
        self._show(self._queue.next(after))
        self._fill_grid()
        self._focus()

    def _focus(self) -> None:
        keyboard = self.card.entry if self._has_entry else self.context.canvas
        (self.grid.tiles if self._grid.isChecked() else keyboard).setFocus()

    @property
    def _has_entry(self) -> bool:
        """A question on a record's pages has nothing to type."""
        return self.question is not None and self.question.source != RECORD

    def _remedy(self) -> None:
        if self.question and problem_of(self.question) == MISSING:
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
        recorded = self._record([Answer(question, verdict, text)])
        again = self._queue.find(question.identity)
        if not recorded or again or self._browsing_table():
            self._show(again or self._reopened(question) or self._queue.next())
            self._fill_grid()
            (self.table.view if self._browsing_table() and not again else self.card.entry).setFocus()
        else:
            self._go_on(question if text == question.proposal else None)

    def _record(self, answers: Sequence[Answer]) -> bool:
        first = answers[0]
        self.context.jobs.begin_gesture()
        with self.context.reporting():
            learned = record_answers(self._project, answers)
            kind = kind_taught(self._project, first.question, first.text) if first.text else ("", "")
            self._lesson = learned or "", kind
            return True
        return False

    def _confirm_all(self, ticked: list[Question], unticked: list[Question]) -> None:
        """The odd ones out come next, on the card."""
        if not self._record([Answer(question, Verdict.ACCEPT, question.proposal) for question in ticked]):
            return
        odd = next(filter(None, (self._queue.find(question.identity) for question in unticked)), None)
        if odd or not self._queue.count_kind(ticked[0].kind):
            self._set_view(grid=False, table=False)
        self._show(odd or self._queue.next(ticked[0]))
        self._fill_grid()
        self._focus()

    def _put_off(self) -> None:
        if self.question:
            self._queue.postpone(self.question)
            self._go_on(self.question)

    def _is_fit(self, question: Question) -> bool:
        now = self._queue.find(question.identity)
        current = now is not None and now.box == question.box
        return current and objection_to(self._project, question, question.proposal) is None

    def _reopened(self, question: Question) -> Question | None:
        return question_at(self._project, question.key, question.place) if question.source == VALUE else None

    def _browsing_table(self) -> bool:
        return self._browsing and self._table.isChecked()

    def _open_on_page(self, source: str, place: str) -> None:
        if key := self.context.key:
            self._show(self._queue.find((source, key, place)) or question_at(self._project, key, place), reveal=False)
            self.card.entry.setFocus()

    def _open_cell(self, key: PageKey, place: str) -> None:
        self._browsing = True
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

    def _toggle_grid(self) -> None:
        self._set_view(grid=self._grid.isChecked(), table=False)

    def _toggle_table(self) -> None:
        """It opens on the template of the page in view: the fields of others would be mostly blank cells."""
        record = self.record_box.record
        if record and len(self._project.templates.names()) > 1:
            self.table.filter = replace(self.table.filter, template=record.template)
        self._set_view(grid=False, table=self._table.isChecked())

    def _show_unmatched(self) -> None:
        self._set_view(grid=False, table=True)
        self.table.show_unmatched()

    def _set_view(self, grid: bool, table: bool) -> None:
        self._grid.setChecked(grid)
        self._table.setChecked(table)
        self._views.setCurrentWidget(self.table if table else self.grid)
        self.show_bottom(grid or table)
        self._fill_grid()
        self.table.view.setFocus() if table else self._focus()

    def _fill_grid(self) -> None:
        if self._grid.isChecked() and self.question:
            self.grid.show_questions(self._queue.like(self.question, MOST_IN_GRID))
        elif self._grid.isChecked():
            self._set_view(grid=False, table=False)

    def _queue_changed(self) -> None:
        if not self.active:
            return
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
        self._show_state()

    def _documents_deleted(self) -> None:
        self._lesson = "", ("", "")
        self.table.reload()
        if self.active:
            self._go_on()

    def _prefetch(self, question: Question | None) -> None:
        self._crops.fetch([question] if question else [])

    def _show_crop(self) -> None:
        self.card.crop.set_crop(self._crops.get(self.question) if self.question else None)

    def _mark(self) -> None:
        key, question = self.context.key, self.question
        records = self._project.records.on_page(key) if key else []
        standings = [each for record in records for each in record.standings if each.key == key]
        self._marks.set_page(standings, self._queue.on_page(key) if key else ())
        self._marks.current = question.box if question and question.key == key else None
        self._marks.cause = question.mark if question and question.key == key else None
        self.context.canvas.update_overlay()
        self.record_box.refresh(records, question.record if question else "")
        self._changes.setEnabled(self._project.proposals.count_changed_templates() > 0)

    def _show_state(self) -> None:
        count, postponed, question = self._queue.count(), self._queue.postponed, self.question
        self.side.count.setText(f"{count:,} to review" * bool(count) + f"\n{postponed:,} postponed" * bool(postponed))
        like = self._queue.count_kind(question.kind, question) if question else 0
        self._grid.setIconText(f"{like:,} like it" if like else "Like errors")
        self._grid.setEnabled(bool(like) or self._grid.isChecked())
        learned, kind = self._lesson
        more = self._queue.count_kind(kind)
        spread = f": {more:,} more {'has' if more == 1 else 'have'} this proposal" * bool(more)
        say(self.side.learned, f"Learned that {learned.rstrip('.')}{spread}." if learned else "")
        unmatched = self._project.listings.count_unmatched() if self._project.templates.names() else 0
        say(self.side.unmatched, f"Pages that match no template: {unmatched:,}" * bool(unmatched))
        if question is None:
            self.side.show_empty(*self._why_empty(count), onward=bool(count))

    def _why_empty(self, count: int) -> tuple[str, str]:
        key = self.context.key
        state = self._project.proposals.state(key) if key else None
        if not count and not self._project.templates.names():
            return "No values yet", "Make a template first: in Template mode, drag a box round a value."
        if count and state and not state.template:
            return "No values on this page", "" if state.shows is Shows.DISMISSED else sentence(state.reason)
        if count:
            return "Nothing to review on this page", "Click any value on the scan to open it."
        return "Nothing to review", "Export the table, or test the trusted values with Review > Spot check."

    def _measure(self) -> None:
        def show(result: SpotCheck | None) -> None:
            say(self.side.spot_check, f"Spot check: {result.summary}" if result else "")

        self.context.jobs.run(partial(spot_check_result, self._project), show, key="review: spot check")
