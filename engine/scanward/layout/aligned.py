"""Finding tables by their white space: a run of rows whose gaps stand above each other."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from scanward.layout.grid import is_figure
from scanward.layout.phrases import (
    MARKER,
    Phrase,
    Row,
    box_of,
    is_leader,
    is_name_and_value,
    phrases_to_rows,
    text_height,
)
from scanward.layout.rules import Rules
from scanward.layout.unruled import RULE_ACROSS, Extent, find_columns, touched
from scanward.page import Box

# Lengths, in heights of the table's text.
WIDEST_ROW_GAP = 3.2
WRAPPED_LINE_GAP = 0.6
GAP_BEFORE_NEXT_TABLE = 1.5
MISALIGNMENT = 0.5
WIDEST_SPACE = 0.35
RULE_REACH = 1.5

# Counts of rows, cells, words and letters.
FEWEST_ROWS = FEWEST_COLUMNS = PAIR = 2
FEWEST_PLAIN_ROWS = 3
"""Two rows are a table only with further evidence, such as a frame or figures."""
FRAME_RULES, RULES_BETWEEN_ROWS, ROWS_PER_RULE = 2, 5, 6
MOST_LONE_LINES = 4
MOST_ROWS_WITH_PROSE = 29
MOST_INDENTS = 3
WORDS_IN_FRAGMENT, WORDS_IN_COLUMN_HEADING, WORDS_IN_INNER_HEADING = 2, 5, 8
WORDS_IN_PROSE_LINE, LETTERS_IN_PROSE_LINE = 5, 28
LINES_IN_SHORT_COLUMN = 6

# Shares.
MOST_SPANNING = 0.2
LEAST_FILLED = 0.5
LEAST_ALIGNED = 0.7
LEAST_PAIRED = 0.6
WIDEST_INNER_HEADING = 0.6
LETTERS_OF_PROSE = 0.6
MOST_PROSE, MOST_PROSE_IN_FRAME = 0.5, 0.9
FULL_LINE, FULL_LINES_OF_TEXT, RUN_ON_LINES_OF_TEXT = 0.8, 0.55, 0.3
FIGURES_OF_CHART, MOST_FILLED_CHART = 0.7, 0.75

UP, DOWN = -1, 1
CAPTION = re.compile(r"(table|tableau|tabel|tabelle|exhibit|figure|fig|sources?|notes?)\b", re.IGNORECASE)


def aligned_runs(phrases: Sequence[Phrase], rules: Rules) -> Iterator[list[Row]]:
    """The rows of each table in a region."""
    rows = [
        _with_fragments_joined(row)
        for row in phrases_to_rows(phrase for phrase in phrases if not is_leader(phrase.text))
    ]
    boxes = [box_of(row) for row in rows]
    taken = {at for at, row in enumerate(rows) if any(not phrase.text for phrase in row)}
    tried = set(taken)
    for seed in sorted(range(len(rows)), key=lambda at: -len(rows[at])):
        if len(rows[seed]) < FEWEST_COLUMNS:
            return
        if seed in tried:
            continue
        columns = [(phrase.box.x0, phrase.box.x1) for phrase in rows[seed]]
        last = _farthest_row(rows, boxes, seed, DOWN, columns, taken)
        first = _farthest_row(rows, boxes, seed, UP, columns, taken)
        tried.update(at for at in range(first, last + 1) if len(rows[at]) >= len(rows[seed]) - 1)
        if _is_table(rows[first : last + 1], rules):
            taken.update(range(first, last + 1))
            tried |= taken
            yield rows[first : last + 1]


def _with_fragments_joined(row: Row) -> Row:
    """A file starts a new line for a superscript or a symbol, where there is no gap between cells."""
    closed = row[:1]
    for phrase in row[1:]:
        last = closed[-1]
        touches = last.text and phrase.text and phrase.box.x0 - last.box.x1 < WIDEST_SPACE * last.height
        if touches and min(len(last.words), len(phrase.words)) <= WORDS_IN_FRAGMENT:
            text, height = f"{last.text} {phrase.text}", max(last.height, phrase.height)
            closed[-1] = Phrase(last.words + phrase.words, box_of([last, phrase]), text, height)
        else:
            closed.append(phrase)
    return closed


def _farthest_row(
    rows: Sequence[Row], boxes: Sequence[Box], seed: int, step: int, columns: list[Extent], taken: set[int]
) -> int:
    """The last row of the seed's table, going UP or DOWN. `columns` grows on the way."""
    height, end, at = text_height(rows[seed]), seed, seed + step
    short_cells = not any(map(_is_prose, rows[seed]))
    while 0 <= at < len(rows) and at not in taken and abs(at - end) <= MOST_LONE_LINES:
        row, gap = rows[at], -boxes[at].y_overlap(boxes[at - step])
        if gap > WIDEST_ROW_GAP * height or _is_caption(row):
            break
        met = [touched(columns, phrase.box) for phrase in row]
        bridged = sum(len(found) - 1 for found in met if found)  # Gaps between columns that the row runs across.
        if len(row) > 1:
            prose_begins = short_cells and all(map(_is_prose, row)) and (bridged or len(row) < len(columns))
            prose_runs_across = len(met[0]) > 1 and met[0][0] == 0 and len(row) == PAIR and _is_prose(row[0])
            other_columns = step == DOWN and gap > GAP_BEFORE_NEXT_TABLE * height and bridged >= len(row) - 1
            if prose_begins or prose_runs_across or other_columns:
                break
            _widen(columns, row)
            end = at
        elif bridged and met[0][0] == 0:
            if not _is_inner_heading(row[0], columns):
                break
        elif bridged and step == DOWN and gap > height and _is_prose(row[0]):
            break  # The title of the next table.
        elif at - step == end and _is_wrapped_cell(row[0], met[0], gap, height, step):
            end = at
        at += step
    return end


def _is_caption(row: Row) -> bool:
    """A bare "Table" or "Notes" may be a column's heading."""
    return bool(CAPTION.match(row[0].text)) and len(row) <= PAIR and len(row[0].text) > len("table")


def _is_inner_heading(phrase: Phrase, columns: Sequence[Extent]) -> bool:
    """Only a short heading inside the table may run on from the first column."""
    width = columns[-1][1] - columns[0][0]
    return len(phrase.words) <= WORDS_IN_INNER_HEADING and phrase.box.width <= WIDEST_INNER_HEADING * width


def _is_wrapped_cell(phrase: Phrase, met: Sequence[int], gap: float, height: float, step: int) -> bool:
    """Whether a lone phrase next to the table's last row so far, over the columns `met`, is a line of its cells."""
    if gap >= WRAPPED_LINE_GAP * height * (1 if step == DOWN else 2):
        return False
    in_body, spans = bool(met) and met[0] > 0, len(met) > 1
    if step == UP:
        return in_body and (not spans or len(phrase.words) <= WORDS_IN_COLUMN_HEADING)
    return not spans and (in_body or phrase.text[0].islower())


def _widen(columns: list[Extent], row: Row) -> None:
    met = [touched(columns, phrase.box) for phrase in row]
    for phrase, found in zip(row, met, strict=True):
        if len(found) == 1 and met.count(found) == 1:
            columns[found[0]] = min(columns[found[0]][0], phrase.box.x0), max(columns[found[0]][1], phrase.box.x1)
    columns += [(phrase.box.x0, phrase.box.x1) for phrase, found in zip(row, met, strict=True) if not found]
    columns.sort()


def _is_prose(phrase: Phrase) -> bool:
    return len(phrase.words) >= WORDS_IN_PROSE_LINE and sum(map(str.isalpha, phrase.text)) > LETTERS_OF_PROSE * len(
        phrase.text
    )


def _is_table(rows: Sequence[Row], rules: Rules) -> bool:
    full = [row for row in rows if len(row) > 1]
    if len(full) < FEWEST_ROWS:
        return False
    phrases = [phrase for row in rows for phrase in row]
    height = text_height(phrases)
    crossing = _rules_across(box_of(phrases), rules, height)
    framed = crossing >= FRAME_RULES
    rows_ruled = crossing >= max(RULES_BETWEEN_ROWS, len(rows) / ROWS_PER_RULE)
    if (_is_mostly_prose(phrases, framed) and not rows_ruled) or _is_chart(rows):
        return False
    columns = _phrases_by_column(rows)
    if not _form_a_grid(columns, len(phrases), len(full), height):
        return False
    if rows_ruled and len(full) >= FEWEST_PLAIN_ROWS:
        return True
    running = sum(map(_is_running_text, columns))
    if running > 1 or (running and not (framed and len(rows) <= MOST_ROWS_WITH_PROSE)):
        return False
    figures = [2 * sum(is_figure(phrase.text) for phrase in column) > len(column) for column in columns]
    if len(columns) == PAIR:
        return _are_pairs(rows, columns[0], figures[1], framed)
    wide_rows = sum(len(row) > PAIR for row in rows)
    if wide_rows < (FEWEST_ROWS if any(figures) or framed else FEWEST_PLAIN_ROWS):
        return False
    return len(full) >= FEWEST_PLAIN_ROWS or framed or sum(figures) > 1 or _has_heading(full)


def _rules_across(box: Box, rules: Rules, height: float) -> int:
    """How many rules run right across the box, or just above or below it."""
    near = box.padded(0, RULE_REACH * height)
    return sum(near.y0 < rule.cy < near.y1 and rule.x_overlap(box) > RULE_ACROSS * box.width for rule in rules.across)


def _phrases_by_column(rows: Sequence[Row]) -> list[list[Phrase]]:
    """Without those that span several columns."""
    extents = find_columns(rows)
    columns: list[list[Phrase]] = [[] for _ in extents]
    for phrase in (phrase for row in rows for phrase in row):
        if len(met := touched(extents, phrase.box)) == 1:
            columns[met[0]].append(phrase)
    return columns


def _form_a_grid(columns: Sequence[Sequence[Phrase]], phrases: int, rows: int, height: float) -> bool:
    """Whether the columns are well filled and aligned, and hold most of the phrases."""
    if len(columns) < FEWEST_COLUMNS or not all(columns):
        return False
    cells = sum(map(len, columns))
    if cells < LEAST_FILLED * len(columns) * rows or cells < (1 - MOST_SPANNING) * phrases:
        return False
    return sum(_is_aligned(column, height) for column in columns) >= max(FEWEST_COLUMNS, LEAST_ALIGNED * len(columns))


def _is_mostly_prose(phrases: Sequence[Phrase], framed: bool) -> bool:
    long = [phrase for phrase in phrases if _is_prose(phrase) or len(phrase.text) > LETTERS_IN_PROSE_LINE]
    share = sum(len(phrase.text) for phrase in long) / sum(len(phrase.text) for phrase in phrases)
    # Long cells in one column, such as the names of the rows, are usual.
    several_columns = any(a.box.x1 < b.box.x0 for a, b in pairwise(long))
    return share > (MOST_PROSE_IN_FRAME if framed else MOST_PROSE) and several_columns


def _is_chart(rows: Sequence[Row]) -> bool:
    """Figures strewn over bars or along a curve, with no name for their rows."""
    figures = sum(is_figure(row[0].text) for row in rows)
    headed = any(not is_figure(phrase.text) for phrase in rows[0])
    filled = sum(map(len, rows)) / (len(rows) * max(map(len, rows)))
    return figures > FIGURES_OF_CHART * len(rows) and not headed and filled < MOST_FILLED_CHART


def _has_heading(rows: Sequence[Row]) -> bool:
    return len(rows[0]) == len(rows[1]) and any(is_figure(phrase.text) for phrase in rows[1])


def _is_aligned(column: Sequence[Phrase], height: float) -> bool:
    """Flush left, flush right, centred, or at a few indents."""
    for edges in zip(*((phrase.box.x0, phrase.box.x1, phrase.box.cx) for phrase in column), strict=True):
        middle = median(edges)
        if len(edges) > 1 and 2 * sum(abs(edge - middle) < MISALIGNMENT * height for edge in edges) >= len(edges):
            return True
    indents = {round(phrase.box.x0 / height) for phrase in column}
    return len(indents) <= MOST_INDENTS < len(column)


def _is_running_text(column: Sequence[Phrase]) -> bool:
    """A column of the page, in which lines are full and sentences run on."""
    widest = max(phrase.box.width for phrase in column)
    full = sum(len(phrase.words) > WORDS_IN_FRAGMENT and phrase.box.width > FULL_LINE * widest for phrase in column)
    run_on = sum(phrase.text[0].islower() for phrase in column)
    wordy = 2 * sum(map(_is_prose, column)) >= len(column) or len(column) > LINES_IN_SHORT_COLUMN
    return wordy and full >= FULL_LINES_OF_TEXT * len(column) and run_on >= RUN_ON_LINES_OF_TEXT * len(column)


def _are_pairs(rows: Sequence[Row], left: Sequence[Phrase], figures: bool, framed: bool) -> bool:
    """Two columns are a table only as names and their values."""
    pairs = sum(len(row) == PAIR for row in rows)
    is_list = 2 * sum(bool(MARKER.fullmatch(phrase.text)) for phrase in left) > len(left)
    if pairs < LEAST_PAIRED * len(rows) or is_list:
        return False
    named = 2 * sum(map(is_name_and_value, rows)) > len(left)
    return named or (pairs >= FEWEST_PLAIN_ROWS and (figures or (framed and not any(map(_is_prose, left)))))
