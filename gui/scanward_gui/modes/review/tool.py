"""The pointer on the scan in Review: it opens a value, takes words, drags a column's edge, or points out a row."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QKeyEvent, QPainter

from scanward.page import Box
from scanward.workflows.review.rows.table_geometry import RowRun
from scanward_gui import theme
from scanward_gui.canvas import BoxTool, Pointer, View, pen
from scanward_gui.context import Context
from scanward_gui.modes.review.card.options_picture import option_at, outline
from scanward_gui.modes.review.display import Display

EDGE_OPACITY, GRIP_PIXELS, CLEARANCE_PIXELS = 0.45, 12, 3


class ReviewTool(BoxTool):
    """Words that are clicked or boxed go to the card, or into a new row while one is being added."""

    def __init__(
        self,
        context: Context,
        display: Display,
        open_place: Callable[[str, str], None],
        take_key: Callable[[QKeyEvent], bool],
        pop_up: Callable[[], None],
    ) -> None:
        self._context, self._display, self._rows = context, display, display.row_actions
        self._open_place, self._take_key, self._pop_up = open_place, take_key, pop_up
        self.marks, self._pointing = display.marks, display.pointing
        self.cursor = Qt.CursorShape.ArrowCursor
        self._edge: int | None = None
        self._from = self._to = 0.0

    def hover(self, pointer: Pointer) -> None:
        if self._rows.adding.isChecked():
            self.cursor = Qt.CursorShape.CrossCursor
        elif self._edge_at(pointer) is not None:
            self.cursor = Qt.CursorShape.SplitHCursor
        elif self._value_at(pointer):
            self.cursor = Qt.CursorShape.PointingHandCursor
        else:
            self.cursor = Qt.CursorShape.IBeamCursor if self._is_on_word(pointer) else Qt.CursorShape.ArrowCursor

    def tooltip(self, pointer: Pointer) -> str:
        if self._edge_at(pointer) is not None:
            return "Drag to move this column's edge"
        is_offered = self._is_on_word(pointer) and not self._value_at(pointer) and not self._rows.adding.isChecked()
        return "Click to take this as the value on the card" if is_offered else ""

    def press(self, pointer: Pointer) -> None:
        self._edge = None if self._rows.adding.isChecked() else self._edge_at(pointer)
        self._from = self._to = pointer.x
        if self._edge is None:
            super().press(pointer)

    def move(self, pointer: Pointer) -> None:
        super().move(pointer)
        self._to = pointer.x

    def release(self, pointer: Pointer) -> None:
        edge, self._edge = self._edge, None
        if edge is None:
            super().release(pointer)
        elif abs(pointer.x - self._from) > pointer.reach:
            self._rows.move_edge(edge, pointer.x)
        else:
            self.clicked(pointer)

    def clicked(self, pointer: Pointer) -> None:
        if self._rows.adding.isChecked():
            self._rows.add_line(pointer.x, pointer.y)
        elif (option := option_at(self._options, pointer.x, pointer.y)) is not None:
            self._display.card.choices.point_at(option, final=False)
        elif found := self._value_at(pointer):
            self._open_place(*found)
        else:
            self._pointing.take_word(pointer.x, pointer.y, extend=pointer.shift)

    def dragged(self, box: Box, pointer: Pointer) -> None:
        if self._rows.adding.isChecked():
            self._rows.add_boxed(box)
        else:
            self._pointing.take_box(box)

    def context_menu(self, pointer: Pointer) -> None:
        self._pop_up()

    def key(self, event: QKeyEvent) -> bool:
        return self._take_key(event)

    def cancel(self) -> None:
        super().cancel()
        self._edge = None

    def paint(self, painter: QPainter, view: View) -> None:
        self.marks.paint(painter, view)
        outline(painter, self._options, self._display.card.crop.marked)
        super().paint(painter, view)
        if run := self._rows.run:
            self._paint_edges(painter, view, run)

    def _paint_edges(self, painter: QPainter, view: View, run: RowRun) -> None:
        """An edge at rest passes behind the print: a dash through a number would read as a point or a 1."""
        colour, top, bottom = view.colour("edited"), run.box.y0, run.box.y1
        words = [word.box for word in self._context.page.words] if self._context.page else []
        for number, edge in enumerate(run.edges):
            if number == self._edge:
                x, stretches = self._to, [(top, bottom)]
                painter.setPen(pen(colour, 2))
            else:
                x, stretches = edge, _clear_stretches(edge, top, bottom, words, view.pixels(CLEARANCE_PIXELS))
                painter.setPen(pen(theme.translucent(colour, EDGE_OPACITY), dashed=True))
            for start, end in stretches:
                painter.drawLine(QLineF(x, start, x, end))
            painter.setPen(pen(colour, 3))
            painter.drawLine(QLineF(x, top - view.pixels(GRIP_PIXELS), x, top - view.pixels(CLEARANCE_PIXELS)))

    @property
    def _options(self) -> tuple[Box, ...]:
        question = self._display.question
        return self._display.options if question and question.key == self._context.key else ()

    def _value_at(self, pointer: Pointer) -> tuple[str, str] | None:
        """The box of a value that was not found is only where it was looked for, so its words can be taken."""
        found, question = self.marks.under(pointer), self._display.question
        is_own_gap = question is not None and not question.seen and found == (question.source, question.place)
        return None if is_own_gap or pointer.shift else found

    def _is_on_word(self, pointer: Pointer) -> bool:
        page = self._context.page if self._pointing.is_possible else None
        return page is not None and any(word.box.contains(pointer.x, pointer.y) for word in page.words)

    def _edge_at(self, pointer: Pointer) -> int | None:
        run = self._rows.run
        if run is None or not run.box.padded(pointer.reach, 2 * pointer.reach).contains(pointer.x, pointer.y):
            return None
        distances = {at: abs(x - pointer.x) for at, x in enumerate(run.edges)}
        near = [at for at, distance in distances.items() if distance <= pointer.reach]
        return min(near, key=lambda at: distances[at], default=None)


def _clear_stretches(
    x: float, top: float, bottom: float, words: Sequence[Box], clearance: float
) -> list[tuple[float, float]]:
    """The parts of an upright line that touch no word, from top to bottom."""
    touched = [word for word in words if word.x0 - clearance <= x <= word.x1 + clearance]
    stretches = []
    for word in sorted(touched, key=lambda word: word.y0):
        stretches.append((top, min(word.y0 - clearance, bottom)))
        top = max(top, word.y1 + clearance)
    return [(start, end) for start, end in (*stretches, (top, bottom)) if start < end]
