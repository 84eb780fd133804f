"""The methods of labelling blocks, trained together, and the logical rules that follow them."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from scanward.labels.chaid import Tree, grow
from scanward.labels.features import Description
from scanward.labels.forest import Forest, fit_forest
from scanward.labels.linear import Linear, fit_linear, softmax
from scanward.labels.logic import Gains, learn_gains, logical_probabilities
from scanward.labels.points import Points, learn_points
from scanward.labels.schema import FeatureColumn, Matrix, as_matrix, choose_columns
from scanward.labels.splits import Levels

LOGICAL_WEIGHT = 1 / 3
TREES_IN_COMBINATION = 0.1


class Method(StrEnum):
    """Which of the labeller's parts make a proposal."""

    POINTS = "points"
    COMBINED = "combined"
    TREES = "trees"
    TREE = "tree"
    ENSEMBLE = "ensemble"

    @property
    def description(self) -> str:
        return {
            Method.POINTS: "CHAID rules that give points",
            Method.TREES: "one CHAID tree for each label",
            Method.TREE: "a single CHAID tree",
            Method.COMBINED: "the ensemble, with the trees and logical rules",
            Method.ENSEMBLE: "the ensemble alone",
        }[self]


@dataclass(frozen=True, slots=True)
class LabelledPage:
    """A page to train on.

    Blocks in reading order; one without a label has None. The pages of a `document` are never tested apart.
    """

    blocks: Sequence[Description]
    labels: Sequence[str | None]
    document: str


@dataclass(frozen=True, slots=True)
class LabelProposal:
    """The label that the model proposes for a block, and how sure it is."""

    label: str
    confidence: float


@dataclass(frozen=True)
class Labeller:
    """A trained model that proposes a label for each block.

    `trees` has one yes-or-no tree for each of `labels`. A model of an earlier release has no `points`.
    """

    labels: tuple[str, ...]
    columns: tuple[FeatureColumn, ...]
    trees: tuple[Tree, ...]
    tree: Tree
    forest: Forest
    linear: Linear
    gains: Gains
    points: Points | None = None

    @property
    def methods(self) -> list[Method]:
        """Those that this model has, the default first."""
        return [method for method in Method if self.points or method is not Method.POINTS]

    def with_gains(self, edits: Gains) -> Labeller:
        return replace(self, gains={**self.gains, **edits})

    def ensemble(self, blocks: Sequence[Description], rows: Matrix) -> Matrix:
        return (self.forest.probabilities(rows) + self.linear.probabilities(blocks, rows)) / 2

    def physical(self, blocks: Sequence[Description], method: Method) -> Matrix:
        """For each block of a page, each label's probability by its look."""
        rows = as_matrix(blocks, self.columns)
        if method is Method.POINTS:
            assert self.points is not None
            return softmax(self.points.totals(blocks, rows))
        if method is Method.TREE:
            return self.tree.probabilities(rows)
        votes = np.column_stack([tree.probabilities(rows)[:, 1] for tree in self.trees])
        # Where no tree claims a block, their doubt is not blown up into a vote.
        votes /= np.maximum(votes.sum(1, keepdims=True), 1)
        if method is Method.TREES:
            return votes
        share = 0 if method is Method.ENSEMBLE else TREES_IN_COMBINATION
        return share * votes + (1 - share) * self.ensemble(blocks, rows)

    def strengths(self, physical: Matrix, method: Method, decided: Mapping[int, str]) -> Matrix:
        """Look and logic together; the strongest label wins."""
        weight = 0 if method is Method.ENSEMBLE else LOGICAL_WEIGHT
        beliefs = physical / physical.sum(1, keepdims=True)
        for index, label in decided.items():
            beliefs[index] = [label == other for other in self.labels]
        return (1 - weight) * physical + weight * logical_probabilities(self.gains, self.labels, beliefs)

    def propose(
        self, blocks: Sequence[Description], method: Method, decided: Mapping[int, str] | None = None
    ) -> list[LabelProposal]:
        """A label for each block of a page. Labels already `decided` steer those of their neighbours."""
        if not blocks:
            return []
        physical = self.physical(blocks, method)
        chosen = self.strengths(physical, method, decided or {}).argmax(1)
        return [LabelProposal(self.labels[best], float(physical[at, best])) for at, best in enumerate(chosen)]


def train(pages: Sequence[LabelledPage], levels: Levels | None = None) -> Labeller:
    """At least one block must have a label."""
    levels = levels or Levels()
    labelled = [
        (block, label, place)
        for place, page in enumerate(pages)
        for block, label in zip(page.blocks, page.labels, strict=True)
        if label
    ]
    blocks, names, places = zip(*labelled, strict=True)
    labels = tuple(sorted(set(names)))
    columns = choose_columns(blocks, names, places)
    rows, classes = as_matrix(blocks, columns), np.array([labels.index(name) for name in names])
    with warnings.catch_warnings():
        # With a page or two labelled, nearly every block has a label of its own.
        warnings.filterwarnings("ignore", "The number of unique classes")
        warnings.filterwarnings("ignore", "lbfgs failed to converge")  # The last steps change no label.
        forest, linear = fit_forest(rows, classes), fit_linear(blocks, rows, classes, places, columns)
        points = learn_points(blocks, rows, classes, places, columns, levels)
    trees = tuple(grow(rows, (classes == index).astype(np.intp), 2, columns, levels) for index in range(len(labels)))
    single_tree = grow(rows, classes, len(labels), columns, levels)
    gains = learn_gains(page.labels for page in pages)
    return Labeller(labels, columns, trees, single_tree, forest, linear, gains, points)
