"""Columns mode: every gesture becomes a decision, and the screen is redrawn from the log."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QPainter

from scanward.columns.gutter import DrawnRule
from scanward.columns.splits import Splits
from scanward.project import Step
from scanward.workflows.columns import pages as workflow
from scanward.workflows.columns.effort import efforts
from scanward.workflows.columns.pages import PageColumns
from scanward.workflows.columns.queue import least_certain
from scanward_gui.canvas import View
from scanward_gui.canvas.typesetting import Typesetter
from scanward_gui.context import Badge, Context
from scanward_gui.first_page import leave_form
from scanward_gui.mode import Mode
from scanward_gui.mode_name import ModeName
from scanward_gui.modes.columns.exchange import ExchangeMenu
from scanward_gui.modes.columns.marks import ColumnMarks, doubtful_rows
from scanward_gui.modes.columns.panel import ColumnsPanel
from scanward_gui.modes.columns.tool import SeparatorTool
from scanward_gui.modes.columns.waiting import Waiting
from scanward_gui.services.columns import ColumnsService
from scanward_gui.widgets.progress_badges import progress_badges

QUICK_WORDS = 1500
"""A longer page of plain text is pre-labelled in the background."""


class ColumnsMode(Mode):
    """The mode in which an annotator splits a page's lines into two columns."""

    panel: ColumnsPanel
    tool: SeparatorTool
    panel_width = 440
    keys = (
        ("Click a word", "Start the line's right column there"),
        ("Click after a line", "Put the whole line on the left"),
        ("Drag down the page", "Split the lines that the rule crosses"),
    )

    def __init__(self, context: Context, service: ColumnsService) -> None:
        super().__init__(context)
        self.marks: ColumnMarks | None = None
        self.row: int | None = None
        self.waiting, self._service = Waiting(context), service
        self._next_is_wanted = False
        self._typeset = Typesetter(context.canvas)
        self.tool = SeparatorTool(self._split_line, self._rule)
        self._build_menu_and_panel()
        self.panel.lines.clicked.connect(self._split_line)
        self._service.trained.connect(self.panel.model.setText)
        self.waiting.changed.connect(self._waiting_changed)
        for signal in (self._service.renewed, context.reading_finished, context.documents_changed):
            signal.connect(self._rank)
        context.add_badges(self._badges, ModeName.COLUMNS)
        leave_form(self, ModeName.COLUMNS, partial(least_certain, context.project))

    def _badges(self, document: str) -> list[Badge]:
        project = self.context.project
        return progress_badges(project, document, *workflow.progress(project, document))

    def _build_menu_and_panel(self) -> None:
        finish = self.action("&Finish the page and go on", self._finish, ["Return", "Enter"], "mdi6.check")
        skip = self.action("&Skip to the least certain page", self._skip, "Ctrl+Right", "mdi6.skip-next-outline")
        finish.setAutoRepeat(False)  # A key that is held must not accept pages unseen.
        self.separator()
        one = self.action("The page has &one column", self._one_column, "O", "mdi6.view-sequential-outline")
        two = self.action("The page has &two columns", self._two_columns, "T", "mdi6.view-column-outline")
        self.separator()
        left = self.action(
            "Line all &left", partial(self._line_to_side, False), "L", "mdi6.format-horizontal-align-left"
        )
        right = self.action(
            "Line all &right", partial(self._line_to_side, True), "R", "mdi6.format-horizontal-align-right"
        )
        self.action("This line and those below all left", partial(self._rest_to_side, False), "Shift+L")
        self.action("This line and those below all right", partial(self._rest_to_side, True), "Shift+R")
        self.separator()
        doubt = self.action("Next line in &doubt", self._next_doubt, "D", "mdi6.help-box-outline")
        self._arrows = [
            self._arrow("Previous line", partial(self._step, -1), "Up"),
            self._arrow("Next line", partial(self._step, 1), "Down"),
            self._arrow("Separator a word earlier", partial(self._nudge, -1), "Left"),
            self._arrow("Separator a word later", partial(self._nudge, 1), "Right"),
        ]
        self.separator()
        self.exchange = ExchangeMenu(self.context, self.menu)
        self.menu.addMenu(self.exchange)
        short = {skip: "Skip", one: "One column", two: "Two columns", left: "All left", right: "All right"}
        for action, text in (*short.items(), (doubt, "Next doubt (D)")):
            action.setIconText(text)
        self.panel = ColumnsPanel((left, right, one, two), doubt, finish, skip, self.exchange)
        self.panel.lines.addActions(self._arrows)

    def _arrow(self, text: str, slot: Callable[[], object], key: str) -> QAction:
        """The list of documents keeps its own arrow keys."""
        action = self.action(text, slot, key)
        action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        return action

    def activated(self) -> None:
        self.context.canvas.addActions(self._arrows)
        self.context.canvas.setFocus()
        self._typeset = Typesetter(self.context.canvas)
        self.context.canvas.set_typesetter(self._typeset)
        self.waiting.drop_finished()
        self.waiting.refresh()
        self._service.update()

    def deactivated(self) -> None:
        self._next_is_wanted = False
        for action in self._arrows:
            self.context.canvas.removeAction(action)
        self.context.canvas.set_typesetter(None)

    def page_changed(self) -> None:
        key, page, project = self.context.key, self.context.page, self.context.project
        self.marks = self.tool.marks = self.row = None
        self._next_is_wanted = False
        if key is None:
            self.panel.show_empty("No page yet", "Add scans or text files, and their columns appear here.")
        elif page is None:
            self.panel.show_empty("Not read yet", "Columns are found once the page has words.")
        elif not page.words:
            self.panel.show_empty("This page has no words", "Skip goes to the least certain page.")
        elif page.plain and len(page.words) > QUICK_WORDS:
            self.panel.show_empty("Looking for columns…")
            self.context.jobs.run(
                lambda: workflow.page_columns(project, key),
                lambda columns: self._show(columns) if self.context.page is page else None,
                key="columns",
            )
        else:
            self._show(workflow.page_columns(project, key))

    def decisions_changed(self, step: Step) -> None:
        was_finished = self.marks is not None and self.marks.columns.finished
        entries = [entry for entry in (*step.applied, *step.reverted) if entry.kind == workflow.KIND]
        if self.context.key is not None and self.context.key in {entry.key for entry in entries}:
            self._show(workflow.page_columns(self.context.project, self.context.key))
        is_finished = self.marks is not None and self.marks.columns.finished
        reopened = was_finished and not is_finished
        if reopened or (step.reverted and entries):
            self.waiting.refresh()
        if is_finished != was_finished or any(entry.data.get("finished") for entry in entries):
            self.waiting.drop_finished()

    def paint(self, painter: QPainter, view: View) -> None:
        if self.marks is not None:
            self.marks.paint(painter, view, self.row)

    def _show(self, columns: PageColumns | None) -> None:
        """Retraining never comes here: a pre-label must not change under the eyes of the person about to accept it."""
        if columns is None:
            return
        earlier, doubtful = self.marks, doubtful_rows(columns)
        if earlier is not None and columns.proposal is None and not columns.finished:
            same = zip(earlier.columns.splits, columns.splits, strict=False)
            doubtful = earlier.doubtful & {row for row, (old, new) in enumerate(same) if old == new}
        shown = self._typeset(columns.rows.page)
        self.marks = self.tool.marks = ColumnMarks(columns, doubtful & {*range(len(columns.splits))}, shown)
        self.panel.show_columns(columns, len(doubtful), keep_place=earlier is not None)
        self._select(self.row if self.row in self.marks.row_boxes else min(self.marks.row_boxes, default=None))

    def _select(self, row: int | None, reveal: bool = False) -> None:
        self.row = row
        self.panel.lines.show_current(row)
        if reveal and self.marks is not None and row is not None:
            self.context.canvas.reveal(self.marks.row_boxes[row])
        self.context.canvas.update_overlay()

    def _record(self, splits: Splits, label: str, finish: bool = False) -> bool:
        """Whether the page now has these labels."""
        if self.marks is None or self.context.key is None:
            return False
        columns = self.marks.columns
        if splits == columns.splits and (columns.finished or not finish):
            return True
        self.context.jobs.begin_gesture()
        with self.context.reporting():
            workflow.label_page(self.context.project, self.context.key, columns, splits, label, finish=finish)
            self.context.catch_up()
            return True
        return False

    def _split_line(self, row: int, split: int) -> None:
        if self.marks is not None:
            splits = self.marks.columns.splits
            self._select(row)
            self._record((*splits[:row], split, *splits[row + 1 :]), "Split line")

    def _line_to_side(self, right: bool) -> None:
        if self.marks is not None and self.row is not None:
            self._split_line(self.row, 0 if right else len(self.marks.columns.rows.lines[self.row]))
            self._step(1)

    def _rest_to_side(self, right: bool) -> None:
        if self.marks is not None and self.row is not None:
            rest = (0 if right else len(line) for line in self.marks.columns.rows.lines[self.row :])
            self._record((*self.marks.columns.splits[: self.row], *rest), "Label the lines below")

    def _nudge(self, words: int) -> None:
        if self.marks is not None and self.row is not None:
            split = self.marks.columns.splits[self.row] + words
            if 0 <= split <= len(self.marks.columns.rows.lines[self.row]):
                self._split_line(self.row, split)

    def _step(self, direction: int) -> None:
        if self.marks is not None and self.row is not None:
            beyond = [row for row in self.marks.row_boxes if (row - self.row) * direction > 0]
            if beyond:
                self._select(beyond[0 if direction > 0 else -1], reveal=True)

    def _next_doubt(self) -> None:
        if self.marks is not None and self.row is not None and self.marks.doubtful:
            below = [row for row in self.marks.doubtful if row > self.row]
            self._select(min(below or self.marks.doubtful), reveal=True)

    def _rule(self, rule: DrawnRule) -> None:
        if self.marks is not None:
            self._record(self.marks.splits_by(rule), "Draw column rule")

    def _one_column(self) -> None:
        if self.marks is not None:
            self._record(tuple(map(len, self.marks.columns.rows.lines)), "Mark one column")

    def _two_columns(self) -> None:
        if self.marks is not None:
            self._record(workflow.best_two_columns(self.context.project, self.marks.columns), "Find two columns")

    def _finish(self) -> None:
        if self.marks is not None and self._record(self.marks.columns.splits, "Finish page", finish=True):
            self._go_on()

    def _skip(self) -> None:
        if self.context.key is not None:
            self.waiting.skip(self.context.key)
        self._go_on()

    def _go_on(self) -> None:
        self._next_is_wanted = self.waiting.certainties is None
        if key := self.waiting.next_after(self.context.key):
            self.context.go_to(key)
        elif not self._next_is_wanted:
            self.context.notify("No other page is waiting")

    def _rank(self) -> None:
        if self.active:
            self.waiting.refresh()

    def _waiting_changed(self) -> None:
        known = self.waiting.certainties
        self.panel.show_progress(self.waiting.finished, None if known is None else len(known))
        self.panel.efforts.show_counts([page.changed for page in efforts(self.context.project)])
        if self._next_is_wanted:
            self._go_on()
