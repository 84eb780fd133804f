"""The chance of each hypothesis of a passage, given all the others: forward-backward over a lattice."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod
from typing import NamedTuple

from scanward.correction.edits import Edit
from scanward.correction.language import LanguageModel
from scanward.correction.pieces import BREAK, STOPS, TextPiece

# After these a capital is neither expected nor surprising.
OPENERS = frozenset(':-–—•*"«“(;')
# There, capitals go by this mixture of their chances inside a sentence and at its start.
FREE_AS_INSIDE, FREE_AS_START = 0.7, 0.3
# Hypotheses this much worse than the best so far are dropped.
BEAM = 1e-5
# In pieces.
LONGEST_HYPOTHESIS = 5
# The share of full stops that a reader or a writer leaves out.
LOST_STOP = 0.02


@dataclass(slots=True, eq=False)
class Hypothesis:
    """What some pieces may say. `weight` holds all that does not depend on the neighbours."""

    seen: str
    text: str
    keys: tuple[str, ...]
    length: int
    differences: tuple[Edit, ...]
    # The chance of its capitals inside a sentence and at its start.
    inside: float
    at_start: float
    fixed: float = 1.0
    weight: float = 1.0
    # A change that writers make too, such as a hyphen in a compound.
    stylistic: bool = False


# For each piece, the hypotheses that start there with their chances.
Found = list[list[tuple[Hypothesis, float]]]


class LatticePosition(NamedTuple):
    """One position in the lattice.

    The hypotheses that start at a piece; one of them has length 1. `noise` scales the chance of each misreading.
    """

    hypotheses: Sequence[Hypothesis]
    free_case: bool = False
    noise: float = 1.0


class Lattice(NamedTuple):
    """A passage with the hypotheses of each piece, and their chances."""

    pieces: Sequence[TextPiece]
    places: Sequence[LatticePosition]
    found: Found


def chances(places: Sequence[LatticePosition], language: LanguageModel) -> Found:
    found: Found = [[] for _ in places]
    start, reach, before = 0, 0, BREAK
    for at, (hypotheses, _, _) in enumerate(places):
        if len(hypotheses) > 1:
            reach = max(reach, at + max(hypothesis.length for hypothesis in hypotheses))
        elif at >= reach:
            # Every path runs through this piece, so what lies before it can be settled.
            if at == start:
                found[at].append((hypotheses[0], 1.0))
            else:
                found[start : at + 1] = _settle(places[start : at + 1], before, language)
            start, before = at + 1, hypotheses[0].keys[-1]
    found[start:] = _settle(places[start:], before, language)
    return found


def _settle(places: Sequence[LatticePosition], first: str, language: LanguageModel) -> Found:
    after = language.after
    forward: list[dict[str, float]] = [{first: 1.0}, *({} for _ in places)]
    arcs, scales = [], []
    for at, (hypotheses, free_case, noise) in enumerate(places):
        for before, so_far in forward[at].items():
            if so_far < BEAM:
                continue
            for hypothesis in hypotheses:
                if before in STOPS:
                    case = hypothesis.at_start
                elif free_case or before in OPENERS:
                    case = FREE_AS_INSIDE * hypothesis.inside + FREE_AS_START * hypothesis.at_start
                else:
                    case = hypothesis.inside
                step = after(before, hypothesis.keys[0]) * case
                if hypothesis.at_start > hypothesis.inside and before not in STOPS:
                    step += (
                        LOST_STOP * noise * after(before, ".") * after(".", hypothesis.keys[0]) * hypothesis.at_start
                    )
                step *= hypothesis.weight * noise ** len(hypothesis.differences)
                target, last = forward[at + hypothesis.length], hypothesis.keys[-1]
                target[last] = target.get(last, 0.0) + so_far * step
                arcs.append((at, before, hypothesis, step))
        # Rescaled at each piece, or a long doubtful stretch would underflow.
        scales.append(max(forward[at + 1].values()))
        for ahead in forward[at + 1 : at + 1 + LONGEST_HYPOTHESIS]:
            for key in ahead:
                ahead[key] /= scales[-1]
    backward: list[dict[str, float]] = [*({} for _ in places), dict.fromkeys(forward[-1], 1.0)]
    total = sum(forward[-1].values())
    found: list[dict[Hypothesis, float]] = [{} for _ in places]
    for at, before, hypothesis, step in reversed(arcs):
        scale = scales[at] if hypothesis.length == 1 else prod(scales[at : at + hypothesis.length])
        rest = step / scale * backward[at + hypothesis.length].get(hypothesis.keys[-1], 0.0)
        backward[at][before] = backward[at].get(before, 0.0) + rest
        found[at][hypothesis] = found[at].get(hypothesis, 0.0) + forward[at][before] * rest / total
    return [list(hypotheses.items()) for hypotheses in found]
