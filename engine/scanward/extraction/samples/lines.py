"""The ink of a line whose values have exact places, on a registered page."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scanward.extraction.samples.places import Area
from scanward.ocr import isolation
from scanward.ocr.image import Image, crop
from scanward.ocr.isolation import Plane, Run
from scanward.page import Box

# In heights of the line: the surroundings that are looked at, across and down.
ACROSS, DOWN = 4.0, 0.7
# The widest gap within a number and within a phrase, and the least between pieces that are read apart.
IN_NUMBER, IN_PHRASE, APART = 0.35, 0.9, 1.6
SMALLEST_PIECE = 0.3


@dataclass(frozen=True, slots=True, eq=False)
class InkedLine:
    """The `ink` in the whole pixels of `box`, and the `pieces` of the page that are to be read, from left to right."""

    box: Box
    ink: Plane
    pieces: tuple[Box, ...]


def inked_line(image: Image, area: Area, labels: Sequence[Box], known: Sequence[Box], *, wordy: bool) -> InkedLine:
    """`labels` may have a colour of their own, and those that are `known` are left out of the pieces.

    Print that runs on over the area's edge is followed, since half a number would look like a whole one. Where it is
    not `wordy`, that is only digits and signs of the same size, and not a trace or a scale that stands close by.
    """
    band, line = area.band, area.band.height
    box = _whole(band.padded(ACROSS * line * (4 if wordy else 1), DOWN * line), image)
    part = crop(image, box)
    colours = [each for place in (*area.values, *labels) if (each := isolation.ink_colour(image, place)) is not None]
    inks = [isolation.inkiness(part, colour, line) for colour in _distinct(colours)]
    ink = np.maximum.reduce(inks) if inks else np.zeros(part.shape[:2], np.float32)
    top, bottom = round(band.y0 - box.y0), round(band.y1 - box.y0)
    first, last = max(round(band.x0 - box.x0), 0), max(round(band.x1 - box.x0), 0)
    own = Box.around(area.values).moved(-box.x0, 0)
    shift = isolation.band_shift(ink[:, max(round(own.x0), 0) : max(round(own.x1), 0)], top, bottom)
    top, bottom = top + shift, bottom + shift
    ink = isolation.within_band(ink, top, bottom)
    first, last = _followed(ink, (first, last), (top, bottom), wordy=wordy)
    ink[:, :first] = ink[:, last:] = 0
    unread = ink.copy()
    for label in known:
        unread[:, max(round(label.x0 - box.x0) - 1, 0) : max(round(label.x1 - box.x0) + 1, 0)] = 0
    extents = ((run, isolation.rows_inked(unread, run)) for run in isolation.runs_of(unread, APART * line))
    pieces = (
        Box(run[0], min(top, rows[0]), run[1], max(bottom, rows[1])).moved(box.x0, box.y0)
        for run, rows in extents
        if max(run[1] - run[0], rows[1] - rows[0]) >= SMALLEST_PIECE * line
    )
    return InkedLine(box, ink, tuple(pieces))


def _whole(box: Box, image: Image) -> Box:
    height, width = image.shape[:2]
    x0, y0 = (int(np.clip(edge, 0, most - 1)) for edge, most in ((box.x0, width), (box.y0, height)))
    return Box(x0, y0, int(np.clip(box.x1, x0 + 1, width)), int(np.clip(box.y1, y0 + 1, height)))


def _distinct(colours: Sequence[Plane]) -> list[Plane]:
    kept: list[Plane] = []
    for colour in colours:
        if all(np.linalg.norm(colour - other) > 1.5 * isolation.LEAST_CONTRAST for other in kept):
            kept.append(colour)
    return kept


def _followed(ink: Plane, columns: Run, rows: Run, *, wordy: bool) -> Run:
    (first, last), line = columns, rows[1] - rows[0]
    runs = isolation.runs_of(ink)
    inside = [at for at, (start, end) in enumerate(runs) if end > first and start < last]
    if not inside:
        return columns

    def goes_on(run: Run, gap: int) -> bool:
        if wordy:
            return gap < IN_PHRASE * line
        return gap < IN_NUMBER * line and isolation.is_digit_or_sign(ink, run, *rows)

    left, right = inside[0], inside[-1]
    if goes_on(runs[left], 0):
        while left and goes_on(runs[left - 1], runs[left][0] - runs[left - 1][1]):
            left -= 1
        first = min(first, runs[left][0] - 1)
    if goes_on(runs[right], 0):
        while right + 1 < len(runs) and goes_on(runs[right + 1], runs[right + 1][0] - runs[right][1]):
            right += 1
        last = max(last, runs[right][1] + 1)
    return max(first, 0), last
