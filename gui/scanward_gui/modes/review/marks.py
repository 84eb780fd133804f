"""Values and questions over the scan."""

from collections.abc import Sequence

from PySide6.QtGui import QPainter

from scanward.extraction.values import Status
from scanward.page import Box
from scanward.project import PageKey
from scanward.project.records.questions import Question
from scanward.project.records.standing import Standing, StoredRecord
from scanward.project.types import VALUE
from scanward_gui import theme
from scanward_gui.canvas import Ground, Pointer, View, draw_box

TONES = {Status.OK: "muted", Status.CONFIRMED: "ok", Status.CORRECTED: "edited", Status.UNREADABLE: "error"}
UNMARKED = ""
"""The tone of what can be clicked, and would only bury the table if it were drawn."""


class Highlights:
    """`current` is the ink on the card, and `cause` the ink that has raised its doubt."""

    def __init__(self) -> None:
        self._marks: list[tuple[Box, str, str, str]] = []
        self._shown: tuple[object, ...] = ()
        self.current: Box | None = None
        self.cause: Box | None = None

    def set_page(self, key: PageKey | None, records: Sequence[StoredRecord], questions: Sequence[Question]) -> None:
        if (key, records, questions) == self._shown:  # A page may have thousands, and this is asked at every card.
            return
        self._shown = key, records, questions
        standings = [each for record in records for each in record.on_page(key)] if key else []
        self._marks = [(each.ink, "review", each.source, each.place) for each in questions if each.ink]
        following = (each for each in standings if each.row.follows)
        self._marks += [(each.value.box, UNMARKED, VALUE, each.anchor.place) for each in following if each.value.box]
        self._marks += [
            (ink, _tone(each), VALUE, each.anchor.place)
            for each in standings
            if (ink := each.pointed or each.value.box)
            and each.value.status in TONES
            and not each.waiting
            and not each.withheld
        ]

    def paint(self, painter: QPainter, view: View) -> None:
        gap, top, bottom = view.pixels(2), view.visible.y0, view.visible.y1
        for box, tone, _, _ in self._marks:
            if tone == UNMARKED or box.y1 < top or box.y0 > bottom:
                continue
            colour = theme.colour(tone, on_paper=True)
            if tone == TONES[Status.OK]:  # Most values are trusted, and frames would bury the print.
                width = 0 if view.ground is Ground.PAPER else 1  # Only paper shows a tint by itself.
                draw_box(painter, box.padded(gap * width, gap * width), view.colour("accent"), 0.12, width)
            elif not (self.current and self.current.contains(box.cx, box.cy)):
                draw_box(painter, box.padded(gap, gap), colour, 0.12, 1.2, dashed=tone == "review")
        if self.cause:
            draw_box(painter, self.cause.padded(gap, gap), theme.colour("error", on_paper=True), 0, 2, dashed=True)
        if self.current:
            draw_box(painter, self.current.padded(1.5 * gap, 1.5 * gap), theme.colour("accent", on_paper=True), 0, 2)

    def under(self, pointer: Pointer) -> tuple[str, str] | None:
        reach = pointer.reach / 2
        hits = [mark for mark in self._marks if mark[0].padded(reach, reach).contains(pointer.x, pointer.y)]
        return min(hits, key=lambda mark: mark[0].area)[2:] if hits else None


def _tone(standing: Standing) -> str:
    is_empty_cell = standing.row.name and not standing.value.text and not standing.value.seen
    return UNMARKED if is_empty_cell else TONES[standing.value.status]
