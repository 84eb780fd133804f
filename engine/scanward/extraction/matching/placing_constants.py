"""The paper's spatial penalty for labels, units and signs: where each may stand, given what came before."""

import math
import re
from collections.abc import Iterator

from scanward.extraction.field_types.units import is_unit
from scanward.extraction.matching.placing import NEXT_LINE_COST, SKIP_COST, Placer, Scope
from scanward.extraction.matching.state import Claim, State, touches
from scanward.extraction.page_text import PageText, Span, folded
from scanward.extraction.registration.by_labels import DOWN, Anchor, Registration, into, misplacement_cost
from scanward.extraction.registration.label_search import TAIL_COST, LabelHit, LabelSearch, unlikely_edits
from scanward.odl.tree import Item

MISSING_LABEL, MISSING_UNIT = 3.0, 0.7
SURE_CHARACTER = 0.95
_AFTER_A_VALUE = re.compile(r":|\d\S* (\S{1,7} )?$")
LONG_LABEL = 7
MOST_PLACES = 8
# A constant that is seen at no more than this cost leaves no need to look further.
CERTAIN = 0.1


class ConstantPlacer(Placer):
    """Gives the places where a constant may stand.

    `text_labels` are the folded labels of the template's text fields, after which any words may stand.
    """

    def __init__(
        self, sheet: PageText, registration: Registration, search: LabelSearch, text_labels: tuple[str, ...]
    ) -> None:
        super().__init__(sheet, registration)
        self._search, self._text_labels = search, text_labels

    def is_printed(self, text: str) -> bool:
        """Whether its letters are on some line, in that order."""
        return any(folded(text) in row.letters[0] for row in self.sheet.rows)

    def place(self, item: Item, text: str, scope: Scope, state: State) -> Iterator[State]:
        leads = not state.bound or item.at is not None
        rated = []
        for hit in self._search.sightings(text):
            if scope.exact and (hit.edits or hit.tail or not hit.span.row.is_token_edge(hit.span.end)):
                continue
            if not hit.span.mask & (state.values | state.labels) and state.start_row in (None, hit.span.row):
                cost = self._lead_cost(item, hit, scope, state) if leads else self._follow_cost(hit, scope, state)
                rated += [] if cost is None else [(cost + hit.cost, hit)]
        rated.sort(key=lambda pair: pair[0])
        if rated and not leads and rated[0][0] < CERTAIN:
            rated = [pair for pair in rated if pair[0] < SKIP_COST]
        for cost, hit in rated[:MOST_PLACES]:
            in_prose = hit.tail and leads and self._may_be_other_label(text, hit, in_place=False)
            quality = max(1 - 2 * hit.edits / max(len(folded(text)), 1), 0) * (0.3 if in_prose else 1.0)
            taken = state.taking(Claim(item, scope.path, False, hit.span, quality=quality), hit.span, cost)
            if folded(text) and (leads or not (state.cursor and touches(state.cursor, hit.span))):
                taken = self._as_label(item, text, hit, scope, taken, leads)
            yield taken
        if leads and not item.optional and rated and rated[0][0] < CERTAIN:
            return
        if not leads and self._stands_in_the_label(text, state):
            yield state.lacking(Claim(item, scope.path, False, excused=True), 0.0)
            return
        slight = item.optional or len(folded(text)) < (1 if leads else 4)
        missing = state.lacking(Claim(item, scope.path, False), MISSING_UNIT if slight else MISSING_LABEL)
        if item.optional or (not folded(text) and state.after_label):
            yield missing
        else:
            doubt = f"“{text}” was not found"
            yield missing._replace(
                lost=bool(folded(text)),
                bound=state.bound and not leads,
                doubt=doubt,
                borrowing=state.borrowing or not slight,
            )

    def _stands_in_the_label(self, text: str, state: State) -> bool:
        """Whether the unit that should follow a value is printed before it, as in `Glucose (mmol/L) 5.4`."""
        value = state.claims[-1] if state.claims else None
        if value is None or value.label is None or value.span is None or not is_unit(text):
            return False
        between = Span(value.span.row, value.label.end, value.span.start)
        return any(hit.span.mask & between.mask for hit in self._search.sightings(text))

    def _as_label(self, item: Item, text: str, hit: LabelHit, scope: Scope, taken: State, leads: bool) -> State:
        """A label moves the zones of its group, and passes on any doubt about itself to their values."""
        box, anchor, in_place, doubt = hit.span.box, taken.anchor, False, ""
        if item.at:
            expected = self.registration.scaled(item.at)
            anchor = self.registration.anchor_at(
                expected, box if not hit.edits else expected.moved(box.cx - expected.cx, box.cy - expected.cy)
            )
            miss = self.registration.misplacement(expected, box)
            in_place = miss is not None and miss[0] < 1 and miss[1] < DOWN
        elif leads and scope.zone and (zone := self.zone(scope, taken)):
            x, y = into(zone, box)
            offset = zone.cx - scope.zone.cx + x, zone.cy - scope.zone.cy + y
            anchor = Anchor(scope.zone, offset, zone.width / max(scope.zone.width, 1.0))
        if borrowing := hit.tail and self._may_be_other_label(text, hit, in_place):
            doubt = f"“{text}” was found only as the end of a longer label"
        # HDL and LDL differ by one letter, so a wrong letter must be one that the reader doubted.
        unsure = sum(glyph.confidence < SURE_CHARACTER for glyph in hit.span.glyphs)
        unsure += len(folded(text)) >= LONG_LABEL and len(folded(text)) > len(folded(hit.span.text))
        if hit.edits > unsure + in_place or hit.edits > 2 + in_place:
            doubt = f"its label “{text}” was read as “{hit.span.text}”"
        borrowing = borrowing or unlikely_edits(text, hit) > unsure + in_place + 1
        return taken._replace(anchor=anchor, doubt=doubt, borrowing=borrowing)

    def _may_be_other_label(self, text: str, hit: LabelHit, in_place: bool) -> bool:
        """“Total” ends “Sub Total” too. After another value and its unit, a label is plainly a new one."""
        span = hit.span
        before = span.row.text[span.row.cell_start(span.start) : span.start]
        if _AFTER_A_VALUE.search(before) or folded(before).startswith(self._text_labels):
            return False
        return not in_place or any(not other.tail and not other.edits for other in self._search.sightings(text))

    def _lead_cost(self, item: Item, hit: LabelHit, scope: Scope, state: State) -> float | None:
        box = hit.span.box
        if item.at:
            return (
                misplacement_cost(self.registration.misplacement(self.registration.scaled(item.at), box))
                + TAIL_COST * hit.tail
            )
        cost = TAIL_COST * hit.tail
        if zone := self.zone(scope, state):
            away = math.hypot(*into(zone, box)) / self.sheet.line
            if scope.in_list and away > 1:
                return None
            cost += min(0.5 * math.sqrt(away), 1.4)
        return cost + self.order_cost(hit.span, state.cursor)

    def _follow_cost(self, hit: LabelHit, scope: Scope, state: State) -> float | None:
        span, cursor, zone = hit.span, state.cursor, self.zone(scope, state)
        assert cursor is not None
        if state.down is None and touches(cursor, span):
            return 0.0
        if (span.row.number, span.start) < (cursor.row.number, cursor.end) or not self.inside(span, zone, scope):
            return None
        if span.row is cursor.row and state.down is None:
            between = span.row.text[cursor.end : span.start].split()
            if not folded(span.text):
                return 2 * SKIP_COST if len(between) < 2 else None
            return min(0.15 * len(between) + 0.2 * (not state.across), 1.0)
        if span.row is cursor.row or not folded(span.text) or (scope.in_list and state.down is None):
            return None
        lines = abs(span.box.y0 - cursor.box.y1 - (state.down or 0) / 2) / self.sheet.line
        return NEXT_LINE_COST * (state.down is None) + min(0.12 * lines, 0.9) + TAIL_COST * hit.tail
