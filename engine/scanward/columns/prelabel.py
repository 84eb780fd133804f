"""A page's pre-label: from its geometry where that survives, and otherwise from the model."""

from collections.abc import Callable
from statistics import median

from scanward.columns.gutter import RUN_OF_SPACES, find_gutter
from scanward.columns.model import ColumnModel, ColumnProposal
from scanward.columns.rows import Rows
from scanward.columns.splits import all_left

# Geometry gives no probabilities. These rank its pages among the model's.
CLEAR, BESIDE_GUTTER, TABULAR, CROSSED = 0.995, 0.98, 0.985, 0.5
FEWEST_RUNS, PROSE_WORDS = 2, 4


def from_geometry(rows: Rows) -> ColumnProposal | None:
    """None for plain text without a gutter, whose spaces may have been collapsed."""
    gutter, count = find_gutter(rows), len(rows.lines)
    if gutter is None:
        return None if rows.page.plain else ColumnProposal(all_left(rows.lines), (CLEAR,) * count, "gutter")
    if gutter.table:
        return ColumnProposal(all_left(rows.lines), (TABULAR,) * count, "gutter")
    certainties = tuple(CROSSED if row in gutter.crossed else BESIDE_GUTTER for row in range(count))
    return ColumnProposal(gutter.splits, certainties, "gutter")


def prelabel(rows: Rows, model: Callable[[], ColumnModel]) -> ColumnProposal:
    """The model is only fetched where it is needed."""
    return from_geometry(rows) or model().propose(rows.lines, surviving_runs(rows))


def surviving_runs(rows: Rows) -> list[int | None]:
    """For each line, the split at its one run of spaces; empty unless such runs lead into running text."""
    runs: list[int | None] = []
    for row, boxes in enumerate(rows.boxes):
        gaps = rows.gaps(row, RUN_OF_SPACES)
        indented = bool(boxes) and boxes[0].x0 > RUN_OF_SPACES * rows.letter_width
        if len(gaps) == 1:
            runs.append(gaps[0])
        else:
            runs.append(0 if indented and not gaps else None)
    after = [len(line) - run for line, run in zip(rows.lines, runs, strict=True) if run]
    return runs if len(after) >= FEWEST_RUNS and median(after) >= PROSE_WORDS else []
