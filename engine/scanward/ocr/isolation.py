"""One line of print whose size and place are known, freed from what stands round it in other colours and sizes."""

import cv2
import numpy as np
from numpy.typing import NDArray

from scanward.ocr.image import Image, Plane, coloured, crop
from scanward.ocr.masks import Run, column_runs, grown, odd, outline_length
from scanward.page import Box

LEAST_CONTRAST = 40
FAINTEST_STROKE = 0.35
"""A share of the strongest contrast in a value's box."""
# In heights of the line: no stroke is thicker; how far print may reach over and under its band; and how far the
# band may be off.
THICKEST, ABOVE, BELOW, DRIFT = 0.45, 0.15, 0.3, 0.3
# Between these shares of the way from paper to ink, a pixel goes from white to black.
PALEST, FULL = 0.18, 0.88
INKED = 0.45
FINE_PRINT = 20
"""Pixels. The strokes of smaller print are too thin to show their true colour."""
# A mark belongs to the line if this share of it lies in the band, and if so much of it is so near to the colour.
IN_BAND, TRUE_SHARE, TRUE_COLOUR = 0.5, 0.15, 0.8
LEANING, AS_BRIGHT = 0.25, 0.85
THINNEST = 0.6
"""A share of a number's strokes. The spike of a trace is thinner."""
# In heights of the line: a digit's least height and greatest width; a mark no larger than the last may be a point.
DIGIT_HEIGHT, DIGIT_WIDTH, POINT = 0.75, 1.1, 0.4


def ink_colour(image: Image, box: Box) -> Plane | None:
    """That of the print in the box. None where it is blank."""
    pixels = crop(image, box).astype(np.float32)
    around = crop(image, box.padded(box.height / 4, box.height / 4)).reshape(-1, 3)
    contrasts = np.linalg.norm(pixels - np.median(around, axis=0), axis=2)
    # Each column has one vote, so that a cursor or a trace, however bright, does not outweigh the digits.
    cores, strengths = pixels[contrasts.argmax(axis=0), np.arange(pixels.shape[1])], contrasts.max(axis=0)
    inked = strengths >= max(LEAST_CONTRAST, FAINTEST_STROKE * strengths.max())
    if not inked.any():
        return None
    cores, strengths = cores[inked], strengths[inked]
    distances = np.linalg.norm(cores - np.median(cores, axis=0), axis=1)
    usual = distances <= max(distances.min(), 2 * LEAST_CONTRAST)
    return np.asarray(np.median(cores[usual & (strengths >= np.median(strengths[usual]))], axis=0))


def inkiness(part: Image, colour: Plane, line: float) -> Plane:
    """From 0 for the background, whatever colour it has there, to 1 for a stroke of that colour."""
    distance = np.linalg.norm(part - colour, axis=2).astype(np.float32)
    background = cv2.morphologyEx(distance, cv2.MORPH_CLOSE, _over_a_stroke(line))
    share = (background - distance) / np.maximum(background, LEAST_CONTRAST)
    return np.asarray(np.clip((share - PALEST) / (FULL - PALEST), 0, 1), np.float32)


def covering(part: Image, ink: Plane, line: float) -> Plane:
    """On a screen: strokes of another colour that are as bright as the `ink`, such as a cursor's. They may hide it."""
    strokes = cv2.morphologyEx(part.max(axis=2), cv2.MORPH_TOPHAT, _over_a_stroke(line))
    own = ink > INKED
    if not own.any():
        return np.zeros_like(ink)
    fringe = grown(own, 1, 1)
    return np.asarray((strokes > AS_BRIGHT * np.quantile(strokes[own], 0.75)) & (ink == 0) & ~fringe, np.float32)


def _over_a_stroke(line: float) -> NDArray[np.uint8]:
    return np.ones((odd(THICKEST * line) + 2,) * 2, np.uint8)


def band_shift(ink: Plane, top: int, bottom: int) -> int:
    """By how many rows the band must move to hold the most ink, with the least just outside it."""
    line = bottom - top
    reach, edge = round(DRIFT * line), max(round(line / 8), 1)
    sums = np.concatenate([[0], np.cumsum(ink.sum(axis=1))])

    def between(first: int, last: int) -> float:
        return float(sums[np.clip(last, 0, len(ink))] - sums[np.clip(first, 0, len(ink))])

    def merit(shift: int) -> float:
        return 2 * between(top + shift, bottom + shift) - between(top + shift - edge, bottom + shift + edge)

    return max(sorted(range(-reach, reach + 1), key=abs), key=merit)


def within_band(ink: Plane, top: int, bottom: int) -> Plane:
    """Without the feet and heads of the lines over and under it, and without strokes of a merely similar colour."""
    line = bottom - top
    first, last = max(round(top - ABOVE * line), 0), round(bottom + BELOW * line)
    count, numbered, stats, _ = cv2.connectedComponentsWithStats((ink > INKED).astype(np.uint8))
    marks = np.asarray(numbered, np.int32)
    inside = np.bincount(marks[max(top, 0) : bottom].ravel(), minlength=count)
    foreign = inside < IN_BAND * np.bincount(marks[first:last].ravel(), minlength=count)
    pale = np.bincount(marks[ink >= TRUE_COLOUR], minlength=count) <= TRUE_SHARE * stats[:, cv2.CC_STAT_AREA]
    widths, heights = stats[:, cv2.CC_STAT_WIDTH], stats[:, cv2.CC_STAT_HEIGHT]
    small, may_be_a_sign = np.maximum(widths, heights) < POINT * line, (heights < POINT * line) & (widths < line)
    hangs = np.bincount(marks[max(top, 0) : round(bottom + ABOVE * line)].ravel(), minlength=count) > 0
    dropped = (foreign & ~(small & hangs)) | (pale & ~may_be_a_sign & (line > FINE_PRINT))
    dropped[0] = False
    kept = ink * ~grown(dropped[marks], 1, 1)
    if line > 2 * FINE_PRINT:  # A camera sharpens large digits into rings of pale ghosts.
        kept *= grown((marks > 0) & ~dropped[marks], 2, 2)
    kept[:first] = kept[last:] = 0
    return np.asarray(kept, np.float32)


def rub_out(ink: Plane, columns: Run) -> None:
    """With the fringes of what is rubbed out, but nothing of a neighbour that only leans in."""
    start, end = columns
    count, numbered = cv2.connectedComponents((ink > INKED).astype(np.uint8))
    marks = np.asarray(numbered, np.int32)
    inside, whole = (np.bincount(each.ravel(), minlength=count) for each in (marks[:, start:end], marks))
    own = inside > (1 - LEANING) * whole
    leaning = (inside < LEANING * whole)[marks]
    own[0] = False
    gone = grown(own[marks], 2, 2)
    gone[:, start:end] = True
    ink[gone & ~(leaning & (marks > 0))] = 0


def runs_of(ink: Plane) -> list[Run]:
    """The stretches of inked columns, from left to right."""
    return column_runs(ink > INKED)


def rows_inked(ink: Plane, run: Run) -> Run:
    rows = np.flatnonzero((ink[:, run[0] : run[1]] > INKED).any(axis=1))
    return (int(rows[0]), int(rows[-1]) + 1) if len(rows) else (0, 0)


def is_digit(ink: Plane, run: Run, band: Run, stroke: float) -> bool:
    """Whether the run could be one more digit of a number that stands in the band, with strokes so thick."""
    line, (first, last) = band[1] - band[0], rows_inked(ink, run)
    has_the_size = run[1] - run[0] <= DIGIT_WIDTH * line and last - first >= DIGIT_HEIGHT * line
    return has_the_size and thickness(ink, run) >= THINNEST * stroke


def is_sign(ink: Plane, run: Run, band: Run) -> bool:
    """Whether it could be that number's minus or point."""
    line, (first, last) = band[1] - band[0], rows_inked(ink, run)
    is_small = run[1] - run[0] <= DIGIT_WIDTH * line and last - first < POINT * line
    return is_small and (abs(first + last - sum(band)) < POINT * line or abs(last - band[1]) < BELOW * line)


def thickness(ink: Plane, columns: Run) -> float:
    """The usual width of the strokes there: twice their area over their outline."""
    mask = ink[:, columns[0] : columns[1]] > INKED
    return 2 * float(mask.sum()) / max(outline_length(mask), 1)


def as_print(ink: Plane) -> Image:
    return coloured(np.asarray(255 - 255 * ink, np.uint8))
