"""Where on its page a decided value stands, if not where it was proposed. That teaches a place, and no characters."""

import re
from collections.abc import Iterator
from typing import Any

from rapidfuzz.distance import Levenshtein

from scanward.correction.confusions import Confusions
from scanward.extraction.field_types.kinds import kind_of
from scanward.extraction.matching.candidates import Candidates
from scanward.extraction.page_text import PageText, Span
from scanward.extraction.teaching.places import INSTEAD, place_of, places_in, spans_in, topic_of
from scanward.extraction.topics import About
from scanward.extraction.values import Value
from scanward.formats.extraction_json import corners_of
from scanward.odl.tree import Shape
from scanward.page import Box
from scanward.project import Project
from scanward.project.records.questions import Question
from scanward.project.records.standing import Standing, StoredRecord
from scanward.project.types import VALUE

SHORTEST = 2
"""A single character is printed somewhere on every page."""
MOST_PLACES = 3
"""A typed value that is printed several times speaks for those places together. Later pages tell them apart."""
CHARACTERS_PER_SLIP = 3
"""A reading with one wrong character in so many may still be a misreading of the text."""


def pointed_at(project: Project, question: Question, box: Box) -> tuple[str, Box] | None:
    """The words in a box or under a click, cut to the part that is of the field's kind, and the box of that part."""
    line = project.listings.line(question.record) if question.source == VALUE else None
    shape = project.records.templates().form(line.template).shape(question.field) if line else None
    page = project.pages.page(question.key)
    spans = spans_in(box, PageText(page)) if page else []
    if len(spans) == 1 and shape is not None and (fitting := _fitting_part(spans[0], shape)):
        return fitting[1], fitting[0].box
    return (" ".join(span.text for span in spans), Box.around(span.box for span in spans)) if spans else None


def place_data(
    project: Project, record: StoredRecord, standing: Standing, text: str, pointed: Box | None
) -> dict[str, Any]:
    """What a decision keeps of where its text stands.

    A typed text that is printed elsewhere on the page counts as if it were pointed at.
    """
    proposed, form = standing.proposed, project.records.templates().form(record.template)
    data: dict[str, Any] = {"pointed": corners_of(pointed)} if pointed else {}
    typed = form.typed(proposed.field, text)
    is_the_same = text == proposed.text or (typed is not None and proposed.value and typed.value == proposed.value)
    if not text or is_the_same or standing.computed or (not pointed and _may_be_misread(proposed, text)):
        return data
    if (page := project.pages.page(standing.key)) is None:
        return data
    page_text = PageText(page, _area(project, standing))
    if pointed:
        spans = [_within(span, pointed) for span in spans_in(pointed, page_text)[:1]]
    else:
        printed = [span for span in _printed(text, page_text) if not _is_on(span, proposed)]
        others = [each.value for each in record.on_page(standing.key) if each.value.field != proposed.field]
        spans = [span for span in printed if not any(_is_on(span, other) for other in others)]
        # Another field may well have the same number as this one, which was misread by one digit.
        if not spans and (not printed or Levenshtein.distance(proposed.seen, text) == 1):
            return data
    # More or less of the same ink is no misreading either, and no other place.
    spans = [span for span in spans if not _is_on(span, proposed) and "[" not in proposed.field]
    places = [place_of(span, page_text, instead=_had_a_value(proposed)) for span in spans]
    data["elsewhere"] = True
    if 0 < len(places) <= MOST_PLACES and all(places):
        data["place"] = topic_of(filter(None, places)).text
    return data


def _area(project: Project, standing: Standing) -> Box | None:
    proposed = project.proposals.get(standing.key)
    return proposed.extraction.sections[standing.section.number].area if proposed and standing.shares_page else None


def _had_a_value(proposed: Value) -> bool:
    """By the template alone."""
    taught = [places_in(topic)[0] for topic in proposed.topics if topic.about is About.PLACE]
    return taught[0].when == INSTEAD if taught else bool(proposed.seen)


def _may_be_misread(proposed: Value, text: str) -> bool:
    """Then it is taken for that, even if the text is printed elsewhere too."""
    is_print_doubted = any(each.about in (About.DIGITS, About.WORDING) for each in proposed.topics)
    unsure = is_print_doubted and text in proposed.candidates
    near = Levenshtein.distance(proposed.seen, text) <= max(len(text) // CHARACTERS_PER_SLIP, 1)
    return bool(proposed.seen) and near and (unsure or not proposed.value or proposed.text != proposed.seen)


def _is_on(span: Span, value: Value) -> bool:
    return bool(value.seen) and value.box is not None and value.box.contains(span.box.cx, span.box.cy)


def _printed(text: str, page_text: PageText) -> Iterator[Span]:
    """Wherever it is a whole number or word."""
    before = r"(?<!\w)" if text[0].isalpha() else r"(?<![\d.,/<>-])(?<!\d:)"
    whole = re.compile(rf"{before}{re.escape(text)}(?![.,/:-]?\d)(?!\w)", re.IGNORECASE)
    for row in page_text.rows if len(text) >= SHORTEST else ():
        yield from (Span(row, *found.span()) for found in whole.finditer(row.text))


def _within(span: Span, box: Box) -> Span:
    """From its first character in the box."""
    starts = (at for at in span.row.token_starts if span.start <= at < span.end)
    return Span(span.row, next((at for at in starts if span.row.glyph(at).x1 > box.x0 + 1), span.start), span.end)


def _fitting_part(span: Span, shape: Shape) -> tuple[Span, str] | None:
    if kind_of(shape) == "text":
        return None
    candidates, row = Candidates(Confusions()), span.row
    starts = (at for at in row.token_starts if span.start <= at < span.end)
    found = [each for at in starts for each in candidates.at(shape, row, at, lenient=False) if each.fit.typed]
    # A piece of a longer number is never offered as the number.
    whole = [each for each in found if not _is_cut(each.span) and not each.fit.repaired]
    best = max(whole, key=lambda each: (each.span.end <= span.end, len(each.span.text)), default=None)
    return (best.span, best.fit.text) if best else None


def _is_cut(span: Span) -> bool:
    before, after = span.row.text[: span.start], span.row.text[span.end :]
    return bool(re.search(r"(?:\d[.,]?|[-<>≤≥.])$", before) or re.match(r"[.,]?\d", after))
