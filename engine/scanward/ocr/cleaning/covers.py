"""What cleaning cannot make good: under dirt that is as dark as print, there may have been a stroke."""

import cv2
import numpy as np

from scanward.ocr.image import Image, grey

# Dirt hides print if it is this dark, on a scale from the paper to the print's own black.
OPAQUE = 0.6
# In heights of the print: the thinnest dirt that hides a stroke, and the least area, as a share of a square.
STROKE, AREA = 0.1, 0.08


def hid_print(original: Image, cleaned: Image) -> bool:
    """For two crops of a word: whether enough dark dirt was taken from it to turn a 6 into a 5."""
    before, after = grey(original), grey(cleaned)
    black, paper = np.percentile(after, (1, 90))
    removed = (before < paper - OPAQUE * (paper - black)) & (after > (paper + black) / 2)
    side = max(round(STROKE * len(before)), 2)
    broad = cv2.morphologyEx(removed.view(np.uint8), cv2.MORPH_OPEN, np.ones((side, side), np.uint8))
    return bool(np.count_nonzero(broad) > AREA * len(before) ** 2)
