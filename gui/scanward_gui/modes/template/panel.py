"""The right-hand side: which template, and its fields, its ODL or its sample."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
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
WAYS_WIDTH = 230
PEN_HINT = "Drag a box round each space for handwriting, without its label. Esc goes back to printed fields."


class TemplatePanel(QWidget):
    """The template picker above the tabs Fields, ODL and Sample; or, for a while, suggested fields."""

    def __init__(
        self,
        session: Session,
        keeper: SampleKeeper,
        new: QAction,
        rename: QAction,
        suggest: QAction,
        learn: QAction,
        by_hand: QAction,
        delete: QAction,
        more: Sequence[QAction | None],
        adding: Sequence[QAction | None],
    ) -> None:
        super().__init__()
        self._session, self._by_hand = session, by_hand
        self.picker, self.tabs = QComboBox(placeholderText="No template yet"), QTabWidget(documentMode=True)
        self.fields, self.form, self.odl = FieldList(session), FieldForm(session), OdlTab(session)
        self.note = controls.label(wrap=True)
        self.empty = controls.EmptyState(
            "mdi6.selection-drag",
            "Drag a box round a value and its label",
            DRAWING_HINT,
        )
        for text, action in (
            ("Or let Scanward suggest fields", suggest),
            ("Or learn from typed examples…", learn),
            ("Or draw handwritten fields", by_hand),
        ):
            button = QPushButton(text)
            button.setMinimumWidth(WAYS_WIDTH)
            button.clicked.connect(action.trigger)
            self.empty.add(button)
        self._hint = controls.label(NEXT_HINT, "muted", wrap=True)
        self._pen_hint = controls.label(PEN_HINT, wrap=True)
        self.doubt = controls.label(tone="review", wrap=True)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.empty)
        self._stack.addWidget(_column(self.fields, self._pen_hint, self._hint, self.doubt, self.form))
        self.tabs.addTab(self._stack, "Fields")
        self.tabs.addTab(self.odl, "ODL")
        self.sample = SampleTab(session, keeper)
        self.tabs.addTab(self.sample, "Sample")
        add = _menu_button("Add", "mdi6.playlist-plus", "Other ways to add a field", adding)
        add.setToolButtonStyle(controls.TEXT_BESIDE_ICON)
        edits, self._edits = controls.row(add, controls.tool_button(delete), spacing=2), QWidget()
        edits.setContentsMargins(0, 0, 0, 0)
        self._edits.setLayout(edits)
        self.tabs.setCornerWidget(self._edits)
        # Beside the sample, a bin would seem to be for that.
        self.tabs.currentChanged.connect(lambda tab: self._edits.setVisible(tab != SAMPLE_TAB))
        self.picker.setAccessibleName("Template")
        self.picker.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.picker.textActivated.connect(self._chosen)
        menu = _menu_button(
            "More for this template", "mdi6.dots-vertical", "Learn, import, export, measure, delete", more
        )
        top = QHBoxLayout()
        top.setSpacing(2)
        top.addWidget(self.picker, 1)
        top.addWidget(controls.tool_button(rename))
        top.addWidget(controls.tool_button(new))
        top.addWidget(menu)
        self._template, self.suggestions = QWidget(), Suggestions(session)
        column = QVBoxLayout(self._template)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(top)
        column.addWidget(self.note)
        column.addWidget(self.tabs, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 8, 8, 8)
        layout.addWidget(self._template)
        layout.addWidget(self.suggestions)
        self.show_suggestions(False)
        session.template_changed.connect(self.follow)
        session.selection_changed.connect(self.follow)
        session.values_changed.connect(self._show_note)
        self.follow()

    def show_suggestions(self, shown: bool) -> None:
        self._template.setVisible(not shown)
        self.suggestions.setVisible(shown)

    def follow(self) -> None:
        session, draft = self._session, self._session.draft
        if session.names != [self.picker.itemText(index) for index in range(self.picker.count())]:
            self.picker.clear()
            self.picker.addItems(session.names)
        self.picker.setCurrentIndex(session.names.index(draft.name) if draft else -1)
        self.picker.setEnabled(draft is not None)
        self._stack.setCurrentIndex(int(bool(session.entries) or self._by_hand.isChecked()))
        self._pen_hint.setVisible(self._by_hand.isChecked())
        self._hint.setVisible(session.entry is None and not self._by_hand.isChecked())
        self.form.setVisible(session.entry is not None)
        mistaken = draft is not None and draft.error is not None
        self.tabs.setTabEnabled(ODL_TAB, draft is not None)
        self.tabs.setTabEnabled(SAMPLE_TAB, draft is not None)
        self.tabs.setTabIcon(ODL_TAB, theme.icon("mdi6.alert-circle", "error") if mistaken else QIcon())
        if mistaken and not session.entries:
            self.tabs.setCurrentIndex(ODL_TAB)
        self._show_note()

    def _chosen(self, name: str) -> None:
        self._session.about_to_act.emit()
        self._session.choose(name)

    def _show_note(self) -> None:
        session, key, text = self._session, self._session.context.key, ""
        owner = session.owner(key) if key else None
        if key and session.context.page is None:
            text = "This page has not been read yet."
        elif session.entries and session.placement and session.placement.is_new:
            text = f"This page is not in the template yet. Draw a box on it to make it page {session.placement.page}."
        elif session.entries and session.placement and not session.fits:
            text = "This template does not fit the page shown."
        elif session.entries and session.placement and owner in session.names and owner != session.name:
            text = f"The template {owner} fits this page better, and gives its values."
        self.note.setText(text)
        self.note.set_tone("review")
        self.note.setVisible(bool(text))
        values, settled = session.shown_values()
        own = by_field(values).get(session.entry.path, []) if session.entry and settled else []
        reason = next((value.reason for value in own if value.status is Status.REVIEW), "")
        self.doubt.setText(f"Goes to review on this page: {reason}.")
        self.doubt.setVisible(bool(reason))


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
