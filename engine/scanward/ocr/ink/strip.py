"""The ink in and beside a value, at one size and upright, without the form's own lines."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import cv2
import numpy as np

from scanward.ocr.image import Mask, Plane
from scanward.ocr.ink.darkness import DarknessMap, clutter
from scanward.ocr.ink.lines import enclosure, rules, walls
from scanward.ocr.ink.shapes import BASE, HEIGHT, ROWS, TOP
from scanward.ocr.ink.terms import Passage
from scanward.ocr.masks import grown, outline_length
from scanward.page import Box

# Shares of the print's darkness: a stroke, the faintest ink that may be a faded one, and ink that bears a reading out.
INK, FAINTEST, HAIRLINE = 0.42, 0.07, 0.2
NOISE = 9
# The blurred edge of a stroke is paler than this share of its middle.
EDGE, CREST = 0.55, 0.8
OUTLINE_TO_WIDTH, THINNEST_PEN, THICKEST_PEN = 2.6, 2, 6
ABOVE_CLUTTER, TINTED = 1.4, 0.22
SOLID, BLOT_PENS, LEAST_BLOT = 0.7, 2.2, 0.42 * HEIGHT


@dataclass(frozen=True, slots=True)
class Strip:
    """A value's line, with its digits between the rows `TOP` and `BASE`.

    The masks leave out the form's own print, but for those that show it: `walls`, `ring` and `ruling`.
    """

    darkness: Plane
    ink: Mask
    seen: Mask  # All that stands out from the paper's grain, however pale.
    faint: Mask  # What is seen, and is neither ink nor the blurred edge of it.
    tinted: Mask  # Ink of another colour than the value's.
    blots: Mask
    walls: Mask
    ring: Mask
    ruling: Mask  # Walls and rules.
    to_ink: Plane  # The distance to the nearest trace of a stroke.
    pen: int  # The width of a stroke.
    grain: float
    corner: tuple[float, float]
    scale: float

    def column(self, x: float) -> float:
        return (x - self.corner[0]) * self.scale

    def on_page(self, box: Box) -> Box:
        return box.scaled(1 / self.scale).moved(*self.corner)


def strip_of(around: DarknessMap, passage: Passage, band: tuple[float, float], slant: float) -> Strip:
    """`band` is the top and the foot of the print in `around`, and `slant` how far it leans."""
    zoom = HEIGHT / max(band[1] - band[0], 1)
    lift = TOP - band[0] * zoom
    warp = np.array([[zoom, 0, 0], [0, zoom, lift + (zoom - 1) / 2]])
    size = round(around.darkness.shape[1] * zoom), ROWS
    darkness, tint = (
        np.asarray(cv2.warpAffine(each, warp, size), np.float32) for each in (around.darkness, around.tint)
    )
    scale = around.scale * zoom
    corner = around.area.x0, around.area.y0 - lift / scale
    apart = [box for box in passage.other_rows if not box.shared_area(passage.box)]
    value, *others = (box.moved(-corner[0], -corner[1]).scaled(scale) for box in (passage.box, *apart))

    grain = clutter(around, passage.box)
    visible = darkness > max(FAINTEST, min(ABOVE_CLUTTER * grain, INK))
    core = darkness > EDGE * _darkest_near(np.minimum(darkness, 1), 5)
    ink = core & (darkness > max(INK, min(grain, SOLID - 0.1) + FAINTEST))
    seen = ink | (core & (darkness > max(FAINTEST, ABOVE_CLUTTER * grain)))
    upright, ring = walls(visible), enclosure(ink, value)
    hidden = upright & ~_shows_through(darkness)
    ruling = hidden | rules(seen)
    form = ruling | ring | _covered(others, darkness.shape)

    pen = _pen((ink & ~form & _covered([value], darkness.shape))[TOP:BASE])
    blots = _blots(darkness, pen)
    faint = _without_noise(seen & ~form & ~grown(ink, 3, 3))
    hairlines = (darkness > HAIRLINE) & (darkness > CREST * _darkest_near(darkness, 3))
    bare = ~(ink | faint | hairlines) | hidden | ring | blots
    to_ink = np.minimum(cv2.distanceTransform(bare.astype(np.uint8), cv2.DIST_L2, 3), HEIGHT).astype(np.float32)
    ink, seen = ink & ~form, seen & ~form
    masks = (ink, seen, faint, ink & (tint > TINTED), blots, upright, ring, ruling)
    return _sheared(Strip(darkness, *masks, to_ink, pen, grain, corner, scale), slant)


def _sheared(strip: Strip, slant: float) -> Strip:
    """The last step, since the walls of a cell stand upright round italics too."""
    if not slant:
        return strip
    rows, columns = np.indices(strip.ink.shape)
    columns = np.clip(columns + np.rint(slant * (TOP + HEIGHT / 2 - rows)).astype(int), 0, columns.max())
    parts = {each.name: getattr(strip, each.name) for each in fields(strip)}
    return replace(strip, **{name: part[rows, columns] for name, part in parts.items() if np.ndim(part) == 2})


def _darkest_near(darkness: Plane, size: int) -> Plane:
    return np.asarray(cv2.dilate(darkness, np.ones((size, size), np.uint8)), np.float32)


def _without_noise(faint: Mask) -> Mask:
    """JPEG scatters pale specks round print, and nowhere else, so they are not known as the paper's grain."""
    _, labels, sizes, _ = cv2.connectedComponentsWithStats(faint.astype(np.uint8))
    return np.asarray(faint & (sizes[:, cv2.CC_STAT_AREA] > NOISE)[labels.astype(np.intp)])


def _shows_through(darkness: Plane) -> Mask:
    """What is much darker than the same columns are above and below the print."""
    beyond = _darkest_near(darkness, 5)[[TOP - 7, BASE + 7]].max(axis=0)
    return np.asarray((beyond < SOLID) & (darkness > beyond + HAIRLINE))


def _covered(boxes: Sequence[Box], shape: tuple[int, ...]) -> Mask:
    mask = np.zeros(shape, bool)
    for box in boxes:
        x0, y0, x1, y1 = (max(round(edge), 0) for edge in box.corners)
        mask[y0:y1, x0:x1] = True
    return mask


def _blots(darkness: Plane, pen: int) -> Mask:
    size = round(max(BLOT_PENS * pen, LEAST_BLOT)) | 1
    disc = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (size, size))
    solid = (darkness > SOLID).astype(np.uint8)
    middles = cv2.erode(solid, disc, borderValue=(0,))
    return (cv2.dilate(middles, np.ones((size + 6, size + 6), np.uint8)) > 0) & (darkness > HAIRLINE)


def _pen(ink: Mask) -> int:
    """A long stroke is twice as wide as its area over its outline; more, where the outline is counted in steps."""
    width = OUTLINE_TO_WIDTH * np.count_nonzero(ink) / max(outline_length(ink), 1)
    return int(np.clip(round(width), THINNEST_PEN, THICKEST_PEN))
