"""The pane under the scan: the similar errors, the table of all records, or nothing."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedWidget

from scanward.project.records.questions import Question
from scanward.workflows.review.answers import objection_to
from scanward_gui.context import Context
from scanward_gui.modes.review.card.crops import Crops
from scanward_gui.modes.review.lower_pane.similar_grid import SimilarGrid
from scanward_gui.modes.review.lower_pane.table import ValuesTable
from scanward_gui.widgets.controls import make_action

MOST_IN_GRID, GRID_ROWS = 500, 3
MOST_OF_WINDOW = 0.42
"""The share of the window's height that the grid may claim."""


class LowerPane(QStackedWidget):
    """Holds both views, with the action that shows each."""

    switched = Signal()

    def __init__(self, context: Context, crops: Crops) -> None:
        super().__init__()
        self._project = context.project
        self.template = ""
        """That of the page in view."""
        self.grid, self.table = SimilarGrid(crops, self._is_fit), ValuesTable(context)
        self.addWidget(self.grid)
        self.addWidget(self.table)
        self.grid_action = make_action(
            self, "Simi&lar errors", self._toggle_grid, "Ctrl+G", "mdi6.view-grid-outline", checkable=True
        )
        self.table_action = make_action(self, "&Table", self._toggle_table, "Ctrl+T", "mdi6.table", checkable=True)
        context.records_changed.connect(self.table.records_changed)

    @property
    def shows_grid(self) -> bool:
        return self.grid_action.isChecked()

    @property
    def shows_table(self) -> bool:
        return self.table_action.isChecked()

    def switch(self, grid: bool = False, table: bool = False) -> None:
        self.grid_action.setChecked(grid)
        self.table_action.setChecked(table)
        self.setMinimumHeight(0)
        self.setCurrentWidget(self.table if table else self.grid)
        self.switched.emit()

    def fill_grid(self, question: Question | None) -> None:
        if self.shows_grid and question:
            self.grid.show_questions(self._project.questions.like(question, MOST_IN_GRID))
            wanted = min(self.grid.height_for(GRID_ROWS), round(MOST_OF_WINDOW * self.window().height()))
            self.setMinimumHeight(max(wanted, self.minimumHeight()))  # It never shrinks while it is being used.
        elif self.shows_grid:
            self.switch()

    def show_unmatched(self) -> None:
        self.switch(table=True)
        self.table.show_unmatched()

    def _toggle_grid(self) -> None:
        self.switch(grid=self.shows_grid)

    def _toggle_table(self) -> None:
        """It opens on the template of the page in view: the fields of others would be mostly blank cells."""
        if self.template and len(self._project.templates.names()) > 1:
            self.table.filter = replace(self.table.filter, template=self.template)
        self.switch(table=self.shows_table)

    def _is_fit(self, question: Question) -> bool:
        now = self._project.questions.find(question.identity)
        current = now is not None and (now.box, now.row) == (question.box, question.row)
        return current and objection_to(self._project, question, question.proposal) is None
