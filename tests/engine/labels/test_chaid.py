import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chi2_contingency
from sklearn.ensemble import ExtraTreesClassifier

from scanward.labels import forest
from scanward.labels.chaid import Tree, grow
from scanward.labels.logic import EDGE, OTHERWISE, Side, Situation, learn_gains, logical_probabilities
from scanward.labels.schema import FeatureColumn, Scale
from scanward.labels.splits import Levels, best_split, bonferroni, tschuprow

SIZE = FeatureColumn("size", Scale.CONTINUOUS)
ALIGNMENT = FeatureColumn("alignment", Scale.DISCRETE, ("left", "centred", "right", "justified"))
BOLD = FeatureColumn("is bold", Scale.YES_NO)


def column(values):
    return np.array(values, dtype=float)[:, None]


def test_tschuprows_t_follows_the_papers_formula():
    table = np.array([[10.0, 2, 3], [1, 9, 4], [0, 0, 0]])
    chi_square = chi2_contingency(table[:2], correction=False).statistic
    assert tschuprow(table) == pytest.approx(chi_square / (29 * np.sqrt(2)))
    assert tschuprow(np.diag([5.0, 7.0])) == pytest.approx(1)


def test_bonferroni_counts_the_ways_to_merge():
    assert (bonferroni(5, 3, ordered=True), bonferroni(5, 3, ordered=False)) == (6, 25)


def test_a_continuous_feature_splits_several_ways_and_reads_as_rules():
    tree = grow(column([8] * 20 + [10] * 20 + [14] * 20 + [24] * 20), np.repeat([0, 1, 1, 2], 20), 3, [SIZE], Levels())
    assert [rule.conditions for rule in tree.rules([SIZE])] == [("size ≤ 9",), ("9 < size ≤ 19",), ("size > 19",)]


def test_alike_choices_merge_though_they_are_not_neighbours_and_an_unseen_one_stops_at_the_node():
    rows, labels = column(np.repeat([0, 1, 2], 20)), np.repeat([0, 1, 0], 20)
    tree = grow(rows, labels, 2, [ALIGNMENT], Levels())
    assert [rule.conditions for rule in tree.rules([ALIGNMENT])] == [
        ("alignment is left or right",),
        ("alignment is centred",),
    ]
    assert tree.rule_for(np.array([3.0]), [ALIGNMENT]).counts == (40, 20)


def test_the_levels_and_the_adjustment_decide_a_weak_split():
    rows = column(np.repeat([0, 1, 2, 3], 20))
    labels = np.concatenate([np.arange(20) < count for count in (7, 7, 13, 13)]).astype(int)  # p is about 0.007.

    def splits(**levels):
        return best_split(rows, labels, [ALIGNMENT], Levels(**levels)) is not None

    assert splits(merge=0.05, split=0.01, bonferroni=False)
    assert not splits(merge=0.05, split=0.01, bonferroni=True)
    assert not splits(merge=0.05, split=0.001, bonferroni=False)
    assert not splits(merge=0.001, split=0.01, bonferroni=False)


@given(
    st.lists(
        st.tuples(st.integers(0, 30), st.integers(0, 3), st.booleans(), st.integers(0, 2)), min_size=1, max_size=60
    )
)
def test_leaves_hold_every_block_once_and_survive_json(blocks):
    table, columns = np.array(blocks, dtype=float), [SIZE, ALIGNMENT, BOLD]
    rows = table[:, :3] * [0.01, 1, 1]
    tree = grow(rows.round(2), table[:, 3].astype(int), 3, columns, Levels(merge=0.5, split=1, bonferroni=False))
    assert sum(sum(rule.counts) for rule in tree.rules(columns)) == len(blocks)
    assert np.allclose(tree.probabilities(rows).sum(1), 1)
    assert Tree.from_json(json.loads(json.dumps(tree.to_json())), 3, columns) == tree


def test_the_stored_forest_votes_as_scikit_learn_does():
    random = np.random.default_rng(0)
    rows, labels, unseen = random.random((40, 4)), np.arange(40) % 3, random.random((20, 4))
    stored = forest.Forest.from_arrays(forest.fit_forest(rows, labels).to_arrays(), 3, 4)
    original = ExtraTreesClassifier(
        forest.TREES, criterion="entropy", max_features=forest.FEATURES_TRIED, random_state=0
    )
    assert np.allclose(stored.probabilities(unseen), original.fit(rows, labels).predict_proba(unseen))
    with pytest.raises(ValueError, match="forest"):
        forest.Forest.from_arrays(stored.to_arrays() | {"left": np.zeros_like(stored.left)}, 3, 4)


def test_logical_rules_are_learned_from_the_order_of_labels():
    gains = learn_gains([["title", "author", None, "text", "text"]] * 12)
    assert gains[Situation("title", Side.BEFORE, EDGE)] > 0 > gains[Situation("title", Side.BEFORE, OTHERWISE)]
    beliefs = np.array([[1, 0, 0], [1 / 3, 1 / 3, 1 / 3], [0, 0, 1]])
    assert logical_probabilities(gains, ["title", "author", "text"], beliefs)[1].argmax() == 1
