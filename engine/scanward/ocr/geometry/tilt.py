"""Finds how far a page is tilted: the skew, and the fanning of lines in a photo taken at an angle.

The tilt is that at which the print falls into the sharpest rows. Rows are sharp too where one column of a table is
lined up with the next row of another, so a tilt counts only as far as the lines' own slopes bear it out.
"""

import math
from collections.abc import Sequence

import numpy as np

from scanward.ocr.detection import Outline, line_height
from scanward.ocr.geometry.line_slopes import LineSlopes, Numbers
from scanward.ocr.image import Image, crop
from scanward.ocr.prepare import ink

# Below these, resampling would blur more than levelling helps.
LEAST_SKEW, LEAST_KEYSTONE, LEAST_RISE = 0.25, 0.02, 0.12
MOST_KEYSTONE, KEYSTONE_GAIN, LINES_FOR_KEYSTONE = 0.3, 1.03, 5
# How far the page's slope is looked for from that of its lines.
SLOPE_REACH, MOST_STEPS = 0.045, 20
# Widths, in heights, from which a run of print shows its own slope, and from which the detector's is of use.
SLOPED, LONG = 2.0, 4.0
ROUGH_POINTS, INK_POINTS = 600, 8_000
ROUGH_ROWS, FINE_ROWS = 5, 8
Points = tuple[Numbers, Numbers]


def tilt(image: Image, outlines: Sequence[Outline]) -> tuple[float, float]:
    """The skew in degrees and the keystone, as `Pose` has them."""
    line = line_height(outlines) if outlines else 0.0
    words = [outline for outline in outlines if outline.width > 0.8 * outline.height and outline.height < 2 * line]
    sloped = [outline for outline in words if outline.width > SLOPED * outline.height]
    if not sloped:
        return 0.0, 0.0
    long = [outline for outline in sloped if outline.width > LONG * outline.height]
    lines = LineSlopes(image, sloped, float(np.median([outline.slope for outline in long or sloped])))
    inked = _ink_points(image, words)
    if not len(inked[0]) or (not long and len(sloped) < LINES_FOR_KEYSTONE):
        return 0.0, 0.0
    search = _Search(inked, _middle_points(words, lines.best), lines, line, image.shape[0])
    slope, _, level = search.best(0.0)
    if len(sloped) >= LINES_FOR_KEYSTONE:
        fanned, fan, sharpness = search.best(MOST_KEYSTONE)
        if abs(fan) > LEAST_KEYSTONE and sharpness > KEYSTONE_GAIN * level:
            return search.at_centre(fanned, fan, image.shape[1])
    skew = round(math.degrees(math.atan(slope)), 2)
    matters = abs(skew) >= LEAST_SKEW and abs(slope) * np.ptp(inked[0]) > LEAST_RISE * line
    return (skew if matters else 0.0), 0.0


class _Search:
    """Tries tilts: all of them on a few points along the middle of each line, then the best ones on the ink.

    A tilt is the slope of the line through the middle of the print, and the fan by which it grows down the page.
    """

    def __init__(self, inked: Points, middles: Points, lines: LineSlopes, line: float, height: int) -> None:
        self._inked, self._middles, self._lines = inked, middles, lines
        self._line, self._height = line, height
        self._x, self._y = float(inked[0].mean()), float(inked[1].mean())

    def best(self, most_fan: float) -> tuple[float, float, float]:
        """The slope, the fan, and how sharp they make the rows."""
        across, down = (max(float(np.ptp(values)), self._line) for values in self._inked)
        slope_step = max(self._line / ROUGH_ROWS / across, SLOPE_REACH / MOST_STEPS)
        fan_step = max(2 * slope_step * self._height / down, most_fan / MOST_STEPS)
        slope_step = min(slope_step, SLOPE_REACH / 3)
        slopes = _trials(self._lines.best, SLOPE_REACH, slope_step)
        slope, fan, sharpness = self._sharpest(self._middles, ROUGH_ROWS, slopes, _trials(0, most_fan, fan_step))
        for steps in (1, 1 / 3, 1 / 9):
            slopes = _trials(slope, 2 * steps * slope_step, steps * slope_step)
            fans = _trials(fan, min(2 * steps * fan_step, most_fan), steps * fan_step)
            slope, fan, sharpness = self._sharpest(self._inked, FINE_ROWS, slopes, fans)
        return slope, fan, sharpness

    def at_centre(self, slope: float, fan: float, width: int) -> tuple[float, float]:
        """The skew and keystone of a tilt, which are taken at the centre of the page."""
        x, y = np.array([width / 2]), np.array([self._height / 2])
        central = float(self._slopes_at(x, y, np.array([slope]), np.array([fan]))[0])
        keystone = fan / max(1 + fan * (width / 2 - self._x) / self._height, 0.5)
        return round(math.degrees(math.atan(central)), 2), round(keystone, 4)

    def _sharpest(self, points: Points, rows: int, slopes: Numbers, fans: Numbers) -> tuple[float, float, float]:
        slope, fan = (trials.reshape(-1, 1) for trials in np.meshgrid(slopes, fans))
        levels = self._levels(*points, slope, fan) * (rows / self._line)
        bins = (levels - levels.min(axis=1, keepdims=True)).astype(np.intp)
        size = int(bins.max()) + 2
        bins += size * np.arange(len(bins))[:, None]
        counts = np.bincount(bins.ravel(), minlength=size * len(bins)).reshape(-1, size)
        counts = counts[:, 1:] + counts[:, :-1]  # So that it matters less where a bin happens to end.
        sharpness = (counts**2).sum(axis=1) * self._lines.fit(self._slopes_at(self._lines.x, self._lines.y, slope, fan))
        best = int(sharpness.argmax())
        return float(slope[best, 0]), float(fan[best, 0]), float(sharpness[best])

    def _levels(self, x: Numbers, y: Numbers, slope: Numbers, fan: Numbers) -> Numbers:
        """Each point slides along its line to the middle of the print."""
        x = x - self._x
        return np.asarray((y - self._y - slope * x) / (1 + np.clip(fan * (x / self._height), -0.5, 0.5)))

    def _slopes_at(self, x: Numbers, y: Numbers, slope: Numbers, fan: Numbers) -> Numbers:
        return slope + fan * self._levels(x, y, slope, fan) / self._height


def _trials(centre: float, reach: float, step: float) -> Numbers:
    """The centre comes first, so that it wins a tie."""
    steps = round(reach / step)
    return centre + step * np.array(sorted(range(-steps, steps + 1), key=abs), np.float64)


def _middle_points(outlines: Sequence[Outline], slope: float) -> Points:
    """Points along the middle of each outline. Only a long one knows its own slope."""
    gap = sum(outline.width for outline in outlines) / ROUGH_POINTS
    xs, ys = [], []
    for outline in outlines:
        count = math.ceil(outline.width / gap)
        along = ((np.arange(count) + 0.5) / count - 0.5) * outline.width
        xs.append(outline.cx + along)
        ys.append(outline.cy + along * (outline.slope if outline.width > LONG * outline.height else slope))
    return np.concatenate(xs), np.concatenate(ys)


def _ink_points(image: Image, outlines: Sequence[Outline]) -> Points:
    points = []
    for outline in outlines:
        box = outline.box.padded(0, abs(outline.slope) * outline.width / 2)
        points.append(np.argwhere(ink(crop(image, box))) + np.maximum((int(box.y0), int(box.x0)), 0))
    every, chance = np.concatenate(points), np.random.default_rng(0)
    chosen = every[chance.integers(len(every), size=INK_POINTS)] if len(every) else every
    # Without jitter the pixel grid itself would make a level page look sharpest.
    y, x = (chosen + chance.random(chosen.shape)).T
    return x, y
