"""Which decision belongs to which value, after a page was read again or its template edited.

A decision is about ink, so it follows its box through renamed fields and shifted rows. Where ink and name disagree,
it is neither applied nor dropped: the value is asked about again.
"""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from enum import IntEnum

from scanward.extraction.values import Value
from scanward.odl.fields import unnumbered
from scanward.page import Box
from scanward.project.types import VALUE, WORD, Decision

SAME_WIDTH, SAME_HEIGHT = 0.6, 0.5
EDGE_TOLERANCE = 0.35
"""In heights of the line: less than one character."""


class Bearing(IntEnum):
    """How surely a decision is about a value."""

    NONE = 0
    DOUBTFUL = 1
    SURE = 2


@dataclass(frozen=True, slots=True)
class Anchoring:
    """Ties a value to the log, which keeps decisions on it at `place`. `earlier` may have been about it."""

    place: str
    decision: Decision | None = None
    earlier: Decision | None = None


def anchors(
    values: Sequence[Value], decisions: Sequence[Decision], version: str, taken: set[str], retyped: Container[str]
) -> list[Anchoring]:
    """One for each value. `decisions` are oldest first, `version` is the template's, and no new place is in `taken`.

    `retyped` has the IDs of the decisions whose words a person has edited since.
    """
    paths = {unnumbered(value.field) for value in values} if decisions else set()
    found, used = [], set()
    for value in values:
        fits = [(_fit(value, each, paths, version), age, each) for age, each in enumerate(decisions)]
        fit, _, best = max(fits, key=lambda scored: scored[:2], default=(Bearing.NONE, 0, None))
        if best and fit and best.id in retyped and value.seen not in (best.data["seen"], best.after):
            fit = Bearing.DOUBTFUL  # People have said two things of the same ink.
        if best and fit is Bearing.SURE and best.id not in used:
            used.add(best.id)
            found.append(Anchoring(best.place, best))
        else:
            found.append(Anchoring(_free_place(value.field, taken), earlier=best if fit else None))
    return found


def retyped_since(decisions: Sequence[Decision]) -> set[str]:
    """The IDs of the decisions on values whose ink a later word edit covers. `decisions` are oldest first."""
    later_edits: list[Box | None] = []
    retyped = set()
    for decision in reversed(decisions):
        if decision.kind == WORD:
            later_edits.append(decision.box)
        elif decision.kind == VALUE and any(_touch(edit, decision.box) for edit in later_edits):
            retyped.add(decision.id)
    return retyped


def lost_rows(found: Sequence[Anchoring], decisions: Sequence[Decision], version: str) -> list[Decision]:
    """Decisions on rows of a list that the same template no longer finds on the page."""
    met = [each for anchor in found if (each := anchor.decision or anchor.earlier)]
    return [
        each
        for each in decisions
        if "[" in each.data["field"] and each.data["version"] == version
        if not any(each.id == other.id or same_ink(each.box, other.box) for other in met)
    ]


def same_ink(one: Box | None, other: Box | None) -> bool:
    if one is None or other is None:
        return False
    across = one.x_overlap(other) >= SAME_WIDTH * Box.around((one, other)).width
    return across and one.y_overlap(other) >= SAME_HEIGHT * min(one.height, other.height)


def _fit(value: Value, decision: Decision, paths: set[str], version: str) -> Bearing:
    """Whether the decision is about this value: first by its ink, and failing that by its field's name."""
    field = decision.data["field"]
    edited = decision.data["version"] != version  # The template has been edited since.
    agrees = value.text == decision.after
    empty = not value.seen or not decision.data["seen"]
    if same_ink(value.box, decision.box) or (empty and _touch(value.box, decision.box)):
        if unnumbered(field) != unnumbered(value.field) and unnumbered(field) in paths:
            # The old field lives on elsewhere, and what was typed for it may not have been this ink's text.
            return Bearing.DOUBTFUL if edited and not agrees and not empty else Bearing.NONE
        # A decision with no version was made on a half-written file, whose ink may have been another.
        same_print = bool(decision.data["version"]) and _same_edges(value.box, decision.box)
        unchanged = value.seen == decision.data["seen"] or same_print
        return Bearing.SURE if agrees or unchanged or not edited else Bearing.DOUBTFUL
    if "[" in field and value.box and decision.box:
        same_column = unnumbered(field) == unnumbered(value.field)
        return Bearing.DOUBTFUL if same_column and _touch(value.box, decision.box) else Bearing.NONE
    if field != value.field:
        return Bearing.NONE
    same_row = "[" not in field or value.seen == decision.data["seen"]
    return Bearing.SURE if agrees or (same_row and not edited) else Bearing.DOUBTFUL


def _touch(one: Box | None, other: Box | None) -> bool:
    return one is not None and other is not None and one.shared_area(other) > SAME_HEIGHT * min(one.area, other.area)


def _same_edges(one: Box | None, other: Box | None) -> bool:
    if one is None or other is None:
        return False
    return max(abs(one.x0 - other.x0), abs(one.x1 - other.x1)) <= EDGE_TOLERANCE * min(one.height, other.height)


def _free_place(field: str, taken: set[str]) -> str:
    place, number = field, 1
    while place in taken:
        number += 1
        place = f"{field}#{number}"
    taken.add(place)
    return place
