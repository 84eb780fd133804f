"""Digits as a pen writes them."""

import numpy as np
from demo_sheet import Colour, Corners, Sheet

# Each stroke is a row of points, and each point two digits: across and down on a grid of 0 to 9.
STROKES = {
    "0": ["50 21 04 07 39 68 85 82 50 31"],
    "1": ["50 45 49"],
    "2": ["12 30 60 72 55 19 19 48 99"],
    "3": ["11 40 71 63 34 34 75 87 59 18"],
    "4": ["40 23 06 06 46 96", "72 66 69"],
    "5": ["20 14 14 53 85 78 49 08", "20 50 80"],
    "6": ["70 32 06 29 69 87 65 35 17"],
    "7": ["00 40 80 80 54 39"],
    "8": ["71 40 11 23 76 78 49 18 26 63 71"],
    "9": ["82 50 11 13 45 74 82 82 76 59"],
}
GRID = 9
HEIGHT, WIDTH, SLANT = 0.62, 0.4, 0.08
"""Of a digit, as shares of its cell's height."""


def write_digit(sheet: Sheet, digit: str, cell: Corners, colour: Colour) -> None:
    """Writes the digit about the middle of the cell, a little differently each time."""
    x0, y0, x1, y1 = cell
    middle = np.array([x0 + x1, y0 + y1]) / 2 + sheet.random.normal(0, 1.2, 2)
    size = (y1 - y0) * sheet.random.uniform(0.92, 1.08)
    for stroke in STROKES[digit]:
        points = np.array([divmod(int(point), 10) for point in stroke.split()], np.float64)
        points += sheet.random.normal(0, 0.2, points.shape)
        across, down = (_rounded(_rounded(points)) / GRID - 0.5).T
        xs = middle[0] + size * (WIDTH * across - SLANT * down)
        ys = middle[1] + size * HEIGHT * down
        sheet.line(list(zip(xs.tolist(), ys.tolist(), strict=True)), colour, 5)


def _rounded(points: np.ndarray) -> np.ndarray:
    """The path with its corners cut, by Chaikin's method. A point that is given twice stays sharp."""
    starts, ends = points[:-1], points[1:]
    cuts = np.stack([0.75 * starts + 0.25 * ends, 0.25 * starts + 0.75 * ends], axis=1)
    return np.vstack([points[:1], cuts.reshape(-1, 2), points[-1:]])
