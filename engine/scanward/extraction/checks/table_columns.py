"""Whether each row of a table has its cells in their columns."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from scanward.extraction.checks.evidence import Doubt, PageEvidence
from scanward.extraction.checks.surroundings import Surroundings
from scanward.extraction.matching.placing import usual_column
from scanward.extraction.matching.state import Claim
from scanward.extraction.page_text import Span, folded
from scanward.page import Box

HEADINGS_WITHIN = 3
"""In lines above the first row."""

Columns = dict[int, Box]
"""Where each column stands, by the `id` of its item."""


def misplaced_rows(page: PageEvidence) -> dict[str, Doubt]:
    """By the row's path. One cell out of place may have shifted the others, so the doubt is on them all."""
    around, doubts = page.studied(Surroundings), {}
    tables: dict[str, dict[str, list[Claim]]] = defaultdict(lambda: defaultdict(list))
    for claim in page.match.claims:
        if claim.is_value and not claim.cell and claim.path.count("[") == 1 and "]." in claim.path:
            tables[claim.path.partition("[")[0]][claim.row_path].append(claim)
    for rows in tables.values():
        on_one_line = {path: row for path, row in rows.items() if len({span.row for span in _spans(row)}) == 1}
        columns = _headed_columns(list(on_one_line.values()), around) or _usual_columns(list(on_one_line.values()))
        for path, row in on_one_line.items():
            if columns and (doubt := _out_of_place(row, columns, around)):
                doubts[path] = doubt
    return doubts


def _spans(row: Sequence[Claim]) -> list[Span]:
    return [claim.span for claim in row if claim.span]


def _headed_columns(rows: Sequence[Sequence[Claim]], around: Surroundings) -> Columns:
    """Where the template names a heading for each column, and the page prints them apart."""
    if not rows:
        return {}
    first = _spans(rows[0])[0].row
    for line in reversed(around.page_text.rows[max(first.number - HEADINGS_WITHIN, 0) : first.number]):
        known = around.on_row(line)
        headings = [span for span, claim in known if not claim.is_value]
        cells = [span.whole_cells for span in headings]
        if len(known) == len(headings) == len(rows[0]) == len(set(cells)):
            return {id(claim.item): cell.box for claim, cell in zip(rows[0], cells, strict=True)}
    return {}


def _usual_columns(rows: Sequence[Sequence[Claim]]) -> Columns:
    """From the rows that have the most cells, each by itself. Print that runs on has no columns."""
    apart = [row for row in rows if not any(_share_a_cell(*pair) for pair in pairwise(_spans(row)))]
    fullest = max((len(_spans(row)) for row in apart), default=0)
    boxes: dict[int, list[Box]] = defaultdict(list)
    for row in (row for row in apart if len(_spans(row)) == fullest > 1 and 2 * len(apart) >= len(rows)):
        for claim in row:
            if claim.span:
                boxes[id(claim.item)].append(claim.span.box)
    return {item: usual_column(own) for item, own in boxes.items()}


def _share_a_cell(left: Span, right: Span) -> bool:
    return right.row.cell_start(right.start) <= left.start


def _out_of_place(row: Sequence[Claim], columns: Columns, around: Surroundings) -> Doubt | None:
    for claim in row:
        span, own = claim.span, columns.get(id(claim.item))
        if span and own and _distance(span.box, own) >= 0:
            nearest = min(columns.values(), key=partial(_distance, span.box))
            runs_on = any(other.start < span.start and _share_a_cell(other, span) for other in _spans(row))
            if nearest is not own or runs_on:
                return Doubt(f"“{span.text}” does not stand in its column", span.box)
    for cell in around.free_cells(_spans(row)[0].row):
        is_flag = len(folded(cell.text)) == 1 and not cell.text.isdigit()
        if not is_flag and any(_distance(cell.box, column) < 0 for column in columns.values()):
            return Doubt(f"“{cell.text}” stands in its row, and no field takes it", cell.box)
    return None


def _distance(box: Box, column: Box) -> float:
    """Less than nothing where they overlap."""
    return -box.x_overlap(column)
