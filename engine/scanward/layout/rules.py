"""Ruling lines: found in an image, and joined from the pieces that a file or a scan gives."""

from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median
from typing import TYPE_CHECKING

import numpy as np

from scanward.page import Box, Page

if TYPE_CHECKING:
    from scanward.ocr.image import Image

# Lengths, in heights of the page's text.
SAME_LINE = 0.25
BRIDGED_GAP = 0.35
SHORTEST = 0.7
SHORTEST_IN_IMAGE = 2.5
SHORTEST_UPRIGHT_IN_IMAGE = 1.3
THICKEST_IN_IMAGE = 0.4

WORKING_TEXT_HEIGHT = 16
INK_CONTRAST = 18
MOSTLY_IN_WORDS = 0.7
"""A level stroke with this share of its length inside words is made of their letters."""


@dataclass(frozen=True, slots=True)
class Rules:
    """A page's ruling lines. Lines without thickness: `across` from the top down, `down` from the left."""

    across: tuple[Box, ...] = ()
    down: tuple[Box, ...] = ()


def join_rules(pieces: Iterable[Box], text_height: float) -> Rules:
    across, down = [], []
    for piece in pieces:
        if piece.width >= piece.height:
            across.append((piece.cy, piece.x0, piece.x1))
        else:
            down.append((piece.cx, piece.y0, piece.y1))
    return Rules(
        tuple(Box(start, y, end, y) for y, start, end in _joined(across, text_height)),
        tuple(Box(x, start, x, end) for x, start, end in _joined(down, text_height)),
    )


def _joined(pieces: list[tuple[float, float, float]], height: float) -> list[tuple[float, float, float]]:
    """Pieces are (place, start, end)."""
    tracks: list[list[tuple[float, float, float]]] = []
    for piece in sorted(pieces):
        if tracks and piece[0] - tracks[-1][0][0] <= SAME_LINE * height:
            tracks[-1].append(piece)
        else:
            tracks.append([piece])
    lines: list[tuple[float, float, float]] = []
    for track in tracks:
        place, first = track[len(track) // 2][0], len(lines)
        for _, start, end in sorted(track, key=lambda piece: piece[1]):
            if len(lines) > first and start <= lines[-1][2] + BRIDGED_GAP * height:
                lines[-1] = (place, lines[-1][1], max(lines[-1][2], end))
            else:
                lines.append((place, start, end))
    return [line for line in lines if line[2] - line[1] >= SHORTEST * height]


def find_rulings(image: "Image", page: Page) -> tuple[Box, ...]:
    """The long, thin strokes of an upright image, in the page's pixels."""
    import cv2  # A page that brings its own rulings need not wait for OpenCV to load.

    if not page.words or page.width <= 0:
        return ()
    height = max(median(word.box.height for word in page.words), 1.0)
    shrink = max(int(height * image.shape[1] / page.width / WORKING_TEXT_HEIGHT), 1)
    plane = cv2.cvtColor(image, cv2.COLOR_RGB2GRAY)
    if 1 < shrink < min(plane.shape):
        plane = cv2.resize(plane, None, fx=1 / shrink, fy=1 / shrink, interpolation=cv2.INTER_AREA)
    scale = plane.shape[1] / page.width
    unit = height * scale
    ink = cv2.adaptiveThreshold(
        plane, 255, cv2.ADAPTIVE_THRESH_MEAN_C, cv2.THRESH_BINARY_INV, max(int(unit), 2) | 1, INK_CONTRAST
    )
    found = []
    for is_across, shortest in ((True, SHORTEST_IN_IMAGE), (False, SHORTEST_UPRIGHT_IN_IMAGE)):
        length = max(round(shortest * unit), 3) | 1
        strokes = cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones((1, length) if is_across else (length, 1), np.uint8))
        for outline in cv2.findContours(strokes, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]:
            x, y, width, tall = cv2.boundingRect(outline)
            if cv2.contourArea(outline) / max(width, tall) <= THICKEST_IN_IMAGE * unit:
                found.append(Box(x, y, x + width, y + tall).scaled(1 / scale))
    return _outside_words(found, page)


def _outside_words(strokes: list[Box], page: Page) -> tuple[Box, ...]:
    """Letters that run together, and the stems of large ones, are strokes too."""
    x0, y0, x1, y1 = np.array([word.box.corners for word in page.words]).T
    margin = (y1 - y0) / 8

    def is_type(stroke: Box) -> bool:
        if stroke.width > stroke.height:
            through = (y0 + margin < stroke.cy) & (stroke.cy < y1 - margin)
            shared = np.clip(np.minimum(x1, stroke.x1) - np.maximum(x0, stroke.x0), 0, None)
            return bool(shared[through].sum() > MOSTLY_IN_WORDS * stroke.width)
        inside = (x0 <= stroke.cx) & (stroke.cx <= x1) & (y0 - margin <= stroke.y0) & (stroke.y1 <= y1 + margin)
        return bool(inside.any())

    return tuple(stroke for stroke in strokes if not is_type(stroke))
