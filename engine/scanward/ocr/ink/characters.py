"""Characters that the ink does not bear out."""

from collections.abc import Iterator, Sequence

import numpy as np

from scanward.ocr.ink.shapes import BASE, CELL, LEEWAY, TOP, has_shape
from scanward.ocr.ink.strip import Strip
from scanward.ocr.ink.terms import Mismatch, MismatchKind
from scanward.ocr.ink.tracing import Trace
from scanward.page import Box

# A character lacks its ink, or has another's shape, when these shares of its strokes lie on bare paper.
MOSTLY_BARE, PARTLY_BARE = 0.5, 0.15
FADED = 0.35
"""A share of the print's darkness."""
WIDE = 20
"""Pixels of the strip, for a digit."""
# A minus sign is this many times as wide as high.
FLAT = 1.3


def unfounded(strip: Strip, own: Sequence[Trace]) -> Iterator[Mismatch]:
    for trace in own:
        if kind := _lack(strip, trace):
            yield Mismatch(kind, Box(trace.x0, TOP, trace.x1, BASE), trace.letter.index or 0)


def _lack(strip: Strip, trace: Trace) -> MismatchKind | None:
    text, to_ink = trace.letter.text, strip.to_ink[CELL, trace.x0 : trace.x1]
    if not has_shape(text):
        return MismatchKind.NO_INK if text.isalnum() and to_ink.min() > LEEWAY else None
    if not trace.strokes.any():
        return MismatchKind.NO_INK
    bare = float(np.mean(to_ink[trace.strokes > 0] > (LEEWAY if text.isdigit() else LEEWAY - 1)))
    if bare > MOSTLY_BARE:
        return MismatchKind.NO_INK
    if text == "-" and trace.letter.index == 0:
        rows, columns = np.nonzero((to_ink == 0) & (trace.cover > 0))
        if not len(rows) or np.ptp(columns) + 1 < FLAT * (np.ptp(rows) + 1):
            return MismatchKind.SPECK
    if text.isdigit() and np.percentile(strip.darkness[CELL, trace.x0 : trace.x1], 97) < FADED:
        return MismatchKind.FAINT
    return MismatchKind.SHAPE if text.isdigit() and (bare > PARTLY_BARE or _spans_two(strip, trace)) else None


def _spans_two(strip: Strip, trace: Trace) -> bool:
    """In narrow type, one wide digit fits roughly over two."""
    return trace.width >= WIDE and bool(strip.darkness[CELL, trace.x0 + 4 : trace.x1 - 4].max(axis=0).min() < FADED)
