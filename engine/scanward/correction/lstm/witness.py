"""The denoiser as a witness to the corrector."""

from collections.abc import Iterator, Sequence

from scanward.correction.lattice import Hypothesis
from scanward.correction.lstm.denoiser import DenoisedText, Denoiser
from scanward.correction.pieces import TextPiece, is_word

# What a fully trained denoiser's odds count for: they largely repeat the corrector's own evidence.
WEIGHT = 0.7
# It misses many misreadings that the lexicon sees, so only its yes counts: the lowest odds cancel the leaning.
LOWEST_ODDS, LEANING = 0.45, 1.8
# One that restored no more than the first share of characters in training has no say; from the second, a full one.
UNTRAINED, TRAINED = 0.3, 0.65


def say_of(denoiser: Denoiser) -> float:
    """From 0 to 1. One that is hardly trained does more harm than good."""
    return min(max((denoiser.restored - UNTRAINED) / (TRAINED - UNTRAINED), 0.0), 1.0)


class DenoiserWitness:
    """Runs a denoiser over the pieces of a text, set as it learned them: on one line, between single spaces."""

    def __init__(self, denoiser: Denoiser, passages: Sequence[Sequence[TextPiece]]) -> None:
        parts, length, self._starts = [], 0, {}
        for piece in (piece for passage in passages for piece in passage):
            parts.append(" " + piece.text if piece.gap else piece.text)
            length += len(parts[-1])
            self._starts[piece.start] = length - len(piece.text)
        self._denoised = DenoisedText(denoiser, "".join(parts))
        self._say = say_of(denoiser)

    def rewritten(self, pieces: Sequence[TextPiece]) -> tuple[str, float]:
        """What it would write for these pieces by itself, and how sure it is."""
        return self._denoised.rewritten(*self._span(pieces))

    def suggestions(self, piece: TextPiece) -> Iterator[str]:
        if len(piece.text) > 1 and is_word(text := self.rewritten([piece])[0]):
            yield text

    def odds(self, pieces: Sequence[TextPiece], hypothesis: Hypothesis) -> float:
        if hypothesis.text.lower() == hypothesis.seen.lower():  # Of capitals it knows no more than the lexicon.
            return 1.0
        odds = max(self._denoised.odds(*self._span(pieces), hypothesis.text), LOWEST_ODDS)
        return float((LEANING * odds**WEIGHT) ** self._say)

    def _span(self, pieces: Sequence[TextPiece]) -> tuple[int, int]:
        return self._starts[pieces[0].start], self._starts[pieces[-1].start] + len(pieces[-1].text)
