"""The files that could not be added and the pages that could not be read, each with its cause."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHeaderView, QTableWidget, QTableWidgetItem, QVBoxLayout

from scanward.project import PageKey
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.documents.intake import Intake
from scanward_gui.widgets import controls


class ProblemsDialog(QDialog):
    """Lists refused files and failed pages, and offers to try them again."""

    def __init__(self, context: Context, intake: Intake) -> None:
        super().__init__(context.window)
        self._context = context
        self._keys: list[PageKey | None] = []
        self.setWindowTitle("Problems")
        self.resize(760, 360)
        self.summary = controls.label(wrap=True)
        self.table = QTableWidget(0, 2)
        self.table.setShowGrid(False)
        self.table.setAlternatingRowColors(True)
        self.table.setTabKeyNavigation(False)
        self.table.setAccessibleName("Files and their causes")
        self.table.setHorizontalHeaderLabels(["File", "Cause"])
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.table.setColumnWidth(0, 220)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.verticalHeader().hide()
        self.table.cellActivated.connect(self._open)
        buttons = prompts.buttons_of(self, accept="", reject="Close")
        self.again = buttons.addButton("Try again", QDialogButtonBox.ButtonRole.ActionRole)
        self.again.clicked.connect(intake.try_again)
        self.forget = buttons.addButton("Forget these files", QDialogButtonBox.ButtonRole.ResetRole)
        self.forget.setToolTip("Takes the files that could not be added off this list. Failed pages stay on it.")
        self.forget.clicked.connect(intake.forget_refused)
        layout = QVBoxLayout(self)
        for widget in (self.summary, self.table, buttons):
            layout.addWidget(widget)
        intake.problems_changed.connect(self._fill)
        self._fill()

    def _fill(self) -> None:
        rows: list[tuple[str, str, str, PageKey | None]] = [
            (error.path.name, str(error.path), error.cause, None) for error in self._context.project.refused.all()
        ]
        self.forget.setEnabled(bool(rows) and not self._context.project.read_only)
        for info in self._context.project.pages.failed():
            if document := self._context.documents.all.get(info.key.document):
                name = f"{document.name}, page {info.key.index + 1}" if document.page_count > 1 else document.name
                rows.append((name, name, info.error, info.key))
        self._keys = [key for *_, key in rows]
        self.table.setRowCount(len(rows))
        for row, (name, whole, cause, _) in enumerate(rows):
            item = QTableWidgetItem(name)
            item.setToolTip(controls.tooltip(whole))
            self.table.setItem(row, 0, item)
            self.table.setItem(row, 1, QTableWidgetItem(controls.sentence(cause)))
        summary = "These could not be added or read. They did not hold up the others."
        self.summary.setText(summary if rows else "Nothing has failed.")
        self.again.setEnabled(bool(rows) and not self._context.project.read_only)

    def _open(self, row: int) -> None:
        if key := self._keys[row]:
            self._context.go_to(key)
            self.accept()
