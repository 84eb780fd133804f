"""Which template the page in view is read with, and the way to give it another."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from scanward.project import PageKey
from scanward.workflows.review.page_templates import choose_template
from scanward.workflows.review.template_set import StoredTemplate
from scanward.workflows.review.values import PageValues, Values
from scanward_gui.context import Context
from scanward_gui.modes.review.panel import say
from scanward_gui.widgets import controls


class PageTemplate(QWidget):
    """The foot of the Review panel. Its menu is in the Review menu too."""

    def __init__(self, context: Context, values: Values) -> None:
        super().__init__()
        self._context, self._values = context, values
        self.menu = QMenu("Use another template for this pa&ge", self)
        self.menu.aboutToShow.connect(self._fill_menu)
        self.note, self.button = controls.label("", "review", wrap=True), QPushButton()
        self.button.setMenu(self.menu)
        self.button.setAccessibleName("This page's template")
        self.button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        row = controls.row(controls.label("Template", "muted"), self.button, spacing=8)
        row.setStretch(1, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.note)
        column.addLayout(row)
        self._shown: tuple[str, str] | None = None
        self.menu.setEnabled(False)
        self.hide()

    def refresh(self) -> None:
        key = self._context.key
        page = self._values.peek(key) if key and self._values.templates() else None
        shown = (page.template, self._note_on(key, page)) if key and page else None
        if shown == self._shown:  # It is asked at every card, and mostly stays the same.
            return
        self._shown = shown
        self.setVisible(shown is not None)
        for widget in (self.menu, self.button):
            widget.setEnabled(shown is not None and not self._context.project.read_only)
        template, note = shown or ("", "")
        say(self.note, note)
        self.button.setText(controls.literal(template or "None fits"))

    def _note_on(self, key: PageKey, page: PageValues) -> str:
        notes = []
        if earlier := self._values.changes.earlier_name(key):
            notes.append(f"This page was read with “{earlier}” before.")
        if page.template and (remark := page.proposed.extraction.reason):
            notes.append(f"{controls.sentence(remark)} The page keeps “{page.template}” until you choose another.")
        return " ".join(notes)

    def _fill_menu(self) -> None:
        self.menu.clear()
        page = self._values.peek(self._context.key) if self._context.key else None
        present = page.template if page else ""
        for name, template in self._values.templates().items():
            choose = partial(self._choose, present, template)
            action = controls.make_action(self.menu, controls.literal(name), choose, checkable=True)
            action.setChecked(name == present)
            self.menu.addAction(action)

    def _choose(self, before: str, template: StoredTemplate) -> None:
        if key := self._context.key:
            with self._context.reporting():
                choose_template(self._context.project, {key: (before, template)})
