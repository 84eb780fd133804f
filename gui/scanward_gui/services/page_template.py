"""Putting right which template the page in view has. It is offered in every mode."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from scanward.project import PageKey
from scanward.project.records.proposals import Shows
from scanward.project.records.template_set import StoredTemplate
from scanward_gui.context import Context
from scanward_gui.mode_name import ModeName
from scanward_gui.widgets.controls import literal, make_action


class PageTemplate(QObject):
    """The actions "Use another template", "Not a form" and "Make a template from this page"."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context, self._project = context, context.project
        self.menu = QMenu("Use another template for this pa&ge", context.window)
        self.menu.aboutToShow.connect(lambda: self.fill(self.menu))
        self.dismiss = make_action(self, "Not a form", self._dismiss, "Ctrl+Shift+X", "mdi6.file-cancel-outline")
        self.dismiss.setAutoRepeat(False)
        self.make = make_action(
            self, "Make a template from this page…", self._make, "Ctrl+Shift+T", "mdi6.selection-drag"
        )
        self.actions = self.menu.menuAction(), self.dismiss, self.make
        self.destroyed.connect(self.menu.deleteLater)
        for signal in (context.page_shown, context.templates_changed, context.records_changed):
            signal.connect(self._enable)

    def start(self) -> None:
        separator = QAction(self)
        separator.setSeparator(True)
        for action in (separator, *self.actions):
            self._context.action_added.emit(action)
        self._enable()

    def fill(self, menu: QMenu) -> None:
        """With the templates, and each of their pages."""
        from scanward.workflows.review.records.record_names import page_role

        menu.clear()
        if (key := self._context.key) is None:
            return
        present = self._project.proposals.state(key)
        for name, stored in self._project.records.templates().usable.items():
            action = make_action(menu, literal(name), partial(self._choose, key, stored, 0), checkable=True)
            action.setChecked(present is not None and present.shows is Shows.FORM and name == present.template)
            menu.addAction(action)
            for page in stored.form.pages if stored.form.spans_pages else ():
                choose = partial(self._choose, key, stored, page.number)
                menu.addAction(make_action(menu, f"    as {page_role(page)}", choose))

    def _enable(self, *_: object) -> None:
        key, writable = self._context.key, not self._project.read_only
        state = self._project.proposals.state(key) if key and writable else None
        self.menu.menuAction().setEnabled(state is not None and bool(self._project.records.templates().usable))
        self.dismiss.setEnabled(state is not None and state.shows is not Shows.DISMISSED)
        self.make.setEnabled(key is not None and writable)

    def _choose(self, key: PageKey, template: StoredTemplate, template_page: int) -> None:
        from scanward.workflows.review.records.arranging import choose_template

        self._context.decide(partial(choose_template, self._project, {key: template}, template_page))

    def _dismiss(self) -> None:
        from scanward.workflows.review.records.arranging import mark_not_a_form

        if key := self._context.key:
            self._context.decide(partial(mark_not_a_form, self._project, [key]))

    def _make(self) -> None:
        self._context.show_mode(ModeName.TEMPLATE)
        self._context.template_requested.emit()
