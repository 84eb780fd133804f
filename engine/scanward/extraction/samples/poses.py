"""How a page is made upright, as its fit to a sample says. That spares the detector."""

import math

import numpy as np

from scanward.extraction.samples.fitting import SampleFit
from scanward.ocr.geometry.deskew import carried, transform
from scanward.page import Pose

# Less than this is not worth resampling the page for: degrees, and a change of slope.
LEAST_SKEW, LEAST_KEYSTONE = 0.2, 0.01


def pose_of(fit: SampleFit, width: int, height: int) -> Pose:
    """For a file's image of that size."""
    sample = fit.sample
    levels = np.array([[(0, y), (sample.width, y)] for y in (0, sample.height / 2, sample.height)], np.float64)
    lines = carried(fit.matrix, levels.reshape(-1, 2))
    across, down = lines[3] - lines[2]
    turns = -round(math.atan2(down, across) / (math.pi / 2)) % 4
    turning, _, turned_height = transform(width, height, Pose(turns))
    top, middle, bottom = carried(turning, lines).reshape(3, 2, 2)
    slopes = [(end[1] - start[1]) / (end[0] - start[0]) for start, end in (top, middle, bottom)]
    growth = (slopes[2] - slopes[0]) / (bottom[:, 1].mean() - top[:, 1].mean())
    skew = math.degrees(math.atan(slopes[1] + growth * (turned_height / 2 - middle[:, 1].mean())))
    keystone = float(growth * turned_height)
    return Pose(
        turns,
        round(skew, 2) if abs(skew) > LEAST_SKEW else 0.0,
        round(keystone, 3) if abs(keystone) > LEAST_KEYSTONE else 0.0,
    )
