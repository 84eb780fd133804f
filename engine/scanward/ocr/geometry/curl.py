"""How the rows of a curled or folded sheet bend, judged from where its words lie."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from scanward.page import Box

Numbers = NDArray[np.float64]
Links = tuple[NDArray[np.intp], NDArray[np.intp]]
FEWEST_LINKS, MOST_WORDS, ROUNDS = 8, 1500, 6
# The bend is a polynomial of these degrees across and down the page. Stiffness keeps it flat where no word says more.
ACROSS, DOWN, STIFFNESS = 4, 2, 0.003
# In heights of the print: how far off its row a word may lie, and how much further for each height of gap before it.
STEP, DRIFT, MOST_STEP = 0.45, 0.05, 1.5
# A word belongs to a row only if the next row is this many times further off.
CLEARER = 1.8
# The bend is believed if it brings this share of the links to within this many heights.
EXPLAINED, CLOSE = 0.8, 0.2


def straightened(boxes: Sequence[Box], height: float) -> list[float] | None:
    """The level that each box would have on a flat sheet; None unless one smooth bend explains the whole page.

    Neighbours that are plainly on one row give a first bend, which makes more distant neighbours plain, and so on.
    """
    if not FEWEST_LINKS < len(boxes) <= MOST_WORDS:
        return None
    x0, x1, y, tall = np.array([(box.x0, box.x1, box.cy, box.height) for box in boxes]).T / height
    ordinary = (tall > 0.6) & (tall < 1.8)
    terms = _terms((x0 + x1) / 2, y)
    levels, misfit = y, np.zeros(0)
    for _ in range(ROUNDS):
        left, right = _links(x0, x1, levels, ordinary)
        if len(left) < FEWEST_LINKS:
            return None
        levels = y - terms @ _fitted(terms[right] - terms[left], y[right] - y[left])
        misfit = abs(levels[right] - levels[left])
    return [float(level) for level in levels * height] if (misfit < CLOSE).mean() >= EXPLAINED else None


def _terms(x: Numbers, y: Numbers) -> Numbers:
    across, down = ((values - values.mean()) / max(np.ptp(values) / 2, 1) for values in (x, y))
    return np.column_stack([across**a * (down / 2) ** d for a in range(1, ACROSS + 1) for d in range(DOWN + 1)])


def _links(x0: Numbers, x1: Numbers, levels: Numbers, ordinary: NDArray[np.bool_]) -> Links:
    """Pairs of a word and the next on its row, where no word of another row could be meant."""

    def has_rival(word: int, partner: int, near: NDArray[np.intp]) -> bool:
        stacked = (x0[near] < x1[word] + 1) & (x1[near] > x0[word] - 1) & (abs(levels[near] - levels[word]) > STEP)
        step = abs(levels[word] - levels[partner])
        return bool((stacked & (abs(levels[near] - levels[partner]) < CLEARER * step)).any())

    order = np.flatnonzero(ordinary)
    order = order[np.argsort(levels[order])]
    reach = CLEARER * MOST_STEP
    starts, ends = (np.searchsorted(levels[order], levels[order] + side * reach) for side in (-1, 1))
    pairs = []
    for left, start, end in zip(order.tolist(), starts.tolist(), ends.tolist(), strict=True):
        near = order[start:end]
        gaps, steps = x0[near] - x1[left], abs(levels[near] - levels[left])
        possible = (gaps > -0.5) & (near != left) & (steps < np.minimum(STEP + DRIFT * gaps, MOST_STEP))
        if not possible.any():
            continue
        right = near[np.where(possible, gaps + 4 * steps, np.inf).argmin()]
        if not (has_rival(left, right, near) or has_rival(right, left, near)):
            pairs.append((left, right))
    first, second = np.array(pairs, np.intp).reshape(-1, 2).T
    return first, second


def _fitted(terms: Numbers, steps: Numbers) -> Numbers:
    """Least squares, in which links that fit badly count for less and less."""
    weights, stiffness = np.ones(len(steps)), STIFFNESS * np.eye(terms.shape[1])
    for _ in range(ROUNDS):
        weighted = terms.T * weights
        bend = np.linalg.solve(weighted @ terms + stiffness, weighted @ steps)
        weights = 1 / (1 + ((terms @ bend - steps) / CLOSE) ** 2)
    return np.asarray(bend, np.float64)
