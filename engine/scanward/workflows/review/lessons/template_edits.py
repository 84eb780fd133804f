"""Edits to a template that would remove questions for good. Those that name print are tried on some pages first."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from scanward.errors import ScanwardError
from scanward.extraction.extractor import match_page, sections_of
from scanward.extraction.sections import Kept
from scanward.extraction.teaching.conventions import NAMES, OPPOSITE
from scanward.extraction.teaching.edits import WRITABLE, edit_title, with_lesson
from scanward.extraction.teaching.experience import NEEDED, Experience, Observation
from scanward.extraction.topics import About, Topic
from scanward.extraction.values import Value
from scanward.odl.fields import unnumbered
from scanward.odl.printer import print_template
from scanward.odl.resolve import fields
from scanward.odl.tree import Template
from scanward.page import Page
from scanward.project import PageKey, Project
from scanward.project.records.observations import observed_in
from scanward.project.records.questions import Question
from scanward.project.records.template_set import StoredTemplate
from scanward.project.types import VALUE
from scanward.workflows.review.lessons.loosening import loosenings
from scanward.workflows.review.lessons.teaching import support_of
from scanward.workflows.review.lessons.trust_report import decisions_teaching
from scanward.workflows.review.value_answers import value_at

MOST_OFFERED, PAGES_TRIED = 12, 2


@dataclass(frozen=True, slots=True)
class TemplateEdit:
    """An edit on offer. It would remove so many open `questions`, whose kinds are `errors`.

    People have `confirmed` what it says on so many pages. `text` is the edited template, made from that `version`.
    """

    template: str
    field: str
    title: str
    questions: int
    confirmed: int
    errors: tuple[str, ...]
    version: str = ""
    text: str = ""


class _Candidate(NamedTuple):
    """A lesson that might go into the template, with the questions that ask about nothing else."""

    field: str
    topic: Topic
    confirmed: int
    questions: Sequence[Question]


def edits_on_offer(project: Project) -> list[TemplateEdit]:
    """Those that remove most questions come first. It matches pages, so it belongs in a job."""
    offered: list[TemplateEdit] = []
    for name, stored in project.records.templates().usable.items():
        candidates = sorted(_candidates(project, name), key=lambda each: (-len(each.questions), -each.confirmed))
        offered += filter(None, (_edit_for(project, stored, candidate) for candidate in candidates[:MOST_OFFERED]))
        offered += _looser(project, stored)
    return sorted(offered, key=lambda each: (-each.questions, -each.confirmed))


def edit_taught(project: Project, question: Question) -> TemplateEdit | None:
    """The edit that the decision on this question has earned. Its open questions are not counted."""
    found = value_at(project, question.key, question.place) if question.source == VALUE else None
    if found is None or (decision := found[1].anchor.decision) is None:
        return None
    name = found[0].template
    if (stored := project.records.templates().usable.get(name)) is None:
        return None
    for each in observed_in(decision, stored.form):
        if each.agrees and each.about in WRITABLE and (support := support_of(project, name, each)).trusted:
            candidate = _Candidate(each.field, Topic(each.about, each.text), support.pages, ())
            if edit := _edit_for(project, stored, candidate, [question.key]):
                return edit
    return None


def apply_edit(project: Project, edit: TemplateEdit) -> None:
    """As one step, which can be undone."""
    stored = project.records.templates().usable.get(edit.template)
    if stored is None or stored.version != edit.version:
        raise ScanwardError(f"The template “{edit.template}” has changed since this edit was offered.")
    project.templates.save(stored.name, edit.text, "Edit template")


def _looser(project: Project, stored: StoredTemplate) -> Iterator[TemplateEdit]:
    """The edits that widen a range, or let a field be empty."""
    template, decisions, questions = stored.template, defaultdict(list), defaultdict(list)
    for decision in decisions_teaching(project, template.name):
        decisions[unnumbered(decision.data["field"])].append(decision)
    for question in project.questions.from_source(VALUE):
        field = unnumbered(question.field)
        if field in decisions and project.proposals.template_of(question.key) == template.name:
            questions[field].append(question)
    for placed in fields(template):
        for each in loosenings(template, placed, decisions[placed.path], questions[placed.path]):
            errors = tuple(dict.fromkeys(question.error for question in each.questions))
            about = each.title, len(each.questions), len({decision.key for decision in each.decisions}), errors
            yield TemplateEdit(template.name, placed.path, *about, stored.version, print_template(each.template))


def _candidates(project: Project, template: str) -> Iterator[_Candidate]:
    """What people have confirmed, and what is asked again and again. Nothing that has once proved wrong."""
    observed = project.records.lessons.observations.of(template)
    experience, asked = Experience(observed), defaultdict[tuple[str, Topic], list[Question]](list)
    for field, topic, question in _asked_for_one_topic(project, template, experience):
        asked[field, topic].append(question)
    confirmed = [(each.field, Topic(each.about, each.text)) for each in observed if each.about in WRITABLE]
    for field, topic in dict.fromkeys([*asked, *confirmed]):
        support, questions = experience.support(field, topic), asked.get((field, topic), ())
        if support.trusted or (not support.contrary and len(questions) + support.confirmed >= NEEDED):
            yield _Candidate(field, topic, support.confirmed, questions)


def _asked_for_one_topic(
    project: Project, template: str, experience: Experience
) -> Iterator[tuple[str, Topic, Question]]:
    by_page = defaultdict(list)
    for question in project.questions.from_source(VALUE):
        by_page[question.key].append(question)
    for key, questions in by_page.items():
        proposed = project.proposals.get(key)
        sections = [each for each in proposed.extraction.sections if each.template == template] if proposed else []
        topics = {value.box: value.topics for section in sections for value in section.values}
        for question in questions:
            field = unnumbered(question.field)
            left = [topic for topic in topics.get(question.box, ()) if not experience.trusts(field, topic)]
            if len(left) == 1 and left[0].about in WRITABLE:
                yield from ((field, topic, question) for topic in _spelt_out(left[0], field, experience))


def _spelt_out(topic: Topic, field: str, experience: Experience) -> list[Topic]:
    """Where nobody has named a convention yet, the pages may have ruled out the other one."""
    if topic.text or topic.about is not About.CONVENTION:
        return [topic]
    ruled_out = (name for name in NAMES if experience.support(field, Topic(topic.about, name)).contrary)
    return [Topic(topic.about, OPPOSITE[name]) for name in ruled_out]


def _edit_for(
    project: Project, stored: StoredTemplate, candidate: _Candidate, keys: Sequence[PageKey] = ()
) -> TemplateEdit | None:
    field, topic, template = candidate.field, candidate.topic, stored.template
    if (edited := with_lesson(template, field, topic)) is None:
        return None
    if topic.about is not About.CONVENTION:  # That moves no value.
        confirming = project.records.lessons.observations.pages_with(template.name, Observation(field, *topic))
        keys = keys or list(dict.fromkeys([*confirming, *(each.key for each in candidate.questions)]))[:PAGES_TRIED]
        if not keys or not all(_works_on(project, key, template, edited, candidate) for key in keys):
            return None
    errors = tuple(dict.fromkeys(question.error for question in candidate.questions))
    about = edit_title(field, topic), len(candidate.questions), candidate.confirmed, errors
    return TemplateEdit(template.name, field, *about, stored.version, print_template(edited))


def _works_on(project: Project, key: PageKey, template: Template, edited: Template, candidate: _Candidate) -> bool:
    """Whether the field has its present text with no doubt about its surroundings, and no other field has moved."""
    page, records = project.pages.page(key), project.records.on_page(key)
    if page is None or len(records) != 1:
        return False
    before, after = _values(template, page), _values(edited, page)
    old, new = before.pop(candidate.field, None), after.get(candidate.field)
    present = next((each.value for each in records[0].on_page(key) if each.value.field == candidate.field), None)
    if old is None or new is None or present is None or (old.text, old.topics) == (new.text, new.topics):
        return False
    if any(topic.about in (About.LABEL, About.NEIGHBOUR) for topic in new.topics):
        return False
    if any(field not in after or each.seen != after[field].seen for field, each in before.items()):
        return False
    return new.text == present.text or (bool(new.value) and new.value == present.value)


def _values(template: Template, page: Page) -> dict[str, Value]:
    found = match_page([template], page, kept=Kept(template.name))
    sections = sections_of(found, None, {template.name: Experience()}).sections
    return {value.field: value for section in sections for value in section.values}
