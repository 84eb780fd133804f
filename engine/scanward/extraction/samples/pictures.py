"""A sample or a page, with the small views of it by which the two are compared."""

import io
import math
import warnings
from functools import cached_property, lru_cache

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image as Pillow
from PIL import ImageOps

from scanward.errors import ScanwardError
from scanward.extraction.samples.keypoints import Keypoints, keypoints_of
from scanward.extraction.samples.urls import DAMAGED, picture_in, url_of
from scanward.ocr.image import Image, Plane, grey, resized

# At this size a word is a blob, so that print and its smudge in a sample look alike.
COARSE_PIXELS = 220_000
MOST_ENLARGEMENT = 1.5
# In coarse pixels: detail is what lies between these two blurs.
FINEST, BROADEST = 1.3, 6.0
SOFTENING = 1.0
MOST_SAMPLE_PIXELS = 60_000_000
JPEG_QUALITY = 88
SAMPLES_IN_MEMORY = 16


class RegistrationImage:
    """An image for registration. `scale` turns its pixels into those of `coarse`, where `keypoints` lie."""

    def __init__(self, image: Image) -> None:
        self.image = image
        self.height, self.width = image.shape[:2]
        self.scale = min(math.sqrt(COARSE_PIXELS / (self.width * self.height)), MOST_ENLARGEMENT)

    @cached_property
    def grey(self) -> NDArray[np.uint8]:
        return grey(self.image)

    @cached_property
    def coarse(self) -> NDArray[np.uint8]:
        return resized(self.grey, self.width * self.scale, self.height * self.scale)

    @cached_property
    def detail(self) -> Plane:
        return detail_of(self.coarse)

    @cached_property
    def keypoints(self) -> Keypoints:
        return keypoints_of(np.asarray(cv2.GaussianBlur(self.coarse, (0, 0), SOFTENING), np.uint8))


def detail_of(coarse: NDArray[np.uint8]) -> Plane:
    """The shapes of a coarse view, without its grain and its lighting."""
    plane = coarse.astype(np.float32)
    return np.asarray(cv2.GaussianBlur(plane, (0, 0), FINEST) - cv2.GaussianBlur(plane, (0, 0), BROADEST), np.float32)


@lru_cache(maxsize=SAMPLES_IN_MEMORY)
def sample_at(url: str) -> RegistrationImage:
    """May raise ScanwardError."""
    content = io.BytesIO(picture_in(url))
    try:
        with warnings.catch_warnings(action="ignore"), Pillow.open(content, formats=("PNG", "JPEG")) as file:
            if file.width * file.height > MOST_SAMPLE_PIXELS:
                raise ScanwardError(DAMAGED)
            return RegistrationImage(np.asarray(ImageOps.exif_transpose(file).convert("RGB"), np.uint8))
    except (OSError, ValueError, SyntaxError, Pillow.DecompressionBombError):
        raise ScanwardError(DAMAGED) from None


def sample_url(image: Image) -> str:
    encoded = io.BytesIO()
    Pillow.fromarray(image).save(encoded, "JPEG", quality=JPEG_QUALITY, optimize=True)
    return url_of(encoded.getvalue())
