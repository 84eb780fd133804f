"""Ink in and beside a value that no character accounts for."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import cv2
import numpy as np

from scanward.ocr.ink.lines import CORE, straight_strokes
from scanward.ocr.ink.shapes import BASE, CELL, HEIGHT, TOP, has_shape
from scanward.ocr.ink.strip import INK, Strip
from scanward.ocr.ink.terms import Kind, Mismatch, Passage
from scanward.ocr.ink.tracing import Trace
from scanward.ocr.prepare import Mask
from scanward.page import Box

# Sizes in pixels of the strip. Shorter marks are specks, unless they lie where a point or a sign would.
LEAST_STROKE, LEAST_SIGN, LEAST_POINT = 0.45 * HEIGHT, 0.22 * HEIGHT, 4
# Shares of the print's darkness.
LEAST_LINE, ABOVE_BLUR, JOINED, OPAQUE = 0.25, 0.1, 0.5, 0.65
# Pixels over the value, in all: of another colour, and of any.
LEAST_TINTED, LEAST_OVERPRINT = 30, 24
OVERHANG = HEIGHT // 2
MOST_OF_IT, LONG_LINE = 0.7, 4.5 * HEIGHT
RIM = 1.55 * HEIGHT
NEAR = 0.55 * HEIGHT


def unread_ink(strip: Strip, traces: Sequence[Trace], passage: Passage) -> Iterator[Mismatch]:
    own = [trace for trace in traces if trace.letter.index is not None]
    zone = _zone(strip, traces, own, passage)
    explained = _explained(strip, traces)
    left = strip.ink & ~explained & ~strip.blots
    within = np.zeros_like(zone)
    within[TOP - 4 : BASE - 2, own[0].x0 : own[-1].x1] = True
    for kind, mask, least in (
        (Kind.LINE, _lines(strip, own, explained), 0),
        (Kind.LINE, _streaks(strip, own), HEIGHT / 2),
        (Kind.LINE, _joined_up(strip, own), 0),
        (Kind.BLOT, strip.blots & zone, 2 * HEIGHT),
        (Kind.STROKE, strip.tinted & within, LEAST_TINTED),
        (Kind.STROKE, _attached(left, strip.ink, explained & within) & within, LEAST_OVERPRINT + 3 * len(own)),
        (Kind.STROKE, _rims(strip, own), 0),
    ):
        if np.count_nonzero(mask) > least:
            x, y, width, height = cv2.boundingRect(mask.astype(np.uint8))
            yield Mismatch(kind, Box(x, y, x + width, y + height), index_at(own, x + width / 2))
    for faint, mask in ((False, left), (True, left | (strip.faint & ~explained))):
        for box, area in _pieces(mask, zone, gap=3 if faint else 1):
            if found := _kind(box, area, own, strip, faint):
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
    before, inked = None, strip.darkness[TOP:BASE].max(axis=0) > INK
    for trace in traces:
        letter = trace.letter
        loose = letter.index is None or not has_shape(letter.text)
        explained[CELL, trace.x0 : trace.x1] |= loose | (trace.cover > 0)
        if loose:  # An m may be wider than any cell.
            explained[CELL, _edge(inked, trace.x0, -1) + 1 : _edge(inked, trace.x1 - 1, 1)] = 1
        if loose and before and not letter.spaced and (letter.index is None) == (before.letter.index is None):
            explained[CELL, before.x1 : trace.x0] = 1
        before = trace if loose else None
    for a, b in pairwise(traces):
        if a.letter.index is not None and b.letter.index == a.letter.index + 2 and not b.letter.spaced:
            explained[BASE - HEIGHT // 3 : CELL.stop, a.x1 : b.x0] = 1  # The decimal point between them.
    return cv2.dilate(explained, np.ones((1, 3), np.uint8)) > 0


def _edge(inked: Mask, column: int, step: int) -> int:
    """The first blank column on from this one, if it is near."""
    beyond = range(column + step, column + step * OVERHANG, step)
    return next((each for each in beyond if not 0 <= each < len(inked) or not inked[each]), column + step)


def _lines(strip: Strip, own: Sequence[Trace], explained: Mask) -> Mask:
    """Long lines through the value's characters, but for upright streaks that the print shows through."""
    columns = slice(max(own[0].x0 - 2 * HEIGHT, 0), own[-1].x1 + 2 * HEIGHT)
    strength = np.zeros_like(strip.darkness)
    strength[:, columns] = straight_strokes(strip.darkness[:, columns])
    strength[strip.ring] = 0
    pale = np.minimum(strip.darkness[TOP - 6], strip.darkness[BASE + 6]) < OPAQUE
    strength[(cv2.dilate(strip.walls.astype(np.uint8), np.ones((1, 5), np.uint8)) > 0) & pale & (strength < OPAQUE)] = 0
    inside = np.zeros_like(explained)
    for trace in (trace for trace in own if trace.letter.text.isalnum()):
        bars = np.convolve(trace.strokes.mean(axis=1) > 0.6, np.ones(5), "same") > 0  # As in 44, whose bars may meet.
        inside[CELL, trace.x0 + 2 : trace.x1 - 2] = ~bars[:, None]
    lines = strength > max(LEAST_LINE, strip.grain + 0.1)
    if np.count_nonzero(lines & ~explained) < HEIGHT / 2 and not lines[:, max(own[0].x0 - 4, 0)].any():
        # Blurred characters run together into lines of their own, but those are pale or short, and do not stick out.
        blur = float(np.median(strip.darkness[CORE, own[0].x0 : own[-1].x1]))
        dark = strength > np.clip(blur + ABOVE_BLUR, INK, OPAQUE)
        steep = np.count_nonzero(dark.any(axis=1)) == CORE.stop - CORE.start
        whole = steep or _longest_run(dark) > min(MOST_OF_IT * (own[-1].x1 - own[0].x0), 3 * HEIGHT)
        lines &= _longest_run(strength > INK - 0.1) > LONG_LINE or (dark & whole)
    return lines & (np.count_nonzero(lines & inside) > HEIGHT / 2)


def _streaks(strip: Strip, own: Sequence[Trace]) -> Mask:
    """Dark upright lines on a character. Even at its edge, one makes a 6 of a 5."""
    found = np.zeros_like(strip.ink)
    for trace in own:
        found[CORE, max(trace.x0 - 1, 0) : trace.x1 + 1] = True
    return found & strip.walls & strip.ruling & (strip.darkness > OPAQUE)


def _joined_up(strip: Strip, own: Sequence[Trace]) -> Mask:
    """Print has paper between its characters, unless a wavy line or a scribble joins them all."""
    found = np.zeros_like(strip.ink)
    columns = strip.darkness[CORE, own[0].x0 + 3 : own[-1].x1 - 3].max(axis=0)
    if len(own) > 2 and len(columns) > HEIGHT:
        found[CORE, own[0].x0 : own[-1].x1] = columns.min() > JOINED
    return found


def _longest_run(lines: Mask) -> int:
    edges = np.flatnonzero(np.diff(lines.any(axis=0), prepend=False, append=False))
    return int((edges[1::2] - edges[::2]).max(initial=0))


def _attached(marks: Mask, ink: Mask, characters: Mask) -> Mask:
    """The marks that hang together with a character, as loose specks do not."""
    _, labels = cv2.connectedComponents(ink.astype(np.uint8))
    return marks & np.isin(labels, labels[ink & characters])


def _rims(strip: Strip, own: Sequence[Trace]) -> Mask:
    """What is far larger than any character, and next to the value: the rim of a hole or of a sticker."""
    seen = strip.seen.astype(np.uint8)
    _, labels, sizes, _ = cv2.connectedComponentsWithStats(cv2.dilate(seen, np.ones((3, 3), np.uint8)))
    top, width, height = sizes[:, 1], sizes[:, 2], sizes[:, 3]
    large = (width > HEIGHT) & (height > RIM + 2) & (top < TOP - 2) & (top + height > BASE + 2)
    near = np.zeros_like(large)
    near[labels[CELL, max(round(own[0].x0 - NEAR), 0) : round(own[-1].x1 + NEAR)]] = True
    return (large & near)[labels] & (seen > 0)


def _pieces(mask: Mask, zone: Mask, gap: int) -> Iterator[tuple[Box, int]]:
    """The marks that reach into the zone, with how many of their pixels lie in it."""
    joined = cv2.morphologyEx(mask.astype(np.uint8), cv2.MORPH_CLOSE, np.ones((gap + 2, gap), np.uint8))
    count, labels, sizes, _ = cv2.connectedComponentsWithStats(joined)
    areas = np.bincount(labels[zone & mask], minlength=count)
    for label in np.flatnonzero(areas[1:]) + 1:
        x, y, width, height, _ = sizes[label].tolist()
        yield Box(x, y, x + width, y + height), int(areas[label])


def _kind(box: Box, area: int, own: Sequence[Trace], strip: Strip, faint: bool) -> Kind | None:
    """What a mark could be. None for a speck that cannot change the value."""
    pen = strip.pen
    in_rows = min(box.y1, BASE) - max(box.y0, TOP)
    leads = box.cx < own[0].x0 and own[0].letter.text in "0123456789.,"
    level = TOP + 0.3 * HEIGHT < box.cy < BASE - 0.2 * HEIGHT
    if leads and level and box.width >= max(LEAST_SIGN, 1.25 * box.height) and box.height <= 2 * pen + 1:
        column = strip.ink[TOP:BASE, round(box.x0) : round(box.x1)].any(axis=1)
        if np.count_nonzero(column) <= box.height + 2:
            return Kind.SIGN if area >= (2 if faint else 1) * LEAST_SIGN else None
        if box.width >= 2 * box.height and not faint:  # Shorter, it is the upper dot of a colon.
            return Kind.STROKE
    near = own[0].x0 - box.x1 < NEAR and box.x0 - own[-1].x1 < NEAR
    if faint:
        return Kind.STROKE if near and in_rows > 0.55 * HEIGHT and area > HEIGHT else None
    across = box.width >= LEAST_STROKE and box.y0 < CORE.stop and box.y1 > CORE.start
    if area >= 1.5 * LEAST_STROKE and (in_rows >= LEAST_STROKE or across):
        return Kind.STROKE
    low = box.y0 > TOP + 0.6 * HEIGHT and area >= LEAST_POINT
    if low and leads and own[0].x0 - box.x1 < 0.25 * HEIGHT and abs(box.y1 - BASE) <= 2 and box.width >= pen:
        dots_before = strip.darkness[BASE - 4 : BASE + 2, max(round(box.x0 - NEAR), 0) : max(round(box.x0) - 2, 0)]
        apart = not strip.ink[BASE - 4 : BASE, round(box.x1)].any()
        return Kind.POINT if apart and dots_before.max(initial=0) < OPAQUE / 2 else None
    return None
