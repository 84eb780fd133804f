"""Which record and template the page in view has, and the ways to put either right."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import QMenu, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from scanward.extraction.records.grouping import SectionKey
from scanward.project import PageKey
from scanward.project.records.proposals import PageState, Shows
from scanward.project.records.standing import StoredRecord, page_of
from scanward.workflows.review.records import arranging, record_names
from scanward_gui import theme
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.modes.review.panel import say
from scanward_gui.modes.review.record.add_pages import AddPagesDialog
from scanward_gui.services.page_template import PageTemplate
from scanward_gui.widgets import controls
from scanward_gui.widgets.record_states import LOOKS

PADDING, ARROW, NARROWEST, HOVER_TINT = 4, 16, 70, 0.14


class RecordBox(QWidget):
    """The line at the head of the Review panel. Its menus are in the Review menu too."""

    def __init__(self, context: Context, page: PageTemplate) -> None:
        super().__init__()
        self._context, self._project, self._page = context, context.project, page
        self.record: StoredRecord | None = None
        self.template_menu = QMenu("This pa&ge's template", self)
        self.pages_menu = QMenu("This rec&ord's pages", self)
        self.template_menu.aboutToShow.connect(self._fill_template_menu)
        self.pages_menu.aboutToShow.connect(self._fill_pages_menu)
        self.note, self._state = controls.label("", "review", wrap=True), controls.IconView("mdi6.circle-outline")
        self.template_button = _MenuButton(self.template_menu, "This page's template", "muted")
        self.pages_button = _MenuButton(self.pages_menu, "This record's pages", "text")
        line = controls.row(self._state, self.pages_button, None, self.template_button, spacing=2)
        column = QVBoxLayout(self)
        column.setContentsMargins(9, 2, 6, 2)
        column.setSpacing(0)
        column.addLayout(line)
        column.addWidget(self.note)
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
        title = record_names.full_title(self._project, self.record) if self.record else ""
        if self.record and (standing := self._project.states.of(self.record.id)):
            self._state.set(LOOKS[standing].icon, LOOKS[standing].tone)
            self._state.setToolTip(LOOKS[standing].meaning)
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
        self._state.setVisible(bool(title))
        say(self.pages_button, controls.literal(title))
        say(self.note, note)
        self.template_button.setText(controls.literal(template))

    def _template_text(self, key: PageKey, state: PageState) -> str:
        if self.record is None:
            return {Shows.DISMISSED: "Not a form", Shows.BLANK: "Blank page"}.get(state.shows, "None fits")
        form = self._project.records.templates().form(self.record.template)
        numbers = self._project.records.template_pages(self._here(self.record), self.record.template)
        pages_differ = len({page.written for page in form.pages}) > 1
        number = min(numbers.values(), default=0) if pages_differ else 0
        return record_names.template_name(form, self.record.template, number)

    def _note_on(self, key: PageKey, state: PageState, forms: int) -> str:
        notes = [f"This page holds {forms} forms, and each is a record."] if forms > 1 else []
        if state.earlier:
            notes.append(f"This page was read with “{state.earlier.name}” before.")
        if state.template and state.reason:
            notes.append(controls.sentence(state.reason))
            notes.append(f"The page keeps “{state.template}” until you choose another.")
        if state.shows is Shows.DISMISSED:
            notes.append(f"{self._project.records.hold(key).dismissed_by} marked this page as not a form.")
        return " ".join(notes)

    def _here(self, record: StoredRecord) -> list[SectionKey]:
        return [section for section in record.sections if page_of(section) == self._context.key]

    def _fill_template_menu(self) -> None:
        self._page.fill(self.template_menu)
        self.template_menu.addSeparator()
        self.template_menu.addActions([self._page.dismiss, self._page.make])

    def _fill_pages_menu(self) -> None:
        menu, project, record = self.pages_menu, self._project, self.record
        menu.clear()
        if record is None or not (here := self._here(record)):
            return
        at, count, writable = record.sections.index(here[0]), len(record.sections), not project.read_only
        for section in record.sections:
            name = record_names.page_name(project, page_of(section), record.sections[0].document)
            self._add(name.capitalize(), partial(self._context.go_to, page_of(section)), checked=section in here)
        menu.addSeparator()
        before, after = (record_names.neighbour(project, record, step) for step in (-1, 1))
        join = partial(arranging.join_records, project, record)
        for text, possible, act in (
            ("Start a new record at this page", at > 0, partial(arranging.split_record, project, record, at)),
            ("Take this page out of the record", count > 1, partial(arranging.take_out, project, record, at)),
            ("Move this page earlier", at > 0, partial(arranging.move_page, project, record, at, at - 1)),
            ("Move this page later", at < count - 1, partial(arranging.move_page, project, record, at, at + 1)),
            ("Join with what comes before", before, partial(join, before, first=True)),
            ("Join with what comes after", after, partial(join, after)),
        ):
            self._add(text, partial(self._context.decide, act)).setEnabled(writable and bool(possible))
        self._add("Add pages from elsewhere…", self.add_pages).setEnabled(writable)

    def _add(self, text: str, act: Callable[[], object], checked: bool | None = None) -> QAction:
        action = controls.make_action(self.pages_menu, controls.literal(text), act, checkable=checked is not None)
        action.setChecked(bool(checked))
        self.pages_menu.addAction(action)
        return action


class _MenuButton(QPushButton):
    """Looks like a line of text with an arrow. In a narrow panel it loses the middle of its text."""

    def __init__(self, menu: QMenu, name: str, tone: str) -> None:
        super().__init__(flat=True)
        self._tone = tone
        self.setMenu(menu)
        self.setAccessibleName(name)
        self.setToolTip(name)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(metrics.horizontalAdvance(self.text()) + ARROW + 3 * PADDING, metrics.height() + 2 * PADDING)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint().boundedTo(QSize(NARROWEST, self.sizeHint().height()))

    def paintEvent(self, event: QPaintEvent) -> None:
        room = self.rect().adjusted(PADDING, 0, -ARROW - PADDING, 0)
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideMiddle, room.width())
        with QPainter(self) as painter:
            if self.underMouse() or self.hasFocus():
                painter.fillRect(self.rect(), theme.translucent(theme.colour("accent"), HOVER_TINT))
            painter.setPen(theme.colour(self._tone))
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextHideMnemonic, text)
            theme.icon("mdi6.menu-down", "muted").paint(painter, QRect(room.right(), 0, ARROW, self.height()))
