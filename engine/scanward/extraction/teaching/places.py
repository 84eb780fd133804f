"""Where people have found a field's value: by a label or a unit that the template does not know for it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from scanward.correction.confusions import Confusions
from scanward.extraction.field_types.kinds import has_digit, kind_of
from scanward.extraction.matching.candidates import Candidate, Candidates
from scanward.extraction.matching.matcher import TAKEN, Match
from scanward.extraction.matching.state import Claim
from scanward.extraction.page_text import PageText, Span, folded
from scanward.extraction.teaching.experience import Experience, Support
from scanward.extraction.topics import AND, About, Topic
from scanward.odl.tree import Constant, Item
from scanward.page import Box

BESIDE, UNDER, BEFORE = "beside", "under", "before"
# A place is taught for pages on which the template found another value, or for those on which it found none.
INSTEAD, MISSING = "instead", "missing"
FURTHEST_LINE = 3.0
"""In heights of the print."""
MOST_ROWS_UP = 3
SHORTEST_LABEL = 2
FAR_AHEAD = 3
"""A place that is confirmed this many times as often as another makes that one a coincidence."""
_SEPARATORS = " :;=|.,_·•#*"


class TaughtPlace(NamedTuple):
    """Where a value stands, as a topic's text has it."""

    way: str
    when: str
    label: str


def topic_of(places: Iterable[TaughtPlace]) -> Topic:
    """That a value stands in all of these places."""
    return Topic(About.PLACE, AND.join(sorted({" ".join(place) for place in places})))


def places_in(topic: Topic) -> list[TaughtPlace]:
    return [TaughtPlace(*text.split(" ", 2)) for text in topic.text.split(AND)]


def named(topic: Topic) -> str:
    return " and ".join(f"{place.way} “{place.label}”" for place in places_in(topic))


def place_of(span: Span, page_text: PageText, *, instead: bool) -> TaughtPlace | None:
    """None where no label stands before it or over it, and no unit after it."""
    when = INSTEAD if instead else MISSING
    way, label = _label_of(span, page_text)
    return TaughtPlace(way, when, label.text) if label else None


def _label_of(span: Span, page_text: PageText) -> tuple[str, Span | None]:
    if label := _label_before(span):
        return BESIDE, label
    if label := _label_over(span, page_text):
        return UNDER, label
    return BEFORE, _word_after(span)


def with_taught_places(
    found: Match, experience: Experience, by_sample: Mapping[str, str] | None = None
) -> tuple[Match, dict[str, Topic]]:
    """The match with values taken from where people have pointed, and those places by the values' paths.

    Where a page fits its template's sample, the texts that it gave `by_sample` count, and not the match's own.
    """
    if not experience.has(About.PLACE):
        return found, {}
    claims: list[Claim] = []
    places, rivals = {}, dict(found.rivals)
    for claim in found.claims:
        earlier = (claim.fit.text if claim.fit else "") if by_sample is None else by_sample.get(claim.path, "")
        is_field = claim.is_value and claim.item.name
        options = list(_options(claim, found, experience, INSTEAD if earlier else MISSING)) if is_field else []
        texts = list(dict.fromkeys(value.fit.text for *_, value in options))
        if not texts or (texts == [earlier] and (by_sample is not None or not claim.doubt)):
            claims.append(claim)
            continue
        place, label, value = options[0]
        places[claim.path] = topic_of(each for each, _, other in options if other.fit.text == value.fit.text)
        rivals[claim.path] = [text for text in (*texts, *rivals.get(claim.path, ())) if text != value.fit.text]
        owners = _owners(label, found.claims)
        # The template's own label may be the start of this one, as `Pulse` is of `Pulse rate`.
        if owners and owners == claims[-1:] and not owners[0].is_value:
            owners.remove(claims.pop())
        new_label = Claim(Item(Constant(label.text)), claim.path.rpartition(".")[0], False, label)
        shared = any(each is not claim for each in _owners(value.span, found.claims))
        doubt = TAKEN if shared else ""
        beside = label if place.way == BESIDE else None
        moved = Claim(claim.item, claim.path, True, value.span, value.fit, doubt, rival=earlier, label=beside)
        if owners:
            claims.append(moved)
        else:
            claims += [moved, new_label] if place.way == BEFORE else [new_label, moved]
    return (replace(found, claims=tuple(claims), rivals=rivals) if places else found), places


def _owners(span: Span, claims: Sequence[Claim]) -> list[Claim]:
    return [claim for claim in claims if claim.span and claim.span.mask & span.mask]


def _options(
    claim: Claim, found: Match, experience: Experience, when: str
) -> Iterator[tuple[TaughtPlace, Span, Candidate]]:
    """The best confirmed first. One that is far behind it was a coincidence, and is left out."""
    known, pages, most = experience.known(claim.path, About.PLACE), Counter[TaughtPlace](), 0
    for text, support in known.items():
        pages.update(dict.fromkeys(places_in(Topic(About.PLACE, text)), support.pages))
    for place, count in pages.most_common():
        is_wrong = known.get(topic_of([place]).text, Support()).contrary
        if place.when != when or is_wrong or FAR_AHEAD * count <= most:
            continue
        for hit in found.search.hits(place.label):
            if not hit.edits and (value := _value_at(hit.span, place, claim, found.page_text)):
                most = max(most, count)
                yield place, hit.span, value


def _value_at(label: Span, place: TaughtPlace, claim: Claim, page_text: PageText) -> Candidate | None:
    """It is the value only if pointing at it would teach this very place, so `Sub Total` is not `Total`."""
    rows = (
        page_text.rows[label.row.number + 1 : label.row.number + 1 + MOST_ROWS_UP]
        if place.way == UNDER
        else [label.row]
    )
    candidates = Candidates(Confusions())
    for row in rows:
        for start in row.token_starts if place.way == BESIDE else row.cell_starts:
            fits = [each for each in candidates.at(claim.item.shape, row, start, lenient=False) if each.fit.typed]
            if not fits or (kind_of(claim.item.shape) == "text" and row.text[start] in _SEPARATORS):
                continue
            value = min(fits, key=lambda each: each.fit.cost + each.loose_end)
            way, own = _label_of(value.span, page_text)
            if way == place.way and own and own.mask & label.mask and folded(own.text) == folded(place.label):
                return value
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


def _label_over(span: Span, page_text: PageText) -> Span | None:
    row = span.row
    own = Span(row, row.cell_start(span.start), row.cell_end(span.start)).box
    for above in reversed(page_text.rows[max(row.number - MOST_ROWS_UP, 0) : row.number]):
        if row.level - above.level > FURTHEST_LINE * row.height:
            return None
        if cell := next((cell for cell in above.cells() if cell.box.x_overlap(own) > 0), None):
            end = cell.start + len(cell.text.rstrip(_SEPARATORS))
            return None if has_digit(cell.text) or end == cell.start else _as_label(Span(above, cell.start, end))
    return None


def _word_after(span: Span) -> Span | None:
    row = span.row
    starts = [at for at in row.starts if span.end <= at < row.cell_end(span.end - 1)]
    word = row.words[row.starts.index(starts[0])].text if starts else ""
    return _as_label(Span(row, starts[0], starts[0] + len(word))) if word and not has_digit(word) else None


def _as_label(span: Span) -> Span | None:
    return span if sum(map(str.isalpha, span.text)) >= SHORTEST_LABEL else None


def spans_in(box: Box, page_text: PageText) -> list[Span]:
    """On each row, the words that a drag takes in or a click hits."""
    spans = []
    for row in page_text.rows_near(box):
        hit = [at for at, word in enumerate(row.words) if _is_hit(word.box, box)]
        if hit:
            spans.append(Span(row, row.starts[hit[0]], row.starts[hit[-1]] + len(row.words[hit[-1]].text)))
    return spans


def _is_hit(word: Box, box: Box) -> bool:
    across = box.x0 <= word.cx <= box.x1 or word.x0 <= box.cx <= word.x1
    return across and (box.y0 <= word.cy <= box.y1 or word.y0 <= box.cy <= word.y1)
