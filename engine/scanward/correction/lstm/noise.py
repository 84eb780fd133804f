"""Clean text corrupted for the denoiser to learn from, in the paper's two settings."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from random import Random

from scanward.correction.edits import Edit

# The paper's windows: 20 characters of clean text, padded to 23 once corrupted.
WINDOW, PADDED = 20, 23
# The chances of no, one and two edits in a window: about 3% of the characters.
EDITS_IN_WINDOW = (0.5, 0.38, 0.12)
# Deletions, insertions and substitutions, in the proportions of the paper's table 3.
DELETED, INSERTED = 0.15, 0.08
TWO_AT_ONCE = 0.15


class Noise(StrEnum):
    """The kind of noise that a denoiser is trained on."""

    RANDOM = "random"
    CONFUSIONS = "confusions"


@dataclass(frozen=True, slots=True)
class NoisyCharacter:
    """One character as seen, and the up to two characters that it stands for."""

    seen: str
    right: str


class Corrupter:
    """Adds misreadings to clean text.

    With `confusions`, they are the only substitutions; without, any character may replace any other.
    """

    def __init__(self, alphabet: str, confusions: Mapping[Edit, float] | None, random: Random) -> None:
        self._alphabet, self._random = alphabet, random
        self._confusions: dict[str, list[tuple[str, float]]] | None = None
        if confusions is not None:
            self._confusions = {}
            for (right, seen), count in confusions.items():
                if right and seen:
                    self._confusions.setdefault(right, []).append((seen, count))

    def corrupted(self, window: str) -> list[NoisyCharacter]:
        cells, random = [NoisyCharacter(character, character) for character in window], self._random
        for _ in range(random.choices(range(len(EDITS_IN_WINDOW)), EDITS_IN_WINDOW)[0]):
            at, kind = random.randrange(1, len(cells)), random.random()
            size = 1 + (random.random() < TWO_AT_ONCE)
            if kind < DELETED:
                if len(merged := cells[at - 1].right + cells[at].right) <= 2 and len(cells) > 2:
                    cells[at - 1 : at + 1] = [NoisyCharacter(cells[at - 1].seen, merged)]
            elif kind < DELETED + INSERTED:
                cells[at:at] = [NoisyCharacter(random.choice(self._alphabet), "") for _ in range(size)]
            elif self._confusions is None:
                cells[at : at + size] = [
                    NoisyCharacter(random.choice(self._alphabet), cell.right) for cell in cells[at : at + size]
                ]
            else:
                self._confuse(cells, self._confusions)
        return cells[:PADDED]

    def _confuse(self, cells: list[NoisyCharacter], confusions: Mapping[str, list[tuple[str, float]]]) -> None:
        intact = "".join(cell.seen if cell.seen == cell.right else "\0" for cell in cells)
        places = [
            (at, right, seen, count)
            for at in range(len(intact))
            for right in dict.fromkeys((intact[at], intact[at : at + 2]))
            for seen, count in confusions.get(right, ())
        ]
        if places:
            at, right, seen, _ = self._random.choices(places, [place[3] for place in places])[0]
            shares = (right,) if len(seen) == 1 else (right[0], right[1:])
            cells[at : at + len(right)] = map(NoisyCharacter, seen, shares)
