"""Shows one question everywhere at once: on the card, in its record and on the scan."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QAction

from scanward.extraction.records.grouping import SectionKey, record_id
from scanward.odl import tree
from scanward.page import Box
from scanward.project.records.cells import table_shapes
from scanward.project.records.questions import Question
from scanward.project.types import VALUE
from scanward.workflows.review.audit import history
from scanward.workflows.review.meanings import meaning_in_words, other_dates
from scanward.workflows.review.value_answers import options, value_at
from scanward_gui.context import Context
from scanward_gui.modes.review.answering import Answering
from scanward_gui.modes.review.card.card import Card
from scanward_gui.modes.review.card.crops import Crops
from scanward_gui.modes.review.card.parts import Shown
from scanward_gui.modes.review.highlights import Highlights
from scanward_gui.modes.review.lesson import LessonNote
from scanward_gui.modes.review.lower_pane.pane import LowerPane
from scanward_gui.modes.review.panel import Parts, ReviewPanel
from scanward_gui.modes.review.pointing import Pointing
from scanward_gui.modes.review.progress import Progress
from scanward_gui.modes.review.record.pane import RecordPane
from scanward_gui.modes.review.record.record_box import RecordBox
from scanward_gui.modes.review.record.record_list import RecordList
from scanward_gui.modes.review.record.row_actions import RowActions
from scanward_gui.modes.review.record.signing import Signing
from scanward_gui.modes.review.zoom import Zoom
from scanward_gui.services.page_template import PageTemplate

PANEL, WIDE_PANEL = 390, 480


class Display(QObject):
    """Builds the parts of Review mode and keeps them in step. Which question comes next is the mode's affair."""

    def __init__(self, context: Context, page: PageTemplate, ways: tuple[QAction, QAction], overview: QAction) -> None:
        """`ways` are by question and by record."""
        super().__init__(context)
        self._context, self._project, self._by_record = context, context.project, ways[1]
        self.question: Question | None = None
        self.options: tuple[Box, ...] = ()
        """Where the page has the question's options, if it is answered by a mark."""
        self.turning = False
        """Whether it is turning to the page of its question."""
        self._crops, self.marks, self.zoom = Crops(context, self), Highlights(), Zoom(context)
        self.record_box, self.records = RecordBox(context, page), RecordList(context)
        self.row_actions = RowActions(context, lambda: self.rows.table.name, self.record_box)
        self.rows: RecordPane = RecordPane(self._project, self.row_actions.menu.actions())
        self.signing, self.lesson = Signing(context, self.rows), LessonNote(context)
        self.lower_pane = lower_pane = LowerPane(context, self._crops)
        self.card = Card(lower_pane.grid_action)
        self.pointing = Pointing(context, self.card)
        self.answering = Answering(context, self.card, self.lesson, self.pointing)
        parts = Parts(self.record_box, self.rows, self.card, self.lesson, self.signing.bar)
        self.side = ReviewPanel(parts, ways, (lower_pane.table_action, overview), self.answering.actions)
        self.progress = Progress(context, self.side, page, ways[0], lower_pane.grid_action)
        self.records.setParent(self.side)  # An owner, until the list on the left takes it over.
        self.records.hide()
        self.side.unmatched.clicked.connect(lower_pane.show_unmatched)
        self.card.choices.marked.connect(lambda _: context.canvas.update_overlay())
        self._crops.ready.connect(self._show_crop)
        self._resized = QTimer(self, singleShot=True, interval=0)
        self._resized.timeout.connect(self._keep_in_view)
        context.canvas.installEventFilter(self)
        for signal in (self.pointing.moved, self.lesson.grown):
            signal.connect(self.refresh)
        self.pointing.moved.connect(self._show_crop)

    @property
    def by_record(self) -> bool:
        return self._by_record.isChecked()

    @property
    def is_unsaved(self) -> bool:
        """Whether something has been typed, or taken from the scan, and not yet accepted."""
        question = self.question
        return question is not None and (self.card.entry.text() != question.proposal or self.pointing.box is not None)

    @property
    def _inked(self) -> Question | None:
        """The question, with the ink that is being pointed at."""
        box = self.pointing.box
        return replace(self.question, pointed=box, mark=None) if self.question and box else self.question

    def show(self, question: Question | None, reveal: bool) -> None:
        """With `reveal`, the scan goes to its ink."""
        self.question, self.options, project = question, (), self._project
        self.answering.follow(question)
        self.pointing.follow(question)
        if question:
            if reveal:
                self._turn_to(question)
            self.card.show_question(self._shown(question))
            self.side.show_card(history(project, question))
            self._show_crop()
        elif reveal:
            self.zoom.restore()
        if question and not self.by_record:
            following = partial(project.questions.following, question)
            self._context.jobs.run(following, self._prefetch, key="review: next crop")
        self.refresh()

    def refresh(self) -> None:
        """All but the card's own question, which may have been typed in."""
        key, question = self._context.key, self._inked
        records = self._project.records.on_page(key) if key else []
        self.marks.set_page(key, records, self._project.questions.on_page(key) if key else ())
        self.marks.current = question.ink if question and question.key == key else None
        self.marks.cause = question.mark if question and question.key == key else None
        self._context.canvas.update_overlay()
        self.record_box.refresh(records, question.record if question else "")
        record = self.record_box.record
        self.lower_pane.template = record.template if record else ""
        self.rows.refresh(record, question)
        self.row_actions.refresh(record, question)
        self.signing.refresh()
        page_alone = record_id([SectionKey(*key)]) if key else ""  # How the list knows a page that shows no form.
        self.records.follow(record.id if record else page_alone)
        self.card.show_row(self.rows.row_of(question) if question and question.row else ())
        self.lesson.refresh()
        self.progress.show(question, self.by_record)
        self.side.arrange(record.id if record and self.by_record else "", self.rows.has_columns)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The value stays in view when the scan's room changes, as when a pane opens under it."""
        if event.type() == QEvent.Type.Resize:
            self._resized.start()
        return False

    def wanted_width(self) -> int:
        """By the templates rather than by the record, so that the scan does not jump from card to card."""
        forms = (stored.form for stored in self._project.records.templates().usable.values())
        shapes = (shape for form in forms for shape in table_shapes(form).values())
        return WIDE_PANEL if any(len(shape.columns) > 1 for shape in shapes) else PANEL

    def _shown(self, question: Question) -> Shown:
        project = self._project
        offered, waiting = options(project, question), project.questions.find(question.identity) is not None
        found = value_at(project, question.key, question.place) if question.source == VALUE else None
        if found is None:
            return Shown(question, "", offered, waiting)
        value, form = found[1].value, project.records.templates().form(found[0].template)
        offered += [each for each in other_dates(value, form) if waiting and each not in offered]
        shape = form.shape(value.field)
        marks = shape if isinstance(shape, tree.Marks) else None
        self.options = tuple(each.box for each in value.options) if marks else ()
        return Shown(question, value.kind, offered, waiting, partial(meaning_in_words, value, form), marks)

    def _turn_to(self, question: Question) -> None:
        self.turning = True
        try:
            self._context.go_to(question.key)
        finally:
            self.turning = False
        self._show_ink()

    def _keep_in_view(self) -> None:
        if self.side.isVisible():
            self._show_ink()

    def _show_ink(self) -> None:
        question, key = self._inked, self._context.key
        if question and question.ink and key and question.key == key:
            on_page = (each for record in self._project.records.on_page(key) for each in record.on_page(key))
            self.zoom.show(question.ink, [each.value.box for each in on_page if each.value.box])

    def _prefetch(self, question: Question | None) -> None:
        self._crops.fetch([question] if question else [])

    def _show_crop(self) -> None:
        question = self._inked
        cut = self._crops.get(question) if question else None
        if cut and self.card.crop.crop is None and not self.card.entry.isModified():
            self.answering.glance.restart()
        self.card.crop.set_crop(cut)
