"""Measures how well a few words are printed, without reading them."""

from typing import NamedTuple

import cv2
import numpy as np

from scanward.ocr.image import Image, Mask, grey, resized
from scanward.ocr.prepare import dark_on_light

HEIGHT = 40
# As shares of the darkest print: from here a pixel is ink, and from here it is at least a trace of it.
INK, TRACE = 0.5, 0.22
# The print lies in the crop's middle rows; the rest is paper, or the lines above and below.
MIDDLE = slice(5, HEIGHT - 5)
_NEAR = np.ones((5, 5), np.uint8)


class Legibility(NamedTuple):
    """The state of some print.

    `contrast` runs from 0 to 1, and `unevenness` is how much paler the palest strokes are than the darkest.
    `gap` is the widest blank between strokes, in heights of the crop.
    """

    contrast: float = 0.0
    unevenness: float = 1.0
    gap: float = 0.0


def legibility(part: Image) -> Legibility:
    """Of a crop that has a margin of about a fifth of the print's height."""
    small = resized(dark_on_light(part), part.shape[1] * HEIGHT / len(part), HEIGHT)
    plane = grey(small).astype(np.float32)
    darkest, paper = np.percentile(plane[MIDDLE], (1, 70))
    if paper - darkest < 1:
        return Legibility()
    darkness = np.clip((paper - plane) / (paper - darkest), -1, 1)[MIDDLE]
    ink, traces = darkness > INK, darkness > TRACE
    ridges = cv2.dilate(darkness, _NEAR)[traces]
    measures = Legibility(
        contrast=(paper - darkest) / 255,
        unevenness=1 - float(np.percentile(ridges, 15)),
        gap=_widest_gap(ink) / HEIGHT,
    )
    return Legibility(*(round(float(each), 3) for each in measures))


def _widest_gap(ink: Mask) -> int:
    return int(np.diff(np.flatnonzero(ink.any(axis=0))).max(initial=1)) - 1
