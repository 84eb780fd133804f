"""Streaks: dust on a scanner's glass draws a line from one edge of the image to the other, through the print."""

import cv2
import numpy as np

from scanward.ocr.cleaning.layers import VISIBLE
from scanward.ocr.image import Image, grey
from scanward.ocr.masks import odd, true_runs

SAMPLED_ROWS, END_ROWS = 128, 3
UNBROKEN, THIN = 0.9, 0.6
# As shares of the page's width. A line at the very edge is the edge of the sheet.
WIDEST, MARGIN = 0.006, 0.02
# More lines than this are the paper's ruling.
MOST_STREAKS = 12
# Print beside a streak is this dark against the paper, and shows through it if it is this much darker.
PRINT, SHOWS = 0.6, 0.7
# In pixels.
LEAST_CROSSING, LEAST_CONTACT, SHORTEST_RULE = 8, 12, 28


def without_streaks(image: Image) -> Image:
    """Streaks run down the image, or across it where the page was fed sideways."""
    for axes in ((0, 1, 2), (1, 0, 2)):
        view = image.transpose(axes)
        streaks = [columns for columns in _lines(view) if _spoils_print(view, columns)]
        if streaks:
            image = image.copy()
            for columns in streaks:
                _fill(image.transpose(axes), columns)
    return image


def _lines(image: Image) -> list[slice]:
    """The columns of thin dark lines that run the whole way down."""
    height, width = image.shape[:2]
    sample = grey(image[np.linspace(0, height - 1, SAMPLED_ROWS).astype(np.intp)])
    kernel = np.ones((1, odd(WIDEST * width) + 4), np.uint8)
    depth = cv2.morphologyEx(sample, cv2.MORPH_BLACKHAT, kernel)
    dark = (depth > VISIBLE) | (sample < PRINT * np.median(sample))
    # Where it crosses print it is dark without being thin.
    lined = (dark.mean(axis=0) > UNBROKEN) & ((depth > VISIBLE).mean(axis=0) > THIN)
    lined &= dark[:END_ROWS].any(axis=0) & dark[-END_ROWS:].any(axis=0)
    margin = max(MARGIN * width, SHORTEST_RULE)
    lines = [slice(start, end) for start, end in true_runs(lined) if margin < start and end < width - margin]
    return lines if len(lines) <= MOST_STREAKS else []


def _spoils_print(image: Image, columns: slice) -> bool:
    """Whether it runs through letters, or along them. A table's rule may graze print too, but it meets other rules."""
    reach = max(int(MARGIN * image.shape[1]), SHORTEST_RULE)
    sides = image[:, columns.start - reach : columns.start - 1][:, ::-1], image[:, columns.stop + 1 :][:, :reach]
    left, right = (side < PRINT * np.median(side) for side in map(grey, sides))
    ruled = np.maximum(left.mean(axis=1), right.mean(axis=1)) > UNBROKEN
    ruled = np.convolve(ruled, np.ones(5), "same") > 0
    crossings = (left[:, 0] & right[:, 0] & ~ruled).sum()
    near = reach // 6 + 1
    contacts = (left[:, :near] | right[:, :near]).any(axis=1).sum()
    return bool(crossings >= LEAST_CROSSING or (contacts >= LEAST_CONTACT and not ruled.any()))


def _fill(image: Image, columns: slice) -> None:
    """Continues both sides into the streak, and keeps the print that shows through it."""
    start, stop = columns.start, columns.stop
    usual = np.median(image[:, start - 3 : stop + 3], axis=(0, 2))
    paper = max(usual[0], usual[-1])
    # Its blurred edges belong to it.
    start -= int(usual[2] < paper - VISIBLE / 3)
    stop += int(usual[-3] < paper - VISIBLE / 3)
    left, right, streak = image[:, start - 1, None], image[:, stop, None], image[:, start:stop]
    share = np.linspace(0, 1, stop - start + 2)[1:-1, None]
    guess = left * (1 - share) + right * share
    level = np.median(streak, axis=0)
    shows = streak < np.minimum(SHOWS * level, level - VISIBLE)
    streak[:] = np.where(shows, np.minimum(streak, guess), guess)
