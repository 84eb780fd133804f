"""The paper's spatial penalty for labels, units and signs: where each may stand, given what came before."""

import math
import re
from collections.abc import Iterator

from scanward.extraction.field_types.units import is_unit
from scanward.extraction.matching.placing import NEXT_LINE_COST, SKIP_COST, Placer, Scope, Slope
from scanward.extraction.matching.state import Claim, State, touches
from scanward.extraction.page_text import PageText, Span, folded
from scanward.extraction.registration.by_labels import DOWN, Anchor, Registration, into, misplacement_cost
from scanward.extraction.registration.label_search import TAIL_COST, LabelHit, LabelSearch, unlikely_edits
from scanward.odl.tree import Item

MISSING_LABEL, MISSING_UNIT = 3.0, 0.7
SURE_CHARACTER = 0.95
# In letters: a constant after a value that is no longer than a unit, and a label that is known without one letter.
LONGEST_UNIT, LONG_LABEL = 3, 7
MOST_MISREAD_LETTERS = 2
MOST_PLACES = 8
# A label that may be the end of another one counts this much towards the page's being of its template.
TAIL_QUALITY = 0.3
# For a label: by the root of the lines that it lies outside its zone, and by the lines down from the last thing found.
OUTSIDE_ZONE, FURTHER_DOWN = Slope(0.5, 1.4), Slope(0.12, 0.9)
# For a label later on the line: each word before it, that the template names no skip, and the most for both.
WORD_COST, NO_SKIP_COST, MOST_FOR_WORDS = 0.15, 0.2, 1.0
# A constant that is seen at no more than this cost leaves no need to look further.
CERTAIN = 0.1
_AFTER_A_VALUE = re.compile(r":|\d\S* (\S{1,7} )?$")


class ConstantPlacer(Placer):
    """Gives the places where a constant may stand.

    `text_labels` are the folded labels of the template's text fields, after which any words may stand.
    """

    def __init__(
        self, page_text: PageText, registration: Registration, search: LabelSearch, text_labels: tuple[str, ...]
    ) -> None:
        super().__init__(page_text, registration)
        self._search, self._text_labels = search, text_labels

    def is_printed(self, text: str) -> bool:
        """Whether its letters are on some line, in that order."""
        return any(folded(text) in row.letters[0] for row in self.page_text.rows)

    def place(self, item: Item, text: str, scope: Scope, state: State) -> Iterator[State]:
        """A state for each of its best places, and one without it. It `leads` unless it must follow the cursor."""
        leads = not state.bound or item.at is not None
        rated = self._rated_hits(item, text, scope, state, leads)
        is_certain = bool(rated) and rated[0][0] < CERTAIN
        if is_certain and not leads:
            rated = [(cost, hit) for cost, hit in rated if cost < SKIP_COST]
        for cost, hit in rated[:MOST_PLACES]:
            quality = max(1 - 2 * hit.edits / max(len(folded(text)), 1), 0.0)
            if hit.tail and leads and self._may_be_other_label(text, hit, in_place=False):
                quality *= TAIL_QUALITY
            taken = state.taking(Claim(item, scope.path, False, hit.span, quality=quality), hit.span, cost)
            if folded(text) and (leads or not (state.cursor and touches(state.cursor, hit.span))):
                taken = self._as_label(item, text, hit, scope, taken, leads)
            yield taken
        if item.optional or not (leads and is_certain):
            yield self._without(item, text, scope, state, leads)

    def _rated_hits(
        self, item: Item, text: str, scope: Scope, state: State, leads: bool
    ) -> list[tuple[float, LabelHit]]:
        """The free places where it is printed, each with its cost, cheapest first."""
        rated = []
        for hit in self._search.hits(text):
            if scope.exact and (hit.edits or hit.tail or not hit.span.row.is_token_edge(hit.span.end)):
                continue
            if hit.span.mask & (state.values | state.labels) or state.start_row not in (None, hit.span.row):
                continue
            cost = self._lead_cost(item, hit, scope, state) if leads else self._follow_cost(hit, scope, state)
            if cost is not None:
                rated.append((cost + hit.cost, hit))
        return sorted(rated, key=lambda pair: pair[0])

    def _without(self, item: Item, text: str, scope: Scope, state: State, leads: bool) -> State:
        """The state if it is not on the page. The values after a missing label are in doubt."""
        if not leads and self._stands_in_the_label(text, state):
            return state.lacking(Claim(item, scope.path, False, excused=True), 0.0)
        letters = len(folded(text))
        slight = item.optional or letters <= (0 if leads else LONGEST_UNIT)
        missing = state.lacking(Claim(item, scope.path, False), MISSING_UNIT if slight else MISSING_LABEL)
        if item.optional or (not letters and state.after_label):
            return missing
        return missing._replace(
            lost=bool(letters),
            bound=state.bound and not leads,
            doubt=f"“{text}” was not found",
            borrowing=state.borrowing or not slight,
        )

    def _stands_in_the_label(self, text: str, state: State) -> bool:
        """Whether the unit that should follow a value is printed before it, as in `Glucose (mmol/L) 5.4`."""
        value = state.claims[-1] if state.claims else None
        if value is None or value.label is None or value.span is None or not is_unit(text):
            return False
        between = Span(value.span.row, value.label.end, value.span.start)
        return any(hit.span.mask & between.mask for hit in self._search.hits(text))

    def _as_label(self, item: Item, text: str, hit: LabelHit, scope: Scope, taken: State, leads: bool) -> State:
        """A label moves the zones of its group, and passes on any doubt about itself to their values."""
        box, anchor, in_place, doubt = hit.span.box, taken.anchor, False, ""
        if item.at:
            expected = self.registration.scaled(item.at)
            # The width of a misread label says nothing of the page's scale.
            seen = expected.moved(box.cx - expected.cx, box.cy - expected.cy) if hit.edits else box
            anchor = self.registration.anchor_at(expected, seen)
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
        if hit.edits > min(unsure, MOST_MISREAD_LETTERS) + in_place:
            doubt = f"its label “{text}” was read as “{hit.span.text}”"
        borrowing = borrowing or unlikely_edits(text, hit) > unsure + in_place + 1
        return taken._replace(anchor=anchor, doubt=doubt, borrowing=borrowing)

    def _may_be_other_label(self, text: str, hit: LabelHit, in_place: bool) -> bool:
        """“Total” ends “Sub Total” too. After another value and its unit, a label is plainly a new one."""
        span = hit.span
        before = span.row.text[span.row.cell_start(span.start) : span.start]
        if _AFTER_A_VALUE.search(before) or folded(before).startswith(self._text_labels):
            return False
        return not in_place or any(not other.tail and not other.edits for other in self._search.hits(text))

    def _lead_cost(self, item: Item, hit: LabelHit, scope: Scope, state: State) -> float | None:
        box = hit.span.box
        cost = TAIL_COST * hit.tail
        if item.at:
            expected = self.registration.scaled(item.at)
            return cost + misplacement_cost(self.registration.misplacement(expected, box))
        if zone := self.zone(scope, state):
            away = math.hypot(*into(zone, box)) / self.page_text.line
            if scope.in_list and away > 1:
                return None
            cost += OUTSIDE_ZONE.at(math.sqrt(away))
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
            return min(WORD_COST * len(between) + NO_SKIP_COST * (not state.across), MOST_FOR_WORDS)
        if span.row is cursor.row or not folded(span.text) or (scope.in_list and state.down is None):
            return None
        lines = abs(span.box.y0 - cursor.box.y1 - (state.down or 0) / 2) / self.page_text.line
        return NEXT_LINE_COST * (state.down is None) + FURTHER_DOWN.at(lines) + TAIL_COST * hit.tail
