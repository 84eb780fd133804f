"""What the text around a piece says about it, apart from the words' meaning."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from scanward.correction.pieces import STOPS, TextPiece

# Noise is judged from this many pieces on either side.
REACH = 120
LEAST_DOUBT = 0.005
# In a list, more than this share of the lines begin with a capital though no sentence has ended.
LISTING = 0.3
SHORTEST_NAME = 4


def local_noise(doubts: Sequence[float], usual: float) -> list[float]:
    """For each piece, how much more often than usual the words around it are misread: one bad page is not all."""
    sums, usual = [0.0, *accumulate(doubts)], max(usual, LEAST_DOUBT)
    spans = ((max(at - REACH, 0), min(at + REACH, len(doubts))) for at in range(len(doubts)))
    return [
        (sums[end] - sums[start] - doubt + 1) / (usual * (end - start - 1) + 1)
        for (start, end), doubt in zip(spans, doubts, strict=True)
    ]


def free_case(passage: Sequence[TextPiece]) -> list[bool]:
    """Where a capital says little: among other capitals, as in names and headings, and at the lines of a list."""
    starts = [
        piece.text[0].isupper()
        for before, piece in pairwise(passage)
        if "\n" in piece.gap and before.key not in STOPS and piece.key[0].isalpha()
    ]
    listing = sum(starts) > LISTING * len(starts)
    capital = [False, *(piece.text[0].isupper() and len(piece.text) > 1 for piece in passage), False]
    free = []
    for at, piece in enumerate(passage):
        before, own, after = capital[at : at + 3]
        in_name = own and (before or after) and len(piece.text) >= SHORTEST_NAME
        free.append(in_name or (listing and "\n" in piece.gap))
    return free
