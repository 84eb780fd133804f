"""Measuring how far trusted values deserve it, from a random sample that a person reviews."""

import random
import uuid

from scanward.errors import ScanwardError
from scanward.formats.exports.provenance import SpotCheck
from scanward.project import Decision, Project
from scanward.project.records.decided.overlay import Outcome, is_final
from scanward.project.types import VALUE
from scanward.workflows.review.value_answers import value_at, value_change

RIGHT, WRONG, WAITING = "right", "wrong", "waiting"


def draw_sample(project: Project, size: int, seed: int | None = None) -> int:
    """Queues up to `size` trusted values, which stay trusted meanwhile. The draw is in the log like any decision."""
    with project.transaction():
        trusted, identity = project.listings.count_untouched(), uuid.uuid4().hex
        if not trusted or size < 1:
            raise ScanwardError("There are no unchecked trusted values to draw from.")
        drawn = random.Random(seed).sample(range(trusted), min(size, trusted))
        values = (value_at(project, *place) for place in project.listings.untouched(drawn))
        changes = []
        for record, standing in filter(None, values):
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
    sampled = (each for each in project.decisions.in_force(VALUE) if "sample" in each.data)
    drawn = [each for each in sampled if each.data["sample"]["id"] == latest["id"]]
    checked = [each for each in drawn if is_final(each)]
    wrong = sum(spot_check_verdict(each) == WRONG for each in checked)
    return SpotCheck(latest["trusted"], len(drawn), len(checked), wrong) if drawn else None


def spot_check_verdict(decision: Decision) -> str:
    """What came of a value that was drawn; empty for any other."""
    if "sample" not in decision.data:
        return ""
    if not is_final(decision):
        return WAITING
    return RIGHT if decision.after == decision.data["sample"]["text"] else WRONG
