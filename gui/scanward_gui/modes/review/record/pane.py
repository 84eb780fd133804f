"""The record in view, above the card."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from scanward.project import Project
from scanward.project.records.questions import Question
from scanward.project.records.standing import StoredRecord
from scanward.workflows.review.rows.tables import Table, record_tables
from scanward_gui.modes.review.record.lines import LineKind, RecordCell, sheet_lines
from scanward_gui.modes.review.record.sheet import Sheet
from scanward_gui.widgets import controls

NO_TABLE = Table("")
MARGIN = 9


class RecordPane(QWidget):
    """The record's sheet, which follows the card, under the buttons that edit the rows of its tables."""

    def __init__(self, project: Project, actions: Sequence[QAction]) -> None:
        super().__init__()
        self._project = project
        self.record: StoredRecord | None = None
        """As it is on screen."""
        self._tables: dict[str, Table] = {}
        self._is_tight = False
        self.view, self.summary, self._tools = Sheet(), controls.ElidedLabel(tone="muted"), QWidget()
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.view.addActions(list(actions))
        self._buttons = [controls.tool_button(action, text=True) for action in actions if not action.icon().isNull()]
        self._tools.setLayout(tools := controls.row(self.summary, None, *self._buttons, spacing=0))
        tools.setContentsMargins(0, 0, 0, 0)
        column = QVBoxLayout(self)
        column.setContentsMargins(MARGIN, 0, MARGIN, 0)
        column.setSpacing(1)
        column.addWidget(self.view, 1)
        column.addWidget(self._tools)
        self.hide()

    @property
    def table(self) -> Table:
        """That of the line in hand, or else the first."""
        line = self.view.line
        return self._tables.get(line.table if line else "", next(iter(self._tables.values()), NO_TABLE))

    @property
    def has_columns(self) -> bool:
        return any(len(table.columns) > 1 for table in self._tables.values())

    def set_tight(self, tight: bool) -> None:
        """With little room, the buttons are left to the menus."""
        self._is_tight = tight
        self._tools.setVisible(bool(self._tables) and not tight)

    def refresh(self, record: StoredRecord | None, question: Question | None) -> None:
        if record is not self.record:
            is_other = (record and record.id) != (self.record and self.record.id)
            form = self._project.records.templates().form(record.template if record else "")
            self.record, self._tables = record, record_tables(record, form) if record else {}
            questions = self._project.questions.of_record(record.id) if record and record.problems else ()
            self.view.show_lines(sheet_lines(record, self._tables, questions) if record else (), is_other)
            self.set_tight(self._is_tight)
        self.view.follow(question.identity if question else None)
        self._write_summary()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._write_summary()

    def row_of(self, question: Question) -> list[tuple[str, str, bool]]:
        """The heading and text of each cell in the question's row, and whether that cell is the question's own."""
        line, table = self.view.line, self.table
        if line is None or line.kind is not LineKind.ROW:
            return []
        cells = (
            (name, cell) for name, cell in zip(table.columns, line.cells, strict=True) if isinstance(cell, RecordCell)
        )
        return [(table.heading(name), cell.value.text, cell.identity == question.identity) for name, cell in cells]

    def _write_summary(self) -> None:
        """Where its counts do not fit beside the buttons, the table's name stands alone."""
        name = self.table.heading("")
        whole = f"{name}: {self.table.summary}"
        room = self.width() - 2 * MARGIN - sum(button.sizeHint().width() for button in self._buttons)
        self.summary.setText(whole if self.summary.fontMetrics().horizontalAdvance(whole) <= room else name)
