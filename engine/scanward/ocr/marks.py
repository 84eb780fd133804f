"""Whether there is print in a place where nothing was read."""

import cv2
import numpy as np

from scanward.ocr.image import Image
from scanward.ocr.prepare import ink


def has_marks(part: Image) -> bool:
    """Whether anything like a character is printed. Rules, specks and the edges of neighbouring lines are not."""
    height = len(part)
    sizes = cv2.connectedComponentsWithStats(ink(part).astype(np.uint8))[2][1:]
    return any(h > 0.4 * height and y < height / 2 < y + h and area > 0.03 * height**2 for _, y, _, h, area in sizes)
