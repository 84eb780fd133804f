"""The first step: whether a page has two columns at all."""

from collections.abc import Sequence
from math import asinh, tanh

import numpy as np

from scanward.columns.evidence import SplitEvidence
from scanward.columns.widths import Floats

# What holds before any page is seen; training moves the weights from here, so few pages cannot lead them astray.
PRIOR_WEIGHTS = (-4.0, 1.5, 1.5, 0.0, 0.0, 2.0)
PRIOR_STRENGTH = 0.2
TRAINED_STRENGTH = 1.0
SURELY_SHARED = 0.9
# As log odds.
CERTAIN = 20.0


def page_features(evidence: SplitEvidence) -> list[float]:
    """What speaks for two columns. Stored models hold a weight for each, in this order."""
    gain, chances = evidence.best.likelihood - evidence.single_likelihood, evidence.best.chances
    corpus, shared = evidence.corpus, np.array([chance[1:-1].sum() for chance in chances])
    letterhead = sum(
        any(corpus.recurs(line[:split], "L") > corpus.recurs(line[:split], "1") for split in range(2, len(line) + 1))
        for line in evidence.lines
    )
    return [
        1.0,
        asinh(gain / 15),
        asinh(gain / len(chances)),
        asinh(letterhead / 3),
        float(shared.mean()),
        asinh((shared > SURELY_SHARED).sum() / 2),
    ]


def train_gate(features: Sequence[Sequence[float]], two_columns: Sequence[bool]) -> tuple[float, ...]:
    """Logistic regression. Trained on pages of one kind, it takes every page for that kind."""
    if len(set(two_columns)) == 1:
        return (CERTAIN if two_columns[0] else -CERTAIN, *[0.0] * (len(PRIOR_WEIGHTS) - 1))
    return _fit(np.array(features), np.array(two_columns, float), np.array(PRIOR_WEIGHTS), PRIOR_STRENGTH)


def adapt_gate(
    trained: tuple[float, ...], features: Sequence[Sequence[float]], two_columns: Sequence[bool]
) -> tuple[float, ...]:
    """Stays close to a trained gate, so pages of one kind do not make it forget the other."""
    if not features:
        return trained
    return _fit(np.array(features), np.array(two_columns, float), np.array(trained), TRAINED_STRENGTH)


def _fit(table: Floats, truth: Floats, prior: Floats, strength: float) -> tuple[float, ...]:
    from scipy.optimize import minimize  # Slow to import, and not needed to apply a model.

    def loss(weights: Floats) -> float:
        odds = table @ weights
        return float((np.logaddexp(0, odds) - truth * odds).sum() + strength * ((weights - prior) ** 2).sum())

    return tuple(minimize(loss, prior).x.round(4).tolist())


def two_column_chance(weights: Sequence[float], evidence: SplitEvidence) -> float:
    return (1 + tanh(np.dot(weights, page_features(evidence)) / 2)) / 2
