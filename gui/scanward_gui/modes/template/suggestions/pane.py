"""The pane of suggested fields, which stands for a while in the place of the template's own."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QPushButton, QTreeWidgetItem, QVBoxLayout, QWidget

from scanward.errors import ScanwardError
from scanward.page import Word
from scanward.workflows.templates import authoring
from scanward.workflows.templates.authoring import Draft
from scanward.workflows.templates.drawing import suggesting
from scanward.workflows.templates.drawing.suggesting import Suggested
from scanward_gui.modes.template.session import Session
from scanward_gui.modes.template.suggestions.field_table import FieldTable, SuggestedRow
from scanward_gui.support.jobs import Job
from scanward_gui.widgets import controls

NOT_SUGGESTED = "Ticks, crosses and handwriting are not suggested. Drag a box round those afterwards."


class Suggestions(QWidget):
    """Compares pages in the background, and adds the fields that the author ticks as one step."""

    closed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._context = session, session.context
        self._suggested: Suggested | None = None
        self._job: Job | None = None
        self.summary = controls.label(wrap=True)
        self.naming_hint = controls.label(wrap=True)
        self.list = FieldTable()
        self.problem = controls.label(tone="error", wrap=True)
        self.template_name = QLineEdit()
        self.template_name.setAccessibleName("Name of the new template")
        self._name_row = QWidget()
        self.add = controls.primary_button("")
        self.all = QPushButton()
        self.cancel = QPushButton("Cancel")
        self._lay_out()
        self.list.itemChanged.connect(self._follow)
        self.list.currentItemChanged.connect(self._reveal)
        self.template_name.textEdited.connect(self._follow)
        self.add.clicked.connect(self._add)
        self.all.clicked.connect(self._tick_all)
        self.cancel.clicked.connect(self.end)
        self._context.documents_deleted.connect(self.end)

    def _lay_out(self) -> None:
        name_row = controls.row(controls.label("Name of the new template"), self.template_name, spacing=8)
        name_row.setContentsMargins(0, 0, 0, 0)
        self._name_row.setLayout(name_row)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(controls.heading("Suggested fields"))
        layout.addWidget(self.summary)
        layout.addWidget(self.naming_hint)
        layout.addWidget(self.list, 1)
        layout.addWidget(controls.label(NOT_SUGGESTED, "muted", wrap=True))
        layout.addWidget(self._name_row)
        layout.addWidget(self.problem)
        layout.addLayout(controls.row(self.all, None, self.cancel, self.add, spacing=6))

    @property
    def is_open(self) -> bool:
        return self._job is not None

    @property
    def words(self) -> Sequence[Word]:
        return self._suggested.page.words if self._suggested else ()

    @property
    def rows_on_scan(self) -> Sequence[SuggestedRow]:
        """None while another page is in view than the one that they were suggested for."""
        is_in_view = self._suggested is not None and self._suggested.keys[0] == self._context.key
        return self.list.rows if is_in_view else ()

    def begin(self, draft: Draft | None) -> None:
        """For the page shown. With no `draft`, they make a new template."""
        key, project, jobs = self._context.key, self._session.project, self._context.jobs
        if key is None:
            return

        def work(job: Job) -> Suggested:
            return suggesting.suggested_fields(project, draft, key, job.check)

        self._show(None)
        self._job = jobs.run_with_progress("Comparing pages", work, self._show, failed=self._failed, key="suggest")
        self._job.on_cancel = self.end

    def end(self) -> None:
        if self._job:
            self._job.cancel()
            self._job = None
            self._show(None)
            self.closed.emit()

    def _show(self, suggested: Suggested | None) -> None:
        self._suggested = None
        self.list.show_fields(suggested.fields if suggested else ())
        self._suggested = suggested
        self.summary.setText(_summary(suggested))
        self.template_name.setText(suggested.template_name if suggested else "")
        self._name_row.setVisible(bool(suggested and suggested.fields and suggested.draft is None))
        self._follow()
        if suggested:
            self.list.setFocus()
            self.list.name_next()

    def _failed(self, error: Exception) -> None:
        self.end()
        self._session.explain(error)

    def _follow(self) -> None:
        ticked, listed = len(self.list.new_names), len(self.list.rows)
        unnamed, problem = len(list(self.list.unnamed())), self._problem()
        self.naming_hint.setText(_naming_hint(unnamed))
        self.naming_hint.set_tone("review" if unnamed else "muted")
        # It stays when the last is named, or the list would move under the pointer.
        self.naming_hint.setVisible(any(authoring.is_placeholder_name(row.field.name) for row in self.list.rows))
        self.problem.setText(controls.sentence(problem) if problem else "")
        self.problem.setVisible(bool(problem))
        self.add.setText(f"Add {controls.counted(ticked, 'field')}" if ticked else "Add fields")
        self.add.setEnabled(ticked > 0 and not problem)
        self.all.setText("Tick none" if 0 < ticked == listed else "Tick all")
        self.all.setEnabled(listed > 0)
        self._context.canvas.update_overlay()

    def _problem(self) -> str:
        """What is wrong with a name, if anything."""
        if self._suggested is None:
            return ""
        if problem := suggesting.names_problem(self._suggested, self.list.new_names.values()):
            return problem
        if self._suggested.draft:
            return ""
        return authoring.template_name_problem(self._session.project, self.template_name.text().strip())

    def _reveal(self, current: QTreeWidgetItem | None) -> None:
        if self._suggested and isinstance(current, SuggestedRow):
            self._context.go_to(self._suggested.keys[0], current.field.box)
        self._context.canvas.update_overlay()

    def _tick_all(self) -> None:
        were_all_ticked = all(row.is_ticked for row in self.list.rows)
        for row in self.list.rows:
            row.tick(not were_all_ticked)

    def _add(self) -> None:
        if self._suggested is None:
            return
        self.add.setFocus(Qt.FocusReason.OtherFocusReason)  # Ends the typing of a name.
        names, template_name = self.list.new_names, self.template_name.text().strip()
        try:
            added = suggesting.add_suggested(self._session.project, self._suggested, names, template_name)
        except ScanwardError as error:
            self._session.explain(error)
            return
        self.end()
        self._session.choose(added.name)
        count = controls.counted(len(names), "field")
        self._context.notify(f"Added {count} to the template {added.name}. {added.note}".strip())


def _naming_hint(unnamed: int) -> str:
    if unnamed == 0:
        return "Every ticked field has a name."
    if unnamed == 1:
        return "1 field still needs a name. Type one, and press Enter."
    return f"{unnamed} fields still need a name. Type one, and press Enter to go to the next."


def _summary(suggested: Suggested | None) -> str:
    if suggested is None:
        return "Comparing this page with others like it…"
    others = len(suggested.keys) - 1
    if not suggested.fields:
        found = "Nothing more differs between the pages like this one." if others else "No other page is like this one."
        return f"{found} Cancel, and drag a box round each value."
    if others:
        found = f"These values differ between this page and {controls.counted(others, 'other')} like it."
    else:
        found = "No other page is like this one, so these are all its values with a label."
    goal = f"the template {suggested.draft.name}" if suggested.draft else "a new template"
    return f"{found} Tick those that you want in {goal}. Double-click a name to change it."
