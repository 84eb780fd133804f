"""Answering questions on values."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from scanward.errors import ScanwardError
from scanward.extraction.teaching.reasons import RECHECKED, TAUGHT
from scanward.odl.tree import Marks
from scanward.project import Change, PageKey, Project
from scanward.project.records.cells import cell_path
from scanward.project.records.decided.overlay import Outcome, meaning_of
from scanward.project.records.decided.row_edits import is_made
from scanward.project.records.questions import Kind, Question
from scanward.project.records.standing import Standing, StoredRecord
from scanward.project.records.wording import error_name, question_on
from scanward.project.types import VALUE
from scanward.workflows.review.lessons.teaching import learned_from
from scanward.workflows.review.pointing import place_data
from scanward.workflows.review.rows.row_editing import RowEditor
from scanward.workflows.review.verdicts import Answer, Objection, Verdict, step_label


def value_at(project: Project, key: PageKey, place: str) -> tuple[StoredRecord, Standing] | None:
    found = ((record, record.at(key, place)) for record in project.records.on_page(key))
    return next(((record, standing) for record, standing in found if standing), None)


def question_at(project: Project, key: PageKey, place: str, *, itself: bool = False) -> Question | None:
    """Opens any value, whether it waits for review or not.

    For one that is withheld until its record's pages are sorted out, it opens the question on those, unless `itself`.
    """
    if (found := value_at(project, key, place)) is None:
        return None
    record, standing = found
    if standing.withheld and not itself and (asked := _on_pages(project, record)):
        return asked
    value = standing.value
    return question_on(record, standing, project.records.lessons.has_taught(record.template, value.seen, value.text))


def cells_asked(project: Project, question: Question) -> list[Question]:
    """The question and, if it stands for a whole row, one for each of the other cells."""
    others = (question_at(project, question.key, place) for place in (question.row.others if question.row else ()))
    return [question, *(each for each in others if each and each.source == VALUE)]


def is_stray_line(question: Question) -> bool:
    """Whether it asks about a row of which nothing could be read."""
    return question.row is not None and not question.row.text and not is_made(question.place)


def accepted(project: Project, question: Question, text: str) -> list[Answer]:
    """What accepting comes to. A whole row is accepted only as it was shown, and only the cells that are sound."""
    if is_stray_line(question) and not text:
        return [Answer(question, Verdict.NO_ROW)]
    is_new = question.row is not None and not question.row.text  # An added row is filled in cell by cell.
    others = cells_asked(project, question)[1:] if text == question.proposal and not is_new else []
    sound = [each for each in others if ValueSource(project).objection(each, each.proposal) is None]
    return [Answer(question, Verdict.ACCEPT, text), *(Answer(each, Verdict.ACCEPT, each.proposal) for each in sound)]


def decided_text(project: Project, question: Question) -> str | None:
    """What a person has settled the value as, if anyone has."""
    found = value_at(project, question.key, question.place)
    return found[1].value.text if found and found[1].outcome is Outcome.SETTLED else None


def kind_taught(project: Project, question: Question, text: str) -> Kind:
    """The kind of the questions that propose what a person has just made of this one."""
    if question.source == VALUE and (line := project.listings.line(question.record)):
        return VALUE, error_name(question.seen, text, line.template)
    return question.source, question.error if text == question.proposal != question.seen else ""


def options(project: Project, question: Question) -> list[str]:
    """What the arrow keys go through: the proposal, other readings, and a field's choices."""
    line = project.listings.line(question.record) if question.source == VALUE else None
    choices = project.records.templates().form(line.template).choices(question.field) if line else []
    return list(dict.fromkeys((question.proposal, *question.candidates, *choices)))


def value_change(
    project: Project, record: StoredRecord, standing: Standing, outcome: Outcome, after: str | None, **more: Any
) -> Change:
    """A log entry that says all about the value by itself, so that only the latest at a place need be read."""
    proposed, last, templates = standing.proposed, standing.anchor.decision, project.records.templates()
    form = templates.form(record.template)
    typed = form.typed(proposed.field, after or "")
    data: dict[str, Any] = {
        "outcome": outcome.value,
        "field": proposed.field,
        "kind": proposed.kind,
        "seen": proposed.seen,
        "proposal": proposed.text,
        "version": standing.version,
        "typed": bool(typed and typed.value),
        "rejected": [],
        **meaning_of(proposed, after or "", form),
    }
    data |= {name: list(each) for name, each in (("topics", proposed.topics), ("crops", proposed.crops)) if each}
    flags = {
        "handwritten": proposed.field in form.handwritten,
        "by_lesson": proposed.reason.startswith((TAUGHT, RECHECKED)),
        "marked": isinstance(form.shape(proposed.field), Marks),
    }
    data |= {name: True for name, holds in flags.items() if holds}
    if standing.shares_page:
        data["section"] = standing.section.number
    data |= {name: last.data[name] for name in ("rejected", "sample") if last and name in last.data}
    before = last.after if last else proposed.seen
    stored = templates.usable.get(record.template)
    name = stored.name if stored else record.template
    return Change(VALUE, standing.key, standing.anchor.place, before, after, proposed.box, data | more, name)


class ValueSource:
    """Holds what a person says of a value to its type and rules, and writes it into the log."""

    def __init__(self, project: Project) -> None:
        self._project = project

    def objection(self, question: Question, text: str) -> Objection | None:
        record, standing = self._find(question)
        value, form = standing.value, self._project.records.templates().form(record.template)
        if not text or (text == value.text and value.value):
            return None  # Any doubt about this text is on the card already.
        typed = form.typed(value.field, text)
        if typed is None:
            as_printed = text == value.seen or (_is_remark(text) and not standing.computed)
            consequence = ", so it would be kept as text only" if as_printed else ""
            return Objection(f"“{text}” {form.misfit(value.field)}{consequence}", final=not as_printed)
        doubt = typed.problem or form.broken_rule(record.values, replace(value, text=text, value=typed.value))
        return Objection(f"“{text}”: {doubt}") if doubt and text != value.text else None

    def answer(self, answers: Sequence[Answer]) -> str:
        changes = [self._change(answer) for answer in answers]
        step = self._project.decisions.record(step_label(answers, "value"), changes)
        return learned_from(self._project, [decision for decision in step.applied if decision.kind == VALUE])

    def _change(self, answer: Answer) -> Change:
        question, text = answer.question, answer.text
        record, standing = self._find(question)
        if answer.verdict is Verdict.NO_ROW and (path := cell_path(standing.value.field)):
            return RowEditor(self._project, record, path.table, question.key).deletion(path.row)
        last = standing.anchor.decision
        rejected = list(last.data["rejected"]) if last else []
        if answer.verdict is Verdict.UNREADABLE:
            return value_change(self._project, record, standing, Outcome.UNREADABLE, None)
        if answer.verdict is Verdict.REJECT:
            outcome, text = Outcome.REJECTED, standing.proposed.seen
        elif (objection := self.objection(question, text)) and objection.final:
            raise ScanwardError(objection.reason)
        else:
            outcome = Outcome.SETTLED
        # Typing over a proposal rejects it as surely as the key does.
        refused = question.proposal if answer.verdict is Verdict.REJECT else standing.proposed.text
        rejected = [each for each in dict.fromkeys([*rejected, refused]) if each not in (text, standing.proposed.seen)]
        where = place_data(self._project, record, standing, text, answer.pointed) if outcome is Outcome.SETTLED else {}
        return value_change(self._project, record, standing, outcome, text, rejected=rejected, **where)

    def _find(self, question: Question) -> tuple[StoredRecord, Standing]:
        found = value_at(self._project, question.key, question.place)
        if found is None or found[1].value.box != question.box:
            raise ScanwardError(f"{question.title} has changed since it was shown. Please look at it again.")
        if found[1].withheld:
            raise ScanwardError(f"{question.title} cannot be decided while {found[1].value.reason}.")
        return found


def _on_pages(project: Project, record: StoredRecord) -> Question | None:
    """The open question on a missing page, or on whose page it is."""
    subject = project.records.templates().form(record.template).subject
    asked = project.questions.of_record(record.id)
    return next((question for question in asked if question.source != VALUE or question.field == subject), None)


def _is_remark(text: str) -> bool:
    """What machines print in place of a value: `---`, `***`, `n/a`."""
    return re.fullmatch(r"[^\w\s]+|n[/.]?a\.?", text, re.IGNORECASE) is not None
