"""Columns from geometry: the gutter that word boxes or runs of spaces show, and the rule that a person draws."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import mean

from scanward.columns.rows import Rows
from scanward.columns.splits import Splits, all_left
from scanward.page import Box

# Lengths are in letters.
GUTTER, TABLE_GAP, ALIGNED, NARROWEST_LEFT, SNAP = 1.6, 3.5, 1.0, 8, 3.0
PUSHED = 16
RUN_OF_SPACES = 2.5  # Typists put two spaces after a full stop.
FEWEST_LINES, FEWEST_PROSE_LINES, PROSE_WORDS = 3, 2, 5
# Shares of the lines beside the gutter.
MOST_CROSSING, MOST_TABULAR, MOST_LABELS = 0.25, 0.4, 0.6
TRIED_EDGES = 8


@dataclass(frozen=True)
class Gutter:
    """The white strip between two columns, as a split for each row.

    `crossed` lists the rows that interrupt it. A `table` has labels or cells beside it, and no running text.
    """

    splits: Splits
    crossed: frozenset[int]
    table: bool
    support: int


@dataclass(frozen=True)
class DrawnRule:
    """A stroke that a person draws down the page, from `x` at its `top`."""

    x: float
    top: float
    bottom: float
    slope: float = 0.0

    def x_at(self, y: float) -> float:
        return self.x + self.slope * (y - self.top)


def find_gutter(rows: Rows) -> Gutter | None:
    """The best upright strip of white with lines of text on both sides, if there is one."""
    unit = rows.letter_width
    starts = [
        boxes[split].x0 for row, boxes in enumerate(rows.boxes) if boxes for split in (0, *rows.gaps(row, GUTTER))
    ]
    leftmost = min(starts, default=0.0) + NARROWEST_LEFT * unit
    bins = Counter(round(x / unit) for x in starts if x >= leftmost)
    found = (_gutter_before(rows, edge * unit) for edge, _ in bins.most_common(TRIED_EDGES))
    return max(filter(None, found), key=lambda gutter: (not gutter.table, gutter.support), default=None)


def _gutter_before(rows: Rows, edge: float) -> Gutter | None:
    """The gutter whose right column starts at `edge`."""
    unit, splits, across = rows.letter_width, list(all_left(rows.lines)), set()
    for row, boxes in enumerate(rows.boxes):
        split = sum(box.x0 < edge - ALIGNED * unit for box in boxes)
        inside = 0 < split < len(boxes)
        if (split and boxes[split - 1].x1 > edge) or (inside and split not in rows.gaps(row, GUTTER)):
            # On a typewriter, a long entry on the left pushes its line's right part along.
            pushed = [gap for gap in rows.gaps(row, RUN_OF_SPACES) if boxes[gap].x0 < edge + PUSHED * unit]
            if rows.page.plain and pushed:
                splits[row] = pushed[-1]
            else:
                across.add(row)
        else:
            splits[row] = split
    left = [row for row, split in enumerate(splits) if split and row not in across]
    right = [row for row, split in enumerate(splits) if split < len(rows.boxes[row])]
    if not left or not right:
        return None
    top, bottom = max(left[0], right[0]), min(left[-1], right[-1])
    crossed = frozenset(row for row in across if top <= row <= bottom)
    beside = [[row for row in side if top - 1 <= row <= bottom + 1] for side in (left, right)]
    aligned = sum(abs(rows.boxes[row][splits[row]].x0 - edge) < ALIGNED * unit for row in right)
    if rows.page.plain and aligned < len(right) / 2:
        return None  # Runs of spaces that do not line up are for the model to weigh.
    shared = len({*beside[0], *beside[1]})
    # An address block beside a date is no column: most of such a page runs across the gutter.
    spanning = sum(len(rows.boxes[row]) for row in across) > len(rows.page.words) / 2
    if min(aligned, *map(len, beside)) < FEWEST_LINES or len(crossed) > MOST_CROSSING * shared or spanning:
        return None
    return Gutter(tuple(splits), crossed, _is_table(rows, splits, left, right), aligned + min(len(left), len(right)))


def _is_table(rows: Rows, splits: list[int], left: list[int], right: list[int]) -> bool:
    broken = [any(gap > splits[row] for gap in rows.gaps(row, TABLE_GAP)) for row in right]
    unbroken = (row for row, is_broken in zip(right, broken, strict=True) if not is_broken)
    prose = sum(len(rows.lines[row]) - splits[row] >= PROSE_WORDS for row in unbroken)
    cells = mean(any(gap < splits[row] for gap in rows.gaps(row, TABLE_GAP)) for row in left)
    colons = mean(rows.lines[row][splits[row] - 1].endswith(":") for row in left)
    # A heading in the margin stands alone beside the first line of its text, where a column's lines come in runs.
    alone = mean(row in right and not {row - 1, row + 1} & set(left) for row in left)
    return prose < FEWEST_PROSE_LINES or max(mean(broken), cells) > MOST_TABULAR or max(colons, alone) > MOST_LABELS


def splits_at_rule(rows: Rows, rule: DrawnRule) -> dict[int, int]:
    """For each row that the rule crosses, the split where it passes, or at a gap or an end close by.

    A row that runs across the rule without a gap is a heading over both columns, and stays left. Where no row has a
    gap, the spaces were collapsed, and the rule is taken as drawn.
    """
    reach, exact, snapped, has_gaps = SNAP * rows.letter_width, {}, {}, False
    for row, boxes in enumerate(rows.boxes):
        gaps = rows.gaps(row, GUTTER)
        has_gaps = has_gaps or bool(gaps)
        if not boxes or not rule.top <= boxes[0].cy <= rule.bottom:
            continue
        x = rule.x_at(boxes[0].cy)
        distances = {split: _distance(x, boxes, split) for split in (0, *gaps, len(boxes))}
        nearest = min(distances, key=distances.__getitem__)
        snapped[row] = nearest if distances[nearest] <= reach else len(boxes)
        exact[row] = sum(box.cx < x for box in boxes)
    return snapped if has_gaps or not rows.page.plain else exact


def _distance(x: float, boxes: Sequence[Box], split: int) -> float:
    """How far `x` lies outside the white space at a split."""
    too_left = boxes[split - 1].x1 - x if split else 0
    too_right = x - boxes[split].x0 if split < len(boxes) else 0
    return max(too_left, too_right, 0)
