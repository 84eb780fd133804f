"""The list of keys, and About."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import (
    QDialog,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QMainWindow,
    QMenu,
    QMessageBox,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from scanward import __version__
from scanward_gui.dialogs import prompts
from scanward_gui.mode import Mode
from scanward_gui.widgets import controls

Rows = Sequence[tuple[str, str]]

_ON_THE_SCAN = (
    ("Ctrl+wheel", "Zoom at the pointer"),
    ("Space+drag, middle drag", "Pan"),
    ("Hold B", "See the bare scan"),
)


def show_keys(window: QMainWindow, mode: Mode | None) -> None:
    """Made from the menus, so that it cannot fall behind them."""
    general = [row for menu in window.menuBar().findChildren(QMenu) for row in _shortcuts(menu)]
    own = [(mode.menu.title(), [*mode.keys, *_shortcuts(mode.menu)])] if mode else []
    content = QWidget()
    columns = QHBoxLayout(content)
    columns.setSpacing(32)
    columns.addLayout(_column([*own, ("On the scan", _ON_THE_SCAN)]))
    columns.addLayout(_column([("Everywhere", general)]))
    scroll = QScrollArea(widgetResizable=True)
    scroll.setAccessibleName("Keys")
    scroll.setFrameShape(QFrame.Shape.NoFrame)
    scroll.setWidget(content)
    dialog = QDialog(window)
    dialog.setWindowTitle("Keys")
    layout = QVBoxLayout(dialog)
    layout.addWidget(scroll)
    layout.addWidget(prompts.buttons_of(dialog, accept="", reject="Close"))
    size = content.sizeHint()
    dialog.resize(min(size.width() + 50, window.width()), min(size.height() + 64, window.height() - 40))
    prompts.show(dialog)


def show_about(window: QWidget) -> None:
    box = QMessageBox(window)
    box.setWindowTitle("About Scanward")
    box.setIconPixmap(window.windowIcon().pixmap(56, 56))
    box.setText(f"Scanward {__version__}")
    box.setInformativeText(
        "Turns scanned clinical paper into data that a clinician can sign off. It never uses the network.\n\n"
        "Free software under the MIT licence. It uses Qt under the LGPL, and the PP-OCR models under Apache 2.0."
    )
    box.addButton(QMessageBox.StandardButton.Ok)
    prompts.show(box)


def _shortcuts(menu: QMenu) -> list[tuple[str, str]]:
    rows = []
    for action in menu.actions():
        if action.shortcuts() and action.isVisible():
            keys = ", ".join(key.toString(QKeySequence.SequenceFormat.NativeText) for key in action.shortcuts()[:2])
            rows.append((keys, action.iconText().rstrip("…")))
    return rows


def _column(sections: Sequence[tuple[str, Rows]]) -> QGridLayout:
    grid = QGridLayout()
    grid.setHorizontalSpacing(14)
    grid.setVerticalSpacing(4)
    grid.setAlignment(Qt.AlignmentFlag.AlignTop)
    for number, (title, rows) in enumerate(sections):
        heading = controls.heading(title)
        heading.setContentsMargins(0, 12 if number else 0, 0, 2)
        grid.addWidget(heading, grid.rowCount(), 0, 1, 2)
        for keys, meaning in rows:
            row = grid.rowCount()
            grid.addWidget(controls.label(keys, "accent"), row, 0)
            grid.addWidget(controls.label(meaning), row, 1)
    return grid
