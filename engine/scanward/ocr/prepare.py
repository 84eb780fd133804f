"""Ways to prepare an image so that its print stands out."""

import cv2
import numpy as np

from scanward.ocr.image import Image, Mask, coloured, grey
from scanward.ocr.masks import odd

# In grey levels: between print and its paper, and the darkest paper that is not a screen's background.
LEAST_CONTRAST, DARKEST_PAPER = 24, 128
# A coloured grid: how far its channels lie apart, and the share of the page that it covers.
GRID_COLOUR, GRID_SHARE = 30, 0.03
# How much darker than the paper such a grid is at most, and the print on it at least, in their lightest channel.
GRID_DEPTH, PRINT_DEPTH = 50, 80


def is_light_on_dark(image: Image) -> bool:
    """Screens print light on dark. Paper is whichever tone there is more of."""
    low, middle, high = np.percentile(grey(image[:: 1 + len(image) // 400]), (1, 50, 99))
    return bool(high - middle > middle - low and middle < DARKEST_PAPER)


def dark_on_light(image: Image) -> Image:
    return np.asarray(255 - image, np.uint8) if is_light_on_dark(image) else image


def ink(image: Image) -> Mask:
    """The print in a crop of even paper; nothing where the crop is blank."""
    plane = grey(dark_on_light(image))
    level, _ = cv2.threshold(plane, 0, 255, cv2.THRESH_OTSU)
    dark = np.asarray(plane <= level)
    if dark.all() or not dark.any() or plane[~dark].mean() - plane[dark].mean() < LEAST_CONTRAST:
        return np.zeros_like(dark)
    return dark


def has_coloured_grid(image: Image) -> bool:
    """Whether pale coloured ruling, like an ECG's, lies under darker print."""
    sample = image[::3, ::3].astype(np.int16)
    sample -= np.median(sample, axis=(0, 1)).astype(np.int16)
    lightest = sample.max(axis=2)
    ruled = (np.ptp(sample, axis=2) > GRID_COLOUR) & (lightest > -GRID_DEPTH)
    return bool(ruled.mean() > GRID_SHARE and (lightest < -PRINT_DEPTH).any())


def without_grid(image: Image) -> Image:
    """Luo et al.'s preparation: each channel gets its own threshold, and ink is what is dark in all three."""
    light = [cv2.threshold(channel, 0, 255, cv2.THRESH_OTSU)[1] for channel in cv2.split(image)]
    return coloured(np.asarray(np.maximum.reduce(light), np.uint8))


def evened(image: Image, line: float) -> Image:
    """Dark print on white paper in grey, with shadows divided out. `line` is the height of a line of print."""
    plane = grey(dark_on_light(image))
    reach = odd(line) + 2
    paper = cv2.blur(cv2.morphologyEx(plane, cv2.MORPH_CLOSE, np.ones((reach, reach), np.uint8)), (reach, reach))
    flat = cv2.divide(plane, np.maximum(paper, 1), scale=255)
    darkest = min(float(np.percentile(flat, 0.5)), 190.0)
    return coloured(np.clip((flat - darkest) * (255 / (245 - darkest)), 0, 255).astype(np.uint8))
