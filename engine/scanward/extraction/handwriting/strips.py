"""Clean writing set as a line for the reader, in several ways that fail differently."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import cv2
import numpy as np
from PIL import Image as Pictures
from PIL import ImageDraw, ImageFont

from scanward.extraction.handwriting.pen_ink import Strokes
from scanward.extraction.handwriting.spaces import LINE
from scanward.ocr.image import Image, Plane, coloured, crop
from scanward.ocr.masks import column_runs
from scanward.ocr.ppocr.page_reader import LINE_HEIGHT
from scanward.page import Box

SIDE, OUTER_DIGITS = 10, "38"
# Lines of writing part where a row of pixels has less than this share of the ink of those above and below.
BETWEEN_ROWS = 0.2
# A character is enlarged to the height of the others, unless it is less than this share of it, as a dash is.
FLAT = 0.45


@dataclass(frozen=True, slots=True)
class Typesetting:
    """The `height` of the characters and the `gap` between them in the reader's pixels, and their `stretch`.

    With `between_digits`, a printed digit stands on each side, which tells the reader that it is a number.
    """

    height: int
    gap: int
    stretch: float = 1.0
    between_digits: bool = False


def strip_of(characters: Sequence[Plane], typesetting: Typesetting) -> Image:
    """Side by side and equally high."""
    tallest = max(len(each) for each in characters)
    parts = [np.zeros((LINE_HEIGHT, SIDE), np.float32)]
    sized = [(each, tallest if len(each) < FLAT * max(tallest, each.shape[1]) else len(each)) for each in characters]
    if typesetting.between_digits:
        before, after = ((each, len(each)) for each in map(_printed, OUTER_DIGITS))
        sized = [before, *sized, after]
    for each, height in sized:
        parts += [
            _scaled(each, typesetting.height / height, typesetting),
            np.zeros((LINE_HEIGHT, typesetting.gap), np.float32),
        ]
    line = np.hstack([*parts[:-1], parts[0]])
    return coloured((255 * (1 - np.clip(line, 0, 1))).astype(np.uint8))


@cache
def _printed(digit: str) -> Plane:
    image = Pictures.new("L", (2 * LINE_HEIGHT, 2 * LINE_HEIGHT))
    ImageDraw.Draw(image).text((SIDE, SIDE), digit, 255, ImageFont.load_default(LINE_HEIGHT))
    return np.asarray(image.crop(image.getbbox()), np.float32) / np.float32(255)


def _scaled(ink: Plane, scale: float, typesetting: Typesetting) -> Plane:
    height = int(np.clip(round(len(ink) * scale), 2, LINE_HEIGHT))
    width = max(round(ink.shape[1] * scale * typesetting.stretch), 2)
    small = cv2.resize(ink, (width, height), interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC)
    above = (LINE_HEIGHT - height) // 2
    return np.pad(np.asarray(small, np.float32), ((above, LINE_HEIGHT - height - above), (0, 0)))


def closed_up(line: Strokes, widest: float) -> Plane:
    """With no gap wider than that share of the line's height."""
    inked = line.darkness.max(axis=0) > 0
    columns = np.arange(len(inked))
    since_ink = columns - np.maximum.accumulate(np.where(inked, columns, 0))
    return line.darkness[:, since_ink <= widest * len(line.darkness)]


def characters_apart(line: Strokes) -> int:
    """How many tall ones have clear paper between them."""
    inked = line.darkness > 0
    heights = (int(inked[:, left:right].any(axis=1).sum()) for left, right in column_runs(inked))
    return sum(2 * height > len(inked) for height in heights)


def rows_of(writing: Strokes) -> list[Strokes]:
    """Its lines, from the top."""
    ink = np.convolve(writing.darkness.sum(axis=1), np.ones(LINE // 6), "same")[: len(writing.darkness)]
    reach, cuts = LINE // 2, [0]
    for y in range(reach // 2, len(ink) - reach // 2):
        lowest = y > cuts[-1] + reach and ink[y] <= ink[max(y - reach // 2, 0) : y + reach // 2].min()
        if lowest and ink[y] < BETWEEN_ROWS * min(ink[cuts[-1] : y].max(), ink[y:].max()):
            cuts.append(y)
    rows = []
    for top, bottom in pairwise([*cuts, len(ink)]):
        ys, xs = np.nonzero(writing.darkness[top:bottom])
        if len(ys) and (len(cuts) == 1 or np.ptp(ys) > LINE / 5):
            box = Box(int(xs.min()), top + int(ys.min()), int(xs.max()) + 1, top + int(ys.max()) + 1)
            rows.append(Strokes(crop(writing.darkness, box), box.moved(writing.box.x0, writing.box.y0)))
    return rows
