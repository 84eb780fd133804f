"""A page taken apart into paper and marks, which is where every search for dirt starts."""

import math
from functools import cached_property

import cv2
import numpy as np
from numpy.typing import NDArray

from scanward.ocr.image import Image, Mask, grey
from scanward.ocr.masks import grown

WORKING_PIXELS = 2_400_000
PAPER_STEP, PAPER_REACH = 8, 7
# Darkness runs from 0 for paper to 255 for black. Below this, it is the paper's grain.
VISIBLE = 28
SMALLEST_LETTER, FEWEST_LETTERS = 6, 8
FULLEST_LETTER = 0.65
"""A share of its box."""


class Components:
    """The connected marks of a mask. Each attribute but `labels` has an entry for each mark."""

    def __init__(self, mask: Mask) -> None:
        _, labels, stats, _ = cv2.connectedComponentsWithStats(mask.view(np.uint8))
        self.labels = np.asarray(labels, np.int32)
        self.x, self.y, self.width, self.height, self.area = np.asarray(stats[1:], np.intp).T
        self.length = np.maximum(self.width, self.height)

    def mask(self, chosen: Mask) -> Mask:
        """The pixels of the chosen marks."""
        return np.asarray(np.append(False, chosen).take(self.labels))

    def overlap(self, mask: Mask) -> NDArray[np.intp]:
        """How many pixels of each mark lie in `mask`."""
        return np.bincount(self.labels[mask], minlength=len(self.area) + 1)[1:]

    def window(self, number: int, margin: int = 0) -> tuple[slice, slice]:
        """The rows and columns round one mark."""
        x, y = self.x[number], self.y[number]
        rows = slice(max(y - margin, 0), y + self.height[number] + margin)
        return rows, slice(max(x - margin, 0), x + self.width[number] + margin)


class Layers:
    """How dark each pixel is against the paper round it, and where the main print lies.

    A large image is looked at in a smaller copy. Masks and sizes are in the pixels of that copy.
    """

    def __init__(self, image: Image) -> None:
        self.image = image
        self.shrinkage = math.ceil(math.sqrt(image.shape[0] * image.shape[1] / WORKING_PIXELS))
        self.small = _shrunk(image, self.shrinkage)
        plane = grey(self.small)
        paper = _sized_like(_paper(plane), plane)
        self.darkness = np.asarray(255 - cv2.divide(plane, paper, scale=255), np.uint8)
        sample = self.darkness[::2, ::2]
        visible = sample[sample > VISIBLE]
        self.black = float(np.percentile(visible, 95)) if len(visible) else 255.0
        self.ink: Mask = self.darkness > max(self.black / 2, VISIBLE)
        self.marks = Components(self.ink)

    @cached_property
    def letter(self) -> int:
        """The size of an ordinary letter, whichever way it lies; 0 on a page with hardly any."""
        marks = self.marks
        likely = (marks.length >= SMALLEST_LETTER) & (marks.length < max(self.ink.shape) / 8)
        likely &= marks.area < FULLEST_LETTER * marks.width * marks.height  # Specks and rules are solid.
        return round(float(np.median(marks.length[likely]))) if likely.sum() >= FEWEST_LETTERS else 0

    @cached_property
    def letters(self) -> Mask:
        """The pixels of marks that are of a letter's size, or a word's where letters run together."""
        marks = self.marks
        thickness = np.minimum(marks.width, marks.height)
        sized = (marks.length > 0.6 * self.letter) & (marks.length < 8 * self.letter)
        return marks.mask(sized & (thickness < 3 * self.letter))

    @cached_property
    def sideways(self) -> bool:
        """Whether lines run down the image. Letters join into fewer runs along a line than across it."""
        across, down = (grown(self.letters, *reach) for reach in ((self.letter / 4, 0), (0, self.letter / 4)))
        return _count(down) < _count(across)

    def along_lines(self, mask: Mask, along: float, across: float) -> Mask:
        """The mask grown by so many letters along the lines of print, and across them."""
        x, y = (across, along) if self.sideways else (along, across)
        return grown(mask, x * self.letter, y * self.letter)

    def full_size(self, mask: Mask) -> Mask:
        """A mask in the pixels of the image itself."""
        size = self.image.shape[1::-1]
        return np.asarray(cv2.resize(mask.view(np.uint8), size, interpolation=cv2.INTER_NEAREST), np.bool_)

    @cached_property
    def paper(self) -> Image:
        """The page as it would be if it were blank, at full size."""
        return _sized_like(_paper(self.small), self.image)

    def erased(self, mask: Mask) -> Image:
        """The image with paper in place of the mask."""
        if not mask.any():
            return self.image
        return np.asarray(cv2.copyTo(self.paper, self.full_size(mask).view(np.uint8), self.image.copy()), np.uint8)


def _count(mask: Mask) -> int:
    return int(cv2.connectedComponents(mask.view(np.uint8))[0])


def _paper(image: Image) -> Image:
    """Closing sees past dense print, and the median past specks, which darken every average."""
    kernel = np.ones((PAPER_REACH, PAPER_REACH), np.uint8)
    typical = cv2.medianBlur(np.ascontiguousarray(image[::PAPER_STEP, ::PAPER_STEP]), 5)
    closed = cv2.morphologyEx(_shrunk(image, PAPER_STEP), cv2.MORPH_CLOSE, kernel)
    return np.maximum(_sized_like(np.asarray(closed, np.uint8), np.asarray(typical, np.uint8)), typical, dtype=np.uint8)


def _shrunk(image: Image, times: int) -> Image:
    if times == 1:
        return image
    times = min(times, *image.shape[:2])
    return np.asarray(cv2.resize(image, None, fx=1 / times, fy=1 / times, interpolation=cv2.INTER_AREA), np.uint8)


def _sized_like(small: Image, image: Image) -> Image:
    return np.asarray(cv2.resize(small, image.shape[1::-1], interpolation=cv2.INTER_LINEAR), np.uint8)
