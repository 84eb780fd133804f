"""Where a table's columns stand, and which field each one holds.

The white lanes down a sample of rows are the possible edges. One search then picks the edges and the fields together,
by the headings, by what the cells hold, and by how wide the gaps are.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

from scanward.extraction.tables.contents import LIKELY, likeness
from scanward.extraction.tables.headings import PASSED_OVER, Heading
from scanward.extraction.tables.lines import Token, TokenLine, Tokens, box_of, ends_in_colon, text_of
from scanward.extraction.tables.schema import Schema
from scanward.page import Box

HEADING_BONUS, WRONG_HEADING_COST, UNKNOWN_HEADING = 0.7, 1.2, 0.3
# For each line: an edge through a word, through a number's groups, at a mere space; and a wide gap within a cell.
THROUGH_WORD_COST, THROUGH_NUMBER_COST, AT_SPACE_COST, GAP_COST = 1.0, 1.5, 0.5, 0.7
NEW_TABLE_COST, LOST_NAMES_COST, RIGHTWARD_COST = 0.3, 0.8, 0.2
BEFORE_STUB_COST, BEFORE_KEY_COST, OUT_OF_ORDER_COST = 3.0, 0.5, 0.1
FILLED_BONUS = 0.01
"""Under its heading, a column with any print beats an empty one."""
MOST_CROSSING = 0.4
"""The share of its neighbouring columns' lines that may run across an edge."""
BEAM_WIDTH = 24
ALIGNED = 1.0
"""In heights of a line: how far off a cell's edge may be."""
FAR = 1e9


@dataclass(eq=False)
class Column:
    """The strip from `left` to `right`. It has no `field` if it is passed over. `cells` are those of the sample."""

    left: float
    right: float
    cells: list[Tokens]
    headings: list[Heading]
    field: int | None = None
    doubt: str = ""
    rivals: Sequence["Column"] = ()

    @cached_property
    def boxes(self) -> list[Box]:
        return [box_of(cell) for cell in self.cells if cell]

    @cached_property
    def extent(self) -> tuple[float, float]:
        """Where its print is, or failing that its heading."""
        boxes = self.boxes or [heading.box for heading in self.headings]
        return (min(box.x0 for box in boxes), max(box.x1 for box in boxes)) if boxes else (self.left, self.left)

    def heads(self, field: int) -> bool:
        return any(field in heading.fields for heading in self.headings)

    def lines_up(self, box: Box, height: float) -> bool:
        """Whether a cell is flush with another of the column, or centred on it."""
        if not self.boxes:
            return box.x0 < self.extent[1] + height and self.extent[0] - height < box.x1
        slack = ALIGNED * height
        return any(min(abs(box.x0 - own.x0), abs(box.x1 - own.x1), abs(box.cx - own.cx)) < slack for own in self.boxes)


class _Choice(NamedTuple):
    """The columns so far. `used` has a bit for each field of the table that is not finished yet."""

    score: float
    used: int
    columns: tuple[tuple[Column, int | None, bool], ...]


def columns_of(sample: Sequence[TokenLine], headings: Sequence[Heading], schema: Schema) -> list[list[Column]]:
    """The columns of each table side by side, from the left; none if the lines make no such table."""
    edges, places = _edges(sample, headings)
    starts = [[bisect_left([token.box.cx for token in line.tokens], edge) for edge in edges] for line in sample]
    costs = [
        sum(_edge_cost(line.tokens, own[at], edge) for line, own in zip(sample, starts, strict=True)) / len(sample)
        for at, edge in enumerate(edges)
    ]
    search = _Search(schema, bool(headings), len(sample), Box.around(line.box for line in sample))
    choices: list[dict[int, _Choice]] = [{0: _Choice(0.0, 0, ())}, *({} for _ in edges[1:])]
    for first in range(len(edges) - 1):
        best = sorted(choices[first].values(), key=lambda choice: -choice.score)[:BEAM_WIDTH]
        for last in range(first + 1, len(edges)):
            cells = [line.tokens[own[first] : own[last]] for line, own in zip(sample, starts, strict=True)]
            gaps = sum(token.apart for cell in cells for token in cell[1:]) / len(sample)
            if gaps > 1 and last > first + 1:
                break
            over = [each for each, x in zip(headings, places, strict=True) if edges[first] <= x < edges[last]]
            for choice in search.extended(best, Column(edges[first], edges[last], cells, over), costs[last], gaps):
                if choice.score > choices[last].get(choice.used, _Choice(-FAR, 0, ())).score:
                    choices[last][choice.used] = choice
    whole = [choice for choice in choices[-1].values() if search.is_whole(choice.used)]
    return _tables(max(whole, key=lambda choice: choice.score)) if whole else []


class _Search:
    """Rates a strip as each of the table's fields."""

    def __init__(self, schema: Schema, headed: bool, lines: int, extent: Box) -> None:
        self._schema, self._headed, self._lines, self._extent = schema, headed, lines, extent
        self._needed = 1 << schema.stub | 1 << schema.key

    def is_whole(self, used: int) -> bool:
        return used & self._needed == self._needed

    def extended(self, choices: Sequence[_Choice], column: Column, cost: float, gaps: float) -> Iterator[_Choice]:
        schema = self._schema
        spare = any(each.fields - set(schema.named) for each in column.headings)
        passed = HEADING_BONUS * spare - cost - GAP_COST * gaps / 2 - self._clash(column, None)
        scores = {at: score for at in schema.named if (score := self._score(column, at)) is not None}
        may_begin = column.heads(schema.stub) if self._headed else _has_many_names(column)
        for score, used, columns in choices:
            lost = LOST_NAMES_COST * (may_begin and not self._headed and self.is_whole(used))
            yield _Choice(score + passed - lost, used, (*columns, (column, None, False)))
            for at, own in scores.items():
                total = score + own - cost - GAP_COST * gaps
                if not used >> at & 1:
                    total -= 0.0 if column.heads(at) else self._order_cost(column, at, used)
                    yield _Choice(total, used | 1 << at, (*columns, (column, at, False)))
                elif at == schema.stub and self.is_whole(used) and may_begin:
                    yield _Choice(total - NEW_TABLE_COST, 1 << at, (*columns, (column, at, True)))

    def _order_cost(self, column: Column, at: int, used: int) -> float:
        """With no heading to say otherwise, the name comes first, then the value, and the rest as in the template."""
        schema = self._schema
        before_stub = at != schema.stub and not used >> schema.stub & 1
        before_key = schema.kinds[at] in ("unit", "range") and not used >> schema.key & 1
        filled = len(column.boxes) / self._lines
        return (
            BEFORE_STUB_COST * before_stub
            + (BEFORE_KEY_COST * before_key + OUT_OF_ORDER_COST * bool(used >> at)) * filled
        )

    def _score(self, column: Column, at: int) -> float | None:
        """None where nothing speaks for it."""
        item, kind, headed = self._schema.fields[at], self._schema.kinds[at], column.heads(at)
        filled = [cell for cell in column.cells if cell and not _goes_on(cell[0])]
        if kind == "flag":  # "N:" leads into a range.
            filled = [cell for cell in filled if not ends_in_colon(cell)]
        if kind == "text" and self._schema.is_laboratory:
            filled = [cell for cell in filled if not text_of(cell).isdecimal()]
        content = sum(likeness(item.shape, text_of(cell)) for cell in filled) / self._lines
        if headed:
            # Any print can be a text, so under its heading it is as good as a typed value.
            content = (
                LIKELY * len(filled) / self._lines
                if kind == "text"
                else max(content, 0.0) + FILLED_BONUS * bool(filled)
            )
            return content + HEADING_BONUS - self._clash(column, at) - self._rightward(column, at)
        if kind == "unit" and not any(cell[0].apart for cell in filled):
            return None  # It is a part of the result's cell, or of the range.
        if content <= 0:
            return None
        # Under a heading that is not known, it is only proposed.
        weight = UNKNOWN_HEADING if self._schema.wants_heading(at, self._headed) and column.headings else 1.0
        if kind == "text" and item.optional and self._schema.wants_heading(at, self._headed) and not column.headings:
            return None
        return weight * content - self._clash(column, at) - self._rightward(column, at)

    def _rightward(self, column: Column, at: int) -> float:
        """Of two columns that hold the same, the first is meant."""
        if at not in (self._schema.stub, self._schema.key):
            return 0.0
        return RIGHTWARD_COST * (column.extent[0] - self._extent.x0) / max(self._extent.width, 1.0)

    def _clash(self, column: Column, at: int | None) -> float:
        """For standing under another field's heading. A flag or a unit may share a cell, and so its heading."""
        others = [each.fields for each in column.headings if each.fields and at not in each.fields]
        if at is None:
            return HEADING_BONUS * (len({*others}) > 1)
        guests = {field for field in self._schema.named if self._schema.kinds[field] in ("flag", "unit")}
        hosts = column.heads(at) and self._schema.kinds[at] in ("result", "range")
        return WRONG_HEADING_COST * any(PASSED_OVER in fields or not (hosts and fields & guests) for fields in others)


def _has_many_names(column: Column) -> bool:
    """A column of methods or of words such as "or" says the same again and again."""
    names = [text_of(cell) for cell in column.cells if cell]
    capitals = sum(name[0].isalpha() and not name[0].islower() for name in names)
    return len(set(names)) == len(names) > 2 and 2 * capitals > len(names)


def _goes_on(token: Token) -> bool:
    """Whether it is the next word of a phrase."""
    before = token.span.row.text[: token.span.start].rstrip()[-1:]
    letter = token.text.lstrip("(")[:1]
    return not token.apart and before.isalpha() and letter.isalpha() and before.isascii() == letter.isascii()


def _tables(choice: _Choice) -> list[list[Column]]:
    tables: list[list[Column]] = [[]]
    for column, at, begins in choice.columns:
        column.field = at
        if begins:
            # Row numbers and other names go with the table to their right.
            own = max(index for index, each in enumerate(tables[-1]) if each.field is not None) + 1
            tables[-1:] = tables[-1][:own], tables[-1][own:]
        tables[-1].append(column)
    return tables


def _edge_cost(tokens: Tokens, at: int, edge: float) -> float:
    before, after = tokens[at - 1] if at else None, tokens[at] if at < len(tokens) else None
    if (before and before.box.x1 > edge + 1) or (after and after.box.x0 < edge - 1):
        return THROUGH_WORD_COST
    if before is None or after is None or after.apart:
        return 0.0
    return THROUGH_NUMBER_COST if groups_one_number(before, after) else AT_SPACE_COST


def groups_one_number(before: Token, after: Token) -> bool:
    return before.text.isdecimal() and len(before.text) <= 3 and len(after.text) == 3 and after.text.isdecimal()


def _edges(sample: Sequence[TokenLine], headings: Sequence[Heading]) -> tuple[list[float], list[float]]:
    """The possible edges, and where each heading counts as standing."""
    lanes = list(_lanes(sample))
    inked = list(zip((end for _, end in lanes), (start for start, _ in lanes[1:]), strict=False))
    places = []
    for heading in headings:
        shared = [(max(left, heading.box.x0), min(right, heading.box.x1)) for left, right in inked]
        left, right = max(shared, key=lambda pair: pair[1] - pair[0], default=(0.0, 0.0))
        places.append((left + right) / 2 if right > left else heading.box.cx)
    edges = {-FAR, FAR}
    for start, end in lanes:
        # A heading over nothing may be an empty column's, or be set off from its own.
        stops = [start, *sorted(x for x in places if start < x < end), end]
        edges |= {(left + right) / 2 for left, right in pairwise(stops) if left > -FAR and right < FAR}
    return sorted(edges), places


def _lanes(sample: Sequence[TokenLine]) -> Iterator[tuple[float, float]]:
    """The stretches that few lines cross, with the margins to both sides."""
    steps: dict[float, int] = {-FAR: 0, FAR: 0}
    for token in (token for line in sample for token in line.tokens):
        inset = min(token.box.width / 4, 0.5)  # Tokens that touch have a lane between them.
        steps[token.box.x0 + inset] = steps.get(token.box.x0 + inset, 0) + 1
        steps[token.box.x1 - inset] = steps.get(token.box.x1 - inset, 0) - 1
    xs = sorted(steps)
    counts = list(accumulate(steps[x] for x in xs))[:-1]
    for at, count in enumerate(counts):
        if not count or count <= MOST_CROSSING * _lower_peak(counts, at):
            yield xs[at], xs[at + 1]


def _lower_peak(counts: Sequence[int], at: int) -> int:
    """Of the two to the sides of a stretch."""
    return min(_peak(counts[at + 1 :], counts[at] + 1), _peak(counts[:at][::-1], counts[at]))


def _peak(counts: Sequence[int], lowest: int) -> int:
    """The most lines that cross anywhere before fewer than `lowest` do."""
    peak = 0
    for count in counts:
        if count < lowest:
            break
        peak = max(peak, count)
    return peak
