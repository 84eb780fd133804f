"""How dark the page is round a value, whatever its paper, light and polarity, and in which rows its print stands."""

from dataclasses import dataclass

import cv2
import numpy as np

from scanward.ocr.image import Image, coloured, grey
from scanward.ocr.ink.terms import Plane
from scanward.page import Box

# The value's box is scaled to this height, and so many of its heights are kept round it.
LINE, ACROSS, DOWN = 28, 4.0, 2.0
WIDEST_STROKE, WIDEST_BLOT = 19, 4 * LINE + 1
# A patch that is paler than this share of the print is shading or highlighter.
SHADING, PRINT = 0.6, 0.7
LEAST_CONTRAST, PALEST = 0.06, 0.12


@dataclass(frozen=True, slots=True)
class Surroundings:
    """The page round a value: `darkness` is 0 on paper and 1 on its print. `area` is the part of the page shown."""

    darkness: Plane
    area: Box
    scale: float

    def within(self, box: Box) -> tuple[slice, slice]:
        x0, y0, x1, y1 = box.moved(-self.area.x0, -self.area.y0).scaled(self.scale).corners
        top, left = max(round(y0), 0), max(round(x0), 0)
        return slice(top, max(round(y1), top + 1)), slice(left, max(round(x1), left + 1))


def surroundings(image: Image, box: Box) -> Surroundings:
    height = max(box.height, 4.0)
    area = Box(*map(round, box.padded(ACROSS * height, DOWN * height).corners))
    scale = LINE / height
    plane = _cut(image, area, scale)
    plain = Surroundings(plane, area, scale)
    low, middle, high = np.percentile(plane[plain.within(box.padded(height / 2, height / 4))], (2, 50, 98))
    if high - middle > middle - low and _is_light_on_dark(plane[plain.within(box)], float(middle)):
        plane = np.minimum(255 - plane, 255)
    paper = _closed(plane, WIDEST_STROKE)
    darkness = 1 - plane / paper
    darkness -= np.median(darkness[::3, ::3])
    level = max(float(np.percentile(darkness[plain.within(box)], 95)), LEAST_CONTRAST)
    patches = 1 - paper / _closed(paper, WIDEST_BLOT)
    darkness = np.where(patches > max(SHADING * level, 0.4), np.maximum(patches, darkness), darkness)
    return Surroundings(np.clip(darkness / level, 0, 2).astype(np.float32), area, scale)


def deepened(image: Image, box: Box) -> Image:
    """A crop for a reader, in which every stroke is as dark as the darkest."""
    around = surroundings(image, box)
    darkness = around.darkness[around.within(box.padded(box.height / 3, box.height / 4))]
    nearby = np.maximum(cv2.dilate(darkness, np.ones((7, 7), np.uint8)), PALEST)
    return coloured((255 * (1 - np.clip(1.3 * darkness / nearby - 0.3, 0, 1))).astype(np.uint8))


def _is_light_on_dark(value: Plane, ground: float) -> bool:
    """A pale margin beside dark print must not pass for light print."""
    low, high = np.percentile(value, (3, 97))
    return bool(high - ground > ground - low)


def _cut(image: Image, area: Box, scale: float) -> Plane:
    """Beyond the page's edge its paper goes on."""
    x0, y0, x1, y1 = map(int, area.corners)
    plane = np.full((y1 - y0, x1 - x0), 255, np.uint8)
    part = image[max(y0, 0) : max(y1, 0), max(x0, 0) : max(x1, 0)]
    if part.size:
        shown, top, left = grey(part), max(-y0, 0), max(-x0, 0)
        plane[:] = np.median(shown[::2, ::2])
        plane[top : top + shown.shape[0], left : left + shown.shape[1]] = shown
    scaled = cv2.resize(plane, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC)
    return np.asarray(cv2.GaussianBlur(scaled.astype(np.float32), (0, 0), 0.6), np.float32)


def _closed(plane: Plane, size: int) -> Plane:
    closed = cv2.morphologyEx(plane.astype(np.uint8), cv2.MORPH_CLOSE, np.ones((size, size), np.uint8))
    return np.maximum(closed, 1).astype(np.float32)


def clutter(around: Surroundings, box: Box) -> float:
    """How dark the paper's grain, a pale grid or the print of its other side gets, above and below the value."""
    plane = around.darkness.copy()
    plane[cv2.dilate((plane > PRINT).astype(np.uint8), np.ones((11, 11), np.uint8)) > 0] = 0
    plane = np.delete(plane, around.within(box)[0], axis=0)
    rows, columns = (size // LINE for size in plane.shape)
    tiles = plane[: rows * LINE, : columns * LINE].reshape(rows, LINE, columns, LINE).max(axis=(1, 3))
    return float(np.percentile(tiles, 65)) if tiles.size else 0.0


def band(around: Surroundings, box: Box, shares: tuple[float, float]) -> tuple[float, float]:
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
    return float(top), float(foot)
