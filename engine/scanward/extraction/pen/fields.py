"""The values of a section's pen fields. Each is a question until it has been read from a page that fits the sample."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from scanward.extraction.checks.rules import always_asked, marks_of
from scanward.extraction.field_types.kinds import kind_of
from scanward.extraction.handwriting.fields import read_handwriting
from scanward.extraction.marks.reading import read_marks
from scanward.extraction.marks.typed import NOT_TYPED, typed_marks
from scanward.extraction.matching.exact_places import OTHER_LABEL, lost_labels
from scanward.extraction.matching.matcher import Match
from scanward.extraction.pen.page import PenPage
from scanward.extraction.sections import Section
from scanward.extraction.teaching.experience import Experience
from scanward.extraction.teaching.mark_strengths import tuned
from scanward.extraction.values import Status, Value
from scanward.ocr.rereading import Rereader
from scanward.odl.fields import always_reviewed
from scanward.odl.pen import pen_fields, pen_places
from scanward.odl.resolve import Placed, field_paths
from scanward.odl.tree import Template
from scanward.page import Box

METHOD = 1
"""Readings are kept under it, so it is raised when they would come out otherwise."""
NO_SCAN = "it cannot be read, since the scan is missing, locked or cannot be opened"
NO_BOXES = "its boxes were not found in the page’s text"
NO_SAMPLE = "it cannot be read, since the template has no picture of the form"
NO_FIT = "it cannot be read, since the page does not lie like the template’s picture of the form"


def with_pen_fields(
    template: Template, found: Match, printed: Sequence[Value], rereader: Rereader | None
) -> list[Value]:
    """The printed values of a one-page template, and among them its pen fields as far as the page's words tell."""
    if not pen_fields(template):
        return list(printed)
    values, order = list(printed), field_paths(template)
    typed = typed_marks(template, found, rereader)
    for placed in pen_fields(template):
        later = set(order[order.index(placed.path) + 1 :])
        at = next((at for at, value in enumerate(values) if value.field in later), len(values))
        values.insert(at, typed.get(placed.path) or _unread(placed, template, found))
    return values


def read_pen_fields(page: PenPage) -> dict[str, Value]:
    """By their paths. What is left out stays a question."""
    return read_marks(page) | read_handwriting(page)


def with_pen_values(
    section: Section, template: Template, read: Mapping[str, Value], experience: Experience | None = None
) -> Section:
    """The section with what was read from the picture in the place of its stand-ins."""
    always, marks = always_reviewed(template), marks_of(template)

    def finished(value: Value, stand_in: Value) -> Value:
        doubt = section.doubt or (stand_in.reason if stand_in.reason not in (NO_FIT, NOT_TYPED) else "")
        if doubt:
            return replace(value, status=Status.REVIEW, reason=doubt)
        if experience and value.field in marks:
            value = tuned(value, marks[value.field], experience)
        return always_asked(value) if value.field in always else value

    values = (
        finished(read[value.field], value) if value.field in read and value.status is not Status.OK else value
        for value in section.values
    )
    return replace(section, values=tuple(values))


def without_scan(section: Section) -> Section:
    values = (replace(value, reason=NO_SCAN) if value.reason == NO_FIT else value for value in section.values)
    return replace(section, values=tuple(values))


def _unread(placed: Placed, template: Template, found: Match) -> Value:
    item = placed.item
    reason = NO_FIT if any(template.samples) else NO_SAMPLE
    if not pen_places(item):
        reason = NO_BOXES
    # Another form may have its boxes in the same places.
    lost = next((claim.item for claim in lost_labels(found.claims) if not claim.item.optional), None)
    if lost and reason == NO_FIT:
        reason = OTHER_LABEL.format(getattr(lost.shape, "text", ""))
    zones = [zone for zone in (item.zone, *pen_places(item)) if zone]
    box = Box.around(map(found.registration.to_page, zones)) if zones else None
    return Value(placed.path, kind_of(item.shape), "", "", "", Status.REVIEW, 0.0, reason, box, unit=item.unit)
