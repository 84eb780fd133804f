"""The form's own lines round a space: rules, frames, cell walls and dotted leaders."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from scanward.extraction.handwriting.spaces import LINE, MARGIN, Cells, InkPiece, Space, pieces_of
from scanward.ocr.image import Mask, Plane, crop
from scanward.ocr.masks import grown, opened
from scanward.page import Box

VISIBLE = 0.16
LONG_RULE = round(1.4 * LINE)
# How far a line may be from where the template has it: a comb as a whole, and then one of its walls.
COMB_REACH, WALL_REACH = 9, 2
WIDEST_WALL = 4
"""On each side of its middle."""
# The share of its height that a wall must show, and that a frame's side must, which might otherwise be a 1.
SOME_WALL, WHOLE_SIDE = 0.12, 0.9
# The share of its width that a comb's top or floor must show; and a wall's edge, as a share of what its middle shows.
SOME_FLOOR, WALL_EDGE = 0.6, 0.6
FEWEST_DOTS, DOT_SCATTER = 6, 2.0
THICKEST_DASH = 6


@dataclass(frozen=True, slots=True)
class FormLines:
    """The pixels of the lines that run `across` and `down`, and the space's box and comb as they were found to lie."""

    across: Mask
    down: Mask
    box: Box
    comb: tuple[Cells, ...]


def form_lines(space: Space, darkness: Plane, solid: Mask) -> FormLines:
    ink = darkness > VISIBLE
    across = rules_across(ink) | grown(solid, 2, 2)
    top, bottom = (_edge(across | ink, space, y) for y in (space.box.y0, space.box.y1))
    box = replace(space.box, y0=top, y1=bottom)
    down = np.zeros_like(ink)
    comb = _comb_in_place(space.comb, darkness * ~solid, box)
    for cells in comb:
        for wall in range(cells.count + 1):
            down |= _wall(darkness, cells.box.x0 + wall * cells.pitch, cells.box)
        for y in (cells.box.y0, cells.box.y1):
            across |= _wall(darkness.T, y, _turned(cells.box), least=SOME_FLOOR).T
    if not comb:
        down = _sides(ink, box)
        for dot in _leaders(pieces_of(ink & ~across & ~down)):
            crop(across, dot.box)[dot.mask] = True
    return FormLines(across, down, box, comb)


def rules_across(ink: Mask) -> Mask:
    """Long level lines, which may be a little tilted or broken."""
    bridged = ~opened(~ink, 5, 1)
    return grown(opened(grown(bridged, 0, 1), LONG_RULE, 3), 1, 0)


def _turned(box: Box) -> Box:
    return Box(box.y0, box.x0, box.y1, box.x1)


def _edge(ink: Mask, space: Space, y: float) -> float:
    """The nearest row that a line fills, if there is one."""
    rows = np.arange(max(round(y) - COMB_REACH, 0), min(round(y) + COMB_REACH + 1, len(ink)))
    filled = rows[ink[rows, round(space.box.x0) : round(space.box.x1)].mean(axis=1) > WHOLE_SIDE]
    return float(filled[np.abs(filled - y).argmin()]) if len(filled) else y


def _comb_in_place(comb: tuple[Cells, ...], darkness: Plane, box: Box) -> tuple[Cells, ...]:
    """Moved as a whole to where its walls show best. A wall, unlike a 1, reaches the comb's top or bottom."""
    if not comb:
        return ()
    band = darkness[round(box.y0) + 3 : round(box.y1) - 2]
    ends = max(len(band) // 6, 1)
    profile = band.mean(axis=0) + band[:ends].mean(axis=0) + band[-ends:].mean(axis=0)
    walls = np.array([cells.box.x0 + at * cells.pitch for cells in comb for at in range(cells.count + 1)])
    reach = round(min(COMB_REACH, min(cells.pitch for cells in comb) / 4))
    columns = np.arange(len(profile)) + 0.5
    shifts = sorted(range(-reach, reach + 1), key=abs)
    shift = max(shifts, key=lambda by: np.sqrt(np.interp(walls + by, columns, profile)).sum())
    return tuple(replace(c, box=Box(c.box.x0 + shift, box.y0, c.box.x1 + shift, box.y1)) for c in comb)


def _wall(darkness: Plane, x: float, box: Box, least: float = SOME_WALL) -> Mask:
    """The columns near `x` that a wall of `box` darkens."""
    wall = np.zeros(darkness.shape, np.bool_)
    band = darkness[round(box.y0) + 3 : round(box.y1) - 2]
    first = max(round(x) - WALL_REACH - 1, 0)
    near = band[:, first : round(x) + WALL_REACH + 1]
    if not near.size:
        return wall
    middle = first + int(near.mean(axis=0).argmax())
    shown = (band > VISIBLE).mean(axis=0)
    if shown[middle] < least:
        return wall
    left = right = middle
    while middle - left < WIDEST_WALL and left > 0 and shown[left - 1] > WALL_EDGE * shown[middle]:
        left -= 1
    while right - middle < WIDEST_WALL and right + 1 < len(shown) and shown[right + 1] > WALL_EDGE * shown[middle]:
        right += 1
    wall[:, max(left - 1, 0) : right + 2] = True
    return wall


def _sides(ink: Mask, box: Box) -> Mask:
    """Upright lines as high as the space at its two ends, and anywhere those that run on past it both ways."""
    upright = grown(~opened(~ink, 1, 5), 1, 0)
    long = opened(upright, 3, round(box.height + MARGIN))
    # A 1 may stand right on a line that goes on below it.
    sides = long & crop(long, Box(0, box.y0 - COMB_REACH, ink.shape[1], box.y1 + COMB_REACH)).all(axis=0)
    whole = opened(upright, 3, round(WHOLE_SIDE * box.height))
    for x in (box.x0, box.x1):
        end = Box(x - COMB_REACH, 0, x + COMB_REACH, len(ink))
        crop(sides, end)[:] |= crop(whole, end)
    return grown(sides, 0, 1)


def _leaders(pieces: list[InkPiece]) -> list[InkPiece]:
    """A dotted or dashed line: many small pieces in one row, close together. A date's points are few and far apart."""
    dots = [piece for piece in pieces if piece.box.height <= THICKEST_DASH]
    found = []
    while len(dots) >= FEWEST_DOTS:
        row = max((_in_row(dots, dot) for dot in dots), key=len)
        gaps = [after.box.x0 - before.box.x1 for before, after in pairwise(row)]
        if len(row) < FEWEST_DOTS or np.median(gaps) > LINE / 4:
            break
        found += row
        dots = [dot for dot in dots if dot not in row]
    return found


def _in_row(dots: list[InkPiece], one: InkPiece) -> list[InkPiece]:
    level = (dot for dot in dots if abs(dot.box.cy - one.box.cy) <= DOT_SCATTER)
    return sorted(level, key=lambda dot: dot.box.x0)
