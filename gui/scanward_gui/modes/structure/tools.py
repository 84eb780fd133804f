"""What the pointer does on the scan: pick blocks, or place the cut that splits one."""

from collections.abc import Callable
from itertools import pairwise

from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QKeyEvent, QPainter

from scanward.page import Box
from scanward.workflows.structure.pages import PageStructure, lines_across
from scanward_gui import theme
from scanward_gui.canvas import BoxTool, Pointer, Tool, View, draw_box, pen
from scanward_gui.modes.structure.shown_page import ShownPage

SIDEWAYS = 20
"""In finding the cut nearest to the pointer, so many pixels sideways count as one up or down."""
CUT_REACH = 4
"""In the pointer's reach. A click further from the block than this cancels the split."""


class PickTool(BoxTool):
    """Selects blocks by a click or a drag on the scan."""

    cursor = Qt.CursorShape.ArrowCursor

    def __init__(
        self,
        shown_page: ShownPage,
        select: Callable[[list[int]], None],
        opened: Callable[[], None],
        menu: Callable[[], None],
    ) -> None:
        super().__init__()
        self._shown_page, self._select, self._opened, self._menu = shown_page, select, opened, menu

    def clicked(self, pointer: Pointer) -> None:
        index = self._shown_page.block_at(pointer.x, pointer.y, pointer.reach)
        self._pick(set() if index is None else {index}, pointer)

    def dragged(self, box: Box, pointer: Pointer) -> None:
        blocks = self._shown_page.drawn_blocks
        self._pick({index for index, block in enumerate(blocks) if box.shared_area(block.box)}, pointer)

    def double_click(self, pointer: Pointer) -> None:
        self._opened()

    def context_menu(self, pointer: Pointer) -> None:
        if self._shown_page.block_at(pointer.x, pointer.y, pointer.reach) not in self._shown_page.selected:
            self.clicked(pointer)
        if self._shown_page.selected:
            self._menu()

    def key(self, event: QKeyEvent) -> bool:
        chosen, last = self._shown_page.selected, len(self._shown_page.blocks) - 1
        if event.key() not in (Qt.Key.Key_Up, Qt.Key.Key_Down) or last < 0:
            return False
        if event.key() == Qt.Key.Key_Down:
            index = min(chosen[-1] + 1, last) if chosen else 0
        else:
            index = max(chosen[0] - 1, 0) if chosen else last
        self._select(sorted({index, *chosen}) if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else [index])
        return True

    def _pick(self, indexes: set[int], pointer: Pointer) -> None:
        self._select(sorted(indexes ^ set(self._shown_page.selected) if pointer.shift or pointer.control else indexes))


class SplitTool(Tool):
    """Places the cut that splits a block.

    The cut runs between two lines or, with Shift or the left and right keys, between words from top to bottom.
    """

    def __init__(
        self, structure: PageStructure, index: int, split: Callable[[list[int]], None], redraw: Callable[[], None]
    ) -> None:
        super().__init__()
        self.cursor = Qt.CursorShape.CrossCursor
        self._split, self._redraw = split, redraw
        self._box, self._lines = structure.blocks[index].box, lines_across(structure, index)
        self._words = {word: structure.page.words[word].box for line in self._lines for word in line}
        self._rows = [Box.around(self._words[word] for word in line) for line in self._lines]
        self._ys = [(above.y1 + below.y0) / 2 for above, below in pairwise(self._rows)]
        self._xs = self._gaps()
        self._upright, self._at = not self._ys, 0

    @property
    def can_split(self) -> bool:
        return bool(self._xs or self._ys)

    def hover(self, pointer: Pointer) -> None:
        self._upright = bool(self._xs) and (pointer.shift or not self._ys)
        if self._upright:
            self._at = min(range(len(self._xs)), key=lambda at: abs(self._xs[at] - pointer.x))
        else:
            # Lines of merged columns share their heights, so the column counts too.
            def distance(at: int) -> float:
                below = self._rows[at + 1]
                return abs(below.y0 - pointer.y) + max(below.x0 - pointer.x, pointer.x - below.x1, 0) / SIDEWAYS

            self._at = min(range(len(self._ys)), key=distance)
        self._redraw()

    def release(self, pointer: Pointer) -> None:
        self.hover(pointer)
        margin = CUT_REACH * pointer.reach
        inside = self._box.padded(margin, margin).contains(pointer.x, pointer.y)
        self._split(self._first() if inside else [])

    def key(self, event: QKeyEvent) -> bool:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._split(self._first())
        elif event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down):
            upright = event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right)
            step = 1 if event.key() in (Qt.Key.Key_Right, Qt.Key.Key_Down) else -1
            if count := len(self._xs if upright else self._ys):
                self._at = (self._at + step) % count if upright == self._upright else 0
                self._upright = upright
                self._redraw()
        else:
            return False
        return True

    def paint(self, painter: QPainter, view: View) -> None:
        colour, box = theme.colour("error", on_paper=True), self._box.padded(view.pixels(8), view.pixels(8))
        draw_box(painter, Box.around(self._words[word] for word in self._first()), colour, fill=0.1, width=0.1)
        painter.setPen(pen(colour, 2.5))
        if self._upright:
            painter.drawLine(QLineF(self._xs[self._at], box.y0, self._xs[self._at], box.y1))
        else:
            painter.drawLine(QLineF(box.x0, self._ys[self._at], box.x1, self._ys[self._at]))

    def _first(self) -> list[int]:
        """The words before the cut."""
        if self._upright:
            return [word for word, box in self._words.items() if box.cx < self._xs[self._at]]
        return [word for line in self._lines[: self._at + 1] for word in line]

    def _gaps(self) -> list[float]:
        """The spaces that run through all lines or, where there are none, those of any line."""
        boxes, clear = sorted(self._words.values(), key=lambda box: box.x0), []
        reach = boxes[0].x1 if boxes else 0
        for box in boxes[1:]:
            if box.x0 > reach:
                clear.append((reach + box.x0) / 2)
            reach = max(reach, box.x1)
        pairs = ((self._words[left], self._words[right]) for line in self._lines for left, right in pairwise(line))
        return clear or sorted({_between(left, right) for left, right in pairs if left.cx < right.cx})


def _between(left: Box, right: Box) -> float:
    return (left.cx + right.cx) / 2 if left.x1 > right.x0 else (left.x1 + right.x0) / 2
