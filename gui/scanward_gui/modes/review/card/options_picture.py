"""A whole question on the card: its wording and its options, each outlined."""

import math
from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QTransform

from scanward.ocr.image import Image, crop, resized
from scanward.page import Box
from scanward_gui import theme
from scanward_gui.canvas import draw_box, to_qimage, to_rect

# In sizes of an option: the paper that is shown round the options, and round the wording.
AROUND, BY_WORDING = 1.4, 0.2
WIDEST = 9
"""A question that is more than this many times as wide as high has its wording set over its options."""
LARGEST_PIXELS, OUTLINE_GAP, NAME_GAP_PIXELS = 40, 0.4, 8
MARKED_TINT = 0.14


def question_picture(image: Image, whole: Box, options: Sequence[Box]) -> tuple[QImage, tuple[Box, ...]]:
    """With the options' boxes in it."""
    size = min(min(box.width, box.height) for box in options)
    near = Box.around(options).padded(AROUND * size, AROUND * size)
    shown = Box.around((near, whole.padded(BY_WORDING * size, BY_WORDING * size)))
    wording = None
    if shown.width > WIDEST * shown.height and near.x0 - shown.x0 > shown.width / 4:
        wording = crop(image, Box(shown.x0, whole.y0, near.x0 + size / 2, whole.y1))
        shown = Box(near.x0, near.y0, shown.x1, near.y1)
    picture, (left, top) = crop(image, shown), (max(int(shown.x0), 0), max(int(shown.y0), 0))
    if wording is not None and wording.size and picture.size:
        width = picture.shape[1]
        scale = min(width / wording.shape[1], 1.0)
        wording = resized(wording, wording.shape[1] * scale, wording.shape[0] * scale)[:, :width]
        wording = np.pad(wording, ((0, 2), (0, width - wording.shape[1]), (0, 0)), constant_values=255)
        picture, top = np.vstack([wording, picture]), top - len(wording)
    return to_qimage(np.ascontiguousarray(picture)), tuple(box.moved(-left, -top) for box in options)


def placing(image: QImage, options: Sequence[Box], area: QRectF) -> QTransform:
    """What carries the picture to the middle of the area."""
    size = max(min(min(box.width, box.height) for box in options), 1)
    scale = min(area.width() / max(image.width(), 1), area.height() / max(image.height(), 1), LARGEST_PIXELS / size)
    middle = QTransform.fromTranslate(area.center().x(), area.center().y())
    return middle.scale(scale, scale).translate(-image.width() / 2, -image.height() / 2)


def outline(painter: QPainter, options: Sequence[Box], marked: Collection[int]) -> None:
    """Those that are not marked are dashed. No outline touches its option."""
    room = min((max(-a.x_overlap(b), -a.y_overlap(b), 0) for a, b in pairwise(options)), default=math.inf)
    for at, box in enumerate(options):
        gap, is_marked = OUTLINE_GAP * min(box.width, box.height, room), at in marked
        colour = theme.colour("ok" if is_marked else "accent", on_paper=True)
        draw_box(painter, box.padded(gap, gap), colour, MARKED_TINT if is_marked else 0, 1, dashed=not is_marked)


def name_options(painter: QPainter, area: QRectF, image: QImage, options: Sequence[Box], names: Sequence[str]) -> None:
    """Beside a column of options, whose printed names may be far off, as in a grid. Only where all have room."""
    to_area, metrics = placing(image, options, area), painter.fontMetrics()
    levels = [to_area.mapRect(to_rect(box)).center().y() for box in options]
    left = to_area.mapRect(QRectF(image.rect())).right() + NAME_GAP_PIXELS
    is_column = len(options) > 1 and all(lower - upper >= metrics.ascent() for upper, lower in pairwise(levels))
    if not is_column or len(names) != len(options) or left + max(map(metrics.horizontalAdvance, names)) > area.right():
        return
    painter.setPen(theme.colour("text"))
    for name, level in zip(names, levels, strict=True):
        line = QRectF(left, level - metrics.height() / 2, area.right() - left, metrics.height())
        painter.drawText(line, Qt.AlignmentFlag.AlignVCenter, name)


def option_at(options: Sequence[Box], x: float, y: float) -> int | None:
    """The nearest, if the point is on it or close by."""
    reaches = [min(box.width, box.height) / 2 for box in options]
    near = (at for at, reach in enumerate(reaches) if options[at].padded(reach, reach).contains(x, y))
    return min(near, key=lambda at: abs(options[at].cx - x) + abs(options[at].cy - y), default=None)
