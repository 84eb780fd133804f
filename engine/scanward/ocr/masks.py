"""Operations on masks: arrays that say of each pixel whether it is, for example, ink."""

import cv2
import numpy as np
from numpy.typing import NDArray

from scanward.ocr.image import Mask
from scanward.page import Box

Run = tuple[int, int]
"""The first of some neighbouring columns or rows, and the one after the last."""


def odd(length: float) -> int:
    """A kernel's side of about that length. Only an odd one has a middle pixel."""
    return 2 * round(length / 2) + 1


def grown(mask: Mask, across: float, down: float) -> Mask:
    """The mask with so many pixels more to each side, and above and below."""
    kernel = np.ones((2 * round(down) + 1, 2 * round(across) + 1), np.uint8)
    return np.asarray(cv2.dilate(mask.view(np.uint8), kernel), np.uint8).view(np.bool_)


def opened(mask: Mask, width: int, height: int) -> Mask:
    """The parts that a bar of that size fits into, without leaving the picture. An even side counts as one more."""
    bar = np.ones((height | 1, width | 1), np.uint8)
    return np.asarray(cv2.morphologyEx(mask.view(np.uint8), cv2.MORPH_OPEN, bar, borderValue=(0,)) > 0)


def straight_lines(mask: Mask, length: int) -> Mask:
    """The level and the upright lines that are at least so long."""
    bars = np.ones((1, length), np.uint8), np.ones((length, 1), np.uint8)
    level, upright = (cv2.morphologyEx(mask.view(np.uint8), cv2.MORPH_OPEN, bar) for bar in bars)
    return np.asarray(np.maximum(level, upright) > 0)


def true_runs(flags: Mask) -> list[Run]:
    """The stretches of one row of flags that are set, in order."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def column_runs(mask: Mask) -> list[Run]:
    """The stretches of columns in which anything is set, from left to right."""
    return true_runs(np.asarray(mask.any(axis=0)))


def outline_length(mask: Mask) -> int:
    """In steps along the pixels' edges."""
    padded = np.pad(mask, 1)
    return int(np.count_nonzero(np.diff(padded, axis=0)) + np.count_nonzero(np.diff(padded, axis=1)))


def pieces(mask: Mask) -> tuple[NDArray[np.int32], list[Box]]:
    """The number of each pixel's connected piece, and the box of each piece by its number. 0 is the background."""
    _, numbers, stats, _ = cv2.connectedComponentsWithStats(mask.view(np.uint8))
    boxes = [Box(x, y, x + width, y + height) for x, y, width, height, _ in stats.tolist()]
    return np.asarray(numbers, np.int32), boxes


def window(box: Box) -> tuple[slice, slice]:
    """The box's rows and columns, to the nearest pixel. Unlike a `crop`, it is empty beyond a picture's far edges."""
    left, top = max(round(box.x0), 0), max(round(box.y0), 0)
    return slice(top, max(round(box.y1), top + 1)), slice(left, max(round(box.x1), left + 1))
