"""Many small CHAID trees for each label, whose rules give points. The label with the most points wins.

As in the paper, a block collects points at every node on its way down a tree. Its words give points too.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from scanward.labels.chaid import Rule, Tree, condition, grow
from scanward.labels.features import Description
from scanward.labels.linear import QUANTILES, fit_weights, known_terms, term_design
from scanward.labels.schema import FeatureColumn, Indexes, Matrix, Scale
from scanward.labels.splits import Levels, Split, p_values

FEWEST_TREES, MOST_TREES, BLOCKS_PER_TREE = 8, 60, 6
"""For each label. Few blocks leave little for more trees to find."""
FEATURES_PER_TREE = 8
LONGEST_RULE = 3
TERM_CHANCE = 0.25
"""A tree draws a term this much less often than a feature of the look, since words have points of their own."""
# The sizes at which things enter the regression; what is larger gets points more easily.
FEATURE_RULE_SIZE, TREE_RULE_SIZE, TERM_SIZE = 0.3, 0.1, 1.4
RARITY = 0.28
"""A tree's rule grows by this power of how few blocks meet it."""
ENOUGH_BLOCKS = 500
"""With fewer, few splits pass CHAID's tests. The intervals that it starts from then help out, less as blocks come."""
BROADEST_RULE = 0.5
"""A rule that more of the blocks meet only repeats what its sister branch says."""


class Branch(NamedTuple):
    """One condition of a rule: the branch that a block must take at a split."""

    split: Split
    taken: int


Conditions = tuple[Branch, ...]


@dataclass(frozen=True, eq=False)
class Points:
    """The rules, and what each rule and each term gives to each label, in log odds.

    `counts` says how many training blocks of each label met each rule.
    """

    rules: tuple[Conditions, ...]
    counts: Indexes
    of_rules: Matrix
    terms: NDArray[np.str_]
    of_terms: Matrix
    start: Matrix

    @cached_property
    def _places(self) -> dict[str, int]:
        return {str(term): place for place, term in enumerate(self.terms)}

    def met(self, rows: Matrix) -> NDArray[np.bool_]:
        """Blocks by rules."""
        return _met(self.rules, rows)

    def term_sizes(self, block: Description) -> Matrix:
        """How much of each term's points the block gets."""
        sizes: Matrix = term_design([block], self._places).toarray()[0]
        return sizes

    def totals(self, blocks: Sequence[Description], rows: Matrix) -> Matrix:
        """Blocks by labels."""
        totals: Matrix = self.start + self.met(rows) @ self.of_rules + term_design(blocks, self._places) @ self.of_terms
        return totals

    def rule(self, number: int, columns: Sequence[FeatureColumn]) -> Rule:
        conditions = tuple(condition(split, taken, columns) for split, taken in self.rules[number])
        return Rule(conditions, tuple(self.counts[number].tolist()))

    def to_json(self) -> list[Any]:
        return [[[split.column, split.limits, split.groups, taken] for split, taken in path] for path in self.rules]

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        return {
            "rule_counts": self.counts,
            "rule_points": self.of_rules,
            "point_terms": self.terms,
            "term_points": self.of_terms,
            "start_points": self.start,
        }

    @staticmethod
    def read(
        content: list[Any], arrays: Mapping[str, NDArray[Any]], classes: int, columns: Sequence[FeatureColumn]
    ) -> Points:
        rules = tuple(tuple(_read_branch(branch, columns) for branch in path) for path in content)
        counts, terms = arrays["rule_counts"].astype(np.intp), arrays["point_terms"].astype(np.str_)
        of_rules, of_terms, start = (arrays[f"{name}_points"].astype(np.float64) for name in ("rule", "term", "start"))
        sound = (
            counts.shape == of_rules.shape == (len(rules), classes)
            and of_terms.shape == (len(set(terms)), classes) == (len(terms), classes)
            and start.shape == (classes,)
            and np.isfinite(of_rules.sum() + of_terms.sum() + start.sum())
        )
        if not sound:
            raise ValueError("points")
        return Points(rules, counts, of_rules, terms, of_terms, start)


def _read_branch(content: list[Any], columns: Sequence[FeatureColumn]) -> Branch:
    column, limits, groups, taken = content
    split = Split(int(column), tuple(map(float, limits)), tuple(tuple(map(int, group)) for group in groups))
    condition(split, int(taken), columns)  # Fails on a feature or a choice that the model lacks.
    return Branch(split, int(taken))


def learn_points(
    blocks: Sequence[Description],
    rows: Matrix,
    labels: Indexes,
    pages: Sequence[int],
    columns: Sequence[FeatureColumn],
    levels: Levels,
) -> Points:
    """Every class from 0 to the highest must occur."""
    from scipy.sparse import csr_array, hstack  # Slow to import, so not with the window's modules.

    shortage = max(1 - len(blocks) / ENOUGH_BLOCKS, 0)
    fixed = dict.fromkeys(_cuts(rows, columns) if shortage else (), shortage)
    fixed |= dict.fromkeys(_feature_rules(rows, labels, columns, levels), max(FEATURE_RULE_SIZE, shortage))
    paths = list(fixed | dict.fromkeys(_tree_rules(rows, labels, columns, levels)))
    met = _met(paths, rows)
    narrow = met.any(0) & (met.mean(0) <= BROADEST_RULE)
    rules, met = tuple(path for path, kept in zip(paths, narrow, strict=True) if kept), met[:, narrow]
    of_trees = (1 + shortage) * TREE_RULE_SIZE * met.mean(0) ** -RARITY
    sizes = np.array([fixed.get(rule, size) for rule, size in zip(rules, of_trees, strict=True)])
    terms = known_terms(blocks, pages)
    words = TERM_SIZE * term_design(blocks, {term: place for place, term in enumerate(terms)})
    weights, start = fit_weights(csr_array(hstack([csr_array(met * sizes), words])), labels)
    counts = met.T @ np.eye(labels.max() + 1, dtype=np.intp)[labels]
    of_rules, of_terms = weights[: len(rules)] * sizes[:, None], weights[len(rules) :] * TERM_SIZE
    return Points(rules, counts, of_rules, np.array(terms, dtype=np.str_), of_terms, start)


def _cuts(rows: Matrix, columns: Sequence[FeatureColumn]) -> Iterator[Conditions]:
    """Each feature parted at its quantiles, whatever the labels."""
    for index, column in enumerate(columns):
        if column.scale is not Scale.DISCRETE:
            quantiles = np.unique(np.quantile(rows[:, index], QUANTILES).round(2)).tolist()
            for limit in quantiles if column.scale is Scale.CONTINUOUS else [0.0]:
                yield from ((Branch(Split(index, (limit,)), taken),) for taken in (0, 1))


def _feature_rules(
    rows: Matrix, labels: Indexes, columns: Sequence[FeatureColumn], levels: Levels
) -> Iterator[Conditions]:
    """Each feature's values, merged into the groups that tell the labels apart."""
    for index, column in enumerate(columns):
        tree = grow(rows[:, [index]], labels, labels.max() + 1, [column], replace(levels, deepest=1))
        yield from _paths(tree, [index], ())


def _tree_rules(
    rows: Matrix, labels: Indexes, columns: Sequence[FeatureColumn], levels: Levels
) -> Iterator[Conditions]:
    """Each tree sees a few features only, so that many cues get a rule and not just the strongest."""
    random, varied = np.random.default_rng(0), np.flatnonzero(rows.min(0) < rows.max(0))
    chances = np.array([TERM_CHANCE if columns[index].is_term else 1.0 for index in varied.tolist()])
    if not labels.any() or not len(varied):
        return
    trees = min(max(len(labels) // BLOCKS_PER_TREE, FEWEST_TREES), MOST_TREES)
    for label in range(labels.max() + 1):
        is_label = (labels == label).astype(np.intp)
        own_levels = _within_reach(levels, is_label)
        for _ in range(trees):
            size = min(FEATURES_PER_TREE, len(varied))
            seen = random.choice(varied, size, replace=False, p=chances / chances.sum()).tolist()
            tree = grow(rows[:, seen], is_label, 2, [columns[index] for index in seen], own_levels)
            yield from _paths(tree, seen, ())


def _within_reach(levels: Levels, is_label: Indexes) -> Levels:
    """With a page or two labelled, not even a perfect split would pass the levels, so they are eased."""
    counts = np.bincount(is_label)
    eased = float(p_values(np.diag(counts).astype(float))) ** 0.5
    return replace(
        levels,
        merge=max(levels.merge, eased),
        split=max(levels.split, eased),
        smallest_leaf=min(levels.smallest_leaf, int(counts.min())),
        deepest=LONGEST_RULE,
    )


def _paths(tree: Tree, seen: Sequence[int], above: Conditions) -> Iterator[Conditions]:
    if tree.split is not None:
        split = replace(tree.split, column=seen[tree.split.column])
        for taken, child in enumerate(tree.children):
            path = (*above, Branch(split, taken))
            yield path
            yield from _paths(child, seen, path)


def _met(rules: Sequence[Conditions], rows: Matrix) -> NDArray[np.bool_]:
    branches: dict[Split, Indexes] = {}
    met = np.ones((len(rules), len(rows)), dtype=bool)
    for number, path in enumerate(rules):
        for split, taken in path:
            if split not in branches:
                branches[split] = split.branch(rows[:, split.column])
            met[number] &= branches[split] == taken
    return met.T
