"""The state of a project's review, for whoever runs it. It looks at every record, so it belongs in the background."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import mean
from typing import NamedTuple

from scanward.extraction.records.sign_off import RecordState
from scanward.formats.exports.provenance import SpotCheck
from scanward.odl.fields import unnumbered
from scanward.project import Project
from scanward.project.records.questions import Question
from scanward.project.records.wording import gist
from scanward.project.records.workload import RecordEffort, efforts
from scanward.project.types import RECORD, VALUE
from scanward.workflows.review.lessons.template_edits import TemplateEdit
from scanward.workflows.review.records.signing import local_time
from scanward.workflows.review.spot_check import spot_check_result

MOST_PERIODS, LEAST_RECORDS = 12, 2
"""The bars of the chart, and the records in each."""


class QuestionGroup(NamedTuple):
    """The open questions on one field that have one reason. `errors` are their kinds in the queue."""

    template: str
    field: str
    reason: str
    size: int
    first: Question
    errors: frozenset[str]


class Period(NamedTuple):
    """A run of records, counted from 1 in the order in which they were added, with its mean questions per record."""

    first: int
    last: int
    day: str
    answered: float
    open: float


@dataclass(frozen=True, slots=True)
class Overview:
    """How far the review has come, for one template or for all.

    `templates`, `unmatched`, `words` and `spot_check` are always about the whole project.
    """

    templates: list[str]
    states: Counter[RecordState]
    unmatched: int
    words: int
    """The questions on running text."""
    groups: list[QuestionGroup]
    periods: list[Period]
    spot_check: SpotCheck | None


def overview(project: Project, template: str | None = None) -> Overview:
    by_template = project.states.count_by_template()
    states = sum((own for name, own in by_template.items() if template in (None, name)), Counter[RecordState]())
    groups, periods = _groups(project, template), _periods(efforts(project.database, template))
    unmatched = project.listings.count_unmatched()
    words = project.questions.count() - project.questions.count_from(VALUE, RECORD)
    return Overview(sorted(by_template), states, unmatched, words, groups, periods, spot_check_result(project))


def best_edit(group: QuestionGroup, edits: Sequence[TemplateEdit]) -> TemplateEdit | None:
    """Of the edits on offer, the one that would remove most of the group."""
    own = (each for each in edits if (each.template, each.field) == (group.template, group.field))
    return max((each for each in own if group.errors & set(each.errors)), key=lambda each: each.questions, default=None)


def _groups(project: Project, template: str | None) -> list[QuestionGroup]:
    """The largest first."""
    found: dict[tuple[str, str, str], list[Question]] = {}
    templates = {line.id: line.template for line in project.listings.lines()}
    for question in (each for source in (VALUE, RECORD) for each in project.questions.from_source(source)):
        own = templates.get(question.record, "")
        if template in (None, own):
            found.setdefault((own, unnumbered(question.field), _reason(question)), []).append(question)
    groups = [
        QuestionGroup(*names, len(similar), similar[0], frozenset(each.error for each in similar))
        for names, similar in found.items()
    ]
    return sorted(groups, key=lambda group: -group.size)


def _reason(question: Question) -> str:
    if question.source == RECORD:
        return question.title
    # What a reason quotes differs from value to value, but the sentence needs something in its place.
    unquoted = re.sub(r'“[^”]*”|"[^"]*"', "…", question.reason)
    return gist(unquoted).replace("…", "“…”") or question.reason


def _periods(records: Sequence[RecordEffort]) -> list[Period]:
    count = min(MOST_PERIODS, max(len(records) // LEAST_RECORDS, 1)) if records else 0
    periods = []
    for number in range(count):
        start, end = len(records) * number // count, len(records) * (number + 1) // count
        own = records[start:end]
        day = local_time(own[0].added).split()[0]
        answered, still_open = mean(each.answered for each in own), mean(each.open for each in own)
        periods.append(Period(start + 1, end, day, answered, still_open))
    return periods
