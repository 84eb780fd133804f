"""How dark the page is round a value, whatever its paper, light and polarity, and in which rows its print stands."""

from dataclasses import dataclass

import cv2
import numpy as np

from scanward.ocr.image import Image, Plane, coloured, grey, resized
from scanward.ocr.masks import grown, window
from scanward.page import Box

# The value's box is scaled to this height, and so many of its heights are kept round it.
LINE, ACROSS, DOWN = 28, 4.0, 2.0
WIDEST_STROKE, WIDEST_BLOT = 13, 4 * LINE + 1
# A patch that is paler than this share of the print is shading or highlighter.
SHADING, PRINT = 0.45, 0.7
LEAST_CONTRAST, PALEST, LEAST_COLOUR = 0.06, 0.12, 40
FRINGED = 0.6
"""How closely colour must go with the sides of the strokes to be a screen's smoothing."""


@dataclass(frozen=True, slots=True)
class DarknessMap:
    """The page round a value: `darkness` is 0 on paper and 1 on its print. `area` is the part of the page shown.

    `tint` is how far each pixel's colour is from that of the value's print, from 0 to about 1.
    """

    darkness: Plane
    tint: Plane
    area: Box
    scale: float

    def within(self, box: Box) -> tuple[slice, slice]:
        """The rows and columns of a box of the page."""
        return window(box.moved(-self.area.x0, -self.area.y0).scaled(self.scale))


def surroundings(image: Image, box: Box) -> DarknessMap:
    height = max(box.height, 4.0)
    area = Box(*map(round, box.padded(ACROSS * height, DOWN * height).corners))
    scale = LINE / height
    colours = _cut(image, area, scale)
    plane = grey(colours).astype(np.float32)
    plain = DarknessMap(plane, plane, area, scale)
    if _is_light_on_dark(plane[plain.within(box.padded(height / 4, height / 8))]):
        plane, colours = 255 - plane, 255 - colours
    paper = _closed(plane, WIDEST_STROKE)
    darkness = 1 - plane / paper
    darkness -= np.median(darkness[::3, ::3])
    level = max(float(np.percentile(darkness[plain.within(box)], 95)), LEAST_CONTRAST)
    patches = 1 - paper / _closed(paper, WIDEST_BLOT)
    darkness = np.where(patches > max(SHADING * level, 0.33), np.maximum(patches, darkness), darkness)
    darkness = np.clip(darkness / level, 0, 2).astype(np.float32)
    return DarknessMap(darkness, _tint(colours, darkness, plain.within(box)), area, scale)


def _tint(colours: Image, darkness: Plane, value: tuple[slice, slice]) -> Plane:
    """Colour is taken as what ink takes from the paper under it, so that highlighter gives the print none."""
    inked = darkness[value] > PRINT
    if not inked.any() or np.ptp(colours[value], axis=2).max() < LEAST_COLOUR or _has_fringes(colours[value]):
        return np.zeros_like(darkness)
    taken = cv2.GaussianBlur(1 - colours / _closed(colours, WIDEST_BLOT // 4), (0, 0), 1.2)  # Fringes cancel out.
    hue = (taken - taken.mean(axis=2, keepdims=True)) / np.maximum(taken.max(axis=2, keepdims=True), PALEST)
    return np.asarray(np.linalg.norm(hue - np.median(hue[value][inked], axis=0), axis=2), np.float32)


def _has_fringes(colours: Image) -> bool:
    """A screen smooths type with a red edge on one side of each stroke, and a blue one on the other."""
    if min(colours.shape[:2]) < 2:
        return False
    warmth = colours[..., 0].astype(np.float32) - colours[..., 2]
    slope = np.gradient(grey(colours).astype(np.float32), axis=1)
    warmth -= warmth.mean()
    return bool(abs((warmth * slope).sum()) > FRINGED * np.linalg.norm(warmth) * np.linalg.norm(slope))


def deepened(image: Image, box: Box) -> Image:
    """A crop for a reader, in which every stroke is as dark as the darkest."""
    around = surroundings(image, box)
    darkness = around.darkness[around.within(box.padded(box.height / 3, box.height / 4))]
    nearby = np.maximum(cv2.dilate(darkness, np.ones((7, 7), np.uint8)), PALEST)
    return coloured((255 * (1 - np.clip(1.3 * darkness / nearby - 0.3, 0, 1))).astype(np.uint8))


def _is_light_on_dark(value: Plane) -> bool:
    """Judged close round the value, since it may be white in a dark cell of a white page."""
    low, ground, high = np.percentile(value, (3, 50, 97))
    return bool(high - ground > ground - low)


def _cut(image: Image, area: Box, scale: float) -> Image:
    """Beyond the page's edge its paper goes on."""
    x0, y0, x1, y1 = map(int, area.corners)
    part = image[max(y0, 0) : max(y1, 0), max(x0, 0) : max(x1, 0)]
    if part.shape[:2] != (y1 - y0, x1 - x0):
        paper = np.median(part[::2, ::2], axis=(0, 1)) if part.size else 255
        whole, top, left = np.full((y1 - y0, x1 - x0, 3), paper, np.uint8), max(-y0, 0), max(-x0, 0)
        whole[top : top + part.shape[0], left : left + part.shape[1]] = part
        part = whole
    return np.asarray(cv2.GaussianBlur(resized(part, (x1 - x0) * scale, (y1 - y0) * scale), (0, 0), 0.6), np.uint8)


def _closed(pixels: Plane | Image, size: int) -> Plane:
    closed = cv2.morphologyEx(pixels.astype(np.uint8), cv2.MORPH_CLOSE, np.ones((size | 1, size | 1), np.uint8))
    return np.maximum(closed, 1).astype(np.float32)


def leans(around: DarknessMap, band: tuple[float, float], slant: float) -> bool:
    """Whether the line's strokes are more upright once they are sheared by `slant`."""
    line = np.minimum(around.darkness[max(round(band[0]), 0) : round(band[1])], 1)
    sheared = cv2.warpAffine(line, np.array([[1, slant, 0], [0, 1, 0]]), line.shape[::-1])
    as_is, upright = (float(np.square(np.diff(each.sum(axis=0))).sum()) for each in (line, sheared))
    return upright > as_is


def clutter(around: DarknessMap, box: Box) -> float:
    """How dark the paper's grain, a pale grid or the print of its other side gets, above and below the value."""
    plane = around.darkness.copy()
    plane[grown(plane > PRINT, 5, 5)] = 0
    plane = np.delete(plane, around.within(box)[0], axis=0)
    rows, columns = (size // LINE for size in plane.shape)
    tiles = plane[: rows * LINE, : columns * LINE].reshape(rows, LINE, columns, LINE).max(axis=(1, 3))
    return float(np.percentile(tiles, 65)) if tiles.size else 0.0


def band(around: DarknessMap, box: Box, shares: tuple[float, float]) -> tuple[float, float]:
    """The top and the foot of the print, as rows of `around`.

    They are where the upright edges of strokes fall below these shares of the usual. A rule has no such edges, and a
    cell wall has as many in every row.
    """
    rows, columns = around.within(box)
    part = np.minimum(around.darkness[:, max(columns.start - 2, 0) : columns.stop + 2], 1)
    walls = cv2.morphologyEx(part, cv2.MORPH_OPEN, np.ones((round(1.3 * LINE) | 1, 1), np.uint8))
    edges = np.square(np.diff(np.maximum(part - walls - 0.2, 0), axis=1)).sum(axis=1) ** 0.75
    first, last = rows.start + LINE // 3, max(rows.stop - LINE // 3, rows.start + LINE // 3 + 1)
    usual = float(np.median(edges[first:last]))
    edges = cv2.morphologyEx(edges[:, None], cv2.MORPH_CLOSE, np.ones((3, 1), np.uint8))[:, 0]
    middle = (first + last) // 2
    above = np.flatnonzero(edges[: middle - 3] <= shares[0] * usual)
    below = np.flatnonzero(edges[middle + 3 :] <= shares[1] * usual)
    top = max(above[-1] + 1 if len(above) else 0, rows.start - LINE // 5)
    foot = min(middle + 3 + below[0] if len(below) else len(edges), rows.stop + LINE // 5)
    return float(top), float(max(foot, top + LINE // 4))
