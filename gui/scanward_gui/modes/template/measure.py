"""How the templates fare against a table of true values."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTabWidget, QTreeWidget, QTreeWidgetItem, QVBoxLayout

from scanward.odl.fields import unnumbered
from scanward.project import PageKey
from scanward.workflows.templates import views
from scanward.workflows.templates.evaluation import Evaluation
from scanward.workflows.templates.truth import in_project
from scanward.workflows.templates.truth.comparison import ComparedValue
from scanward_gui.dialogs import prompts
from scanward_gui.modes.template.choosers import TABLES, ask_to_open, ask_to_save
from scanward_gui.modes.template.session import Session
from scanward_gui.modes.template.states import DOUBTED, MISSING
from scanward_gui.support.jobs import Job
from scanward_gui.widgets import controls

MOST_MISSES = 2000
WIDEST_COLUMN, COLUMN_PADDING = 200, 24
SENT_COLUMN = 4


def ask_to_measure(session: Session) -> None:
    title = "Choose the true values (columns: file, field, value)"
    ask_to_open(session.context.window, title, TABLES, lambda tables: measure(session, tables))


def measure(session: Session, tables: Sequence[Path]) -> None:
    def work(job: Job) -> Evaluation:
        return in_project.measure(session.project, tables, job.advance)

    def show(evaluation: Evaluation) -> None:
        dialog = MeasureDialog(session, evaluation)
        dialog.again.connect(lambda: measure(session, tables))
        session.destroyed.connect(dialog.close)
        dialog.show()

    session.about_to_act.emit()
    session.context.jobs.run_with_progress("Measuring", work, show, key="measure template")


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> QTreeWidget:
    table = QTreeWidget()
    table.setHeaderLabels(header)
    table.setRootIsDecorated(False)
    table.setUniformRowHeights(True)
    table.setAlternatingRowColors(True)
    table.addTopLevelItems([QTreeWidgetItem(row) for row in rows])
    for column in range(len(header) - 1):
        table.resizeColumnToContents(column)
        table.setColumnWidth(column, min(table.columnWidth(column) + COLUMN_PADDING, WIDEST_COLUMN))
    return table


class MeasureDialog(QDialog):
    """How the templates fare against a truth table.

    Leaves the window usable, so that a miss can be looked at and put right.
    """

    again = Signal()

    def __init__(self, session: Session, evaluation: Evaluation) -> None:
        super().__init__(session.context.window)
        self._session, self._evaluation = session, evaluation
        self._misses = evaluation.misses[:MOST_MISSES]
        self.setWindowTitle("Measured against the truth")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(720, 420)
        values, right, sent, silent = evaluation.total.cells()
        self.summary = controls.label(
            f"Of {values} values, {right} are right, {sent} go to review, and {silent} are wrong and not sent.",
            bold=True,
            wrap=True,
        )
        fields = _table(
            ["Field", "Values", "Right", "Sent to review", "Wrong and not sent"],
            [[field, *tally.cells()] for field, tally in evaluation.by_field.items()],
        )
        self.misses = _table(["File", "Field", "True", "Found", "Sent to review"], list(map(_cells, self._misses)))
        for row, miss in enumerate(self._misses):
            if item := self.misses.topLevelItem(row):
                item.setIcon(SENT_COLUMN, (DOUBTED if miss.sent else MISSING).icon)
        self.misses.currentItemChanged.connect(self._show_miss)
        tabs = QTabWidget()
        tabs.addTab(fields, "By field")
        tabs.addTab(self.misses, f"Misses ({len(evaluation.misses):,})")
        buttons = prompts.buttons_of(self, "", "Close")
        buttons.addButton("Measure again", QDialogButtonBox.ButtonRole.ActionRole).clicked.connect(self._again)
        buttons.addButton("Save report…", QDialogButtonBox.ButtonRole.ActionRole).clicked.connect(self._ask_to_save)
        hint = controls.label("Reviewers' decisions are not counted. Choose a miss to see it on its page.", "muted")
        notes = (controls.label(note, "review", wrap=True) for note in evaluation.notes)
        layout = QVBoxLayout(self)
        for widget in (self.summary, *notes, tabs, hint, buttons):
            layout.addWidget(widget)

    def _show_miss(self, item: QTreeWidgetItem) -> None:
        session, miss = self._session, self._misses[self.misses.indexOfTopLevelItem(item)]
        for document, name in in_project.file_names(session.project).items():
            if name == miss.file:
                key = PageKey(document, miss.page - 1)
                values = views.values_on(session.project, key)
                boxes = (value.box for value in values if value.field == miss.field)
                session.context.go_to(key, next(boxes, None))
                if entry := session.entry_at(unnumbered(miss.field)):
                    session.select(entry.address)

    def _again(self) -> None:
        self.again.emit()
        self.close()

    def _ask_to_save(self) -> None:
        ask_to_save(self, "Save report", "measurement.txt", lambda path: in_project.save_report(self._evaluation, path))


def _cells(miss: ComparedValue) -> list[str]:
    file = miss.file + (f", page {miss.page}" if miss.page > 1 else "")
    return [
        file,
        miss.field,
        miss.wanted or "(empty)",
        miss.got or "(empty)",
        f"yes: {miss.reason}" if miss.sent else "no",
    ]
