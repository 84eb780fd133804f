"""The tables of the record in view, above the card."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QComboBox, QVBoxLayout, QWidget

from scanward.project import Project
from scanward.project.records.cells import cell_path
from scanward.project.records.questions import Question
from scanward.project.records.standing import StoredRecord
from scanward.workflows.review.tables import Table, record_tables
from scanward_gui.modes.review.entry import starts_editing
from scanward_gui.widgets import controls
from scanward_gui.widgets.rows_view import RowsView


class RowsPane(QWidget):
    """One table at a time, which follows the card. Typing in a cell goes on on the card."""

    opened = Signal(str)
    """The chosen cell is to be edited, starting with this text if any."""

    def __init__(self, project: Project, actions: Sequence[QAction]) -> None:
        super().__init__()
        self._project = project
        self._record: StoredRecord | None = None
        self._tables: dict[str, Table] = {}
        self.view, self.names, self.summary = _View(self), QComboBox(), controls.ElidedLabel()
        self.summary.setFont(controls.heading("").font())
        self.names.setAccessibleName("Table")
        self.names.activated.connect(lambda: self._show(self.names.currentData()))
        self.view.doubleClicked.connect(lambda: self.opened.emit(""))
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.view.addActions(list(actions))
        buttons = [controls.tool_button(action, text=True) for action in actions if not action.icon().isNull()]
        column = QVBoxLayout(self)
        column.setContentsMargins(9, 0, 9, 4)
        column.setSpacing(2)
        column.addLayout(controls.row(self.names, self.summary, None, *buttons, spacing=2))
        column.addWidget(self.view, 1)
        self.hide()

    @property
    def table(self) -> Table:
        return self.view.rows.table

    def refresh(self, record: StoredRecord | None, question: Question | None) -> None:
        if record is not self._record:
            form = self._project.records.templates().form(record.template if record else "")
            self._record, self._tables = record, record_tables(record, form) if record else {}
            self.names.clear()
            for name, table in self._tables.items():
                self.names.addItem(table.heading(""), name)
            self.names.setVisible(len(self._tables) > 1)
            self.setVisible(bool(self._tables))
        path = cell_path(question.field) if question else None
        wanted = (path.table if path else "", self.table.name, *self._tables)
        self._show(next((name for name in wanted if name in self._tables), ""))
        self.view.follow(question.key if question and path else None, question.place if question else "")

    def row_of(self, question: Question) -> list[tuple[str, str, bool]]:
        """The heading and text of each cell in the question's row, and whether that cell is the question's own."""
        index, table = self.view.currentIndex(), self.table
        cell = self.view.rows.cell(index)
        if cell is None or cell.place != question.place or len(table.columns) < 2:
            return []
        number, title = self.view.rows.lines[index.row()]
        row = table.rows[number] if title is None else {}
        return [(table.heading(name), row[name].value.text, row[name] is cell) for name in table.columns if name in row]

    def _show(self, name: str) -> None:
        table = self._tables.get(name, Table(""))
        if table is not self.table:
            self.view.show_table(table)
            self.names.setCurrentIndex(self.names.findData(name))
            self.summary.setText(table.summary if len(self._tables) > 1 else f"{table.heading('')}: {table.summary}")


class _View(RowsView):
    def __init__(self, pane: RowsPane) -> None:
        super().__init__()
        self._pane = pane

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (typed := starts_editing(event)) is None:
            super().keyPressEvent(event)
        elif self.selectionModel().hasSelection():
            self._pane.opened.emit(typed)
