"""Measuring how far trusted values deserve it, from a random sample that a person reviews."""

import random
import uuid
from dataclasses import dataclass

from scanward.errors import ScanwardError
from scanward.extraction.values import Status
from scanward.project import PageKey, Project
from scanward.workflows.review.answers import value_change
from scanward.workflows.review.overlay import Outcome, Standing, is_final
from scanward.workflows.review.questions import VALUE
from scanward.workflows.review.values import PageValues, values_of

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


def trusted_values(project: Project) -> list[tuple[PageKey, PageValues, Standing]]:
    """Those that nobody has looked at. An empty one counts: that the page shows no value can be wrong too."""
    return [
        (key, page, standing)
        for key, page in values_of(project).pages()
        for standing in page.standings
        if standing.value.status is Status.OK and not standing.anchor.decision and not standing.computed
    ]


def draw_sample(project: Project, size: int, seed: int | None = None) -> int:
    """Queues up to `size` trusted values, which stay trusted meanwhile. The draw is in the log like any decision."""
    trusted, values, identity = trusted_values(project), values_of(project), uuid.uuid4().hex
    if not trusted or size < 1:
        raise ScanwardError("There are no unchecked trusted values to draw from.")
    changes = []
    for key, page, standing in random.Random(seed).sample(trusted, min(size, len(trusted))):
        sample = {"id": identity, "text": standing.value.text, "trusted": len(trusted)}
        changes.append(value_change(values, key, page, standing, Outcome.SAMPLED, standing.value.text, sample=sample))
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
