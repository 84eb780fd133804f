"""Words of the lexicon that a seen word may stand for."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from scanward.correction.edits import shape

LONGEST_WORD = 40
KEPT = 25
# From each of these lengths on, an unknown word may be one more edit away.
FURTHER_FROM = (3, 6, 10)
# In the first ranking, an edit costs this much log frequency, and more if the shapes differ too.
EDIT_COST, SHAPE_COST = 4.0, 3.0
WIDEST_GAP = 13.0
# Edits and changes of shape together may pass the reach by this much.
SLACK = 5
# A known word is only taken for a misreading of a word that has been seen this often.
COMMON = 4
QUERIES_AT_ONCE = 500


class Index:
    """Finds the words of a lexicon that are close to a seen word.

    Searches by shape, in which accents and look-alike letters are the same, so that they cost no edit.
    """

    def __init__(self, words: Mapping[str, float]) -> None:
        self._words = sorted(words, key=len)
        self._shapes = [shape(word) for word in self._words]
        self._lengths = np.array([len(word) for word in self._words], dtype=int)
        self._weights = np.log([float(words[word]) for word in self._words])

    def near(self, seen: Iterable[str], *, widely: bool) -> dict[str, list[str]]:
        """For each lower-case word, the likeliest few other words."""
        by_length = defaultdict(list)
        for word in seen:
            if len(word) <= LONGEST_WORD:
                by_length[len(word)].append(word)
        found: dict[str, list[str]] = {}
        for length, words in by_length.items():
            reach = 1 + widely * sum(length >= least for least in FURTHER_FROM)
            first, last = np.searchsorted(self._lengths, [length - reach, length + reach + 1])
            for at in range(0, len(words), QUERIES_AT_ONCE):
                found |= self._search(words[at : at + QUERIES_AT_ONCE], first, last, reach, reach + 1 if widely else 1)
        return found

    def _search(self, seen: list[str], first: int, last: int, reach: int, most_edits: int) -> dict[str, list[str]]:
        shapes = [shape(word) for word in seen]
        distances = process.cdist(
            shapes, self._shapes[first:last], scorer=Levenshtein.distance, score_cutoff=reach, dtype=np.uint8
        )
        rows, columns = np.nonzero(distances <= reach)
        if not len(rows):
            return {}
        edits = process.cpdist(
            [seen[row] for row in rows.tolist()],
            [self._words[column] for column in (columns + first).tolist()],
            scorer=Levenshtein.distance,
        )
        shape_edits = distances[rows, columns]
        dropped = np.maximum(self._lengths[columns + first] - len(seen[0]), 0)
        costs = EDIT_COST * edits + SHAPE_COST * (shape_edits - dropped / 2) - self._weights[columns + first]
        close = np.flatnonzero((edits > 0) & (edits + shape_edits <= most_edits + SLACK))
        close = close[np.argsort(costs[close], kind="stable")]
        found: defaultdict[str, list[str]] = defaultdict(list)
        best = np.full(len(seen), np.inf)
        np.minimum.at(best, rows[close], costs[close])
        close = close[costs[close] <= best[rows[close]] + WIDEST_GAP]
        for row, column in zip(rows[close].tolist(), (columns[close] + first).tolist(), strict=True):
            if len(found[seen[row]]) < KEPT:
                found[seen[row]].append(self._words[column])
        return found
