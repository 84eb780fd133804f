"""Logical rules: a label gains or loses by the labels of the blocks before and after it."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from enum import StrEnum
from math import log2
from typing import NamedTuple

import numpy as np

from scanward.labels.schema import Matrix

EDGE = "(page edge)"
OTHERWISE = "(otherwise)"
STRONGEST = 4
STRONGEST_LEARNED = 2


class Side(StrEnum):
    """Which neighbour in reading order a logical rule looks at."""

    BEFORE = "before"
    AFTER = "after"


class Situation(NamedTuple):
    """What a logical rule applies to: a label beside a neighbour.

    `neighbour` is the label of the block on that side, EDGE, or OTHERWISE for all that have no rule.
    """

    label: str
    side: Side
    neighbour: str


Gains = Mapping[Situation, int]


def learn_gains(pages: Iterable[Sequence[str | None]]) -> dict[Situation, int]:
    """A gain is how many times twice as likely a label is beside that neighbour. Unlabelled blocks are None."""
    met: Counter[Situation] = Counter()
    for labels in pages:
        padded = [EDGE, *labels, EDGE]
        for before, label, after in zip(padded, labels, padded[2:], strict=False):
            for side, neighbour in ((Side.BEFORE, before), (Side.AFTER, after)):
                if label and neighbour:
                    met[Situation(label, side, neighbour)] += 1
    gains = {}
    for side in Side:
        pairs = [situation for situation in met.elements() if situation.side is side]
        own, beside = Counter(pair.label for pair in pairs), Counter(pair.neighbour for pair in pairs)
        for label, count in own.items():
            unmet = 0.0
            for neighbour, frequency in beside.items():
                expected, situation = count * frequency / len(pairs), Situation(label, side, neighbour)
                if met[situation]:
                    gains[situation] = _gain(met[situation], expected)
                else:
                    unmet += expected
            gains[Situation(label, side, OTHERWISE)] = _gain(0, unmet)
    return dict(sorted(gains.items()))


def _gain(seen: float, expected: float) -> int:
    return max(-STRONGEST_LEARNED, min(STRONGEST_LEARNED, round(log2((seen + 1) / (expected + 1)))))


def gain_of(gains: Gains, situation: Situation) -> int:
    return gains.get(situation, gains.get(situation._replace(neighbour=OTHERWISE), 0))


def logical_probabilities(gains: Gains, labels: Sequence[str], beliefs: Matrix) -> Matrix:
    """For each block and label, from 0 to 1, where a half is no gain. `beliefs` are the blocks' likely labels."""
    around = np.zeros((len(beliefs) + 2, len(labels) + 1))
    around[1:-1, :-1], around[[0, -1], -1] = beliefs, 1
    total = np.zeros_like(beliefs)
    for side, neighbours in ((Side.BEFORE, around[:-2]), (Side.AFTER, around[2:])):
        table = [[gain_of(gains, Situation(label, side, other)) for label in labels] for other in (*labels, EDGE)]
        total += neighbours @ np.array(table)
    return 0.5 + total / (4 * STRONGEST)
