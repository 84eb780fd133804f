"""What the CRF sees of each token: the paper's features, and the page-wide evidence."""

from collections.abc import Mapping
from functools import lru_cache
from math import log2

import numpy as np

from scanward.columns.corpus import LONGEST_SHAPE, shape
from scanward.columns.evidence import SplitEvidence
from scanward.columns.tokens import traits
from scanward.columns.widths import Floats

Features = dict[str, float]

SURE = 1e-4
NEAR = 4
# A token's own features enter at this value, so that regularisation prefers evidence that holds for any vocabulary.
LEXICAL = 0.5


def page_features(evidence: SplitEvidence, clusters: Mapping[str, int]) -> list[list[Features]]:
    """For each line, the features of each token."""
    chances, layout = evidence.best.chances, "sidebar" if evidence.best.widths.sidebar else "even"
    shared = np.cumsum([chance[1:-1].sum() for chance in chances])
    lefts = np.cumsum([0.0, *(1 - chance[0] for chance in chances)])
    page = []
    for number, line in enumerate(evidence.lines):
        chance, measured = chances[number], evidence.measured[number]
        place = (
            f"{layout} from start {_rough(number)}",
            f"{layout} to end {_rough(len(chances) - 1 - number)}",
            f"{layout} shared lines above {_rough(shared[number - 1] if number else 0)}",
            f"{layout} shared lines below {_rough(shared[-1] - shared[number])}",
            f"{layout} left lines just above {round(lefts[number] - lefts[max(number - NEAR, 0)])}",
            f"{layout} left lines just below {round(lefts[min(number + 1 + NEAR, len(chances))] - lefts[number + 1])}",
            f"{layout} length {min(int(5 * measured.left[-1] / evidence.best.widths.right), 12)}",
            *(
                f"{layout} line {step:+} {_kind(chances[number + step])}"
                for step in (-2, -1, 1, 2)
                if 0 <= number + step < len(chances)
            ),
        )
        known = max(split for split in range(len(line) + 1) if not split or evidence.corpus.recurs(line[:split], "L"))
        rights, starts = _odds(np.cumsum(chance)), _odds(chance)
        tokens = []
        for index, token in enumerate(line):
            features = dict.fromkeys(_own_features(token), LEXICAL)
            features[f"cluster {clusters.get(traits(token).word)}"] = LEXICAL
            features[f"after {traits(line[index - 1]).tail if index else 'nothing'}"] = LEXICAL
            features["right"], features["starts"] = rights[index] / 4, starts[index] / 4
            features[f"{layout} at {min(int(4 * measured.left[index] / evidence.best.widths.left), 8)}"] = LEXICAL
            features["bias"] = 1.0
            if index < LONGEST_SHAPE and layout == "sidebar":
                features[f"shape {shape(line[: index + 1])}"] = 1.0
            if index < known:
                features["letterhead"] = 1.0
            if index == 0:
                features |= dict.fromkeys((*place, "first", f"first {traits(token).word}"), 1.0)
                features[f"first {layout} {traits(token).case}"] = 1.0
                features |= {"first starts": starts[0] / 2, f"first {layout} {traits(token).head}": 1.0}
            if index == len(line) - 1:
                features |= dict.fromkeys((f"last {name}" for name in (*place, traits(token).tail)), 1.0)
                features["last right"] = rights[index] / 2
            tokens.append(features)
        page.append(tokens)
    return page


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
    clipped = np.clip(chances, SURE, 1 - SURE)
    return list(np.log(clipped / (1 - clipped)).tolist())


def _kind(chance: Floats) -> str:
    return "right" if chance[0] > 0.5 else "left" if chance[-1] > 0.5 else "both"
