"""Clean text corrupted for the denoiser to learn from, in the paper's two settings."""

from collections import Counter
from collections.abc import Iterable
from enum import StrEnum
from itertools import accumulate, pairwise, product
from random import Random

from scanward.correction.channel import Channel, Misreadings
from scanward.correction.edits import LONGEST_SIDE, Edit, is_pair, look_alikes

LARGEST_ALPHABET = 100
# The share of characters that are misread. Only these teach much, so it is above that of a poor scan.
DENSITY = 0.07
# Windows differ, as scans do: the density is multiplied by one of these.
LEVELS = (0.3, 0.6, 1.0, 1.3)
# Beside a misread character, another is this much likelier.
BURST = 3.0
# No character is misread more often than this, or it could not be learned at all.
HIGHEST_RATE = 0.25
# Random noise has deletions, insertions and substitutions in the proportions of the paper's table 3.
DELETED, INSERTED, SUBSTITUTED = 0.15, 0.08, 0.77

# For each misreading, its chance at one occurrence of the right text.
Rates = dict[Edit, float]


class Noise(StrEnum):
    """The kind of noise that a denoiser is trained on."""

    RANDOM = "random"
    CONFUSIONS = "confusions"


def alphabet_of(clean: str, confusions: Misreadings) -> str:
    """The commonest characters, counting those that only misreadings bring in."""
    counts = Counter(clean)
    for (_, seen), count in confusions.edits.items():
        for character in seen.strip():
            counts[character] += round(count * len(clean) / max(confusions.occasions.get("", 0), 1))
    return "".join(character for character, _ in counts.most_common(LARGEST_ALPHABET))


def noise_rates(noise: Noise, clean: str, alphabet: str, confusions: Misreadings) -> Rates:
    """Scaled so that `DENSITY` of this text is misread."""
    singles = [(right, seen) for right, seen in product(["", *alphabet], repeat=2) if right != seen]
    if noise is Noise.RANDOM:
        rates = {edit: _random_rate(edit, len(alphabet)) for edit in singles}
    else:
        channel = Channel(confusions)
        edits = sorted({*singles, *look_alikes(), *filter(is_pair, confusions.edits)})
        rates = {edit: channel.rate(edit) for edit in edits if "\n" not in edit[1]}
    occasions = Counter(clean) + Counter(map("".join, pairwise(clean)))
    occasions[""] = len(clean)
    scale = DENSITY * len(clean) / sum(occasions[right] * rate for (right, _), rate in rates.items())
    return {edit: scale * rate for edit, rate in rates.items() if occasions[edit[0]]}


def _random_rate(edit: Edit, characters: int) -> float:
    right, seen = edit
    if not seen:
        return DELETED
    return (SUBSTITUTED if right else INSERTED) / characters


def shares_of(right: str, seen: str) -> list[str]:
    """What each of the one or two characters seen stands for. An added character stands for nothing."""
    if len(seen) == 1:
        return [right]
    return ["", right] if right == seen[1] else [right[:1], right[1:]]


class Corrupter:
    """Adds misreadings to clean text."""

    def __init__(self, rates: Iterable[tuple[Edit, float]]) -> None:
        grouped: dict[str, dict[str, float]] = {}
        for (right, seen), rate in rates:
            grouped.setdefault(right, {})[seen] = rate
        self._choices = {right: (list(each), list(accumulate(each.values()))) for right, each in grouped.items()}
        self._rates = {right: min(sum(each.values()), HIGHEST_RATE) for right, each in grouped.items()}

    def corrupted(self, clean: str, random: Random) -> tuple[str, list[str]]:
        """The text as seen, and for each of its characters the none, one or two that it stands for."""
        seen, shares, rates = "", list[str](), self._rates
        level = scale = random.choice(LEVELS)
        at, added = 0, rates.get("", 0.0)
        while at < len(clean):
            one, two = clean[at], clean[at : at + 2]
            single, draw = rates.get(one, 0.0), random.random() / scale
            if draw >= added + single + rates.get(two, 0.0):
                seen += one
                shares.append(one)
                at, scale = at + 1, level
                continue
            replaced = one if draw < added + single else two
            right = "" if draw < added else replaced
            options, weights = self._choices[right]
            if given := random.choices(options, cum_weights=weights)[0]:
                seen += given
                shares += shares_of(right, given)
            elif shares and len(shares[-1]) < LONGEST_SIDE:
                shares[-1] += right
            else:
                continue
            at, scale = at + len(right), level * BURST
        return seen, shares
