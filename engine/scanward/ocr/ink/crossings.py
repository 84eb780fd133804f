"""Strokes that run through a value. They lie mostly on its characters' own ink, so they are known by their length."""

from collections.abc import Sequence

import numpy as np

from scanward.ocr.image import Mask
from scanward.ocr.ink.lines import CORE, midway, straight_strokes
from scanward.ocr.ink.shapes import BASE, CELL, HEIGHT, TOP
from scanward.ocr.ink.strip import INK, Strip
from scanward.ocr.ink.tracing import Trace
from scanward.ocr.masks import column_runs, grown

# Shares of the print's darkness: the palest line that sticks out, that is very long, that joins, and that hides.
PALEST, PALEST_LONG, JOINING, OPAQUE = 0.25, 0.32, 0.5, 0.65
CLEARLY_DARKER = 0.1
# In pixels of the strip.
LEAST_CROSSING, STICKING_OUT, LONG, VERY_LONG = HEIGHT // 2, 4, 3 * HEIGHT, 4.5 * HEIGHT
MOST_OF_IT, BAR_SHARE, BAR_ROWS = 0.7, 0.6, 5
JUST_BEYOND = 5


def crossing(strip: Strip, own: Sequence[Trace], explained: Mask) -> Mask:
    """The ink of whatever crosses the value."""
    inside = _inside(own, strip.ink.shape)
    straight = _straight(strip, own, explained)
    crosses = np.count_nonzero(straight & inside) > LEAST_CROSSING
    return (straight & crosses) | _level(strip, own, inside) | _joining(strip, own) | _streaks(strip, own)


def _inside(own: Sequence[Trace], shape: tuple[int, ...]) -> Mask:
    """Where a line is not the characters' own, as the bars of 44 are when they meet."""
    inside = np.zeros(shape, bool)
    for trace in (trace for trace in own if trace.letter.text.isalnum()):
        bars = np.convolve(trace.strokes.mean(axis=1) > BAR_SHARE, np.ones(BAR_ROWS), "same") > 0
        inside[CELL, trace.x0 + 2 : trace.x1 - 2] = ~bars[:, None]
    return inside


def _straight(strip: Strip, own: Sequence[Trace], explained: Mask) -> Mask:
    """Long lines at any angle, but for upright streaks that the print shows through."""
    left, right = own[0].x0, own[-1].x1
    columns = slice(max(left - 2 * HEIGHT, 0), right + 2 * HEIGHT)
    strength = np.zeros_like(strip.darkness)
    strength[:, columns] = straight_strokes(strip.darkness[:, columns])
    strength[strip.ring | (grown(strip.walls, 2, 0) & (strength < OPAQUE))] = 0
    lines = strength > max(PALEST, strip.grain + CLEARLY_DARKER)
    if np.count_nonzero(lines & ~explained) >= LEAST_CROSSING or lines[:, max(left - STICKING_OUT, 0)].any():
        return lines
    # Blurred characters run together into lines of their own, but those are pale or short, and do not stick out.
    if _longest_run(strength > PALEST_LONG) > VERY_LONG:
        return lines
    blur = float(np.median(strip.darkness[CORE, left:right]))
    dark = lines & (strength > np.clip(blur + CLEARLY_DARKER, INK, OPAQUE))
    steep = bool(dark[CORE].any(axis=1).all())
    crosses = steep or _longest_run(dark) > min(MOST_OF_IT * (right - left), LONG)
    return np.asarray(dark & crosses)


def _level(strip: Strip, own: Sequence[Trace], inside: Mask) -> Mask:
    """A typeset strike-out is no longer than the value, which may be one digit. It is unbroken from end to end."""
    found, columns = np.zeros_like(inside), slice(own[0].x0 + (len(own) > 1), own[-1].x1 - (len(own) > 1))
    if len(own) > 1 or (own[0].letter.text.isdigit() and own[0].width > LEAST_CROSSING):
        palest = strip.darkness[:, columns].min(axis=1, initial=1)
        thin = palest - np.maximum(np.roll(palest, BAR_ROWS), np.roll(palest, -BAR_ROWS)) > PALEST_LONG
        rows = thin & (inside[:, columns].mean(axis=1) > 1 / 4)
        rows[: TOP + HEIGHT // 4] = rows[BASE - HEIGHT // 4 :] = False
        found[rows, columns] = True
    return found


def _joining(strip: Strip, own: Sequence[Trace]) -> Mask:
    """Print has paper between its characters, unless a wavy line or a scribble joins them all."""
    found = np.zeros_like(strip.ink)
    columns = strip.darkness[CORE, own[0].x0 + 3 : own[-1].x1 - 3].max(axis=0)
    if len(own) > 2 and len(columns) > HEIGHT:
        found[CORE, own[0].x0 : own[-1].x1] = columns.min() > JOINING
    return found


def _streaks(strip: Strip, own: Sequence[Trace]) -> Mask:
    """Dark upright lines on a character. Even at its edge, one makes a 6 of a 5."""
    above, below = (strip.walls & (strip.darkness > JOINING))[[TOP - JUST_BEYOND, BASE + JUST_BEYOND - 1]]
    streaks = midway(above, below)
    found = np.zeros_like(strip.ink)
    widest = max(trace.width for trace in own)
    for trace in own:
        # What is left of a digit beside a streak is narrower than the digit was.
        lost = widest - trace.width if trace.letter.text in "023456789" and trace.width < MOST_OF_IT * widest else 0
        columns = slice(max(trace.x0 - lost, 0), trace.x1 + lost)
        found[CORE, columns] = streaks[columns]
    return found


def _longest_run(lines: Mask) -> int:
    return max((end - start for start, end in column_runs(lines)), default=0)
