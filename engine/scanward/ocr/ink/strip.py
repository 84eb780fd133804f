"""The ink in and beside a value, at one size and upright, without the form's own lines."""

from dataclasses import dataclass

import cv2
import numpy as np

from scanward.ocr.ink.darkness import Surroundings, clutter
from scanward.ocr.ink.lines import enclosure, rules, walls
from scanward.ocr.ink.shapes import BASE, HEIGHT, ROWS, TOP
from scanward.ocr.ink.terms import Passage, Plane
from scanward.ocr.prepare import Mask
from scanward.page import Box

# Shares of the print's darkness: a stroke, the faintest ink that may be a faded one, and ink that bears a reading out.
INK, FAINTEST, HAIRLINE = 0.42, 0.07, 0.2
# The blurred edge of a stroke is paler than this share of its middle.
EDGE = 0.55
ABOVE_CLUTTER = 1.4
SOLID, BLOT_PENS, LEAST_BLOT = 0.7, 2.2, 0.42 * HEIGHT


@dataclass(frozen=True, slots=True)
class Strip:
    """A value's line, with its digits between the rows `TOP` and `BASE`.

    `faint` is what is too pale to be `ink`, but stands out from the paper's grain. `to_ink` is each pixel's distance
    from the nearest trace of a stroke, and `pen` the width of one.
    """

    darkness: Plane
    ink: Mask
    faint: Mask
    walls: Mask
    ring: Mask
    blots: Mask
    to_ink: Plane
    pen: int
    grain: float
    corner: tuple[float, float]
    scale: float

    def column(self, x: float) -> float:
        return (x - self.corner[0]) * self.scale

    def on_page(self, box: Box) -> Box:
        return box.scaled(1 / self.scale).moved(*self.corner)


def strip_of(around: Surroundings, passage: Passage, band: tuple[float, float], slant: float) -> Strip:
    zoom = HEIGHT / (band[1] - band[0])
    lift = TOP - band[0] * zoom
    warp = np.array([[zoom, slant * zoom, slant * (lift - TOP - HEIGHT / 2)], [0, zoom, lift + (zoom - 1) / 2]])
    size = round(around.darkness.shape[1] * zoom), ROWS
    darkness = np.asarray(cv2.warpAffine(around.darkness, warp, size), np.float32)
    scale = around.scale * zoom
    corner = around.area.x0, around.area.y0 - lift / scale
    value = passage.box.moved(-corner[0], -corner[1]).scaled(scale)
    columns = slice(max(round(value.x0), 0), max(round(value.x1), 1))

    core = darkness > EDGE * cv2.dilate(np.minimum(darkness, 1), np.ones((5, 5), np.uint8))
    grain = clutter(around, passage.box)
    ink = core & (darkness > max(INK, min(grain, 0.6) + FAINTEST))
    seen = core & (darkness > max(FAINTEST, ABOVE_CLUTTER * grain))
    upright = walls(ink | seen)
    ring = enclosure(ink, value)
    form = upright | rules(ink | seen) | ring
    for box in passage.other_rows:
        if not box.shared_area(passage.box):
            x0, y0, x1, y1 = (max(round(edge), 0) for edge in box.moved(-corner[0], -corner[1]).scaled(scale).corners)
            form[y0:y1, x0:x1] = True
    halo = cv2.dilate(ink.astype(np.uint8), np.ones((7, 7), np.uint8)) > 0
    crest = darkness > 0.8 * cv2.dilate(darkness, np.ones((3, 3), np.uint8))
    pen = _pen((ink & ~form)[TOP:BASE, columns])
    blots = _blots(darkness, pen)
    faint = seen & ~halo & ~form
    traces = (ink | faint | (crest & (darkness > HAIRLINE))) & ~upright & ~blots
    to_ink = np.asarray(cv2.distanceTransform((~traces).astype(np.uint8), cv2.DIST_L2, 3), np.float32)
    ink &= ~form
    return Strip(darkness, ink, faint, upright, ring, blots, np.minimum(to_ink, HEIGHT), pen, grain, corner, scale)


def _blots(darkness: Plane, pen: int) -> Mask:
    size = round(max(BLOT_PENS * pen, LEAST_BLOT)) | 1
    disc = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (size, size))
    solid = (darkness > SOLID).astype(np.uint8)
    middles = cv2.erode(solid, disc, borderValue=(0,))
    return (cv2.dilate(middles, np.ones((size + 6, size + 6), np.uint8)) > 0) & (darkness > HAIRLINE)


def _pen(ink: Mask) -> int:
    """Twice the area over the outline."""
    padded = np.pad(ink, 1)
    outline = np.count_nonzero(np.diff(padded, axis=0)) + np.count_nonzero(np.diff(padded, axis=1))
    return int(np.clip(round(2.6 * np.count_nonzero(ink) / max(outline, 1)), 2, 6))
