"""A person's word on pages: which template each has, and which of them make a record. Each is one step to undo."""

import uuid
from collections.abc import Iterable, Mapping, Sequence

from scanward.errors import ScanwardError
from scanward.extraction.records.grouping import SectionKey
from scanward.project import Change, PageKey, Project, Step
from scanward.project.records.decided.holds import pin_text
from scanward.project.records.standing import StoredRecord, page_of
from scanward.project.records.template_set import StoredTemplate
from scanward.project.types import PAGE_TEMPLATE, RECORD_PAGE


def choose_template(project: Project, choices: Mapping[PageKey, StoredTemplate], template_page: int = 0) -> Step:
    """`template_page` counts from 1. With 0, each page is taken for the template's page that fits it best."""
    changes = [template_choice(project, key, chosen, template_page) for key, chosen in choices.items()]
    return project.decisions.record("Choose a page's template", changes)


def mark_not_a_form(project: Project, keys: Iterable[PageKey]) -> Step:
    """The pages give no values and no row, until a template is chosen for them."""
    changes = [Change(PAGE_TEMPLATE, key, "", project.proposals.template_of(key) or None, None) for key in keys]
    return project.decisions.record("Mark as not a form", changes)


def split_record(project: Project, record: StoredRecord, position: int) -> Step:
    """The record's section at `position`, counted from 0, starts a new record."""
    if not 0 < position < len(record.sections):
        raise ScanwardError("A record can be split only between two of its pages.")
    return _keep_together(project, "Split a record", record.sections[:position], record.sections[position:])


def take_out(project: Project, record: StoredRecord, position: int) -> Step:
    """One page becomes a record of its own, and the others stay together."""
    rest = record.sections[:position] + record.sections[position + 1 :]
    return _keep_together(project, "Take a page out of its record", rest, [record.sections[position]])


def move_page(project: Project, record: StoredRecord, position: int, to: int) -> Step:
    """The order of a record's pages is that of its lists' rows."""
    order = list(record.sections)
    order.insert(to, order.pop(position))
    return _keep_together(project, "Reorder a record's pages", order)


def join_records(project: Project, record: StoredRecord, others: Sequence[SectionKey], *, first: bool = False) -> Step:
    """Adds sections to a record's end, or with `first` to its start, as far as the template's order of pages allows.

    They may be in another document. A page that has another template, or none, is given the record's.
    What is left of their own records stays apart.
    """
    stored = project.records.templates().usable.get(record.template)
    if stored is None:
        raise ScanwardError(f"The template {record.template} has a mistake, so no page can be read with it.")
    new = [key for key in dict.fromkeys(others) if key not in record.sections]
    if not new:
        raise ScanwardError("Those pages are in this record already.")
    pages = project.records.template_pages([*record.sections, *new], record.template)
    start, added = (new, record.sections) if first else (record.sections, new)
    order = list(start)
    for key in added:
        later = (at for at, other in enumerate(order) if key in pages and pages.get(other, 0) > pages[key])
        order.insert(next(later, len(order)), key)
    sources = {each.id: each for key in new for each in project.records.on_page(page_of(key))}.values()
    left = [[key for key in each.sections if key not in order] for each in sources if set(each.sections) & set(new)]
    choices = [template_choice(project, page_of(key), stored) for key in new if key not in pages]
    return _keep_together(project, "Join pages into a record", order, *left, besides=choices)


def _keep_together(
    project: Project, label: str, *records: Sequence[SectionKey], besides: Sequence[Change] = ()
) -> Step:
    """Records, as one step, that each of these lists of sections is a record, in that order."""
    changes = list(besides)
    for sections in records:
        group = uuid.uuid4().hex
        changes += [
            Change(RECORD_PAGE, page_of(key), str(key.number), None, pin_text(group, position))
            for position, key in enumerate(sections)
        ]
    return project.decisions.record(label, changes)


def template_choice(project: Project, key: PageKey, chosen: StoredTemplate, template_page: int = 0) -> Change:
    before = project.proposals.template_of(key) or None
    data = {"template_page": template_page} if template_page else {}
    return Change(PAGE_TEMPLATE, key, "", before, chosen.name, data=data, template=chosen.name)
