"""The edits of a table's rows, as the menu, the keys and the scan offer them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from scanward.page import Box
from scanward.project import Step
from scanward.project.records.cells import CellPath, cell_path
from scanward.project.records.questions import Question
from scanward.project.records.standing import StoredRecord
from scanward.workflows.review.rows.row_editing import RowEditor
from scanward.workflows.review.rows.table_geometry import RowRun
from scanward_gui.context import Context
from scanward_gui.modes.review.card.entry import NOT_A_ROW
from scanward_gui.widgets.controls import make_action

HOW_TO_ADD = "Click the row's line on the scan, or drag a box round it. Esc gives up."
ICONS = {
    "Add": "mdi6.table-row-plus-after",
    "Delete": "mdi6.table-row-remove",
    "Split": "mdi6.arrow-split-horizontal",
    "Join": "mdi6.arrow-collapse-vertical",
}
"""By the words on the buttons."""


class RowActions(QObject):
    """They act on the row of the cell that is on the card."""

    edited = Signal(object)
    """The step that was recorded."""

    def __init__(self, context: Context, table: Callable[[], str], owner: QWidget) -> None:
        """`table` names the table in view. The menu lives as long as its `owner`."""
        super().__init__(context)
        self._context, self._table = context, table
        self._record: StoredRecord | None = None
        self._path: CellPath | None = None
        self._editor: RowEditor | None = None
        self._edited: tuple[object, ...] = ()
        self.menu = QMenu("Ro&ws of the table", owner)
        add, on_row = self._action, self._on_row
        self.adding = add("&Add a row from the scan", self._arm, "Ctrl+Shift+A", "Add")
        self.adding.setCheckable(True)
        self._empty = add("Add an &empty row", self._add_empty, "Ctrl+Shift+N")
        self.delete = add("&Delete: it is not a row", partial(on_row, RowEditor.delete), NOT_A_ROW, "Delete")
        self._of_a_row = (
            self.delete,
            add("&Split the row", partial(on_row, RowEditor.split), "Ctrl+Shift+S", "Split"),
            add("&Join with the next row", partial(on_row, RowEditor.join), "Ctrl+Shift+J", "Join"),
            add("Move the column's right edge a word &left", partial(self._step_edge, -1), "Alt+Left"),
            add("Move the column's right edge a word &right", partial(self._step_edge, 1), "Alt+Right"),
        )

    @property
    def run(self) -> RowRun | None:
        """The columns of the row in hand, if their edges can be moved."""
        return self._editor.run_with(self._path.row) if self._editor and self._path else None

    def refresh(self, record: StoredRecord | None, question: Question | None) -> None:
        project, key, table = self._context.project, self._context.key, self._table()
        if record is None or key is None or not table or project.read_only:
            self._editor = None
        elif self._editor is None or record is not self._record or (table, key) != self._edited:
            self._editor = RowEditor(project, record, table, key)
        self._record, self._edited = record, (table, key)
        path = cell_path(question.field) if question and question.key == key and self._editor else None
        self._path = path if path and self._editor and self._editor.has(path) else None
        for action in (self.adding, self._empty):
            action.setEnabled(self._editor is not None)
        for action in self._of_a_row:
            action.setEnabled(self._path is not None)
        self.adding.setChecked(self.adding.isChecked() and self._editor is not None)

    def add_line(self, x: float, y: float) -> None:
        self._edit(lambda editor: editor.add_line(x, y))

    def add_boxed(self, box: Box) -> None:
        self._edit(lambda editor: editor.add_boxed(box))

    def move_edge(self, edge: int, x: float) -> None:
        self._on_row(lambda editor, row: editor.move_edge(row, edge, x))

    def _action(self, text: str, slot: Callable[[], object], keys: str, button: str = "") -> QAction:
        action = make_action(self, text, slot, keys, ICONS.get(button, ""))
        action.setIconText(button)
        action.setAutoRepeat(False)
        self.menu.addAction(action)
        return action

    def _arm(self) -> None:
        if self.adding.isChecked():
            self._context.notify(HOW_TO_ADD)

    def _add_empty(self) -> None:
        self._edit(lambda editor: editor.add_empty(self._path.row if self._path else None))

    def _step_edge(self, step: int) -> None:
        if path := self._path:
            self._edit(lambda editor: editor.step_edge(path.row, path.column, step))

    def _on_row(self, act: Callable[[RowEditor, int], Step]) -> None:
        if path := self._path:
            self._edit(lambda editor: act(editor, path.row))

    def _edit(self, act: Callable[[RowEditor], Step]) -> None:
        if self._editor:
            self._context.decide(partial(act, self._editor), self._done)

    def _done(self, step: Step) -> None:
        self.adding.setChecked(False)
        self.edited.emit(step)
