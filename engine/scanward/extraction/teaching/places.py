"""Where people have found a field's value: beside or under a label that the template does not know for it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from scanward.correction.confusions import Confusions
from scanward.extraction.field_types.kinds import has_digit, kind_of
from scanward.extraction.matching.candidates import Candidate, Candidates
from scanward.extraction.matching.matcher import TAKEN, Match
from scanward.extraction.matching.state import Claim
from scanward.extraction.page_text import PageText, Span, folded
from scanward.extraction.teaching.experience import Experience
from scanward.extraction.topics import About, Topic
from scanward.odl.tree import Constant, Item
from scanward.page import Box

BESIDE, UNDER = "beside", "under"
# A place is taught for pages on which the template found another value, or for those on which it found none.
INSTEAD, MISSING = "instead", "missing"
FURTHEST_LINE = 3.0
"""In heights of the print."""
SHORTEST_LABEL = 2
_SEPARATORS = " :;=|.,_·•#*"


class Place(NamedTuple):
    """Where a value stands, as a topic's text has it."""

    way: str
    when: str
    label: str

    @staticmethod
    def of(text: str) -> "Place":
        return Place(*text.split(" ", 2))

    @property
    def topic(self) -> Topic:
        return Topic(About.PLACE, " ".join(self))

    def __str__(self) -> str:
        return f"{self.way} “{self.label}”"


def place_of(span: Span, sheet: PageText, *, instead: bool) -> Place | None:
    """None where no label stands before or over it."""
    when = INSTEAD if instead else MISSING
    for way, label in ((BESIDE, _label_before(span)), (UNDER, _label_over(span, sheet))):
        if label:
            return Place(way, when, label.text)
    return None


def with_taught_places(found: Match, experience: Experience) -> tuple[Match, dict[str, Place]]:
    """The match with values taken from where people have pointed, and those places by the values' paths."""
    if not experience.has(About.PLACE):
        return found, {}
    claims: list[Claim] = []
    places, rivals = {}, dict(found.rivals)
    for claim in found.claims:
        options = list(_options(claim, found, experience)) if claim.is_value and claim.item.name else []
        # Two places with different values are no lesson.
        if len({value.fit.text for *_, value in options}) != 1 or _is_there(claim, options[0][2]):
            claims.append(claim)
            continue
        place, label, value = options[0]
        places[claim.path] = place
        rivals[claim.path] = [text for text in rivals.get(claim.path, ()) if text != value.fit.text]
        owners = _owners(label, found.claims)
        # The template's own label may be the start of this one, as `Pulse` is of `Pulse rate`.
        if owners == claims[-1:] != [] and not owners[0].is_value:
            owners.remove(claims.pop())
        if not owners:
            claims.append(Claim(Item(Constant(label.text)), claim.path.rpartition(".")[0], False, label))
        shared = any(each is not claim for each in _owners(value.span, found.claims))
        doubt = TAKEN if shared else ""
        beside, earlier = label if place.way == BESIDE else None, claim.fit.text if claim.fit else ""
        claims.append(Claim(claim.item, claim.path, True, value.span, value.fit, doubt, rival=earlier, label=beside))
    return (replace(found, claims=tuple(claims), rivals=rivals) if places else found), places


def _is_there(claim: Claim, value: Candidate) -> bool:
    return claim.fit is not None and claim.fit.text == value.fit.text and not claim.doubt


def _owners(span: Span, claims: Sequence[Claim]) -> list[Claim]:
    return [claim for claim in claims if claim.span and claim.span.mask & span.mask]


def _options(claim: Claim, found: Match, experience: Experience) -> Iterator[tuple[Place, Span, Candidate]]:
    """The best confirmed first."""
    known = experience.known(claim.path, About.PLACE)
    for text in sorted((text for text in known if known[text].pages), key=lambda text: -known[text].pages):
        place = Place.of(text)
        if place.when != (INSTEAD if claim.span else MISSING):
            continue
        for hit in found.search.sightings(place.label):
            if not hit.edits and (value := _value_at(hit.span, place, claim, found.sheet)):
                yield place, hit.span, value


def _value_at(label: Span, place: Place, claim: Claim, sheet: PageText) -> Candidate | None:
    """It is the value only if pointing at it would teach this very place, so `Sub Total` is not `Total`."""
    rows = [label.row] if place.way == BESIDE else sheet.rows[label.row.number + 1 : label.row.number + 4]
    candidates = Candidates(Confusions())
    for row in rows:
        for start in row.token_starts:
            first = Span(row, start, start + 1)
            own = _label_before(first) if place.way == BESIDE else _label_over(first, sheet)
            if own is None or not own.mask & label.mask or folded(own.text) != folded(place.label):
                continue
            if place.way == UNDER and (start not in row.cell_starts or _label_before(first)):
                continue
            fits = [each for each in candidates.at(claim.item.shape, row, start, lenient=False) if each.fit.typed]
            if fits and not (kind_of(claim.item.shape) == "text" and row.text[start] in _SEPARATORS):
                return min(fits, key=lambda each: each.fit.cost + each.loose_end)
    return None


def _label_before(span: Span) -> Span | None:
    """The words that lead up to it, back to the start of their cell or to an earlier value."""
    row = span.row
    end = len(row.text[: span.start].rstrip(_SEPARATORS))
    if not end:
        return None
    start = row.cell_start(end - 1)
    for at, word in zip(row.starts, row.words, strict=True):
        if start <= at < end and word.text.lstrip("-+<>.")[:1].isdecimal():
            start = at + len(word.text) + 1
    return _as_label(Span(row, start, end)) if start < end else None


def _label_over(span: Span, sheet: PageText) -> Span | None:
    row = span.row
    own = Span(row, row.cell_start(span.start), row.cell_end(span.start)).box
    for above in reversed(sheet.rows[max(row.number - 3, 0) : row.number]):
        if row.level - above.level > FURTHEST_LINE * row.height:
            return None
        if cell := next((cell for cell in above.cells() if cell.box.x_overlap(own) > 0), None):
            end = cell.start + len(cell.text.rstrip(_SEPARATORS))
            return None if has_digit(cell.text) or end == cell.start else _as_label(Span(above, cell.start, end))
    return None


def _as_label(span: Span) -> Span | None:
    return span if sum(map(str.isalpha, span.text)) >= SHORTEST_LABEL else None


def spans_in(box: Box, sheet: PageText) -> list[Span]:
    """On each row, the words that a drag takes in or a click hits."""
    spans = []
    for row in sheet.rows_near(box):
        hit = [at for at, word in enumerate(row.words) if _is_hit(word.box, box)]
        if hit:
            spans.append(Span(row, row.starts[hit[0]], row.starts[hit[-1]] + len(row.words[hit[-1]].text)))
    return spans


def _is_hit(word: Box, box: Box) -> bool:
    across = box.x0 <= word.cx <= box.x1 or word.x0 <= box.cx <= word.x1
    return across and (box.y0 <= word.cy <= box.y1 or word.y0 <= box.cy <= word.y1)
