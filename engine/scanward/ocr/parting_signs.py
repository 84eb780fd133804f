"""Slashes and brackets in large print, told by their shape. A reader is apt to take one for a 1, as in `1441 89`."""

from statistics import median

import cv2
import numpy as np

from scanward.ocr.isolation import DIGIT_HEIGHT, FINE_PRINT, INKED, Plane, Run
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
        mask = (ink[: round(band[1] + UNDER * line)] > level).astype(np.uint8)
        _, marks, stats, _ = cv2.connectedComponentsWithStats(mask)
        tall = [
            (number, *each[:4])
            for number, each in enumerate(stats.tolist())
            if number and each[3] > DIGIT_HEIGHT * line
        ]
        # Of `(7)`, the digit is the lowest; of `11/11`, most are digits.
        heights = sorted(height for *_, height in tall)
        digits = median(heights[: (len(heights) + 1) // 2]) if heights else line
        for number, x, y, width, height in tall:
            box = Box(x, y, x + width, y + height)
            is_new = not any(box.x_overlap(other) > 0 for _, other in found)
            if is_new and height > OVER_DIGITS * digits and width < WIDEST * digits:
                sign = _sign_of(np.asarray(marks[y : y + height, x : x + width] == number), digits)
                found += [(sign, box)] if sign else []
    return sorted(found, key=lambda each: each[1].x0)


def _sign_of(mark: Plane, digits: float) -> str:
    widths = mark.sum(axis=1)
    if widths.max() > EVEN * np.median(widths) + 1:
        return ""
    rows, columns = np.nonzero(mark)
    top, middle, bottom = (columns[rows * 5 // len(mark) == fifth].mean() for fifth in (0, 2, 4))
    bend = (middle - (top + bottom) / 2) / digits
    return ")" if bend > BENT else "(" if bend < -BENT else "/" if top - bottom > BENT * digits else ""
