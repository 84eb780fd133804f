"""Laying one line of print on a table's columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby

from scanward.extraction.tables.columns import Column, groups_one_number
from scanward.extraction.tables.contents import LIKELY, likeness
from scanward.extraction.tables.lines import WORDS_IN_PROSE, Token, TokenLine, Tokens, box_of, text_of
from scanward.extraction.tables.schema import Schema
from scanward.layout.unruled import touched
from scanward.page import Box

WORDS_SHARE = 0.6
"""A long phrase is prose if more than this share of its tokens are words."""
INDENT = 4.0
"""In heights of a line: how far a name may be set in."""
FLUSH = 0.5
"""In heights of a line: a word this near to where a column's cells begin may begin one."""
SPACE = 1.4
"""In widths of a letter: more than the space between two words."""
ASTRIDE = 1.5
"""In heights of a line: a word that reaches this far into each of two columns may be two cells run together."""


@dataclass(frozen=True, eq=False)
class PlacedLine:
    """What a line has in one table: its tokens, and those of each field with the column that they stand in."""

    line: TokenLine
    cells: dict[int, Tokens] = field(default_factory=dict)
    columns: dict[int, Column] = field(default_factory=dict)
    doubts: dict[int, str] = field(default_factory=dict)

    @cached_property
    def level(self) -> float:
        cells = [box_of(cell).cy for cell in self.cells.values()]
        return sorted(cells)[len(cells) // 2] if cells else self.line.box.cy

    def text(self, at: int) -> str:
        return text_of(self.cells.get(at, ()))

    def lines_up(self, at: int, slack: float = 1.0) -> bool:
        """Whether that field's cell is in line with its column, give or take `slack` times the usual."""
        return self.columns[at].lines_up(box_of(self.cells[at]), slack * self.line.height)


class Grid:
    """The columns of tables that stand side by side, or of one."""

    def __init__(self, tables: Sequence[Sequence[Column]], by_field: Sequence[dict[int, list[Column]]], schema: Schema):
        self.tables, self.by_field, self._schema = tables, by_field, schema
        self._columns = [column for table in tables for column in table]
        self._extents = [column.extent for column in self._columns]

    def placed(self, line: TokenLine) -> list[PlacedLine | None]:
        """For each table; None where the line has nothing in its named columns."""
        found: dict[Column, list[Token]] = {}
        for phrase in line.phrases:
            for column, piece in self._pieces(phrase, line.height):
                found.setdefault(column, []).extend(piece)
        return [self._in_table(found, by_field, line.height) for by_field in self.by_field]

    def _in_table(
        self, found: dict[Column, list[Token]], by_field: dict[int, list[Column]], height: float
    ) -> PlacedLine | None:
        columns = {at: own[0] for at, each in by_field.items() if (own := [one for one in each if one in found])}
        cells: dict[int, Tokens] = {at: found[column] for at, column in columns.items()}
        if not cells:
            return None
        doubts = {at: doubt for at, column in columns.items() if (doubt := self._doubt(cells[at], column, height))}
        for at in (at for at in cells if at != self._schema.stub):
            if rival := next((each for each in columns[at].rivals if each in found), None):
                doubts[at] = f"“{text_of(found[rival])}” in another column could be meant, and no heading says which"
            if second := next((each for each in by_field[at] if each in found and each is not columns[at]), None):
                doubts[at] = f"“{text_of(found[second])}” stands in its other column"
        tokens = sorted((token for cell in cells.values() for token in cell), key=lambda token: token.span.start)
        return PlacedLine(TokenLine([replace(tokens[0], apart=True), *tokens[1:]]), cells, columns, doubts)

    def _doubt(self, cell: Tokens, column: Column, height: float) -> str:
        if column.field is None or self._schema.kinds[column.field] == "text":
            return column.doubt
        reach = ASTRIDE * height
        for token in cell[0], cell[-1]:
            beyond = token.box.x0 < column.left - reach or token.box.x1 > column.right + reach
            if beyond and len(touched(self._extents, token.box)) > 1 and token.text[-1].isdecimal():
                return f"“{token.text}” runs across two columns"
        return column.doubt

    def _pieces(self, phrase: Tokens, height: float) -> Iterator[tuple[Column, Tokens]]:
        """A phrase is parted only where its rest is a cell of the next column. Otherwise it just runs on."""
        by_column = groupby(phrase, lambda token: self._column_for(token, height))
        runs = [(column, list(tokens)) for column, tokens in by_column]
        prose = len(phrase) >= WORDS_IN_PROSE and sum(token.text.isalpha() for token in phrase) > WORDS_SHARE * len(
            phrase
        )
        pieces = runs[:1]
        for column, tokens in runs[1:]:
            if not prose and self._begins_cell(pieces[-1][1][-1], tokens, column, height):
                pieces.append((column, tokens))
            else:
                pieces[-1][1].extend(tokens)
        for column, tokens in pieces:
            yield column if len(pieces) > 1 else self._column_of(tokens, column, height), tokens

    def _column_for(self, token: Token, height: float) -> Column:
        first = self._column_at(token.box.x0 + 1)
        flush = token.box.x1 > first.right and _flush(token.box, first, height) > 1
        return first if flush else self._column_at(token.box.cx)

    def _column_at(self, x: float) -> Column:
        return next(column for column in self._columns if x < column.right)

    def _column_of(self, tokens: Tokens, first: Column, height: float) -> Column:
        """The one that it begins flush in, or else the one whose print it lies nearest to."""
        box = box_of(tokens)
        if _flush(box, first, height):
            return first
        met = touched(self._extents, box)
        stub = self._schema.stub
        if met and self._columns[met[0]].field == stub and box.x0 < self._extents[met[0]][0] + INDENT * height:
            return self._columns[met[0]]
        overlaps = [min(box.x1, right) - max(box.x0, left) for left, right in self._extents]
        return self._columns[overlaps.index(max(overlaps))]

    def _begins_cell(self, before: Token, tokens: Tokens, column: Column, height: float) -> bool:
        box = box_of(tokens)
        flush = _flush(box, column, height)
        if groups_one_number(before, tokens[0]):
            return 2 * flush > len(column.boxes) > 1
        if column.field is None or self._schema.kinds[column.field] == "text":
            return 2 * flush >= len(column.boxes) > 0
        fits = likeness(self._schema.fields[column.field].shape, text_of(tokens)) >= LIKELY
        gap, letter = box.x0 - before.box.x1, before.box.width / len(before.text)
        spaced = not before.text[-1].isalpha() or gap > (SPACE * letter if before.text.isascii() else letter / 3)
        return (fits and column.lines_up(box, height)) or (flush > 1 and spaced)


def _flush(box: Box, column: Column, height: float) -> int:
    """How many of the column's cells begin where this print does."""
    return sum(abs(box.x0 - own.x0) < FLUSH * height for own in column.boxes)
