"""Structure mode's actions, each of which is one decision."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction, QActionGroup, QCursor, QPainter
from PySide6.QtWidgets import QMenu

from scanward.labels.labeller import Method
from scanward.page import BlockKind, Page
from scanward.project import PageKey, Project, Step
from scanward.project.types import FORGOTTEN, IMPORTED
from scanward.workflows.labels.decisions import labelled_pages
from scanward.workflows.labels.label_set import choose_method, chosen_method
from scanward.workflows.labels.pages import BlockLabel, decide_labels, page_to_label
from scanward.workflows.learners import Learners
from scanward.workflows.structure import pages as structures
from scanward.workflows.structure.pages import PageStructure
from scanward_gui import theme
from scanward_gui.canvas import View
from scanward_gui.canvas.typesetting import Typesetter
from scanward_gui.context import Badge, Context
from scanward_gui.first_page import leave_form
from scanward_gui.mode import Mode
from scanward_gui.mode_name import ModeName
from scanward_gui.modes.structure.block_list import swatch
from scanward_gui.modes.structure.exporting import EXPORTS, ask_export
from scanward_gui.modes.structure.label_dialog import NUMBER_KEYS, edit_labels
from scanward_gui.modes.structure.loader import Loader
from scanward_gui.modes.structure.overlay import paint_blocks
from scanward_gui.modes.structure.panel import Controls, StructurePanel
from scanward_gui.modes.structure.shown_page import KIND_NAMES, ShownPage
from scanward_gui.modes.structure.table_view import TableView
from scanward_gui.modes.structure.text_pane import KEYS as TEXT_KEYS
from scanward_gui.modes.structure.text_pane import TextPane
from scanward_gui.modes.structure.tools import PickTool, SplitTool
from scanward_gui.services.text import TextService
from scanward_gui.widgets import controls
from scanward_gui.widgets.progress_badges import progress_badges


class StructureMode(Mode):
    """The mode in which a page's blocks are arranged and labelled, and its sentences and names corrected."""

    panel: StructurePanel
    bottom: TableView
    panel_width = 360
    keys = (
        ("Click, Ctrl+click, drag", "Select blocks"),
        ("Up, Down", "Select the block before or after; with Shift, add it"),
        ("Drag in the list", "Reorder blocks"),
        ("Shift while splitting", "Cut from top to bottom"),
        ("Arrows, Enter while splitting", "Move the cut, and make it"),
        *TEXT_KEYS,
    )

    def __init__(self, context: Context, text: TextService, learners: Learners) -> None:
        super().__init__(context)
        self._learners = learners
        self.shown_page = ShownPage(Typesetter(context.canvas))
        self.loader = Loader(context, learners.labels, self.shown_page, self)
        self.text_pane = TextPane(context, learners.prose)
        self.bottom, self.bottom_shown = TableView(), False
        self.tool = self._pick = PickTool(self.shown_page, self.select, self._open_selected, self._offer_actions)
        self._label_names: tuple[str, ...] = ()
        self._label_actions: list[QAction] = []
        self.panel = StructurePanel(self.shown_page, self._make_controls(), self.text_pane)
        self.loader.blocks_changed.connect(self._show_blocks)
        self.loader.labels_changed.connect(self._show_labels)
        self.panel.blocks.picked.connect(self.select)
        self.panel.blocks.dropped_at.connect(self._move_to)
        self.text_pane.block_clicked.connect(lambda index: self.select([index], in_text=False))
        text.corrected.connect(self._text_corrected)
        context.add_badges(self._badges, ModeName.STRUCTURE)
        leave_form(self, ModeName.STRUCTURE, partial(page_to_label, context.project))

    def _badges(self, document: str) -> list[Badge]:
        pages = labelled_pages(self.context.project, document)
        return progress_badges(self.context.project, document, pages, pages, "labelled")

    def _make_controls(self) -> Controls:
        self._labels = self.menu.addMenu("Label")
        self._unlabel = self.action("Remove the label", partial(self._label, ""), "0")
        self._accept = self.action("Accept the proposed label", self._accept_selected, "A")
        self._confirm = self.action("Confirm page", self._confirm_page, ("Ctrl+Return", "Ctrl+Enter"), "mdi6.check-all")
        edit = self.action("Labels and rules…", self._edit_labels, "Ctrl+L", "mdi6.tag-multiple-outline")
        methods, group = self.menu.addMenu("Labelling method"), QActionGroup(self)
        self.methods = {method: group.addAction(self._method_action(method)) for method in Method}
        methods.addActions(group.actions())
        self.separator()
        self._merge = self.action("Merge", self._merge_selected, "M", "mdi6.arrow-collapse-vertical")
        self._split = self.action("Split", self._start_split, "S", "mdi6.content-cut")
        self._earlier = self.action("Read earlier", partial(self._move_by, -1), "Alt+Up", "mdi6.arrow-up")
        self._later = self.action("Read later", partial(self._move_by, 1), "Alt+Down", "mdi6.arrow-down")
        self._types = self.menu.addMenu("Type")
        for kind, name in KIND_NAMES.items():
            self._types.addAction(controls.make_action(self, name, partial(self._retype, kind)))
        self._reset = self.action("Reset the page's blocks", self._reset_blocks, icon="mdi6.restore")
        self.separator()
        self._order = self.action("Show the reading order", self.context.canvas.update_overlay, "O", checkable=True)
        self._order.setChecked(True)
        self._cells = self.action("Show the table's cells", self._show_cells, "T", "mdi6.table", checkable=True)
        self.action("Switch between blocks and text", self._switch_tab, "V")
        self._exports = self.menu.addMenu("Export this document")
        for export in EXPORTS:
            if export.whole_project:
                self._exports.addSeparator()
            ask = partial(ask_export, self.context, self._learners, export)
            self._exports.addAction(controls.make_action(self, f"{export.title}…", ask))
        return Controls(
            reshaping=(self._merge, self._split),
            moving=(self._earlier, self._later),
            reset=self._reset,
            cells=self._cells,
            confirm=self._confirm,
            edit_labels=edit,
            types=self._types,
            labels=self._labels,
            methods=methods,
            exports=self._exports,
        )

    def _method_action(self, method: Method) -> QAction:
        project, name = self.context.project, method.description
        action = controls.make_action(self, name[0].upper() + name[1:], partial(choose_method, project, method))
        action.setCheckable(True)
        action.setEnabled(not project.read_only)
        return action

    def activated(self) -> None:
        self.context.canvas.set_typesetter(self._drawn_page)
        self._show_method()
        self.loader.retrain()

    def deactivated(self) -> None:
        self._end_split()
        self.context.canvas.set_typesetter(None)

    def _drawn_page(self, page: Page) -> Page:
        """The blocks are made of the corrected words, so on a page that is set anew it is those that are drawn."""
        drawn = self.shown_page.drawn
        if drawn and not drawn.page.plain and self.loader.key == self.context.key:
            return drawn.page
        return self.shown_page.typeset(page)

    def page_changed(self) -> None:
        self._end_split()
        self.loader.load()

    def decisions_changed(self, step: Step) -> None:
        self.loader.follow(step)
        self._show_method()
        if step.action != "do" or any(each.kind in (FORGOTTEN, IMPORTED) for each in step.decisions):
            self._show_text()

    def _show_method(self) -> None:
        self.methods[chosen_method(self.context.project)].setChecked(True)

    def _text_corrected(self, keys: list[PageKey]) -> None:
        if self.active and self.context.key in keys:
            self.loader.refresh_words()

    def cancel(self) -> None:
        if self.tool is self._pick:
            self.select([])
        self._end_split()

    def paint(self, painter: QPainter, view: View) -> None:
        paint_blocks(painter, view, self.shown_page, self._order.isChecked())

    def select(self, indexes: list[int], in_text: bool = True) -> None:
        self._end_split()
        self.shown_page.selected = indexes
        if len(indexes) == 1:
            self.context.canvas.reveal(self.shown_page.drawn_blocks[indexes[0]].box)
        if in_text:
            self.text_pane.select_block(indexes[0] if len(indexes) == 1 else None)
        self._show_selection()

    def _show_blocks(self) -> None:
        self._end_split()
        if self.active:
            self.context.canvas.set_typesetter(self._drawn_page)
        if self.shown_page.blocks:
            self.panel.setCurrentWidget(self.panel.tabs)
        elif self.context.key is None:
            self.panel.show_empty("No page", "Add a letter or a report to see its blocks.")
        elif self.context.page is None:
            self.panel.show_empty("Not read yet", "The blocks appear once the page has been read.")
        elif self.shown_page.structure is not None:
            self.panel.show_empty("No words on this page", "In Read mode you can turn it, or read it again.")
        self._show_text()
        self._show_labels()

    def _show_text(self) -> None:
        if self.context.key and self.shown_page.structure:
            self.text_pane.show_page(self.context.key, self.shown_page.structure)
        else:
            self.text_pane.clear_page()
        self.text_pane.select_block(self.shown_page.selected[0] if len(self.shown_page.selected) == 1 else None)

    def _show_labels(self) -> None:
        if self.shown_page.label_set != self._label_names:
            self._label_names = self.shown_page.label_set
            for action in self._label_actions:
                self._labels.removeAction(action)
                action.deleteLater()
            self._label_actions = [self._label_action(*entry) for entry in enumerate(self._label_names)]
            self._labels.addActions(self._label_actions)
            self.panel.show_label_actions(self._label_actions)
        self.panel.blocks.show_blocks()
        self._show_selection()

    def _label_action(self, number: int, name: str) -> QAction:
        key = str(number + 1) if number < NUMBER_KEYS else ""
        action = controls.make_action(self, controls.literal(name), partial(self._label, name), key)
        action.setIcon(swatch(theme.category(number)))
        action.setIconText(controls.literal(f"{key} {name}".strip()))
        action.setToolTip(controls.tooltip(name))
        return action

    def _show_selection(self) -> None:
        shown_page, writable = self.shown_page, not self.context.project.read_only
        chosen = shown_page.selected if writable else []
        worded = any(shown_page.blocks[index].lines for index in chosen)
        for action in self._label_actions:
            action.setEnabled(writable and bool(shown_page.blocks))
        self._types.setEnabled(worded)
        self._unlabel.setEnabled(any(map(shown_page.is_decided, chosen)))
        self._accept.setEnabled(any(map(shown_page.label, chosen)))
        self._confirm.setEnabled(writable and any(label.label for label in shown_page.labels))
        self._merge.setEnabled(len(chosen) > 1)
        self._split.setEnabled(len(chosen) == 1 and len(shown_page.blocks[chosen[0]].words) > 1)
        self._earlier.setEnabled(bool(chosen) and chosen[0] > 0)
        self._later.setEnabled(bool(chosen) and chosen[0] + len(chosen) < len(shown_page.blocks))
        self._reset.setEnabled(writable and shown_page.structure is not None and shown_page.structure.arranged)
        self._cells.setEnabled(any(block.table for block in shown_page.blocks))
        self._show_cells()
        self.panel.show_selection()
        self.context.canvas.update_overlay()

    def _show_cells(self) -> None:
        blocks = [*(self.shown_page.blocks[index] for index in self.shown_page.selected), *self.shown_page.blocks]
        table = next((block.table for block in blocks if block.table), None) if self._cells.isChecked() else None
        if table:
            self.bottom.show_table(table)
        if self.bottom_shown != (table is not None):
            self.show_bottom(table is not None)

    def _open_selected(self) -> None:
        if any(self.shown_page.blocks[index].table for index in self.shown_page.selected):
            self._cells.trigger()
        elif self.shown_page.selected:
            self.panel.tabs.setCurrentWidget(self.text_pane)

    def _switch_tab(self) -> None:
        self.panel.tabs.setCurrentIndex(1 - self.panel.tabs.currentIndex())
        (self.text_pane.view if self.panel.tabs.currentIndex() else self.context.canvas).setFocus()

    def _offer_actions(self) -> None:
        menu = QMenu(self.panel)
        menu.addActions(self._label_actions)
        menu.addSeparator()
        menu.addActions([self._merge, self._split, self._earlier, self._later, self._types.menuAction()])
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(QCursor.pos())

    def _label(self, name: str) -> None:
        """Goes on to the next block, so that a page is labelled by number keys alone."""
        chosen = self.shown_page.selected
        if not chosen:
            self.context.notify("Select a block first: click it, or press Down.")
        elif self._decide_labels(dict.fromkeys(chosen, name)) and name:
            self._select_next()

    def _accept_selected(self) -> None:
        labels = {index: self.shown_page.label(index) for index in self.shown_page.selected}
        if self._decide_labels({index: label for index, label in labels.items() if label}):
            self._select_next()

    def _select_next(self) -> None:
        blocks = self.shown_page.blocks
        following = range(self.shown_page.selected[-1] + 1, len(blocks))
        self.select([index for index in following if blocks[index].lines][:1])

    def _confirm_page(self) -> None:
        labels = {index: found.label for index, found in enumerate(self.shown_page.labels) if found.label}
        if self._decide_labels(labels):
            self.context.notify("Page confirmed. The model learns from it.")
            self.context.turn_page(1)

    def _decide_labels(self, labels: dict[int, str]) -> bool:
        shown_page, key = self.shown_page, self.context.key
        if key is None or shown_page.structure is None or not self.loader.is_current:
            return False
        labels = {index: name for index, name in labels.items() if shown_page.blocks[index].lines}
        decide_labels(self.context.project, key, shown_page.structure, labels)
        shown_page.labels = tuple(
            BlockLabel(labels[index], 1.0, decided=bool(labels[index])) if index in labels else old
            for index, old in enumerate(shown_page.labels)
        )
        self._show_labels()
        return True

    def _edit_labels(self) -> None:
        edit_labels(self.context, self._learners.labels)

    def _arrange(self, edit: Callable[[Project, PageKey, PageStructure], PageStructure], selected: list[int]) -> None:
        if self.context.key and self.shown_page.structure and self.loader.is_current:
            structure = edit(self.context.project, self.context.key, self.shown_page.structure)
            self.loader.show(structure, [index for index in selected if index < len(structure.blocks)])

    def _merge_selected(self) -> None:
        self._arrange(partial(structures.merge_blocks, chosen=self.shown_page.selected), self.shown_page.selected[:1])

    def _move_by(self, step: int) -> None:
        self._move_to(self.shown_page.selected[0] + step)

    def _move_to(self, place: int) -> None:
        if (chosen := self.shown_page.selected) and not self.context.project.read_only:
            moved = list(range(place, place + len(chosen)))
            self._arrange(partial(structures.move_blocks, chosen=chosen, place=place), moved)

    def _retype(self, kind: BlockKind) -> None:
        chosen = self.shown_page.selected
        self._arrange(partial(structures.retype_blocks, chosen=chosen, kind=kind), chosen)

    def _reset_blocks(self) -> None:
        self._arrange(structures.reset_blocks, [])

    def _start_split(self) -> None:
        [index], canvas = self.shown_page.selected, self.context.canvas
        assert self.shown_page.drawn is not None

        def split(first: list[int]) -> None:
            self._end_split()
            if first:
                self._arrange(partial(structures.split_block, index=index, first=first), [index + 1])

        tool = SplitTool(self.shown_page.drawn, index, split, canvas.update_overlay)
        if tool.can_split:
            self.tool = tool
            self.context.set_status("split", "Click where to split. Shift cuts from top to bottom; Esc cancels.")
            canvas.setFocus()
            canvas.update_overlay()

    def _end_split(self) -> None:
        if self.tool is not self._pick:
            self.tool = self._pick
            self.context.set_status("split", "")
            self.context.canvas.update_overlay()
