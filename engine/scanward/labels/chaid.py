"""Improved CHAID trees (Belaïd, Moinel and Rangoni, 2010), and their branches as readable rules."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from scanward.labels.schema import FeatureColumn, Indexes, Matrix, Scale
from scanward.labels.splits import Levels, Split, best_split

# A node's shares lean on its parent's as if these were so many more blocks, so a leaf of two is never certain.
PARENT_WEIGHT = 1.0


@dataclass(frozen=True, slots=True)
class Rule:
    """The way to one leaf, and how many training blocks of each class lie there."""

    conditions: tuple[str, ...]
    counts: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Tree:
    """A node of a CHAID tree, with the nodes below it."""

    counts: tuple[int, ...]
    split: Split | None = None
    children: tuple[Tree, ...] = ()

    def probabilities(self, rows: Matrix, parent: Matrix | None = None) -> Matrix:
        prior = np.full(len(self.counts), 1 / len(self.counts)) if parent is None else parent
        shares = (np.array(self.counts) + PARENT_WEIGHT * prior) / (sum(self.counts) + PARENT_WEIGHT)
        result = np.tile(shares, (len(rows), 1))
        if self.split is not None and len(rows):
            taken = self.split.branch(rows[:, self.split.column])
            for index, child in enumerate(self.children):
                result[taken == index] = child.probabilities(rows[taken == index], shares)
        return result

    def rule_for(self, row: Matrix, columns: Sequence[FeatureColumn]) -> Rule:
        if self.split is None or (taken := int(self.split.branch(row[[self.split.column]])[0])) < 0:
            return Rule((), self.counts)
        rule = self.children[taken].rule_for(row, columns)
        return Rule((condition(self.split, taken, columns), *rule.conditions), rule.counts)

    def rules(self, columns: Sequence[FeatureColumn]) -> Iterator[Rule]:
        if self.split is None:
            yield Rule((), self.counts)
            return
        for index, child in enumerate(self.children):
            for rule in child.rules(columns):
                yield Rule((condition(self.split, index, columns), *rule.conditions), rule.counts)

    def to_json(self) -> dict[str, Any]:
        if self.split is None:
            return {"counts": self.counts}
        split = {"column": self.split.column, "limits": self.split.limits, "groups": self.split.groups}
        return {"counts": self.counts, **split, "children": [child.to_json() for child in self.children]}

    @staticmethod
    def from_json(content: dict[str, Any], classes: int, columns: Sequence[FeatureColumn]) -> Tree:
        counts = tuple(map(int, content["counts"]))
        if len(counts) != classes or min(counts) < 0:
            raise ValueError("counts")
        if "children" not in content:
            return Tree(counts)
        groups = tuple(tuple(map(int, group)) for group in content["groups"])
        split = Split(int(content["column"]), tuple(map(float, content["limits"])), groups)
        children = tuple(Tree.from_json(child, classes, columns) for child in content["children"])
        if len(children) != split.branches:
            raise ValueError("children")
        for branch in range(split.branches):
            condition(split, branch, columns)  # Fails on a feature or a choice that the model lacks.
        return Tree(counts, split, children)


def grow(
    rows: Matrix, labels: Indexes, classes: int, columns: Sequence[FeatureColumn], levels: Levels, depth: int = 0
) -> Tree:
    counts = tuple(map(int, np.bincount(labels, minlength=classes)))
    if max(counts) == len(labels) or len(labels) < 2 * levels.smallest_leaf or depth >= levels.deepest:
        return Tree(counts)
    if (split := best_split(rows, labels, columns, levels)) is None:
        return Tree(counts)
    taken = split.branch(rows[:, split.column])
    branches = (taken == index for index in range(split.branches))
    return Tree(
        counts, split, tuple(grow(rows[at], labels[at], classes, columns, levels, depth + 1) for at in branches)
    )


def condition(split: Split, branch: int, columns: Sequence[FeatureColumn]) -> str:
    column = columns[split.column]
    if column.scale is Scale.DISCRETE:
        return f"{column.name} is {' or '.join(column.choices[choice] for choice in split.groups[branch])}"
    if column.scale is Scale.YES_NO:
        return column.name if branch else f"not ({column.name})"
    if branch == 0:
        return f"{column.name} ≤ {split.limits[0]:g}"
    if branch == len(split.limits):
        return f"{column.name} > {split.limits[-1]:g}"
    return f"{split.limits[branch - 1]:g} < {column.name} ≤ {split.limits[branch]:g}"
