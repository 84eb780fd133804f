"""Whether there is print in a place where nothing was read."""

import cv2
import numpy as np

from scanward.ocr.image import Image, grey
from scanward.ocr.prepare import ink

SPECK, LEAST_INK = 0.01, 0.03
"""In squares of the line's height: the area of a speck, and the least of a character."""
LOWEST_CHARACTER = 0.4
"""In heights of the line."""
PALEST_MARK = 50
"""Grey levels from the paper."""
LETTERS_BAND = (0.22, 0.78)
"""The part of a typed word's box that its digits fill. An underline lies below it."""


def has_marks(part: Image) -> bool:
    """Whether anything like a character is printed. Rules, specks and the edges of neighbouring lines are not."""
    height = len(part)
    sizes = cv2.connectedComponentsWithStats(ink(part).astype(np.uint8))[2][1:]
    large = ((y, h) for _, y, _, h, area in sizes if h > LOWEST_CHARACTER * height and area > LEAST_INK * height**2)
    return any(y < height / 2 < y + h for y, h in large)


def is_dash(part: Image) -> bool:
    """Whether all that is printed is one short bar at half height, which text detectors pass over."""
    height = len(part)
    sizes = cv2.connectedComponentsWithStats(ink(part).astype(np.uint8))[2][1:]
    marks = [(y + h / 2, w, h) for _, y, w, h, area in sizes if area > SPECK * height**2 and y > 0 and y + h < height]
    if len(marks) != 1:
        return False
    level, width, thickness = marks[0]
    return bool(abs(level - height / 2) < height / 3 and max(2 * thickness, height / 4) <= width <= 1.5 * height)


def is_bare(part: Image) -> bool:
    """Whether a line's place, in a typed page drawn without its text, holds nothing but shading, rules and walls."""
    plane = grey(part).astype(np.int16)
    marked = np.abs(plane - np.median(plane)) > PALEST_MARK
    top, foot = (round(share * len(plane)) for share in LETTERS_BAND)
    return not marked[top:foot, ~marked.all(axis=0)].any()
