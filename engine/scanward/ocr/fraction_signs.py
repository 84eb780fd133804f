"""Tells a fraction sign from the two digits that readers take it for: `¼` from `14`."""

import cv2
import numpy as np

from scanward.ocr.image import Image, grey

# In heights of the ink: the strip at its right end, and the upper part of that strip.
END_STRIP, UPPER_PART = 0.35, 0.4
# A 2 or a 4 of full size has more of the strip's ink up there. Above a denominator is only a slash's tip.
LEAST_UPPER_SHARE = 0.35
# Anything lower than this is a point or a comma.
LEAST_DENOMINATOR = 0.3


def ends_in_denominator(crop: Image) -> bool:
    """Whether the last character is small and stands low."""
    ink = cv2.threshold(grey(crop), 0, 255, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1] > 0
    if ink.mean() > 1 / 2:  # Light print on dark.
        ink = ~ink
    rows, columns = np.nonzero(ink)
    if not rows.size:
        return False
    top, height = rows.min(), np.ptp(rows) + 1
    last = rows[columns > columns.max() - END_STRIP * height]
    upper_share = np.mean(last - top < UPPER_PART * height)
    return bool(upper_share < LEAST_UPPER_SHARE and np.ptp(last) > LEAST_DENOMINATOR * height)
