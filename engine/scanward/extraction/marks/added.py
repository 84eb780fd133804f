"""What the pen added: the page's ink, laid exactly on the blank form's, less that."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from scanward.extraction.marks.blank import patch_of
from scanward.extraction.marks.ink import DARKEST_SHADING, broad_part, shading_of, spread, widened
from scanward.extraction.marks.layout import MarksLayout, OptionPlace
from scanward.extraction.samples.fitting import best_place
from scanward.ocr.image import Mask, Plane
from scanward.ocr.masks import grown, odd, pieces, window
from scanward.page import Box

# In sizes of a mark: the print round an option by which it is sought, and how far.
CONTEXT, SEARCH = 0.45, 0.45
# Correlations: for an option that has a say in where its neighbours are, and for one that needs no neighbours.
LIKE, SURELY = 0.45, 0.85
NEIGHBOURS = 5
FIELD_STEP = 12
"""Pixels between the points at which the shift of the paper is worked out."""
# How many times darker than the sample's a page's print may be; and the pen than that print, at least and clearly.
WEAKEST_GAIN, STRONGEST_GAIN, SPARE_GAIN, CLEAR_GAIN = 0.4, 2.5, 1.2, 1.5
# The palest stroke: in itself, and against the paper's grain.
FAINTEST, NOISE_TIMES = 0.05, 3.0
HALFTONE = 0.35
"""Of the darkness of shading: how much its dots stand out."""
# Pixels by which print may have thickened; the share of an empty option that may be left over; and the share of a
# stroke that lies clear of print.
MOST_SPREAD, CLEAN, LEAST_CLEAR = 3, 0.01, 0.06
# In sizes of a mark: a ruled line or a scanner's streak, the tallest print beside an option, and a speck.
RULE, TALLEST_PRINT, SPECK = 5.0, 1.5, 0.16
WORD_GAP, LINE_OF_PRINT = 0.9, 2.5
# The share of a word that lies on the sample's smudge of it, and the darkness of print and of such a smudge.
ON_PRINT, PRINT, TRACE_OF_PRINT = 0.8, 0.06, 0.035


@dataclass(frozen=True, slots=True, eq=False)
class AddedInk:
    """The `page`'s ink as the form lies, the `form`'s as dark as this page has it, and the `pen`'s strokes.

    `shifts` say for each option how far from its place the page has it, and `gain` how much darker.
    """

    page: Plane
    form: Plane
    pen: Mask
    shifts: NDArray[np.float64]
    gain: float


def added_to(blank: Plane, ink: Plane, layout: MarksLayout) -> AddedInk:
    shading = shading_of(ink, layout.size)
    sharp, ink = _sharp_part(blank, layout), np.maximum(ink - shading, 0)
    shifts = _shifts(sharp, ink, layout)
    page = _moved_back(ink, layout, shifts)
    gain = _gain(sharp, page, layout)
    form = sharp * np.float32(gain)
    least = max(FAINTEST, NOISE_TIMES * _noise(page, blank))
    for radius in range(1, MOST_SPREAD + 1):  # A copy has thicker print.
        more = page - SPARE_GAIN * spread(form, radius)
        left = [(more[window(patch_of(place))] > least).mean() for place in layout.places]
        if np.percentile(left, 35) < CLEAN:
            break
    pen = more > least + HALFTONE * spread(shading, 3)
    pen &= page > 0.4 * spread(page, 2)  # The blur round dark strokes is no stroke.
    pen &= ~_along_lines(page, least, layout)
    pen = _without_edges(pen, page, form, radius)
    return AddedInk(page, form, _without_print(pen, blank, layout), shifts, gain)


def _sharp_part(blank: Plane, layout: MarksLayout) -> Plane:
    """Without its shading, and without the smudges that a sample has for the print away from the options."""
    broad = broad_part(blank, layout.size / 2, layout.size / 2)
    broad[broad > DARKEST_SHADING] = 0
    for place in layout.places:
        broad[window(patch_of(place))] = _background_of(blank[window(patch_of(place))])
    return np.asarray(np.maximum(blank - broad, 0), np.float32)


def _background_of(patch: Plane) -> float:
    """The shading that an option stands on."""
    rim = np.concatenate([patch[0], patch[-1], patch[:, 0], patch[:, -1]])
    return float(np.percentile(rim, 20))


def _without_edges(pen: Mask, page: Plane, form: Plane, radius: int) -> Mask:
    """What only hugs the print is that print, thicker or darker than the sample has it."""
    on_print = widened((form > PRINT) & (form > 0.6 * spread(form, 2)), radius + 1)
    clear = pen & ~on_print & (page > CLEAR_GAIN * spread(form, radius + 2))
    numbers, boxes = pieces(widened(pen, 1))
    shares = np.bincount(numbers[clear], minlength=len(boxes)) / np.maximum(np.bincount(numbers.ravel()), 1)
    return np.asarray(pen & (shares > LEAST_CLEAR)[numbers])


def _shifts(blank: Plane, ink: Plane, layout: MarksLayout) -> NDArray[np.float64]:
    found = np.array([_sought(blank, ink, place) for place in layout.places])
    likeness, shifts = found[:, 0], found[:, 1:]
    middles, known = _middles(layout), np.flatnonzero(likeness > LIKE)
    if not len(known):
        return np.zeros_like(shifts)
    agreed = shifts.copy()
    for at in np.flatnonzero(likeness < SURELY):
        nearest = known[np.argsort(np.hypot(*(middles[known] - middles[at]).T))[:NEIGHBOURS]]
        good = nearest[likeness[nearest] > likeness[nearest].max() - 0.2]
        agreed[at] = np.median(shifts[good], axis=0)
    return agreed


def _sought(blank: Plane, ink: Plane, place: OptionPlace) -> tuple[float, float, float]:
    box = place.box.padded(CONTEXT * place.size, CONTEXT * place.size)
    own, wider = window(box), window(box.padded(SEARCH * place.size, SEARCH * place.size))
    if not np.ptp(blank[own]):
        return 0.0, 0.0, 0.0
    # A pen that is darker than the print must not count for more.
    likeness, x, y = best_place(blank[own], np.minimum(ink[wider], 1.5 * blank[own].max()))
    return likeness, x + wider[1].start - own[1].start, y + wider[0].start - own[0].start


def _middles(layout: MarksLayout) -> NDArray[np.float64]:
    return np.array([(place.box.cx, place.box.cy) for place in layout.places])


def _moved_back(ink: Plane, layout: MarksLayout, shifts: NDArray[np.float64]) -> Plane:
    """Each part of the paper moves with the options nearest to it."""
    height, width = ink.shape
    xs, ys = (np.linspace(0, side, side // FIELD_STEP + 2, dtype=np.float32) for side in (width, height))
    total, weights = np.zeros((len(ys), len(xs), 2)), np.zeros((len(ys), len(xs), 1))
    for (x, y), shift in zip(_middles(layout), shifts, strict=True):
        weight = (((xs - x) ** 2 + (ys[:, None] - y) ** 2) / layout.size**2 + 0.3)[..., None] ** -3.0
        total += weight * shift
        weights += weight
    field = np.asarray(cv2.resize((total / weights).astype(np.float32), (width, height)), np.float32)
    field[..., 0] += np.arange(width, dtype=np.float32)
    field[..., 1] += np.arange(height, dtype=np.float32)[:, None]
    return np.asarray(cv2.remap(ink, field[..., 0], field[..., 1], cv2.INTER_LINEAR), np.float32)


def _gain(blank: Plane, page: Plane, layout: MarksLayout) -> float:
    """How much darker the page has the print of its options."""
    ratios = []
    for place in layout.places:
        own, seen = blank[window(place.box)], spread(page[window(place.box)], 1)
        if (core := own > max(0.7 * own.max(), FAINTEST)).any():
            ratios.append(np.median(seen[core]) / np.median(spread(own, 1)[core]))
    return float(np.clip(np.percentile(ratios, 40), WEAKEST_GAIN, STRONGEST_GAIN)) if ratios else 1.0


def _noise(page: Plane, blank: Plane) -> float:
    paper = page[::3, ::3][blank[::3, ::3] <= np.median(blank[::3, ::3]) + TRACE_OF_PRINT]
    return float(np.percentile(paper, 80))


def _along_lines(page: Plane, least: float, layout: MarksLayout) -> Mask:
    """Ink that is no darker than a long straight line on which it lies. A stroke across a pale one stays."""
    across = max(RULE * layout.size, *(2 * place.box.width for place in layout.places))
    down = max(RULE * layout.size, *(2 * place.box.height for place in layout.places))
    thicker = spread(page, 1)
    return np.asarray(page < 1.3 * np.maximum(broad_part(thicker, 1, across), broad_part(thicker, down, 1)) + least / 2)


def _without_print(pen: Mask, blank: Plane, layout: MarksLayout) -> Mask:
    """Less specks, and the words beside the options, which a sample may have only as smudges."""
    numbers, boxes = pieces(pen)
    areas = np.bincount(numbers[pen], minlength=len(boxes))
    trace = np.maximum(blank, cv2.blur(blank, (7, 7)))
    # A long smudge may be shading instead, but then the page has no line of print there.
    runs = cv2.morphologyEx(pen.view(np.uint8), cv2.MORPH_CLOSE, np.ones((3, odd(WORD_GAP * layout.size)), np.uint8))
    in_lines = broad_part(runs.astype(np.float32), 1, LINE_OF_PRINT * layout.size) > 0
    in_lines = grown(in_lines, layout.size / 2, layout.size / 2)
    smudged = np.where(in_lines, trace, trace - shading_of(blank, layout.size)) > TRACE_OF_PRINT
    for place in layout.places:
        smudged[window(patch_of(place))] = False
    on_print = np.bincount(numbers[pen & smudged], minlength=len(boxes)) > ON_PRINT * areas
    smallest = min(place.size for place in layout.places)

    def is_stroke(box: Box, printed: bool) -> bool:
        is_word = printed and min(box.width, box.height) < TALLEST_PRINT * layout.size
        return not is_word and max(box.width, box.height) > SPECK * smallest

    strokes = np.array([is_stroke(box, printed) for box, printed in zip(boxes, on_print, strict=True)])
    return np.asarray(strokes[numbers] & pen)
