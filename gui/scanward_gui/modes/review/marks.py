"""Values and questions over the scan. A click opens one on the card."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QKeyEvent, QPainter

from scanward.extraction.values import Status
from scanward.page import Box
from scanward.project.records.questions import Question
from scanward.project.records.standing import Standing
from scanward.project.types import VALUE
from scanward_gui import theme
from scanward_gui.canvas import Pointer, Tool, View, draw_box

TONES = {Status.OK: "muted", Status.CONFIRMED: "ok", Status.CORRECTED: "edited", Status.UNREADABLE: "error"}


class Marks(Tool):
    def __init__(self, open_place: Callable[[str, str], None], take_key: Callable[[QKeyEvent], bool]) -> None:
        super().__init__()
        self._open_place, self._take_key = open_place, take_key
        self._marks: list[tuple[Box, str, str, str]] = []
        self.current: Box | None = None
        self.cause: Box | None = None

    def set_page(self, standings: Sequence[Standing], questions: Sequence[Question]) -> None:
        self._marks = [(each.box, "review", each.source, each.place) for each in questions if each.box]
        self._marks += [
            (each.value.box, TONES[each.value.status], VALUE, each.anchor.place)
            for each in standings
            if each.value.box and each.value.status in TONES and not each.waiting and not each.withheld
        ]

    def paint(self, painter: QPainter, view: View) -> None:
        gap = view.pixels(2)
        for box, tone, _, _ in self._marks:
            colour = theme.colour(tone, on_paper=True)
            if tone == TONES[Status.OK]:  # Most values are trusted, and frames would bury the print.
                colour = theme.colour("accent", on_paper=True)
                colour.setAlphaF(0.12)
                painter.fillRect(QRectF(box.x0, box.y0, box.width, box.height), colour)
            elif box != self.current:
                draw_box(painter, box.padded(gap, gap), colour, 0.12, 1.2, dashed=tone == "review")
        if self.cause:
            draw_box(painter, self.cause.padded(gap, gap), theme.colour("error", on_paper=True), 0, 2, dashed=True)
        if self.current:
            draw_box(painter, self.current.padded(1.5 * gap, 1.5 * gap), theme.colour("accent", on_paper=True), 0, 2)

    def hover(self, pointer: Pointer) -> None:
        self.cursor = Qt.CursorShape.PointingHandCursor if self._under(pointer) else Qt.CursorShape.ArrowCursor

    def release(self, pointer: Pointer) -> None:
        if found := self._under(pointer):
            self._open_place(*found)

    def key(self, event: QKeyEvent) -> bool:
        return self._take_key(event)

    def _under(self, pointer: Pointer) -> tuple[str, str] | None:
        reach = pointer.reach / 2
        hits = [mark for mark in self._marks if mark[0].padded(reach, reach).contains(pointer.x, pointer.y)]
        return min(hits, key=lambda mark: mark[0].area)[2:] if hits else None
