"""The pointer in Columns mode: a click splits one line, and a drag down the page splits those that it crosses."""

from collections.abc import Callable

from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QPainter

from scanward.columns.gutter import DrawnRule
from scanward_gui.canvas import Pointer, Tool, View, pen
from scanward_gui.modes.columns.marks import ColumnMarks, side_colour

SHORTEST_RULE = 4
"""In the pointer's reach. Less is a click that slipped."""
SLANTED_SHARE = 0.25
"""A rule keeps its slant only if drawn over this share of the page; a short one's slant is a slip of the hand."""


class SeparatorTool(Tool):
    """Turns a click into one line's split, and a drag into a rule down the page."""

    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, clicked: Callable[[int, int], object], ruled: Callable[[DrawnRule], object]) -> None:
        self.marks: ColumnMarks | None = None
        self._clicked, self._ruled = clicked, ruled
        self._start: Pointer | None = None
        self._rule: DrawnRule | None = None
        self._hovered: Pointer | None = None

    def press(self, pointer: Pointer) -> None:
        self._start, self._rule = pointer, None

    def move(self, pointer: Pointer) -> None:
        start, self._rule = self._start, None
        if start is None or self.marks is None:
            return
        page = self.marks.rows.page
        top, bottom = sorted((start, pointer), key=lambda end: end.y)
        across, down = bottom.x - top.x, bottom.y - top.y
        beside = all(end.outside and end.x in (0, page.width) for end in (top, bottom))
        if down > max(SHORTEST_RULE * pointer.reach, abs(across)) and not beside:
            if down > SLANTED_SHARE * page.height:
                self._rule = DrawnRule(top.x, top.y, bottom.y, across / down)
            else:
                self._rule = DrawnRule(top.x + across / 2, top.y, bottom.y)

    def release(self, pointer: Pointer) -> None:
        self.move(pointer)
        start, rule = self._start, self._rule
        self.cancel()
        if rule is not None:
            self._ruled(rule)
            return
        is_click = start is not None and abs(pointer.x - start.x) <= SHORTEST_RULE * pointer.reach
        if is_click and (place := self._place(start)):
            self._clicked(*place)

    def _place(self, pointer: Pointer | None) -> tuple[int, int] | None:
        return self.marks.place_at(pointer.x, pointer.y) if self.marks and pointer and not pointer.outside else None

    def hover(self, pointer: Pointer) -> None:
        self._hovered = pointer

    def cancel(self) -> None:
        self._start = self._rule = self._hovered = None

    def paint(self, painter: QPainter, view: View) -> None:
        if self.marks is None:
            return
        if rule := self._rule:
            painter.setPen(pen(side_colour(True), 2))
            painter.drawLine(QLineF(rule.x, rule.top, rule.x_at(rule.bottom), rule.bottom))
        elif place := self._place(self._hovered):
            painter.setPen(pen(side_colour(True), 1.5, dashed=True))
            painter.drawLine(self.marks.separator(*place))
