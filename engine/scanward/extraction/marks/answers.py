"""From the pen's work at a question's options to its answer, and to any reason to ask."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from scanward.extraction.marks.evidence import MarkEvidence
from scanward.odl.tree import Marks

TWO_MARKS = "more than one option is marked"
CORRECTED = "one mark seems to be scribbled out, and another made instead"
SCRIBBLED = "a mark may be scribbled out"
FAINT = "a mark is faint or very small"
BETWEEN = "a mark stands between or beside the options"
RUNS_ON = "a stroke runs through an option, and may not be meant for it"
STRUCK = "a line through an option may strike it out"
HIDDEN = "an option is hidden, or not printed where the sample has it"
OUT_OF_PLACE = "several options on this page are hidden, or not printed where the sample has them"

# Strengths: under the first there is no mark, and from the second on there is one. Between them a person is asked.
EMPTY, MARKED = 0.45, 1.0
# Darkness of a mark that is surely no shadow of one: in itself, and as a share of the page's other marks.
DARK, AS_DARK = 0.17, 0.5
# Where a question has one plain mark, a trace this much weaker at another option is no second answer.
OUTWEIGHED = 0.7
# A scribble has this many times the ink of the writer's marks, and fills its option this much.
HEAVY, HEAVIER, DENSE = 1.8, 1.35, 1.25
FILLED, MOSTLY = 1.6, 0.45
BLOT = 1.25
"""In squares of a mark's size: with no other marks to go by, more ink than this is more than filling a box takes."""
LEAST_PRINT = 0.7
# In sizes of a mark, from an option to a stroke that is not on it: one that may be a second answer, one that is
# proposed, and one that may be the answer, as a ring round the option's label is.
CLOSE, NEAR, FAR = 0.6, 1.5, 5.0
SMALLEST = 0.27
"""Of the ink in the writer's marks."""


@dataclass(frozen=True, slots=True)
class MarkedAnswer:
    """The options that are proposed, counted from 0, the `strengths` of all, and any `doubt`."""

    marked: tuple[int, ...]
    strengths: tuple[float, ...]
    doubt: str = ""


class MarkingStyle:
    """How this page's writer marks an option, going by all the marks on it."""

    def __init__(self, evidence: Sequence[MarkEvidence]) -> None:
        plain = [each for each in evidence if each.extent >= MARKED and each.darkness >= DARK]
        darkness = sorted(each.darkness for each in plain)
        # Show-through may well outnumber the marks, so the darker ones are gone by.
        self._dark = max(DARK, AS_DARK * darkness[len(darkness) * 3 // 4]) if plain else DARK
        self._marks = [each for each in plain if each.darkness >= self._dark]
        # With a row or a column missing, all the others may be a step out.
        self.is_out_of_place = sum(each.printed < LEAST_PRINT for each in evidence) > 1
        self._least_ink = SMALLEST * median(each.amount for each in self._marks) if self._marks else 0.0

    def strength(self, mark: MarkEvidence) -> float:
        """1 for the least that is surely a mark."""
        drawn = min(mark.stroke, mark.amount / self._least_ink) if self._least_ink else mark.stroke
        return min(max(drawn, mark.ring, mark.fill), self.strength_by_ink(mark.darkness))

    def strength_by_ink(self, darkness: float) -> float:
        return float((darkness / self._dark) ** 1.5)

    @property
    def fills_in(self) -> bool:
        return len(self._marks) > 2 and _are_fills(self._marks)

    def is_scribble(self, mark: MarkEvidence) -> bool:
        """Whether it is so much heavier than the writer's other marks that it may take one back."""
        others = [each for each in self._marks if each is not mark]
        if mark.fill < (MARKED if mark.amount > BLOT else DENSE):
            return False
        if not others:
            return mark.amount > BLOT
        if _are_fills(others):
            return mark.overhang > max(1.0, HEAVY * median(each.overhang for each in others))
        return mark.amount > max(HEAVY * median(each.amount for each in others), BLOT / 2) or mark.fill > HEAVY * DENSE


def _are_fills(marks: Sequence[MarkEvidence]) -> bool:
    return sum(each.solid or each.fill >= FILLED for each in marks) >= MOSTLY * len(marks)


def answer_to(
    marks: Marks, evidence: Sequence[MarkEvidence], strays: Sequence[tuple[int, float]], style: MarkingStyle
) -> MarkedAnswer:
    """For each mark in the question's area that is on no option, `strays` has the nearest one and the gap to it."""
    strengths = tuple(map(style.strength, evidence))
    marked = [at for at, strength in enumerate(strengths) if strength >= MARKED]
    is_single = marks.kind == "one"
    least = OUTWEIGHED if is_single and marked else EMPTY
    faint = [at for at, strength in enumerate(strengths) if least <= strength < MARKED]
    scribbled = [at for at in marked if style.is_scribble(evidence[at])]
    if is_single and len(marked) > 1:  # Beside a mark that is much lighter, less will do for a scribble.
        lightest = min(evidence[at].fill for at in marked)
        is_light = lightest < FILLED and not style.fills_in
        scribbled += [at for at in marked if is_light and evidence[at].fill > max(DENSE, HEAVIER * lightest)]
    clean = [at for at in marked if at not in scribbled]
    strays = [*strays, *((at, CLOSE) for at, each in enumerate(evidence) if each.beside)]
    reach = CLOSE if is_single and marked else FAR
    beside = sorted((gap, at) for at, gap in strays if at not in marked and gap < reach)
    likely = [at for gap, at in beside if gap < NEAR]

    def answer(proposed: Sequence[int], doubt: str = "") -> MarkedAnswer:
        return MarkedAnswer(tuple(proposed), strengths, doubt)

    if style.is_out_of_place:
        return answer(marked, OUT_OF_PLACE)
    if scribbled:
        return answer(clean, CORRECTED) if clean else answer(faint or likely[:1] or scribbled, SCRIBBLED)
    if is_single and len(marked) > 1:
        own = [at for at in marked if not (evidence[at].shared or evidence[at].sprawling)]
        return answer(own if len(own) == 1 else marked, TWO_MARKS)
    if beside:
        return answer(marked or likely[:1], BETWEEN)
    if any(evidence[at].astray for at in marked):
        return answer(marked, BETWEEN)
    if any(each.printed < LEAST_PRINT for each in evidence):
        return answer(marked, HIDDEN)
    if any(evidence[at].shared or evidence[at].sprawling for at in marked):
        return answer(marked, RUNS_ON)
    if any(evidence[at].flat and evidence[at].fill < MARKED for at in marked):
        return answer(marked, STRUCK)
    if faint:
        likely = sorted((at for at in faint if strengths[at] > (EMPTY + MARKED) / 2), key=lambda at: -strengths[at])
        return answer((marked or likely[:1]) if is_single else sorted(marked + likely), FAINT)
    return answer(marked)
