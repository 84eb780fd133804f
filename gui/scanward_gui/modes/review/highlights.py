"""Values and questions over the scan."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtGui import QPainter

from scanward.extraction.values import Status
from scanward.page import Box
from scanward.project import PageKey
from scanward.project.records.questions import Question
from scanward.project.records.standing import Standing, StoredRecord
from scanward.project.types import VALUE
from scanward_gui.canvas import Ground, Pointer, View, draw_box

TONES = {Status.OK: "muted", Status.CONFIRMED: "ok", Status.CORRECTED: "edited", Status.UNREADABLE: "error"}
UNMARKED = ""
"""The tone of what can be clicked, and would only bury the table if it were drawn."""
GAP_PIXELS, TINT = 2, 0.12
# Widths of lines, in pixels.
HAIRLINE, THIN, BOLD, BOLD_ON_PICTURE = 1, 1.2, 2, 3


class _Mark(NamedTuple):
    """A box on the scan, and the question or value that a click on it opens."""

    box: Box
    tone: str
    source: str
    place: str


class Highlights:
    """Draws the page's values and questions, and finds the one under the pointer.

    `current` is the ink on the card, and `cause` the ink that has raised its doubt.
    """

    def __init__(self) -> None:
        self._marks: list[_Mark] = []
        self._shown: tuple[object, ...] = ()
        self.current: Box | None = None
        self.cause: Box | None = None

    def set_page(self, key: PageKey | None, records: Sequence[StoredRecord], questions: Sequence[Question]) -> None:
        if (key, records, questions) == self._shown:  # A page may have thousands, and this is asked at every card.
            return
        self._shown = key, records, questions
        standings = [each for record in records for each in record.on_page(key)] if key else []
        self._marks = [_Mark(each.ink, "review", each.source, each.place) for each in questions if each.ink]
        following = (each for each in standings if each.row.follows)
        self._marks += [_Mark(box, UNMARKED, VALUE, each.anchor.place) for each in following if (box := each.value.box)]
        self._marks += [
            _Mark(ink, _tone(each), VALUE, each.anchor.place)
            for each in standings
            if (ink := each.pointed or each.value.box)
            and each.value.status in TONES
            and not each.waiting
            and not each.withheld
        ]

    def paint(self, painter: QPainter, view: View) -> None:
        gap = view.pixels(GAP_PIXELS)
        for box, tone, _, _ in self._marks:
            if tone == UNMARKED or box.y1 < view.visible.y0 or box.y0 > view.visible.y1:
                continue
            if tone == TONES[Status.OK]:
                _paint_trusted(painter, view, box)
            elif not (self.current and self.current.contains(box.cx, box.cy)):
                draw_box(painter, box.padded(gap, gap), view.colour(tone), TINT, THIN, dashed=tone == "review")
        if self.cause:
            draw_box(painter, self.cause.padded(gap, gap), view.colour("error"), 0, BOLD, dashed=True)
        if self.current:
            width = BOLD if view.ground is Ground.PAPER else BOLD_ON_PICTURE
            # Closer above and below, where the next line of print is.
            frame = self.current.padded(gap + view.pixels(width / 2), view.pixels(1 + width / 2))
            draw_box(painter, frame, view.colour("accent"), 0, width)

    def under(self, pointer: Pointer) -> tuple[str, str] | None:
        reach = pointer.reach / 2
        hits = [mark for mark in self._marks if mark.box.padded(reach, reach).contains(pointer.x, pointer.y)]
        smallest = min(hits, key=lambda mark: mark.box.area, default=None)
        return (smallest.source, smallest.place) if smallest else None


def _paint_trusted(painter: QPainter, view: View, box: Box) -> None:
    """Most values are trusted, and frames would bury the print. But only paper shows a tint by itself."""
    if view.ground is Ground.PAPER:
        draw_box(painter, box, view.colour("accent"), TINT, 0)
    else:
        gap = view.pixels(GAP_PIXELS)
        draw_box(painter, box.padded(gap, gap), view.colour("muted"), 0, HAIRLINE)


def _tone(standing: Standing) -> str:
    is_empty_cell = standing.row.name and not standing.value.text and not standing.value.seen
    return UNMARKED if is_empty_cell else TONES[standing.value.status]
