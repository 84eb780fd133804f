"""The ensemble's second member: scikit-learn's logistic regression over all of a block's words and its look.

It weighs many weak cues where trees follow a few strong ones, and gives rare labels their due.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from scanward.labels.features import Description
from scanward.labels.schema import FEWEST_PAGES, FeatureColumn, Indexes, Matrix, Scale

if TYPE_CHECKING:
    from scipy.sparse import csr_array

QUANTILES = (0.03, 0.1, 0.25, 0.5, 0.75, 0.9, 0.97)
STEP_WEIGHT = 0.5
ITERATIONS = 100
# By a term's first word: the block's own words count most, those of far blocks least.
TERM_WEIGHTS = {"has": 3.0, "a": 0.5}
OTHER_TERM_WEIGHT = 1.5


@dataclass(frozen=True, eq=False)
class Linear:
    """A trained logistic regression that gives the probability of each label.

    A step is one of `column` being over its `limit`. `weights` has a row for each step, then for each term.
    """

    column: Indexes
    limit: Matrix
    terms: NDArray[np.str_]
    weights: Matrix
    bias: Matrix

    @cached_property
    def _places(self) -> dict[str, int]:
        return {str(term): place for place, term in enumerate(self.terms)}

    def probabilities(self, blocks: Sequence[Description], rows: Matrix) -> Matrix:
        return softmax(_design(blocks, rows[:, self.column] > self.limit, self._places) @ self.weights + self.bias)

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        steps = {"step_column": self.column, "step_limit": self.limit}
        return {**steps, "terms": self.terms, "weights": self.weights, "bias": self.bias}

    @staticmethod
    def from_arrays(arrays: Mapping[str, NDArray[Any]], classes: int, columns: int) -> Linear:
        column, terms = arrays["step_column"].astype(np.intp), arrays["terms"].astype(np.str_)
        limit, weights, bias = (arrays[name].astype(np.float64) for name in ("step_limit", "weights", "bias"))
        sound = (
            column.shape == limit.shape == (len(column),)
            and len(set(terms)) == len(terms)
            and weights.shape == (len(column) + len(terms), classes)
            and bias.shape == (classes,)
            and np.isfinite(weights.sum() + bias.sum())
            and ((column >= 0) & (column < columns)).all()
        )
        if not sound:
            raise ValueError("weights")
        return Linear(column, limit, terms, weights, bias)


def fit_linear(
    blocks: Sequence[Description], rows: Matrix, labels: Indexes, pages: Sequence[int], columns: Sequence[FeatureColumn]
) -> Linear:
    """Every class from 0 to the highest must occur."""
    steps = [
        (index, limit)
        for index, column in enumerate(columns)
        for limit in (np.unique(np.quantile(rows[:, index], QUANTILES)) if column.scale is Scale.CONTINUOUS else [0.5])
    ]
    column, limit = np.array([index for index, _ in steps]), np.array([limit for _, limit in steps])
    terms = known_terms(blocks, pages)
    design = _design(blocks, rows[:, column] > limit, {term: place for place, term in enumerate(terms)})
    return Linear(column, limit, np.array(terms, dtype=np.str_), *fit_weights(design, labels))


def known_terms(blocks: Sequence[Description], pages: Sequence[int]) -> list[str]:
    """Those that are met on several pages."""
    met = {(term, page) for block, page in zip(blocks, pages, strict=True) for term in block.terms}
    return sorted(term for term, count in Counter(term for term, _ in met).items() if count >= FEWEST_PAGES)


def fit_weights(design: csr_array, labels: Indexes) -> tuple[Matrix, Matrix]:
    """Each label's weight for each column of the design, and its bias. Rare labels count as much as common ones."""
    from sklearn.linear_model import LogisticRegression  # Takes a second, and only training needs it.

    weights, bias = np.zeros((design.shape[1], labels.max() + 1)), np.zeros(labels.max() + 1)
    if labels.any() and design.shape[1]:
        fitted = LogisticRegression(max_iter=ITERATIONS, class_weight="balanced").fit(design, labels)
        # Of two classes only the second has weights.
        weights[:, -len(fitted.coef_) :], bias[-len(fitted.coef_) :] = fitted.coef_.T, fitted.intercept_
    return weights, bias


def softmax(odds: Matrix) -> Matrix:
    likelihoods: Matrix = np.exp(odds - odds.max(1, keepdims=True))
    likelihoods /= likelihoods.sum(1, keepdims=True)
    return likelihoods


def _design(blocks: Sequence[Description], steps: NDArray[np.bool_], places: Mapping[str, int]) -> csr_array:
    from scipy.sparse import csr_array, hstack  # Slow to import, so not with the window's modules.

    return csr_array(hstack([csr_array(steps * STEP_WEIGHT), term_design(blocks, places)]))


def term_design(blocks: Sequence[Description], places: Mapping[str, int]) -> csr_array:
    """Blocks by terms."""
    from scipy.sparse import csr_array

    values: list[float] = []
    rows: list[int] = []
    columns: list[int] = []
    for row, block in enumerate(blocks):
        known = [(term.partition(" ")[0], places[term]) for term in sorted(block.terms) if term in places]
        sizes = Counter(family for family, _ in known)
        # A long block's words count no more in all than a short one's.
        values += [TERM_WEIGHTS.get(family, OTHER_TERM_WEIGHT) / sizes[family] ** 0.5 for family, _ in known]
        rows += [row] * len(known)
        columns += [place for _, place in known]
    return csr_array((values, (np.array(rows, np.int32), np.array(columns, np.int32))), (len(blocks), len(places)))
