"""scikit-learn's extremely randomised trees, kept as plain arrays: no pickle, and no scikit-learn to apply them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scanward.labels.schema import Indexes, Matrix

TREES = 150
FEATURES_TRIED = 0.25
LEAF = -1


@dataclass(frozen=True, eq=False)
class Forest:
    """A trained forest that gives the probability of each label.

    The nodes of all trees in a row. Children come after their parent, so every walk ends.
    """

    roots: Indexes
    column: Indexes
    limit: Matrix
    left: Indexes
    right: Indexes
    shares: Matrix

    def probabilities(self, rows: Matrix) -> Matrix:
        rows = rows.astype(np.float32).astype(np.float64)  # As scikit-learn compares them.
        nodes = np.tile(self.roots, (len(rows), 1))
        while (inner := self.left[nodes] != LEAF).any():
            lower = np.take_along_axis(rows, self.column[nodes], 1) <= self.limit[nodes]
            nodes = np.where(inner, np.where(lower, self.left[nodes], self.right[nodes]), nodes)
        votes: Matrix = self.shares[nodes].mean(1)
        return votes

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        return dict(vars(self))

    @staticmethod
    def from_arrays(arrays: Mapping[str, NDArray[Any]], classes: int, columns: int) -> Forest:
        roots, column, left, right = (arrays[name].astype(np.intp) for name in ("roots", "column", "left", "right"))
        limit, shares = (arrays[name].astype(np.float64) for name in ("limit", "shares"))
        nodes = np.arange(len(left))
        sound = (
            column.shape == left.shape == right.shape == limit.shape == nodes.shape
            and shares.shape == (len(nodes), classes)
            and np.isfinite(shares).all()
            and roots.ndim == 1
            and 0 <= roots.min() <= roots.max() < len(nodes)
            and 0 <= column.min() <= column.max() < columns
            and ((left == LEAF) | ((nodes < left) & (nodes < right))).all()
            and LEAF <= min(left.min(), right.min()) <= max(left.max(), right.max()) < len(nodes)
        )
        if not sound:
            raise ValueError("forest")
        return Forest(roots, column, limit, left, right, shares)


def fit_forest(rows: Matrix, labels: Indexes) -> Forest:
    """Every class from 0 to the highest must occur."""
    from sklearn.ensemble import ExtraTreesClassifier  # Takes a second, and only training needs it.

    ensemble = ExtraTreesClassifier(TREES, criterion="entropy", max_features=FEATURES_TRIED, random_state=0)
    trees = [estimator.tree_ for estimator in ensemble.fit(rows, labels).estimators_]
    roots = np.cumsum([0, *(tree.node_count for tree in trees[:-1])])

    def children(side: str) -> Indexes:
        local = [getattr(tree, side) for tree in trees]
        return np.concatenate([np.where(at == LEAF, LEAF, at + root) for at, root in zip(local, roots, strict=True)])

    return Forest(
        roots,
        np.concatenate([np.maximum(tree.feature, 0) for tree in trees]),
        np.concatenate([tree.threshold for tree in trees]),
        children("children_left"),
        children("children_right"),
        np.concatenate([tree.value[:, 0] for tree in trees]),
    )
