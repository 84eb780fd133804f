"""The pointer on the scan in Review: it opens a value, drags a column's edge, or shows a row that is missing."""

from collections.abc import Callable

from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QKeyEvent, QPainter

from scanward.page import Box
from scanward_gui import theme
from scanward_gui.canvas import BoxTool, Pointer, View, pen
from scanward_gui.modes.review.marks import Marks
from scanward_gui.modes.review.record.row_actions import RowActions

EDGE_OPACITY, GRIP_PIXELS = 0.45, 10


class ReviewTool(BoxTool):
    """A drag does nothing unless it starts on an edge, or a row is being added."""

    def __init__(
        self,
        marks: Marks,
        rows: RowActions,
        open_place: Callable[[str, str], None],
        take_key: Callable[[QKeyEvent], bool],
        pop_up: Callable[[], None],
    ) -> None:
        self._rows, self._open_place, self._take_key, self._pop_up = rows, open_place, take_key, pop_up
        self.marks = marks
        self.cursor = Qt.CursorShape.ArrowCursor
        self._edge: int | None = None
        self._from = self._to = 0.0

    def hover(self, pointer: Pointer) -> None:
        if self._rows.adding.isChecked():
            self.cursor = Qt.CursorShape.CrossCursor
        elif self._edge_at(pointer) is not None:
            self.cursor = Qt.CursorShape.SplitHCursor
        else:
            self.cursor = Qt.CursorShape.PointingHandCursor if self.marks.under(pointer) else Qt.CursorShape.ArrowCursor

    def tooltip(self, pointer: Pointer) -> str:
        return "" if self._edge_at(pointer) is None else "Drag to move this column's edge"

    def press(self, pointer: Pointer) -> None:
        if self._rows.adding.isChecked():
            super().press(pointer)
        else:
            self._edge, self._from, self._to = self._edge_at(pointer), pointer.x, pointer.x

    def move(self, pointer: Pointer) -> None:
        super().move(pointer)
        self._to = pointer.x

    def release(self, pointer: Pointer) -> None:
        edge, self._edge = self._edge, None
        if self._rows.adding.isChecked():
            super().release(pointer)
        elif edge is not None and abs(pointer.x - self._from) > pointer.reach:
            self._rows.move_edge(edge, pointer.x)
        elif found := self.marks.under(pointer):
            self._open_place(*found)

    def clicked(self, pointer: Pointer) -> None:
        self._rows.add_line(pointer.x, pointer.y)

    def dragged(self, box: Box, pointer: Pointer) -> None:
        self._rows.add_boxed(box)

    def context_menu(self, pointer: Pointer) -> None:
        self._pop_up()

    def key(self, event: QKeyEvent) -> bool:
        return self._take_key(event)

    def cancel(self) -> None:
        super().cancel()
        self._edge = None

    def paint(self, painter: QPainter, view: View) -> None:
        self.marks.paint(painter, view)
        super().paint(painter, view)
        if (block := self._rows.block) is None:
            return
        colour, top = theme.colour("edited", on_paper=True), block.box.y0
        for number, edge in enumerate(block.edges):
            held = number == self._edge
            x = self._to if held else edge
            painter.setPen(pen(colour, 2) if held else pen(theme.translucent(colour, EDGE_OPACITY), dashed=True))
            painter.drawLine(QLineF(x, top, x, block.box.y1))
            painter.setPen(pen(colour, 3))
            painter.drawLine(QLineF(x, top - view.pixels(GRIP_PIXELS), x, top))

    def _edge_at(self, pointer: Pointer) -> int | None:
        block = self._rows.block
        if block is None or not block.box.padded(pointer.reach, 2 * pointer.reach).contains(pointer.x, pointer.y):
            return None
        distance, number = min(((abs(x - pointer.x), at) for at, x in enumerate(block.edges)), default=(0.0, None))
        return number if distance <= pointer.reach else None
