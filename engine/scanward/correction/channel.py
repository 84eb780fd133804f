"""How likely a reader is to see one text where another is printed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import prod

from scanward.correction.edits import Edit, guessed_chance, is_capitalised, is_pair, parts, stretches

# A guess weighs as much as this many observed misreadings.
GUESS_WEIGHT = 0.5
# Taken off every count, so that a doubtful word cannot vouch for itself.
OWN_SHARE = 0.6
# The guesses describe a reader that gets this share of characters wrong.
GUESSED_NOISE = 0.008
LEAST_NOISE, MOST_NOISE = 0.1, 5.0
CHARACTERS_OF_GUESS = 500
FEWEST_OCCASIONS = 100
LEAST_OF_GUESS = 0.5
# A blot or a faint patch seldom spoils one letter alone: each further slip in a word is this much likelier.
BURST, BURST_BESIDE = 4.0, 15.0


@dataclass
class Misreadings:
    """Misreadings, and how often there was the occasion for them. Counts are fractions where the finding is unsure."""

    edits: defaultdict[Edit, float] = field(default_factory=lambda: defaultdict(float))
    # For each right text of up to two characters; "" counts the places where something could have been added,
    # and "^l" the words that begin with an l.
    occasions: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))

    def add_occasions(self, right: str, count: float = 1.0) -> None:
        self.occasions[""] += count * len(right)
        self.occasions["^" + right[:1]] += count
        for at, character in enumerate(right):
            self.occasions[character] += count
            if at:
                self.occasions[right[at - 1 : at + 1]] += count

    def add_edits(self, edits: Iterable[Edit], count: float = 1.0) -> None:
        for edit in edits:
            self.edits[edit] += count

    def plus(self, other: Misreadings, weight: float = 1.0) -> Misreadings:
        total = Misreadings(self.edits.copy(), self.occasions.copy())
        for edit, count in other.edits.items():
            total.edits[edit] += count * weight
        for right, count in other.occasions.items():
            total.occasions[right] += count * weight
        return total

    def commonest(self, limit: int) -> list[tuple[Edit, float]]:
        return sorted(self.edits.items(), key=lambda item: (-item[1], item[0]))[:limit]


class Channel:
    """The noisy-channel model: the chance of seeing one text where another is printed.

    `words` holds chances of whole words misread as others: a reader with a dictionary errs by the word.
    """

    def __init__(self, misreadings: Misreadings, words: Mapping[tuple[str, str], float] | None = None) -> None:
        self._misreadings, self._words = misreadings, words or {}
        expected = GUESSED_NOISE * CHARACTERS_OF_GUESS
        misread = sum(count for edit, count in misreadings.edits.items() if edit not in (("", " "), ("", "-")))
        noise = (misread + expected) / (GUESSED_NOISE * misreadings.occasions.get("", 0) + expected)
        self.noise = min(max(noise, LEAST_NOISE), MOST_NOISE)
        self._singles: dict[Edit, float] = {}
        self._stretches: dict[Edit, float] = {}

    def chance(self, right: str, seen: str, differences: tuple[Edit, ...]) -> float:
        """`differences` are the `stretches` of the two texts."""
        chance = BURST ** (len(differences) - 1) if differences else 1.0
        for stretch in differences:
            if (known := self._stretches.get(stretch)) is None:
                known = self._stretches[stretch] = max(self.rate(stretch), self._in_parts(stretch))
            chance *= known
        whole = self._words.get((right, seen), 0.0)
        return chance if chance > whole else whole

    def edits(self, differences: tuple[Edit, ...]) -> list[Edit]:
        """The confusion pairs in the differences. A pair of several characters also counts by its parts while new."""
        found: list[Edit] = []
        for stretch in differences:
            if self.rate(stretch) < self._in_parts(stretch):
                found += parts(stretch)
            if self.rate(stretch):
                found.append(stretch)
        return found

    def edits_between(self, right: str, seen: str) -> list[Edit]:
        return self.edits(stretches(right, seen))

    def _in_parts(self, stretch: Edit) -> float:
        slips = parts(stretch)
        return prod(map(self.rate, slips)) * BURST_BESIDE ** (len(slips) - 1)

    def rate(self, edit: Edit) -> float:
        """The chance of one confusion, at one occurrence of its right text."""
        if (known := self._singles.get(edit)) is None:
            known = 0.0
            if is_pair(edit):
                guess = guessed_chance(edit) * self.noise
                count = max(self._misreadings.edits.get(edit, 0) - OWN_SHARE, 0)
                occasions = self._misreadings.occasions.get("^" * is_capitalised(edit) + edit[0], 0)
                # A confusion that has been seen twice is real, however unlikely its shapes.
                repeated = (count - 1) / (occasions + FEWEST_OCCASIONS)
                known = max(
                    (count + GUESS_WEIGHT) / (occasions + GUESS_WEIGHT / guess), repeated, guess * LEAST_OF_GUESS
                )
            self._singles[edit] = known
        return known
