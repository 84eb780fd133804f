"""Rows that are known to be a table into its cells, where no drawn grid says what they are."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from scanward.layout.block import Table
from scanward.layout.grid import DraftCell, is_figure, make_table, wraps
from scanward.layout.phrases import Phrase, Row, box_of, phrase_of, text_height
from scanward.layout.rules import Rules
from scanward.page import Box, Page

MOST_HEADER_LINES = 8
# In heights of the table's text.
WIDEST_LINE_GAP, NARROWEST_CELL_GAP = 0.8, 0.3
RULE_ACROSS = 0.9
"""A rule over this share of a table's width runs right across it."""

Extent = tuple[float, float]
PlacedLine = dict[tuple[int, int], list[Phrase]]
"""A printed line's phrases by their first and last column."""


def find_columns(rows: Sequence[Row]) -> list[Extent]:
    """The fullest rows set the columns; the others may widen or add one, but never join two."""
    counts = Counter(len(row) for row in rows)
    usual = max(counts, key=lambda count: counts[count] * (count - 1))
    columns: list[Extent] = []
    for row in sorted(rows, key=lambda row: (len(row) != usual, -len(row), -row[0].box.y0)):
        for phrase in row:
            met = touched(columns, phrase.box)
            if not met:
                columns = sorted([*columns, (phrase.box.x0, phrase.box.x1)])
            elif len(met) == 1:
                columns[met[0]] = min(columns[met[0]][0], phrase.box.x0), max(columns[met[0]][1], phrase.box.x1)
    return _without_strays(columns, rows)


def touched(columns: Sequence[Extent], box: Box) -> list[int]:
    return [at for at, (left, right) in enumerate(columns) if box.x0 < right and left < box.x1]


def table_of_rows(page: Page, rows: Sequence[Row], rules: Rules) -> Table:
    columns = find_columns(rows) or [(box_of(rows[0]).x0, box_of(rows[0]).x1)]
    lines = [_placed(page, row, columns) for row in rows]
    boxes = [box_of(row) for row in rows]
    box, height = Box.around(boxes), text_height(phrase for row in rows for phrase in row)
    between = [
        [rule for rule in rules.across if a.cy < rule.cy < b.cy and rule.x_overlap(box) > 0] for a, b in pairwise(boxes)
    ]
    ruled = [sum(rule.x_overlap(box) for rule in found) > RULE_ACROSS * box.width for found in between]
    header = _header_lines(lines, ruled)
    places = _header(lines[:header], between)
    starts = _row_starts(lines, boxes, ruled, header, height)
    for start, end in pairwise([*starts, len(lines)]):
        places += [
            DraftCell(start, first, end - 1, last, [word for phrase in phrases for word in phrase.words])
            for line in lines[start:end]
            for (first, last), phrases in line.items()
        ]
    margin = height / 4
    xs = [box.x0 - margin, *((a[1] + b[0]) / 2 for a, b in pairwise(columns)), box.x1 + margin]
    ys = [box.y0 - margin, *((a.y1 + b.y0) / 2 for a, b in pairwise(boxes)), box.y1 + margin]
    return make_table(page, places, xs, ys)


def _without_strays(columns: list[Extent], rows: Sequence[Row]) -> list[Extent]:
    """A heading that stands beside its figures, not over them, is no column of its own."""
    users: list[set[int]] = [set() for _ in columns]
    for number, row in enumerate(rows):
        for phrase in row:
            if len(met := touched(columns, phrase.box)) == 1:
                users[met[0]].add(number)
    while True:
        apart = [at for at in range(len(columns) - 1) if not users[at] & users[at + 1]]
        if not apart:
            return columns
        at = min(apart, key=lambda at: columns[at + 1][0] - columns[at][1])
        columns[at : at + 2] = [(columns[at][0], columns[at + 1][1])]
        users[at : at + 2] = [users[at] | users[at + 1]]


def _placed(page: Page, row: Row, columns: Sequence[Extent]) -> PlacedLine:
    line: PlacedLine = {}
    for whole in row:
        for phrase in _parted(page, whole, columns) if len(row) > 1 else [whole]:
            met = touched(columns, phrase.box) or [0]
            line.setdefault((met[0], met[-1]), []).append(phrase)
    return line


def _parted(page: Page, phrase: Phrase, columns: Sequence[Extent]) -> list[Phrase]:
    """Cells that stand so close that they were taken for one phrase."""
    if len(touched(columns, phrase.box)) < 2:
        return [phrase]
    cuts = [0]
    for at, (a, b) in enumerate(pairwise(page.words[word] for word in phrase.words), 1):
        left, right = touched(columns, a.box), touched(columns, b.box)
        apart = b.box.x0 - a.box.x1 > NARROWEST_CELL_GAP * phrase.height or (is_figure(a.text) and is_figure(b.text))
        if left and right and left[-1] < right[0] and apart:
            cuts.append(at)
    return [phrase_of(page, phrase.words[start:end]) for start, end in pairwise([*cuts, len(phrase.words)])]


def _texts(line: PlacedLine) -> dict[int, str]:
    return {first: " ".join(phrase.text for phrase in phrases) for (first, _), phrases in line.items()}


def _header_lines(lines: Sequence[PlacedLine], ruled: Sequence[bool]) -> int:
    """The header ends at a rule right across, or else above the first row of figures."""
    figures = next((at for at, line in enumerate(map(_texts, lines)) if _has_figures(line)), None)
    limit = min(MOST_HEADER_LINES, len(lines) - 1, figures or len(lines))
    rules = [at + 1 for at in range(limit) if ruled[at]]
    if rules:
        return rules[-1] if figures else rules[0]
    if not figures or figures > MOST_HEADER_LINES:
        return 0
    while figures and set(_texts(lines[figures - 1])) == {0}:
        figures -= 1
    stubs = sum(0 in _texts(line) for line in lines[:figures])
    return figures if stubs <= 1 else 0


def _has_figures(line: dict[int, str]) -> bool:
    return 0 in line and 2 * sum(is_figure(text) for at, text in line.items() if at) >= max(len(line) - 1, 1)


def _header(lines: Sequence[PlacedLine], between: Sequence[Sequence[Box]]) -> list[DraftCell]:
    """Lines of a heading stand over the same columns, with no rule between them."""
    stacks: list[DraftCell] = []
    for number, line in enumerate(lines):
        for (first, last), phrases in line.items():
            middle, words = box_of(phrases).cx, [word for phrase in phrases for word in phrase.words]
            above = next((p for p in reversed(stacks) if p.column <= last and first <= p.last_column), None)
            if (
                above is not None
                and (above.column, above.last_column) == (first, last)
                and not any(rule.x0 < middle < rule.x1 for rules in between[above.last_row : number] for rule in rules)
            ):
                above.last_row = number
                above.words += words
            else:
                stacks.append(DraftCell(number, first, number, last, words))
    return _in_levels(stacks, len(lines))


def _in_levels(stacks: Sequence[DraftCell], lines: int) -> list[DraftCell]:
    """Headings of one level share a row, however many lines each of them takes. Levels count from the bottom."""
    levels: list[int] = []
    for place in reversed(stacks):
        under = [
            level
            for other, level in zip(reversed(stacks), levels, strict=False)
            if other.column <= place.last_column and place.column <= other.last_column
        ]
        levels.append(max(under, default=-1) + 1)
    tops = [0] * (max(levels, default=0) + 1)
    for level in reversed(range(len(tops) - 1)):
        over = [p.last_row for p, other in zip(reversed(stacks), levels, strict=True) if other == level + 1]
        tops[level] = min(max(min(over) + 1, tops[level + 1] + 1), lines - 1)
    return [
        DraftCell(tops[level], place.column, tops[level], place.last_column, place.words)
        for place, level in zip(reversed(stacks), levels, strict=True)
    ]


def _row_starts(
    lines: Sequence[PlacedLine], boxes: Sequence[Box], ruled: Sequence[bool], first: int, height: float
) -> list[int]:
    # Where rules part most rows, only a second figure in a column starts a row without one.
    every_row_ruled = sum(ruled[first:]) >= max(2, (len(lines) - first) / 4)
    starts, current = [first], _texts(lines[first])
    for at in range(first + 1, len(lines)):
        line = _texts(lines[at])
        close = boxes[at].y0 - boxes[at - 1].y1 < WIDEST_LINE_GAP * height
        stacked = any(is_figure(text) and is_figure(current.get(column, "")) for column, text in line.items())
        awaits_rule = every_row_ruled and not stacked and len(current) > 1
        if not ruled[at - 1] and close and (wraps(current, line) or awaits_rule):
            current |= line
        else:
            starts.append(at)
            current = line
    return starts
