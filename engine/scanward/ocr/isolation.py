"""One line of a screen, freed from what glows round it in other colours and sizes."""

import cv2
import numpy as np
from numpy.typing import NDArray

from scanward.ocr.image import Image, coloured, crop
from scanward.page import Box

Plane = NDArray[np.float32]

# The share of a value's box that is surely the middle of its strokes.
STROKE_CORES = 0.06
LEAST_CONTRAST = 40
# In heights of the line: no stroke is thicker; and how far print may reach over and under its band.
THICKEST, ABOVE, BELOW = 0.45, 0.12, 0.22
# Between these shares of the way from paper to ink, a pixel goes from white to black.
PALEST, FULL = 0.25, 0.85
# A mark belongs to the line if this share of it lies in the band.
IN_BAND = 0.6


def ink_colour(image: Image, box: Box) -> Plane | None:
    """That of the print in the box. None where it is blank."""
    pixels = crop(image, box).reshape(-1, 3).astype(np.float32)
    around = crop(image, box.padded(box.height / 4, box.height / 4)).reshape(-1, 3)
    contrasts = np.linalg.norm(pixels - np.median(around, axis=0), axis=1)
    cores = contrasts >= np.quantile(contrasts, 1 - STROKE_CORES)
    return np.asarray(np.median(pixels[cores], axis=0)) if np.median(contrasts[cores]) >= LEAST_CONTRAST else None


def inkiness(part: Image, colour: Plane, line: float) -> Plane:
    """From 0 for the background, whatever colour it has there, to 1 for a stroke of that colour."""
    distance = np.linalg.norm(part - colour, axis=2).astype(np.float32)
    reach = np.ones((2 * round(THICKEST * line / 2) + 3,) * 2, np.uint8)
    background = cv2.morphologyEx(distance, cv2.MORPH_CLOSE, reach)
    share = (background - distance) / np.maximum(background, LEAST_CONTRAST)
    return np.asarray(np.clip((share - PALEST) / (FULL - PALEST), 0, 1), np.float32)


def within_band(ink: Plane, top: float, bottom: float) -> Plane:
    """Without the feet and heads of the lines over and under it."""
    line = bottom - top
    first, last = max(round(top - ABOVE * line), 0), round(bottom + BELOW * line)
    count, numbered = cv2.connectedComponents((ink > 0.5).astype(np.uint8))
    parts = np.asarray(numbered, np.int32)
    inside = np.bincount(parts[max(round(top), 0) : round(bottom)].ravel(), minlength=count)
    foreign = inside < IN_BAND * np.bincount(parts[first:last].ravel(), minlength=count)
    foreign[0] = False
    kept = ink * (1 - cv2.dilate(foreign[parts].astype(np.uint8), np.ones((3, 3), np.uint8)))
    kept[:first] = kept[last:] = 0
    return np.asarray(kept, np.float32)


def as_print(ink: Plane) -> Image:
    return coloured(np.asarray(255 - 255 * ink, np.uint8))
