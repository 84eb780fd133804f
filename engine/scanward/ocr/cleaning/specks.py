"""Specks: the dots that a dirty copier or a noisy fax line strews over the whole page."""

import numpy as np

from scanward.ocr.cleaning.layers import Layers, Marks, grown
from scanward.ocr.image import Image
from scanward.ocr.prepare import Mask

# In letters: the largest speck, and how far from a letter a point, a sign or an accent may lie.
LARGEST = 0.6
SIGN_ALONG, SIGN_ACROSS = 0.9, 0.2
# A speck fills this much of its box; small print does not.
SOLID = 0.5
# A speckled page has so many specks clear of its print, in all and to the square of a letter.
FEWEST, DENSITY = 100, 0.02
# They lie in this share of the tiles of a square grid.
SPREAD, TILES = 0.7, 8


def without_specks(layers: Layers) -> Image:
    """A speck on a line of print cannot be told from a decimal point, so it stays for the ink check to ask about."""
    marks, largest = layers.marks, LARGEST * layers.letter
    dots = (marks.length <= largest) & (marks.area >= SOLID * marks.width * marks.height)
    dots &= marks.length < 2 * np.minimum(marks.width, marks.height) + 2  # A dash is no speck.
    if not _strewn(layers, dots):
        return layers.image
    # Print that is made of dots, or is broken into crumbs, has its pieces close together or joined by paler ink.
    clumps = Marks(grown(layers.darkness > layers.black / 4, 1, 1))
    printed = layers.ink & (clumps.mask(clumps.length > largest + 4) | marks.mask(~dots & (marks.length > largest)))
    specks = dots & (marks.overlap(layers.along_lines(printed, SIGN_ALONG, SIGN_ACROSS) & layers.ink) == 0)
    return layers.erased(grown(marks.mask(specks), 1, 1)) if _strewn(layers, specks) else layers.image


def _strewn(layers: Layers, chosen: Mask) -> bool:
    """Whether the chosen marks are many, and lie all over the page."""
    height, width = layers.ink.shape
    x, y = layers.marks.x[chosen], layers.marks.y[chosen]
    if len(x) < max(FEWEST, DENSITY * width * height / layers.letter**2):
        return False
    counts = np.bincount(y * TILES // height * TILES + x * TILES // width, minlength=TILES**2)
    return bool((counts > counts.mean() / 2).mean() > SPREAD)
