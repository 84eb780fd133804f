"""From a table's blocks to the claims that its fields make on the page."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from scanward.correction.confusions import Confusions
from scanward.extraction.field_types import fitting
from scanward.extraction.field_types.fitting import Fit
from scanward.extraction.field_types.kinds import kind_of
from scanward.extraction.field_types.laboratory import Mark
from scanward.extraction.matching.state import CellRole, Claim
from scanward.extraction.page_text import Span
from scanward.extraction.tables.finder import RowBlock
from scanward.extraction.tables.lines import Tokens, span_of, text_of
from scanward.extraction.tables.powers import with_its_power
from scanward.extraction.tables.row_fields import RowFields, fields_of
from scanward.extraction.tables.row_numbers import without_row_numbers
from scanward.extraction.tables.rows import TableRow
from scanward.extraction.tables.schema import Schema
from scanward.odl.tree import LABORATORY, Item, Variable
from scanward.page import Box

# A number whose mark cannot be one between thousands. A unit such as `ml/min/1.73m2` keeps its point in any language.
_DECIMAL = re.compile(r"(?<![\d.,/])(?:0([.,])\d+|\d+([.,])(?:\d\d?|\d{4,}))(?![\d.,])")
_POINT_OR_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}\.\d{3}(?![\d.,])")


def no_rows(schema: Schema, path: str, *, elsewhere: bool) -> list[Claim]:
    """One empty row, for a table that is not on the page. It may be `elsewhere` in the record."""
    absent = schema.table.optional or elsewhere
    return [
        Claim(
            item,
            f"{path}[1].{item.name}",
            True,
            excused=absent or item.optional,
            elsewhere=elsewhere,
            cell=CellRole.WHOLE,
        )
        for item in schema.items
        if item.name
    ]


class RowClaims:
    """Numbers the rows of one table on a page, and gives each field its claim. `path` is the list's."""

    def __init__(self, schema: Schema, path: str, confusions: Confusions) -> None:
        self._schema, self._path, self._confusions = schema, path, confusions
        self._number = 0

    def of(self, blocks: Sequence[RowBlock]) -> list[Claim]:
        mark = _decimal_mark(blocks, self._schema)
        items = [_with_mark(item, mark) for item in self._schema.fields]
        return [claim for block in blocks for claim in self._block(block, items)]

    def _block(self, block: RowBlock, items: Sequence[Item]) -> Iterator[Claim]:
        schema, stub = self._schema, self._schema.stub
        names = [span_of(row.cells[stub][0]) if stub in row.cells else None for row in block.rows]
        names = without_row_numbers(names) if schema.kinds[stub] == "text" else names
        above: RowFields | None = None
        # New headings begin a new section, unless they are the first on a page that goes on from another.
        title, goes_on = block.title, not (block.headings and self._number)
        for row, name in zip(block.rows, names, strict=True):
            self._number += 1
            title = row.title or title
            if schema.section:
                yield self._section(schema.section, title, goes_on=goes_on)
            title, goes_on = (), True
            if row.cells:
                above = fields_of(row, name, above, schema)
                yield from (claim for at in schema.named for claim in self._cell(items[at], at, above, block, row))
            else:
                yield from self._question(row)

    def _claim(self, item: Item, span: Span | None = None, cell: CellRole = CellRole.WHOLE, line: str = "") -> Claim:
        path = f"{self._path}[{self._number}].{item.name}{line}"
        return Claim(item, path, True, span, self._fit(item, span) if span else None, excused=span is None, cell=cell)

    def _fit(self, item: Item, span: Span) -> Fit:
        text = with_its_power(span) if kind_of(item.shape) == "unit" else span.text
        fit = fitting.exact(item.shape, text) or fitting.repaired(item.shape, span.text, self._confusions, span.glyphs)
        return fit or Fit(span.text, None, fitting.MISFIT_COST)

    def _section(self, item: Item, title: Tokens, *, goes_on: bool) -> Claim:
        if title:
            return self._claim(item, span_of(title))
        return self._claim(item, cell=CellRole.DITTO if goes_on else CellRole.WHOLE)

    def _cell(self, item: Item, at: int, found: RowFields, block: RowBlock, row: TableRow) -> Iterator[Claim]:
        spans, doubt = found.spans.get(at, []), found.doubts.get(at, "")
        if not spans:
            excused = item.optional or (at == self._schema.stub and not doubt)
            yield replace(self._claim(item), doubt=doubt, place=_empty_place(block, row, at), excused=excused)
        elif len(spans) == 1:
            doubt = doubt or _doubt_about_point(item, spans[0].text)
            role = CellRole.PART if at in found.partial else CellRole.WHOLE
            yield replace(self._claim(item, spans[0], role), doubt=doubt)
        else:
            # Each line is checked as a text, and then all of them together as the value.
            yield replace(self._claim(item, cell=CellRole.WRAPPED), doubt=doubt)
            line = replace(item, shape=Variable("text"), unit="")
            yield from (self._claim(line, span, CellRole.LINE, f"/{number}") for number, span in enumerate(spans, 1))

    def _question(self, row: TableRow) -> Iterator[Claim]:
        """An empty row for a line that fits none. In a plain list each of its cells is asked about, and else one."""
        schema, line = self._schema, row.line.line
        doubt = f"the line “{' '.join(map(text_of, line.phrases))}” does not fit the table"
        for at in schema.named:
            claim = replace(self._claim(schema.fields[at]), elsewhere=True)
            yield replace(claim, doubt=doubt, place=line.box) if at == schema.key or not schema.table.table else claim


def _empty_place(block: RowBlock, row: TableRow, at: int) -> Box | None:
    if at not in block.columns:
        return None
    (left, right), height = block.columns[at][0].extent, row.line.line.height
    beside = min(row.line.line.tokens, key=lambda token: abs(token.box.cx - (left + right) / 2)).box
    return Box(left, beside.cy - height / 2, max(right, left + height), beside.cy + height / 2)


def _decimal_mark(blocks: Sequence[RowBlock], schema: Schema) -> Mark:
    """The one that the page's other numbers have, which says what 1,250 is."""
    cells = (cell for block in blocks for row in block.rows for at, cell in row.cells.items() if at != schema.stub)
    marks = {"".join(found) for cell in cells for found in _DECIMAL.findall(text_of(cell[0]))}
    if len(marks) != 1:
        return ""
    return "." if "." in marks else ","


def _doubt_about_point(item: Item, text: str) -> str:
    """Laboratories of any country are read, so where the page does not show its decimal mark, 7.400 may be 7400."""
    shape = item.shape
    if not isinstance(shape, Variable) or shape.kind not in ("result", "range") or shape.decimal_mark:
        return ""
    found = _POINT_OR_THOUSANDS.search(text)
    return f"the point in {found[0]} could be a decimal point, or stand between thousands" if found else ""


def _with_mark(item: Item, mark: Mark) -> Item:
    shape = item.shape
    if isinstance(shape, Variable) and shape.kind in LABORATORY and not shape.decimal_mark:
        return replace(item, shape=replace(shape, decimal_mark=mark))
    return item
