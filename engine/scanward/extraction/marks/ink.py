"""A picture as ink: 0 for its paper, whatever the colour and the light, and 1 for black."""

import cv2
import numpy as np
from numpy.typing import NDArray

from scanward.ocr.image import Image, Mask, Plane
from scanward.ocr.masks import odd
from scanward.page import Box

BROADEST_INK = 2.6
"""In sizes of a mark. What is dark over a broader patch is shade, or shading."""
DIM_CHANNEL = 0.7
"""On coloured paper one channel is dark and noisy, and is measured against this share of the brightest."""
DARKEST_PAPER = 40
GRAIN = 0.7
RAYS = 36
# In sizes of a mark, the least.
BAND_WIDTH, BAND_LENGTH = 0.7, 4.5
DARKEST_SHADING = 0.45


def paper_of(image: Image, size: float) -> Image:
    side = odd(BROADEST_INK * size)
    smooth = cv2.blur(image, (3, 3))
    return np.asarray(cv2.morphologyEx(smooth, cv2.MORPH_CLOSE, np.ones((side, side), np.uint8)), np.uint8)


def ink_of(image: Image, size: float) -> Plane:
    """`size` is that of a mark."""
    paper = paper_of(image, size)
    channels, darker = cv2.split(paper), cv2.split(cv2.subtract(paper, image))
    floor = np.maximum(np.maximum.reduce(channels) * np.float32(DIM_CHANNEL), DARKEST_PAPER)
    ink = np.maximum.reduce([less / np.maximum(own, floor) for own, less in zip(channels, darker, strict=True)])
    ink = cv2.GaussianBlur(ink, (0, 0), GRAIN)
    # The paper was taken from the brightest of its grain.
    return np.asarray(np.maximum(ink - np.percentile(ink[::4, ::4], 25), 0), np.float32)


def shading_of(ink: Plane, size: float) -> Plane:
    """Pale bands, as behind every other row of a grid."""
    smooth, bands = cv2.blur(_levels(ink), (5, 5)), []
    for shape in ((odd(BAND_WIDTH * size), odd(BAND_LENGTH * size)), (odd(BAND_LENGTH * size), odd(BAND_WIDTH * size))):
        bands.append(cv2.morphologyEx(smooth, cv2.MORPH_OPEN, np.ones(shape, np.uint8)))
    return np.asarray(np.minimum(np.maximum(*bands) / np.float32(255), DARKEST_SHADING), np.float32)


def broad_part(ink: Plane, height: float, width: float) -> Plane:
    """What is left of the ink where all that is smaller than such a patch is taken away."""
    patch = np.ones((odd(height), odd(width)), np.uint8)
    return np.asarray(cv2.morphologyEx(_levels(ink), cv2.MORPH_OPEN, patch) / np.float32(255), np.float32)


def _levels(ink: Plane) -> NDArray[np.uint8]:
    return np.asarray(cv2.convertScaleAbs(ink, alpha=255), np.uint8)


def spread(ink: Plane, radius: int) -> Plane:
    """Each pixel as dark as the darkest within the radius."""
    return np.asarray(cv2.dilate(ink, _disc(radius)), np.float32)


def widened(mask: Mask, radius: int) -> Mask:
    """The mask with all that lies within the radius of it."""
    return np.asarray(cv2.dilate(mask.view(np.uint8), _disc(radius)) > 0)


def _disc(radius: int) -> NDArray[np.uint8]:
    return np.asarray(cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * radius + 1,) * 2), np.uint8)


def rules(mask: Mask, across: float, down: float) -> Mask:
    """Straight lines of those lengths, which may slope a little."""
    plane = mask.view(np.uint8)
    level = cv2.morphologyEx(
        cv2.dilate(plane, np.ones((2, 1), np.uint8)), cv2.MORPH_OPEN, np.ones((1, odd(across)), np.uint8)
    )
    upright = cv2.morphologyEx(
        cv2.dilate(plane, np.ones((1, 2), np.uint8)), cv2.MORPH_OPEN, np.ones((odd(down), 1), np.uint8)
    )
    return widened(np.maximum(level, upright) > 0, 1)


def length_of(mask: Mask) -> float:
    """Of the strokes in it: half their outline."""
    outlines, _ = cv2.findContours(np.ascontiguousarray(mask).view(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)
    return sum(cv2.arcLength(each, closed=True) for each in outlines) / 2


def surrounding(mask: Mask, box: Box) -> float:
    """The share of directions from the box's middle in which the mask has ink that keeps clear of that middle."""
    rows, columns = np.nonzero(mask)
    across, down = (columns + 0.5 - box.cx) / box.width, (rows + 0.5 - box.cy) / box.height
    clear = np.hypot(across, down) > 0.25
    rays = np.arctan2(down[clear], across[clear]) / (2 * np.pi) * RAYS
    return len(np.unique(np.floor(rays))) / RAYS
