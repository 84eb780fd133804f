"""Weighs the readings of a value against each other, and says how likely the winner is to be right."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from scanward.extraction.checks.votes import Vote

# A first reading this sure of every character is not read again.
SURE = 0.995
# After one second reading this is enough to stop; after all of them, to trust the value.
SETTLED = 0.985
TRUSTED = 0.975
# Logistic weights, from packaging/models/trust.py: the bias, the surest reading for the winner, PP-OCR's mean support
# for it, the strongest vote against it, and whether both readers saw it.
WEIGHTS = (1.09, 0.57, 0.04, -1.49, 0.54)
TESSERACT_VOTE = 0.45


@dataclass(frozen=True, slots=True)
class Consensus:
    """What the readings of one value come to.

    `ranked` has one opinion for each different text, the winner first.
    """

    ranked: tuple[Vote, ...]
    features: tuple[float, ...]

    @property
    def confidence(self) -> float:
        return 1 / (1 + math.exp(-sum(w * x for w, x in zip(WEIGHTS, self.features, strict=True))))


def _strength(opinion: Vote) -> float:
    """About 0.7 for a toss-up, 2.3 at 90%, and at most 6.9."""
    return -math.log(1.001 - min(opinion.confidence, 1.0))


def _vote(opinion: Vote) -> float:
    weight = TESSERACT_VOTE if opinion.reader == "tesseract" else 1.0
    if opinion.fit is None or opinion.fit.typed is None:
        return 0.0
    return (
        weight
        * (0.3 + _strength(opinion))
        * (0.5 if opinion.fit.repaired else 1.0)
        * (0.15 if opinion.fit.typed.malformed else 1.0)
    )


def weigh(opinions: Sequence[Vote]) -> Consensus:
    """The first opinion is the page's own reading. A range never takes part: it must not choose between digits."""
    votes: dict[str, float] = {}
    for opinion in opinions:
        votes[opinion.key] = votes.get(opinion.key, 0.0) + _vote(opinion)
    keys = sorted(votes, key=lambda key: -votes[key])
    ranked = tuple(max((opinion for opinion in opinions if opinion.key == key), key=_vote) for key in keys)
    agreeing = [opinion for opinion in opinions if opinion.key == keys[0]]
    unrepaired = [opinion for opinion in agreeing if opinion.fit and not opinion.fit.repaired]
    strengths = sorted(map(_strength, unrepaired), reverse=True)
    own = [_strength(opinion) if opinion in unrepaired else 0.0 for opinion in opinions if opinion.reader == "ppocr"]
    dissent = max((_vote(opinion) for opinion in opinions if opinion.key != keys[0]), default=0.0)
    both = len({opinion.reader for opinion in unrepaired}) > 1
    best = strengths[0] if strengths else 0.0
    return Consensus(ranked, (1.0, best, sum(own) / len(own) if own else best / 2, dissent, float(both)))
