"""Changes to a trained CRF's weights, learned from a few more pages.

CRFsuite cannot add to a model, so they are kept beside it. They are pulled towards zero, so what the pages say
nothing about stays as it was.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from scanward.columns.features import Features
from scanward.columns.widths import Floats

L2 = 5.0
ITERATIONS = 40
SMALLEST_KEPT = 0.002
LEAST_CHANCE = 1e-5
"""However sure the CRF is, pages can overrule it."""


class LabelledLine(NamedTuple):
    """A labelled line: its tokens' features, the chance that the CRF gives each split, and the true one."""

    tokens: Sequence[Features]
    chances: Floats
    split: int


def adjusted(chances: Floats, tokens: Sequence[Features], adjustments: Mapping[str, float]) -> Floats:
    """A weight counts for every split that puts its token on the right."""
    if not adjustments:
        return chances
    to_right = [sum(adjustments.get(name, 0.0) * value for name, value in token.items()) for token in tokens]
    odds = np.log(chances + LEAST_CHANCE) + np.cumsum([0.0, *reversed(to_right)])[::-1]
    likelihoods: Floats = np.exp(odds - odds.max())
    return likelihoods / float(likelihoods.sum())


class LabelledLines:
    """Labelled lines as one table, from any part of which adjustments are learned."""

    def __init__(self, examples: Sequence[LabelledLine]) -> None:
        from scipy.sparse import csr_array  # Slow to import, and not needed to apply a model.

        # A row for each split: the features of the token after it, and none after the last.
        rows = [token for example in examples for token in (*example.tokens, {})]
        places: dict[str, int] = {}
        columns = [places.setdefault(name, len(places)) for token in rows for name in token]
        values = [value for token in rows for value in token.values()]
        self._names = list(places)
        self._table = csr_array((values, columns, np.cumsum([0, *map(len, rows)])), (len(rows), len(places)))
        self._sizes = np.array([len(example.chances) for example in examples], dtype=int)
        self._starts = np.cumsum(self._sizes) - self._sizes
        self._true = self._starts + np.array([example.split for example in examples], dtype=int)
        self._odds = np.log(np.concatenate([[], *(example.chances for example in examples)]) + LEAST_CHANCE)

    def learn(self, chosen: Sequence[bool]) -> dict[str, float]:
        from scipy.optimize import minimize

        if not any(chosen):
            return {}
        loss = partial(self._loss, chosen=np.array(chosen, float))
        start = np.zeros(len(self._names))
        weights = minimize(loss, start, method="L-BFGS-B", jac=True, options={"maxiter": ITERATIONS}).x
        found = zip(self._names, weights.round(4).tolist(), strict=True)
        return {name: weight for name, weight in found if abs(weight) >= SMALLEST_KEPT}

    def _loss(self, weights: Floats, chosen: Floats) -> tuple[float, Floats]:
        """The negative log likelihood of the chosen lines' splits, with the L2 penalty; and its gradient."""
        # Sums run on through the later lines, which adds the same to all of a line's splits.
        odds = self._odds + np.cumsum((self._table @ weights)[::-1])[::-1]
        odds -= np.repeat(np.logaddexp.reduceat(odds, self._starts), self._sizes)
        excess = np.exp(odds)
        excess[self._true] -= 1
        excess *= np.repeat(chosen, self._sizes)
        loss = L2 * weights @ weights - chosen @ odds[self._true]
        return float(loss), 2 * L2 * weights + self._table.T @ np.cumsum(excess)
