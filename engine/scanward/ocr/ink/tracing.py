"""Lays the characters that were read over the ink, in order, each where and how it covers the most."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from scanward.ocr.image import Plane
from scanward.ocr.ink.shapes import CELL, HEIGHT, WIDEST, Drawings, drawings, has_shape
from scanward.ocr.ink.strip import Strip
from scanward.ocr.ink.terms import Letter

# Costs, in pixels of ink: for each column of a cell, and for each column that it lies from where it was read.
WIDTH_COST, SHIFT_COST = 0.4, 4.0
# For each blank column within a character, which would else reach over to the next one.
BLANK_COST = 25.0
# For each column by which the letters of one word stand further apart than any typeface sets them.
GAP_COST, FREE_GAP = 6.0, HEIGHT // 3
# Ink counts for less in a letter of any shape, so that it does not take a digit next to it.
ANY_INK = 0.3
FAINT_INK, PRINT = 0.5, 0.5
FREE_SHIFT, MOST_SHIFT = 0.15 * HEIGHT, HEIGHT


@dataclass(frozen=True, slots=True, eq=False)
class Trace:
    """A character in the columns of the strip that it takes, with its strokes and the ink that it accounts for."""

    letter: Letter
    x0: int
    x1: int
    strokes: Plane
    cover: Plane

    @property
    def width(self) -> int:
        return self.x1 - self.x0

    @property
    def middle(self) -> float:
        return (self.x0 + self.x1) / 2


class _Step(NamedTuple):
    """One character in the search. For each column at which it may end: the best total, and the form that gives it."""

    letter: Letter
    forms: Drawings
    totals: NDArray[np.float64]
    chosen: NDArray[np.intp]
    gap_cost: float


def traced(strip: Strip, letters: Sequence[Letter], old_style: bool) -> list[Trace]:
    """By dynamic programming over the columns. Empty if the characters have no room where they were read."""
    columns = strip.ink.shape[1]
    strokes = ((strip.ink & ~strip.blots) + np.float32(FAINT_INK) * strip.faint)[CELL].astype(np.float32)
    ink, bare = _cells(strokes), _cells(np.clip(strip.to_ink[CELL] - 0.5, 0, 4) * (strip.pen / 2))
    valleys = np.clip(1 - strip.darkness[CELL].max(axis=0) / PRINT, 0, 1) * ~strip.faint[CELL].any(axis=0)
    ink_before, valleys_before = (np.pad(each, (1, WIDEST), "edge").cumsum() for each in (strokes.sum(axis=0), valleys))
    totals = np.zeros(columns + WIDEST + 1)  # The most that the characters so far gain if they end at each column.
    steps: list[_Step] = []
    for letter in letters:
        gap_cost = 0.0 if letter.spaced or has_shape(letter.text) or not steps else GAP_COST
        best = _best_before(totals, gap_cost)
        forms = drawings(letter.text, strip.pen, old_style)
        low, high = strip.column(letter.x0), strip.column(letter.x1)
        starts = np.arange(max(round(low - MOST_SHIFT - HEIGHT / 2), 0), min(round(high + MOST_SHIFT), columns))
        widths = np.array(forms.widths)[:, None]
        if has_shape(letter.text):
            gain = _overlap(forms.cover, ink[starts]) - _overlap(forms.strokes, bare[starts])
        else:
            gain = ANY_INK * (ink_before[starts + widths] - ink_before[starts])
        blank_cost = BLANK_COST / 3 if has_shape(letter.text) else BLANK_COST
        gain = gain - blank_cost * (valleys_before[starts + widths - 1] - valleys_before[starts + 1])
        shift = np.maximum(low - (starts + widths / 2), starts + widths / 2 - high)
        ends = np.full((len(widths), len(best)), -np.inf)
        total = best[starts] + gain - WIDTH_COST * widths - SHIFT_COST * np.maximum(shift - FREE_SHIFT, 0)
        ends[np.arange(len(widths))[:, None], starts + widths] = total
        totals = ends.max(axis=0)
        steps.append(_Step(letter, forms, totals, ends.argmax(axis=0), gap_cost))
    return _best_traces(steps, columns) if np.isfinite(totals.max()) else []


def _best_traces(steps: Sequence[_Step], columns: int) -> list[Trace]:
    """Goes back from the last character, each ending where it gains most before the next begins."""
    places = np.arange(columns + WIDEST + 1)
    traces, limit, next_gap_cost = [], len(places), 0.0
    for letter, forms, totals, chosen, gap_cost in reversed(steps):
        end = int((totals - next_gap_cost * np.maximum(limit - places - FREE_GAP, 0))[: limit + 1].argmax())
        next_gap_cost = gap_cost
        form = chosen[end]
        limit = end - forms.widths[form]
        width = min(end, columns) - limit
        drawn, cover = forms.strokes[form, :width].T, forms.cover[form, :width].T
        traces.append(Trace(letter, limit, limit + width, drawn, cover))
    return traces[::-1]


def misfit(strip: Strip, traces: Sequence[Trace]) -> float:
    """How far the drawn strokes lie from ink, on average."""
    away = sum(float((strip.to_ink[CELL, each.x0 : each.x1] * each.strokes).sum()) for each in traces)
    return away / max(sum(float(each.strokes.sum()) for each in traces), 1)


def _best_before(totals: NDArray[np.float64], gap_cost: float) -> NDArray[np.float64]:
    """For each column, the best total that ends at or before it, less the cost of the gap."""
    near = sliding_window_view(np.concatenate([np.full(FREE_GAP, -np.inf), totals]), len(totals)).max(axis=0)
    slope = gap_cost * np.arange(len(totals))
    return np.asarray(np.maximum.accumulate(near + slope) - slope)


def _cells(plane: Plane) -> Plane:
    """The cell that starts at each column."""
    by_columns = np.pad(plane.T, ((0, WIDEST - 1), (0, 0))).ravel()
    return sliding_window_view(by_columns, WIDEST * len(plane))[:: len(plane)]


def _overlap(forms: Plane, cells: Plane) -> Plane:
    return forms.reshape(len(forms), -1) @ cells.T
