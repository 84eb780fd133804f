"""The paper's spatial penalty for values: beside their label, under it, or in their zone."""

import math
import re
from collections.abc import Iterator, Set

from rapidfuzz.distance import Levenshtein

from scanward.extraction.field_types.annotations import past_notes
from scanward.extraction.field_types.kinds import has_digit, kind_as_printed, kind_of
from scanward.extraction.matching.candidates import (
    IN_TEXT_COST,
    IN_VALUE_COST,
    IN_WORD_COST,
    Candidate,
    Candidates,
    continues_before,
    is_text,
)
from scanward.extraction.matching.exact_places import is_at_its_place
from scanward.extraction.matching.placing import NEXT_LINE_COST, SKIP_COST, Placer, Scope, Slope
from scanward.extraction.matching.state import Claim, State, touches
from scanward.extraction.page_text import PageText, Row, Span, folded
from scanward.extraction.registration.by_labels import Registration
from scanward.odl.tree import NUMBERS, Item
from scanward.page import Box

MISSING_VALUE, MISSING_OPTIONAL, STRAY_COST = 2.0, 1.25, 0.8
NOTES_COST = 0.4
# For what stands between a label and a value: anything but fillers, and on top of that a digit.
PASSED_PRINT_COST, PASSED_DIGIT_COST = 0.35, 0.4
INSIDE_CELL_COST = 0.3
# Print that the reader is less sure of than this may be no print, and costs more as a value.
UNSURE, UNSURE_COST = 0.5, 0.3
# For each line: from where a skip across ends, from where one down ends, and from the left edge of a list's zone.
PAST_HSKIP, PAST_VSKIP, FROM_LEFT_EDGE = Slope(0.12, 1.0), Slope(0.1, 0.5), Slope(0.05, 1.0)
# For each width and height of a value's own zone that it lies from the middle.
OFF_CENTRE_ACROSS, OFF_CENTRE_DOWN = Slope(0.3, 0.4), Slope(0.9, 0.6)
# How like a missing label other print must be to pass for it; less if it ends alike or is hard to read.
LIKE_THE_LABEL, ROUGHLY_LIKE_THE_LABEL = 0.5, 0.35
FILLERS = " :;=|.,#_·•*'\"’‘“”()[]-–»>"
_IN_NUMBER = re.compile(r"(?<=\d)[.,]\d|(?<=\d[.,])\d|(?<=\w)\d")
_OWN_SIGN = re.compile(r"(?<![^ :])(?:=|__?)[^ _]|(?<=\w=)__?[^ _]")
DISTINCT = ("date", "time", "pattern")
# How many characters may stand between a label and any value, or one of a distinct form.
SPECK, ASIDE = 2, 14
# In heights of a line: how far below a label its value may stand, and how far a date or a code may slide.
FURTHEST_LINE, SLIDE = 2.6, 8
# In heights of a line: a zone that is too low for two values, and the room for one after a label with no zone.
LOW_ZONE, USUAL_WIDTH = 3, 12

Place = tuple[Candidate, float, str]
"""A candidate, the cost of where it stands, and any doubt about that."""


class ValuePlacer(Placer):
    """Gives the places where a field's value may stand.

    `labels` are the template's constants, folded: a text field that is empty must not take the next one.
    """

    def __init__(
        self, page_text: PageText, registration: Registration, candidates: Candidates, labels: Set[str]
    ) -> None:
        super().__init__(page_text, registration)
        self._candidates, self._labels = candidates, labels

    def place(self, item: Item, scope: Scope, state: State) -> Iterator[State]:
        zone, rival, taken = self.zone(scope, state), "", state.values | state.labels
        taken |= scope.reserved if scope.in_list else 0
        right_after = state.bound and state.after_label and not (state.across or state.lost or scope.own_zone)
        label = state.cursor if right_after and state.down is None else None
        for candidate, cost, doubt in self._places(item, scope, state, zone):
            in_words = kind_as_printed(item.shape, candidate.span.text) == "text"
            if in_words and (self._is_label(candidate.span) or _cuts_number(candidate.span)):
                continue
            if not candidate.span.mask & taken and is_at_its_place(
                item, candidate.span.box, self.page_text, self.registration
            ):
                claim = Claim(
                    item,
                    scope.path,
                    True,
                    candidate.span,
                    candidate.fit,
                    doubt or state.doubt,
                    borrowed=state.borrowing and not scope.own_zone,
                    label=label if label and label.row is candidate.span.row else None,
                )
                before = next((earlier for earlier in reversed(state.claims) if earlier.span), None)
                if before is None or not _run_together(before, claim):
                    after = state.taking(claim, candidate.span, cost + candidate.fit.cost, candidate.loose_end)
                    yield after._replace(borrowing=claim.borrowed)
        if state.bound and state.after_label and state.down is None and not scope.in_list:
            below = (found for found, _, _ in self._below(item, scope, state, zone) if found.fit.typed)
            rival = next((found.fit.text for found in below if kind_of(item.shape) != "text"), "")
        place = self._empty_place(scope, state, zone)
        claim = Claim(item, scope.path, True, None, None, state.doubt, place, item.optional, rival)
        yield state.lacking(claim, MISSING_OPTIONAL if item.optional else MISSING_VALUE)._replace(across=0.0)

    def _is_label(self, span: Span) -> bool:
        rest = span.row.text[span.end : span.cell_end].strip()
        cell = span.text + rest
        whole_label = span.start in span.row.cell_starts and cell.endswith(":") and len(rest.split()) < 2
        is_known = folded(span.text) in self._labels or folded(cell) in self._labels
        return is_known or span.text.endswith(":") or whole_label

    def _places(self, item: Item, scope: Scope, state: State, zone: Box | None) -> Iterator[Place]:
        if scope.own_zone and state.column is None and not (scope.in_list and state.bound and state.down is None):
            yield from self._anywhere(item, scope, state, zone)
            yield from self._along(item, scope, state, zone)
        elif not state.bound or state.down == math.inf:
            if zone or not state.lost:
                yield from self._anywhere(item, scope, state, zone)
            if not state.lost and not scope.in_list:
                yield from self._along(item, scope, state, zone)
        elif state.down is not None:
            yield from self._below(item, scope, state, zone)
        elif not state.lost or state.cursor:
            yield from self._beside_or_past_notes(item, scope, state, zone)
            if not state.after_label and not state.lost and not scope.in_list and state.claims[-1].span:
                for candidate, cost, doubt in self._below(item, scope, state, zone):
                    if candidate.fit.typed:
                        yield candidate, cost + NEXT_LINE_COST, doubt

    def _beside(self, item: Item, scope: Scope, state: State, zone: Box | None) -> Iterator[Place]:
        """The next thing on the line. Only a skip, a column or a speck lets a value stand further on."""
        cursor = state.cursor
        assert cursor is not None
        row, at = cursor.row, cursor.end
        target = cursor.box.x1 + state.across
        for start in [at, *(start for start in row.token_starts if start > at)]:
            if start >= len(row.text) or row.text[start] == " ":
                continue
            skipped = row.text[at:start].strip(FILLERS)
            aimed = row.glyph(start).x0 < target + 2 * self.page_text.line and state.across > 0
            free = aimed or ((scope.own_zone or scope.column is not None) and start in row.cell_starts)
            # A date or a code is known by its form, even behind a stray word; a number is not.
            distinct = kind_of(item.shape) in DISTINCT and not has_digit(skipped)
            if len(skipped) > (ASIDE if distinct else SPECK) and not free:
                if scope.own_zone or scope.column or row.glyph(start).x0 < target:
                    continue
                return
            in_the_way = any(map(str.isalnum, skipped)) and not free
            if in_the_way and self._bars(item, skipped):
                return
            doubt = f"“{skipped}” stands between it and its label" if in_the_way else ""
            cost = SKIP_COST * in_the_way + PASSED_PRINT_COST * bool(skipped)
            cost += PASSED_DIGIT_COST * (in_the_way and has_digit(skipped))
            if 0 < state.across < math.inf:
                cost += PAST_HSKIP.at(abs(row.glyph(start).x0 - target), self.page_text.line)
            lenient = not in_the_way or (distinct and start in row.starts)
            for candidate in self._candidates.at(item.shape, row, start, lenient=lenient):
                runs_on = row.cell_start(start) <= cursor.start and not scope.own_zone
                if (runs_on or self.inside(candidate.span, zone, scope)) and not _starts_with_filler(candidate, item):
                    yield candidate, cost + (_loose_start(candidate.span, item) if start > at else 0.0), doubt

    def _beside_or_past_notes(self, item: Item, scope: Scope, state: State, zone: Box | None) -> Iterator[Place]:
        """A unit, a range or a note may go with the label. A check says whether that is harmless."""
        label, behind = state.cursor, []
        assert label is not None
        at_once = state.after_label and not (state.across or state.lost or scope.own_zone or scope.in_list)
        takes_notes = kind_of(item.shape) in ("text", "unit", "range", "flag")
        cell_end = label.cell_end
        end = past_notes(label.row.text, label.end, cell_end) if at_once and not takes_notes else label.end
        if end > label.end:
            places = self._beside(item, scope, state._replace(cursor=Span(label.row, label.start, end)), zone)
            behind = [(found, cost + NOTES_COST, "") for found, cost, doubt in places if found.fit.typed and not doubt]
        yield from behind
        for found, cost, doubt in self._beside(item, scope, state, zone):
            yield found, cost + SKIP_COST * bool(behind and found.span.start < end), doubt

    def _bars(self, item: Item, skipped: str) -> bool:
        """Whether print between a label and a value shows that the value is not this label's."""
        return kind_of(item.shape) == "text" or folded(skipped) in self._labels or ":" in skipped

    def _below(self, item: Item, scope: Scope, state: State, zone: Box | None) -> Iterator[Place]:
        """The first cell of the lines under the cursor that stands in its column."""
        cursor, line = state.cursor, self.page_text.line
        assert cursor is not None
        column, down = (state.column or cursor.box).padded(line / 2, 0), state.down or line
        passed, graded = 0, kind_of(item.shape) in ("text", "choice", "result", "flag", "unit")
        for row in self.page_text.rows[cursor.row.number + 1 :]:
            cells = [cell for cell in row.cells() if cell.box.x_overlap(column) > 0 and self.inside(cell, zone, scope)]
            if row.level - cursor.box.cy > down + FURTHEST_LINE * max(line, cursor.row.height) * (1 + passed):
                return
            if not cells or not (is_text(cells[0].text) if graded else any(map(str.isalnum, cells[0].text))):
                continue
            drop = cells[0].box.y0 - cursor.box.y0
            short = drop < down - line
            away = PAST_VSKIP.at(abs(drop - down), line) if down > line else 0.0
            for start in self._starts_under(cells[0], column):
                cost = away + INSIDE_CELL_COST * (start != cells[0].start) + SKIP_COST * passed
                for candidate in self._candidates.at(item.shape, row, start, lenient=True):
                    yield candidate, cost, ""
            if not short and (passed or state.column is None):
                return
            passed += not short

    def _starts_under(self, cell: Span, column: Box) -> list[int]:
        """Narrow columns run together, so a word that begins at the column's edge may begin the value too."""
        row = cell.row
        inner = (at for at in row.starts if cell.start < at < cell.end)
        return [cell.start, *(at for at in inner if column.x0 <= row.glyph(at).x0 <= column.x0 + self.page_text.line)]

    def _anywhere(self, item: Item, scope: Scope, state: State, zone: Box | None) -> Iterator[Place]:
        """By place and kind alone: in the zone, or with none anywhere from the cursor on."""
        rows = (
            self.page_text.rows_near(zone)
            if zone
            else self.page_text.rows[state.cursor.row.number if state.cursor else 0 :]
        )
        small = zone is not None and scope.own_zone and zone.height < LOW_ZONE * self.page_text.line
        for row in [state.start_row] if state.start_row else rows:
            for start in self._starts_in(row, zone, state):
                lenient = small and start in row.cell_starts
                for candidate in self._candidates.at(item.shape, row, start, lenient=lenient):
                    span = candidate.span
                    if not self.inside(span, zone, scope):
                        continue
                    if not (state.lost and self._labelled_otherwise(span, scope, state)):
                        yield candidate, self._cost_anywhere(span, item, scope, state, zone), ""

    def _cost_anywhere(self, span: Span, item: Item, scope: Scope, state: State, zone: Box | None) -> float:
        follows = state.cursor is not None and touches(state.cursor, span)
        cost = 0.0 if follows else _loose_start(span, item)
        if not scope.own_zone or scope.in_list:
            cost += self.order_cost(span, state.cursor)
        elif zone:
            cost += self._off_centre(span.box, zone)
        if zone and scope.in_list:
            cost += FROM_LEFT_EDGE.at(span.box.x0 - zone.x0, self.page_text.line)
        return cost + STRAY_COST * state.lost + UNSURE_COST * (span.confidence < UNSURE)

    def _along(self, item: Item, scope: Scope, state: State, zone: Box | None) -> Iterator[Place]:
        """A date, time or code that has slid out of its zone along the line, and has no other label."""
        if zone and not item.optional and kind_of(item.shape) in DISTINCT:
            for candidate, cost, _ in self._anywhere(item, scope, state, zone.padded(SLIDE * self.page_text.line, 0)):
                span = candidate.span
                labelled = span.row.text[span.row.cell_start(span.start) : span.start].rstrip().endswith(":")
                if candidate.fit.typed and not labelled and not self.inside(span, zone, scope):
                    yield candidate, cost + STRAY_COST, "it stands outside its zone"

    def _starts_in(self, row: Row, zone: Box | None, state: State) -> Iterator[int]:
        glued = [state.cursor.end] if state.cursor and state.cursor.row is row else []
        for start in sorted({*row.token_starts, *glued} - {len(row.text)}):
            level = row.words[row.word_index(start)].box.cy
            near = zone is None or zone.padded(zone.width, self.page_text.line / 2).contains(row.glyph(start).x0, level)
            if near and row.text[start] != " " and (zone is None or row.glyph(start).x0 < zone.x1):
                yield start

    def _off_centre(self, box: Box, zone: Box) -> float:
        across = abs(box.cx - zone.cx) / max(zone.width, self.page_text.line)
        height = max(zone.height, self.page_text.line)
        return OFF_CENTRE_ACROSS.at(across) + OFF_CENTRE_DOWN.at(abs(box.cy - zone.cy), height)

    def _labelled_otherwise(self, span: Span, scope: Scope, state: State) -> bool:
        """With its own label missing, a value must not be taken from behind another one."""
        label = next(claim.constant for claim in reversed(state.claims) if not claim.is_value)
        before = span.row.text[: span.start].rstrip(FILLERS)
        if not before:
            return False
        cell = Span(span.row, span.row.cell_start(len(before) - 1), len(before))
        if scope.own_zone and span.box.x0 - cell.box.x1 > FURTHEST_LINE * self.page_text.line:
            return False
        same_ending = folded(cell.text.split()[-1]) == folded("".join(label.split()[-1:]))
        likeness = Levenshtein.normalized_similarity(folded(cell.text), folded(label))
        needed = ROUGHLY_LIKE_THE_LABEL if same_ending or cell.confidence < UNSURE else LIKE_THE_LABEL
        return len(folded(cell.text)) > 1 and likeness < needed

    def _empty_place(self, scope: Scope, state: State, zone: Box | None) -> Box | None:
        cursor, line = state.cursor, self.page_text.line
        if cursor is None or not state.bound or (scope.own_zone and not scope.in_list):
            return zone
        box = cursor.box
        if state.down is not None:
            return box.moved(0, min(state.down, 3 * line) + line / 3)
        if scope.column:
            return Box(scope.column.x0, box.y0, scope.column.x1, box.y1)
        rest = cursor.row.text[cursor.end :]
        last = cursor.end + len(rest) - len(rest.lstrip(" :=")) - 1
        left = (box.x1 if rest[:2].strip(" ") == "" else max(cursor.row.glyph(last).x1, box.x1)) + line / 4
        return Box(left, box.y0, max(zone.x1 if zone else left + USUAL_WIDTH * line, left + line), box.y1)


def _run_together(first: Claim, second: Claim) -> bool:
    """Two values with nothing between them. Only a date's end is plain, or a number's before its unit."""
    if not (first.is_value and first.span and second.span):
        return False
    if first.span.row is not second.span.row or " " in first.span.row.text[first.span.end : second.span.start]:
        return False
    kinds = kind_as_printed(first.item.shape, first.span.text), kind_as_printed(second.item.shape, second.span.text)
    if first.span.end != second.span.start:  # Numbers may have a sign between them; two texts never share a word.
        return kinds == ("text", "text")
    unit_follows = kinds[0] in NUMBERS and kinds[1] in ("text", "choice")
    return not unit_follows and kinds[0] != "date"


def _cuts_number(span: Span) -> bool:
    return any(_IN_NUMBER.match(span.row.text, at) for at in (span.start, span.end))


def _starts_with_filler(candidate: Candidate, item: Item) -> bool:
    text, row, start = candidate.span.text, candidate.span.row, candidate.span.start
    if kind_of(item.shape) == "text" and _is_own_sign(row, start):
        return False
    if text.startswith(("=<", "=>")) and row.is_word_edge(start) and candidate.fit.typed:
        return False
    leader = text[0] == "." and row.text[start - 1 : start] == "."
    return leader or text[0] in ":;=|_·•" or (candidate.fit.typed is None and text[0] in FILLERS)


def _ends_with_separator(row: Row, end: int) -> bool:
    before = row.text[:end].rstrip()
    return before.endswith((":", "=")) and not _is_own_sign(row, len(before) - 1)


def _is_own_sign(row: Row, at: int) -> bool:
    """Whether an `=` or `_` begins a text, rather than parting it from its label or being a line to write on."""
    if _OWN_SIGN.match(row.text, at):
        return True
    alone = row.text[at : at + 2] == "= " and at + 2 < row.cell_end(at)
    return alone and (at == 0 or row.text[:at].endswith(": "))


def _loose_start(span: Span, item: Item) -> float:
    kind = kind_of(item.shape)
    if continues_before(span, kind_as_printed(item.shape, span.text)):
        return IN_VALUE_COST
    before = span.row.text[span.row.cell_start(span.start) : span.start]
    if kind == "text" and before.strip() and not _ends_with_separator(span.row, span.start):
        return IN_TEXT_COST + IN_WORD_COST * (not span.row.is_word_edge(span.start))
    return IN_WORD_COST * (before[-1:].isalnum())
