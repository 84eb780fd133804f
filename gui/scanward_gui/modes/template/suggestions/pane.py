"""Suggested fields to tick: a list in the place of the template's own, and their boxes on the scan."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QHeaderView, QPushButton, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from scanward.errors import ScanwardError
from scanward.extraction.learning.suggestions import SuggestedField
from scanward.page import Box, Word
from scanward.workflows.templates.authoring import Draft
from scanward.workflows.templates.drawing import suggesting
from scanward.workflows.templates.drawing.suggesting import Suggested
from scanward_gui.canvas import BoxTool, Pointer, View, draw_box
from scanward_gui.modes.template.fields.form import KINDS
from scanward_gui.modes.template.scan.zone_tool import draw_name
from scanward_gui.modes.template.session import Session, in_words
from scanward_gui.support.jobs import Job
from scanward_gui.widgets import controls
from scanward_gui.widgets.rows_view import PALE_SELECTION

NAME, KIND, VALUES = range(3)
NAME_WIDTH, KIND_WIDTH = 170, 140
_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class Suggestions(QWidget):
    """Compares pages in the background, and adds the fields that the author ticks as one step."""

    closed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._context = session, session.context
        self._suggested: Suggested | None = None
        self._job: Job | None = None
        self.summary, self.problem = controls.label(wrap=True), controls.label(tone="error", wrap=True)
        self.list = self._make_list()
        self.add, self.all, self.cancel = controls.primary_button(""), QPushButton(), QPushButton("Cancel")
        self.add.clicked.connect(self._add)
        self.all.clicked.connect(self._tick_all)
        self.cancel.clicked.connect(self.end)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (controls.heading("Suggested fields"), self.summary):
            layout.addWidget(widget)
        layout.addWidget(self.list, 1)
        layout.addWidget(self.problem)
        layout.addLayout(controls.row(self.all, None, self.cancel, self.add, spacing=6))
        self._context.documents_deleted.connect(self.end)

    def _make_list(self) -> QTreeWidget:
        fields = QTreeWidget()
        fields.setAccessibleName("Suggested fields")
        fields.setHeaderLabels(["Name", "Type", "On these pages"])
        fields.setRootIsDecorated(False)
        fields.setUniformRowHeights(True)
        fields.setStyleSheet(PALE_SELECTION)
        fields.setEditTriggers(QTreeWidget.EditTrigger.NoEditTriggers)
        fields.setColumnWidth(NAME, NAME_WIDTH)
        fields.setColumnWidth(KIND, KIND_WIDTH)
        fields.header().setSectionResizeMode(VALUES, QHeaderView.ResizeMode.Stretch)
        fields.itemDoubleClicked.connect(self.start_naming)
        fields.itemChanged.connect(self._follow)
        fields.currentItemChanged.connect(self._reveal)
        return fields

    @property
    def is_open(self) -> bool:
        return self._job is not None

    @property
    def words(self) -> Sequence[Word]:
        return self._suggested.page.words if self._suggested else ()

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

    def start_naming(self) -> None:
        if (row := self.list.currentItem()) is not None:
            self.list.setCurrentItem(row, NAME)
            self.list.editItem(row, NAME)

    def shown(self) -> Iterator[tuple[SuggestedField, QTreeWidgetItem]]:
        """Those that have a box on the page in view."""
        if self._suggested and self._suggested.keys[0] == self._context.key:
            yield from self._rows()

    def _rows(self) -> Iterator[tuple[SuggestedField, QTreeWidgetItem]]:
        for at, field in enumerate(self._suggested.fields if self._suggested else ()):
            if (row := self.list.topLevelItem(at)) is not None:
                yield field, row

    def _names(self) -> dict[str, str]:
        return {field.name: row.text(NAME).strip() for field, row in self._rows() if row.checkState(NAME) == _TICKED}

    def _show(self, suggested: Suggested | None) -> None:
        self._suggested = None
        self.list.clear()
        for field in suggested.fields if suggested else ():
            self.list.addTopLevelItem(_row_for(field))
        self._suggested = suggested
        self.summary.setText(_in_words(suggested))
        self._follow()
        if suggested:
            self.list.setFocus()

    def _failed(self, error: Exception) -> None:
        self.end()
        if not isinstance(error, ScanwardError):
            raise error
        self._context.notify(in_words(error), error=True)

    def _follow(self) -> None:
        names, count = self._names(), self.list.topLevelItemCount()
        refusal = suggesting.name_refusal(self._suggested, names) if self._suggested else None
        self.problem.setText(controls.sentence(refusal[1]) if refusal else "")
        self.problem.setVisible(refusal is not None)
        self.add.setText(f"Add {controls.counted(len(names), 'field')}" if names else "Add fields")
        self.add.setEnabled(bool(names) and refusal is None)
        self.all.setText("Tick none" if count and len(names) == count else "Tick all")
        self.all.setEnabled(count > 0)
        self._context.canvas.update_overlay()

    def _reveal(self, current: QTreeWidgetItem | None) -> None:
        for field, row in self._rows():
            if row is current and self._suggested:
                self._context.go_to(self._suggested.keys[0], field.box)
        self._context.canvas.update_overlay()

    def _tick_all(self) -> None:
        state = _UNTICKED if len(self._names()) == self.list.topLevelItemCount() else _TICKED
        for _, row in self._rows():
            row.setCheckState(NAME, state)

    def _add(self) -> None:
        session, suggested = self._session, self._suggested
        self.add.setFocus(Qt.FocusReason.OtherFocusReason)  # Ends the typing of a name.
        try:
            added = suggesting.add_suggested(session.project, suggested, self._names()) if suggested else None
        except ScanwardError as error:
            self._context.notify(in_words(error), error=True)
            return
        if added:
            count = controls.counted(len(self._names()), "field")
            self.end()
            session.choose(added.name)
            self._context.notify(f"Added {count} to the template {added.name}. {added.note}".strip())


def _row_for(field: SuggestedField) -> QTreeWidgetItem:
    kind = "Table" if field.kind == "table" else KINDS[field.kind][0]
    texts = [text or "–" for text in field.texts]
    row = QTreeWidgetItem([field.name, kind, " | ".join(texts)])
    row.setFlags(row.flags() | Qt.ItemFlag.ItemIsUserCheckable | Qt.ItemFlag.ItemIsEditable)
    row.setCheckState(NAME, _TICKED if field.advised else _UNTICKED)
    row.setToolTip(VALUES, controls.tooltip("\n".join(texts)))
    return row


def _in_words(suggested: Suggested | None) -> str:
    if suggested is None:
        return "Comparing this page with others like it…"
    others = len(suggested.keys) - 1
    if not suggested.fields:
        found = "Nothing more differs between the pages like this one." if others else "No other page is like this one."
        return f"{found} Cancel, and drag a box round each value."
    found = (
        f"These differ between this page and {controls.counted(others, 'other')} like it."
        if others
        else "No other page is like this one, so these are all its values with a label."
    )
    goal = f"the template {suggested.draft.name}" if suggested.draft else "a new template"
    return f"{found} Tick those that you want in {goal}. Double-click a name to change it."


class TickingTool(BoxTool):
    """Shows the suggested fields on the scan, where a click ticks one or takes its tick away."""

    def __init__(self, suggestions: Suggestions) -> None:
        self._suggestions = suggestions

    def clicked(self, pointer: Pointer) -> None:
        if (row := self._row_at(pointer)) is not None:
            row.setCheckState(NAME, _UNTICKED if row.checkState(NAME) == _TICKED else _TICKED)
            self._suggestions.list.setCurrentItem(row)

    def dragged(self, box: Box, pointer: Pointer) -> None:
        for field, row in self._suggestions.shown():
            if box.contains(field.box.cx, field.box.cy):
                row.setCheckState(NAME, _TICKED)

    def tooltip(self, pointer: Pointer) -> str:
        return "" if (row := self._row_at(pointer)) is None else row.text(NAME)

    def paint(self, painter: QPainter, view: View) -> None:
        current = self._suggestions.list.currentItem()
        for field, row in self._suggestions.shown():
            ticked, box = row.checkState(NAME) == _TICKED, field.box.padded(view.pixels(2), view.pixels(1.5))
            colour = view.colour("accent" if ticked else "muted")
            draw_box(painter, box, colour, 0.08 * ticked, 2 if row is current else 1, dashed=not ticked)
            if row is current:
                draw_name(painter, view, row.text(NAME), box, box.cy, self._suggestions.words)
        super().paint(painter, view)

    def _row_at(self, pointer: Pointer) -> QTreeWidgetItem | None:
        under = [pair for pair in self._suggestions.shown() if pair[0].box.padded(2, 2).contains(pointer.x, pointer.y)]
        return min(under, key=lambda pair: pair[0].box.area)[1] if under else None
