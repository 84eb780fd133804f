"""What the CRF sees of each token: the paper's features, and the page-wide evidence.

Stored models know features by name, so a name and the way that its value is worked out must never change.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from math import log2

import numpy as np

from scanward.columns.corpus import LONGEST_SHAPE, shape
from scanward.columns.evidence import SplitEvidence
from scanward.columns.tokens import traits
from scanward.columns.widths import Floats

Features = dict[str, float]

EVEN_CHANCE = 0.5
# Chances are kept this far from 0 and 1, so that their log odds stay small.
LEAST_CHANCE = 1e-4
# In lines.
NEAR = 4
# A token's own features enter at this value, so that regularisation prefers evidence that holds for any vocabulary.
LEXICAL = 0.5


def page_features(evidence: SplitEvidence, clusters: Mapping[str, int]) -> list[list[Features]]:
    """For each line, the features of each token."""
    places = _line_places(evidence)
    return [_line_features(evidence, number, place, clusters) for number, place in enumerate(places)]


def _layout(evidence: SplitEvidence) -> str:
    return "sidebar" if evidence.best.widths.sidebar else "even"


def _line_places(evidence: SplitEvidence) -> Iterator[list[str]]:
    """For each line, the features of its place on the page and of the lines around it."""
    chances, layout = evidence.best.chances, _layout(evidence)
    count = len(chances)
    shared = np.cumsum([chance[1:-1].sum() for chance in chances])
    lefts = np.cumsum([0.0, *(1 - chance[0] for chance in chances)])
    for number, measured in enumerate(evidence.measured):
        steps = [step for step in (-2, -1, 1, 2) if 0 <= number + step < count]
        place = (
            f"from start {_rough(number)}",
            f"to end {_rough(count - 1 - number)}",
            f"shared lines above {_rough(shared[number - 1] if number else 0)}",
            f"shared lines below {_rough(shared[-1] - shared[number])}",
            f"left lines just above {round(lefts[number] - lefts[max(number - NEAR, 0)])}",
            f"left lines just below {round(lefts[min(number + 1 + NEAR, count)] - lefts[number + 1])}",
            f"length {min(int(5 * measured.left[-1] / evidence.best.widths.right), 12)}",
            *(f"line {step:+} {_kind(chances[number + step])}" for step in steps),
        )
        yield [f"{layout} {name}" for name in place]


def _line_features(
    evidence: SplitEvidence, number: int, place: list[str], clusters: Mapping[str, int]
) -> list[Features]:
    line, chance, layout = evidence.lines[number], evidence.best.chances[number], _layout(evidence)
    lefts, left_width = evidence.measured[number].left, evidence.best.widths.left
    letterhead = max(split for split in range(len(line) + 1) if not split or evidence.corpus.recurs(line[:split], "L"))
    rights, starts = _odds(np.cumsum(chance)), _odds(chance)
    tokens = []
    for index, token in enumerate(line):
        own = traits(token)
        features = dict.fromkeys(_own_features(token), LEXICAL)
        features[f"cluster {clusters.get(own.word)}"] = LEXICAL
        features[f"after {traits(line[index - 1]).tail if index else 'nothing'}"] = LEXICAL
        features["right"], features["starts"] = rights[index] / 4, starts[index] / 4
        features[f"{layout} at {min(int(4 * lefts[index] / left_width), 8)}"] = LEXICAL
        features["bias"] = 1.0
        if index < LONGEST_SHAPE and layout == "sidebar":
            features[f"shape {shape(line[: index + 1])}"] = 1.0
        if index < letterhead:
            features["letterhead"] = 1.0
        if index == 0:
            features |= dict.fromkeys((*place, "first", f"first {own.word}", f"first {layout} {own.case}"), 1.0)
            features |= {"first starts": starts[0] / 2, f"first {layout} {own.head}": 1.0}
        if index == len(line) - 1:
            features |= dict.fromkeys((f"last {name}" for name in (*place, own.tail)), 1.0)
            features["last right"] = rights[index] / 2
        tokens.append(features)
    return tokens


@lru_cache(maxsize=50_000)
def _own_features(token: str) -> tuple[str, ...]:
    own = traits(token)
    return (
        f"token {own.word}",
        f"length {min(len(token), 12)}",
        f"case {own.case}",
        f"punctuation {not token.isalnum()}",
        f"digits {any(map(str.isdigit, token))}",
        f"soundex {own.sound}",
        f"speech {own.speech}",
    )


def _rough(count: float) -> int:
    return round(1.5 * log2(1 + max(count, 0)))


def _odds(chances: Floats) -> list[float]:
    clipped = np.clip(chances, LEAST_CHANCE, 1 - LEAST_CHANCE)
    return list(np.log(clipped / (1 - clipped)).tolist())


def _kind(chance: Floats) -> str:
    if chance[0] > EVEN_CHANCE:
        return "right"
    return "left" if chance[-1] > EVEN_CHANCE else "both"
