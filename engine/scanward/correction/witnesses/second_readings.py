"""Second readings of doubtful words' crops, as a witness to the corrector."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence

from rapidfuzz.distance import Levenshtein

from scanward.correction.lattice import Hypothesis
from scanward.correction.pieces import TextPiece, is_word, normalised, passages

# For a word's start and end in the text, what each further look at its crop saw.
SecondReadings = Mapping[tuple[int, int], Sequence[str]]

# Each edit by which a hypothesis lies nearer to what a look saw multiplies its odds by this, up to so many edits.
NEARER, MOST_EDITS = 6.0, 2


class CropWitness:
    """Favours the hypotheses that lie nearest to what further looks at the ink saw."""

    def __init__(self, text: str, readings: SecondReadings) -> None:
        self._text, self._readings, self._spans = text, readings, sorted(readings)

    def suggestions(self, piece: TextPiece) -> Iterator[str]:
        for look in self._word([piece])[2]:
            for other in (each.text for passage in passages(look) for each in passage):
                if is_word(other) and 2 * Levenshtein.distance(other, piece.text) <= len(piece.text):
                    yield other

    def odds(self, pieces: Sequence[TextPiece], hypothesis: Hypothesis) -> float:
        before, after, looks = self._word(pieces)
        seen, nearer = self._text[pieces[0].start : pieces[-1].end], 0
        for look in looks:
            was, now = (_distance(before + each + after, look) for each in (seen, hypothesis.text))
            nearer += min(max(was - now, -MOST_EDITS), MOST_EDITS)
        return NEARER**nearer

    def confirms(self, pieces: Sequence[TextPiece], right: str) -> bool:
        """Whether several looks were taken, and each saw just this."""
        looks = self._word(pieces)[2]
        texts = ([piece.text for passage in passages(look) for piece in passage] for look in looks)
        return len(looks) > 1 and all(right in each for each in texts)

    def sees_digits(self, pieces: Sequence[TextPiece]) -> bool:
        """Whether a look saw more digits in their word than the first reading has."""
        before, after, looks = self._word(pieces)
        read = _digits(before + after + "".join(piece.text for piece in pieces))
        return any(_digits(look) > read for look in looks)

    def _word(self, pieces: Sequence[TextPiece]) -> tuple[str, str, list[str]]:
        """What the pieces' word has before and after them, and its second readings."""
        first, last = pieces[0].start, pieces[-1].end
        at = bisect_right(self._spans, first, key=lambda span: span[0])
        if not at or self._spans[at - 1][1] < last:
            return "", "", []
        start, end = self._spans[at - 1]
        looks = [_unspaced(look) for look in self._readings[start, end] if look]
        return self._text[start:first], self._text[last:end], looks


def _digits(text: str) -> int:
    return sum(map(str.isdigit, text))


def _unspaced(text: str) -> str:
    """A look at one stretched word sees spaces where there are none, so spaces are no evidence."""
    return "".join(normalised(text).split())


def _distance(text: str, look: str) -> int:
    return Levenshtein.distance(_unspaced(text), look)
