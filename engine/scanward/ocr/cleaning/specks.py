"""Specks: the dots that a dirty copier or a noisy fax line strews over the whole page."""

import numpy as np

from scanward.ocr.cleaning.layers import Components, Layers
from scanward.ocr.image import Image, Mask
from scanward.ocr.masks import grown

# All sizes are in letters.
LARGEST, SMALLEST_POINT, LARGEST_POINT, SHORTEST_DASH = 0.6, 0.1, 0.35, 0.22
# How far a sign may lie from its letter, a point from the letters on both sides, and a leading point from its digit.
SIGN_GAP, INNER_GAP, OUTER_GAP = 1.0, 0.8, 0.5
# How far a comma or an accent may lie off the line, and how exactly a leading point stands on it.
OFF_LINE, FLUSH = 0.22, 0.1
# A speck fills this much of its box, unlike small print. A dash is this much longer than it is thick.
SOLID, DASH = 0.5, 1.5
# A speckled page has so many specks clear of its print, in all and to the square of a letter.
FEWEST, DENSITY = 100, 0.02
# They lie in this share of the tiles of a square grid.
SPREAD, TILES = 0.65, 8


def without_specks(layers: Layers) -> Image:
    """A speck that lies where a point or a sign could stays, for the ink check to ask about."""
    marks, largest = layers.marks, LARGEST * layers.letter
    dots = (marks.length <= largest) & (marks.area >= SOLID * marks.width * marks.height)
    dots &= marks.length < 2 * np.minimum(marks.width, marks.height) + 2
    if not _strewn(layers, dots):
        return layers.image
    # Print that is made of dots, or is broken into crumbs, has its pieces close together or joined by paler ink.
    clumps = Components(grown(layers.darkness > layers.black / 4, 1, 1))
    printed = (marks.overlap(layers.ink & clumps.mask(clumps.length > largest + 4)) > 0) | (marks.length > largest)
    near = marks.overlap(layers.ink & layers.along_lines(marks.mask(printed), SIGN_GAP, OFF_LINE)) > 0
    specks = dots & ~near
    if not _strewn(layers, specks):
        return layers.image
    for number in np.flatnonzero(dots & near & ~printed).tolist():
        specks[number] = not _may_be_print(layers, number, printed & ~dots, printed & dots)
    return layers.erased(grown(marks.mask(specks), 1, 1))


def _strewn(layers: Layers, chosen: Mask) -> bool:
    """Whether the chosen marks are many, and lie all over the page."""
    height, width = layers.ink.shape
    x, y = layers.marks.x[chosen], layers.marks.y[chosen]
    if len(x) < max(FEWEST, DENSITY * width * height / layers.letter**2):
        return False
    counts = np.bincount(y * TILES // height * TILES + x * TILES // width, minlength=TILES**2)
    return bool((counts > counts.mean() / 3).mean() > SPREAD)


def _may_be_print(layers: Layers, number: int, letters: Mask, crumbs: Mask) -> bool:
    """Whether a dot lies as a sign, a point or an accent does. Which way up the page is, is not known yet."""
    marks = layers.marks
    boxes = np.array([marks.x, marks.y, marks.width, marks.height]) / layers.letter
    x, y, width, height = boxes[[1, 0, 3, 2]] if layers.sideways else boxes
    middle = y[number] + height[number] / 2
    before, after = x[number] - (x + width), x - (x[number] + width[number])
    gap = np.maximum(before, after)
    level = (letters | crumbs) & (y - OFF_LINE < middle) & (middle < y + height + OFF_LINE)
    if width[number] >= max(DASH * height[number], SHORTEST_DASH):
        return bool((level & (gap < SIGN_GAP)).any())
    beside = level & (gap < INNER_GAP)
    if (beside & (before > after)).any() and (beside & (before <= after)).any():
        return True
    size = width[number], height[number]
    if min(size) < SMALLEST_POINT or max(size) > LARGEST_POINT:
        return False
    flush = np.minimum(abs(y[number] - y), abs(y[number] + height[number] - y - height)) < FLUSH
    return bool((letters & level & ((flush & (gap < OUTER_GAP)) | (gap < 0))).any())
