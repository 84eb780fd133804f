"""Descriptions as rows of numbers. The columns are fixed when a model is trained."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from scanward.labels.features import Description

Matrix = NDArray[np.float64]
Indexes = NDArray[np.intp]

# A word that tells a label on one page only is that page's subject, or its patient.
FEWEST_PAGES = 2
# Terms about the block's own words, the block above and the rest of the page each get their share.
TERMS_PER_LABEL = {("has", "starts"): 14, ("block above", "is under"): 3, ("a higher", "a lower"): 3}


class Scale(StrEnum):
    """The kind of values that a feature takes."""

    CONTINUOUS = "continuous"
    YES_NO = "yes_no"
    DISCRETE = "discrete"


@dataclass(frozen=True, slots=True)
class FeatureColumn:
    """One feature as a column of numbers.

    A discrete value is stored as its place in `choices`, and one never met as -1.
    """

    name: str
    scale: Scale
    choices: tuple[str, ...] = ()

    @property
    def is_term(self) -> bool:
        return "“" in self.name

    def number(self, description: Description) -> float:
        value = description.values.get(self.name, self.name in description.terms)
        if isinstance(value, str):
            return self.choices.index(value) if value in self.choices else -1
        return float(value)


def choose_columns(
    descriptions: Sequence[Description], labels: Sequence[str], pages: Sequence[int]
) -> tuple[FeatureColumn, ...]:
    """All features, and the terms that go most strongly with each label."""
    columns = []
    for name, value in {name: value for row in descriptions for name, value in row.values.items()}.items():
        if isinstance(value, str):
            choices = tuple(sorted({str(row.values[name]) for row in descriptions}))
            columns.append(FeatureColumn(name, Scale.DISCRETE, choices))
        else:
            columns.append(FeatureColumn(name, Scale.YES_NO if isinstance(value, bool) else Scale.CONTINUOUS))
    return (*columns, *(FeatureColumn(term, Scale.YES_NO) for term in _telling_terms(descriptions, labels, pages)))


def as_matrix(descriptions: Sequence[Description], columns: Sequence[FeatureColumn]) -> Matrix:
    numbers = np.array([[column.number(row) for column in columns] for row in descriptions], dtype=np.float64)
    # Rounded, so that a rule's printed limit is exactly the one that is applied.
    return np.nan_to_num(numbers.reshape(len(descriptions), len(columns)), posinf=0, neginf=0).round(2)


def _telling_terms(descriptions: Sequence[Description], labels: Sequence[str], pages: Sequence[int]) -> list[str]:
    everywhere = Counter(term for row in descriptions for term in row.terms)
    chosen: dict[str, None] = {}
    for label, size in sorted(Counter(labels).items()):
        counts: Counter[str] = Counter()
        seen_on = defaultdict(set)
        for row, other, page in zip(descriptions, labels, pages, strict=True):
            if other == label:
                counts.update(row.terms)
                for term in row.terms:
                    seen_on[term].add(page)
        # Pages covered, times how much likelier the term makes the label.
        worth = {
            term: len(seen_on[term]) * (count / everywhere[term] - size / len(labels))
            for term, count in counts.items()
            if len(seen_on[term]) >= FEWEST_PAGES
        }
        ranked = sorted((term for term in worth if worth[term] > 0), key=lambda term: (-worth[term], term))
        for beginnings, most in TERMS_PER_LABEL.items():
            chosen |= dict.fromkeys([term for term in ranked if term.startswith(beginnings)][:most])
    return list(chosen)
