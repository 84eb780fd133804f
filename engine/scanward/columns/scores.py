"""Precision, recall and F as in the paper: for the side of each token, and for the separators."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from scanward.columns.splits import SplitPage, Splits


@dataclass(frozen=True)
class Outcomes:
    """Counts of right and wrong answers, with the precision, recall and F that follow from them."""

    true_positives: int = 0
    false_positives: int = 0
    false_negatives: int = 0

    def __add__(self, other: Outcomes) -> Outcomes:
        return Outcomes(
            self.true_positives + other.true_positives,
            self.false_positives + other.false_positives,
            self.false_negatives + other.false_negatives,
        )

    @property
    def precision(self) -> float:
        return self.true_positives / (self.true_positives + self.false_positives or 1)

    @property
    def recall(self) -> float:
        return self.true_positives / (self.true_positives + self.false_negatives or 1)

    @property
    def f(self) -> float:
        return 2 * self.precision * self.recall / (self.precision + self.recall or 1)


@dataclass(frozen=True)
class Scores:
    """How well pages were split: for left tokens, right tokens and separators."""

    left: Outcomes
    right: Outcomes
    separator: Outcomes
    pages: int

    @property
    def overall(self) -> Outcomes:
        """Its precision, recall and F all equal the share of tokens on their true side."""
        return self.left + self.right


def score(results: Iterable[tuple[SplitPage, Splits]]) -> Scores:
    """From pairs of a truly split page and the splits found for it."""
    left = right = separator = Outcomes()
    pages = 0
    for truth, splits in results:
        pages += 1
        for line, true, found in zip(truth.lines, truth.splits, splits, strict=True):
            too_left, too_right = max(found - true, 0), max(true - found, 0)
            left += Outcomes(min(true, found), too_left, too_right)
            right += Outcomes(len(line) - max(true, found), too_right, too_left)
            hit = true == found < len(line)
            separator += Outcomes(int(hit), (found < len(line)) - hit, (true < len(line)) - hit)
    return Scores(left, right, separator, pages)
