"""The panel: the page's blocks with the means to label and rearrange them, and beside that its text."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QMenu,
    QPlainTextEdit,
    QSizePolicy,
    QStackedWidget,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from scanward_gui import theme
from scanward_gui.modes.structure.block_list import BlockList
from scanward_gui.modes.structure.shown_page import KIND_NAMES, ShownPage
from scanward_gui.widgets.controls import (
    TEXT_BESIDE_ICON,
    ElidedLabel,
    EmptyState,
    counted,
    primary_button,
    row,
    tool_button,
)

LABEL_COLUMNS = 3
LABEL_BUTTONS = 9
REASON_LINES = 9


@dataclass(frozen=True, slots=True)
class Controls:
    """The actions and menus for which the panel has buttons."""

    reshaping: Sequence[QAction]
    moving: Sequence[QAction]
    reset: QAction
    cells: QAction
    confirm: QAction
    edit_labels: QAction
    types: QMenu
    labels: QMenu
    methods: QMenu
    exports: QMenu


def _menu_button(menu: QMenu, text: str, icon: str) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setText(text)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    button.setMenu(menu)
    button.setIcon(theme.icon(icon))
    button.setToolButtonStyle(TEXT_BESIDE_ICON)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return button


class StructurePanel(QStackedWidget):
    """The side panel of Structure mode."""

    def __init__(self, shown_page: ShownPage, controls: Controls, text_pane: QWidget) -> None:
        super().__init__()
        self._shown_page, self._controls = shown_page, controls
        self.blocks = BlockList(shown_page)
        self.title = ElidedLabel()
        self.type_button = _menu_button(controls.types, "Type", "mdi6.format-text")
        self.type_button.setToolTip("The type of the selected blocks")
        self.cells_button = tool_button(controls.cells)
        self.reason = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.reason.setFrameShape(QFrame.Shape.NoFrame)
        self.reason.setAccessibleName("Why this label")
        self.reason.viewport().setAutoFillBackground(False)
        self.reason.setFixedHeight(REASON_LINES * self.fontMetrics().lineSpacing() + 10)
        self.confirm_button = primary_button("Confirm page")
        self.confirm_button.setToolTip("Accept the proposed labels and go to the next page (Ctrl+Enter)")
        self.confirm_button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.confirm_button.clicked.connect(controls.confirm.trigger)
        self._label_grid = QGridLayout()
        self._label_grid.setSpacing(2)
        self.empty = EmptyState("mdi6.view-dashboard-outline", "")
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self._blocks_tab(), "Blocks")
        self.tabs.addTab(text_pane, "Text")
        self.tabs.setCornerWidget(_menu_button(controls.exports, "Export", "mdi6.export-variant"))
        self.addWidget(self.tabs)
        self.addWidget(self.empty)

    def show_empty(self, title: str, hint: str = "") -> None:
        self.empty.set(title, hint)
        self.setCurrentWidget(self.empty)

    def show_label_actions(self, actions: Sequence[QAction]) -> None:
        while item := self._label_grid.takeAt(0):
            if old := item.widget():
                old.hide()
                old.deleteLater()
        buttons = [tool_button(action, text=True) for action in actions[:LABEL_BUTTONS]]
        if len(actions) > LABEL_BUTTONS:
            buttons.append(_menu_button(self._controls.labels, "More", "mdi6.dots-horizontal"))
        for number, button in enumerate(buttons):
            button.setAutoRaise(False)
            button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            self._label_grid.addWidget(button, *divmod(number, LABEL_COLUMNS))

    def show_selection(self) -> None:
        shown_page = self._shown_page
        self.blocks.show_selection()
        kinds = {shown_page.blocks[index].kind for index in shown_page.selected}
        self.type_button.setText(f"Type: {KIND_NAMES[min(kinds)].lower()}" if len(kinds) == 1 else "Type")
        self.type_button.setEnabled(self._controls.types.isEnabled())
        self.cells_button.setVisible(self._controls.cells.isEnabled())
        self.confirm_button.setEnabled(self._controls.confirm.isEnabled())
        title, reason = self._explanation()
        self.title.setText(title)
        self.reason.setPlainText(reason)

    def _explanation(self) -> tuple[str, str]:
        shown_page = self._shown_page
        if not shown_page.selected:
            worded = [index for index, block in enumerate(shown_page.blocks) if block.lines]
            advice = "Click a block and press a number key to label it. Ctrl+click or drag to select several."
            if any(found.label and not found.decided for found in shown_page.labels):
                advice += "\nA label with a question mark is only proposed."
            return f"{sum(map(shown_page.is_decided, worded))} of {counted(len(worded), 'block')} labelled", advice
        if len(shown_page.selected) > 1:
            return f"{len(shown_page.selected)} blocks", "A number key labels them all, and M merges them into one."
        [index] = shown_page.selected
        found, name = shown_page.labels[index], f"Block {index + 1}"
        if not shown_page.blocks[index].lines:
            return name, "A picture has no label."
        if not found.label:
            advice = "No label yet. Press a number key; the model learns from each label that you give."
            return name, f"{advice}\n{found.reason}".strip()
        opening = "A person chose this label." if found.decided else f"Proposed with {found.confidence:.0%} confidence."
        return f"{name}: {found.label}", f"{opening}\n{found.reason}".strip()

    def _blocks_tab(self) -> QWidget:
        controls, tab = self._controls, QWidget()
        font = self.title.font()
        font.setBold(True)
        self.title.setFont(font)
        buttons = [tool_button(action, text=True) for action in controls.reshaping]
        layout = QVBoxLayout(tab)
        layout.setContentsMargins(8, 6, 8, 8)
        layout.setSpacing(5)
        layout.addLayout(
            row(*buttons, *map(tool_button, controls.moving), None, tool_button(controls.reset), spacing=2)
        )
        layout.addWidget(self.blocks, 1)
        layout.addLayout(self._label_grid)
        layout.addLayout(row(self.title, None, self.cells_button, self.type_button, spacing=2))
        layout.addWidget(self.reason)
        settings = (
            tool_button(controls.edit_labels, text=True),
            _menu_button(controls.methods, "Method", "mdi6.sitemap"),
        )
        layout.addLayout(row(*settings, None, self.confirm_button, spacing=2))
        return tab
