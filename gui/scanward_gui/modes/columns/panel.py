"""Columns mode's panel: the page's state, both recovered columns, the model in use and the clicks per page."""

import re
from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QMenu,
    QPlainTextEdit,
    QSizePolicy,
    QSplitter,
    QStackedWidget,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from scanward.workflows.columns.pages import PageColumns
from scanward_gui import theme
from scanward_gui.modes.columns.effort_chart import ClicksChart
from scanward_gui.modes.columns.lines import LinesView
from scanward_gui.modes.columns.marks import DOUBTFUL_LAYOUT, side_colour
from scanward_gui.widgets import controls

_WRAPPED = re.compile(r"(?m)^(.{39,}[^.:!?\n])\n(?=.)")
"""The end of a long line in mid-sentence. The preview is narrow, so it wraps running text itself."""
_EVEN_SHARE = 0.4
"""A left column with more of the text is no sidebar, and gets half the preview."""
_HINT = "Click the right column’s first word, or drag a rule down the gap."


class Preview(QWidget):
    """One recovered column under its name and colour."""

    def __init__(self, right: bool) -> None:
        super().__init__()
        self.title, self.text = controls.heading(""), QPlainTextEdit(readOnly=True)
        self.text.setFrameShape(QPlainTextEdit.Shape.NoFrame)
        self.text.setAccessibleName("Right column" if right else "Left column")
        self.text.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.title.setStyleSheet(f"border-bottom: 2px solid {side_colour(right).name()}; padding: 4px 0")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 0, 4, 0)
        layout.setSpacing(0)
        layout.addWidget(self.title)
        layout.addWidget(self.text)

    def show_text(self, title: str, text: str, keep_place: bool) -> None:
        place = self.text.verticalScrollBar().value() if keep_place else 0
        self.title.setText(title)
        self.text.setPlainText(_WRAPPED.sub(_run_on, text))
        self.text.verticalScrollBar().setValue(place)


class ColumnsPanel(QWidget):
    """The side panel of Columns mode."""

    def __init__(
        self, buttons: Sequence[QAction], doubt: QAction, finish: QAction, skip: QAction, files: QMenu
    ) -> None:
        super().__init__()
        self.left, self.right, self.lines = Preview(False), Preview(True), LinesView()
        self.efforts, self.doubt = ClicksChart(), controls.tool_button(doubt, text=True)
        self.glyph, self.state = controls.IconView("mdi6.help"), controls.ElidedLabel()
        self.progress, self.model = controls.label(tone="muted"), controls.label(tone="muted", wrap=True)
        self.empty = controls.EmptyState("mdi6.view-column-outline", "")
        self.finish = controls.primary_button("Finish page (Enter)")
        self.finish.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.finish.clicked.connect(finish.trigger)
        self.finish.installEventFilter(self)
        self.model.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

        self._both = both = QSplitter(childrenCollapsible=False)
        both.addWidget(self.left)
        both.addWidget(self.right)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(both, "Recovered")
        self.tabs.addTab(self.lines, "Lines")
        self.tabs.tabBar().setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.empty)
        self._stack.addWidget(self.tabs)

        exchange = QToolButton(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        exchange.setIcon(theme.icon("mdi6.swap-vertical"))
        exchange.setToolTip("Import and export")
        exchange.setAccessibleName("Import and export")
        exchange.setMenu(files)
        hint = controls.label(_HINT, tone="muted", wrap=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 6)
        layout.setSpacing(6)
        layout.addLayout(controls.row(*(controls.tool_button(action, text=True) for action in buttons), None, exchange))
        layout.addLayout(controls.row(self.glyph, self.state, None, self.doubt))
        layout.addWidget(self._stack, 1)
        layout.addWidget(hint)
        layout.addLayout(controls.row(self.finish, controls.tool_button(skip, text=True), None, self.progress))
        for widget in (controls.rule(), self.model, self.efforts):
            layout.addWidget(widget)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The second half of a double click would finish the next page unseen."""
        return event.type() == QEvent.Type.MouseButtonDblClick

    def show_empty(self, title: str, hint: str = "") -> None:
        self.empty.set(title, hint)
        self._stack.setCurrentWidget(self.empty)
        self.glyph.hide()
        self.doubt.hide()
        self.state.clear()
        self.finish.setEnabled(False)

    def show_columns(self, columns: PageColumns, doubtful: int, keep_place: bool) -> None:
        recovered = columns.recovered
        self.left.show_text("Left" if recovered.two_columns else "One column", recovered.left.text, keep_place)
        self.right.show_text("Right", recovered.right.text, keep_place)
        self.right.setVisible(recovered.two_columns)
        if not keep_place:
            even = len(recovered.left.text) > _EVEN_SHARE * len(recovered.text)
            self._both.setSizes([500, 500] if even else [400, 600])
        self.lines.show_split_page(columns.split_page)
        self._stack.setCurrentWidget(self.tabs)
        icon, tone, state = _state(columns, doubtful)
        self.glyph.set(icon, tone)
        self.glyph.show()
        self.doubt.setVisible(doubtful > 0)
        self.state.setText(state)
        self.finish.setEnabled(True)
        self.finish.setText("Next page (Enter)" if columns.finished else "Finish page (Enter)")

    def show_progress(self, finished: int, waiting: int | None) -> None:
        self.progress.setText(f"{finished:,} finished" + ("" if waiting is None else f" · {waiting:,} to do"))


def _run_on(line: re.Match[str]) -> str:
    return line[1] if line[1].endswith("-") else f"{line[1]} "


def _state(columns: PageColumns, doubtful: int) -> tuple[str, str, str]:
    if columns.decision is not None and columns.finished:
        return "mdi6.check-circle", "ok", f"Finished by {columns.decision.reviewer}"
    if columns.proposal is None:
        return "mdi6.pencil-outline", "edited", "Edited, not yet finished"
    if columns.proposal.layout_certainty < DOUBTFUL_LAYOUT and not doubtful:
        return "mdi6.help-circle-outline", "review", "The model is unsure how many columns there are"
    if doubtful:
        return "mdi6.help-circle-outline", "review", f"Pre-labelled · {controls.counted(doubtful, 'line')} in doubt"
    source = "by the model" if columns.proposal.source == "model" else "from the word positions"
    return "mdi6.auto-fix", "muted", f"Pre-labelled {source}"
