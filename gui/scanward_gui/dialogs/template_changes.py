"""The pages that have another template than before, for a person to accept or to send back."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHeaderView, QTreeWidget, QTreeWidgetItem, QVBoxLayout

from scanward.project import PageKey
from scanward.project.records.template_set import StoredTemplate
from scanward.workflows.review.records.arranging import choose_template
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.mode_name import ModeName
from scanward_gui.widgets import controls

EXPLANATION = (
    "These pages now fit another template better, or fit none, so they may have other fields than before."
    " The buttons act on the selected pages. Double-click a page to look at it."
)


class TemplateChangesDialog(QDialog):
    """Lists the changed pages, and closes once each has been answered."""

    def __init__(self, context: Context) -> None:
        super().__init__(context.window)
        self._context, self._proposals = context, context.project.proposals
        self._earlier = self._proposals.changed_templates()
        self._keys: list[PageKey] = []
        self.setWindowTitle("Pages whose template has changed")
        self.resize(640, 380)
        self.pages = QTreeWidget()
        self.pages.setRootIsDecorated(False)
        self.pages.setUniformRowHeights(True)
        self.pages.setAccessibleName("Pages")
        self.pages.setHeaderLabels(["Page", "Before", "Now"])
        self.pages.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.pages.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.pages.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.pages.activated.connect(lambda index: self._open(index.row()))
        buttons = prompts.buttons_of(self, accept="", reject="Close")
        self.accept_button = buttons.addButton("&Accept the change", QDialogButtonBox.ButtonRole.ActionRole)
        self.back_button = buttons.addButton("&Go back to the earlier template", QDialogButtonBox.ButtonRole.ActionRole)
        for button, slot in ((self.accept_button, self._accept_changes), (self.back_button, self._go_back)):
            button.setAutoDefault(False)
            button.clicked.connect(slot)
        layout = QVBoxLayout(self)
        for widget in (controls.label(EXPLANATION, wrap=True), self.pages, buttons):
            layout.addWidget(widget)
        self.pages.itemSelectionChanged.connect(self._enable)
        self._fill(set(self._earlier))
        self.pages.selectAll()

    def _fill(self, keys: set[PageKey]) -> None:
        self.pages.clear()
        self._keys = []
        for document in self._context.documents.all.values():
            pages = (PageKey(document.id, index) for index in range(document.page_count))
            for key in (key for key in pages if key in keys):
                name = f"{document.name}, page {key.index + 1}" if document.page_count > 1 else document.name
                now = self._proposals.template_of(key)
                QTreeWidgetItem(self.pages, [name, self._earlier[key].name, now or "no template"])
                self._keys.append(key)
        self._enable()

    def _selected(self) -> list[PageKey]:
        spans = self.pages.selectionModel().selection().toList()
        return [key for span in spans for key in self._keys[span.top() : span.bottom() + 1]]

    def _enable(self) -> None:
        chosen = [] if self._context.project.read_only else self._selected()
        self.accept_button.setEnabled(bool(chosen))
        self.back_button.setEnabled(any(map(self._earlier_template, chosen)))

    def _accept_changes(self) -> None:
        with self._context.reporting():
            self._proposals.accept_changed_templates(self._selected())
            self._settled(self._selected())

    def _go_back(self) -> None:
        choices = {key: earlier for key in self._selected() if (earlier := self._earlier_template(key))}
        with self._context.reporting():
            choose_template(self._context.project, choices)
            self._settled(list(choices))

    def _earlier_template(self, key: PageKey) -> StoredTemplate | None:
        """As it is now, if it still exists."""
        templates = self._context.project.records.templates()
        return templates.usable.get(templates.present_name(self._earlier[key]))

    def _settled(self, keys: list[PageKey]) -> None:
        self._fill(set(self._keys) - set(keys))
        if not self._keys:
            self.accept()

    def _open(self, row: int) -> None:
        self._context.show_mode(ModeName.REVIEW)
        self._context.go_to(self._keys[row])
        self.accept()
