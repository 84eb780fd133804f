"""Measuring how far trusted values deserve it, from a random sample that a person reviews."""

import random
import uuid
from dataclasses import dataclass

from scanward.errors import ScanwardError
from scanward.project import Project
from scanward.project.records.overlay import Outcome, is_final
from scanward.project.types import VALUE
from scanward.workflows.review.value_answers import value_at, value_change

CONFIDENCE = 0.95


@dataclass(frozen=True, slots=True)
class SpotCheck:
    """A trusted value that a person finds unreadable counts as wrong."""

    trusted: int
    drawn: int
    checked: int
    wrong: int

    @property
    def interval(self) -> tuple[float, float]:
        """Clopper and Pearson's, which holds for small samples and for no errors at all."""
        from scipy.special import betaincinv

        tail, wrong, right = (1 - CONFIDENCE) / 2, self.wrong, self.checked - self.wrong
        low = float(betaincinv(wrong, right + 1, tail)) if wrong else 0.0
        return low, float(betaincinv(wrong + 1, right, 1 - tail)) if right else 1.0

    @property
    def summary(self) -> str:
        if self.checked < self.drawn:
            return f"{self.checked} of {self.drawn} sampled values are checked; the rest wait in the queue."
        low, high = self.interval
        return (
            f"{self.wrong} wrong in a random {self.checked} of {self.trusted} trusted values: an error rate of "
            f"{self.wrong / self.checked:.1%} ({CONFIDENCE:.0%} confidence interval {low:.1%} to {high:.1%})."
        )


def draw_sample(project: Project, size: int, seed: int | None = None) -> int:
    """Queues up to `size` trusted values, which stay trusted meanwhile. The draw is in the log like any decision."""
    with project.transaction():
        trusted, identity = project.listings.count_untouched(), uuid.uuid4().hex
        if not trusted or size < 1:
            raise ScanwardError("There are no unchecked trusted values to draw from.")
        drawn = random.Random(seed).sample(range(trusted), min(size, trusted))
        changes = []
        for record, standing in filter(
            None, (value_at(project, *place) for place in project.listings.untouched(drawn))
        ):
            text = standing.value.text
            sample = {"id": identity, "text": text, "trusted": trusted}
            changes.append(value_change(project, record, standing, Outcome.SAMPLED, text, sample=sample))
        project.decisions.record("Draw a spot check", changes)
    return len(changes)


def spot_check_result(project: Project) -> SpotCheck | None:
    """Of the latest draw."""
    draws = [each for each in project.decisions.active(VALUE) if each.data["outcome"] == Outcome.SAMPLED]
    if not draws:
        return None
    latest = draws[-1].data["sample"]
    drawn = [
        each for each in project.decisions.in_force(VALUE) if each.data.get("sample", {}).get("id") == latest["id"]
    ]
    checked = [each for each in drawn if is_final(each)]
    wrong = sum(each.after != each.data["sample"]["text"] for each in checked)
    return SpotCheck(latest["trusted"], len(drawn), len(checked), wrong) if drawn else None
