"""Page-wide evidence: every way to split the lines, weighed by how well it fills and continues both columns."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from math import exp, log, log1p

import numpy as np

from scanward.columns.corpus import Corpus
from scanward.columns.splits import Lines, Tokens
from scanward.columns.widths import Floats, Measured, Widths, column_widths, single_width

ONLY_LEFT, ONLY_RIGHT, BOTH, ACROSS = range(4)
# The chance of each kind of line after each kind. Columns whose lines are not level alternate.
SIDEBAR_KINDS = ((0.4, 0.28, 0.3, 0.02), (0.12, 0.74, 0.12, 0.02), (0.2, 0.15, 0.64, 0.01), (0.15, 0.2, 0.1, 0.55))
EVEN_KINDS = ((0.25, 0.55, 0.17, 0.03), (0.55, 0.25, 0.17, 0.03), (0.07, 0.06, 0.86, 0.01), (0.1, 0.05, 0.2, 0.65))
KEPT_STATES, KEPT_SPLITS = 8, 3
FAINT_STATE = 2e-4
# The share of a single column's lines that may end anywhere.
ANY_LENGTH = 0.05
# The cues overlap, so each counts for less than its face value.
CONTINUITY_WEIGHT, OPENING_WEIGHT, SHAPE_WEIGHT = 0.9, 0.5, 0.8

# The kind of the line above, and the last token of each column.
State = tuple[int, str, str]
# A kind of line, its split, and its weight whatever lies above.
Choice = tuple[int, int, float]
# A state and its chance, the next state, the split that leads there, and the weight of that step.
Edge = tuple[State, float, State, int, float]


@dataclass(frozen=True)
class ColumnHypothesis:
    """A page read as two columns of some widths: its log likelihood, and the chance of each line's splits."""

    widths: Widths
    likelihood: float
    chances: list[Floats]


class SplitEvidence:
    """The evidence on a page's lines, none of which may be blank. `hints` add to the log odds of their splits."""

    def __init__(self, lines: Lines, corpus: Corpus, hints: list[Floats] | None = None) -> None:
        self.lines, self.corpus = lines, corpus
        self.measured = [Measured(line) for line in lines]
        self.cues = [self._cues(line) + (hints[number] if hints else 0) for number, line in enumerate(lines)]
        self.single_width = single_width(self.measured)
        self.single_likelihood = self._as_one_column()
        hypotheses = (self._as_two_columns(sidebar) for sidebar in (True, False))
        self.best = max(hypotheses, key=lambda hypothesis: hypothesis.likelihood)

    def _cues(self, line: Tokens) -> Floats:
        """Log odds of each split from the line alone: the link that it cuts, and the known lines that it leaves."""
        corpus = self.corpus
        links = [corpus.follows(before, token, adjacent=True) for before, token in pairwise(line)]
        cues: Floats = -CONTINUITY_WEIGHT * np.array([0.0, *links, 0.0])
        cues[1:] += OPENING_WEIGHT * corpus.opens(line[0], "L", "R")
        for split in range(len(line) + 1):
            cues[split] += self._recurring(line[:split], "L") + self._recurring(line[split:], "R")
        return cues

    def _recurring(self, part: Tokens, side: str) -> float:
        pages = self.corpus.recurs(part, side)
        return (1 + log1p(pages)) * min(sum(map(len, part)) / 8, 2) if pages else 0.0

    def _as_one_column(self) -> float:
        width = np.array([self.single_width])
        fits = sum(log(line.right_fit(width)[0, 0] + ANY_LENGTH * line.across_fit(width[0])) for line in self.measured)
        links = sum(self.corpus.follows(above[-1], line[0]) for above, line in pairwise(self.lines))
        return fits + CONTINUITY_WEIGHT * links + sum(self._recurring(line, "1") for line in self.lines)

    def _as_two_columns(self, sidebar: bool) -> ColumnHypothesis:
        """Forward-backward over the lines, keeping only the likeliest states."""
        all_cues = self.cues
        if sidebar:
            ends = (SHAPE_WEIGHT * np.array(self.corpus.ends(line)) for line in self.lines)
            all_cues = [cues + end for cues, end in zip(self.cues, ends, strict=True)]
        widths = column_widths(self.measured, [_with_prior(cues) for cues in all_cues], sidebar)
        kinds = SIDEBAR_KINDS if sidebar else EVEN_KINDS
        states: dict[State, float] = {(ACROSS, "", ""): 1.0}
        steps, likelihood = [], 0.0
        for line, measured, cues in zip(self.lines, self.measured, all_cues, strict=True):
            choices = _choices(measured, cues, widths)
            reached: dict[State, float] = defaultdict(float)
            edges = []
            for state, before in states.items():
                for kind, split, weight in choices:
                    following, link = self._advance(state, line, kind, split)
                    step = weight * kinds[state[0]][kind] * exp(CONTINUITY_WEIGHT * link)
                    reached[following] += before * step
                    edges.append((state, before, following, split, step))
            total = sum(reached.values())
            likelihood += log(total)
            likeliest = sorted(reached, key=reached.__getitem__)[-KEPT_STATES:]
            states = {state: reached[state] / total for state in likeliest if reached[state] > FAINT_STATE * total}
            steps.append((edges, total))
        return ColumnHypothesis(widths, likelihood, self._split_chances(steps, states))

    def _split_chances(self, steps: list[tuple[list[Edge], float]], last_states: Iterable[State]) -> list[Floats]:
        """The backward pass. For each line, `steps` has the edges of the forward pass and their total weight."""
        after, chances = dict.fromkeys(last_states, 1.0), []
        for line, (edges, total) in zip(reversed(self.lines), reversed(steps), strict=True):
            chance, earlier = [0.0] * (len(line) + 1), defaultdict[State, float](float)
            for state, before, following, split, step in edges:
                rest = step * after.get(following, 0.0) / total
                earlier[state] += rest
                chance[split] += before * rest
            chances.append(np.array(chance) / sum(chance))
            after = earlier
        return chances[::-1]

    def _advance(self, state: State, line: Tokens, kind: int, split: int) -> tuple[State, float]:
        """The state after a line, and how well the line continues the columns above it."""
        above, left, right = state
        if kind == ACROSS:
            return (kind, line[-1], ""), self.corpus.follows(left, line[0]) if above == ACROSS else 0.0
        link = 0.0
        if split:
            link, left = self.corpus.follows(left, line[0]), line[split - 1]
        if split < len(line):
            link, right = link + self.corpus.follows(right, line[split]), line[-1]
        return (kind, left, right), link


def _with_prior(cues: Floats) -> Floats:
    """A line is as likely to hold both columns as to hold only one."""
    shifted = cues.copy()
    shifted[[0, -1]] -= log(2)
    return shifted


def _choices(line: Measured, cues: Floats, widths: Widths) -> list[Choice]:
    fit = line.left_fit(np.array([widths.left]), widths.sidebar) * line.right_fit(np.array([widths.right]))
    weights, length = fit[:, 0] * np.exp(cues), len(cues) - 1
    inner = 1 + np.argsort(-weights[1:-1])[:KEPT_SPLITS]
    return [
        (ONLY_RIGHT, 0, float(weights[0])),
        (ONLY_LEFT, length, float(weights[-1])),
        (ACROSS, length, line.across_fit(widths.left + widths.right) * exp(cues[-1])),
        *((BOTH, split, float(weights[split])) for split in inner.tolist()),
    ]
