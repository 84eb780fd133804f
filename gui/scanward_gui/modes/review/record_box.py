"""Which record and template the page in view has, and the ways to put either right."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QGridLayout, QMenu, QPushButton, QSizePolicy, QWidget

from scanward.extraction.records.grouping import SectionKey
from scanward.project import PageKey, Step
from scanward.project.records.proposals import PageState, Shows
from scanward.project.records.standing import StoredRecord, page_of
from scanward.project.records.template_set import StoredTemplate
from scanward.workflows.review import arranging, record_names
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.modes.review.add_pages import AddPagesDialog
from scanward_gui.modes.review.panel import say
from scanward_gui.widgets import controls


class RecordBox(QWidget):
    """The foot of the Review panel. Its menus are in the Review menu too."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._project = context, context.project
        self.record: StoredRecord | None = None
        self.template_menu = QMenu("Use another template for this pa&ge", self)
        self.pages_menu = QMenu("This rec&ord's pages", self)
        self.template_menu.aboutToShow.connect(self._fill_template_menu)
        self.pages_menu.aboutToShow.connect(self._fill_pages_menu)
        self.note, self._record_label = controls.label("", "review", wrap=True), controls.label("Record", "muted")
        self.template_button = _menu_button(self.template_menu, "This page's template")
        self.pages_button = _menu_button(self.pages_menu, "This record's pages")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.note, 0, 0, 1, 2)
        grid.addWidget(self._record_label, 1, 0)
        grid.addWidget(self.pages_button, 1, 1)
        grid.addWidget(controls.label("Template", "muted"), 2, 0)
        grid.addWidget(self.template_button, 2, 1)
        grid.setColumnStretch(1, 1)
        self._shown: tuple[str, str, str] | None = ("", "", "")
        self._show(None)

    def refresh(self, records: list[StoredRecord], wanted: str) -> None:
        """`records` are those on the page in view. Of several, the `wanted` one is shown."""
        key, templates = self._context.key, self._project.records.templates()
        self.record = next((record for record in records if record.id == wanted), next(iter(records), None))
        state = self._project.proposals.state(key) if key and templates.usable else None
        if key is None or state is None:
            self._show(None)
            return
        title = record_names.title(self._project, self.record) if self.record else ""
        self._show((title, self._template_text(key, state), self._note_on(key, state, len(records))))

    def add_pages(self) -> None:
        if self.record:
            prompts.show(AddPagesDialog(self._context, self.record))

    def _show(self, shown: tuple[str, str, str] | None) -> None:
        if shown == self._shown:  # It is asked at every card, and mostly stays the same.
            return
        self._shown = shown
        title, template, note = shown or ("", "", "")
        self.setVisible(shown is not None)
        self.template_menu.setEnabled(shown is not None and not self._project.read_only)
        self.template_button.setEnabled(self.template_menu.isEnabled())
        self.pages_menu.setEnabled(bool(title))
        self._record_label.setVisible(bool(title))
        say(self.pages_button, controls.literal(title))
        say(self.note, note)
        self.template_button.setText(controls.literal(template))

    def _template_text(self, key: PageKey, state: PageState) -> str:
        if self.record is None:
            return {Shows.DISMISSED: "Not a form", Shows.BLANK: "Blank page"}.get(state.shows, "None fits")
        form = self._project.records.templates().form(self.record.template)
        numbers = self._project.records.template_pages(self._here(self.record), self.record.template)
        return record_names.template_name(form, self.record.template, min(numbers.values(), default=0))

    def _note_on(self, key: PageKey, state: PageState, forms: int) -> str:
        notes = [f"This page holds {forms} forms, and each is a record."] * (forms > 1)
        if state.earlier:
            notes.append(f"This page was read with “{state.earlier.name}” before.")
        if state.template and state.reason:
            notes.append(
                f"{controls.sentence(state.reason)} The page keeps “{state.template}” until you choose another."
            )
        if state.shows is Shows.DISMISSED:
            notes.append(f"{self._project.records.hold(key).dismissed_by} marked this page as not a form.")
        return " ".join(notes)

    def _here(self, record: StoredRecord) -> list[SectionKey]:
        return [section for section in record.sections if page_of(section) == self._context.key]

    def _fill_template_menu(self) -> None:
        menu, key = self.template_menu, self._context.key
        menu.clear()
        state = self._project.proposals.state(key) if key else None
        if key is None or state is None:
            return
        for name, stored in self._project.records.templates().usable.items():
            self._add(menu, name, partial(self._choose, key, stored, 0), checked=name == state.template)
            for page in stored.form.pages if stored.form.spans_pages else ():
                self._add(
                    menu, f"    as {record_names.page_role(page)}", partial(self._choose, key, stored, page.number)
                )
        menu.addSeparator()
        dismiss = partial(arranging.mark_not_a_form, self._project, [key])
        self._add(menu, "Not a form", dismiss, checked=state.shows is Shows.DISMISSED)

    def _choose(self, key: PageKey, template: StoredTemplate, template_page: int) -> None:
        arranging.choose_template(self._project, {key: template}, template_page)

    def _fill_pages_menu(self) -> None:
        menu, project, record = self.pages_menu, self._project, self.record
        menu.clear()
        if record is None or not (here := self._here(record)):
            return
        at, count, writable = record.sections.index(here[0]), len(record.sections), not project.read_only
        for section in record.sections:
            name = record_names.page_name(project, page_of(section), record.sections[0].document)
            self._add(menu, name.capitalize(), partial(self._context.go_to, page_of(section)), checked=section in here)
        menu.addSeparator()
        before, after = (record_names.neighbour(project, record, step) for step in (-1, 1))
        for text, possible, act in (
            ("Start a new record at this page", at > 0, partial(arranging.split_record, project, record, at)),
            ("Take this page out of the record", count > 1, partial(arranging.take_out, project, record, at)),
            ("Move this page earlier", at > 0, partial(arranging.move_page, project, record, at, at - 1)),
            ("Move this page later", at < count - 1, partial(arranging.move_page, project, record, at, at + 1)),
            (
                "Join with what comes before",
                before,
                partial(arranging.join_records, project, record, before, first=True),
            ),
            ("Join with what comes after", after, partial(arranging.join_records, project, record, after)),
            ("Add pages from elsewhere…", True, self.add_pages),
        ):
            self._add(menu, text, act).setEnabled(writable and bool(possible))

    def _add(self, menu: QMenu, text: str, act: Callable[[], object], checked: bool | None = None) -> QAction:
        def reporting() -> None:
            with self._context.reporting():
                if isinstance(step := act(), Step):
                    self._context.notify(f"Done: {step.label}. Edit > Undo takes it back.")

        action = controls.make_action(menu, controls.literal(text), reporting, checkable=checked is not None)
        action.setChecked(bool(checked))
        menu.addAction(action)
        return action


def _menu_button(menu: QMenu, name: str) -> QPushButton:
    button = QPushButton()
    button.setMenu(menu)
    button.setAccessibleName(name)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    return button
