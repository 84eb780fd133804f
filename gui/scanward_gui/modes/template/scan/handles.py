"""The handles of a zone: where they are, and what dragging one does."""

from typing import NamedTuple

from PySide6.QtCore import Qt

from scanward.page import Box
from scanward_gui.canvas import Pointer, View

HANDLE_PIXELS = 3.0
"""From a handle's middle to its edge, on screen."""
SMALLEST_SIDE = 4.0
HANDLES_HIGH = 3
"""A zone that is lower than so many handles has none at the middle of its sides."""


class Handle(NamedTuple):
    """The sides that a drag moves, each way: -1 the near one, 1 the far one, 0 neither."""

    across: int
    down: int


WHOLE_ZONE, FAR_CORNER = Handle(0, 0), Handle(1, 1)


def handle_at(box: Box, pointer: Pointer) -> Handle | None:
    """The middle of a zone always moves it, however thin it is on screen."""

    def side(at: float, near: float, far: float) -> int:
        inside = min(pointer.reach, (far - near) / 4)
        return -1 if at < near + inside else int(at > far - inside)

    if not box.padded(pointer.reach, pointer.reach).contains(pointer.x, pointer.y):
        return None
    return Handle(side(pointer.x, box.x0, box.x1), side(pointer.y, box.y0, box.y1))


def pulled(box: Box, handle: Handle, x: float, y: float) -> Box:
    """After a drag by so much. A zone is moved no further off the page's top or left, and never turned inside out."""
    if handle == WHOLE_ZONE:
        return box.moved(max(x, min(-box.x0, 0)), max(y, min(-box.y0, 0)))
    return Box(
        min(box.x0 + x * (handle.across < 0), box.x1 - SMALLEST_SIDE),
        min(box.y0 + y * (handle.down < 0), box.y1 - SMALLEST_SIDE),
        max(box.x1 + x * (handle.across > 0), box.x0 + SMALLEST_SIDE),
        max(box.y1 + y * (handle.down > 0), box.y0 + SMALLEST_SIDE),
    )


def handle_boxes(box: Box, view: View) -> list[Box]:
    size = view.pixels(HANDLE_PIXELS)
    points = [(x, y) for x in (box.x0, box.cx, box.x1) for y in (box.y0, box.y1)]
    if box.height > HANDLES_HIGH * 2 * size:
        points += [(box.x0, box.cy), (box.x1, box.cy)]
    return [Box(x, y, x, y).padded(size, size) for x, y in points]


def cursor_for(handle: Handle | None) -> Qt.CursorShape:
    shapes = Qt.CursorShape
    if handle is None:
        return shapes.CrossCursor
    if handle == WHOLE_ZONE:
        return shapes.SizeAllCursor
    if not all(handle):
        return shapes.SizeHorCursor if handle.across else shapes.SizeVerCursor
    return shapes.SizeFDiagCursor if handle.across == handle.down else shapes.SizeBDiagCursor
