"""Choosing pages to add to a record: one that was scanned later, or that lies elsewhere in the batch."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QHeaderView,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
)

from scanward.project.records.standing import StoredRecord
from scanward.workflows.review.records import arranging, record_names
from scanward.workflows.review.records.record_names import JoinablePage
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.widgets import controls

ADD = "Add to the record"
EXPLANATION = (
    "Pages that fit no template, and those of records that are not whole, come first. Type to look among all pages."
    " If the page has not been scanned, scan it and add the file."
)


class AddPagesDialog(QDialog):
    """Lists the pages that may belong to a record, the likeliest first."""

    def __init__(self, context: Context, record: StoredRecord) -> None:
        super().__init__(context.window)
        self._context, self._record = context, record
        self._listed: list[JoinablePage] = []
        self.setWindowTitle("Add pages to this record")
        self.resize(680, 420)
        self.search, self.pages = QLineEdit(placeholderText="A file's name, or a patient's number"), QTreeWidget()
        self.search.setAccessibleName("Search")
        self.search.setClearButtonEnabled(True)
        self.pages.setAccessibleName("Pages")
        self.pages.setRootIsDecorated(False)
        self.pages.setUniformRowHeights(True)
        self.pages.setHeaderLabels(["Page", "Read as", "Subject"])
        self.pages.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.pages.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.pages.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        buttons = prompts.buttons_of(self, accept=ADD)
        self.add_button = next(each for each in buttons.buttons() if each.text() == ADD)
        layout = QVBoxLayout(self)
        title = controls.label(record_names.title(context.project, record), bold=True)
        for widget in (title, controls.label(EXPLANATION, "muted", wrap=True), self.search, self.pages, buttons):
            layout.addWidget(widget)
        self.search.textChanged.connect(self._look)
        self.pages.itemSelectionChanged.connect(self._enable)
        self.accepted.connect(self._join)
        self._enable()
        self._look()
        self.finished.connect(lambda: self._job.cancel())

    def _look(self) -> None:
        find = partial(record_names.loose_pages, self._context.project, self._record, self.search.text().strip())
        self._job = self._context.jobs.run(find, self._fill, key="pages to add")

    def _fill(self, pages: list[JoinablePage]) -> None:
        self._listed = pages
        self.pages.clear()
        for page in pages:
            QTreeWidgetItem(self.pages, [page.name, page.read_as, page.subject])

    def _enable(self) -> None:
        self.add_button.setEnabled(bool(self.pages.selectedItems()))

    def _join(self) -> None:
        rows = sorted(map(self.pages.indexOfTopLevelItem, self.pages.selectedItems()))
        sections = [self._listed[row].section for row in rows]
        self._context.decide(partial(arranging.join_records, self._context.project, self._record, sections))
