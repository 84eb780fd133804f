"""Luo et al.'s correction model: replacements of one to three characters, with their probabilities.

Counts come from readers' alternatives and, with a higher weight, from people's decisions. Decisions are counted in
whole numbers, so that taking one back restores the model exactly.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from rapidfuzz.distance import Levenshtein

from scanward.errors import ScanwardError
from scanward.page import Word

FORMAT = 1
LONGEST = 3
DECISION_WEIGHT = 10.0
# However often they have read a character, all that readers say of it counts for less than one decision.
SEED_WEIGHT = 3.0
LOOKALIKES = {"o": "0", "O": "0", "l": "1", "I": "1", "|": "1", "−": "-", "–": "-", "—": "-", "‐": "-"}
Pair = tuple[str, str]


@dataclass(frozen=True, slots=True)
class Replacement:
    """One confusion of a template's pages, with its probability and the number of decisions behind it."""

    seen: str
    right: str
    probability: float
    decisions: int


def replacements(seen: str, right: str) -> list[Pair]:
    """The short edits that turn `seen` into `right`. A dropped character is told with the one beside it."""
    return [(seen[a:b], new) for a, b, new in _edits(seen, right)]


def edit_name(edit: Pair) -> str:
    return " → ".join(side.replace(" ", "␣") or "nothing" for side in edit)


def _edits(seen: str, right: str) -> Iterator[tuple[int, int, str]]:
    blocks = Levenshtein.opcodes(seen, right).as_matching_blocks()
    if not seen or not right or (len(blocks) == 1 and max(len(seen), len(right)) > LONGEST):
        return  # Nothing in common: another value was typed, and no character was misread.
    at, to = 0, 0
    for block in blocks:
        old, new = seen[at : block.a], right[to : block.b]
        if len(old) == len(new) <= LONGEST:
            yield from ((at + k, at + k + 1, new[k]) for k in range(len(old)))
        elif not old and len(new) < LONGEST:
            yield (at - 1, at, seen[at - 1] + new) if at else (0, 1, new + seen[0])
        elif max(len(old), len(new)) <= LONGEST and old:
            yield at, block.a, new
        at, to = block.a + block.size, block.b + block.size


def _in_context(seen: str, right: str) -> list[Pair]:
    """Each edit alone and with its neighbours, as the paper counts substrings."""
    return [
        (seen[start:end], seen[start:a] + new + seen[b:end])
        for a, b, new in _edits(seen, right)
        for start in range(max(b - LONGEST, 0), a + 1)
        for end in range(b, min(start + LONGEST, len(seen)) + 1)
    ]


def _unchanged(seen: str, right: str) -> list[Pair]:
    kept = (seen[block.a : block.a + block.size] for block in Levenshtein.opcodes(seen, right).as_matching_blocks())
    return [(run[k : k + n],) * 2 for run in kept for n in range(1, LONGEST + 1) for k in range(len(run) - n + 1)]


class Confusions:
    """How one template's pages are misread."""

    def __init__(self) -> None:
        self._seeded: dict[str, dict[str, float]] = {}
        self._accepted: dict[str, Counter[str]] = {}
        self._rejected: Counter[Pair] = Counter()
        self._strategies: dict[str, list[Replacement]] = {}
        """Matching asks for the same few thousands of times a page. Every change clears this."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Confusions) and self.to_json() == other.to_json()

    def copy(self) -> "Confusions":
        twin = Confusions()
        twin._seeded = {old: dict(odds) for old, odds in self._seeded.items()}
        twin._accepted = {old: counts.copy() for old, counts in self._accepted.items()}
        twin._rejected = self._rejected.copy()
        return twin

    def seed(self, words: Iterable[Word]) -> None:
        """Counts what a reader thought of each character: that it is right, or one of its alternatives."""
        self._strategies.clear()
        for word in words:
            for character, glyph in zip(word.text, word.glyphs, strict=False):
                odds = self._seeded.setdefault(character, {})
                for other, probability in ((character, glyph.confidence), *glyph.alternatives):
                    odds[other] = round(odds.get(other, 0.0) + probability, 3)

    def learn(self, seen: str, right: str) -> None:
        """A person says that `seen` is `right`; where both are the same, that it was read rightly."""
        self._count(seen, right, 1)

    def unlearn(self, seen: str, right: str) -> None:
        self._count(seen, right, -1)

    def reject(self, seen: str, proposal: str) -> None:
        self._strategies.clear()
        self._rejected += Counter(_in_context(seen, proposal))

    def unreject(self, seen: str, proposal: str) -> None:
        self._strategies.clear()
        self._rejected -= Counter(_in_context(seen, proposal))

    def _count(self, seen: str, right: str, step: int) -> None:
        self._strategies.clear()
        for old, new in _in_context(seen, right) + _unchanged(seen, right):
            counts = +Counter({**self._accepted.get(old, {}), new: self.decisions(old, new) + step})
            if counts:
                self._accepted[old] = counts
            else:
                self._accepted.pop(old, None)

    def decisions(self, seen: str, right: str) -> int:
        return self._accepted[seen][right] if seen in self._accepted else 0

    def rejections(self, seen: str, right: str) -> int:
        return self._rejected[seen, right]

    def refuses(self, seen: str, right: str) -> bool:
        """Whether people rejected the replacement more often than they made it."""
        return self.rejections(seen, right) > self.decisions(seen, right)

    def strategy(self, seen: str) -> list[Replacement]:
        """What else `seen` may stand for, likeliest first."""
        if seen not in self._seeded and seen not in self._accepted and seen not in LOOKALIKES:
            return []
        if seen not in self._strategies:
            self._strategies[seen] = self._strategy(seen)
        return list(self._strategies[seen])

    def _strategy(self, seen: str) -> list[Replacement]:
        others = ((new, share) for new, share in self.distribution(seen).items() if new != seen)
        found = (Replacement(seen, new, share, self.decisions(seen, new)) for new, share in others)
        return sorted(found, key=lambda each: (-each.probability, each.right))

    def distribution(self, seen: str) -> dict[str, float]:
        """The paper's strategy for `seen`: all that it may stand for, itself too. The probabilities add up to 1."""
        seeded = self._seeded.get(seen, {})
        occurrences = max(sum(seeded.values()), 1.0)
        weights = defaultdict(float, {new: SEED_WEIGHT * count / occurrences for new, count in seeded.items()})
        weights[seen] += SEED_WEIGHT - sum(weights.values())
        if seen in LOOKALIKES:
            weights[LOOKALIKES[seen]] += SEED_WEIGHT
        for new, count in self._accepted.get(seen, Counter()).items():
            weights[new] += DECISION_WEIGHT * count
        for new in weights.keys() - {seen}:
            # A rejection speaks for the reading as much as against the replacement.
            refused = min(weights[new], DECISION_WEIGHT * self.rejections(seen, new))
            weights[new] -= refused
            weights[seen] += refused
        total = sum(weights.values())
        return {new: weight / total for new, weight in weights.items() if weight > 0}

    def commonest(self, count: int) -> list[Replacement]:
        """The replacements that people confirmed most, then those that readers suggest; each in its shortest form."""
        found = [
            each
            for seen in sorted({*self._accepted, *self._seeded})
            for each in self.strategy(seen)
            if replacements(each.seen, each.right) == [(each.seen, each.right)]
        ]
        return sorted(found, key=lambda each: (-each.decisions, -each.probability))[:count]

    def to_json(self) -> str:
        rejected = sorted([*pair, count] for pair, count in self._rejected.items())
        stored = {"format": FORMAT, "seeded": self._seeded, "accepted": self._accepted, "rejected": rejected}
        return json.dumps(stored, sort_keys=True)

    @staticmethod
    def from_json(text: str) -> "Confusions":
        model = Confusions()
        try:
            stored = json.loads(text)
            if stored["format"] > FORMAT:
                raise ScanwardError("This correction model was made by a newer Scanward. Update Scanward to open it.")
            model._seeded = {old: {new: float(n) for new, n in odds.items()} for old, odds in stored["seeded"].items()}
            for old, counts in stored["accepted"].items():
                model._accepted[old] = Counter({new: int(count) for new, count in counts.items()})
            model._rejected = Counter({(old, new): int(count) for old, new, count in stored["rejected"]})
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise ScanwardError("The correction model is damaged. Retrain it from the decisions.") from error
        return model
