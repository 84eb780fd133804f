"""A value, or a problem with a record's pages, put as a question."""

import re

from scanward.correction.confusions import edit_name, replacements
from scanward.extraction.handwriting.reasons import HANDWRITTEN
from scanward.extraction.records.assembly import DOUBLED, MISSING, UNSURE, Problem
from scanward.extraction.sections import SEVERAL_FORMS
from scanward.extraction.values import Status, Value
from scanward.odl.fields import unnumbered
from scanward.project.records.cells import cell_path, in_words
from scanward.project.records.decided.overlay import Outcome
from scanward.project.records.questions import Question
from scanward.project.records.standing import Standing, StoredRecord, page_of, problem_place
from scanward.project.types import RECORD, VALUE

LITTLE_TO_LEARN = 0.02
"""The weight of a value that the reader missed, or whose repair is known: such questions can wait."""


def question_on(record: StoredRecord, standing: Standing, taught: bool) -> Question:
    """Any value can be put as a question, a trusted or a decided one too. `taught`: people made its repair before."""
    value, decision, template = standing.value, standing.anchor.decision, record.template
    if standing.outcome is Outcome.SAMPLED:
        # Each is judged alone: a grid invites a nod, which would flatter the error rate.
        reason, error = "spot check of a trusted value", ""
    elif value.status is Status.OK:
        reason, error = value.reason or "trusted, so nobody was asked", ""
    elif value.status is not Status.REVIEW and decision:
        done = "marked unreadable" if value.status is Status.UNREADABLE else value.status
        reason, error = f"{done} by {decision.reviewer}", ""
    elif standing.row.whole:
        reason, error = value.reason, f"rows in {template}: {gist(value.reason)}"
    elif value.reason.startswith(HANDWRITTEN) and value.kind != "text":
        # Of all fields together, so that they fill a grid.
        clear = "clear" if value.reason == HANDWRITTEN else "doubtful"
        reason, error = value.reason, f"{clear} handwriting in {template}"
    elif not decision and (error := error_name(value.seen, value.text, template)):
        reason = value.reason
    elif value.text and not value.value:
        reason, error = value.reason, f"{gist(value.reason)} in {template}"
    else:
        field = unnumbered(value.field).replace("[]", "")
        reason, error = value.reason, f"{field} in {template}: {gist(value.reason)}"
    place, whole = standing.anchor.place, standing.row.whole
    shown = _title(standing), value.seen, value.text, reason, value.box, error, value.candidates
    weight = LITTLE_TO_LEARN if taught else _weight(value)
    return Question(
        VALUE,
        standing.key,
        place,
        *shown,
        weight=weight,
        record=record.id,
        field=value.field,
        mark=value.mark,
        row=whole,
        pointed=standing.pointed,
    )


def question_about(record: StoredRecord, problem: Problem) -> Question:
    """A problem with a record's pages as a question. Each is judged alone, so none is similar to another."""
    section = record.sections[problem.section]
    titles = {
        MISSING: "A page is missing",
        DOUBLED: "A page comes twice",
        UNSURE: f"Is this a “{record.template}” form?",
    }
    several = problem.reason.startswith(SEVERAL_FORMS)
    title = f"Is this only one “{record.template}” form?" if several else titles[problem.name.split()[0]]
    place = problem_place(section, problem.name)
    return Question(RECORD, page_of(section), place, title, "", "", problem.reason, None, record=record.id)


def problem_of(question: Question) -> str:
    """MISSING, DOUBLED or UNSURE; empty for a question that is not about a record's pages."""
    return question.place.split()[1] if question.source == RECORD else ""


def _title(standing: Standing) -> str:
    """A cell is called by its row and its column, such as `Potassium: result`."""
    value, row = standing.value, standing.row
    name = value.field
    if path := cell_path(value.field):
        if row.whole:
            return f"{row.name}: whole row"
        name = f"{row.name}: {in_words(path.column or path.table)}" if row.name else f"Title above row {path.row}"
    return f"{name} ({value.unit})" if value.unit else name


def _weight(value: Value) -> float:
    if not value.seen:
        return LITTLE_TO_LEARN
    return 1.0 if value.text != value.seen or not value.value else 1 - value.confidence


def error_name(seen: str, text: str, template: str) -> str:
    """Such as `o → 0 in ecg`; empty where no short edit leads from `seen` to `text`."""
    edits = dict.fromkeys(map(edit_name, replacements(seen, text)))
    return f"{', '.join(edits)} in {template}" if edits else ""


def gist(reason: str) -> str:
    """A reason without what it quotes, so that similar doubts fall together."""
    reason = re.sub(r"\bpage \d+", "a page", reason)
    return re.sub(r'\s*(“[^”]*”|"[^"]*"|\([^)]*\)|[:;].*)', "", reason).removeprefix(" is ").strip()
