"""What placing a constant and placing a value have in common: zones, columns and the order of reading."""

from dataclasses import dataclass

from scanward.extraction.matching.state import State, touches
from scanward.extraction.page_text import PageText, Span
from scanward.extraction.registration.by_labels import Registration
from scanward.page import Box

SKIP_COST, NEXT_LINE_COST, BACKWARDS_COST = 0.6, 0.3, 0.7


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


class Placer:
    """Rates places on one sheet, with the template's zones laid on it."""

    def __init__(self, sheet: PageText, registration: Registration) -> None:
        self.sheet, self.registration = sheet, registration

    def zone(self, scope: Scope, state: State) -> Box | None:
        return scope.zone and (state.anchor or self.registration).carried(scope.zone)

    def order_cost(self, span: Span, cursor: Span | None) -> float:
        if cursor is None:
            return 0.0
        if (span.row.number, span.start) < (cursor.row.number, cursor.end):
            return BACKWARDS_COST
        distance = (abs(span.box.x0 - cursor.box.x1) / 4 + abs(span.box.y0 - cursor.box.y0)) / self.sheet.line
        return 0.0 if touches(cursor, span) else min(0.05 * distance, 0.5)

    def inside(self, span: Span, zone: Box | None, scope: Scope) -> bool:
        """Values vary in length, so across it is enough to reach well into the zone."""
        box, line = span.box, self.sheet.line
        if scope.column and box.x_overlap(scope.column.padded(line / 2, 0)) <= 0:
            return False
        if zone is None:
            return True
        if not zone.y0 - 0.25 * line <= box.cy <= zone.y1 + 0.25 * line:
            return False
        return box.x_overlap(zone.padded(0.25 * line, 0)) > 0.4 * min(box.width, zone.width)
