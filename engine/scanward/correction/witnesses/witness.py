"""Further opinions on running text: each suggests readings of its own, and scores those of the corrector."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol

from scanward.correction.lattice import Found, Hypothesis
from scanward.correction.pieces import TextPiece

# No witness brings back a reading that is this unlikely.
OUT_OF_THE_QUESTION = 1e-5


class Witness(Protocol):
    """An opinion on one text."""

    def suggestions(self, piece: TextPiece) -> Iterable[str]:
        """What it takes the piece for."""

    def odds(self, pieces: Sequence[TextPiece], reading: Hypothesis) -> float:
        """How much likelier it finds the reading than these pieces as they were seen."""


def rescored(found: Found, passage: Sequence[TextPiece], witnesses: Iterable[Witness]) -> Found:
    """At each piece, the chance that its readings have together is shared out again."""
    for witness in witnesses:
        found = [_shared_out(dict(readings), passage, at, witness) for at, readings in enumerate(found)]
    return found


def _shared_out(
    chances: Mapping[Hypothesis, float], passage: Sequence[TextPiece], at: int, witness: Witness
) -> list[tuple[Hypothesis, float]]:
    if len(chances) == 1:
        return list(chances.items())
    scores = {}
    for reading, chance in chances.items():
        if reading.text == reading.seen:
            scores[reading] = chance
        elif chance > OUT_OF_THE_QUESTION:
            odds = witness.odds(passage[at : at + reading.length], reading)
            scores[reading] = chance * odds
    scale = sum(chances.values()) / (sum(scores.values()) or 1)
    return [(reading, score * scale) for reading, score in scores.items()]
