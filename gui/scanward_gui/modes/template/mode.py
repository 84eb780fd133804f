"""Template mode: joins the scan, the panel and the grid to the template in hand."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QCursor, QPainter
from PySide6.QtWidgets import QMenu, QMessageBox, QStackedWidget

from scanward.page import Box, Page
from scanward.workflows.templates.authoring import Draft
from scanward_gui.canvas import View, draw_box
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.mode import Mode
from scanward_gui.modes.template import library
from scanward_gui.modes.template.actions import TemplateActions
from scanward_gui.modes.template.examples import ExamplesPane, ExampleTool
from scanward_gui.modes.template.grid.pane import CoverageGrid
from scanward_gui.modes.template.panel import FIELDS_TAB, TemplatePanel
from scanward_gui.modes.template.sample.keeper import SampleKeeper
from scanward_gui.modes.template.scan.box_queue import BoxQueue
from scanward_gui.modes.template.scan.zone_tool import ZoneTool
from scanward_gui.modes.template.scan.zoom import DrawingZoom
from scanward_gui.modes.template.session import Session
from scanward_gui.modes.template.suggestions.tool import TickingTool

NARROW_PANEL, WIDE_PANEL = 350, 520


class TemplateMode(Mode):
    """Where an author draws, edits and learns templates."""

    panel: TemplatePanel
    bottom: QStackedWidget
    panel_width = NARROW_PANEL
    keys = (
        ("Drag", "Make fields of what is in the box; with Shift, also over the chosen zone"),
        ("Click", "Choose a zone; then drag it, or its handles"),
        ("Arrows", "Move the chosen zone; with Shift, resize it"),
    )

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.session = session = Session(context)
        self._keeper = SampleKeeper(context)
        self._boxes = BoxQueue(session)
        self._zoom = DrawingZoom(context)
        self._actions = TemplateActions(self)
        self.panel = TemplatePanel(session, self._keeper, self._actions)
        self.grid = CoverageGrid(session)
        self.examples = ExamplesPane(session)
        self.bottom = QStackedWidget()
        self.bottom.addWidget(self.grid)
        self.bottom.addWidget(self.examples)
        self.bottom_shown = False
        self.tool = self._zone_tool = ZoneTool(session, self._drawn, self.start_naming, self._pop_up)
        self._connect()

    def _connect(self) -> None:
        session, context = self.session, self.context
        self.panel.tabs.currentChanged.connect(self._fit_panel)
        self.panel.suggestions.closed.connect(self._show_suggestions)
        context.suggestions_requested.connect(self._suggest_new)
        self.examples.closed.connect(self._close_examples)
        self.panel.fields.customContextMenuRequested.connect(self._pop_up)
        self.panel.fields.itemActivated.connect(self.start_naming)
        for signal in (session.template_changed, session.selection_changed, session.values_changed):
            signal.connect(self.follow)
        context.template_requested.connect(lambda: library.new(session))
        for signal in (session.template_changed, context.extraction_finished, context.documents_deleted):
            signal.connect(self._keep_sample)
        context.templates_changed.connect(self._templates_changed)
        context.documents_changed.connect(self._values_changed)
        context.page_failed.connect(self._values_changed)
        context.records_changed.connect(lambda _: self._values_changed())

    def activated(self) -> None:
        session, key = self.session, self.context.key
        earlier = session.draft
        session.reload(follow=False)
        owner = session.template_of(key) if key else None
        if earlier is None and session.entries and owner and owner in session.names:
            session.choose(owner)
        if session.draft == earlier:  # Otherwise the change of template has done both.
            self.grid.refresh()
            self._keep_sample()
        self.follow()
        self._zoom.zoom_in()

    def deactivated(self) -> None:
        self.panel.suggestions.end()
        self.session.about_to_act.emit()
        with self.context.reporting():
            self.session.remember()
        self._zoom.restore()

    def page_changed(self) -> None:
        self._zoom.page_changed()
        self.session.page_shown()
        self.grid.follow()

    def paint(self, painter: QPainter, view: View) -> None:
        for box in self._boxes.boxes_shown:
            draw_box(painter, box, view.colour("accent"), dashed=True)

    def cancel(self) -> None:
        if self._suggesting:
            self.panel.suggestions.end()
        elif self.panel.form.isAncestorOf(self.panel.window().focusWidget()):
            self.panel.form.revert()
        elif self._actions.options.take_direction():
            self.context.notify("A box makes any kind of field again.")
        elif self._actions.by_hand.isChecked():
            self._actions.by_hand.trigger()
        else:
            self.session.select(None)
        self.context.canvas.setFocus()

    def _templates_changed(self) -> None:
        if self.active:
            self.session.reload()

    def _keep_sample(self) -> None:
        if self.active and (draft := self.session.draft):
            self._keeper.ask(draft.name)

    def _values_changed(self) -> None:
        if self.active:
            self.grid.refresh_soon()
            self.session.values_changed.emit()

    def follow(self) -> None:
        """Brings the actions, the grid's place and the overlay up to date."""
        self._actions.enable(suggesting=self._suggesting, learning=self._learning)
        has_grid = self._actions.show_grid.isChecked() and bool(self.session.entries) and not self._suggesting
        wanted = self._learning or has_grid
        if wanted != self.bottom_shown:
            self._zoom.zoom_in()
            self.show_bottom(wanted)
        self.context.canvas.update_overlay()

    @property
    def _learning(self) -> bool:
        return self.bottom.currentWidget() is self.examples

    @property
    def _suggesting(self) -> bool:
        return self.panel.suggestions.is_open

    def _drawn(self, box: Box) -> None:
        page = self.context.page
        if page is None:
            self.context.notify("This page has not been read yet.")
        elif self._learning:
            self.examples.take(box)
        elif self.session.shows_another_kind:
            self._ask_which(lambda draft: self._add_box(draft, page, box))
        else:
            self._add_box(self.session.draft, page, box)

    def _ask_which(self, add: Callable[[Draft | None], None]) -> None:
        """Fields from a page of another kind would spoil the template for its own pages."""
        question = QMessageBox(self.context.window)
        question.setTextFormat(Qt.TextFormat.PlainText)
        question.setWindowTitle("Another kind of page?")
        question.setText(f"The template “{self.session.name}” does not fit this page.")
        fresh = question.addButton("Start a new template", QMessageBox.ButtonRole.AcceptRole)
        same = question.addButton("Add to it anyway", QMessageBox.ButtonRole.ActionRole)
        question.addButton(QMessageBox.StandardButton.Cancel)
        question.setDefaultButton(fresh)
        fresh.clicked.connect(lambda: add(None))
        same.clicked.connect(lambda: add(self.session.draft))
        prompts.show(question)

    def _add_box(self, draft: Draft | None, page: Page, box: Box) -> None:
        if key := self.context.key:
            by_hand, direction = self._actions.by_hand.isChecked(), self._actions.options.take_direction()
            self._boxes.add(draft.name if draft else None, key, page, box, by_hand=by_hand, direction=direction)

    def pen_switched(self) -> None:
        self.panel.follow()
        self.context.canvas.setFocus()

    def suggest(self) -> None:
        self._begin_suggestions(self.session.draft)

    def _suggest_new(self) -> None:
        """For a new template, or for the one in hand if that has no fields yet."""
        self._begin_suggestions(None if self.session.entries else self.session.draft)

    def _begin_suggestions(self, draft: Draft | None) -> None:
        self.session.about_to_act.emit()
        self._close_examples()
        self.panel.suggestions.begin(draft)
        self._show_suggestions()

    def _show_suggestions(self) -> None:
        self.panel.show_suggestions(self._suggesting)
        self.tool = TickingTool(self.panel.suggestions) if self._suggesting else self._zone_tool
        self.context.suggestions_shown.emit(self._suggesting)
        self._fit_panel()
        self.follow()
        self.context.canvas.setFocus()

    def _fit_panel(self) -> None:
        is_narrow = self.panel.tabs.currentIndex() == FIELDS_TAB and not self._suggesting
        self.ask_for_width(NARROW_PANEL if is_narrow else WIDE_PANEL)

    def start_naming(self) -> None:
        if self._suggesting:
            self.panel.suggestions.list.start_naming()
        elif self.session.entry:
            self.panel.tabs.setCurrentIndex(FIELDS_TAB)
            self.panel.form.start_naming()

    def _pop_up(self) -> None:
        menu = QMenu(self.panel)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self._actions.for_field)
        menu.popup(QCursor.pos())

    def open_examples(self) -> None:
        self.panel.suggestions.end()
        self.panel.show_learning(True)
        self.bottom.setCurrentWidget(self.examples)
        self.tool = ExampleTool(self._drawn)
        self.follow()
        self.examples.begin()

    def _close_examples(self) -> None:
        self.panel.show_learning(False)
        self.bottom.setCurrentWidget(self.grid)
        self.tool = self._zone_tool
        self.follow()
        self.context.canvas.setFocus()
