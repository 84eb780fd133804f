"""Makes Tab follow the layout. Qt's own order is that in which the widgets happened to get their parents."""

from collections.abc import Iterable, Iterator
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QGridLayout, QLayout, QScrollArea, QSplitter, QTabWidget, QWidget


def move_focus(focused: QWidget | None, parts: Iterable[QWidget | None], forwards: bool) -> bool:
    """Panels and buttons come and go, so the order is worked out each time. False if `focused` has no place in it."""
    controls = [control for part in parts for control in _controls(part)]
    while focused is not None and focused not in controls:
        focused = focused.parentWidget()
    if focused is None:
        return False
    step, reason = (1, Qt.FocusReason.TabFocusReason) if forwards else (-1, Qt.FocusReason.BacktabFocusReason)
    focused.window().setAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)  # Or styles draw no focus ring.
    controls[(controls.index(focused) + step) % len(controls)].setFocus(reason)
    return True


def _controls(widget: QWidget | None) -> Iterator[QWidget]:
    if widget is None or not widget.isVisible() or not widget.isEnabled():
        return
    if isinstance(widget, QTabWidget):
        for part in (widget.tabBar(), widget.cornerWidget(), widget.currentWidget()):
            yield from _controls(part)
    elif isinstance(widget, QSplitter):
        for index in range(widget.count()):
            yield from _controls(widget.widget(index))
    else:
        if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy():
            yield widget
        if isinstance(widget, QScrollArea):
            yield from _controls(widget.widget())
        elif (layout := widget.layout()) is not None:
            yield from _laid_out(widget, layout)


def _laid_out(parent: QWidget, layout: QLayout) -> Iterator[QWidget]:
    children = parent.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
    inner = layout.findChildren(QLayout, options=Qt.FindChildOption.FindDirectChildrenOnly)
    candidates: list[QWidget | QLayout] = [*children, *inner]
    parts = {index: part for part in candidates if (index := layout.indexOf(part)) >= 0}
    for index in sorted(parts, key=lambda index: _position(layout, index)):
        part = parts[index]
        yield from _laid_out(parent, part) if isinstance(part, QLayout) else _controls(part)


def _position(layout: QLayout, index: int) -> tuple[int, ...]:
    """A grid or a form goes row by row, whatever the order in which it was filled."""
    if isinstance(layout, QGridLayout | QFormLayout):
        row, column, *_ = cast("tuple[int, ...]", layout.getItemPosition(index))
        return (row, column if isinstance(layout, QGridLayout) else index)
    return (index,)
