"""Pages that a record lacks, or has twice."""

from collections.abc import Sequence
from dataclasses import dataclass

from scanward.extraction.records.form import Form
from scanward.extraction.sections import Section
from scanward.odl.pages import TemplatePage


@dataclass(frozen=True, slots=True)
class Gap:
    """A missing page. It would be page `number` of the record, and stand before the section numbered `before`."""

    number: int
    page: TemplatePage
    before: int


def gaps_in(form: Form, sections: Sequence[Section]) -> list[Gap]:
    """The pages that the template demands; failing those, the ones that the printed page numbers pass over."""
    present = [section.template_page for section in sections]
    lacking = (page for page in form.pages if not page.optional and page.number not in present)
    gaps = [Gap(page.written, page, sum(number < page.number for number in present)) for page in lacking]
    return gaps or _skipped_numbers(form, sections)


def _skipped_numbers(form: Form, sections: Sequence[Section]) -> list[Gap]:
    """Only where the template leaves the count open. Elsewhere, a page that it does not describe has no values."""
    numbering = [section.numbering for section in sections if section.numbering]
    if len(numbering) < len(sections) or len({total for _, total in numbering}) != 1:
        return []
    printed = [number for number, _ in numbering]
    gaps = []
    for at, section in enumerate(sections):
        following = min((number for number in printed if number > printed[at]), default=numbering[0][1] + 1)
        own, after = form.page(section.template_page), form.page(section.template_page + 1)
        page = own if own and own.repeats else after if after and (after.optional or after.repeats) else None
        if page and printed[at] not in printed[:at]:
            gaps += [Gap(number, page, at + 1) for number in range(printed[at] + 1, following)]
    return gaps


def doubles_in(form: Form, sections: Sequence[Section]) -> dict[int, int]:
    """For each section that says just what an earlier one said, the number of that one."""
    first_with: dict[tuple[object, ...], int] = {}
    doubles = {}
    for number, section in enumerate(sections):
        said = tuple((value.field, value.seen) for value in section.values if value.field != form.subject)
        if any(seen for _, seen in said):
            first = first_with.setdefault((section.template_page, section.numbering or said), number)
            if first != number:
                doubles[number] = first
    return doubles
