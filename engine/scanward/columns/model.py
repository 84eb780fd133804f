"""The column model: counts, word clusters, the page gate and the CRF, trained and applied together."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from scanward.columns import features, gate
from scanward.columns.adjustments import adjusted
from scanward.columns.clusters import learn_clusters
from scanward.columns.corpus import Corpus, count
from scanward.columns.crf import Tagger, train_crf
from scanward.columns.evidence import SplitEvidence
from scanward.columns.splits import Lines, Scheme, SplitPage, Splits, all_left
from scanward.columns.tokens import traits
from scanward.columns.widths import Floats
from scanward.errors import ScanwardError

# No printed line holds so many tokens; a longer one is an unwrapped paragraph, and stays left.
LONGEST_LINE = 80
FEWEST_LINES = 2
# Log odds, on a page whose runs of spaces survived, of a split at one, and of a split within a line elsewhere.
AT_RUN, AWAY_FROM_RUN = 4.0, -3.0


@dataclass(frozen=True)
class ColumnProposal:
    """A split for each line, and the chance that it is the true one.

    Those chances hold if the number of columns is right, and `layout_certainty` is the chance of that.
    """

    splits: Splits
    certainties: tuple[float, ...]
    source: str = "model"
    layout_certainty: float = 1.0

    def certainty(self, lines: Lines) -> float:
        """The share of the page's tokens that are expected to be in rightly split lines."""
        right = sum(len(line) * sure for line, sure in zip(lines, self.certainties, strict=True))
        tokens = sum(map(len, lines))
        return self.layout_certainty * right / tokens if tokens else 1.0


@dataclass(frozen=True)
class ColumnModel:
    """A trained model that proposes where each line's right column starts.

    One that builds on another has that model's `crf`, and `adjustments` to its weights.
    """

    scheme: Scheme
    pages: int
    counts: Mapping[str, int]
    clusters: Mapping[str, int]
    gate: tuple[float, ...]
    crf: bytes
    adjustments: Mapping[str, float] = field(default_factory=dict)

    @cached_property
    def tagger(self) -> Tagger:
        return Tagger(self.crf, self.scheme)

    def propose(
        self, lines: Lines, runs: Sequence[int | None] = (), *, two_columns: bool | None = None
    ) -> ColumnProposal:
        """`runs` gives, for each line, the split at which a run of spaces stands. `two_columns` overrules the gate."""
        splits, certainties = list(all_left(lines)), [1.0] * len(lines)
        usable = _usable(lines)
        if len(usable) < FEWEST_LINES:
            return ColumnProposal(tuple(splits), tuple(certainties))
        kept = tuple(lines[number] for number in usable)
        hints = [_hint(len(lines[number]), runs[number]) for number in usable] if runs else None
        found = self.weigh(SplitEvidence(kept, Corpus(self.counts, kept), hints), hints, two_columns)
        for number, split, certainty in zip(usable, found.splits, found.certainties, strict=True):
            splits[number], certainties[number] = split, certainty
        return replace(found, splits=tuple(splits), certainties=tuple(certainties))

    def weigh(
        self, evidence: SplitEvidence, hints: Sequence[Floats] | None = None, two_columns: bool | None = None
    ) -> ColumnProposal:
        """The proposal for the lines of the evidence."""
        two = gate.two_column_chance(self.gate, evidence) if two_columns is None else float(two_columns)
        if two <= features.EVEN_CHANCE:
            return ColumnProposal(all_left(evidence.lines), (1.0,) * len(evidence.lines), layout_certainty=1 - two)
        splits, certainties = [], []
        for number, tokens in enumerate(features.page_features(evidence, self.clusters)):
            chances = adjusted(self.tagger.chances(tokens), tokens, self.adjustments)
            if hints:
                chances *= np.exp(hints[number])
                chances /= chances.sum()
            splits.append(int(chances.argmax()))
            certainties.append(float(chances.max()))
        return ColumnProposal(tuple(splits), tuple(certainties), layout_certainty=two)


def train(
    split_pages: Sequence[SplitPage],
    scratch: Path,
    scheme: Scheme = Scheme.COLID,
    known: Mapping[str, int] | None = None,
) -> ColumnModel:
    """Always from all examples: CRFsuite cannot add to a model.

    `known` are another model's counts, to start from.
    """
    split_pages = learnable(split_pages)
    if not any(split_page.two_columns for split_page in split_pages):
        raise ScanwardError("no page has two columns; mark where the right column starts on at least one")
    own_counts, counts = [count(split_page) for split_page in split_pages], Counter(known)
    for own in own_counts:
        counts.update(own)
    parts = [part for split_page in split_pages for halves in split_page.halves for part in halves]
    clusters = learn_clusters([[traits(token).word for token in part] for part in parts])
    pages, examples = [], list[tuple[list[features.Features], int]]()
    for split_page, own in zip(split_pages, own_counts, strict=True):
        evidence = SplitEvidence(split_page.lines, Corpus(counts, split_page.lines, without=own))
        pages.append(gate.page_features(evidence))
        if split_page.two_columns:
            examples += zip(features.page_features(evidence, clusters), split_page.splits, strict=True)
    weights = gate.train_gate(pages, [split_page.two_columns for split_page in split_pages])
    return ColumnModel(scheme, len(split_pages), dict(counts), clusters, weights, train_crf(examples, scheme, scratch))


def learnable(split_pages: Sequence[SplitPage]) -> list[SplitPage]:
    """Without the lines and pages that a model never splits."""
    return [split_page for split_page in map(_trimmed, split_pages) if len(split_page.lines) >= FEWEST_LINES]


def _usable(lines: Lines) -> list[int]:
    return [number for number, line in enumerate(lines) if 0 < len(line) <= LONGEST_LINE]


def _trimmed(split_page: SplitPage) -> SplitPage:
    usable = _usable(split_page.lines)
    return SplitPage(
        tuple(split_page.lines[number] for number in usable), tuple(split_page.splits[number] for number in usable)
    )


def _hint(length: int, run: int | None) -> Floats:
    hint = np.zeros(length + 1)
    hint[1:-1] = AWAY_FROM_RUN
    if run is not None:
        hint[run] = AT_RUN
    return hint
