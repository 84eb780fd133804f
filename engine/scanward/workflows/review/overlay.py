"""Decisions laid over what a template proposes, and the questions that remain."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from scanward.correction.confusions import replacements
from scanward.extraction.values import Status, Value
from scanward.odl.fields import unnumbered
from scanward.project import Decision, PageKey
from scanward.project.values import Proposed
from scanward.workflows.review.anchoring import Anchor, anchors, lost_rows
from scanward.workflows.review.checks import FROM_DOUBT, Checks
from scanward.workflows.review.questions import VALUE, Question

LITTLE_TO_LEARN = 0.02
"""The weight of a value that the reader missed, or whose repair is known: such questions can wait."""


class Outcome(StrEnum):
    """What a decision on a value says; stored as its `data["outcome"]`. Only the first two settle the value."""

    SETTLED = "settled"
    UNREADABLE = "unreadable"
    REJECTED = "rejected"
    SAMPLED = "sampled"
    DISPUTED = "disputed"


@dataclass(frozen=True, slots=True)
class Standing:
    """A value as it stands now, beside the value that was proposed."""

    value: Value
    proposed: Value
    anchor: Anchor
    computed: bool = False

    @property
    def outcome(self) -> Outcome | None:
        return outcome_of(self.anchor.decision) if self.anchor.decision else None

    @property
    def waiting(self) -> bool:
        """A value computed from doubtful ones is not asked about: they are."""
        if self.computed and self.value.reason.startswith(FROM_DOUBT):
            return False
        return self.value.status is Status.REVIEW or self.outcome is Outcome.SAMPLED


def outcome_of(decision: Decision) -> Outcome:
    return Outcome(decision.data["outcome"])


def is_final(decision: Decision) -> bool:
    return outcome_of(decision) in (Outcome.SETTLED, Outcome.UNREADABLE)


def laid_over(proposed: Proposed, decisions: Sequence[Decision], checks: Checks) -> tuple[Standing, ...]:
    """`decisions` are those in force on the page, oldest first."""
    values = proposed.extraction.values
    if not decisions:
        return tuple(Standing(value, value, Anchor(value.field), checks.is_computed(value.field)) for value in values)
    read = [value for value in values if not checks.is_computed(value.field)]
    on_ink = [decision for decision in decisions if not checks.is_computed(decision.data["field"])]
    found = anchors(read, on_ink, proposed.version)
    for decision in lost_rows(found, on_ink, proposed.version):
        read.append(_lost_row(decision, read))
        found.append(Anchor(decision.place, decision))
    origins = {value.field: (value, anchor) for value, anchor in zip(read, found, strict=True)}
    return tuple(
        Standing(value, *origins[value.field]) if value.field in origins else _computed(value, decisions, checks)
        for value in checks.with_rules([_decided(value, anchor, checks) for value, anchor in origins.values()])
    )


def _computed(value: Value, decisions: Sequence[Decision], checks: Checks) -> Standing:
    """A decision on a computed value holds only while the result is the same."""
    same = (each for each in decisions if each.place == value.field and each.data["seen"] == value.seen)
    anchor = Anchor(value.field, next(same, None))
    return Standing(_decided(value, anchor, checks), value, anchor, computed=True)


def question_on(key: PageKey, template: str, standing: Standing, taught: bool) -> Question:
    """Any value can be put as a question, a trusted or a decided one too. `taught`: people made its repair before."""
    value, decision = standing.value, standing.anchor.decision
    if standing.outcome is Outcome.SAMPLED:
        # Each is judged alone: a grid invites a nod, which would flatter the error rate.
        reason, error = "spot check of a trusted value", ""
    elif value.status is Status.OK:
        reason, error = value.reason or "trusted, so nobody was asked", ""
    elif value.status is not Status.REVIEW and decision:
        reason, error = f"{'marked ' * (value.status is Status.UNREADABLE)}{value.status} by {decision.reviewer}", ""
    elif not decision and (error := error_name(value.seen, value.text, template)):
        reason = value.reason
    elif value.text and not value.value:
        reason, error = value.reason, f"{_gist(value.reason)} in {template}"
    else:
        field = unnumbered(value.field).replace("[]", "")
        reason, error = value.reason, f"{field} in {template}: {_gist(value.reason)}"
    title = f"{value.field} ({value.unit})" if value.unit else value.field
    place = standing.anchor.place
    shown = title, value.seen, value.text, reason, value.box, error, value.candidates
    return Question(VALUE, key, place, *shown, weight=LITTLE_TO_LEARN if taught else _weight(value))


def _weight(value: Value) -> float:
    if not value.seen:
        return LITTLE_TO_LEARN
    return 1.0 if value.text != value.seen or not value.value else 1 - value.confidence


def error_name(seen: str, text: str, template: str) -> str:
    """Such as `o → 0 in ecg`; empty where no short edit leads from `seen` to `text`."""
    edits = dict.fromkeys(map(edit_name, replacements(seen, text)))
    return f"{', '.join(edits)} in {template}" if edits else ""


def edit_name(edit: tuple[str, str]) -> str:
    return " → ".join(side.replace(" ", "␣") or "nothing" for side in edit)


def _gist(reason: str) -> str:
    """A reason without what it quotes, so that like doubts fall together."""
    return re.sub(r'\s*(“[^”]*”|"[^"]*"|\([^)]*\)|[:;].*)', "", reason).removeprefix(" is ").strip()


def _decided(value: Value, anchor: Anchor, checks: Checks) -> Value:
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
        return _doubted(_with_text(value, value.seen, checks), "the proposal was rejected", others)
    value = _with_text(value, text, checks)
    if outcome is Outcome.DISPUTED:
        opinions = decision.data["opinions"]
        said = ", ".join(f"{who} {'gave no reading' if what is None else f'read “{what}”'}" for who, what in opinions)
        return _doubted(value, f"the reviewers disagree: {said}", [what or "" for _, what in opinions])
    if text and not value.value and decision.data["typed"]:
        return _doubted(value, f"the field's type has changed since {decision.reviewer} decided it", [])
    status = Status.CONFIRMED if text == decision.data["seen"] else Status.CORRECTED
    return replace(value, status=status, confidence=1.0, reason="", candidates=())


def _with_text(value: Value, text: str, checks: Checks) -> Value:
    if text == value.text and value.value:
        return value
    typed = checks.typed(value.field, text)
    return replace(value, text=text, value=typed.value if typed else "")


def _doubted(value: Value, reason: str, candidates: Sequence[str]) -> Value:
    others = tuple(each for each in dict.fromkeys(candidates) if each and each != value.text)
    return replace(value, status=Status.REVIEW, reason=reason, candidates=others)


def _lost_row(decision: Decision, values: Sequence[Value]) -> Value:
    """The row goes to the end of its list."""
    head, tail = re.split(r"\[\d+\]", decision.data["field"], maxsplit=1)
    rows = [int(match[1]) for value in values if (match := re.match(re.escape(head) + r"\[(\d+)\]", value.field))]
    field, seen = f"{head}[{max(rows, default=0) + 1}]{tail}", decision.data["seen"]
    reason = "no longer found on the page"
    return Value(field, decision.data["kind"], seen, seen, "", Status.REVIEW, 0.0, reason, decision.box)
