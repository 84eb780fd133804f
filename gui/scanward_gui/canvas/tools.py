"""What the pointer and the keys do on the canvas."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QPainter

from scanward.page import Box
from scanward_gui.canvas.overlay import View, draw_box


@dataclass(frozen=True, slots=True)
class Pointer:
    """Where the pointer is, and which modifier keys are held.

    In image coordinates. `reach` is how far off a handle may be and still be meant.
    A pointer that is `outside` the paper is given as the nearest point of the page.
    """

    x: float
    y: float
    reach: float = 6.0
    shift: bool = False
    control: bool = False
    outside: bool = False


class Tool:
    """Receives the pointer and the keys from the canvas; by itself it does nothing.

    `press`, `move` and `release` are the left button's. The canvas repaints after each of them.
    """

    cursor = Qt.CursorShape.ArrowCursor

    def press(self, pointer: Pointer) -> None:
        pass

    def move(self, pointer: Pointer) -> None:
        pass

    def release(self, pointer: Pointer) -> None:
        pass

    def double_click(self, pointer: Pointer) -> None:
        """Comes in place of the second press, and no release follows."""

    def hover(self, pointer: Pointer) -> None:
        pass

    def context_menu(self, pointer: Pointer) -> None:
        pass

    def tooltip(self, pointer: Pointer) -> str:
        return ""

    def key(self, event: QKeyEvent) -> bool:
        """Whether the key was used."""
        return False

    def cancel(self) -> None:
        """Gives up the gesture under way."""

    def paint(self, painter: QPainter, view: View) -> None:
        pass


class BoxTool(Tool):
    """Tells a click from a drag, and shows the box while it is drawn."""

    cursor = Qt.CursorShape.CrossCursor
    _start: Pointer | None = None
    _box: Box | None = None

    def clicked(self, pointer: Pointer) -> None:
        pass

    def dragged(self, box: Box, pointer: Pointer) -> None:
        pass

    def press(self, pointer: Pointer) -> None:
        self._start, self._box = pointer, None

    def move(self, pointer: Pointer) -> None:
        if start := self._start:
            (x0, x1), (y0, y1) = sorted((start.x, pointer.x)), sorted((start.y, pointer.y))
            self._box = Box(x0, y0, x1, y1) if max(x1 - x0, y1 - y0) > pointer.reach else None

    def release(self, pointer: Pointer) -> None:
        BoxTool.move(self, pointer)
        start, box = self._start, self._box
        self._start = self._box = None
        if box:
            self.dragged(box, pointer)
        elif start:
            self.clicked(pointer)

    def cancel(self) -> None:
        self._start = self._box = None

    def paint(self, painter: QPainter, view: View) -> None:
        if self._box:
            draw_box(painter, self._box, view.colour("accent"), 0.1, 1.0, dashed=True)
