"""What every witness does: it suggests hypotheses of its own, and scores those of the corrector again."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol

from scanward.correction.lattice import Found, Hypothesis
from scanward.correction.pieces import TextPiece

# No witness brings back a hypothesis that is this unlikely.
OUT_OF_THE_QUESTION = 1e-5


class Witness(Protocol):
    """A source of evidence on one text, such as the denoiser or a second reading of the scan."""

    def suggestions(self, piece: TextPiece) -> Iterable[str]:
        """What it takes the piece for."""

    def odds(self, pieces: Sequence[TextPiece], hypothesis: Hypothesis) -> float:
        """How much likelier it finds the hypothesis than these pieces as they were seen."""


def rescored(found: Found, passage: Sequence[TextPiece], witnesses: Iterable[Witness]) -> Found:
    """At each piece, the chance that its hypotheses have together is shared out again."""
    for witness in witnesses:
        found = [_shared_out(dict(hypotheses), passage, at, witness) for at, hypotheses in enumerate(found)]
    return found


def _shared_out(
    chances: Mapping[Hypothesis, float], passage: Sequence[TextPiece], at: int, witness: Witness
) -> list[tuple[Hypothesis, float]]:
    if len(chances) == 1:
        return list(chances.items())
    scores = {}
    for hypothesis, chance in chances.items():
        if hypothesis.text == hypothesis.seen:
            scores[hypothesis] = chance
        elif chance > OUT_OF_THE_QUESTION:
            odds = witness.odds(passage[at : at + hypothesis.length], hypothesis)
            scores[hypothesis] = chance * odds
    scale = sum(chances.values()) / (sum(scores.values()) or 1)
    return [(hypothesis, score * scale) for hypothesis, score in scores.items()]
