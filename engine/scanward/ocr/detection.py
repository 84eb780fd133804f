"""Where the print is: outlines of text lines, from PP-OCR's detector."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np
from numpy.typing import NDArray

from scanward.ocr.image import Image, crop, crop_corner, rescaled
from scanward.ocr.ppocr import networks
from scanward.page import Box

FIRST_LOOK_PIXELS = 900_000
CLOSER_LOOK_PIXELS = 4_000_000
MOST_ENLARGEMENT = 2.0
# Heights of a line as the network sees it: below the first it starts to miss words, at the second it is at ease.
SMALLEST_LINE, EASY_LINE = 13.0, 20.0
KNOWN_PRINT = 11.0
"""The same for the letters alone, without the margin that an outline has."""
# The network's output: at a pixel of print, and on average over a line.
INK_LEVEL, LINE_LEVEL = 0.3, 0.5
GROWTH = 1.6
"""From a line's core to its outline: what PP-OCR calls the unclip ratio."""
# How many times larger a second look must be: where the first found nothing, and where it found small print.
CLOSER_IF_EMPTY, CLOSER_IF_SMALL = 1.5, 1.15
BLANK_RANGE = 40
"""A page whose grey levels differ by no more than this is blank."""
# A line's core is at least so many pixels thick, and shows its direction if it is so many times as long.
THINNEST_CORE, ELONGATED = 3, 2.5
STRIDE = 32


@dataclass(frozen=True, slots=True)
class Outline:
    """A turned rectangle round a run of print. `angle` is in degrees within 45 of level, positive sloping down."""

    cx: float
    cy: float
    width: float
    height: float
    angle: float = 0.0

    @staticmethod
    def of(box: Box) -> "Outline":
        return Outline(box.cx, box.cy, box.width, box.height)

    @property
    def slope(self) -> float:
        return math.tan(math.radians(self.angle))

    @property
    def box(self) -> Box:
        """The rectangle as if it were level."""
        return Box(self.cx, self.cy, self.cx, self.cy).padded(self.width / 2, self.height / 2)


def line_height(outlines: Sequence[Outline]) -> float:
    """The thickness of ordinary print, whichever way it runs; long lines count for more."""
    thickness = [min(outline.width, outline.height) for outline in outlines]
    lengths = [max(outline.width, outline.height) / min(outline.width, outline.height) for outline in outlines]
    return float(np.quantile(thickness, 0.5, weights=lengths, method="inverted_cdf"))


def detect(image: Image) -> list[Outline]:
    """A quick look at the whole page, then a closer one at its print if that proves small."""
    height, width = image.shape[:2]
    scale = min(math.sqrt(FIRST_LOOK_PIXELS / (width * height)), MOST_ENLARGEMENT)
    outlines = _detect_at(image, scale)
    if not outlines:
        closer = min(math.sqrt(CLOSER_LOOK_PIXELS / (width * height)), 1.0)
        return _detect_at(image, closer) if closer > CLOSER_IF_EMPTY * scale and np.ptp(image) > BLANK_RANGE else []
    line = line_height(outlines)
    if line * scale >= SMALLEST_LINE:
        return outlines
    printed = Box.around(outline.box for outline in outlines).padded(6 * line, 6 * line)
    part = crop(image, printed)
    closer = min(EASY_LINE / line, math.sqrt(CLOSER_LOOK_PIXELS / (part.shape[0] * part.shape[1])))
    if closer < CLOSER_IF_SMALL * scale:
        return outlines
    x, y = crop_corner(printed)
    return [replace(outline, cx=outline.cx + x, cy=outline.cy + y) for outline in _detect_at(part, closer)]


def detect_lines(image: Image, line: float) -> list[Outline]:
    """One look, which is enough where the height of the print is known."""
    return _detect_at(image, min(KNOWN_PRINT / line, MOST_ENLARGEMENT))


def _detect_at(image: Image, scale: float) -> list[Outline]:
    small = rescaled(image, scale)
    height, width = small.shape[:2]
    padded = np.pad(small, ((0, -height % STRIDE), (0, -width % STRIDE), (0, 0)), constant_values=_paper(small))
    heat = networks.run(networks.DETECTOR, padded)[0, :height, :width]
    contours, _ = cv2.findContours((heat > INK_LEVEL).astype(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    found = (_outline(np.asarray(contour, np.int32), heat, scale) for contour in contours)
    return [outline for outline in found if outline]


def _paper(image: Image) -> int:
    return int(np.median(image[::8, ::8]))


def _outline(contour: NDArray[np.int32], heat: NDArray[np.float32], scale: float) -> Outline | None:
    """The network marks only the core of a line, which is grown back to full size here."""
    x, y, w, h = cv2.boundingRect(contour)
    patch = heat[y : y + h, x : x + w]
    if min(w, h) < THINNEST_CORE or patch[patch > INK_LEVEL].mean() < LINE_LEVEL:
        return None
    (cx, cy), (width, height), angle = cv2.minAreaRect(contour)
    quarter_turns = round(angle / 90)
    angle -= 90 * quarter_turns
    if quarter_turns % 2:
        width, height = height, width
    if max(width, height) < ELONGATED * min(width, height):
        width, height, angle = w - 1, h - 1, 0.0
    width, height = width + 1, height + 1
    growth = GROWTH * width * height / (width + height)
    return Outline((cx + 0.5) / scale, (cy + 0.5) / scale, (width + growth) / scale, (height + growth) / scale, angle)
