"""Lines that are longer than any character: the form's own, which stay clear of the print, and those that cross it."""

from functools import cache

import cv2
import numpy as np
from numpy.typing import NDArray

from scanward.ocr.image import Mask, Plane
from scanward.ocr.ink.shapes import BASE, HEIGHT, ROWS, TOP
from scanward.ocr.masks import grown, opened, pieces
from scanward.page import Box

LONG = round(1.7 * HEIGHT) | 1
# A slanting line need only be longer than a bracket.
STEEP, LONG_IF_STEEP = range(48, 133), round(1.45 * HEIGHT) | 1
# The rows in which a line cancels the print, and does not underline it.
CORE = slice(TOP + HEIGHT // 6, BASE - HEIGHT // 6)
THICKEST = HEIGHT // 3 | 1
# A ring round the value: its width and least height in pixels, and the share of its outline that must be inked.
RING_WIDTH, LOWEST_RING, CLOSED = 5, 1.3 * HEIGHT, 0.85
# How far above and below the print a wall is looked for, and how far it may lean in that distance.
BEYOND, LEAN = 9, 5
UPRIGHT = range(45, 136)
ANGLES = (*range(-24, 25, 4), *range(30, 151, 6))


def walls(ink: Mask) -> Mask:
    """Upright lines: cell walls, or a scanner's streaks."""
    lines = opened(grown(ink, 1, 0), 1, LONG) & grown(opened(ink, 1, HEIGHT // 2), 0, 2) & ink
    lines &= ~opened(lines, THICKEST, 1)
    # A wall goes straight on above and below the print, or ends on a rule. The rim of a hole bends away.
    level = opened(ink, HEIGHT + 1, 1)
    above = ink[TOP - BEYOND] | level[TOP - BEYOND : TOP].any(axis=0)
    below = ink[BASE + BEYOND - 1] | level[BASE : BASE + BEYOND].any(axis=0)
    straight = grown(lines & midway(above, below), 1, 0)
    return grown(lines & straight.any(axis=0), 1, 0)


def midway(above: Mask, below: Mask) -> Mask:
    """The columns halfway along any nearly upright line between the marked columns of two rows."""
    return np.asarray(np.any([np.roll(above, lean) & np.roll(below, -lean) for lean in range(-LEAN, LEAN + 1)], axis=0))


def rules(ink: Mask) -> Mask:
    """Level lines over and under the print, whole or dotted."""
    outer = ink.copy()
    outer[CORE] = False
    whole = opened(grown(outer, 0, 1), 2 * LONG + 1, 1) & ~grown(ink & ~outer, HEIGHT // 4, 2)
    _, labels, sizes, _ = cv2.connectedComponentsWithStats(ink.astype(np.uint8))
    low = outer & (sizes[:, cv2.CC_STAT_HEIGHT] < THICKEST)[labels.astype(np.intp)]
    dotted = opened(grown(low, HEIGHT // 4, 1), LONG + HEIGHT // 2, 1) & low
    solid = opened(outer, 2 * LONG + 1, 1)
    return (whole | dotted | grown(solid, 0, 1)) & outer


def enclosure(ink: Mask, value: Box) -> Mask:
    """A ring or a frame round the value. Whatever sticks out from it towards the value is not part of it."""
    found = np.zeros(ink.shape, np.uint8)
    labels, boxes = pieces(ink)
    for label, box in enumerate(boxes[1:], 1):
        spans = box.x0 < value.x0 + HEIGHT / 3 and box.x1 > value.x1 - HEIGHT / 3
        if spans and box.y0 < TOP - 1 and box.y1 > BASE + 1 and box.height > LOWEST_RING:
            hull = cv2.convexHull(cv2.findNonZero((labels == label).astype(np.uint8)))
            rim = cv2.polylines(np.zeros_like(found), [hull], True, (1,)) > 0
            if grown(labels == label, 1, 1)[rim].mean() > CLOSED:
                drawn = cv2.polylines(np.zeros_like(found), [hull], True, (1,), 2 * RING_WIDTH - 1)
                found |= drawn & (labels == label)
    return found > 0


def straight_strokes(darkness: Plane) -> Plane:
    """How much each pixel of the `CORE` rows stands out as part of a long thin line, at any angle."""
    plane = (np.minimum(darkness, 1) * 255).astype(np.uint8)
    found = np.zeros_like(plane)
    wider = cv2.dilate(plane, np.ones((1, 2), np.uint8))  # A line seldom lies at just one of the angles.
    for angle in ANGLES:
        flat = angle not in UPRIGHT
        lines = cv2.morphologyEx(wider if angle in STEEP else plane, cv2.MORPH_OPEN, _ruler(angle), borderValue=(0,))
        across = np.ones((THICKEST, 1) if flat else (1, THICKEST), np.uint8)
        found = np.maximum(found, cv2.morphologyEx(lines, cv2.MORPH_TOPHAT, across))
    found[: CORE.start] = found[CORE.stop : ROWS] = 0
    return np.asarray(found / 255, np.float32)


@cache
def _ruler(angle: int) -> NDArray[np.uint8]:
    steps = np.linspace(-1, 1, LONG) * ((LONG_IF_STEEP if angle in STEEP else LONG) // 2)
    ruler = np.zeros((LONG, LONG), np.uint8)
    rows, columns = (np.rint(steps * part(np.radians(angle))).astype(int) + LONG // 2 for part in (np.sin, np.cos))
    ruler[rows, columns] = 1
    return ruler
