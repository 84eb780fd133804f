"""Shows one question everywhere at once: on the card, in its record's table and on the scan."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction

from scanward.project.records.cells import table_shapes
from scanward.project.records.questions import Question
from scanward.workflows.review.audit import history
from scanward.workflows.review.record_names import page_name
from scanward.workflows.review.value_answers import options
from scanward_gui.context import Context
from scanward_gui.modes.review.crops import Crops
from scanward_gui.modes.review.marks import Marks
from scanward_gui.modes.review.overviews import Overviews
from scanward_gui.modes.review.panel import Panel
from scanward_gui.modes.review.progress import Progress
from scanward_gui.modes.review.record_box import RecordBox
from scanward_gui.modes.review.row_actions import RowActions
from scanward_gui.modes.review.rows_pane import RowsPane

PANEL, WIDE_PANEL = 360, 480


class Display(QObject):
    """Builds the parts of Review mode and keeps them in step. Which question comes next is the mode's affair."""

    def __init__(self, context: Context, answers: Sequence[QAction], parent: QObject) -> None:
        super().__init__(parent)
        self._context, self._project = context, context.project
        self.question: Question | None = None
        self._widened = False
        self.turning = False
        """Whether it is turning to the page of its question."""
        self._crops, self.marks, self.record_box = Crops(context, self), Marks(), RecordBox(context)
        self.row_actions = RowActions(context, lambda: self.rows.table.name, self.record_box)
        self.rows: RowsPane = RowsPane(self._project, self.row_actions.menu.actions())
        self.views = views = Overviews(context, self._crops)
        self.side = Panel(answers, (views.grid_action, views.table_action), self.rows, self.record_box)
        self.progress = Progress(context, self.side, views.grid_action)
        self.side.unmatched.clicked.connect(views.show_unmatched)
        self.rows.names.activated.connect(lambda: self.row_actions.refresh(self.record_box.record, self.question))
        self._crops.ready.connect(self._show_crop)

    def show(self, question: Question | None, reveal: bool) -> None:
        """With `reveal`, the scan goes to its ink."""
        self.question, project = question, self._project
        if question:
            if reveal:
                self._turn_to(question)
            waiting = project.questions.find(question.identity) is not None
            self.side.card.show_question(
                question, page_name(project, question.key), options(project, question), waiting
            )
            self.side.show_card(history(project, question))
            self._show_crop()
            following = partial(project.questions.following, question)
            self._context.jobs.run(following, self._prefetch, key="review: next crop")
        self.refresh()

    def refresh(self) -> None:
        """All but the card's own question, which may have been typed in."""
        key, question = self._context.key, self.question
        records = self._project.records.on_page(key) if key else []
        self.marks.set_page(key, records, self._project.questions.on_page(key) if key else ())
        self.marks.current = question.ink if question and question.key == key else None
        self.marks.cause = question.mark if question and question.key == key else None
        self._context.canvas.update_overlay()
        self.record_box.refresh(records, question.record if question else "")
        record = self.record_box.record
        self.views.template = record.template if record else ""
        self.rows.refresh(record, question)
        self.row_actions.refresh(record, question)
        self.side.card.show_row(self.rows.row_of(question) if question else ())
        self.progress.show(question)

    def wanted_width(self) -> int:
        """By the templates rather than by the record, so that the scan does not jump from card to card."""
        forms = (stored.form for stored in self._project.records.templates().usable.values())
        return WIDE_PANEL if any(map(table_shapes, forms)) else PANEL

    def widen_scan(self) -> None:
        """Beside a table, a page that is fitted whole is too small to check."""
        canvas, seen = self._context.canvas, self._context.canvas.view.visible
        is_whole = seen.width >= canvas.page_width and seen.height >= canvas.page_height
        self._widened = is_whole and not canvas.fits_width and self.wanted_width() == WIDE_PANEL
        if self._widened:
            canvas.fit_width()

    def restore_scan(self) -> None:
        if self._widened and self._context.canvas.fits_width:
            self._context.canvas.fit()

    def _turn_to(self, question: Question) -> None:
        self.turning = True
        try:
            self._context.go_to(question.key, question.ink)
        finally:
            self.turning = False

    def _prefetch(self, question: Question | None) -> None:
        self._crops.fetch([question] if question else [])

    def _show_crop(self) -> None:
        self.side.card.crop.set_crop(self._crops.get(self.question) if self.question else None)
