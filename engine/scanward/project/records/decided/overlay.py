"""Decisions laid over what a template proposes for one page."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from scanward.extraction.records.form import Form
from scanward.extraction.sections import Section
from scanward.extraction.values import Status, Value
from scanward.page import Box
from scanward.project.records.decided.anchoring import Anchoring, anchors, lost_rows
from scanward.project.types import Decision


class Outcome(StrEnum):
    """What a decision on a value says; stored as its `data["outcome"]`. Only the first two settle the value."""

    SETTLED = "settled"
    UNREADABLE = "unreadable"
    REJECTED = "rejected"
    SAMPLED = "sampled"
    DISPUTED = "disputed"


@dataclass(frozen=True, slots=True)
class DecidedSection:
    """A section with people's decisions applied. For each of its values, what was proposed and what was decided."""

    section: Section
    proposed: tuple[Value, ...]
    anchors: tuple[Anchoring, ...]


def outcome_of(decision: Decision) -> Outcome:
    return Outcome(decision.data["outcome"])


def is_final(decision: Decision) -> bool:
    return outcome_of(decision) in (Outcome.SETTLED, Outcome.UNREADABLE)


def laid_over(
    section: Section, version: str, decisions: Sequence[Decision], form: Form, taken: set[str], retyped: Container[str]
) -> DecidedSection:
    """The section with its decisions applied.

    `decisions` are those in force on it, oldest first. `taken` gathers the places in use on its page.
    `retyped` is as for `anchors`.
    """
    read = [value for value in section.values if not form.is_computed(value.field)]
    on_ink = [decision for decision in decisions if not form.is_computed(decision.data["field"])]
    found = anchors(read, on_ink, version, taken, retyped)
    for decision in lost_rows(found, on_ink, version):
        read.append(_lost_row(decision, read))
        found.append(Anchoring(decision.place, decision))
    values = tuple(decided(value, anchor, form) for value, anchor in zip(read, found, strict=True))
    return DecidedSection(replace(section, values=values), tuple(read), tuple(found))


def is_about(decision: Decision, section: Section, number: int) -> bool:
    """Where forms share a page, or once did, a decision goes with the ink and never with the field's name."""
    shared_then = "section" in decision.data
    if section.area is None and not shared_then:
        return True
    if decision.box is None:
        return section.area is not None and decision.data.get("section", 0) == number
    boxes = [value.box for value in section.values if value.box]
    area = section.area or (Box.around(boxes) if boxes else None)
    return area is not None and area.contains(decision.box.cx, decision.box.cy)


def decided(value: Value, anchor: Anchoring, form: Form) -> Value:
    """The value as its decision leaves it. A decision that may no longer fit makes a question, and is not applied."""
    if anchor.earlier and is_final(anchor.earlier):
        earlier = anchor.earlier
        said = "marked it unreadable" if outcome_of(earlier) is Outcome.UNREADABLE else f"decided “{earlier.after}”"
        reason = f"the field has moved, or its page has changed, since {earlier.reviewer} {said}"
        return _doubted(value, reason, [earlier.after or "", *value.candidates])
    if anchor.decision is None:
        return value
    decision = anchor.decision
    outcome, text = outcome_of(decision), decision.after or ""
    if outcome is Outcome.SAMPLED:
        return value
    if outcome is Outcome.UNREADABLE:
        return replace(value, text="", value="", status=Status.UNREADABLE, reason="", candidates=())
    if outcome is Outcome.REJECTED:
        others = [each for each in (value.text, *value.candidates) if each not in decision.data["rejected"]]
        return _doubted(_with_text(value, value.seen, form), "the proposal was rejected", others)
    value = _with_text(value, text, form)
    if outcome is Outcome.DISPUTED:
        opinions = decision.data["opinions"]
        said = ", ".join(f"{who} {'gave no reading' if what is None else f'read “{what}”'}" for who, what in opinions)
        return _doubted(value, f"the reviewers disagree: {said}", [what or "" for _, what in opinions])
    if text and not value.value and decision.data["typed"]:
        return _doubted(value, f"the field's type has changed since {decision.reviewer} decided it", [])
    if change := _change_of_meaning(value, decision):
        return _doubted(value, change, [])
    status = Status.CONFIRMED if text == decision.data["seen"] else Status.CORRECTED
    return replace(value, status=status, confidence=1.0, reason="", candidates=())


def meaning_of(proposed: Value, text: str, form: Form) -> dict[str, str]:
    """What a text stands for at present. A decision stores it, so that no edit of the template changes it unseen."""
    return {"value": _with_text(proposed, text, form).value, "unit": proposed.unit}


def _change_of_meaning(value: Value, decision: Decision) -> str:
    """Empty if there is none, or if the decision is too old to say what it meant."""
    unit, typed = decision.data.get("unit"), decision.data.get("value", value.value)
    if value.text and unit and unit != value.unit:
        now = f"its unit is now {value.unit}" if value.unit else "it now has no unit"
        return f"the unit has changed: {decision.reviewer} decided “{value.text}” in {unit}, but {now}"
    if typed != value.value:
        then = f"meant {typed}" if typed else "was text only"
        return f"the meaning has changed: “{value.text}” {then} when it was decided, but now means {value.value}"
    return ""


def _with_text(value: Value, text: str, form: Form) -> Value:
    if text == value.text and value.value:
        return value
    typed = form.typed(value.field, text)
    return replace(value, text=text, value=typed.value if typed else "")


def _doubted(value: Value, reason: str, candidates: Sequence[str]) -> Value:
    others = tuple(each for each in dict.fromkeys(candidates) if each and each != value.text)
    return replace(value, status=Status.REVIEW, reason=reason, candidates=others)


def _lost_row(decision: Decision, values: Sequence[Value]) -> Value:
    """A value for a decision whose row is no longer found. It goes to the end of its list."""
    head, tail = re.split(r"\[\d+\]", decision.data["field"], maxsplit=1)
    rows = [int(match[1]) for value in values if (match := re.match(re.escape(head) + r"\[(\d+)\]", value.field))]
    field, seen = f"{head}[{max(rows, default=0) + 1}]{tail}", decision.data["seen"]
    reason = "no longer found on the page"
    kind, unit = decision.data["kind"], decision.data.get("unit", "")
    return Value(field, kind, seen, seen, "", Status.REVIEW, 0.0, reason, decision.box, unit=unit)
