"""Where a screen has print: chains of marks of one height and colour.

The detector joins a large number to the trace beside it, and misses a lone digit. Marks are not confused by either.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from scanward.ocr.image import Image, Plane, crop
from scanward.ocr.masks import odd
from scanward.page import Box

# How much brighter than its background a stroke is. Glare makes one level wrong for a part of the screen.
LEVELS = (50, 85, 120, 160)
THICKEST_STROKE = 1 / 14
"""A share of the picture's shorter side."""
SMALLEST_MARK, SMALLEST_CHAIN = 6, 9
"""Pixels."""
# In heights of a mark: the widest that touching digits make, and the widest gap within a number.
WIDEST_MARK, WIDEST_GAP = 2.5, 0.75
# Shares of its box that a character fills.
SPARSEST, SAME_HEIGHT, SAME_BOX = 0.16, 0.76, 0.7
SAME_COLOUR = 0.14


@dataclass(frozen=True, slots=True, eq=False)
class _Mark:
    box: Box
    hue: Plane

    def goes_on_in(self, other: "_Mark") -> bool:
        height = max(self.box.height, other.box.height)
        near = -self.box.x_overlap(other.box) < WIDEST_GAP * height
        level = self.box.y_overlap(other.box) > SAME_HEIGHT * height
        return near and level and bool(np.abs(self.hue - other.hue).max() < SAME_COLOUR)


def chains_in(image: Image) -> list[Box]:
    """For light print on dark. Each is as high as most of its marks, and the largest come first."""
    bright = image.max(axis=2)
    reach = odd(THICKEST_STROKE * min(bright.shape))
    strokes = cv2.morphologyEx(bright, cv2.MORPH_TOPHAT, np.ones((reach, reach), np.uint8))
    chains: list[Box] = []
    for level in sorted(LEVELS, key=lambda level: abs(level - np.median(LEVELS))):
        for box in _chains(_marks(image, np.asarray(strokes > level, np.uint8))):
            if not any(box.shared_area(other) > SAME_BOX * max(box.area, other.area) for other in chains):
                chains.append(box)
    whole = (box for box in chains if not any(_is_a_part(box, other) for other in chains))
    large = (box for box in whole if max(box.width, box.height) >= SMALLEST_CHAIN)
    return sorted(large, key=lambda box: -box.height)


def _is_a_part(box: Box, other: Box) -> bool:
    """At a high level, a large digit falls into pieces."""
    return 2 * box.height < other.height and box.shared_area(other) > 0.9 * box.area and other.width > other.height


def _marks(image: Image, mask: Image) -> list[_Mark]:
    _, numbered, stats, _ = cv2.connectedComponentsWithStats(mask)
    marks = []
    for number, (x, y, width, height, area) in enumerate(stats.tolist()):
        if number and height >= SMALLEST_MARK and width <= WIDEST_MARK * height and area >= SPARSEST * width * height:
            box = Box(x, y, x + width, y + height)
            colour = crop(image, box)[numbered[y : y + height, x : x + width] == number].mean(axis=0)
            marks.append(_Mark(box, colour / colour.sum()))
    return marks


def _chains(marks: list[_Mark]) -> list[Box]:
    chains: list[list[_Mark]] = []
    for mark in sorted(marks, key=lambda mark: mark.box.x0):
        if (chain := next((each for each in chains if each[-1].goes_on_in(mark)), None)) is None:
            chains.append([mark])
        else:
            chain.append(mark)
    tops_and_bottoms = (np.median([(mark.box.y0, mark.box.y1) for mark in chain], axis=0) for chain in chains)
    return [
        Box(chain[0].box.x0, float(top), chain[-1].box.x1, float(bottom))
        for chain, (top, bottom) in zip(chains, tops_and_bottoms, strict=True)
    ]
