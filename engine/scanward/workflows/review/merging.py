"""A second reviewer: a copy to work on, and merging it back."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from scanward.extraction.records.form import Form
from scanward.formats.exports.value_rows import is_number
from scanward.project import Change, Decision, Project
from scanward.project.log.merge import Pair, merge
from scanward.project.records.decided.anchoring import same_ink
from scanward.project.records.decided.overlay import Outcome, is_final, outcome_of
from scanward.project.records.signatures import signed_section
from scanward.project.storage.folder import discard_project
from scanward.project.types import FIRST_REVIEWERS, ROW, SECOND_REVIEWER, SIGNATURE, VALUE, Progress
from scanward.workflows.pipeline.project_run import REREADINGS

_ANSWERS = VALUE, ROW, SIGNATURE


@dataclass(frozen=True, slots=True)
class MergeReport:
    """What merging a second reviewer's copy has brought.

    `agreed` and `disagreed` count the values that both settled; `others`, differences on anything else.
    `signed` counts the records that the copy brings a signature for, and `signed_otherwise` those of them that are
    not here as they were signed there.
    """

    documents: int
    decisions: int
    agreed: int
    disagreed: int
    queued: int
    others: int
    signed: int = 0
    signed_otherwise: int = 0

    @property
    def summary(self) -> str:
        if not self.documents and not self.decisions:
            return "The copy holds nothing new."
        lines = [f"New decisions: {self.decisions}. New documents: {self.documents}."]
        if both := self.agreed + self.disagreed:
            lines.append(f"The reviewers agree on {self.agreed} of {both} values ({self.agreed / both:.0%}).")
        if self.queued:
            lines.append(f"Disagreements now in the review queue: {self.queued}.")
        if self.signed:
            differing = f", of which {self.signed_otherwise} differ here" if self.signed_otherwise else ""
            lines.append(f"Records signed in the copy: {self.signed}{differing}.")
        if self.others:
            lines.append(f"Differences on words, labels or templates: {self.others}. The audit trail shows both sides.")
        return "\n".join(lines)


def copy_for_review(project: Project, folder: Path, blind: bool = True, progress: Progress = lambda *_: None) -> None:
    """A `blind` copy lacks signatures and the decisions on values and rows, so that its reviewer answers alone."""
    total = len(project.documents.all()) + 1
    with ExitStack() as unless_finished:
        copy = Project.create(folder)
        unless_finished.callback(discard_project, copy.folder)
        with copy, copy.transaction():
            merge(copy, project, lambda done: progress(done, total))
            copy.settings.update(project.settings)
            for key in project.pages.keys(only_read=True):
                progress(total - 1, total)
                copy.derived(key, REREADINGS).update(project.derived(key, REREADINGS).copy())
            copy.settings[FIRST_REVIEWERS] = project.decisions.reviewers(_ANSWERS)
            copy.settings.pop(SECOND_REVIEWER, None)
            for kind in _ANSWERS if blind else ():
                copy.decisions.drop(kind)
            progress(total, total)
        unless_finished.pop_all()


def merge_copy(project: Project, other_folder: Path, progress: Progress = lambda *_: None) -> MergeReport:
    """Where the reviewers differ on a value, it goes back to review with both answers."""
    with Project.open(other_folder, read_only=True) as other, project.transaction():
        ours, known = project.decisions.in_force(VALUE), project.decisions.last_number()
        total = len(other.documents.all()) + 1
        merged = merge(project, other, lambda done: progress(done, total))
        theirs = [each for each in project.decisions.in_force(VALUE) if each.number > known]
        pairs = [pair for pair in merged.agreed + merged.disagreed if pair[0].kind == VALUE]
        pairs = [pair for pair in (*pairs, *_under_other_names(ours, theirs)) if _is_answered_twice(pair)]
        disputes = [_dispute(*pair) for pair in pairs if not _agree(project, *pair)]
        if disputes:
            project.decisions.record("Queue disagreements", disputes, undoable=False)
        signed = _signed_since(project, known)
        progress(total, total)
    agreements = [_agree(project, one, another) for one, another in pairs if is_final(one) and is_final(another)]
    others = sum(one.kind != VALUE for one, _ in merged.disagreed)
    agreed = sum(agreements)
    return MergeReport(
        merged.documents,
        merged.decisions,
        agreed=agreed,
        disagreed=len(agreements) - agreed,
        queued=len(disputes),
        others=others,
        signed=len(signed),
        signed_otherwise=signed.count(False),
    )


def _signed_since(project: Project, known: int) -> list[bool]:
    """For each record that was signed after that entry of the log, whether the signature holds."""
    holding: dict[str, bool] = {}
    for entry in project.decisions.in_force(SIGNATURE):
        if entry.number > known and entry.after and entry.data["position"] == 0:
            record = project.states.record_at(signed_section(entry))
            signed = project.states.sign_off(record)
            holds = signed is not None and not signed.changes and entry.reviewer in signed.reviewers
            holding[record or entry.id] = holds
    return list(holding.values())


def _agree(project: Project, one: Decision, another: Decision) -> bool:
    form = project.records.templates().form(one.template)
    units = {each.data.get("unit") for each in (one, another) if each.after} - {None, ""}
    return len(units) <= 1 and _meaning(one, form) == _meaning(another, form)


def _meaning(decision: Decision, form: Form) -> tuple[bool, str | Decimal | None]:
    """What was decided, however it was spelt: `.00` is `0.00`. But as a patient's number, 007 is not 7."""
    final, text = _verdict(decision)
    field = decision.data["field"]
    if not text or field == form.subject:
        return final, text
    typed = decision.data.get("value") or text
    return final, Decimal(typed) if is_number(decision.data["kind"], typed) else typed


def _under_other_names(ours: list[Decision], theirs: list[Decision]) -> Iterator[Pair]:
    """The same ink has two places where a field was renamed, or a row moved, in one of the copies."""
    by_page: dict[object, list[Decision]] = {}
    for one in ours:
        by_page.setdefault(one.key, []).append(one)
    for another in theirs:
        for one in by_page.get(another.key, ()):
            if one.place != another.place and same_ink(one.box, another.box):
                yield one, another


def _is_answered_twice(pair: Pair) -> bool:
    """Drawing a value for a spot check says nothing about it."""
    return outcome_of(pair[1]) is not Outcome.SAMPLED


def _verdict(decision: Decision) -> tuple[bool, str | None]:
    """Whether it settles the value, and as what."""
    return is_final(decision), decision.after if is_final(decision) else None


def _dispute(ours: Decision, theirs: Decision) -> Change:
    opinions = [[each.reviewer, _verdict(each)[1]] for each in (ours, theirs)]
    data = {**ours.data, "outcome": Outcome.DISPUTED.value, "opinions": opinions, "rejected": []}
    text = next((said for _, said in opinions if said is not None), ours.data["seen"])
    return Change(VALUE, ours.key, ours.place, ours.after, text, ours.box, data, ours.template)
