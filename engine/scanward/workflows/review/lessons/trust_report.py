"""What reviewers have taught a template to trust, as the Models dialog shows it and lets them withdraw it."""

import json
import textwrap
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from scanward.extraction.teaching.experience import Experience, Observation
from scanward.extraction.teaching.mark_strengths import is_implied
from scanward.extraction.topics import About, Topic
from scanward.formats.atomic import write_atomically
from scanward.formats.exports.value_rows import counted
from scanward.project import Decision, Project
from scanward.project.records.observations import is_kept, observed_in
from scanward.project.types import VALUE
from scanward.workflows.models import Lesson, Report
from scanward.workflows.review.lessons.teaching import lesson_in_words, progress_in_words

EXPORT_FORMAT = 1
LINE_WIDTH = 80
TRUSTED, TRUST_LOST, BEING_LEARNED, SINGLE_WORD = range(4)
"""The order in which lessons are listed."""

Taught = list[tuple[Decision, list[Observation]]]


def decisions_teaching(project: Project, template: str) -> list[Decision]:
    """Those on the template's values, oldest first."""
    log = project.decisions
    return [
        decision
        for decision in log.teaching(log.in_force(VALUE))
        if decision.key and (project.proposals.template_of(decision.key) or decision.template) == template
    ]


def trust_report(project: Project, template: str) -> Report:
    form, decisions = project.records.templates().form(template), decisions_teaching(project, template)
    taught = [(decision, observed) for decision in decisions if (observed := list(observed_in(decision, form)))]
    pages = project.records.lessons.observations.of(template)
    checks = [is_kept(decision, form) for decision in decisions if decision.data.get("by_lesson")]
    score = "Not known yet. Once a lesson is trusted, Review still asks about one value in twenty, to check it."
    if checks:
        score = f"Reviewers checked {counted(len(checks), 'value')} that lessons trusted, and changed "
        score += f"{checks.count(False)}."
    learned_from = f"{counted(len(taught), 'decision')} on {counted(len({each.key for each, _ in taught}), 'page')}."
    return Report(learned_from, score, None, "Known words", _words(pages), _lessons(taught, Experience(pages)))


def export_trust(project: Project, template: str, path: Path) -> None:
    pages = project.records.lessons.observations.of(template)
    rows = [each._asdict() | {"pages": count} for each, count in pages.items()]
    write_atomically(path, json.dumps({"format": EXPORT_FORMAT, "observations": rows}, ensure_ascii=False, indent=1))


def _lessons(taught: Taught, experience: Experience) -> tuple[Lesson, ...]:
    behind = defaultdict[tuple[int, str], dict[str, Decision]](dict)
    for decision, observed in taught:
        for each in observed:
            if not is_implied(each, observed) and (line := _line(each, experience)):
                behind[line][decision.id] = decision
    return tuple(Lesson(text, tuple(behind[rank, text].values())) for rank, text in sorted(behind))


def _line(observed: Observation, experience: Experience) -> tuple[int, str] | None:
    """Its rank in the list, and its text. A lesson whose trust is lost has the decisions that spoke against it."""
    field, about, text, agrees = observed
    support = experience.support(field, Topic(about, text))
    if about in (About.CROP, About.JOINT) or not support.confirmed or agrees == bool(support.contrary):
        return None
    if about is About.WORD:
        return (SINGLE_WORD, f"For {field.replace('[]', '')}, the word “{text}”") if agrees and text.isalpha() else None
    said = f"{lesson_in_words(observed)} ({progress_in_words(support)})"
    rank = TRUSTED if support.trusted else TRUST_LOST if support.contrary else BEING_LEARNED
    return rank, said[0].upper() + said[1:]


def _words(pages: Mapping[Observation, int]) -> str:
    by_field = defaultdict(list)
    for each in sorted(pages, key=lambda each: each.text.casefold()):
        if each.about is About.WORD and each.agrees and each.text.isalpha():
            by_field[each.field.replace("[]", "")].append(each.text)
    lines = []
    for field, words in sorted(by_field.items()):
        lines += textwrap.wrap(f"{field}: {', '.join(words)}", LINE_WIDTH, subsequent_indent="    ")
    return "\n".join(lines) or "None yet."
