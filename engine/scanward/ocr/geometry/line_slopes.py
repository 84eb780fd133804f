"""The slope of each line of print, from its own ink alone."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from scanward.ocr.detection import Outline
from scanward.ocr.image import Image, crop, grey, resized

Numbers = NDArray[np.float64]
MOST_LINES = 48
TRIALS = np.linspace(-0.2, 0.2, 161)
# In pixels: a line's height as it is looked at, and the width of the slices that it is cut into.
HEIGHT, SLICE, MOST_SLICES = 24, 8, 24
# Waves down a line, in cycles a pixel: slower ones are shading, faster ones are noise.
SLOWEST, FASTEST = 0.04, 0.35
# A slope that loses less than this share of the lines' sharpness is as good as their best.
TOLERANCE = 0.05


class LineSlopes:
    """How sharp the heads and feet of each line's letters are along each slope. `x` and `y` place the lines."""

    def __init__(self, image: Image, outlines: Sequence[Outline], rough: float) -> None:
        chosen = outlines[:: 1 + len(outlines) // MOST_LINES]
        self.x, self.y = np.array([(outline.cx, outline.cy) for outline in chosen]).T
        self._slopes = rough + TRIALS
        self._sharpness = np.array([_sharpness(image, outline, self._slopes) for outline in chosen])

    @property
    def best(self) -> float:
        """The one slope that suits the lines best."""
        return float(self._slopes[self._sharpness.sum(axis=0).argmax()])

    def fit(self, slopes: Numbers) -> Numbers:
        """For each row of slopes, one to a line: how well the lines bear it out, from 0 to 1."""
        trials = np.searchsorted(self._slopes, slopes - (TRIALS[1] - TRIALS[0]) / 2).clip(0, len(TRIALS) - 1)
        found = self._sharpness[np.arange(len(self.x)), trials].sum(axis=1)
        good = (1 - TOLERANCE) * self._sharpness.sum(axis=0).max()
        return np.asarray(np.minimum(found / max(good, 1e-9), 1.0) ** 2)


def _sharpness(image: Image, outline: Outline, slopes: Numbers) -> Numbers:
    """The energy in the edges of the line's profile along each slope; its best is 1, or 0 for a blank.

    Slices are shifted by turning their phases, so that the pixel grid favours no slope.
    """
    length = min(outline.width, MOST_SLICES * SLICE * outline.height / HEIGHT)
    box = outline.box.padded((length - outline.width) / 2, abs(outline.slope) * length / 2)
    part = crop(image, box)
    scale = HEIGHT / outline.height
    slices = grey(resized(part, part.shape[1] * scale / SLICE, part.shape[0] * scale)).astype(np.float64)
    size = 2 * len(slices)
    waves = np.fft.rfftfreq(size)
    useful = (waves > SLOWEST) & (waves < FASTEST)
    spectra = np.fft.rfft(np.diff(slices, axis=0, prepend=slices[:1]), size, axis=0)[useful]
    step = part.shape[1] / slices.shape[1] * len(slices) / part.shape[0]
    turn = np.exp(2j * np.pi * step * np.outer(slopes, waves[useful]))
    profile = np.zeros_like(turn)
    for spectrum in spectra.T[::-1]:
        profile = profile * turn + spectrum
    energy = (np.abs(profile) ** 2).sum(axis=1)
    return np.asarray(energy / max(energy.max(), 1e-9))
