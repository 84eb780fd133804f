"""Halftones: a fax or copier turns highlighter and shaded cells into a hail of dots, in which print drowns."""

import cv2
import numpy as np

from scanward.ocr.cleaning.layers import VISIBLE, Components, Layers
from scanward.ocr.image import Image, coloured
from scanward.ocr.masks import grown

# In letters: the blur at which dots melt into a tone and strokes do not, and half the least side of a patch,
# which must be higher than print that is itself made of dots.
BLUR, PATCH = 0.055, 0.7
# A halftone has so many dots to the square of a letter, each at most this share of a letter long. Dense print has few.
DOTS, DOT = 4.5, 0.25
# In squares of a letter: the least area of a patch, and of its inner part. A few dotted letters have less.
LEAST_AREA, LEAST_CORE = 6, 0.4
# Print is at least this much darker than the melted dots.
CONTRAST = 40
# The percentiles of a patch's darkness that become paper and black.
TONE, BLACK = 72, 99.5
# Smaller print is all grain itself.
SMALLEST_LETTER = 12
RIM = 4


def without_halftones(layers: Layers) -> Image:
    """Melts the dots into a tone and takes that tone away. Nothing is cut out, so a point keeps its weight."""
    if layers.letter < SMALLEST_LETTER:
        return layers.image
    melted, reach = cv2.GaussianBlur(layers.darkness, (0, 0), BLUR * layers.letter), PATCH * layers.letter
    toned = ~grown(~grown(melted > VISIBLE, 1, 1), reach + 1, reach + 1)
    if not toned.any():
        return layers.image
    # Thin places in the dots leave a patch's rim ragged, so it is taken a little wider.
    patches = Components(grown(toned, reach + RIM, reach + RIM))
    grains = Components(cv2.subtract(layers.darkness, melted) > VISIBLE / 2)
    dots = grains.length <= DOT * layers.letter
    counts = np.bincount(patches.labels[grains.y[dots], grains.x[dots]], minlength=len(patches.area) + 1)[1:]
    light, treated = np.full_like(toned, 255, np.uint8), np.zeros_like(toned)
    squares = patches.area / layers.letter**2
    broad = (squares > LEAST_AREA) & (patches.overlap(toned) > LEAST_CORE * layers.letter**2)
    for number in np.flatnonzero(broad & (counts > DOTS * squares)).tolist():
        window = patches.window(number)
        own = patches.labels[window] == number + 1
        tone, black = np.percentile(melted[window][own], (TONE, BLACK))
        if tone > CONTRAST and black > tone + CONTRAST:
            darkness = np.clip((melted[window][own] - tone) / (black - tone), 0, 1)
            # An S-curve fades what is left of the dots, which the detector would take for a picture.
            light[window][own] = 255 - layers.black * darkness**2 * (3 - 2 * darkness)
            treated[window] |= own
    if not treated.any():
        return layers.image
    shade = coloured(np.asarray(cv2.resize(light, layers.image.shape[1::-1]), np.uint8))
    fresh = cv2.multiply(layers.paper, shade, scale=1 / 255)
    return np.where(layers.full_size(treated)[..., None], fresh, layers.image).astype(np.uint8)
