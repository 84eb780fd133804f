"""What a mode is to the window: a panel, a canvas tool, an overlay and a menu."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QPainter
from PySide6.QtWidgets import QMenu, QWidget

from scanward_gui.canvas import Tool, View
from scanward_gui.widgets.controls import make_action

if TYPE_CHECKING:
    from scanward.project import Step
    from scanward_gui.context import Context


class Mode(QObject):
    """One way of working on a page, such as Read or Review.

    Built when first shown. Its hooks are called, and its actions' keys work, only while it is shown.
    """

    bottom_toggled = Signal()
    panel_resized = Signal()
    listing_changed = Signal()

    panel: QWidget
    panel_width = 340
    bottom: QWidget | None = None
    """A wide pane under the scan."""
    listing: QWidget | None = None
    """What the list on the left shows in the place of the documents."""
    keys: Sequence[tuple[str, str]] = ()
    """Gestures for the list of keys, which finds the actions by itself."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.context = context
        self.tool = Tool()
        self.menu = QMenu(context.window)
        self.active = False
        self.bottom_shown = True

    def action(
        self,
        text: str,
        slot: Callable[[], object],
        shortcut: str | Sequence[str] = "",
        icon: str = "",
        checkable: bool = False,
    ) -> QAction:
        action = make_action(self, text, slot, shortcut, icon, checkable)
        self.menu.addAction(action)
        return action

    def separator(self) -> None:
        self.menu.addSeparator()

    def show_bottom(self, shown: bool) -> None:
        self.bottom_shown = shown
        self.bottom_toggled.emit()

    def show_listing(self, listing: QWidget | None) -> None:
        self.listing = listing
        self.listing_changed.emit()

    def ask_for_width(self, width: int) -> None:
        self.panel_width = width
        self.panel_resized.emit()

    def paint(self, painter: QPainter, view: View) -> None:
        """The overlay, in image coordinates."""

    def activated(self) -> None:
        """`page_changed` follows."""

    def deactivated(self) -> None:
        pass

    def page_changed(self) -> None:
        """Another page is shown, or this one's words have changed."""

    def decisions_changed(self, step: Step) -> None:
        """Also for undo, redo and a forgotten lesson."""

    def cancel(self) -> None:
        """Esc."""

    def close(self) -> None:
        """The project is about to close."""
