"""Where decisions show a template to be too strict: a range that true values leave, or a field that may be absent.

No lesson lifts these doubts, since only the template's author can say what a form may hold.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from scanward.errors import OdlError
from scanward.extraction.field_types.kinds import interpret
from scanward.extraction.teaching.experience import NEEDED
from scanward.odl.editing import edits
from scanward.odl.resolve import Placed, fields
from scanward.odl.tree import NUMBERS, Template, Variable
from scanward.project import Decision
from scanward.project.records.decided.overlay import Outcome, outcome_of
from scanward.project.records.questions import Question


class Loosening(NamedTuple):
    """The edited template, the decisions that call for it, and the open questions that it answers."""

    title: str
    template: Template
    decisions: Sequence[Decision]
    questions: Sequence[Question]


def loosenings(
    template: Template, field: Placed, decisions: Sequence[Decision], questions: Sequence[Question]
) -> Iterator[Loosening]:
    """`decisions` and `questions` are those on the field."""
    settled = [each for each in decisions if outcome_of(each) is Outcome.SETTLED]
    for loosened in (_wider_range, _optional):
        with suppress(OdlError):  # Such as for a table's first column, which cannot be optional.
            found = loosened(template, field, settled, questions)
            if found and len({decision.key for decision in found.decisions}) >= NEEDED:
                yield found


def _wider_range(
    template: Template, field: Placed, settled: Sequence[Decision], questions: Sequence[Question]
) -> Loosening | None:
    shape = field.item.shape
    if not isinstance(shape, Variable) or shape.kind not in NUMBERS:
        return None
    unbounded = replace(shape, low=None, high=None)
    outside = [each for each in settled if _takes(unbounded, each.after or "") and not _takes(shape, each.after or "")]
    numbers = [Decimal(typed.value) for each in outside if (typed := interpret(unbounded, each.after or ""))]
    if not numbers:
        return None
    low = None if shape.low is None else min(shape.low, *numbers)
    high = None if shape.high is None else max(shape.high, *numbers)
    wider = replace(shape, low=low, high=high)
    answered = [each for each in questions if _takes(wider, each.proposal) and not _takes(shape, each.proposal)]
    bounds = [f"{words} {bound}" for words, bound in (("from", low), ("up to", high)) if bound is not None]
    edited = edits.changed(template, field.address, lambda item: replace(item, shape=wider))
    return Loosening(f"Allow {_name(field)} {' '.join(bounds)}", edited, outside, answered)


def _takes(shape: Variable, text: str) -> bool:
    typed = interpret(shape, text) if text else None
    return typed is not None and bool(typed.value) and not typed.problem


def _optional(
    template: Template, field: Placed, settled: Sequence[Decision], questions: Sequence[Question]
) -> Loosening | None:
    """Its label may be absent too, if that serves no other field."""
    empty = [each for each in settled if not each.after and not each.data["seen"]]
    if not empty or field.item.optional or not isinstance(field.item.shape, Variable):
        return None
    edited = edits.changed(template, field.address, lambda item: replace(item, optional=True))
    group = field.address[:-1]
    is_alone = sum(each.address[: len(group)] == group for each in fields(template)) == 1
    if group and is_alone and not edits.item_at(template, group).repeated:
        edited = edits.changed(edited, group, lambda item: replace(item, optional=True))
    answered = [each for each in questions if not (each.proposal or each.candidates or each.mark)]
    return Loosening(f"Let {_name(field)} be empty", edited, empty, answered)


def _name(field: Placed) -> str:
    return field.path.replace("[]", "")
