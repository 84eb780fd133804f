"""Pages that a record lacks, or has twice."""

import hashlib
from collections.abc import Container, Sequence
from dataclasses import dataclass

from scanward.extraction.records.form import Form
from scanward.extraction.sections import Section
from scanward.odl.pages import TemplatePage

FINGERPRINT_DIGITS = 16


@dataclass(frozen=True, slots=True)
class Gap:
    """A missing page. It would be page `number` of the record, and stand before the section numbered `before`."""

    number: int
    page: TemplatePage
    before: int


def gaps_in(form: Form, sections: Sequence[Section], formless: Container[int] = ()) -> list[Gap]:
    """The pages that the template demands; failing those, the ones that the printed page numbers pass over.

    `formless` are the numbers printed on pages that are there, but show no form.
    """
    present = [section.template_page for section in sections]
    lacking = (page for page in form.pages if not page.optional and page.number not in present)
    gaps = [Gap(page.written, page, sum(number < page.number for number in present)) for page in lacking]
    return gaps or [gap for gap in _skipped_numbers(form, sections) if gap.number not in formless]


def _skipped_numbers(form: Form, sections: Sequence[Section]) -> list[Gap]:
    """Only where the template leaves the count open. Elsewhere, a page that it does not describe has no values."""
    printed = _page_numbers(sections)
    totals = [section.numbering[1] for section in sections if section.numbering]
    last = min(filter(None, totals), default=0)
    gaps = [Gap(number, form.pages[-1], 0) for number in range(1, printed[0])] if form.opens_on_any_page else []
    for at, section in enumerate(sections):
        following = min((number for number in printed if number > printed[at]), default=last + 1)
        own, after = form.page(section.template_page), form.page(section.template_page + 1)
        next_may_be_lost = after if after and (after.optional or after.repeats) else None
        page = own if own and own.repeats else next_may_be_lost
        if page and printed[at] not in printed[at + 1 :]:
            gaps += [Gap(number, page, at + 1) for number in range(printed[at] + 1, following)]
    return gaps


def _page_numbers(sections: Sequence[Section]) -> list[int]:
    """A page with no number comes next after the one before it."""
    numbers = [0]
    for section in sections:
        numbers.append(section.printed_number or numbers[-1] + 1)
    return numbers[1:]


def fingerprint(section: Section, form: Form) -> str:
    """The same for two sections on which the same was read, whoever's they are. Empty where nothing was."""
    said = [(value.field, value.seen) for value in section.values if value.seen and value.field != form.subject]
    return hashlib.sha256(ascii(said).encode()).hexdigest()[:FINGERPRINT_DIGITS] if said else ""


def doubles_in(form: Form, sections: Sequence[Section]) -> dict[int, int]:
    """For each section that has an earlier one's page number, or else says just the same, the number of that one."""
    if len(sections) < 2:
        return {}
    prints = [fingerprint(section, form) for section in sections]

    def are_alike(one: int, other: int) -> bool:
        if sections[one].template_page != sections[other].template_page or not (prints[one] and prints[other]):
            return False
        if sections[one].numbering and sections[other].numbering:
            return sections[one].numbering == sections[other].numbering
        return prints[one] == prints[other]

    doubles: dict[int, int] = {}
    for number in range(len(sections)):
        if (first := next((each for each in range(number) if are_alike(each, number)), None)) is not None:
            doubles[number] = first
    return doubles
