"""Is an empty field really empty? Nothing may stand in its place, in words or in ink."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from scanward.extraction.checks.evidence import Doubt, PageEvidence
from scanward.extraction.checks.surroundings import Surroundings, trimmed
from scanward.extraction.checks.table_columns import misplaced_rows
from scanward.extraction.field_types.annotations import qualifies
from scanward.extraction.field_types.kinds import described, has_digit
from scanward.extraction.field_types.laboratory import ResultForm, read_result
from scanward.extraction.matching.alignment import is_value, leaves
from scanward.extraction.matching.state import Claim
from scanward.extraction.page_text import Span, folded
from scanward.odl.resolve import resolved
from scanward.odl.tree import Constant, Item
from scanward.page import Box

# Beyond this many lines from a landmark, a zone may be off by this share of the distance.
NEAR_A_LANDMARK, LOOSENESS = 10, 0.25
SURE = 0.9
WORDS_SHOWN = 3
NOT_FOUND = "no value was found"
# A dash or a line says that there is no value. These signs say that there is one.
_SAYS_SOMETHING = re.compile(r"[^\W_]|[+±∅<>↑↓?%]|\*\*")
_BEGINS_WITH_A_NUMBER = re.compile(r"[-+<>]? ?\d(?!\d*[.)] )")


def empty_place(page: PageEvidence, claim: Claim) -> Box | None:
    """Where the value would stand, up to the next thing that the template accounts for."""
    around, place, area = page.studied(Surroundings), claim.place, page.match.page_text.area
    if place and area:  # Beyond it stands another form.
        place = replace(place, x1=max(min(place.x1, area.x1), place.x0 + 1))
    if place is None or place.height > 2 * around.page_text.line:
        return place
    taken = [word.box.x0 for word in around.page_text.words_in(place) if not around.is_free(word)]
    right = min((left for left in taken if left > place.x0), default=place.x1 + place.height / 4) - place.height / 4
    return replace(place, x1=max(right, place.x0 + 1))


def unread_part(page: PageEvidence, place: Box) -> Box | None:
    """The stretch of a one-line place that no word covers, where a value that the reader missed would be."""
    page_text, line = page.match.page_text, page.match.page_text.line
    if place.height > 3 * line:
        return None
    edges = [place.x0, place.x1]
    for word in page_text.words_in(place.padded(4 * line, 0)):
        if word.box.x_overlap(place) > 0:
            edges += [max(word.box.x0 - line / 4, place.x0), min(word.box.x1 + line / 4, place.x1)]
    edges.sort()
    left, right = max(zip(edges[::2], edges[1::2], strict=True), key=lambda gap: gap[1] - gap[0])
    return Box(left, place.cy, right, place.cy).padded(0, 0.6 * line) if right - left > line / 2 else None


def place_has_no_words(page: PageEvidence, claim: Claim, place: Box | None) -> Doubt | None:
    around = page.studied(Surroundings)
    if claim.borrowed:
        return Doubt(claim.doubt)
    words = around.page_text.words_in(place) if place and not claim.doubt else ()
    if stray := [word for word in words if around.is_free(word) and _SAYS_SOMETHING.search(word.text)]:
        return _stands_there(stray[:WORDS_SHOWN], claim)
    if place and claim.item.zone and not claim.doubt and (near := _near_a_loose_zone(page, place)):
        return Doubt(f"nothing is in its zone, but “{near}” is near")
    if rival := claim.rival or next(iter(page.match.rivals.get(claim.path, ())), ""):
        return Doubt(f"nothing is in its place, but “{rival}” is near")
    if claim.doubt:
        return Doubt(claim.doubt)
    if claim.excused and (doubt := _result_beyond(page, claim) if claim.place else _label_is_printed(page, claim)):
        return doubt
    return page.studied(misplaced_rows).get(claim.row_path) or (None if claim.excused else Doubt(NOT_FOUND))


def _stands_there(spans: Sequence[Span], claim: Claim) -> Doubt:
    said = " ".join(span.text for span in spans)
    return Doubt(f"“{said}” stands there, and is not {described(claim.item.shape)}", Box.around(s.box for s in spans))


def _result_beyond(page: PageEvidence, claim: Claim) -> Doubt | None:
    """The next thing after a label may stand far off. If it is a result in words or signs, it is no other label."""
    around = page.studied(Surroundings)
    before = around.preceding(claim)
    if before is None or before.is_value or before.span is None or claim.item.zone or claim.in_list:
        return None
    label = before.span
    rest = around.after(label, across_cells=True)
    cell = next((cell for cell in label.row.cells() if rest.start < cell.start and cell.end <= rest.end), None)
    result = read_result(cell.text) if cell and _SAYS_SOMETHING.search(cell.text) else None
    if cell and result and (result.form is not ResultForm.WORDS or qualifies(cell.text)):
        return _stands_there([cell], claim)
    return None


def _label_is_printed(page: PageEvidence, claim: Claim) -> Doubt | None:
    """A group that need not be there is left out when its value does not fit, though it may be on the page."""
    around, label = page.studied(Surroundings), page.studied(_labels).get(claim.path)
    if label is None or not isinstance(label.shape, Constant) or len(folded(label.shape.text)) < 2:
        return None
    for hit in page.match.search.hits(label.shape.text):
        span, rest = hit.span, trimmed(around.after(hit.span, across_cells=True))
        stands_clear = span.row.is_token_edge(span.end) and (not hit.tail or has_digit(rest.text[:3]))
        if hit.edits or not stands_clear or not around.is_free(span):
            continue
        if (first := _SAYS_SOMETHING.search(rest.text)) is None:
            if below := _number_under(span, around):
                return Doubt(f"nothing is in its place, but “{below.text}” is near", below.box)
            continue
        said = rest.row.text[rest.start : min(rest.row.cell_end(rest.start + first.start()), rest.end)].lstrip(" :=")
        in_a_later_cell = rest.start > span.row.cell_end(span.start)
        if not (in_a_later_cell and ":" in said):
            return Doubt(f"“{span.text}” is printed, with “{said}” after it", rest.box)
    return None


def _number_under(label: Span, around: Surroundings) -> Span | None:
    rows = around.page_text.rows[label.row.number + 1 : label.row.number + 2]
    under = (cell for row in rows for cell in around.free_cells(row) if cell.box.x_overlap(label.box) > 0)
    return next((cell for cell in under if _BEGINS_WITH_A_NUMBER.match(cell.text)), None)


def _labels(page: PageEvidence) -> dict[str, Item]:
    """By a field's path, what the template names before it."""
    named = pairwise(leaves(replace(resolved(page.match.template), name=""), ""))
    return {path: before for (before, _), (item, path) in named if is_value(item) and "[" not in path}


def _near_a_loose_zone(page: PageEvidence, place: Box) -> str:
    """Far from every landmark a zone may lie a few lines off, so its being empty proves little."""
    around, line = page.studied(Surroundings), page.match.page_text.line
    boxes = (anchor.carried(anchor.box) for anchor in page.match.registration.anchors)
    away = min((abs(b.cy - place.cy) + abs(b.cx - place.cx) / 3 for b in boxes), default=NEAR_A_LANDMARK * line)
    if away < NEAR_A_LANDMARK * line:
        return ""
    words = around.page_text.words_in(place.padded(2 * LOOSENESS * away, LOOSENESS * away))
    free = (word for word in words if around.is_free(word) and word.confidence > SURE)
    return next((word.text for word in free if len(folded(word.text)) > 1 and not word.text.endswith(":")), "")
