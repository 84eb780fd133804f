"""Ink in and beside a value that no character accounts for."""

from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from scanward.ocr.ink.lines import CORE, straight_strokes
from scanward.ocr.ink.shapes import BASE, CELL, HEIGHT, TOP, has_shape
from scanward.ocr.ink.strip import Strip
from scanward.ocr.ink.terms import Kind, Mismatch, Passage
from scanward.ocr.ink.tracing import Trace
from scanward.ocr.prepare import Mask
from scanward.page import Box

# Sizes in pixels of the strip. Shorter marks are specks, unless they lie where a point or a sign would.
LEAST_STROKE, LEAST_SIGN, LEAST_POINT = 0.45 * HEIGHT, 0.22 * HEIGHT, 4
# Shares of the print's darkness.
LEAST_LINE, ABOVE_BLUR, OPAQUE = 0.25, 0.1, 0.65
NEAR = 0.55 * HEIGHT


def unread_ink(strip: Strip, traces: Sequence[Trace], passage: Passage) -> Iterator[Mismatch]:
    own = [trace for trace in traces if trace.letter.index is not None]
    zone = _zone(strip, traces, own, passage)
    explained = _explained(strip, traces)
    lines, blots = _lines(strip, own, explained), strip.blots & zone
    for kind, mask, least in ((Kind.LINE, lines, 0), (Kind.BLOT, blots, 2 * HEIGHT)):
        if np.count_nonzero(mask) > least:
            x, y, width, height = cv2.boundingRect(mask.astype(np.uint8))
            yield Mismatch(kind, Box(x, y, x + width, y + height), index_at(own, x + width / 2))
    left = strip.ink & ~explained & ~strip.blots
    for faint, mask in ((False, left), (True, left | (strip.faint & ~explained))):
        for box, area in _pieces(mask, zone, gap=3 if faint else 1):
            if found := _kind(box, area, own, strip.pen, faint):
                yield Mismatch(found, box, index_at(own, box.cx))


def index_at(own: Sequence[Trace], column: float) -> int:
    """How much of the value's text lies left of the column."""
    return max(((trace.letter.index or 0) + 1 for trace in own if trace.middle < column), default=0)


def _zone(strip: Strip, traces: Sequence[Trace], own: Sequence[Trace], passage: Passage) -> Mask:
    """The value's rows, as far as ink could belong to it: not beyond a neighbour."""
    left = max([own[0].x0 - passage.before * HEIGHT, 0, *(each.x1 for each in traces if each.x1 <= own[0].x0)])
    right = min([own[-1].x1 + passage.after * HEIGHT, *(each.x0 for each in traces if each.x0 >= own[-1].x1)])
    zone = np.zeros_like(strip.ink)
    zone[TOP + 2 : BASE, round(left) : round(right)] = True
    return zone


def _explained(strip: Strip, traces: Sequence[Trace]) -> Mask:
    explained = np.zeros(strip.ink.shape, np.uint8)
    before = None
    for trace in traces:
        letter = trace.letter
        loose = letter.index is None or not has_shape(letter.text)
        explained[CELL, trace.x0 : trace.x1] |= loose | (trace.cover > 0)
        if loose and before and not letter.spaced and (letter.index is None) == (before.letter.index is None):
            explained[CELL, before.x1 : trace.x0] = 1
        before = trace if loose else None
    return cv2.dilate(explained, np.ones((1, 3), np.uint8)) > 0


def _lines(strip: Strip, own: Sequence[Trace], explained: Mask) -> Mask:
    """Long lines through the value's characters, but for upright streaks that the print shows through."""
    columns = slice(max(own[0].x0 - 2 * HEIGHT, 0), own[-1].x1 + 2 * HEIGHT)
    strength = np.zeros_like(strip.darkness)
    strength[:, columns] = straight_strokes(strip.darkness[:, columns])
    strength[strip.ring] = 0
    pale = np.minimum(strip.darkness[TOP - 6], strip.darkness[BASE + 6]) < OPAQUE
    strength[(cv2.dilate(strip.walls.astype(np.uint8), np.ones((1, 5), np.uint8)) > 0) & pale & (strength < OPAQUE)] = 0
    inside = np.zeros_like(explained)
    for trace in own:
        inside[CORE, trace.x0 + 2 : trace.x1 - 2] = trace.letter.text.isalnum()
    # Blurred characters run together into lines of their own, but those do not stick out.
    lines = strength > max(LEAST_LINE, strip.grain + 0.1)
    if np.count_nonzero(lines & ~explained) < HEIGHT / 2:
        blur = float(np.median(strip.darkness[CORE, own[0].x0 : own[-1].x1]))
        lines &= strength > min(blur + ABOVE_BLUR, OPAQUE)
    return lines & (np.count_nonzero(lines & inside) > HEIGHT / 2)


def _pieces(mask: Mask, zone: Mask, gap: int) -> Iterator[tuple[Box, int]]:
    """The marks that reach into the zone, with how many of their pixels lie in it."""
    joined = cv2.morphologyEx(mask.astype(np.uint8), cv2.MORPH_CLOSE, np.ones((gap + 2, gap), np.uint8))
    count, labels, sizes, _ = cv2.connectedComponentsWithStats(joined)
    areas = np.bincount(labels[zone & mask], minlength=count)
    touching = np.unique(labels[cv2.dilate(zone.astype(np.uint8), np.ones((13, 1), np.uint8)) > 0])
    for label in touching[touching > 0]:
        x, y, width, height, _ = sizes[label].tolist()
        yield Box(x, y, x + width, y + height), int(areas[label])


def _kind(box: Box, area: int, own: Sequence[Trace], pen: int, faint: bool) -> Kind | None:
    """What a mark could be. None for a speck that cannot change the value."""
    in_rows = min(box.y1, BASE) - max(box.y0, TOP)
    leads = box.cx < own[0].x0 and own[0].letter.text in "0123456789.,"
    level = TOP + 0.3 * HEIGHT < box.cy < BASE - 0.2 * HEIGHT
    if leads and level and box.width >= max(LEAST_SIGN, 1.25 * box.height) and box.height <= 2 * pen + 1:
        return Kind.SIGN if area >= (2 if faint else 1) * LEAST_SIGN else None
    near = own[0].x0 - box.x1 < NEAR and box.x0 - own[-1].x1 < NEAR
    if near and box.y0 < TOP and box.y1 > BASE and min(box.width, box.height) > HEIGHT:
        return Kind.STROKE  # The rim of a hole or of a sticker, which may only graze the line.
    if faint:
        return Kind.STROKE if near and in_rows > 0.55 * HEIGHT and area > HEIGHT else None
    across = box.width >= LEAST_STROKE and box.y0 < CORE.stop and box.y1 > CORE.start
    if area >= 1.5 * LEAST_STROKE and (in_rows >= LEAST_STROKE or across):
        return Kind.STROKE
    low = box.y0 > TOP + 0.6 * HEIGHT and area >= LEAST_POINT
    if low and leads and own[0].x0 - box.x1 < 0.25 * HEIGHT and abs(box.y1 - BASE) <= 2 and box.width >= pen:
        return Kind.POINT
    return None
