"""Makes a page upright: quarter turns, skew, and the fanning lines of a photo taken at an angle."""

import math
from collections.abc import Sequence

import cv2
import numpy as np
from numpy.typing import NDArray

from scanward.ocr.detection import Outline
from scanward.ocr.image import Image
from scanward.page import Box, Pose

LONG_LINE = 4.0
Matrix = NDArray[np.float64]


def runs_sideways(outlines: Sequence[Outline]) -> bool:
    across = sum(outline.width for outline in outlines if outline.width > 2 * outline.height)
    down = sum(outline.height for outline in outlines if outline.height > 2 * outline.width)
    return down > 1.5 * across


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
    level = np.array([[cos, sin, 0], [-sin, cos, 0], [fan, 0, 1]]) @ shifting(-width / 2, -height / 2)
    corners = carried(level, np.array([[0.0, 0], [width, 0], [width, height], [0, height]]))
    (x0, y0), (x1, y1) = corners.min(axis=0), corners.max(axis=0)
    return shifting(-x0, -y0) @ level @ matrix, math.ceil(x1 - x0), math.ceil(y1 - y0)


def upright(image: Image, pose: Pose) -> Image:
    """The pixels that a page's boxes refer to."""
    if not pose.skew and not pose.keystone:
        return np.ascontiguousarray(np.rot90(image, -pose.turns))
    matrix, width, height = transform(image.shape[1], image.shape[0], pose)
    return warped(image, matrix, (width, height))


def warped(image: Image, matrix: Matrix, size: tuple[int, int]) -> Image:
    """The image as the homography carries it, on paper of its own colour. It may be a single plane."""
    if size == image.shape[1::-1] and np.allclose(matrix, np.eye(3)):
        return image
    paper = [float(level) for level in np.atleast_1d(np.median(image[::16, ::16], axis=(0, 1)))]
    is_shift = np.allclose(matrix, shifting(*np.round(matrix[:2, 2])))
    # OpenCV counts from a pixel's centre, boxes from its corner.
    matrix = shifting(-0.5, -0.5) @ matrix @ shifting(0.5, 0.5)
    method = cv2.INTER_NEAREST if is_shift else cv2.INTER_CUBIC
    return np.asarray(cv2.warpPerspective(image, matrix, size, flags=method, borderValue=paper), np.uint8)


def inverse(matrix: Matrix) -> Matrix:
    return np.asarray(np.linalg.inv(matrix), np.float64)


def carried_box(matrix: Matrix, box: Box) -> Box:
    """Through the middles of its edges, so that a box does not grow by being tilted and levelled again."""
    points = carried(matrix, np.array([[box.x0, box.cy], [box.x1, box.cy], [box.cx, box.y0], [box.cx, box.y1]]))
    return Box(*(round(float(edge), 1) for edge in (*points.min(axis=0), *points.max(axis=0))))


def posed(outlines: Sequence[Outline], image: Image, pose: Pose) -> list[Outline]:
    """Outlines found on `image`, as they lie on the upright page."""
    matrix = transform(image.shape[1], image.shape[0], pose)[0]
    return [_mapped(outline, matrix) for outline in outlines]


def _mapped(outline: Outline, matrix: Matrix) -> Outline:
    cos, sin = math.cos(math.radians(outline.angle)), math.sin(math.radians(outline.angle))
    axes = np.array([[0, 0], [cos * outline.width, sin * outline.width], [-sin * outline.height, cos * outline.height]])
    centre, *ends = carried(matrix, axes / 2 + (outline.cx, outline.cy))
    across, down = sorted((2 * (end - centre) for end in ends), key=lambda v: abs(v[1]) / math.hypot(*v))
    width, height = math.hypot(*across), math.hypot(*down)
    angle = math.degrees(math.atan(across[1] / across[0])) if width > LONG_LINE * height else 0.0
    return Outline(float(centre[0]), float(centre[1]), width, height, angle)


def scaling(factor: float) -> Matrix:
    return np.diag([factor, factor, 1.0])


def shifting(x: float, y: float) -> Matrix:
    return np.array([[1.0, 0, x], [0, 1, y], [0, 0, 1]])


def carried(matrix: Matrix, points: Matrix) -> Matrix:
    """Rows of x and y, as the homography maps them."""
    mapped = np.column_stack([points, np.ones(len(points))]) @ matrix.T
    return np.asarray(mapped[:, :2] / mapped[:, 2:])
