"""What placing a constant and placing a value have in common: zones, columns and the order of reading."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

from scanward.extraction.matching.state import State, touches
from scanward.extraction.page_text import PageText, Span
from scanward.extraction.registration.by_labels import Registration
from scanward.page import Box

SKIP_COST, NEXT_LINE_COST, BACKWARDS_COST = 0.6, 0.3, 0.7
# In heights of a line: how far outside its zone a value may stand.
ZONE_SLACK = 0.25
# The share of a value's width, or of a narrower zone's, that must lie in the zone.
LEAST_INSIDE = 0.4


class Slope(NamedTuple):
    """A cost that grows with a distance, but only so far: print that has moved at all may have moved a long way."""

    rate: float
    most: float

    def at(self, distance: float, unit: float = 1.0) -> float:
        return min(self.rate * distance / unit, self.most)


# For each line from the last thing found. Four lines' worth across count as one down.
FROM_CURSOR, ACROSS_FOR_A_LINE = Slope(0.05, 0.5), 4


@dataclass(frozen=True, slots=True)
class Scope:
    """Where in the template a step is taken. `zone` is scaled, and not yet moved to follow the labels.

    `reserved` is a mask of the print that no row of a list may take, such as the page's header. With `exact`, a
    label counts only if it is printed to the letter.
    """

    path: str = ""
    zone: Box | None = None
    own_zone: bool = False
    in_list: bool = False
    column: Box | None = None
    reserved: int = 0
    exact: bool = False


def usual_column(cells: Sequence[Box]) -> Box:
    """From where most of the cells begin to where most of them end. It has no height."""
    return Box(median(cell.x0 for cell in cells), 0, median(cell.x1 for cell in cells), 0)


class Placer:
    """Rates places on one page, with the template's zones laid on it."""

    def __init__(self, page_text: PageText, registration: Registration) -> None:
        self.page_text, self.registration = page_text, registration

    def zone(self, scope: Scope, state: State) -> Box | None:
        return scope.zone and (state.anchor or self.registration).carried(scope.zone)

    def order_cost(self, span: Span, cursor: Span | None) -> float:
        if cursor is None:
            return 0.0
        if (span.row.number, span.start) < (cursor.row.number, cursor.end):
            return BACKWARDS_COST
        if touches(cursor, span):
            return 0.0
        across, down = abs(span.box.x0 - cursor.box.x1), abs(span.box.y0 - cursor.box.y0)
        return FROM_CURSOR.at((across / ACROSS_FOR_A_LINE + down) / self.page_text.line)

    def inside(self, span: Span, zone: Box | None, scope: Scope) -> bool:
        """Values vary in length, so across it is enough to reach well into the zone."""
        box, line = span.box, self.page_text.line
        if scope.column and box.x_overlap(scope.column.padded(line / 2, 0)) <= 0:
            return False
        if zone is None:
            return True
        slack = ZONE_SLACK * line
        if not zone.y0 - slack <= box.cy <= zone.y1 + slack:
            return False
        return box.x_overlap(zone.padded(slack, 0)) > LEAST_INSIDE * min(box.width, zone.width)
