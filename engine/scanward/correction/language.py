"""The lexicon, and how likely a word is where it stands. All of it is counted in the user's own text."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from itertools import pairwise

from scanward.correction.pieces import BREAK, STOPS, Case, case_of, each_passage, is_word, key_of
from scanward.correction.spelling import Spelling

DISCOUNT = 0.8
# Words this common are a class of their own; the others are classed by their last letters, which carry agreement.
CLASSED_WORDS = 150
CLASS_ENDING = 2
CLASS_SMOOTHING = 5.0
# A listed word counts as if it had been seen after this many different words.
LISTED_WEIGHT = 2
# New text brings more new words than the clean text's own rare words foretell.
NOVELTY = 1.3
# Sizes of the clean text, in words and marks.
MODEST, THIN, THINNEST = 100_000, 20_000, 1000
# Spelling adds nothing to the chance of a word that has been seen in this many contexts.
SPELT_BELOW = 2
# The chance that a new word is one particular word of the dictionary.
IN_DICTIONARY = 1e-6
# A dictionary that has less than this share of the text's words is of another language, and is not used.
SAME_LANGUAGE = 0.7
UNSEEN_MARK = 1e-5
# A word seen this often needs no smoothing.
TRUSTED_COUNT = 3
CASE_SMOOTHING = 0.5
RAREST_CASE = 5e-4
# In the order of `Case`.
CASES_AT_START = (0.06, 0.9, 0.035, 0.005)
CASES_OF_NEW_WORDS = (0.7, 0.2, 0.09, 0.01)
# A large lexicon has nearly all short words in lower case: new ones are abbreviations. Each letter that a new word
# has fewer than this makes it so much rarer.
USUAL_NEW_WORD, SHORT_NEW_WORD = 7, 0.5
CASES_OF_KNOWN_WORDS = (0.75, 0.2, 0.049, 0.001)


@dataclass
class Counts:
    """What is kept of clean text: pairs of neighbouring keys, and words as printed inside sentences."""

    pairs: Counter[tuple[str, str]] = field(default_factory=Counter)
    printed: Counter[str] = field(default_factory=Counter)

    @staticmethod
    def of(texts: Iterable[str]) -> Counts:
        counts = Counts()
        for text in texts:
            for passage in each_passage(text):
                keys = [BREAK, *(piece.key for piece in passage), BREAK]
                counts.pairs.update((before, key) for before, key in pairwise(keys))
                counts.printed.update(
                    piece.text for before, piece in zip(keys, passage, strict=False) if before not in STOPS
                )
        counts.printed = Counter({text: count for text, count in counts.printed.items() if is_word(text)})
        return counts

    def keys(self) -> set[str]:
        return {key for _, key in self.pairs}

    def words(self) -> Counter[str]:
        words: Counter[str] = Counter()
        for (_, key), count in self.pairs.items():
            if key[0].isalpha():
                words[key] += count
        return words

    def word_count(self) -> int:
        return self.words().total()

    def only(self, known: Container[str]) -> Counts:
        """The counts without the words that are not known."""
        dropped = {key for key in self.keys() if key[0].isalpha() and key not in known}
        pairs = {pair: count for pair, count in self.pairs.items() if dropped.isdisjoint(pair)}
        printed = {text: count for text, count in self.printed.items() if key_of(text) in known}
        return Counts(Counter(pairs), Counter(printed))

    def __add__(self, other: Counts) -> Counts:
        return Counts(self.pairs + other.pairs, self.printed + other.printed)


class LanguageModel:
    """A Kneser-Ney bigram model that backs off through word endings to spelling, so that no word is impossible.

    `dictionary` has everyday words in lower case. They are no part of the lexicon, only likelier than other new words.
    """

    def __init__(self, counts: Counts, listed: Iterable[str] = (), dictionary: frozenset[str] = frozenset()) -> None:
        self._pairs = counts.pairs
        frequency: defaultdict[str, int] = defaultdict(int)
        self._totals: defaultdict[str, int] = defaultdict(int)
        for (before, key), count in counts.pairs.items():
            frequency[key] += count
            self._totals[before] += count
        self.frequency = Counter(frequency)
        # Generators, not lists: counting a list would keep the window's thread waiting until it is done.
        self._followers = Counter(before for before, _ in counts.pairs)
        self._contexts = Counter(key for _, key in counts.pairs)
        self._cases: dict[str, list[int]] = {}
        self._usual: dict[str, str] = {}
        for text, count in counts.printed.most_common():
            self._add_printed(text, count)
        for text in listed:
            self._add_printed(text, 1)
            self.frequency[key_of(text)] += LISTED_WEIGHT
            self._contexts[key_of(text)] += LISTED_WEIGHT
        self.words = {key: count for key, count in self.frequency.items() if is_word(key)}
        self.size = max(self.frequency.total(), 1)
        everyday = sum(count for word, count in self.words.items() if word in dictionary)
        self.dictionary = dictionary if everyday >= SAME_LANGUAGE * max(sum(self.words.values()), 1) else frozenset()
        self._context_total = max(self._contexts.total(), 1)
        self.spelling = Spelling(self.words)
        self._novelty = NOVELTY * len(self._contexts) / self._context_total or 1.0
        # A lexicon this thin lacks even everyday words, so being unknown says little against a word.
        self.thin = self.size < THIN
        # A modest one has those, but lacks most names and many forms of a word.
        self.modest = self.size < MODEST
        self._novelty *= max(THIN / max(self.size, THINNEST), 1.0) ** 2
        self._alone: dict[str, float] = {}
        self._overall: dict[str, float] = {}
        self._count_classes()

    def _add_printed(self, text: str, count: int) -> None:
        if (key := key_of(text)) not in self._usual:
            self._usual[key], self._cases[key] = text, [0] * len(CASES_AT_START)
        self._cases[key][case_of(text)] += count

    def _count_classes(self) -> None:
        common = {key for key, _ in self.frequency.most_common(CLASSED_WORDS)}
        self._class = classes = {key: key if key in common else "*" + key[-CLASS_ENDING:] for key in self.frequency}
        self._class_pairs = Counter((classes.get(before, before), classes[key]) for before, key in self._pairs)
        self._class_before: defaultdict[str, int] = defaultdict(int)
        self._class_share: defaultdict[str, float] = defaultdict(float)
        for (before, name), count in self._class_pairs.items():
            self._class_before[before] += count
            self._class_share[name] += count / len(self._pairs)

    def alone(self, key: str) -> float:
        """The chance of a key in a context that has never been seen."""
        if (known := self._alone.get(key)) is None:
            known = max(self._contexts.get(key, 0) - DISCOUNT, 0) / self._context_total
            if not key[0].isalnum():
                known += UNSEEN_MARK
            elif self._contexts.get(key, 0) < SPELT_BELOW:
                known += self._novelty * self.spelling.probability(key)
                if key in self.dictionary:
                    known += self._novelty * IN_DICTIONARY
            known = self._alone[key] = max(known, 1e-60)
        return known

    def overall(self, key: str) -> float:
        """The chance of a key, whatever its context."""
        if (known := self._overall.get(key)) is None:
            count = self.frequency.get(key, 0)
            smoothed = count if count >= TRUSTED_COUNT else self.alone(key) * self._context_total
            known = self._overall[key] = smoothed / self.size
        return known

    def after(self, before: str, key: str) -> float:
        one = self._class.get(before) or "*" + before[-CLASS_ENDING:]
        other = self._class.get(key) or "*" + key[-CLASS_ENDING:]
        expected = self._class_before.get(one, 0) * self._class_share.get(other, 0)
        fit = (self._class_pairs.get((one, other), 0) + CLASS_SMOOTHING) / (expected + CLASS_SMOOTHING)
        lower = fit * self.alone(key)
        if not (total := self._totals.get(before)):
            return lower
        seen = self._pairs.get((before, key))
        return ((seen - DISCOUNT if seen else 0) + DISCOUNT * self._followers[before] * lower) / total

    def neighbours(self, before: str, key: str) -> int:
        """How often the two stood together."""
        return self._pairs.get((before, key), 0)

    def usual_form(self, key: str) -> str:
        return self._usual.get(key, key)

    def case_chances(self, text: str) -> tuple[float, float]:
        """The chance that the word is capitalised this way: inside a sentence, and at its start."""
        if not text[0].isalpha():
            return 1.0, 1.0
        case, seen = case_of(text), self._cases.get(text.lower())
        if seen is None:
            inside = CASES_OF_NEW_WORDS[case]
            if case == Case.LOWER and not self.modest and text not in self.dictionary:
                inside *= SHORT_NEW_WORD ** max(USUAL_NEW_WORD - len(text), 0)
        else:
            inside = (seen[case] + CASE_SMOOTHING * CASES_OF_KNOWN_WORDS[case]) / (sum(seen) + CASE_SMOOTHING)
        if case == Case.MIXED and text != self._usual.get(text.lower()):
            inside /= len(text) ** 2
        if case in (Case.LOWER, Case.TITLE):
            return max(inside, RAREST_CASE), CASES_AT_START[case]
        if case == Case.UPPER:
            return max(inside, RAREST_CASE), max(inside, CASES_AT_START[case])
        return inside, inside
