"""A value's digits, or a symbol beside it, as small pictures of one size, and how alike two such pictures are."""

import base64
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from statistics import median_low

import cv2
import numpy as np
from numpy.typing import NDArray

from scanward.ocr.image import Image, Plane
from scanward.ocr.ink.darkness import band, surroundings
from scanward.ocr.ink.points import parted_letters
from scanward.ocr.ink.shapes import BASE, HEIGHT, TOP
from scanward.ocr.ink.strip import SOLID, Strip, strip_of
from scanward.ocr.ink.terms import Passage
from scanward.ocr.ink.tracing import Trace, traced
from scanward.page import Box

ROWS, COLUMNS, GREYS = 16, 12, 15
# In pixels of the strip, which has twice as many: what is kept over and under a digit, and beside its strokes.
ABOVE, BESIDE = 4, 3
WIDEST_SYMBOL, WIDEST_GAP, LEAST_NOTCH = 1.25 * HEIGHT, 0.4 * HEIGHT, 0.1 * HEIGHT
DIGIT_BAND = 0.25, 0.25
TOO_WIDE = 1.2
CROPS_KEPT = 4096
SHIFTS = (-1.0, -0.5, 0.0, 0.5, 1.0)


def digit_crops(image: Image, passage: Passage) -> list[str]:
    """Each is a short text, so that it can be stored with a decision."""
    strip, traces = _laid_out(image, passage)
    traces = _with_letters_freed(traces)
    digits = (trace for trace in traces if trace.letter.index is not None and trace.letter.text.isdecimal())
    return [_packed(_cut(strip, trace, traces)) for trace in digits]


def symbol_crop(image: Image, passage: Passage, blot: Box) -> str:
    """`<` or `>` for its side of the value, and its picture. Empty for a blot that is not set like a character.

    A symbol stands on the line, next to the value and clear of it. Holes and drops of ink are round, and it is not.
    """
    strip, traces = _laid_out(image, passage)
    own = [trace for trace in traces if trace.letter.index is not None]
    _, labels = cv2.connectedComponents((strip.darkness > SOLID).astype(np.uint8))
    column = int(np.clip(strip.column(blot.cx), 0, labels.shape[1] - 1))
    if not own or not (label := labels[TOP + HEIGHT // 2, column]):
        return ""
    mark = (labels == label).astype(np.uint8)
    left, top, width, height = cv2.boundingRect(mark)
    gap = max(own[0].x0 - (left + width), left - own[-1].x1)
    on_the_line = top >= TOP - ABOVE and top + height <= BASE + ABOVE and width <= WIDEST_SYMBOL
    if not on_the_line or not -1 <= gap <= WIDEST_GAP or _deepest_notch(mark) < LEAST_NOTCH:
        return ""
    picture = cv2.resize(mark[top : top + height, left : left + width].astype(np.float32), (COLUMNS, ROWS))
    return (">" if left > own[0].x0 else "<") + _packed(np.asarray(picture, np.float32))


def likeness(crop: str, others: Sequence[str]) -> Plane:
    """The correlation with each of the others where they lie best on each other: 1 for the same print."""
    own = _unpacked(crop)
    moves = (np.array([[1, 0, across], [0, 1, down]]) for across in SHIFTS for down in SHIFTS)
    moved = np.array([_normalised(np.asarray(cv2.warpAffine(own, move, (COLUMNS, ROWS)))) for move in moves])
    return np.asarray((np.array([_vector(other) for other in others]) @ moved.T).max(axis=1))


@lru_cache(CROPS_KEPT)
def _vector(crop: str) -> Plane:
    return _normalised(_unpacked(crop))


def _laid_out(image: Image, passage: Passage) -> tuple[Strip, list[Trace]]:
    around = surroundings(image, passage.box)
    strip = strip_of(around, passage, band(around, passage.box, DIGIT_BAND), 0.0)
    letters, _ = parted_letters(strip, passage.letters)
    return strip, traced(strip, letters, old_style=False)


def _with_letters_freed(traces: Sequence[Trace]) -> list[Trace]:
    """Letters have no known shape, so a digit may have taken a part of one. It is no wider than the other digits."""
    freed = list(traces)
    widths = [each.width for each in traces if each.letter.text.isdecimal() and each.letter.text != "1"]
    usual = median_low(widths) if widths else 0
    for at, (one, other) in enumerate(pairwise(traces)):
        if one.letter.text.isdecimal() and other.letter.text.isalpha() and one.width > TOO_WIDE * usual > 0:
            end = one.x0 + usual
            freed[at : at + 2] = replace(one, x1=end), replace(other, x0=end)
    return freed


def _deepest_notch(mark: NDArray[np.uint8]) -> float:
    outline = max(cv2.findContours(mark, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0], key=len)
    hull = cv2.convexHull(outline)
    return max(cv2.pointPolygonTest(hull, (float(x), float(y)), measureDist=True) for x, y in outline[:, 0])


def _cut(strip: Strip, trace: Trace, traces: Sequence[Trace]) -> Plane:
    """Its neighbours are left out."""
    left = max([trace.x0 - BESIDE, 0, *((each.x1 + trace.x0) // 2 for each in traces if each.x1 <= trace.x0)])
    right = min([trace.x1 + BESIDE, *((each.x0 + trace.x1 + 1) // 2 for each in traces if each.x0 >= trace.x1)])
    alone = np.zeros_like(strip.darkness)
    alone[:, left:right] = strip.darkness[:, left:right]
    weights = alone[TOP:BASE].sum(axis=0) ** 2 + 1e-6
    middle = (trace.middle + float(np.average(np.arange(len(weights)), weights=weights))) / 2
    move = np.array([[1, 0, COLUMNS - middle], [0, 1, ABOVE - TOP]])
    large = cv2.warpAffine(alone, move, (2 * COLUMNS, 2 * ROWS))
    return np.asarray(cv2.resize(large, (COLUMNS, ROWS), interpolation=cv2.INTER_AREA), np.float32)


def _packed(plane: Plane) -> str:
    greys = np.rint(GREYS * np.clip(plane / max(float(plane.max()), 1e-3), 0, 1)).astype(np.uint8).ravel()
    return base64.b64encode((greys[::2] << 4 | greys[1::2]).tobytes()).decode()


def _unpacked(crop: str) -> Plane:
    pairs = np.frombuffer(base64.b64decode(crop), np.uint8)
    return np.stack([pairs >> 4, pairs & GREYS], axis=1).reshape(ROWS, COLUMNS).astype(np.float32)


def _normalised(plane: Plane) -> Plane:
    centred = plane.ravel() - plane.mean()
    return np.asarray(centred / max(float(np.linalg.norm(centred)), 1e-3), np.float32)
