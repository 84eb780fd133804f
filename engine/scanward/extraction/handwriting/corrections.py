"""What a pen has written round a printed value."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from scanward.extraction.handwriting.form_lines import VISIBLE, rules_across
from scanward.extraction.handwriting.pen_ink import CLEAR, PenInk, strokes_of
from scanward.extraction.handwriting.readings import read_characters
from scanward.extraction.handwriting.spaces import LINE, InkPiece, darkness_of, pieces_of
from scanward.ocr.image import Image, Mask, Plane, crop, crop_corner, rescaled
from scanward.ocr.masks import opened
from scanward.odl.tree import Variable
from scanward.page import Box

PRINT = 0.6 * LINE
"""The height that the printed value's box is brought to."""
# In heights of that box: how far a correction is sought, the widest gap in one, and its least and greatest height.
ACROSS, DOWN, GAP, LOWEST, HIGHEST = 14.0, 2.6, 0.75, 0.45, 2.5
# The share of a piece that lies in a box of known print if it is that print.
IN_PRINT = 0.6
# How much more of the blue light than of the red a blue pen lets through, against the print.
BLUE = 25
PAPER = 110
"""The darkest tone that is still paper."""
MOST_READ, LEAST_ODDS = 3, 0.25


class Written(NamedTuple):
    """Something that reads as a value of the field's type. `texts` are its readings, likeliest first."""

    corners: Sequence[float]
    texts: Sequence[str]
    is_blue: bool


def region_round(value: Box) -> Box:
    return value.padded(ACROSS * value.height, DOWN * value.height)


def written_round(
    image: Image, value: Box, known: Sequence[Box], shape: Variable, *, only_blue: bool = False
) -> list[Written]:
    """Nearest first. `known` are the boxes of print, which is passed over. All boxes are the whole image's."""
    region, scale = region_round(value), PRINT / max(value.height, 1)
    part = crop(image, region)
    left, top = crop_corner(region)
    if only_blue and not _has_blue_ink(part, value.height):
        return []
    cut = rescaled(part, scale)
    own, *others = (box.moved(-left, -top).scaled(scale) for box in (value, *known))
    darkness, _ = darkness_of(cut)
    blueness = _blueness(cut)
    printed = crop(blueness, own)[crop(darkness, own) > CLEAR]
    bluer = blueness > BLUE + (np.percentile(printed, 25) if printed.size else 0)
    found: list[Written] = []
    ink = darkness > VISIBLE
    # The form's lines are not blue, so a ring round the value stays whole.
    ink &= bluer if only_blue else ~(rules_across(ink) | opened(ink, 1, round(HIGHEST * PRINT)))
    for group in _groups(_strange_pieces(ink, darkness, own, others), own):
        is_blue = bool(np.concatenate([piece.of(bluer) for piece in group]).mean() > 1 - IN_PRINT)
        strokes = strokes_of(group, darkness)
        if strokes and len(found) < MOST_READ:
            readings = read_characters(PenInk((strokes,)), shape)
            box = strokes.box.scaled(1 / scale).moved(left, top)
            found.append(Written(box.corners, readings.texts if readings.odds > LEAST_ODDS else (), is_blue))
    return [each for each in found if each.texts]


def _has_blue_ink(part: Image, line: float) -> bool:
    """A quick look, since it is taken round every value. Nobody writes on a screen."""
    blueness = _blueness(part)
    paper = max(float(np.median(blueness[::3, ::3])), 0)
    return bool((blueness > paper + BLUE).sum() > line and np.median(part[::3, ::3]) > PAPER)


def _blueness(image: Image) -> Plane:
    return image[..., 2].astype(np.float32) - image[..., 0]


def _strange_pieces(ink: Mask, darkness: Plane, value: Box, known: Sequence[Box]) -> list[InkPiece]:
    """Neither print, nor a ring round the value or a line through it."""
    return [
        piece
        for piece in pieces_of(ink)
        if not piece.box.contains(value.cx, value.cy)
        if piece.of(darkness).max() > CLEAR
        and not any(piece.share_in(box.padded(2, 2)) > IN_PRINT for box in (value, *known))
    ]


def _groups(pieces: Sequence[InkPiece], value: Box) -> list[list[InkPiece]]:
    """Pieces that stand side by side, nearest to the value first. What the region's edge cuts is left out."""
    groups: list[list[InkPiece]] = []
    for piece in sorted(pieces, key=lambda piece: -piece.box.height):
        reach = piece.box.padded(GAP * PRINT, PRINT / 10)
        joined = [group for group in groups if _is_beside(reach, _box_of(group))]
        groups = [group for group in groups if not any(group is each for each in joined)]
        groups.append([piece, *(each for group in joined for each in group)])
    region = region_round(value).padded(-2, -2)
    whole = [group for group in groups if region.shared_area(_box_of(group)) >= _box_of(group).area - 1]
    sized = [group for group in whole if LOWEST < _box_of(group).height / PRINT < HIGHEST]
    return sorted(sized, key=lambda group: distance(_box_of(group), value))


def _is_beside(reach: Box, group: Box) -> bool:
    return reach.x_overlap(group) > 0 and reach.y_overlap(group) > min(reach.height, group.height) / 3


def _box_of(group: Sequence[InkPiece]) -> Box:
    return Box.around(piece.box for piece in group)


def distance(one: Box, other: Box) -> float:
    """Another line counts as further off than a gap along the line."""
    return max(-one.x_overlap(other), 0) + 2 * abs(one.cy - other.cy)
