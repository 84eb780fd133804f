"""The place that a form leaves for writing, cut from a page at one size."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from scanward.ocr.image import Image, Mask, Pixel, Plane, crop, grey
from scanward.page import Box

LINE = 48
"""The height of a line of handwriting in a cut, in pixels. All lengths in this package are in those pixels."""
MARGIN = 24
SMALLEST_PIECE = 3
"""An area. Less is the paper's grain."""
# Anything broader than this is no stroke, but shading or a black bar.
BROADEST_STROKE = 15
SOLID = 0.45
"""Darkness runs from 0 for the paper to 1 for black."""


@dataclass(frozen=True, slots=True)
class Cells:
    """A run of equal cells in a comb."""

    box: Box
    count: int = 1

    @property
    def pitch(self) -> float:
        return self.box.width / self.count


@dataclass(frozen=True, slots=True)
class Space:
    """A level cut from a page, with a margin round the `box` that is written in. Without a `comb` it is a line."""

    image: Image
    box: Box
    comb: tuple[Cells, ...] = ()


def darkness_of(image: Image) -> tuple[Plane, Mask]:
    """How dark each pixel is against the paper or shading round it, and where the page is solid black."""
    tones = grey(image)
    brush = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (BROADEST_STROKE, BROADEST_STROKE))
    smooth = cv2.GaussianBlur(tones, (0, 0), 0.8)
    ground = cv2.morphologyEx(smooth, cv2.MORPH_CLOSE, brush).astype(np.float32)
    paper = max(float(np.percentile(ground, 80)), 1.0)
    solid = ground < (1 - SOLID) * paper
    ground[solid] = paper
    return np.clip(1 - tones / np.maximum(ground, 1), 0, 1).astype(np.float32), solid


@dataclass(frozen=True, slots=True, eq=False)
class InkPiece:
    """Ink that hangs together. Its `mask` is as large as its `box`."""

    box: Box
    mask: Mask

    @property
    def size(self) -> float:
        return max(self.box.width, self.box.height)

    def of(self, plane: NDArray[Pixel]) -> NDArray[Pixel]:
        """The pixels of a plane of the whole cut that are this piece's."""
        return crop(plane, self.box)[self.mask]

    def share_in(self, box: Box) -> float:
        return float(self._mask_in(box).sum() / self.mask.sum())

    def parts_in(self, box: Box) -> list["InkPiece"]:
        return [InkPiece(part.box.moved(self.box.x0, self.box.y0), part.mask) for part in pieces_of(self._mask_in(box))]

    def _mask_in(self, box: Box) -> Mask:
        inside = np.zeros_like(self.mask)
        if self.box.shared_area(box):
            crop(inside, box.moved(-self.box.x0, -self.box.y0))[:] = True
        return inside & self.mask


def pieces_of(mask: Mask) -> list[InkPiece]:
    _, numbers, stats, _ = cv2.connectedComponentsWithStats(mask.astype(np.uint8))
    return [
        InkPiece(Box(x, y, x + width, y + height), numbers[y : y + height, x : x + width] == number)
        for number, (x, y, width, height, area) in enumerate(stats.tolist())
        if number and area >= SMALLEST_PIECE
    ]
