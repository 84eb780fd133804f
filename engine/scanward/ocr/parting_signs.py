"""Slashes and brackets in large print, told by their shape. A reader is apt to take one for a 1, as in `1441 89`."""

from statistics import median

import numpy as np

from scanward.ocr.image import Mask, Plane
from scanward.ocr.isolation import DIGIT_HEIGHT, FINE_PRINT, INKED
from scanward.ocr.masks import Run, pieces, window
from scanward.page import Box

SIGNS = "/()"
# In heights of the digits: a sign's least height and greatest width, how far a bracket is bent, and how far under
# the line it is looked at, since it may touch the next.
OVER_DIGITS, WIDEST, BENT, UNDER = 1.06, 0.6, 0.05, 0.12
EVEN = 1.8
"""No row of a sign is this much wider than its usual one, as the top of a 7 is."""
# Glow joins a sign to the digit beside it, but not in the cores of their strokes.
LEVELS = (INKED, 0.8)


def parting_signs(ink: Plane, band: Run) -> list[tuple[str, Box]]:
    """From left to right. Each is higher than the digits beside it, which no 1 is."""
    line = band[1] - band[0]
    found: list[tuple[str, Box]] = []
    for level in LEVELS if line > FINE_PRINT else ():
        numbers, boxes = pieces(ink[: round(band[1] + UNDER * line)] > level)
        tall = {number: box for number, box in enumerate(boxes) if number and box.height > DIGIT_HEIGHT * line}
        # Of `(7)`, the digit is the lowest; of `11/11`, most are digits.
        heights = sorted(box.height for box in tall.values())
        digits = median(heights[: (len(heights) + 1) // 2]) if heights else line
        for number, box in tall.items():
            is_new = not any(box.x_overlap(other) > 0 for _, other in found)
            if is_new and box.height > OVER_DIGITS * digits and box.width < WIDEST * digits:
                sign = _sign_of(numbers[window(box)] == number, digits)
                found += [(sign, box)] if sign else []
    return sorted(found, key=lambda each: each[1].x0)


def _sign_of(mark: Mask, digits: float) -> str:
    widths = mark.sum(axis=1)
    if widths.max() > EVEN * np.median(widths) + 1:
        return ""
    rows, columns = np.nonzero(mark)
    top, middle, bottom = (columns[rows * 5 // len(mark) == fifth].mean() for fifth in (0, 2, 4))
    bend = (middle - (top + bottom) / 2) / digits
    if abs(bend) > BENT:
        return ")" if bend > 0 else "("
    return "/" if top - bottom > BENT * digits else ""
