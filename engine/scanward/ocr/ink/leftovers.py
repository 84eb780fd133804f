"""Ink in and beside a value that no character accounts for."""

from collections.abc import Iterator, Sequence
from itertools import dropwhile, pairwise

import cv2
import numpy as np

from scanward.ocr.image import Mask
from scanward.ocr.ink.crossings import crossing
from scanward.ocr.ink.lines import CORE
from scanward.ocr.ink.shapes import BASE, CELL, HEIGHT, TOP, has_shape
from scanward.ocr.ink.strip import INK, Strip
from scanward.ocr.ink.terms import Mismatch, MismatchKind, Passage
from scanward.ocr.ink.tracing import Trace
from scanward.ocr.masks import grown
from scanward.page import Box

# Sizes in pixels of the strip. Shorter marks are specks, unless they lie where a point or a sign would.
LEAST_STROKE, LEAST_SIGN, LEAST_POINT = 0.45 * HEIGHT, 0.22 * HEIGHT, 4
# Pixels over the value, in all: of another colour, and of any.
LEAST_TINTED, LEAST_OVERPRINT = 30, 24
OVERHANG = HEIGHT // 2
RIM = 1.55 * HEIGHT
NEAR, LEADING_POINT = 0.55 * HEIGHT, 0.25 * HEIGHT
SIGN_TOP, SIGN_FOOT, POINT_TOP = TOP + 0.3 * HEIGHT, BASE - 0.2 * HEIGHT, TOP + 0.6 * HEIGHT
# How many times as wide as high a minus sign is: at least, and unmistakably.
FLAT, VERY_FLAT = 1.25, 2


def unread_ink(strip: Strip, traces: Sequence[Trace], passage: Passage) -> Iterator[Mismatch]:
    own = [trace for trace in traces if trace.letter.index is not None]
    zone = _zone(strip, traces, own, passage)
    explained = _explained(strip, traces) | _other_words(strip, traces, own)
    left = strip.ink & ~explained & ~strip.blots
    within = np.zeros_like(zone)
    within[TOP - 4 : BASE - 2, own[0].x0 : own[-1].x1] = True
    for kind, mask, least in (
        (MismatchKind.LINE, crossing(strip, own, explained), 0),
        (MismatchKind.BLOT, strip.blots & zone, 2 * HEIGHT),
        (MismatchKind.STROKE, strip.tinted & within, LEAST_TINTED),
        (MismatchKind.STROKE, _attached(left, strip.ink, explained & within) & within, LEAST_OVERPRINT + 3 * len(own)),
        (MismatchKind.STROKE, _rims(strip, own), 0),
    ):
        if np.count_nonzero(mask) > least:
            x, y, width, height = cv2.boundingRect(mask.astype(np.uint8))
            yield Mismatch(kind, Box(x, y, x + width, y + height), _index_at(own, x + width / 2))
    for faint, mask in ((False, left), (True, left | (strip.faint & ~explained))):
        for box, area in _pieces(mask, zone, gap=3 if faint else 1):
            if found := _kind(box, area, own, strip, faint):
                yield Mismatch(found, box, _index_at(own, box.cx))


def _index_at(own: Sequence[Trace], column: float) -> int:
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
    return grown(explained > 0, 1, 0)


def _other_words(strip: Strip, traces: Sequence[Trace], own: Sequence[Trace]) -> Mask:
    """The upright strokes where the next words were read. Their boxes may also hold a sign that the value has lost."""
    before = traces[: traces.index(own[0])] if own[0].letter.spaced else []
    after = dropwhile(lambda trace: not trace.letter.spaced, traces[traces.index(own[-1]) + 1 :])
    columns = np.zeros(strip.ink.shape[1], bool)
    for letter in (trace.letter for trace in (*before, *after) if trace.letter.text.isalnum()):
        columns[max(round(strip.column(letter.x0)), 0) : max(round(strip.column(letter.x1)), 0)] = True
    columns[own[0].x0 : own[-1].x1] = False
    upright = np.zeros_like(strip.ink)
    upright[CELL] = strip.ink[TOP:BASE].sum(axis=0) > 2 * strip.pen + 1
    return grown(upright, HEIGHT // 4, 0) & columns


def _edge(inked: Mask, column: int, step: int) -> int:
    """The first blank column on from this one, if it is near."""
    beyond = range(column + step, column + step * OVERHANG, step)
    return next((each for each in beyond if not 0 <= each < len(inked) or not inked[each]), column + step)


def _attached(marks: Mask, ink: Mask, characters: Mask) -> Mask:
    """The marks that hang together with a character, as loose specks do not."""
    _, labels = cv2.connectedComponents(ink.astype(np.uint8))
    return marks & np.isin(labels, labels[ink & characters])


def _rims(strip: Strip, own: Sequence[Trace]) -> Mask:
    """What is far larger than any character, and next to the value: the rim of a hole or of a sticker."""
    _, labels, sizes, _ = cv2.connectedComponentsWithStats(grown(strip.seen, 1, 1).astype(np.uint8))
    labels = labels.astype(np.intp)
    top, width, height = sizes[:, 1], sizes[:, 2], sizes[:, 3]
    large = (width > HEIGHT) & (height > RIM + 2) & (top < TOP - 2) & (top + height > BASE + 2)
    near = np.zeros_like(large)
    near[labels[CELL, max(round(own[0].x0 - NEAR), 0) : round(own[-1].x1 + NEAR)]] = True
    return np.asarray((large & near)[labels] & strip.seen)


def _pieces(mask: Mask, zone: Mask, gap: int) -> Iterator[tuple[Box, int]]:
    """The marks that reach into the zone, with how many of their pixels lie in it."""
    joined = cv2.morphologyEx(mask.astype(np.uint8), cv2.MORPH_CLOSE, np.ones((gap + 2, gap), np.uint8))
    count, labels, sizes, _ = cv2.connectedComponentsWithStats(joined)
    areas = np.bincount(labels[zone & mask], minlength=count)
    for label in np.flatnonzero(areas[1:]) + 1:
        x, y, width, height, _ = sizes[label].tolist()
        yield Box(x, y, x + width, y + height), int(areas[label])


def _kind(box: Box, area: int, own: Sequence[Trace], strip: Strip, faint: bool) -> MismatchKind | None:
    """What a mark could be. None for a speck that cannot change the value."""
    flat = box.width >= max(LEAST_SIGN, FLAT * box.height) and box.height <= 2 * strip.pen + 1
    bar = flat and SIGN_TOP < box.cy < SIGN_FOOT
    leads = box.cx < own[0].x0 and own[0].letter.text != "-"
    if bar and leads and _stands_alone(box, strip):
        return MismatchKind.SIGN if area >= (2 if faint else 1) * LEAST_SIGN else None
    in_rows = min(box.y1, BASE) - max(box.y0, TOP)
    if faint:
        near = own[0].x0 - box.x1 < NEAR and box.x0 - own[-1].x1 < NEAR
        return MismatchKind.STROKE if near and in_rows > NEAR and area > HEIGHT else None
    across = box.width >= LEAST_STROKE and box.y0 < CORE.stop and box.y1 > CORE.start
    if area >= 1.5 * LEAST_STROKE and (in_rows >= LEAST_STROKE or across):
        return MismatchKind.STROKE
    if bar and not own[0].x0 < box.cx < own[-1].x1 and box.width >= VERY_FLAT * box.height and area > 2 * LEAST_SIGN:
        return MismatchKind.STROKE
    return MismatchKind.POINT if leads and area >= LEAST_POINT and _is_leading_point(box, own[0], strip) else None


def _stands_alone(box: Box, strip: Strip) -> bool:
    """The upper dot of a colon does not, nor a darker stretch of a fold."""
    x0, y0, x1, y1 = map(round, box.corners)
    rows = strip.ink[TOP:BASE, x0:x1].any(axis=1)
    along = strip.darkness[y0:y1].max(axis=0)
    goes_on = x0 >= HEIGHT and along[x0 - HEIGHT : x0].min() > along[x0:x1].mean() / 3
    return bool(np.count_nonzero(rows) <= box.height + 2 and not goes_on)


def _is_leading_point(box: Box, first: Trace, strip: Strip) -> bool:
    """As in `.5`: on the line, close to the digit but clear of it, and not the last of a row of dots."""
    on_the_line = box.y0 > POINT_TOP and abs(box.y1 - BASE) <= 2 and box.width >= strip.pen
    if not on_the_line or first.x0 - box.x1 >= LEADING_POINT:
        return False
    line = strip.darkness[BASE - 4 : BASE + 2]
    before = line[:, max(round(box.x0 - NEAR), 0) : max(round(box.x0) - 2, 0)]
    after = strip.ink[BASE - 4 : BASE, round(box.x1) : round(box.x1) + 1]
    return not after.any() and bool(before.max(initial=0) < INK)
