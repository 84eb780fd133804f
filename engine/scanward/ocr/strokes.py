"""Ways to redraw a crop's strokes, so that a reader does not make the same mistake twice.

Each takes and gives dark print on white paper, about 48 pixels high.
"""

from collections.abc import Callable

import cv2
import numpy as np

from scanward.ocr.image import Image, rescaled

THICKENING = (2, 3)
SMOOTHING = 1.2
DARKENING = 2.2
SHRINKING = 0.7


def thickened(part: Image) -> Image:
    """Closes the gaps that dots, flaking toner and a worn print head leave in a stroke."""
    thick = cv2.erode(part, np.ones(THICKENING, np.uint8))
    return np.asarray(cv2.GaussianBlur(thick, (0, 0), 1), np.uint8)


def smoothed(part: Image) -> Image:
    """Without the steps of a fax or the grain of a copy, and at full contrast."""
    soft = cv2.GaussianBlur(part, (0, 0), SMOOTHING)
    return np.asarray(cv2.normalize(soft, soft, 0, 255, cv2.NORM_MINMAX), np.uint8)


def from_afar(part: Image) -> Image:
    """Faint strokes darkened, and all of it smaller, as one holds a faded receipt at arm's length."""
    dark = (255 * (smoothed(part) / 255) ** DARKENING).astype(np.uint8)
    small = rescaled(dark, SHRINKING)
    margin = (len(dark) - len(small)) // 2
    return np.pad(small, ((margin, margin), (4, 4), (0, 0)), constant_values=255)


Redrawing = Callable[[Image], Image]
