"""The misreadings nearby, as a witness to the corrector: each typeface and each scan has confusions of its own."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from scanward.correction.channel import Channel
from scanward.correction.edits import Edit, is_capitalised
from scanward.correction.lattice import Hypothesis, Lattice
from scanward.correction.pieces import TextPiece

# Nearby is within this many characters on either side.
REACH = 800
# The confusion's usual rate weighs as much as this many misreadings nearby.
USUAL_WEIGHT = 1.0
NEGLIGIBLE = 0.05


class _Occurrence(NamedTuple):
    """A place where a confusion may have been made."""

    start: int
    seen: str
    chance: float


class HabitWitness:
    """Favours a confusion that was found more often nearby than its usual rate foretells, and the other way round."""

    def __init__(self, text: str, channel: Channel, lattices: Iterable[Lattice]) -> None:
        self._text, self._channel = text, channel
        self._noise: dict[int, float] = {}
        self._occurrences: defaultdict[Edit, list[_Occurrence]] = defaultdict(list)
        for pieces, places, hypotheses in lattices:
            for piece, place, rivals in zip(pieces, places, hypotheses, strict=True):
                self._noise[piece.start] = place.noise
                for hypothesis, chance in rivals:
                    for edit in channel.edits(hypothesis.differences) if chance > NEGLIGIBLE else ():
                        self._occurrences[edit].append(_Occurrence(piece.start, hypothesis.seen, chance))

    def suggestions(self, piece: TextPiece) -> Iterable[str]:
        return ()

    def odds(self, pieces: Sequence[TextPiece], hypothesis: Hypothesis) -> float:
        at, odds = pieces[0].start, 1.0
        nearby = self._text[max(at - REACH, 0) : at + REACH]
        for edit in self._channel.edits(hypothesis.differences):
            occasions = nearby.count(" " * is_capitalised(edit) + edit[0])
            expected = self._channel.rate(edit) * occasions * self._noise[at]
            odds *= (self._found(edit, at, hypothesis.seen) + USUAL_WEIGHT) / (expected + USUAL_WEIGHT)
        return odds

    def _found(self, edit: Edit, at: int, seen: str) -> float:
        """In other words only: a name that recurs is no evidence against itself."""
        occurrences = self._occurrences.get(edit, [])
        first, last = (bisect_left(occurrences, (place,)) for place in (at - REACH, at + REACH))
        return sum(each.chance for each in occurrences[first:last] if each.seen != seen)
