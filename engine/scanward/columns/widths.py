"""Column widths from line lengths alone: most lines of a column stop just short of its width."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from scanward.columns.splits import Tokens
from scanward.columns.tokens import traits

Floats = NDArray[np.float64]

# All widths are in average letters.
TRIED_WIDTHS = np.geomspace(14, 170, 84)
NARROWEST_BODY = 30
AVERAGE_TOKEN = 6.0
SIDEBAR_RATIO = 0.7
# The share of lines that fill their column, by how they end.
FULL_AFTER_HYPHEN, FULL_AFTER_STOP, FULL_OTHERWISE, FULL_IN_SIDEBAR = 0.97, 0.25, 0.85, 0.25
# A line seldom ends by chance on a hyphen, so such an end is this much likelier than another.
HYPHEN_ODDS, STOP_ODDS = 25.0, 3.0
# The share of lines that keep to no width.
STRAY = 0.002
# The most that unequal widths take off the log likelihood of two even columns.
UNEVEN_COST = 5.0


@dataclass(frozen=True)
class Widths:
    """The printed widths of a page's two columns."""

    left: float
    right: float

    @property
    def sidebar(self) -> bool:
        return self.left < SIDEBAR_RATIO * self.right


class Measured:
    """A line's two parts at each of its splits, from all right to all left."""

    def __init__(self, tokens: Tokens) -> None:
        self.left: Floats = np.cumsum([0.0, *(traits(token).width for token in tokens)])
        self.right: Floats = self.left[-1] - self.left
        ends = [_ending(traits(token).tail) for token in tokens]
        self._full, self._odds = np.array([ends[0], *ends]).T

    def left_fit(self, widths: Floats, sidebar: bool) -> Floats:
        """The chance that a left column of each width ends the line at each split: splits by widths."""
        full = np.where(self._full == FULL_AFTER_HYPHEN, self._full, FULL_IN_SIDEBAR) if sidebar else self._full
        fit: Floats = _fit(self.left[:, None], widths, full[:, None]) * self._odds[:, None]
        fit[0] = 1.0
        return fit

    def right_fit(self, widths: Floats) -> Floats:
        fit: Floats = _fit(self.right[:, None], widths, self._full[-1]) * self._odds[-1]
        fit[-1] = 1.0
        return fit

    def across_fit(self, width: float) -> float:
        """The chance of the whole line's length where it may end anywhere up to `width`."""
        return float(self._odds[-1] * AVERAGE_TOKEN / max(width, self.left[-1]))


def _ending(tail: str) -> tuple[float, float]:
    if tail == "hyphen":
        return FULL_AFTER_HYPHEN, HYPHEN_ODDS
    return (FULL_AFTER_STOP, STOP_ODDS) if tail[0] in ".:?!" else (FULL_OTHERWISE, 1.0)


def _fit(length: Floats, width: Floats, full: Floats) -> Floats:
    """The chance of a line's length in a column: near its width if the line is `full`, else anywhere short of it."""
    spread = 1.3 + 0.022 * width
    off = (length - width) / spread
    near = 0.375 / spread * (1 + off**2 / 4) ** -2.5  # Student's t: type sizes vary within a column.
    short = 1 / (1 + np.exp(np.minimum(2 * off, 30))) / width
    return np.asarray(AVERAGE_TOKEN * (full * near + (1 - full) * short + STRAY / width))


def single_width(lines: list[Measured]) -> float:
    """The width that best explains the lines as one column."""
    return float(TRIED_WIDTHS[np.argmax(sum(np.log(line.right_fit(TRIED_WIDTHS)[0]) for line in lines))])


def column_widths(lines: list[Measured], cues: list[Floats], sidebar: bool) -> Widths:
    """The widths that best explain the lines as two columns. `cues` are the log odds of each line's splits."""
    score = np.zeros((len(TRIED_WIDTHS), len(TRIED_WIDTHS)))
    for line, cue in zip(lines, cues, strict=True):
        weighted = line.left_fit(TRIED_WIDTHS, sidebar) * np.exp(cue)[:, None]
        score += np.log(weighted.T @ line.right_fit(TRIED_WIDTHS) + 0.1 * line.across_fit(TRIED_WIDTHS[-1]))
    ratio = TRIED_WIDTHS[:, None] / TRIED_WIDTHS
    if not sidebar:
        score -= np.minimum(30 * np.abs(np.log(ratio)), UNEVEN_COST)
    score[((ratio < SIDEBAR_RATIO) != sidebar) | (TRIED_WIDTHS < NARROWEST_BODY)] = -np.inf
    left, right = np.unravel_index(np.argmax(score), score.shape)
    return Widths(float(TRIED_WIDTHS[left]), float(TRIED_WIDTHS[right]))
