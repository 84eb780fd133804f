"""Decimal points. One is as small as a speck, so the room between two digits says as much as the ink there."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

import numpy as np

from scanward.ocr.ink.shapes import BASE, HEIGHT, TOP
from scanward.ocr.ink.strip import HAIRLINE, Strip
from scanward.ocr.ink.terms import Letter, Mismatch, MismatchKind
from scanward.ocr.ink.tracing import Trace
from scanward.page import Box

USUAL_DIGIT = 0.62 * HEIGHT
# Gaps between digits, in widths of one: too narrow for a point, just enough, ample, and too wide without one.
NO_ROOM, ROOM, AMPLE, WIDE = 0.24, 0.34, 0.44, 0.62
# From one digit to the next on a typewriter, which sets them furthest apart.
WIDEST_PITCH = 1.1 * HEIGHT
# By how much a gap with a point is wider than the number's other gaps, and how far from its middle the point may lie.
WIDER, OFF_CENTRE = 0.18, 0.42
LOW_ROWS, HIGH_ROWS = slice(BASE - 5, BASE + 1), slice(TOP + 6, BASE - 8)


def parted_letters(strip: Strip, letters: Sequence[Letter]) -> tuple[list[Letter], list[Letter]]:
    """Of the characters that lie on the strip: those to be traced, and the points between the value's digits."""
    shown = [each for each in letters if 0 < strip.column((each.x0 + each.x1) / 2) < strip.ink.shape[1]]
    points = _inner_points(shown)
    return [each for each in shown if each not in points], points


def _inner_points(letters: Sequence[Letter]) -> list[Letter]:
    """The points and commas between a value's digits. They are not traced: they would push the digits apart."""
    return [
        point
        for before, point, after in zip(letters, letters[1:], letters[2:], strict=False)
        if point.text in ".," and all(each.text.isdigit() and each.index is not None for each in (before, after))
    ]


def misplaced_points(strip: Strip, own: Sequence[Trace], points: Sequence[Letter]) -> Iterator[Mismatch]:
    """Points that were read and have no ink or no room, and room where none was read."""
    widths = [trace.width for trace in own if trace.letter.text in "023456789"]
    digit = median(widths) if widths else max([USUAL_DIGIT, *(trace.width for trace in own)])
    pairs = [(a, b) for a, b in pairwise(own) if a.letter.text.isdigit() and b.letter.text.isdigit()]
    # A 1 is narrower than its place.
    gaps = [(b.middle - a.middle - (max(a.width, digit) + max(b.width, digit)) / 2) / digit for a, b in pairs]
    usual = min(gaps) if len(gaps) > 1 else 0.0
    for (a, b), gap in zip(pairs, gaps, strict=True):
        first, last = a.letter.index or 0, b.letter.index or 0
        box = Box(a.x1 - 2, TOP + HEIGHT / 2, b.x0 + 2, BASE + 2)
        read = next((each.index for each in points if first < (each.index or 0) < last), None)
        if read is not None:
            if not (_has_dot(strip, a, b, LOW_ROWS) or _has_dot(strip, a, b, HIGH_ROWS)):
                yield Mismatch(MismatchKind.NO_INK, box, read)
            elif b.x0 - a.x1 < NO_ROOM * digit and gap < usual + WIDER:
                yield Mismatch(MismatchKind.SPECK, box, read)
            elif _off_centre(strip, a, b) > OFF_CENTRE * digit:
                yield Mismatch(MismatchKind.GAP, Box(a.x1, TOP, b.x0, BASE), read)
        elif gap > max(ROOM, usual + WIDER) and not _is_boxed(strip, a, b):
            dotted = _has_dot(strip, a, b, LOW_ROWS) and not _has_dot(strip, a, b, HIGH_ROWS, 0.5)
            uneven = len(gaps) > 1 and gap > usual + 1.5 * WIDER
            wide = uneven or gap > max(WIDE, usual + 1.5 * WIDER) or (not usual and b.middle - a.middle > WIDEST_PITCH)
            if dotted and gap > AMPLE:
                yield Mismatch(MismatchKind.POINT, box, last)
            elif dotted or (wide and _blank_columns(strip, a, b) > ROOM * HEIGHT):
                yield Mismatch(MismatchKind.GAP, Box(a.x1, TOP, b.x0, BASE), last)


def _has_dot(strip: Strip, a: Trace, b: Trace, rows: slice, least: float = HAIRLINE) -> bool:
    """Whether there is ink midway between the digits. Some journals print the point at half height."""
    margin = min((b.x0 - a.x1 - 1) // 2, 2)
    columns = slice(a.x1 + margin, b.x0 - margin)
    between = strip.darkness[rows, columns] * ~strip.ruling[rows, columns]
    return bool(between.max(initial=0) > max(least, strip.grain))


def _off_centre(strip: Strip, a: Trace, b: Trace) -> float:
    """How far the point lies from midway between the digits, as it does when a third one has gone."""
    dot = np.flatnonzero((strip.ink | strip.faint)[LOW_ROWS, a.x1 + 1 : b.x0 - 1].any(axis=0)) + a.x1 + 1.5
    return abs(float(dot.mean()) - (a.middle + b.middle) / 2) if len(dot) else 0.0


def _blank_columns(strip: Strip, a: Trace, b: Trace) -> int:
    return int(np.count_nonzero(~strip.ink[TOP:BASE, a.x1 : b.x0].any(axis=0)))


def _is_boxed(strip: Strip, a: Trace, b: Trace) -> bool:
    """Digits in a row of boxes all stand apart. A single line between two may be a streak that hides a point."""
    walls = strip.walls[TOP + HEIGHT // 2]
    return bool(walls[a.x1 : b.x0].any() and np.count_nonzero(np.diff(walls.astype(int)) > 0) > 1)
