"""The kinds of pixel array that the engine handles, and cropping and resizing them."""

import math
from typing import TypeVar

import cv2
import numpy as np
from numpy.typing import NDArray

from scanward.page import Box

Image = NDArray[np.uint8]
"""Rows, columns and RGB."""
Plane = NDArray[np.float32]
"""One number for each pixel, such as its darkness."""
Mask = NDArray[np.bool_]
"""Yes or no for each pixel."""
Pixel = TypeVar("Pixel", bound=np.generic)


def crop(image: NDArray[Pixel], box: Box) -> NDArray[Pixel]:
    """The part of `box` that lies on the image; at least one pixel."""
    height, width = image.shape[:2]
    x0, y0 = min(max(math.floor(box.x0), 0), width - 1), min(max(math.floor(box.y0), 0), height - 1)
    return image[y0 : max(math.ceil(box.y1), y0 + 1), x0 : max(math.ceil(box.x1), x0 + 1)]


def crop_corner(box: Box) -> tuple[int, int]:
    """Where on the image the `crop` of a box begins: its left and top."""
    return max(int(box.x0), 0), max(int(box.y0), 0)


def rescaled(image: Image, factor: float) -> Image:
    return resized(image, image.shape[1] * factor, image.shape[0] * factor)


def resized(image: Image, width: float, height: float) -> Image:
    size = max(round(width), 1), max(round(height), 1)
    shrinks = size[0] * size[1] < image.shape[0] * image.shape[1]
    return np.asarray(cv2.resize(image, size, interpolation=cv2.INTER_AREA if shrinks else cv2.INTER_CUBIC), np.uint8)


def grey(image: Image) -> NDArray[np.uint8]:
    return np.asarray(cv2.cvtColor(image, cv2.COLOR_RGB2GRAY), np.uint8)


def coloured(plane: NDArray[np.uint8]) -> Image:
    return np.asarray(cv2.cvtColor(plane, cv2.COLOR_GRAY2RGB), np.uint8)
