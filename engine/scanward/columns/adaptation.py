"""A model that builds on another, and the test of whether it does better on the pages that it learned from."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from scanward.columns import features, gate
from scanward.columns.adjustments import LabelledLine, LabelledLines
from scanward.columns.corpus import Corpus, count
from scanward.columns.evidence import SplitEvidence
from scanward.columns.model import ColumnModel, learnable
from scanward.columns.splits import SplitPage, lines_apart

FOLDS = 4
MOST_TESTED = 40
"""The test takes the latest pages."""


@dataclass(frozen=True)
class Comparison:
    """How many `lines` of some `pages` two models get wrong, when spacing is ignored.

    `adapted` counts each page by a model that has not learned from it.
    """

    pages: int
    lines: int
    base: int
    adapted: int


def adapt(base: ColumnModel, split_pages: Sequence[SplitPage]) -> tuple[ColumnModel | None, Comparison]:
    """The model is None unless it does better than `base`."""
    pages = learnable(split_pages)
    if not pages:
        return None, Comparison(0, 0, 0, 0)
    training = _Training(base, pages)
    tested, latest = range(len(pages))[-MOST_TESTED:], pages[-MOST_TESTED:]
    folds = [tested[fold::FOLDS] for fold in range(min(FOLDS, len(tested)))]
    with_weights = sum(training.wrong(training.model_without(fold), fold) for fold in folds)
    # Pages of different kinds can mislead each other's weights, and then their counts alone may still help.
    with_counts = training.wrong(training.counts_only, tested)
    lines = sum(len(page.lines) for page in latest)
    comparison = Comparison(len(latest), lines, _wrong(base, latest), min(with_weights, with_counts))
    if comparison.adapted > comparison.base:
        return None, comparison
    model = training.counts_only if with_counts < with_weights else training.model_without(())
    # A first page, or one like no other, can only tie. Then it is enough that the model has learned it.
    better = comparison.adapted < comparison.base or _wrong(model, latest) < comparison.base
    # A copy, without the tagger that it may have opened, which cannot be sent to another process.
    return replace(model) if better else None, comparison


def _wrong(model: ColumnModel, pages: Sequence[SplitPage]) -> int:
    return sum(lines_apart(model.propose(page.lines).splits, page.splits) for page in pages)


class _Training:
    """The pages' evidence, each weighed without its own counts. That is the slow part, and all folds share it."""

    def __init__(self, base: ColumnModel, pages: Sequence[SplitPage]) -> None:
        own_counts, counts = [count(page) for page in pages], Counter(base.counts)
        for own in own_counts:
            counts.update(own)
        self._pages, self.counts_only = pages, replace(base, pages=len(pages), counts=dict(counts))
        self._evidence = [
            SplitEvidence(page.lines, Corpus(counts, page.lines, without=own))
            for page, own in zip(pages, own_counts, strict=True)
        ]
        self._gate_features = [gate.page_features(evidence) for evidence in self._evidence]
        self._page_of_line: list[int] = []
        examples = []
        for number, page in enumerate(pages):
            if page.two_columns:
                lines = zip(features.page_features(self._evidence[number], base.clusters), page.splits, strict=True)
                examples += [LabelledLine(tokens, base.tagger.chances(tokens), split) for tokens, split in lines]
                self._page_of_line += [number] * len(page.lines)
        self._examples = LabelledLines(examples)

    def wrong(self, model: ColumnModel, numbers: Sequence[int]) -> int:
        """How many lines of these pages the model gets wrong."""
        return sum(lines_apart(model.weigh(self._evidence[at]).splits, self._pages[at].splits) for at in numbers)

    def model_without(self, left_out: Sequence[int]) -> ColumnModel:
        kept = [number for number in range(len(self._pages)) if number not in left_out]
        weights = gate.adapt_gate(
            self.counts_only.gate,
            [self._gate_features[number] for number in kept],
            [self._pages[number].two_columns for number in kept],
        )
        adjustments = self._examples.learn([number not in left_out for number in self._page_of_line])
        return replace(self.counts_only, gate=weights, adjustments=adjustments)
