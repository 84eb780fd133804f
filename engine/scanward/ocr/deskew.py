"""Makes a page upright: quarter turns, skew, and the fanning lines of a photo taken at an angle."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import cv2
import numpy as np
from numpy.typing import NDArray

from scanward.ocr.detection import Outline, line_height
from scanward.ocr.image import Image, crop
from scanward.ocr.line_slopes import LineSlopes
from scanward.ocr.prepare import ink
from scanward.page import Pose

# Below these, resampling would blur more than levelling helps.
LEAST_SKEW, LEAST_KEYSTONE = 0.25, 0.02
MOST_KEYSTONE, KEYSTONE_GAIN, LINES_FOR_KEYSTONE = 0.3, 1.015, 5
LEAST_RISE = 0.12
ROUGH_SLOPE = 0.045
ROWS_IN_A_LINE, INK_POINTS = 8, 12_000
LONG_LINE = 4.0
Matrix = NDArray[np.float64]


def runs_sideways(outlines: Sequence[Outline]) -> bool:
    across = sum(outline.width for outline in outlines if outline.width > 2 * outline.height)
    down = sum(outline.height for outline in outlines if outline.height > 2 * outline.width)
    return down > 1.5 * across


def tilt(image: Image, outlines: Sequence[Outline]) -> tuple[float, float]:
    """The skew and keystone at which the print's ink falls into the sharpest rows.

    Rows are sharp too where one column is lined up with the next row of another, so each line's own slope has a say.
    """
    line = line_height(outlines) if outlines else 0.0
    long = [outline for outline in outlines if outline.width > LONG_LINE * outline.height and outline.height < 2 * line]
    if not long:
        return 0.0, 0.0
    x, y = _ink_points(image, long)
    if not len(x):
        return 0.0, 0.0
    height, width = image.shape[:2]
    middle = float(y.mean())
    x -= width / 2

    rough = float(np.median([outline.slope for outline in long]))
    lines = LineSlopes(image, long, rough)

    def sharpness(slope: float, fan: float) -> float:
        # Each point slides along its line to the page's middle; the line through `middle` has the given slope.
        levels = (y - middle - slope * x) / (1 + np.clip(fan * x / height, -0.5, 0.5)) * (ROWS_IN_A_LINE / line)
        counts = np.bincount((levels - levels.min()).astype(np.intp))
        lean = fan * (lines.x - width / 2) / height
        own = slope + fan / height * (lines.y - middle - slope * (lines.x - width / 2)) / (1 + np.clip(lean, -0.5, 0.5))
        return float(counts @ counts) * lines.fit(own)

    step = line / ROWS_IN_A_LINE / max(float(np.ptp(x)), 1.0)
    slope = _peak(lambda s: sharpness(s, 0), rough, ROUGH_SLOPE, step)
    fan, fanned = 0.0, slope
    for reach in (MOST_KEYSTONE, MOST_KEYSTONE / 6) if len(long) >= LINES_FOR_KEYSTONE else ():
        fan = _peak(partial(sharpness, fanned), fan, reach, reach / 30)
        fanned = _peak(partial(sharpness, fan=fan), fanned, ROUGH_SLOPE, step)
    if abs(fan) > LEAST_KEYSTONE and sharpness(fanned, fan) > KEYSTONE_GAIN * sharpness(slope, 0):
        return round(math.degrees(math.atan(fanned + fan * (0.5 - middle / height))), 2), round(fan, 4)
    skew = round(math.degrees(math.atan(slope)), 2)
    matters = abs(skew) >= LEAST_SKEW and abs(slope) * np.ptp(x) > LEAST_RISE * line
    return (skew if matters else 0.0), 0.0


def _ink_points(image: Image, outlines: Sequence[Outline]) -> tuple[Matrix, Matrix]:
    points = []
    for outline in outlines:
        box = outline.box.padded(0, abs(outline.slope) * outline.width / 2)
        points.append(np.argwhere(ink(crop(image, box))) + np.maximum((int(box.y0), int(box.x0)), 0))
    every, chance = np.concatenate(points), np.random.default_rng(0)
    chosen = every[chance.integers(len(every), size=INK_POINTS)] if len(every) else every
    # Without jitter the pixel grid itself would make a level page look sharpest.
    y, x = (chosen + chance.random(chosen.shape)).T
    return x, y


def _peak(measure: Callable[[float], float], centre: float, reach: float, step: float) -> float:
    trials = centre + np.linspace(-reach, reach, 2 * min(math.ceil(reach / step), 40) + 1)
    best = max(trials.tolist(), key=measure)
    return float(max((best + np.linspace(-1, 1, 7) * (trials[1] - trials[0])).tolist(), key=measure))


def transform(width: int, height: int, pose: Pose) -> tuple[Matrix, int, int]:
    """The homography from a file's image to the upright page, and that page's size. Nothing is cut off."""
    matrix = np.eye(3)
    for _ in range(pose.turns % 4):
        matrix = np.array([[0.0, -1, height], [1, 0, 0], [0, 0, 1]]) @ matrix
        width, height = height, width
    if not pose.skew and not pose.keystone:
        return matrix, width, height
    cos, sin = math.cos(math.radians(pose.skew)), math.sin(math.radians(pose.skew))
    fan = float(np.clip(pose.keystone / height, -1 / width, 1 / width))
    level = np.array([[cos, sin, 0], [-sin, cos, 0], [fan, 0, 1]]) @ _shift(-width / 2, -height / 2)
    corners = _apply(level, np.array([[0.0, 0], [width, 0], [width, height], [0, height]]))
    (x0, y0), (x1, y1) = corners.min(axis=0), corners.max(axis=0)
    return _shift(-x0, -y0) @ level @ matrix, math.ceil(x1 - x0), math.ceil(y1 - y0)


def upright(image: Image, pose: Pose) -> Image:
    """The pixels that a page's boxes refer to."""
    if not pose.skew and not pose.keystone:
        return np.ascontiguousarray(np.rot90(image, -pose.turns))
    matrix, width, height = transform(image.shape[1], image.shape[0], pose)
    paper = [float(level) for level in np.median(image[::16, ::16], axis=(0, 1))]
    # OpenCV counts from a pixel's centre, boxes from its corner.
    matrix = _shift(-0.5, -0.5) @ matrix @ _shift(0.5, 0.5)
    levelled = cv2.warpPerspective(image, matrix, (width, height), flags=cv2.INTER_CUBIC, borderValue=paper)
    return np.asarray(levelled, np.uint8)


def posed(outlines: Sequence[Outline], image: Image, pose: Pose) -> list[Outline]:
    """Outlines found on `image`, as they lie on the upright page."""
    matrix = transform(image.shape[1], image.shape[0], pose)[0]
    return [_mapped(outline, matrix) for outline in outlines]


def _mapped(outline: Outline, matrix: Matrix) -> Outline:
    cos, sin = math.cos(math.radians(outline.angle)), math.sin(math.radians(outline.angle))
    axes = np.array([[0, 0], [cos * outline.width, sin * outline.width], [-sin * outline.height, cos * outline.height]])
    centre, *ends = _apply(matrix, axes / 2 + (outline.cx, outline.cy))
    across, down = sorted((2 * (end - centre) for end in ends), key=lambda v: abs(v[1]) / math.hypot(*v))
    width, height = math.hypot(*across), math.hypot(*down)
    angle = math.degrees(math.atan(across[1] / across[0])) if width > LONG_LINE * height else 0.0
    return Outline(float(centre[0]), float(centre[1]), width, height, angle)


def _shift(x: float, y: float) -> Matrix:
    return np.array([[1.0, 0, x], [0, 1, y], [0, 0, 1]])


def _apply(matrix: Matrix, points: Matrix) -> Matrix:
    mapped = np.column_stack([points, np.ones(len(points))]) @ matrix.T
    return np.asarray(mapped[:, :2] / mapped[:, 2:])
