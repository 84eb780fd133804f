"""Template mode: joins the scan, the panel and the grid to the template in hand."""

from collections.abc import Callable
from statistics import median

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QCursor, QPainter
from PySide6.QtWidgets import QMenu, QMessageBox, QStackedWidget

from scanward.page import Box, Page
from scanward.workflows.templates import authoring
from scanward.workflows.templates.authoring import Draft
from scanward_gui.canvas import View, draw_box
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.mode import Mode
from scanward_gui.modes.template import library
from scanward_gui.modes.template.examples import ExamplesPane
from scanward_gui.modes.template.grid.pane import CoverageGrid
from scanward_gui.modes.template.measure import ask_to_measure
from scanward_gui.modes.template.panel import FIELDS_TAB, ODL_TAB, SAMPLE_TAB, TemplatePanel
from scanward_gui.modes.template.sample.keeper import SampleKeeper
from scanward_gui.modes.template.scan.box_queue import BoxQueue
from scanward_gui.modes.template.scan.options import OptionActions
from scanward_gui.modes.template.scan.zone_tool import TakingTool, ZoneTool
from scanward_gui.modes.template.session import Session
from scanward_gui.modes.template.suggestions.tool import TickingTool

LEGIBLE_PIXELS = 18
FORM_WIDTH, ODL_WIDTH = 350, 520


class TemplateMode(Mode):
    """Where an author draws, edits and learns templates."""

    panel: TemplatePanel
    bottom: QStackedWidget
    panel_width = FORM_WIDTH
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
        self._build_actions()
        self.grid, self.examples, self.bottom = CoverageGrid(session), ExamplesPane(session), QStackedWidget()
        self.bottom.addWidget(self.grid)
        self.bottom.addWidget(self.examples)
        self.bottom_shown = self._widened = False
        self.tool = self._zone_tool = ZoneTool(session, self._drawn, self._start_naming, self._pop_up)
        self.panel.tabs.currentChanged.connect(self._fit_panel)
        self.panel.suggestions.closed.connect(self._show_suggestions)
        context.suggestions_requested.connect(self._suggest_new)
        self.examples.closed.connect(self._close_examples)
        self.panel.fields.customContextMenuRequested.connect(self._pop_up)
        self.panel.fields.itemActivated.connect(self._start_naming)
        for signal in (session.template_changed, session.selection_changed, session.values_changed):
            signal.connect(self._follow)
        context.template_requested.connect(lambda: library.new(session))
        for signal in (session.template_changed, context.extraction_finished, context.documents_deleted):
            signal.connect(self._keep_sample)
        context.templates_changed.connect(self._templates_changed)
        context.documents_changed.connect(self._values_changed)
        context.page_failed.connect(self._values_changed)
        context.records_changed.connect(lambda _: self._values_changed())

    def _build_actions(self) -> None:
        session, action = self.session, self.action
        new = action("&New template…", lambda: library.new(session), "Ctrl+T", "mdi6.plus")
        learn = action("&Learn from examples…", self._open_examples, icon="mdi6.auto-fix")
        built_in = action(
            "Add the built-in template for laborator&y reports",
            lambda: library.add_built_in(session),
            icon="mdi6.test-tube",
        )
        bring = action("&Import templates…", lambda: library.import_files(session), icon="mdi6.import")
        export = action("E&xport template…", lambda: library.export(session), icon="mdi6.export")
        rename = action("&Rename template…", lambda: library.rename(session), icon="mdi6.pencil-outline")
        drop = action("Delete &template", lambda: library.delete(session))
        self.separator()
        suggest = action("Sugg&est fields", self._suggest, "Ctrl+Shift+L", "mdi6.lightbulb-on-outline")
        self._by_hand = action("Draw &handwritten fields", self._switch_pen, "Ctrl+H", "mdi6.draw", checkable=True)
        self._options = options = OptionActions(session, action)
        labelled = action("Add a field by its la&bel…", self._ask_label, "Ctrl+L", "mdi6.playlist-plus")
        formula = action("Add a r&ule or computed field…", self._ask_formula, icon="mdi6.scale-balance")
        self._widening = action("Add a &column to the table…", self._ask_heading, icon="mdi6.table-column-plus-after")
        self._naming = action("Rename &field", self._start_naming, "F2")
        self._repeating = action("Repeat its ro&w as a table", self._repeat_row, icon="mdi6.table")
        self._deleting = action("&Delete field", self._delete, "Delete", "mdi6.trash-can-outline")
        self._clearing = action("Delete &zone and its fields", self._delete_zone, "Shift+Delete")
        self.separator()
        action("Switch between fields and &ODL", self._switch_tab, "F7")
        picture = action("Show the &sample", lambda: self.panel.tabs.setCurrentIndex(SAMPLE_TAB))
        self._gridded = action("Show the &grid", self._follow, "Ctrl+G", checkable=True)
        self._gridded.setChecked(True)
        measure = action("&Measure against a truth table…", lambda: ask_to_measure(session), icon="mdi6.target")
        self._writing: tuple[QAction, ...] = (new, learn, suggest, self._by_hand, *options.drawing, built_in, bring)
        self._changing: tuple[QAction, ...] = (rename, drop, labelled, formula, options.total)
        self._reading: tuple[QAction, ...] = (export, measure, picture)
        more = (learn, built_in, None, bring, export, None, measure, None, drop)
        adding = (
            suggest,
            None,
            self._by_hand,
            *options.drawing,
            None,
            labelled,
            self._widening,
            formula,
            options.total,
        )
        self.panel = TemplatePanel(
            session, self._keeper, new, rename, suggest, learn, self._by_hand, self._deleting, more, adding
        )

    def activated(self) -> None:
        session, key = self.session, self.context.key
        earlier = session.draft
        session.reload(follow=False)
        if earlier is None and key and (owner := session.owner(key)) in session.names and owner and session.entries:
            session.choose(owner)
        if session.draft == earlier:  # Another template has refreshed it already.
            self.grid.refresh()
            self._keep_sample()
        self._follow()
        self._widen()

    def deactivated(self) -> None:
        self.panel.suggestions.end()
        self.session.about_to_act.emit()
        with self.context.reporting():
            self.session.remember()
        canvas = self.context.canvas
        if self._widened and canvas.view.visible.width >= canvas.page_width:
            canvas.fit()
        self._widened = False

    def _widen(self) -> None:
        """A page that is fitted whole above the grid is too small to draw on."""
        canvas, seen = self.context.canvas, self.context.canvas.view.visible
        if canvas.page_width and seen.width >= canvas.page_width and seen.height >= canvas.page_height:
            self._widened = True
            self._fit_legibly()

    def _fit_legibly(self) -> None:
        """At the window's width, a till roll would show only its first few lines."""
        page = self.context.page
        height = median(word.box.height for word in page.words) if page and page.words else 0
        self.context.canvas.fit_width(LEGIBLE_PIXELS / max(height, 1))

    def page_changed(self) -> None:
        if self._widened and self.context.canvas.fits_width:
            self._fit_legibly()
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
        elif self._options.take_direction():
            self.context.notify("A box makes any kind of field again.")
        elif self._by_hand.isChecked():
            self._by_hand.trigger()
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

    def _follow(self) -> None:
        session, writable = self.session, not self.context.project.read_only
        sound = writable and session.draft is not None and session.draft.template is not None and not self._suggesting
        # Among the examples, Delete and F2 are for the cells.
        entry = session.entry if sound and not self._learning else None
        for actions, enabled in (
            (self._writing, writable),
            (self._changing, writable and session.draft is not None and not self._suggesting),
            (self._reading, session.draft is not None),
            ((self._naming,), entry is not None or self._suggesting),
            ((self._deleting,), entry is not None or (sound and bool(session.gripped) and not self._learning)),
            ((self._clearing,), bool(entry and entry.zone)),
            ((self._repeating,), bool(entry and entry.in_row)),
            ((self._widening,), sound and self._table is not None),
        ):
            for each in actions:
                each.setEnabled(enabled)
        wanted = self._learning or (self._gridded.isChecked() and bool(session.entries) and not self._suggesting)
        if wanted != self.bottom_shown:
            self._widen()
            self.show_bottom(wanted)
        self.context.canvas.update_overlay()

    @property
    def _learning(self) -> bool:
        return self.bottom.currentWidget() is self.examples

    @property
    def _suggesting(self) -> bool:
        return self.panel.suggestions.is_open

    @property
    def _table(self) -> tuple[int, ...] | None:
        """The chosen table, or else the template's only one."""
        entry, tables = self.session.entry, [each.address for each in self.session.entries if each.settings.table]
        return (entry.table if entry else None) or (tables[0] if len(tables) == 1 else None)

    def _drawn(self, box: Box) -> None:
        session, page, placement = self.session, self.context.page, self.session.placement
        if page is None:
            self.context.notify("This page has not been read yet.")
        elif self._learning:
            self.examples.take(box)
        elif session.entries and session.placed and placement and not (session.fits or placement.is_new):
            self._ask_which(lambda draft: self._add_box(draft, page, box))
        else:
            self._add_box(session.draft, page, box)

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
            by_hand, direction = self._by_hand.isChecked(), self._options.take_direction()
            self._boxes.add(draft.name if draft else None, key, page, box, by_hand=by_hand, direction=direction)

    def _switch_pen(self) -> None:
        self.panel.follow()
        self.context.canvas.setFocus()

    def _suggest(self) -> None:
        self._begin_suggestions(self.session.draft)

    def _suggest_new(self) -> None:
        """An empty template is waiting for just that."""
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
        self._follow()
        self.context.canvas.setFocus()

    def _fit_panel(self) -> None:
        is_narrow = self.panel.tabs.currentIndex() == FIELDS_TAB and not self._suggesting
        self.ask_for_width(FORM_WIDTH if is_narrow else ODL_WIDTH)

    def _ask_label(self) -> None:
        def take(label: str) -> None:
            if draft := self.session.draft:
                placement = self.session.placement
                written = placement.page if placement and placement.matches else 0
                self._added(authoring.add_labelled(self.context.project, draft, label, written))

        library.ask_until_taken(self.session, "Add a field", "The label printed before the value:", "", take)

    def _ask_heading(self) -> None:
        def take(heading: str) -> None:
            if (draft := self.session.draft) and (table := self._table):
                self._added(authoring.add_column(self.context.project, draft, table, heading))

        library.ask_until_taken(self.session, "Add a column", "The heading printed over the column:", "", take)

    def _ask_formula(self) -> None:
        def take(text: str) -> None:
            if draft := self.session.draft:
                self._added(authoring.add_formula(self.context.project, draft, text))

        question = (
            "A rule such as qtc >= qt sends its values to review where it does not hold.\n"
            "Arithmetic such as qtc - qt makes a computed field."
        )
        library.ask_until_taken(self.session, "Add a rule or computed field", question, "", take)

    def _added(self, address: tuple[int, ...]) -> None:
        self.session.reload()
        self.session.select(address)

    def _start_naming(self) -> None:
        if self._suggesting:
            self.panel.suggestions.list.start_naming()
        elif self.session.entry:
            self.panel.tabs.setCurrentIndex(FIELDS_TAB)
            self.panel.form.start_naming()

    def _repeat_row(self) -> None:
        if entry := self.session.entry:
            self.session.edit(lambda draft: authoring.repeat_row(self.context.project, draft, entry.address))

    def _delete(self) -> None:
        session, project = self.session, self.context.project
        session.about_to_act.emit()
        if entry := session.entry:
            label = f"Delete {'column' if entry.settings.column else 'field' if entry.settings.name else 'rule'}"
            self._removing(lambda draft: authoring.remove(project, draft, entry.address, label))
        else:
            self._delete_zone()

    def _delete_zone(self) -> None:
        session = self.session
        session.about_to_act.emit()
        if zone := session.gripped or (session.entry and session.entry.zone):
            self._removing(lambda draft: authoring.remove(self.context.project, draft, zone, "Delete zone"))

    def _removing(self, action: Callable[[Draft], object]) -> None:
        """Says what went, since formulas go with their fields."""
        session = self.session
        before = [entry.path or entry.settings.formula for entry in session.entries]
        session.select(None)
        session.edit(action)
        left = {entry.path or entry.settings.formula for entry in session.entries}
        if len(gone := [name for name in before if name not in left]) > 1:
            self.context.notify(f"Deleted {', '.join(gone)}.")

    def _switch_tab(self) -> None:
        tabs = self.panel.tabs
        tabs.setCurrentIndex(ODL_TAB if tabs.currentIndex() == FIELDS_TAB and self.session.draft else FIELDS_TAB)
        (self.panel.odl if tabs.currentIndex() == ODL_TAB else self.panel.fields).setFocus()

    def _pop_up(self) -> None:
        menu = QMenu(self.panel)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions([self._naming, self._repeating, self._widening, self._deleting, self._clearing])
        menu.popup(QCursor.pos())

    def _open_examples(self) -> None:
        self.panel.suggestions.end()
        self.bottom.setCurrentWidget(self.examples)
        self.tool = TakingTool(self._drawn)
        self._follow()
        self.examples.begin()

    def _close_examples(self) -> None:
        self.bottom.setCurrentWidget(self.grid)
        self.tool = self._zone_tool
        self._follow()
        self.context.canvas.setFocus()
