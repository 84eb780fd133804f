"""How much a string looks like a word of the user's text. This is what protects a right but unknown word."""

from collections import Counter
from collections.abc import Collection

ORDER = 6
# How readily a context gives way to a shorter one.
BACKOFF = 7.0
UNSEEN_CHARACTER, LETTERS = 1e-4, 30
ENDING = 3
PLAUSIBLE_RUN = 4
SHORTEST_STEM = 4
# The share of new words that are another form of a known word, and that are two known words in one.
INFLECTED, COMPOUND = 0.25, 0.05
# An ending that is swapped in only so many pairs of words is a coincidence or a typo.
CHANCE_SWAPS = 2
# Added to counts, so that a small lexicon gives no large chances.
SWAP_SMOOTHING, WORD_SMOOTHING = 20, 1000


class Spelling:
    """A character n-gram model of distinct words (Witten-Bell), mixed with inflections and compounds of them."""

    def __init__(self, words: Collection[str]) -> None:
        self._words = words
        self._grams, self._followers = _count_grams(words)
        self._steps: dict[str, float] = {}
        self._endings: dict[str, list[str]] = {}
        for word in words:
            for stem, ending in _stems(word):
                self._endings.setdefault(stem, []).append(ending)
        self._swaps = Counter(
            (one, other)
            for endings in self._endings.values()
            if len(endings) > 1
            for one in endings
            for other in endings
            if one[:1] != other[:1]
        )
        self._swaps_from: Counter[str] = Counter()
        for (ending, _), count in self._swaps.items():
            self._swaps_from[ending] += count

    def probability(self, word: str) -> float:
        """The chance that the next new word is this one."""
        padded, letters = f"^{word}$", 1.0
        for end in range(2, len(padded) + 1):
            letters *= self._step(padded[max(end - ORDER, 0) : end])
        return (1 - INFLECTED) * letters + INFLECTED * self._inflected(word) + COMPOUND * self._compound(word)

    def has(self, gram: str) -> bool:
        """Whether some word holds these characters, where ^ and $ are its ends."""
        return gram in self._grams

    def is_plausible(self, word: str) -> bool:
        """Whether every short run of its letters occurs in some known word."""
        padded = f"^{word}$"
        return all(padded[at : at + PLAUSIBLE_RUN] in self._grams for at in range(len(padded) - PLAUSIBLE_RUN + 1))

    def _step(self, gram: str) -> float:
        if not gram:
            return max(UNSEEN_CHARACTER, 1 / (LETTERS + len(self._words)))
        if (known := self._steps.get(gram)) is None:
            known, context = self._step(gram[1:]), gram[:-1]
            if weight := BACKOFF * self._followers.get(context, 0):
                known = (self._grams.get(gram, 0) + weight * known) / (self._grams[context] + weight)
            self._steps[gram] = known
        return known

    def _inflected(self, word: str) -> float:
        swaps = sum(
            max(self._swaps.get((other, ending), 0) - CHANCE_SWAPS, 0) / (self._swaps_from[other] + SWAP_SMOOTHING)
            for stem, ending in _stems(word)
            for other in self._endings.get(stem, ())
        )
        return swaps / (len(self._words) + WORD_SMOOTHING)

    def _compound(self, word: str) -> float:
        cuts = range(SHORTEST_STEM, len(word) - SHORTEST_STEM + 1)
        pairs = sum(word[:cut] in self._words and word[cut:] in self._words for cut in cuts)
        return pairs / (len(self._words) / 10 + WORD_SMOOTHING) ** 2


def _count_grams(words: Collection[str]) -> tuple[dict[str, int], dict[str, int]]:
    """How often each run of characters occurs, and how many different characters follow it."""
    padded = (f"^{word}$" for word in words)
    grams = dict(Counter(word[at : at + ORDER] for word in padded for at in range(len(word))))
    by_length: list[list[str]] = [[] for _ in range(ORDER + 1)]
    for gram in grams:
        by_length[len(gram)].append(gram)
    followers: dict[str, int] = {}
    # Each shorter run is the start of longer ones, so only distinct runs need be visited.
    for length in range(ORDER, 0, -1):
        for gram in by_length[length]:
            if (start := gram[:-1]) in followers:
                followers[start] += 1
                grams[start] += grams[gram]
            else:
                followers[start], grams[start] = 1, grams[gram]
                by_length[length - 1].append(start)
    return grams, followers


def _stems(word: str) -> list[tuple[str, str]]:
    return [(word[:cut], word[cut:]) for cut in range(max(len(word) - ENDING, SHORTEST_STEM), len(word) + 1)]
