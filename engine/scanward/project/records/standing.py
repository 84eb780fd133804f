"""A record as it stands: put together from its pages' proposals, with the decisions in force laid over them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from scanward.extraction.records.assembly import Problem, assemble
from scanward.extraction.records.entries import Entry
from scanward.extraction.records.form import Form
from scanward.extraction.records.grouping import SectionKey, record_id
from scanward.extraction.sections import PageExtraction
from scanward.extraction.values import Status, Value
from scanward.formats.extraction_json import box_of
from scanward.page import Box
from scanward.project.records.decided.anchoring import Anchoring, retyped_since
from scanward.project.records.decided.holds import Hold, hold_of
from scanward.project.records.decided.overlay import DecidedSection, Outcome, decided, is_about, laid_over, outcome_of
from scanward.project.records.decided.row_doubts import NO_ROW, InRow, rows_of
from scanward.project.records.decided.row_edits import is_made
from scanward.project.records.decided.row_overlay import with_rows_edited
from scanward.project.records.proposals import Proposed
from scanward.project.records.template_set import TemplateSet
from scanward.project.types import (
    FORGOTTEN,
    PAGE_TEMPLATE,
    RECORD,
    RECORD_PAGE,
    ROW,
    SIGNATURE,
    VALUE,
    Decision,
    PageKey,
)

KINDS = (VALUE, ROW, PAGE_TEMPLATE, RECORD_PAGE, RECORD, FORGOTTEN, SIGNATURE)
"""The decisions that bear on records."""


@dataclass(frozen=True, slots=True)
class DecidedPage:
    """A page's proposal with its decisions. It has no sections if a person has said that it is not a form."""

    proposed: Proposed
    decisions: Sequence[Decision]
    hold: Hold
    sections: tuple[DecidedSection, ...]


@dataclass(frozen=True, slots=True)
class Standing:
    """A value of a record as it stands now, beside the value that its page proposed.

    `held`, `repeat` and `withheld` are as in `extraction.records.entries`.
    """

    value: Value
    proposed: Value
    anchor: Anchoring
    section: SectionKey
    version: str
    shares_page: bool = False
    computed: bool = False
    held: bool = False
    repeat: bool = False
    withheld: bool = False
    row: InRow = NO_ROW

    @property
    def key(self) -> PageKey:
        return page_of(self.section)

    @property
    def outcome(self) -> Outcome | None:
        return outcome_of(self.anchor.decision) if self.anchor.decision else None

    @property
    def pointed(self) -> Box | None:
        return pointed_ink(self.anchor.decision, self.value.status, self.proposed.box)

    @property
    def waiting(self) -> bool:
        """Whether it is a question of its own."""
        if self.held or self.row.follows:
            return False
        return self.value.status is Status.REVIEW or self.outcome is Outcome.SAMPLED


@dataclass(frozen=True, slots=True)
class StoredRecord:
    """A record of a project, with all that it takes to show it and to decide on it."""

    id: str
    template: str
    sections: tuple[SectionKey, ...]
    standings: tuple[Standing, ...]
    problems: tuple[Problem, ...]
    reason: str

    @property
    def values(self) -> tuple[Value, ...]:
        return tuple(standing.value for standing in self.standings if not standing.repeat)

    def at(self, key: PageKey, place: str) -> Standing | None:
        return next((each for each in self.standings if each.anchor.place == place and each.key == key), None)

    def on_page(self, key: PageKey) -> list[Standing]:
        sections = {section for section in self.sections if page_of(section) == key}
        return [each for each in self.standings if each.section in sections]


def page_of(section: SectionKey) -> PageKey:
    return PageKey(section.document, section.page)


def problem_place(section: SectionKey, name: str) -> str:
    return f"{section.number} {name}"


def decided_page(proposed: Proposed, decisions: Sequence[Decision], templates: TemplateSet) -> DecidedPage:
    """`decisions` are the word edits and those of KINDS that are in force on the page, oldest first."""
    hold, on_values = hold_of(decisions), [each for each in decisions if each.kind == VALUE]
    taken = {decision.place for decision in on_values}
    on_made_cells = {each.place: each for each in on_values if is_made(each.place)}
    retyped = retyped_since(decisions)
    sections = []
    for number, section in enumerate(() if hold.dismissed_by else proposed.extraction.sections):
        form, version = templates.form(section.template), proposed.versions.get(section.template, "")
        on_ink = [each for each in on_values if not is_made(each.place) and is_about(each, section, number)]
        edits = [each for each in decisions if each.kind == ROW and is_about(each, section, number)]
        with_values = laid_over(section, version, on_ink, form, taken, retyped)
        sections.append(with_rows_edited(with_values, edits, on_made_cells, form))
    return DecidedPage(proposed, decisions, hold, tuple(sections))


def stored_record(
    keys: Sequence[SectionKey],
    pages: Sequence[DecidedPage],
    templates: TemplateSet,
    load: Callable[[PageKey], DecidedPage | None],
) -> StoredRecord:
    """The record that these sections make. `pages` has the page of each, and `load` gives any other."""

    def page_at(document: str, index: int) -> PageExtraction | None:
        page = load(PageKey(document, index))
        return page.proposed.extraction if page else None

    sections = [page.sections[key.number] for key, page in zip(keys, pages, strict=True)]
    template = sections[0].section.template
    form = templates.form(template)
    accepted = {
        decision.place.removeprefix(problem_place(key, ""))
        for key, page in zip(keys, pages, strict=True)
        for decision in page.decisions
        if decision.kind == RECORD
    }
    chosen = [key for key, page in zip(keys, pages, strict=True) if page.hold.chosen]
    assembly = assemble(form, keys, [each.section for each in sections], page_at, accepted, chosen)
    entries = assembly.entries
    places = ["" if each.position is None else sections[each.section].anchors[each.position].place for each in entries]
    standings = tuple(
        _standing(entry, row, keys[entry.section], pages[entry.section], form)
        for entry, row in zip(entries, rows_of(entries, places, form), strict=True)
    )
    return StoredRecord(record_id(keys), template, tuple(keys), standings, assembly.problems, assembly.reason)


def _standing(entry: Entry, row: InRow, key: SectionKey, page: DecidedPage, form: Form) -> Standing:
    section, value = page.sections[key.number], entry.value
    computed = entry.position is None and form.is_computed(value.field)
    if entry.position is not None:
        proposed, anchor = section.proposed[entry.position], section.anchors[entry.position]
    else:
        form_on_page = f"@{key.number + 1}" if key.number else ""
        place = value.field + form_on_page + ("" if computed else "@missing")
        # A decision on a computed value holds only while the result is the same.
        same = (each for each in page.decisions if each.place == place and each.data.get("seen") == value.seen)
        proposed, anchor = value, Anchoring(place, next(same, None) if computed else None)
        value = replace(decided(value, anchor, form), page=value.page)
    version = page.proposed.versions.get(section.section.template, "")
    shares_page = section.section.area is not None
    return Standing(
        value, proposed, anchor, key, version, shares_page, computed, entry.held, entry.repeat, entry.withheld, row
    )


def pointed_ink(decision: Decision | None, status: Status, proposed: Box | None) -> Box | None:
    """The ink that a reviewer took a value from, unless the page has been turned or resized since."""
    if decision is None or status is Status.REVIEW or decision.box != proposed:
        return None
    return box_of(decision.data.get("pointed"))
