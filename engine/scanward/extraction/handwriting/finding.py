"""From a rough box on a page to the space for handwriting in it: a comb, a frame or a plain line."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np

from scanward.extraction.handwriting.fields import scale_for
from scanward.extraction.handwriting.spaces import BROADEST_STROKE, LINE, darkness_of
from scanward.extraction.pen.page import cut_from
from scanward.ocr.image import Image, Mask
from scanward.ocr.masks import grown, opened, true_runs
from scanward.odl.handwriting import MOST_CELLS
from scanward.odl.tree import CellRun
from scanward.page import Box

REACH = LINE // 2
"""How far outside the rough box a line may be and still be meant."""
FAINTEST_LINE = 0.1
SHORTEST_RULE, NARROWEST_CELL, SHORTEST_TOOTH = LINE // 2, LINE // 4, LINE // 7
# Shares: of a cell's height that its wall shows, and of its width that its floor does.
WHOLE_WALL, WHOLE_FLOOR = 0.7, 0.8
# How far the cells of a comb may differ in width, and the least and most that their width is of their height.
UNEVEN, SLIMMEST, BROADEST = 0.12, 0.4, 1.7
# Shares of the rough box: of its width that a comb fills, and of its height that a line may lie inside its edge.
FEW_CELLS, SLACK = 0.3, 0.45
FEWEST_OPEN_CELLS = 3
MOST_RULES, CLEAR_OF_RULE = 4, 7

Cell = tuple[float, float]
"""The middles of its two walls."""


@dataclass(frozen=True, slots=True)
class FoundSpace:
    """Where the pen may write, in the page's pixels. A line or a frame has no `cells`."""

    box: Box
    cells: tuple[CellRun, ...] = ()


def find_space(image: Image, rough: Box) -> FoundSpace:
    scale = scale_for(rough, (), max(image.shape[:2]))
    around = rough.padded(REACH / scale, REACH / scale)
    darkness, solid = darkness_of(cut_from(image, np.eye(3), around, scale))
    black = grown(solid, 3, 3)  # Only its outline counts, as a line.
    ink = ((darkness > FAINTEST_LINE) | black) & grown(~black, 4, 4)
    box = rough.moved(-around.x0, -around.y0).scaled(scale)
    level = opened(grown(~opened(~ink, 3, 1), 0, 1), SHORTEST_RULE, 3)
    upright = grown(ink, 1, 0)
    tops, floors = _rules(level, box)
    combs = [_comb(upright, level, box, top, floor) for top, floor in product([*tops, None], floors)]
    _, cells, top, floor = max(combs, key=lambda comb: comb[0], default=(0, [], 0, 0))
    if len(cells) > 1 and cells[-1][1] - cells[0][0] > FEW_CELLS * box.width:
        cells = _with_ends(cells, level[round(floor)], box)[:MOST_CELLS]
        box = Box(cells[0][0], top, cells[-1][1], floor)
    else:
        box, cells = _framed(upright, level, box, tops, floors), []
    return FoundSpace(box.scaled(1 / scale).moved(around.x0, around.y0), _cell_runs(cells, scale))


def _middles(flags: Mask) -> list[float]:
    """Of each line that they show. A broad band, such as a black heading, has a line along each edge."""
    lines = ([(a + b) / 2] if b - a < BROADEST_STROKE else [a + 2.0, b - 2.0] for a, b in true_runs(flags))
    return [middle for band in lines for middle in band]


def _rules(level: Mask, box: Box) -> tuple[list[float], list[float]]:
    """The rows of the lines near the top of the box and near its bottom, nearest first."""
    rows = _middles(level[:, round(box.x0) : round(box.x1)].sum(axis=1) > max(FEW_CELLS * box.width, LINE * 0.8))
    inner = box.padded(0, -SLACK * box.height)
    tops = sorted((y for y in rows if y < inner.y0), key=lambda y: abs(y - box.y0))
    floors = sorted((y for y in rows if y > inner.y1), key=lambda y: abs(y - box.y1))
    return tops[:MOST_RULES], floors[:MOST_RULES]


def _walls(upright: Mask, top: float, floor: float) -> list[float]:
    band = upright[round(top) + 3 : round(floor) - 2]
    return _middles(band.mean(axis=0) > WHOLE_WALL) if len(band) else []


def _comb(
    upright: Mask, level: Mask, box: Box, top: float | None, floor: float
) -> tuple[float, list[Cell], float, float]:
    """Its merit, cells, top and floor. With no `top` it is open, and its walls are short teeth on the floor."""
    walls = _walls(upright, floor - SHORTEST_TOOTH - 5 if top is None else top, floor)
    edges = floor, floor if top is None else top
    rows = [np.asarray(level[max(round(y) - 2, 0) : round(y) + 3].any(axis=0)) for y in edges]
    height = floor - (box.y0 if top is None else top)
    within = level[round(floor - height) + CLEAR_OF_RULE : round(floor) - CLEAR_OF_RULE]
    possible = [
        (left, right)
        for left, right in product(walls, walls)
        if max(NARROWEST_CELL, SLIMMEST * min(height, LINE)) < right - left < BROADEST * height
        and box.x0 < (left + right) / 2 < box.x1
        and all(row[round(left) : round(right)].mean() > WHOLE_FLOOR for row in rows)
    ]
    chains = [_chain(possible, width) for width in sorted({round(right - left) for left, right in possible})]
    cells = max(chains, key=lambda chain: _merit(chain, walls), default=[])
    if cells and (within[:, round(cells[0][0]) : round(cells[-1][1])].mean(axis=1) > WHOLE_FLOOR).any():
        cells = []  # A rule runs through them, so they are two rows.
    if top is None and not _is_open_comb(cells, walls):
        cells = []
    # Of two combs with the same walls, the closed one is meant, and then the one that fills the box.
    fit = 0.0 if top is None else LINE / (1 + abs(top - box.y0) / LINE)
    merit = _merit(cells, walls) + fit - abs(floor - box.y1) / 2 if len(cells) > 1 else -np.inf
    return merit, cells, box.y0 if top is None else top, floor


def _is_open_comb(cells: Sequence[Cell], walls: Sequence[float]) -> bool:
    """Strokes that stand on a plain line look like a few teeth."""
    if len(cells) < FEWEST_OPEN_CELLS:
        return False
    return _merit(cells, walls) >= WHOLE_FLOOR * (cells[-1][1] - cells[0][0]) / 2


def _chain(possible: Sequence[Cell], width: float) -> list[Cell]:
    """The most cells of about that width that do not overlap, and of such chains the one with most shared walls."""
    alike = [cell for cell in possible if abs(cell[1] - cell[0] - width) <= max(UNEVEN * width, 2)]
    best: list[list[Cell]] = []
    for cell in alike:
        earlier = ([*chain, cell] for chain in best if chain[-1][1] <= cell[0])
        best.append(max(earlier, key=_length, default=[cell]))
    return max(best, key=_length, default=[])


def _length(chain: Sequence[Cell]) -> tuple[int, int]:
    return len(chain), sum(before[1] == after[0] for before, after in pairwise(chain))


def _merit(cells: Sequence[Cell], walls: Sequence[float]) -> float:
    """The width that they cover. One with a wall inside counts for less: it holds a 1, or is two cells."""
    return sum((right - left) * (0.6 if any(left < x < right for x in walls) else 1) for left, right in cells)


def _with_ends(cells: list[Cell], floor: Mask, box: Box) -> list[Cell]:
    """Room for just one more cell at an end of the box is a cell whose outer wall does not show."""
    (left, second), (_, right) = cells[0], cells[-1]
    width = second - left

    def is_cell(room: float, start: float) -> bool:
        has_floor = start >= 0 and floor[round(start) : round(start + width)].mean() > WHOLE_FLOOR
        return bool(has_floor and WHOLE_FLOOR < room / width < BROADEST)

    before = [(left - width, left)] if is_cell(left - box.x0, left - width) else []
    after = [(right, right + width)] if is_cell(box.x1 - right, right) else []
    return [*before, *cells, *after]


def _cell_runs(cells: Sequence[Cell], scale: float) -> tuple[CellRun, ...]:
    found = [CellRun(1)] if cells else []
    for before, after in pairwise(cells):
        if gap := round((after[0] - before[1]) / scale):
            found.append(CellRun(1, float(gap)))
        else:
            found[-1] = CellRun(found[-1].count + 1, found[-1].gap)
    return tuple(found)


def _framed(upright: Mask, level: Mask, box: Box, tops: Sequence[float], floors: Sequence[float]) -> Box:
    """Each side goes to the frame, if there is one. Over a plain line the box stays, since tails hang below that."""

    def runs_along(y: float) -> bool:
        return bool(level[round(y), round(box.x0) : round(box.x1)].mean() > WHOLE_WALL)

    top, floor = max(filter(runs_along, tops), default=None), min(filter(runs_along, floors), default=None)
    if top is None or floor is None:
        return box
    walls, reach = _walls(upright, top, floor), min(REACH, box.width / 4)

    def side(drawn: float) -> float:
        return min((x for x in walls if abs(x - drawn) < reach), key=lambda x: abs(x - drawn), default=drawn)

    return Box(side(box.x0), top, side(box.x1), floor)
