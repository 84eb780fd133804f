"""Accounts for every line in and round a table, so that no row is lost without a question."""

import re
from bisect import bisect
from collections.abc import Sequence, Set
from dataclasses import replace
from itertools import pairwise
from statistics import median

from scanward.extraction.field_types.kinds import has_digit, kind_of
from scanward.extraction.matching.alignment import TOO_LONG, is_value, leaves
from scanward.extraction.matching.long_lists import known_rows, label_row, long_list, rows_in
from scanward.extraction.matching.state import Claim, State, round_the_list
from scanward.extraction.page_marks import says_continued
from scanward.extraction.page_text import PageText, Row, Span, folded
from scanward.extraction.tables.finder import OTHER_HEADINGS
from scanward.odl.flow import has_fields
from scanward.odl.tree import Item
from scanward.page import Box

# In steps from row to row: a line no further off than this is next to the list.
NEXT_TO = 1.3
# In heights of a line, for a list too short to measure.
USUAL_STEP = 1.8
# In steps from row to row: a line as close as this belongs to the row.
WRAPPED = 0.8
UNSURE = 0.7
APART = "it stands apart from the other lines of the list, and may not belong to it"
WHOSE = "it has no heading on this page, and fits another list as well"
_ROW_NUMBER = re.compile(r"\[\d+\]")


def with_lost_rows(
    passages: Sequence[Sequence[Item]], chosen: Sequence[State], page_text: PageText, labels: Set[str]
) -> tuple[list[State], dict[str, str]]:
    """A line that may be a row becomes an empty one in doubt, in its place. Also gives the new path of each claim."""
    lists = [(at, columns) for at, passage in enumerate(passages) for columns in _lists_in(passage)]
    taken = sum(row.mask for row in known_rows(passages, chosen, page_text, labels)) if lists else 0
    for state in chosen:
        taken |= state.values | state.labels
    states = list(chosen)
    renamed: dict[str, str] = {}
    for at, columns in lists:
        path, claims = columns[0][1].partition("[")[0], states[at].claims
        rows = [row for row in rows_in(states[at]) if row[0].path.startswith(f"{path}[")]
        if any(claim.doubt == TOO_LONG or claim.cell for claim in claims) or not (rows or long_list(passages[at])):
            continue
        wordy = all(kind_of(leaf.shape) in ("text", "choice") for leaf, _ in columns)
        free = (row for row in _band(at, passages, chosen, page_text) if folded(row.text) not in labels)
        lost = [
            cells for row in free if (cells := _free_cells(row, taken)) and _may_be_row(cells, rows, wordy, page_text)
        ]
        taken |= sum(cell.mask for cells in lost for cell in cells)
        if passages[at][0].flow == "resumed" and not label_row(chosen[at]):
            rows = _unless_under_other_headings(rows, lost)
        if wordy:
            rows = _with_strays_doubted(rows)
        else:
            rows, lost = _with_wrapped_lines(rows, lost, page_text)
        rows = sorted([*rows, *(_question(columns, cells) for cells in lost)], key=lambda row: _box(row).cy)
        numbered = []
        for number, row in enumerate(rows, 1):
            numbered += [replace(claim, path=_ROW_NUMBER.sub(f"[{number}]", claim.path, 1)) for claim in row]
            renamed |= {old.path: new.path for old, new in zip(row, numbered[-len(row) :], strict=True) if old.span}
        if not rows and (passages[at][0].flow or label_row(chosen[at])):
            numbered = [Claim(leaf, own, True, excused=True, elsewhere=True) for leaf, own in columns]
        if numbered:
            before, after = round_the_list(claims, path)
            states[at] = states[at]._replace(claims=(*before, *numbered, *after))
    return states, renamed


def _lists_in(passage: Sequence[Item]) -> list[list[tuple[Item, str]]]:
    """The columns of each table, and of a list that continues. Any other plain list ends where its lines do."""
    by_name: dict[str, list[tuple[Item, str]]] = {}
    for leaf, path in (each for item in passage for each in leaves(item, "")):
        if "[" in path and is_value(leaf) and leaf.name:
            by_name.setdefault(path.partition("[")[0], []).append((leaf, path))
    return [columns for columns in by_name.values() if len(columns) > 1 or long_list(passage)]


def _unless_under_other_headings(rows: list[list[Claim]], lost: Sequence[list[Span]]) -> list[list[Claim]]:
    """Words in several columns, with no number, head some other table."""
    first = lost[0] if lost and rows and lost[0][0].box.cy < _box(rows[0]).cy else []
    if len(first) < 2 or not all(cell.text[0].isupper() and not has_digit(cell.text) for cell in first):
        return rows
    return [[replace(claim, doubt=claim.doubt or OTHER_HEADINGS) for claim in row] for row in rows]


def _with_wrapped_lines(
    rows: list[list[Claim]], lost: Sequence[list[Span]], page_text: PageText
) -> tuple[list[list[Claim]], list[list[Span]]]:
    """Words alone in a column of texts may be the rest of the cell above or below. Set close to it, they are no row."""
    levels = [_box(row).cy for row in rows]
    broken = {bisect(levels, cells[0].box.cy) for cells in lost}
    steps = [below - above for after, (above, below) in enumerate(pairwise(levels), 1) if after not in broken]
    rows, apart = list(rows), []
    for cells in lost:
        level, after = cells[0].box.cy, bisect(levels, cells[0].box.cy)
        near = {at: abs(levels[at] - level) for at in (after - 1, after) if 0 <= at < len(rows)}
        step = min(steps, default=min(max(near.values(), default=0), USUAL_STEP * page_text.line))
        close = [at for at, distance in near.items() if distance < WRAPPED * step]
        wrapped = False
        for at in close or [at for at, distance in near.items() if distance < NEXT_TO * step]:
            doubted = [_if_wrapped(claim, cells, rows[at]) for claim in rows[at]]
            wrapped |= doubted != rows[at]
            rows[at] = doubted
        if not (wrapped and close):
            apart.append(cells)
    return rows, apart


def _if_wrapped(claim: Claim, cells: Sequence[Span], row: Sequence[Claim]) -> Claim:
    """Each cell of the line must stand under or over one text of the row, and nothing else."""
    printed = [(each, each.span.box) for each in row if each.span]
    beside = [[each for each, box in printed if cell.box.x_overlap(box) > 0] for cell in cells]
    only_texts = all(len(each) == 1 and each[0].is_value and kind_of(each[0].item.shape) == "text" for each in beside)
    own = next((cell for cell, each in zip(cells, beside, strict=True) if only_texts and each[0] is claim), None)
    if own is None or ":" in own.text:
        return claim
    return replace(claim, doubt=claim.doubt or f"“{own.text}” on a neighbouring line may belong to it")


def with_rival_lists(
    passages: Sequence[Sequence[Item]], options: Sequence[Sequence[State]], chosen: Sequence[State]
) -> list[State]:
    """Rows under no heading are in doubt where another list could have had the very same print."""
    resumed = [at for at, passage in enumerate(passages) if passage[0].flow == "resumed"]
    states = list(chosen)
    for at in (at for at in resumed if chosen[at].values and not label_row(chosen[at])):
        if any(state.values == chosen[at].values for other in resumed if other != at for state in options[other]):
            states[at] = chosen[at]._replace(claims=tuple(replace(c, doubt=WHOSE) for c in chosen[at].claims))
    return states


def _band(at: int, passages: Sequence[Sequence[Item]], chosen: Sequence[State], page_text: PageText) -> list[Row]:
    """The lines between what comes before the list and what comes after it."""
    own = [claim.span.row.number for row in rows_in(chosen[at]) for claim in row if claim.span]
    marks = {
        index: row.number
        for index, passage in enumerate(passages)
        if not passage[0].on_pages and any(map(has_fields, passage)) and (row := label_row(chosen[index]))
    }
    first = min(own, default=len(page_text.rows))
    top = max((number for index, number in marks.items() if index <= at and number < first), default=-1)
    if at not in marks and passages[at][0].flow != "resumed" and own:
        top = max(top, first - 2)  # It begins on this page, under print that the template may not know.
    last = max(own, default=top)
    end = min((number for index, number in marks.items() if index > at and number > last), default=len(page_text.rows))
    return page_text.rows[top + 1 : end]


def _free_cells(row: Row, taken: int) -> list[Span]:
    """None where the template knows how the line begins."""
    cells = [cell for cell in row.cells() if folded(cell.text)]
    return [] if not cells or cells[0].mask & taken else [cell for cell in cells if not cell.mask & taken]


def _may_be_row(cells: Sequence[Span], rows: Sequence[Sequence[Claim]], wordy: bool, page_text: PageText) -> bool:
    text = " ".join(cell.text for cell in cells)
    if not rows:
        garbled = len(cells) > 1 and any(cell.confidence < UNSURE for cell in cells)
        return wordy or garbled or (len(text.split()) > 1 and any(_is_number(cell.text) for cell in cells))
    boxes = [_box(row) for row in rows]
    body, line = Box.around(boxes), Box.around(cell.box for cell in cells)
    if line.x_overlap(body) <= 0:
        return False
    steps = [below.cy - above.cy for above, below in pairwise(boxes)]
    reach = NEXT_TO * (median(steps) if steps else USUAL_STEP * page_text.line)
    if boxes[0].cy - reach < line.cy < boxes[-1].cy + reach:
        return has_digit(text) or not says_continued(text)
    fullest = max(([claim.span.box for claim in row if claim.span] for row in rows), key=len)
    in_columns = [cell for cell in cells if any(_lines_up(cell.box, column, page_text.line) for column in fullest)]
    return len(in_columns) >= min(len(fullest), 2) and (wordy or any(has_digit(cell.text) for cell in in_columns[1:]))


def _is_number(text: str) -> bool:
    return has_digit(text) and 2 * sum(map(str.isdigit, text)) >= sum(map(str.isalpha, text))


def _lines_up(box: Box, column: Box, line: float) -> bool:
    return min(abs(box.x0 - column.x0), abs(box.x1 - column.x1), abs(box.cx - column.cx)) < line


def _with_strays_doubted(rows: Sequence[list[Claim]]) -> list[list[Claim]]:
    """Any words make a row of texts, so only the longest evenly spaced run of them is trusted."""
    steps = [_box(below).cy - _box(above).cy for above, below in pairwise(rows)]
    runs = [list(rows[:1])]
    for step, row in zip(steps, rows[1:], strict=True):
        if step > NEXT_TO * max(min(steps), _box(row).height):
            runs.append([])
        runs[-1].append(row)
    longest = max(runs, key=len)
    return [
        row if run is longest else [replace(claim, doubt=claim.doubt or APART) for claim in row]
        for run in runs
        for row in run
    ]


def _question(columns: Sequence[tuple[Item, str]], cells: Sequence[Span]) -> list[Claim]:
    doubt = f"the line “{' '.join(cell.text for cell in cells)}” does not fit the table"
    place = Box.around(cell.box for cell in cells)
    return [Claim(leaf, path, True, doubt=doubt, place=place, elsewhere=True) for leaf, path in columns]


def _box(row: Sequence[Claim]) -> Box:
    printed = [claim.span.box for claim in row if claim.span]
    return Box.around(printed or (claim.place for claim in row if claim.place))
