"""Improved CHAID's choice at one node: merge each feature's alike values, then take the highest Tschuprow's T."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import comb, factorial

import numpy as np

from scanward.labels.schema import FeatureColumn, Indexes, Matrix, Scale

INTERVALS = 4


@dataclass(frozen=True, slots=True)
class Levels:
    """The thresholds by which a tree is grown.

    Two groups of values stay apart under the p-value `merge`; a node is split under the p-value `split`.
    """

    merge: float = 0.001
    split: float = 0.01
    bonferroni: bool = True
    smallest_leaf: int = 2
    deepest: int = 20


@dataclass(frozen=True, slots=True)
class Split:
    """How a node of a tree divides its blocks among its children.

    A continuous or yes-no feature parts at `limits`; a discrete one into `groups` of choices.
    """

    column: int
    limits: tuple[float, ...] = ()
    groups: tuple[tuple[int, ...], ...] = ()

    @property
    def branches(self) -> int:
        return len(self.groups) or len(self.limits) + 1

    def branch(self, values: Matrix) -> Indexes:
        """The branch that each value takes; -1 for a choice that this node never met."""
        if not self.groups:
            return np.searchsorted(self.limits, values)
        taken = np.full(len(values), -1)
        for index, group in enumerate(self.groups):
            taken[np.isin(values, group)] = index
        return taken


def _independence(tables: Matrix) -> tuple[Matrix, Matrix]:
    """Expected counts and degrees of freedom of tables shaped (..., groups, labels), empty rows and columns aside."""
    rows, columns = tables.sum(-1, keepdims=True), tables.sum(-2, keepdims=True)
    expected = rows * columns / np.maximum(rows.sum(-2, keepdims=True), 1)
    freedom = np.maximum((rows > 0).sum((-2, -1)) - 1, 0) * np.maximum((columns > 0).sum((-2, -1)) - 1, 0)
    return np.maximum(expected, 1e-12), freedom


def tschuprow(tables: Matrix) -> Matrix:
    """χ² / (n √((K-1)(L-1))), from 0 for independence to 1."""
    expected, freedom = _independence(tables)
    chi_square = ((tables - expected) ** 2 / expected).sum((-2, -1))
    strength: Matrix = chi_square / np.maximum(tables.sum((-2, -1)) * np.sqrt(freedom), 1)
    return strength


def bonferroni(values: int, groups: int, ordered: bool) -> int:
    """In how many ways so many values could have been merged into so many groups (Kass, 1980)."""
    if ordered:
        return comb(values - 1, groups - 1)
    ways: int = sum((-1) ** i * comb(groups, i) * (groups - i) ** values for i in range(groups))
    return ways // factorial(groups)


def best_split(rows: Matrix, labels: Indexes, columns: Sequence[FeatureColumn], levels: Levels) -> Split | None:
    """None where no feature passes the split level."""
    indicators = np.eye(labels.max() + 1)[labels][:, np.unique(labels)]
    varied = rows.min(0) < rows.max(0)
    candidates: list[tuple[float, Split]] = []
    for scale in Scale:
        chosen = [index for index, column in enumerate(columns) if column.scale is scale and varied[index]]
        if chosen:
            candidates += _best_of_scale(rows[:, chosen], indicators, chosen, scale, levels)
    return max(candidates, key=lambda candidate: candidate[0])[1] if candidates else None


def _best_of_scale(
    values: Matrix, indicators: Matrix, columns: Sequence[int], scale: Scale, levels: Levels
) -> Iterator[tuple[float, Split]]:
    if scale is Scale.CONTINUOUS:
        bins = (values[:, :, None] > _interval_limits(values, indicators)).sum(2)
    else:
        bins = values.astype(np.intp)
    tables = np.stack([(bins == number).T @ indicators for number in range(bins.max() + 1)], axis=1)
    ordered, filled = scale is not Scale.DISCRETE, (tables.sum(2) > 0).sum(1)
    tables, group_of_bin = _merged(tables, ordered, levels)
    strength, chances, counts = tschuprow(tables), p_values(tables), (tables.sum(2) > 0).sum(1)
    for best in np.argsort(-strength, kind="stable"):
        if counts[best] <= 1:
            return
        adjustment = bonferroni(int(filled[best]), int(counts[best]), ordered) if levels.bonferroni else 1
        if chances[best] * adjustment <= levels.split:
            groups = [
                np.unique(values[group_of_bin[best][bins[:, best]] == group, best]) for group in range(counts[best])
            ]
            yield float(strength[best]), _split_between(columns[best], groups, ordered)
            return


def _split_between(column: int, groups: Sequence[Matrix], ordered: bool) -> Split:
    if not ordered:
        return Split(column, groups=tuple(tuple(map(int, group)) for group in groups))
    return Split(column, tuple(_plain_number(low[-1], high[0]) for low, high in pairwise(groups)))


def _plain_number(low: float, high: float) -> float:
    """A short number about midway, from `low` up to but not including `high`."""
    middle = float(low + high) / 2
    if low % 1 == high % 1 == 0:
        return float(middle // 1)  # Counts read best without a half.
    return next(short for digits in range(4) if abs((short := round(middle, digits)) - middle) <= (high - low) / 4)


def _interval_limits(values: Matrix, indicators: Matrix) -> Matrix:
    """For each feature its quantiles and its best single cut, which quantiles would miss for a rare label."""
    count = len(values)
    order = values.argsort(0)
    ranked = np.take_along_axis(values, order, 0)
    sizes, totals = np.arange(1, count)[:, None], indicators.sum(0)
    deviation = np.zeros((count - 1, values.shape[1]))
    for label, total in enumerate(totals):
        deviation += (indicators[:, label][order].cumsum(0)[:-1] - sizes * total / count) ** 2 / total
    best = np.where(ranked[:-1] < ranked[1:], deviation / (sizes * (count - sizes)), -1).argmax(0)
    quantiles = ranked[np.arange(1, INTERVALS) * count // INTERVALS]
    return np.vstack([quantiles, ranked[best, np.arange(len(best))]]).T


def p_values(tables: Matrix) -> Matrix:
    """By the likelihood ratio. To Pearson's χ², any two blocks of a rare label that meet are significant."""
    from scipy.special import chdtrc, xlogy  # Slow to import, and not needed to apply a model.

    expected, freedom = _independence(tables)
    statistic = 2 * xlogy(tables, tables / expected).sum((-2, -1))
    return np.where(freedom > 0, chdtrc(np.maximum(freedom, 1), np.maximum(statistic, 0)), 1.0)


def _merged(tables: Matrix, ordered: bool, levels: Levels) -> tuple[Matrix, Indexes]:
    """Merges the most alike pair of groups until all differ, for all features at once. Also each bin's group."""
    features, width, _ = tables.shape
    order = np.argsort(tables.sum(2) == 0, axis=1, kind="stable")
    tables, group_of_bin = np.take_along_axis(tables, order[:, :, None], 1), order.argsort(1)
    for size in range(width, 1, -1):
        first, second = (np.arange(size - 1), np.arange(1, size)) if ordered else np.triu_indices(size, 1)
        pairs = np.stack([tables[:, first], tables[:, second]], axis=2)
        smaller = pairs.sum(3).min(2)
        # A group too small for a leaf merges first, however much it differs.
        likeness = np.where(smaller > 0, p_values(pairs) + (smaller < levels.smallest_leaf), -1)
        best = likeness.argmax(1)
        merging = np.flatnonzero(likeness[np.arange(features), best] > levels.merge)
        if not len(merging):
            break
        kept, gone = first[best[merging]], second[best[merging]]
        tables[merging, kept] += tables[merging, gone]
        tables[merging, gone] = 0
        closed_up = np.argsort(np.arange(width) == gone[:, None], axis=1, kind="stable")
        tables[merging] = np.take_along_axis(tables[merging], closed_up[:, :, None], 1)
        groups = group_of_bin[merging]
        group_of_bin[merging] = np.where(groups == gone[:, None], kept[:, None], groups - (groups > gone[:, None]))
    return tables, group_of_bin
