"""The right-hand side: which template, and its fields, its ODL or its sample."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import (
    QComboBox,
    QMenu,
    QPushButton,
    QStackedWidget,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from scanward.extraction.values import Status
from scanward.workflows.templates.views import by_field
from scanward_gui import theme
from scanward_gui.modes.template.actions import TemplateActions
from scanward_gui.modes.template.fields.field_list import FieldList
from scanward_gui.modes.template.fields.form import FieldForm
from scanward_gui.modes.template.odl.editor import OdlTab
from scanward_gui.modes.template.sample.keeper import SampleKeeper
from scanward_gui.modes.template.sample.tab import SampleTab
from scanward_gui.modes.template.session import Session
from scanward_gui.modes.template.suggestions.pane import Suggestions
from scanward_gui.widgets import controls

FIELDS_TAB, ODL_TAB, SAMPLE_TAB = 0, 1, 2
DRAWING_HINT = (
    "Such as “HR : 91 bpm”. A rough box will do. "
    "One box round a block of such lines, a table or a grid of tick boxes makes all their fields."
)
NEXT_HINT = (
    "Click a field to change it, or drag a box on the scan to add one. When the grid looks right, go on to Review."
)
LEARNING_HINT = "Fill in the table under the scan for two or three pages. Then click Learn the template."
BUTTON_WIDTH = 230
PEN_HINT = "Drag a box round each space for handwriting, without its label. Esc goes back to printed fields."


class TemplatePanel(QWidget):
    """The template picker above the tabs Fields, ODL and Sample; or, for a while, suggested fields."""

    def __init__(self, session: Session, keeper: SampleKeeper, actions: TemplateActions) -> None:
        super().__init__()
        self._session, self._actions = session, actions
        self.picker = QComboBox(placeholderText="No template yet")
        self.picker.setAccessibleName("Template")
        self.picker.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.note = controls.label(tone="review", wrap=True)
        self.empty = _ways_to_begin(actions)
        self.fields = FieldList(session)
        self._pen_hint = controls.label(PEN_HINT, wrap=True)
        self._hint = controls.label(NEXT_HINT, "muted", wrap=True)
        self.doubt = controls.label(tone="review", wrap=True)
        self.form = FieldForm(session)
        self.odl = OdlTab(session)
        self.sample = SampleTab(session, keeper)
        self.suggestions = Suggestions(session)
        self._fields_tab = QStackedWidget()
        self._listed = _column(self.fields, self._pen_hint, self._hint, self.doubt, self.form)
        self._how_to_learn = controls.EmptyState("mdi6.auto-fix", "Learn from typed examples", LEARNING_HINT)
        self._when_empty = self.empty
        for page in (self.empty, self._listed, self._how_to_learn):
            self._fields_tab.addWidget(page)
        self.tabs = self._make_tabs()
        self._template = self._make_template_part()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 8, 8, 8)
        layout.addWidget(self._template)
        layout.addWidget(self.suggestions)
        self.show_suggestions(False)
        self.picker.textActivated.connect(self._chosen)
        session.template_changed.connect(self.follow)
        session.selection_changed.connect(self.follow)
        session.values_changed.connect(self._show_notes)
        self.follow()

    def _make_tabs(self) -> QTabWidget:
        tabs = QTabWidget(documentMode=True)
        tabs.addTab(self._fields_tab, "Fields")
        tabs.addTab(self.odl, "ODL")
        tabs.addTab(self.sample, "Sample")
        add = _menu_button("Add", "mdi6.playlist-plus", "Other ways to add a field", self._actions.for_adding)
        add.setToolButtonStyle(controls.TEXT_BESIDE_ICON)
        buttons = controls.row(add, controls.tool_button(self._actions.delete_field), spacing=2)
        buttons.setContentsMargins(0, 0, 0, 0)
        corner = QWidget()
        corner.setLayout(buttons)
        tabs.setCornerWidget(corner)
        # Beside the sample, a bin would seem to be for that.
        tabs.currentChanged.connect(lambda tab: corner.setVisible(tab != SAMPLE_TAB))
        return tabs

    def _make_template_part(self) -> QWidget:
        actions, tip = self._actions, "Learn, import, export, measure, delete"
        more = _menu_button("More for this template", "mdi6.dots-vertical", tip, actions.for_template)
        rename, new = controls.tool_button(actions.rename), controls.tool_button(actions.new)
        top = controls.row(self.picker, rename, new, more, spacing=2)
        top.setStretchFactor(self.picker, 1)
        part = QWidget()
        column = QVBoxLayout(part)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(top)
        column.addWidget(self.note)
        column.addWidget(self.tabs, 1)
        return part

    def switch_tab(self) -> None:
        """Between the fields and the ODL."""
        to_odl = self.tabs.currentIndex() == FIELDS_TAB and self._session.draft is not None
        self.tabs.setCurrentIndex(ODL_TAB if to_odl else FIELDS_TAB)
        (self.odl if to_odl else self.fields).setFocus()

    def show_sample(self) -> None:
        self.tabs.setCurrentIndex(SAMPLE_TAB)

    def show_suggestions(self, shown: bool) -> None:
        self._template.setVisible(not shown)
        self.suggestions.setVisible(shown)

    def show_learning(self, shown: bool) -> None:
        self._when_empty = self._how_to_learn if shown else self.empty
        self.follow()

    def follow(self) -> None:
        session, draft = self._session, self._session.draft
        if session.names != [self.picker.itemText(index) for index in range(self.picker.count())]:
            self.picker.clear()
            self.picker.addItems(session.names)
        self.picker.setCurrentIndex(session.names.index(draft.name) if draft else -1)
        self.picker.setEnabled(draft is not None)
        by_hand = self._actions.by_hand.isChecked()
        self._fields_tab.setCurrentWidget(self._listed if session.entries or by_hand else self._when_empty)
        self._pen_hint.setVisible(by_hand)
        self._hint.setVisible(session.entry is None and not by_hand)
        self.form.setVisible(session.entry is not None)
        mistaken = draft is not None and draft.error is not None
        self.tabs.setTabEnabled(ODL_TAB, draft is not None)
        self.tabs.setTabEnabled(SAMPLE_TAB, draft is not None)
        self.tabs.setTabIcon(ODL_TAB, theme.icon("mdi6.alert-circle", "error") if mistaken else QIcon())
        if mistaken and not session.entries:
            self.tabs.setCurrentIndex(ODL_TAB)
        self._show_notes()

    def _chosen(self, name: str) -> None:
        self._session.about_to_act.emit()
        self._session.choose(name)

    def _show_notes(self) -> None:
        note, doubt = _note_on_page(self._session), _doubt_of_field(self._session)
        self.note.setText(note)
        self.note.setVisible(bool(note))
        self.doubt.setText(f"Goes to review on this page: {doubt}.")
        self.doubt.setVisible(bool(doubt))


def _note_on_page(session: Session) -> str:
    """Why the page shown has no values from the template in hand, if that is so."""
    key, placement = session.context.key, session.placement
    if key and session.context.page is None:
        return "This page has not been read yet."
    if not session.entries or placement is None:
        return ""
    if placement.is_new:
        return f"This page is not in the template yet. Draw a box on it to make it page {placement.page}."
    if not session.fits:
        return "This template does not fit the page shown."
    owner = session.template_of(key) if key else None
    if owner in session.names and owner != session.name:
        return f"The template {owner} fits this page better, and gives its values."
    return ""


def _doubt_of_field(session: Session) -> str:
    """Why the selected field goes to review on the page shown, if it does."""
    values, settled = session.shown_values()
    own = by_field(values).get(session.entry.path, []) if session.entry and settled else []
    return next((value.reason for value in own if value.status is Status.REVIEW), "")


def _ways_to_begin(actions: TemplateActions) -> controls.EmptyState:
    empty = controls.EmptyState("mdi6.selection-drag", "Drag a box round a value and its label", DRAWING_HINT)
    for text, action in (
        ("Or let Scanward suggest fields", actions.suggest),
        ("Or learn from typed examples…", actions.learn),
        ("Or draw handwritten fields", actions.by_hand),
    ):
        button = QPushButton(text)
        button.setMinimumWidth(BUTTON_WIDTH)
        button.clicked.connect(action.trigger)
        empty.add(button)
    return empty


def _menu_button(name: str, icon: str, tip: str, actions: Sequence[QAction | None]) -> QToolButton:
    """None stands for a line between the actions."""
    button = QToolButton(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
    button.setText(name)
    button.setAccessibleName(name)
    button.setToolTip(tip)
    button.setIcon(theme.icon(icon))
    button.setIconSize(controls.ICON)
    button.setStyleSheet("QToolButton::menu-indicator { image: none; }")
    menu = QMenu(button)
    for action in actions:
        if action is None:
            menu.addSeparator()
        else:
            menu.addAction(action)
    button.setMenu(menu)
    return button


def _column(stretching: QWidget, *others: QWidget) -> QWidget:
    column = QWidget()
    layout = QVBoxLayout(column)
    layout.setContentsMargins(0, 6, 0, 0)
    layout.addWidget(stretching, 1)
    for other in others:
        layout.addWidget(other, 0, Qt.AlignmentFlag.AlignBottom)
    return column
