"""A second reviewer: a copy to work on, and merging it back."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from scanward.project import Change, Decision, Project
from scanward.project.log.merge import Pair, merge
from scanward.project.records.anchoring import same_ink
from scanward.project.records.overlay import Outcome, is_final, outcome_of
from scanward.project.storage.folder import discard_project
from scanward.project.types import ROW, VALUE, Progress
from scanward.workflows.pipeline.project_run import REREADINGS


@dataclass(frozen=True, slots=True)
class MergeReport:
    """`agreed` and `disagreed` count the values that both settled; `others`, differences on anything else."""

    documents: int
    decisions: int
    agreed: int
    disagreed: int
    queued: int
    others: int

    @property
    def summary(self) -> str:
        if not self.documents and not self.decisions:
            return "The copy holds nothing new."
        lines = [f"New decisions: {self.decisions}. New documents: {self.documents}."]
        if both := self.agreed + self.disagreed:
            lines.append(f"The reviewers agree on {self.agreed} of {both} values ({self.agreed / both:.0%}).")
        if self.queued:
            lines.append(f"Disagreements now in the review queue: {self.queued}.")
        if self.others:
            lines.append(f"Differences on words, labels or templates: {self.others}. The audit trail shows both sides.")
        return "\n".join(lines)


def copy_for_review(project: Project, folder: Path, blind: bool = True, progress: Progress = lambda *_: None) -> None:
    """A `blind` copy lacks the decisions on values and rows, so that the second reviewer is asked the same, alone."""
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
            if blind:
                copy.decisions.drop(VALUE)
                copy.decisions.drop(ROW)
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
        pairs = [pair for pair in (*pairs, *_under_other_names(ours, theirs)) if _are_opinions(pair)]
        disputes = [_dispute(*pair) for pair in pairs if _opinion(pair[0]) != _opinion(pair[1])]
        if disputes:
            project.decisions.record("Queue disagreements", disputes, undoable=False)
        progress(total, total)
    agreements = [one.after == another.after for one, another in pairs if is_final(one) and is_final(another)]
    others = sum(one.kind != VALUE for one, _ in merged.disagreed)
    agreed = sum(agreements)
    return MergeReport(merged.documents, merged.decisions, agreed, len(agreements) - agreed, len(disputes), others)


def _under_other_names(ours: list[Decision], theirs: list[Decision]) -> Iterator[Pair]:
    """The same ink has two places where a field was renamed, or a row moved, in one of the copies."""
    by_page: dict[object, list[Decision]] = {}
    for one in ours:
        by_page.setdefault(one.key, []).append(one)
    for another in theirs:
        for one in by_page.get(another.key, ()):
            if one.place != another.place and same_ink(one.box, another.box):
                yield one, another


def _are_opinions(pair: Pair) -> bool:
    return outcome_of(pair[1]) is not Outcome.SAMPLED


def _opinion(decision: Decision) -> tuple[bool, str | None]:
    return is_final(decision), decision.after if is_final(decision) else None


def _dispute(ours: Decision, theirs: Decision) -> Change:
    opinions = [[each.reviewer, _opinion(each)[1]] for each in (ours, theirs)]
    data = {**ours.data, "outcome": Outcome.DISPUTED.value, "opinions": opinions, "rejected": []}
    text = next((said for _, said in opinions if said is not None), ours.data["seen"])
    return Change(VALUE, ours.key, ours.place, ours.after, text, ours.box, data, ours.template)
