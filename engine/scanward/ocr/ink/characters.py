"""Characters that the ink does not bear out: by their strokes, or by the room between them."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

import numpy as np

from scanward.ocr.ink.shapes import BASE, CELL, HEIGHT, LEEWAY, TOP, has_shape
from scanward.ocr.ink.strip import Strip
from scanward.ocr.ink.terms import Kind, Mismatch
from scanward.ocr.ink.tracing import Trace
from scanward.page import Box

# A character lacks its ink, or has another's shape, when these shares of its strokes lie on bare paper.
MOSTLY_BARE, PARTLY_BARE = 0.5, 0.15
USUAL_DIGIT = 0.65 * HEIGHT
# In widths of a digit: a gap that would hold a point, and one that would not.
ROOM, NO_ROOM = 0.62, 0.3
LEAST_POINT, FADED = 3, 0.35


def unfounded(strip: Strip, own: Sequence[Trace]) -> Iterator[Mismatch]:
    for trace in own:
        if kind := _lack(strip, trace):
            yield Mismatch(kind, Box(trace.x0, TOP, trace.x1, BASE), trace.letter.index or 0)
    widths = [trace.width for trace in own if trace.letter.text in "023456789"]
    digit = median(widths) if widths else max([USUAL_DIGIT, *(trace.width for trace in own)])
    yield from _gaps(strip, own, digit)
    for before, point, after in zip(own, own[1:], own[2:], strict=False):
        between_digits = point.letter.text in ".," and before.letter.text.isdigit() and after.letter.text.isdigit()
        if between_digits and after.x0 - before.x1 < NO_ROOM * digit:
            yield Mismatch(Kind.SPECK, Box(before.x1 - 2, BASE - 6, after.x0 + 2, BASE + 2), point.letter.index or 0)


def _lack(strip: Strip, trace: Trace) -> Kind | None:
    text, to_ink = trace.letter.text, strip.to_ink[CELL, trace.x0 : trace.x1]
    if not has_shape(text):
        return Kind.NO_INK if text.isalnum() and to_ink.min() > LEEWAY else None
    if not trace.strokes.any():
        return Kind.NO_INK
    bare = float(np.mean(to_ink[trace.strokes > 0] > (LEEWAY if text.isdigit() else LEEWAY - 1)))
    if bare > MOSTLY_BARE:
        return Kind.NO_INK
    if text == "-" and trace.letter.index == 0:
        rows, columns = np.nonzero((to_ink == 0) & (trace.cover > 0))
        if not len(rows) or np.ptp(columns) + 1 < 1.3 * (np.ptp(rows) + 1):
            return Kind.SPECK
    if text.isdigit() and np.percentile(strip.darkness[CELL, trace.x0 : trace.x1], 97) < FADED:
        return Kind.FAINT
    return Kind.SHAPE if text.isdigit() and bare > PARTLY_BARE else None


def _gaps(strip: Strip, own: Sequence[Trace], digit: float) -> Iterator[Mismatch]:
    """Room between two digits, where a point or a digit may have faded. Digits in boxes all stand apart."""
    pairs = [(a, b) for a, b in pairwise(own) if a.letter.text.isdigit() and b.letter.text.isdigit()]
    gaps = [b.middle - a.middle - (max(a.width, digit) + max(b.width, digit)) / 2 for a, b in pairs]
    walls = strip.walls[TOP + HEIGHT // 2]
    boxed = np.count_nonzero(np.diff(walls.astype(int)) > 0) > 1
    usual = min(gaps) if len(gaps) > 1 else 0.0
    for (a, b), gap in zip(pairs, gaps, strict=True):
        if gap > max(ROOM * digit, usual + NO_ROOM * digit) and not (boxed and walls[a.x1 : b.x0].any()):
            dotted = (
                np.count_nonzero((strip.ink | strip.faint)[BASE - 5 : BASE + 2, a.x1 + 2 : b.x0 - 1]) >= LEAST_POINT
            )
            yield Mismatch(Kind.POINT if dotted else Kind.GAP, Box(a.x1, TOP, b.x0, BASE), b.letter.index or 0)
