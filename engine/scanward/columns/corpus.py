"""What labelled pages teach by counting: which tokens follow which, and which lines recur.

Stored models hold these counts, by these keys. A side is L, R, or 1 for a page of one column.

    pairs                  all pairs of neighbouring tokens
    t TAIL, h HEAD         pairs whose first token ends so, and whose second begins so
    c TAIL HEAD            pairs that do both
    w WORD, b WORD WORD    pairs with that second word, and with both words
    L<, L< WORD            lines of a side, and those that open with the word
    L= WORDS               pages on which these words are a whole line of a side
    L~ SHAPE, L. SHAPE     left lines that begin in that shape, and those that end with it
"""

from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from math import log

from scanward.columns.splits import Lines, SplitPage, Tokens
from scanward.columns.tokens import traits

LONGEST_RECURRING, LONGEST_SHAPE = 10, 7
# The chance that a short left line ends at a given token, which weighs as much as so many lines of one shape.
USUAL_END, END_SMOOTHING = 0.3, 4
LEAST_GOING_ON = 0.02
CLASS_SMOOTHING, WORD_SMOOTHING = 2.0, 0.25
# A pair of words repeats far more often within a page than between pages.
SAME_PAGE_WEIGHT = 2
# Log odds after a hyphen: where both parts make a word, and where the second is a word by itself, seen so often.
MENDED_WORD, BROKEN_WORD, OWN_WORD_COUNT = 4.0, -1.5, 3


def count(split_page: SplitPage) -> Counter[str]:
    """One page's counts. Those of several pages add up."""
    counts: Counter[str] = Counter()
    sides = "LR" if split_page.two_columns else "11"
    columns = zip(*split_page.halves, strict=True)
    for side, column in zip(sides, columns, strict=False):
        for first, second in pairwise(traits(token) for part in column for token in part):
            counts.update(("pairs", f"t {first.tail}", f"h {second.head}"))
            counts.update((f"c {first.tail} {second.head}", f"w {second.word}"))
            if first.tail[0].isalpha():
                counts[f"b {first.word} {second.word}"] += 1
        for part in filter(None, column):
            counts[f"{side}< {traits(part[0]).word}"] += 1
            counts[f"{side}<"] += 1
            if len(part) <= LONGEST_RECURRING:
                counts[f"{side}= {_key(part)}"] = 1
            if side == "L" and len(part) <= LONGEST_SHAPE:
                counts.update(f"L~ {shape(part[:length])}" for length in range(1, len(part) + 1))
                counts[f"L. {shape(part)}"] += 1
    return counts


def _key(part: Tokens) -> str:
    return " ".join(traits(token).word for token in part)


def shape(part: Tokens) -> str:
    """Tokens without their words, as in "title capital capital" for a doctor's name."""
    kinds = (own.speech if own.speech in ("title", "preposition") else own.case for own in map(traits, part))
    return " ".join(kind + ":" * token.endswith(":") for kind, token in zip(kinds, part, strict=True))


class Corpus:
    """The counts as they bear on one page. Every answer is a log of odds.

    A training page passes its own counts as `without`, so that it is judged as an unseen page would be.
    """

    def __init__(self, counts: Mapping[str, int], lines: Lines, without: Mapping[str, int] | None = None) -> None:
        self._counts, self._without = counts, without or {}
        words = [[traits(token).word for token in line] for line in lines]
        self._page_words = {word for line in words for word in line}
        self._page_pairs = Counter(pair for line in words for pair in pairwise(line))
        self._total = self._count("pairs") + 1
        self._known: dict[tuple[str, str, bool], float] = {}

    def _count(self, key: str) -> int:
        return self._counts.get(key, 0) - self._without.get(key, 0)

    def follows(self, before: str, token: str, *, adjacent: bool = False) -> float:
        """How much likelier `token` is after `before`. An `adjacent` pair is no evidence of itself."""
        if not before:
            return 0.0
        key = before, token, adjacent
        if key not in self._known:
            self._known[key] = self._follows(*key)
        return self._known[key]

    def _follows(self, before: str, token: str, adjacent: bool) -> float:
        first, second = traits(before), traits(token)
        expected = self._count(f"t {first.tail}") * self._count(f"h {second.head}") / self._total
        odds = (self._count(f"c {first.tail} {second.head}") + CLASS_SMOOTHING) / (expected + CLASS_SMOOTHING)
        if first.tail == "hyphen":
            if self._is_word(first.word + second.word) or self._is_word(f"{first.word}-{second.word}"):
                return log(odds) + MENDED_WORD
            return log(odds) + (BROKEN_WORD if self._count(f"w {second.word}") >= OWN_WORD_COUNT else 0.0)
        if not first.tail[0].isalpha():
            return log(odds)
        expected = odds * self._count(f"w {first.word}") * self._count(f"w {second.word}") / self._total
        seen = self._count(f"b {first.word} {second.word}")
        seen += SAME_PAGE_WEIGHT * (self._page_pairs[first.word, second.word] - adjacent)
        return log(odds * (seen + WORD_SMOOTHING) / (expected + WORD_SMOOTHING))

    def _is_word(self, word: str) -> bool:
        return word in self._page_words or self._count(f"w {word}") > 0

    def recurs(self, part: Tokens, side: str) -> int:
        """On how many pages the tokens were a whole line of that side: L, R, or 1 for a single column."""
        return self._count(f"{side}= {_key(part)}") if 0 < len(part) <= LONGEST_RECURRING else 0

    def ends(self, line: Tokens) -> list[float]:
        """For each split, how much likelier than usual a short left line of that shape is to end there."""
        odds, reached = [0.0], 0.0
        for length in range(1, min(len(line), LONGEST_SHAPE) + 1):
            key = shape(line[:length])
            ended, begun = self._count(f"L. {key}"), self._count(f"L~ {key}")
            chance = (ended + END_SMOOTHING * USUAL_END) / (begun + END_SMOOTHING)
            odds.append(reached + log(chance / USUAL_END))
            reached += log(max(1 - chance, LEAST_GOING_ON) / (1 - USUAL_END))
        return odds + [reached] * (len(line) + 1 - len(odds))

    def opens(self, token: str, side: str, rather_than: str) -> float:
        """How much likelier the token is to open a line of one side than of the other."""
        word = traits(token).word
        here, there = (self._count(f"{name}< {word}") for name in (side, rather_than))
        share = (self._count(f"{side}<") + 1) / (self._count(f"{side}<") + self._count(f"{rather_than}<") + 2)
        return log((here / share + 2) / (there / (1 - share) + 2))
