"""The pointer in Columns mode: a click splits one line, and a drag down the page splits them all."""

from collections.abc import Callable

from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QPainter

from scanward_gui.canvas import Pointer, Tool, View, pen
from scanward_gui.modes.columns.marks import ColumnMarks, side_colour

SHORTEST_RULE = 4
"""In the pointer's reach. Less is a click that slipped."""
SLANTED_SHARE = 0.25
"""A rule keeps its slant only if drawn over this share of the page; a short one's slant is a slip of the hand."""

Rule = Callable[[float], float]


class SeparatorTool(Tool):
    """Turns a click into one line's split, and a drag into a rule down the page."""

    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, clicked: Callable[[int, int], object], ruled: Callable[[Rule], object]) -> None:
        self.marks: ColumnMarks | None = None
        self._clicked, self._ruled = clicked, ruled
        self._start: Pointer | None = None
        self._rule: Rule | None = None
        self._hovered: Pointer | None = None

    def press(self, pointer: Pointer) -> None:
        self._start, self._rule = pointer, None

    def move(self, pointer: Pointer) -> None:
        start, self._rule = self._start, None
        if start is None or self.marks is None:
            return
        across, down = pointer.x - start.x, pointer.y - start.y
        if abs(down) > max(SHORTEST_RULE * pointer.reach, abs(across)):
            slope = across / down if abs(down) > SLANTED_SHARE * self.marks.columns.rows.page.height else 0.0
            self._rule = lambda y: (start.x + pointer.x) / 2 + slope * (y - (start.y + pointer.y) / 2)

    def release(self, pointer: Pointer) -> None:
        self.move(pointer)
        start, rule = self._start, self._rule
        self.cancel()
        if rule is not None:
            self._ruled(rule)
        elif start and self.marks and abs(pointer.x - start.x) <= SHORTEST_RULE * pointer.reach:
            place = self.marks.place_at(start.x, start.y)
            if place:
                self._clicked(*place)

    def hover(self, pointer: Pointer) -> None:
        self._hovered = pointer

    def cancel(self) -> None:
        self._start = self._rule = self._hovered = None

    def paint(self, painter: QPainter, view: View) -> None:
        if self.marks is None:
            return
        if self._rule is not None:
            height = self.marks.columns.rows.page.height
            painter.setPen(pen(side_colour(True), 2))
            painter.drawLine(QLineF(self._rule(0), 0, self._rule(height), height))
        elif self._hovered and (place := self.marks.place_at(self._hovered.x, self._hovered.y)):
            painter.setPen(pen(side_colour(True), 1.5, dashed=True))
            painter.drawLine(self.marks.separator(*place))
