"""The words nearby, as a witness to the corrector: a letter keeps coming back to its subject."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence

from scanward.correction.language import LanguageModel
from scanward.correction.lattice import Hypothesis, Lattice
from scanward.correction.pieces import TextPiece

# Nearby is within this many characters on either side, which hold about so many pieces in all.
REACH, PIECES_NEARBY = 1100, 400
# How much a word's frequency nearby adds to its usual one, which is taken to be at least the second.
WEIGHT, RAREST = 0.3, 1e-6


class TopicWitness:
    """Favours a word that stands nearby more often than it usually does."""

    def __init__(self, language: LanguageModel, lattices: Iterable[Lattice]) -> None:
        self._language = language
        self._starts: defaultdict[str, list[int]] = defaultdict(list)
        for lattice in lattices:
            for piece, rivals in zip(lattice.pieces, lattice.found, strict=True):
                if rivals:
                    likeliest, _ = max(rivals, key=lambda rival: rival[1])
                    self._starts[likeliest.keys[-1]].append(piece.start)

    def suggestions(self, piece: TextPiece) -> Iterable[str]:
        return ()

    def odds(self, pieces: Sequence[TextPiece], hypothesis: Hypothesis) -> float:
        at = pieces[0].start
        return self._lift(hypothesis.keys, at) / self._lift([piece.key for piece in pieces], at)

    def _lift(self, keys: Sequence[str], at: int) -> float:
        if len(keys) > 1 or not keys[0][0].isalpha():
            return 1.0
        starts = self._starts.get(keys[0], [])
        nearby = starts[bisect_left(starts, at - REACH) : bisect_left(starts, at + REACH)]
        share = (len(nearby) - (at in nearby)) / PIECES_NEARBY
        return 1 + WEIGHT * share / max(self._language.overall(keys[0]), RAREST)
