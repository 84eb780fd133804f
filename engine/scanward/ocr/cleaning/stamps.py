"""Coloured stamps that lie over black print. Colour alone is no dirt: results are printed in red, and pens are blue."""

import cv2
import numpy as np
from numpy.typing import NDArray

from scanward.ocr.cleaning.layers import Components, Layers
from scanward.ocr.image import Image, Mask
from scanward.ocr.masks import grown

# How far the channels of a coloured pixel lie apart.
COLOURED = 45
# In letters of the page's print: the gaps within a stamp, and the least size of its letters where it has no frame.
GAP, LARGE_TYPE = 0.6, 1.5
FEWEST_LETTERS = 3
CLOSED_FRAME = 0.8
"""The share of a stamp's outline that its frame covers."""
# A stamp's type is bold: its strokes are this thick for their letter's size. A pen's are thinner.
BOLD = 0.13
# Black print is darker than this share of the stamp's ink, in the channel where that ink is palest.
BLACK, PALE = 0.6, 0.85
PALEST_CHANNEL = 110
SAME_HUE = 0.85
MOST_STAMPS = 40


def without_stamps(layers: Layers) -> Image:
    """A stamp that covers nothing stays, and is read like any print."""
    red, green, blue = cv2.split(layers.small)
    lightest, darkest = cv2.max(cv2.max(red, green), blue), cv2.min(cv2.min(red, green), blue)
    spread = cv2.subtract(lightest, darkest)
    colour: Mask = (spread > COLOURED + np.median(spread[::8, ::8])) & (layers.darkness > COLOURED)
    if colour.sum() < layers.letter**2:
        return layers.image
    patches = Components(grown(colour, GAP * layers.letter, GAP * layers.letter))
    image = layers.image
    for number in np.argsort(-patches.area)[:MOST_STAMPS].tolist():
        window = patches.window(number)
        patch = patches.labels[window] == number + 1
        own = colour[window] & patch
        if own.sum() < layers.letter**2 or not _is_stamp(own, layers.letter):
            continue
        strongest = own & (spread[window] >= np.median(spread[window][own]))
        ink = np.median(layers.small[window][strongest], axis=0)
        black = lightest[window] < BLACK * ink.max()
        if ink.max() > PALEST_CHANNEL and _covers(own, black, layers.letter):
            image = image.copy() if image is layers.image else image
            area = np.zeros_like(colour)
            area[window] = grown(own & _of_hue(layers.small[window], ink), 3, 3)
            _lift(image, layers.paper, layers.full_size(area), ink)
    return image


def _is_stamp(colour: Mask, letter: int) -> bool:
    """A frame round lettering, or a word in large bold type."""
    marks = Components(colour)
    lettering = marks.length > letter / 2
    outlines, _ = cv2.findContours(grown(colour, 1, 1).view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    hull = cv2.convexHull(max(outlines, key=cv2.contourArea))
    inside = np.zeros(colour.shape, np.uint8)
    cv2.fillConvexPoly(inside, hull, 1)
    rim = grown(inside == 0, 3, 3) & (inside > 0)
    framed = rim.any() and grown(colour, 3, 3)[rim].mean() > CLOSED_FRAME
    enclosed = lettering & (marks.overlap(colour & (inside > 0) & ~rim) == marks.area)
    if framed and enclosed.sum() >= FEWEST_LETTERS:
        return True
    depth = cv2.distanceTransform(colour.view(np.uint8), cv2.DIST_L2, 3)
    stroke = 4 * float(depth[colour].mean()) - 2
    large = marks.length[marks.length > LARGE_TYPE * letter]
    return len(large) >= FEWEST_LETTERS and stroke > BOLD * float(np.median(large))


def _covers(colour: Mask, black: Mask, letter: int) -> bool:
    """Whether letters of black print meet the colour; a rule that it crosses does not count."""
    marks = Components(black)
    letters = (np.minimum(marks.width, marks.height) > letter / 4) & (marks.length < 4 * letter)
    return bool((marks.overlap(grown(colour, 1, 1))[letters] > letter / 2).any())


def _of_hue(pixels: Image, ink: NDArray[np.float64]) -> Mask:
    tint, own = pixels - pixels.mean(axis=2, keepdims=True), ink - ink.mean()
    return np.asarray(tint @ own > SAME_HUE * np.linalg.norm(tint, axis=2) * np.linalg.norm(own))


def _lift(image: Image, paper: Image, area: Mask, ink: NDArray[np.float64]) -> None:
    """In the channel where the stamp is palest, whatever is as pale as the stamp becomes paper."""
    channel = int(ink.argmax())
    tone = image[area][:, channel] / (PALE * ink[channel])
    image[area] = paper[area] * np.minimum(tone, 1)[:, None]
