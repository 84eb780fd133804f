"""Tidies detected outlines before they are read."""

from collections.abc import Sequence

import cv2
import numpy as np

from scanward.ocr.detection import Outline, line_height
from scanward.ocr.image import Image, grey, rescaled
from scanward.ocr.prepare import dark_on_light
from scanward.page import Box

# In heights of the lower of two outlines that are one line: the step and the gap between them, and the other's height.
SAME_LINE, WIDEST_SEAM, HIGHEST_OTHER = 0.35, 0.1, 1.8
WORKING_LINE = 24.0
"""Pixels of a line while overlooked marks are sought."""
MOST_STRAYS = 12
# In heights of a line: such a mark's least and greatest height, its width, and how far it may be from other print.
LOWEST_STRAY, HIGHEST_STRAY, WIDEST_STRAY, STRAY_REACH = 0.45, 1.1, 4, 12


def joined(outlines: Sequence[Outline]) -> list[Outline]:
    """Outlines that touch on one line become one, or the letter between them would be read twice."""
    done: list[Outline] = []
    for outline in sorted(outlines, key=lambda outline: outline.box.x0):
        for number, left in enumerate(done):
            if _continues(left, outline):
                done[number] = _join(left, outline)
                break
        else:
            done.append(outline)
    return done


def _continues(left: Outline, right: Outline) -> bool:
    low, high = sorted((left.height, right.height))
    seam = right.box.x0
    if seam > left.box.x1 + WIDEST_SEAM * low or high > HIGHEST_OTHER * low:
        return False
    step = (left.cy + (seam - left.cx) * left.slope) - (right.cy + (seam - right.cx) * right.slope)
    return abs(step) < SAME_LINE * low


def _join(left: Outline, right: Outline) -> Outline:
    angle = (left.angle * left.width + right.angle * right.width) / (left.width + right.width)
    slope = float(np.tan(np.radians(angle)))
    cx = Box.around((left.box, right.box)).cx
    box = Box.around(part.box.moved(0, (cx - part.cx) * slope) for part in (left, right))
    return Outline(cx, box.cy, box.width, box.height, angle)


def overlooked(image: Image, outlines: Sequence[Outline]) -> list[Outline]:
    """Marks of a letter's size that stand alone on a line of print: the detector misses a lone `P` or `0`."""
    lines = [outline for outline in outlines if outline.width > outline.height]
    if not lines:
        return []
    line = line_height(lines)
    scale = min(WORKING_LINE / line, 1.0)
    plane = grey(dark_on_light(rescaled(image, scale)))
    marks = cv2.adaptiveThreshold(plane, 1, cv2.ADAPTIVE_THRESH_MEAN_C, cv2.THRESH_BINARY_INV, 31, 25)
    for outline in outlines:
        x0, y0, x1, y1 = (max(round(edge), 0) for edge in outline.box.scaled(scale).corners)
        marks[y0:y1, x0:x1] = 0
    clumps = cv2.dilate(marks, np.ones((3, 2 * round(0.2 * line * scale) + 1), np.uint8))
    sizes = np.asarray(cv2.connectedComponentsWithStats(clumps)[2][1:, :4] / scale)
    widths, heights = sizes[:, 2], sizes[:, 3]
    likely = sizes[(heights > LOWEST_STRAY * line) & (heights < HIGHEST_STRAY * line) & (widths < WIDEST_STRAY * line)]
    strays = [stray for x, y, w, h in likely.tolist() if (stray := _on_a_line(Box(x, y, x + w, y + h), lines))]
    return strays if len(strays) <= MOST_STRAYS else []  # So many are a picture's texture.


def _on_a_line(mark: Box, lines: Sequence[Outline]) -> Outline | None:
    beside = [line for line in lines if abs(line.cy - mark.cy) < 0.25 * line.height]
    nearest = max(beside, key=lambda line: line.box.x_overlap(mark), default=None)
    if nearest is None or not -STRAY_REACH * nearest.height < nearest.box.x_overlap(mark) < -0.1 * nearest.height:
        return None
    return Outline(mark.cx, mark.cy, mark.width + 0.2 * nearest.height, max(nearest.height, mark.height))
