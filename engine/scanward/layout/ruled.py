"""Tables whose cells are drawn: rules that cross make a grid, and a missing border joins two cells."""

from bisect import bisect
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

import numpy as np

from scanward.layout.block import Table
from scanward.layout.grid import DraftCell, is_figure, make_table, wraps
from scanward.layout.phrases import Phrase, box_of, is_leader, phrases_to_rows, words_to_phrases
from scanward.layout.rules import Rules
from scanward.layout.unruled import table_of_rows
from scanward.page import Box, Page

# Lengths, in heights of the page's text.
TOUCH = 0.4
THINNEST_CELL = 0.55
WIDEST_PADDING = 1.2

BLANK_LINE = 1.6  # In distances between wrapped lines.
# Shares.
DRAWN_SHARE = 0.7
LEAST_FILLED, LEAST_STARTED = 0.4, 0.3
"""Of the grid that the cells with text make: the places that they cover, and those that they start in."""
LEAST_AREA, LEAST_OF_CELLS = 0.3, 0.2
"""Of the whole frame, for the cells with text."""
SPLIT_LINES = 0.25

FEWEST_ROWS = FEWEST_COLUMNS = 2
FEWEST_WORDS, FEWEST_CELLS, FEWEST_SPLIT_LINES, FEWEST_REGULAR_LINES = 4, 3, 3, 3
MOST_LINES_IN_CELL = 25
MOST_RULES = 2000
WORDS_IN_CAPTION = 6


def ruled_tables(page: Page, indexes: Collection[int], rules: Rules, height: float) -> Iterator[Table]:
    free = {index for index in indexes if not is_leader(page.words[index].text)}
    for frame in sorted(_frames(rules, TOUCH * height), key=lambda frame: Box.around(frame.across + frame.down).area):
        box = Box.around(frame.across + frame.down)
        inside = sorted(index for index in free if box.contains(page.words[index].box.cx, page.words[index].box.cy))
        if len(inside) >= FEWEST_WORDS and (table := _table(page, inside, frame, box, height)):
            free -= {word for cell in table.cells for line in cell.lines for word in line}
            yield table


def _frames(rules: Rules, touch: float) -> Iterator[Rules]:
    """Sets of rules that hang together."""
    if not rules.across or not rules.down or len(rules.across) + len(rules.down) > MOST_RULES:
        return
    x0, y, x1, _ = np.array([rule.corners for rule in rules.across]).T[:, :, None]
    x, y0, _, y1 = np.array([rule.corners for rule in rules.down]).T
    meets = (x0 - touch <= x) & (x <= x1 + touch) & (y0 - touch <= y) & (y <= y1 + touch)
    unused = meets.any(axis=1)
    while unused.any():
        # From one level rule, to the upright ones that meet it, to the level ones that meet those, and so on.
        across = np.arange(len(unused)) == unused.argmax()
        while (grown := meets[:, meets[across].any(axis=0)].any(axis=1)).sum() > across.sum():
            across = grown
        unused &= ~across
        down = np.flatnonzero(meets[across].any(axis=0))
        if across.sum() > 1:
            yield Rules(tuple(rules.across[at] for at in np.flatnonzero(across)), tuple(rules.down[at] for at in down))


def _table(page: Page, words: Sequence[int], frame: Rules, box: Box, height: float) -> Table | None:
    xs = _borders([box.x0, *(rule.x0 for rule in frame.down), box.x1], height)
    ys = _borders([box.y0, *(rule.y0 for rule in frame.across), box.y1], height)
    if len(xs) <= FEWEST_COLUMNS or len(ys) <= FEWEST_ROWS:
        return None
    xs = _without_padding(xs, [page.words[word].box.cx for word in words], height)
    places = _cells_by_place(frame, xs, ys)
    for word in words:
        spot = page.words[word].box
        places[bisect(ys, spot.cy, 1, len(ys) - 1) - 1, bisect(xs, spot.cx, 1, len(xs) - 1) - 1].words.append(word)
    cells = list({id(place): place for place in places.values()}.values())
    filled = _without_captions([place for place in cells if place.words])
    columns = {place.column for place in filled}
    if len(filled) < FEWEST_CELLS or len(columns) < FEWEST_COLUMNS or _is_chart(cells, filled, xs, ys):
        return None
    phrases = {id(place): words_to_phrases(page, place.words) for place in filled}
    if _hides_columns(list(phrases.values())):
        rows = phrases_to_rows(phrase for cell in phrases.values() for phrase in cell)
        return table_of_rows(page, rows, frame)
    top, bottom = min(place.row for place in filled), max(place.last_row for place in filled)
    inner = [y for row in range(top, bottom + 1) for y in _undrawn_borders(filled, phrases, row)]
    borders = sorted([*ys[top : bottom + 2], *inner])
    parts = [part for place in filled for part in _parted(place, phrases[id(place)], ys, borders, inner)]
    table = make_table(page, parts, xs, borders)
    if len(table.rows) < FEWEST_ROWS or max(len(cell.lines) for cell in table.cells) > MOST_LINES_IN_CELL:
        return None
    return table


def _borders(places: Sequence[float], height: float) -> list[float]:
    """A double line is one border."""
    borders: list[float] = []
    for place in sorted(places):
        if not borders or place - borders[-1] > THINNEST_CELL * height:
            borders.append(place)
    return borders


def _without_padding(xs: list[float], middles: list[float], height: float) -> list[float]:
    """The shading of a cell often stops just short of its border."""
    used = {bisect(xs, middle) for middle in middles}
    kept = [x for at, x in enumerate(xs) if not at or at in used or x - xs[at - 1] > WIDEST_PADDING * height]
    return [*kept[:-1], xs[-1]] if len(kept) > 1 else xs


def _cells_by_place(frame: Rules, xs: list[float], ys: list[float]) -> dict[tuple[int, int], DraftCell]:
    """The cell at each row and column."""
    walls = _drawn([(rule.x0, rule.y0, rule.y1) for rule in frame.down], xs, ys)
    floors = _drawn([(rule.y0, rule.x0, rule.x1) for rule in frame.across], ys, xs)
    places: dict[tuple[int, int], DraftCell] = {}
    for row, column in ((row, column) for row in range(len(ys) - 1) for column in range(len(xs) - 1)):
        if (row, column) in places:
            continue
        right, bottom = column + 1, row + 1
        while right < len(xs) - 1 and (right, row) not in walls and (row, right) not in places:
            right += 1
        while bottom < len(ys) - 1 and not any((bottom, at) in floors for at in range(column, right)):
            if any((at, bottom) in walls for at in range(column + 1, right)):
                break
            bottom += 1
        place = DraftCell(row, column, bottom - 1, right - 1)
        places.update({(r, c): place for r in range(row, bottom) for c in range(column, right)})
    return places


def _drawn(lines: list[tuple[float, float, float]], borders: list[float], others: list[float]) -> set[tuple[int, int]]:
    """Each border and stretch of it along which a line (place, start, end) runs."""
    halfway = [(a + b) / 2 for a, b in pairwise(borders)]
    return {
        (bisect(halfway, place), stretch)
        for place, start, end in lines
        for stretch, (low, high) in enumerate(pairwise(others))
        if min(end, high) - max(start, low) > DRAWN_SHARE * (high - low)
    }


def _without_captions(filled: list[DraftCell]) -> list[DraftCell]:
    """A frame often takes in the caption above a table and the notes below it."""
    for end in (0, -1):
        while len(filled) > 1:
            place, first, last = filled[end], min(p.column for p in filled), max(p.column for p in filled)
            if place.column > first or place.last_column < last or len(place.words) < WORDS_IN_CAPTION:
                break
            filled = [other for other in filled if other is not place]
    return filled


def _is_chart(cells: list[DraftCell], filled: list[DraftCell], xs: list[float], ys: list[float]) -> bool:
    """Gridlines and bars make cells too, but few of them hold text, and those do not line up."""
    rows, columns = {place.row for place in filled}, {place.column for place in filled}
    covered = sum(
        sum(place.row <= row <= place.last_row for row in rows)
        * sum(place.column <= column <= place.last_column for column in columns)
        for place in filled
    )
    area = sum((xs[p.last_column + 1] - xs[p.column]) * (ys[p.last_row + 1] - ys[p.row]) for p in filled)
    lined_up = len(filled) >= LEAST_STARTED * len(rows) * len(columns)
    well_filled = covered >= LEAST_FILLED * len(rows) * len(columns)
    sparse = area < LEAST_AREA * (xs[-1] - xs[0]) * (ys[-1] - ys[0]) or len(filled) < LEAST_OF_CELLS * len(cells)
    return sparse or not (lined_up and well_filled)


def _hides_columns(cells: list[list[Phrase]]) -> bool:
    """Whether rules part only groups of columns."""
    rows = [row for cell in cells for row in phrases_to_rows(cell)]
    split = sum(len(row) > 1 and _is_own_figure(row[-1].text) and len(row[0].text) > 1 for row in rows)
    return split >= max(FEWEST_SPLIT_LINES, SPLIT_LINES * len(rows))


def _is_own_figure(text: str) -> bool:
    """One in brackets belongs to the figure before it."""
    return is_figure(text) and text[0] != "("


def _undrawn_borders(filled: list[DraftCell], phrases: dict[int, list[Phrase]], row: int) -> list[float]:
    """Where rows follow each other between two rules."""
    places = [place for place in filled if place.row == place.last_row == row]
    column = {phrase: number for number, place in enumerate(places) for phrase in phrases[id(place)]}
    lines = phrases_to_rows(column)
    texts = [{column[phrase]: phrase.text for phrase in reversed(line)} for line in lines]
    valued = [line for line in texts if 0 in line and any(at and _is_own_figure(text) for at, text in line.items())]
    stacked = any(sum(is_figure(line.get(at, "")) for line in valued) > 1 for at in range(1, len(places)))
    all_full = all(len(line) == len(places) > 1 and line[0][0].isupper() for line in texts)
    regular = all_full and len(texts) >= FEWEST_REGULAR_LINES
    pitch = min((box_of(below).cy - box_of(above).cy for above, below in pairwise(lines)), default=0)
    borders, current = [], dict(texts[0]) if texts else {}
    for (above, below), line in zip(pairwise(lines), texts[1:], strict=True):
        # Rows of words show by a blank line in every column, and a new name in the first.
        step = box_of(below).cy - box_of(above).cy
        spaced = step > BLANK_LINE * max(pitch, below[0].height) and 0 in line and len(line) > 1
        if wraps(current, line) or not (stacked or regular or (spaced and 0 in current)):
            current |= line
        else:
            borders.append((box_of(above).cy + box_of(below).cy) / 2)
            current = dict(line)
    return borders


def _parted(
    place: DraftCell, phrases: list[Phrase], ys: list[float], borders: list[float], inner: list[float]
) -> Iterator[DraftCell]:
    top, bottom = ys[place.row], ys[place.last_row + 1]
    if place.row < place.last_row or not any(top < y < bottom for y in inner):
        yield DraftCell(borders.index(top), place.column, borders.index(bottom) - 1, place.last_column, place.words)
        return
    for phrase in phrases:
        row = bisect(borders, phrase.box.cy, 1, len(borders) - 1) - 1
        yield DraftCell(row, place.column, row, place.last_column, list(phrase.words))
