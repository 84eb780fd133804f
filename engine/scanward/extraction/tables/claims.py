"""From a table's blocks to the claims that its fields make on the page."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from scanward.correction.confusions import Confusions
from scanward.extraction.field_types import fitting
from scanward.extraction.field_types.fitting import Fit
from scanward.extraction.field_types.kinds import kind_of
from scanward.extraction.field_types.laboratory import Mark
from scanward.extraction.matching.state import Cell, Claim
from scanward.extraction.page_text import Span
from scanward.extraction.tables.contents import ASIDE, LIKELY, likeness, parts_of
from scanward.extraction.tables.finder import Block
from scanward.extraction.tables.lines import span_of, text_of
from scanward.extraction.tables.powers import with_its_power
from scanward.extraction.tables.row_numbers import without_row_numbers
from scanward.extraction.tables.rows import TableRow
from scanward.extraction.tables.schema import Schema
from scanward.odl.tree import LABORATORY, NUMBERS, Item, Variable
from scanward.page import Box

_DECIMAL = re.compile(r"(?<![\d.,])(?:0([.,])\d+|\d+([.,])(?:\d\d?|\d{4,}))(?![\d.,])")
_LEAD_IN = re.compile(r"(?:N|VN|VR|Ref|Norm)\.? ?: ?(?=\S)", re.IGNORECASE)
_FOOTNOTE = re.compile(r" ?[⁽(]?[¹²³⁴⁵⁶⁷⁸⁹⁰]+[⁾)]?$")
NO_NAME = "its row has no name"


def claims_of(blocks: Sequence[Block], schema: Schema, path: str, confusions: Confusions) -> Iterator[Claim]:
    """`path` is the list's, without brackets."""
    mark, number = _decimal_mark(blocks, schema), 0
    for block in blocks:
        names = [span_of(row.cells[schema.stub][0]) if schema.stub in row.cells else None for row in block.rows]
        names = without_row_numbers(names) if schema.kinds[schema.stub] == "text" else names
        above: dict[int, list[Span]] = {}
        title = block.title
        for row, name in zip(block.rows, names, strict=True):
            number += 1
            prefix = f"{path}[{number}]."
            if schema.section:
                title = row.title or title
                own = span_of(title) if title and row.cells else None
                yield _section(
                    schema.section,
                    prefix,
                    own,
                    inherits=bool(row.cells)
                    and (bool(above) or not block.headings or (number > 1 and not block.headings)),
                    confusions=confusions,
                )
                title = title if not row.cells else ()
            if not row.cells:
                yield from question(schema, prefix, row.line.line.box, " ".join(map(text_of, row.line.line.phrases)))
                continue
            spans, doubts, partial = _spans(row, name, schema)
            if schema.stub not in spans and not _is_in_another_unit(spans, above, schema):
                doubts.setdefault(schema.stub, "" if schema.fields[schema.stub].optional else NO_NAME)
            if not schema.table.table and (spoilt := _why_spoilt(spans, doubts, schema)):
                doubts = dict.fromkeys(schema.named, spoilt) | doubts
            for at in schema.named:
                item = _with_mark(schema.fields[at], mark)
                if at in spans:
                    yield from _cell(item, prefix + item.name, spans[at], doubts.get(at, ""), at in partial, confusions)
                else:
                    excused = item.optional or (at == schema.stub and not doubts.get(at))
                    place = _empty_place(block, row, at)
                    yield Claim(
                        item,
                        prefix + item.name,
                        True,
                        doubt=doubts.get(at, ""),
                        place=place,
                        excused=excused,
                        cell=Cell.WHOLE,
                    )
            above = spans


def _why_spoilt(spans: dict[int, list[Span]], doubts: dict[int, str], schema: Schema) -> str:
    """In a plain list, none of a row's cells is trusted if it has no name, or no cell that is of its type."""
    typed = [at for at in spans if schema.kinds[at] != "text"]
    if len(typed) > 1 and all(likeness(schema.fields[at].shape, spans[at][0].text) < LIKELY for at in typed):
        return "its line does not fit the table’s columns"
    return doubts.get(schema.stub, "") if schema.stub not in spans else ""


def question(schema: Schema, prefix: str, place: Box, text: str) -> Iterator[Claim]:
    """An empty row for a line that fits none. Its value alone is asked about."""
    doubt = f"the line “{text}” does not fit the table"
    for at in schema.named:
        item, asked = schema.fields[at], at == schema.key or not schema.table.table
        yield Claim(
            item,
            prefix + item.name,
            True,
            doubt=doubt * asked,
            place=place if asked else None,
            excused=True,
            elsewhere=True,
            cell=Cell.WHOLE,
        )


def _section(item: Item, prefix: str, title: Span | None, *, inherits: bool, confusions: Confusions) -> Claim:
    if title:
        return Claim(item, prefix + item.name, True, title, _fit(item, title, confusions), cell=Cell.WHOLE)
    return Claim(item, prefix + item.name, True, excused=True, cell=Cell.DITTO if inherits else Cell.WHOLE)


def _spans(row: TableRow, name: Span | None, schema: Schema) -> tuple[dict[int, list[Span]], dict[int, str], set[int]]:
    """Each field's print, once flags and units have gone to their own. Also doubts, and who has only part of a cell."""
    spans: dict[int, list[Span]] = {}
    guests: list[tuple[int, str, Span]] = []
    doubts, partial = dict(row.doubts), set()
    for at, lines in row.cells.items():
        first, *rest = map(span_of, lines)
        first = _trimmed(name if at == schema.stub and name else first, schema.kinds[at], schema)
        for part in parts_of(schema.fields[at].shape, first.text):
            span = Span(first.row, first.start + part.start, first.start + part.end)
            if part.kind == schema.kinds[at]:
                spans[at] = [span]
            else:
                guests.append((at, part.kind, span))
        if rest:
            # A unit that is broken over two lines goes on where its cell does.
            last = guests[-1] if guests and guests[-1][0] == at and guests[-1][2].end == first.end else None
            guests += [(at, f"{last[1]}+", span) for span in rest] if last and last[1] == "unit" else []
            spans.setdefault(at, []).extend([] if last and last[1] == "unit" else rest)
    for host, kind, span in guests:
        own = schema.field_of(kind.rstrip("+"))
        if own is not None and (not spans.get(own) or kind.endswith("+")):
            spans.setdefault(own, []).append(span)
        elif own is not None and spans[own][0].text != span.text:
            doubts.setdefault(own, f"“{span.text}” is printed in its row too")
        elif own is None and kind != ASIDE and schema.kinds[host] in NUMBERS:
            partial.add(host)
        if kind == "flag" and span.text in "-+" and host in spans and span.end <= spans[host][0].start:
            doubts.setdefault(host, f"the “{span.text}” before it may be its sign")
    return {at: own for at, own in spans.items() if own}, doubts, partial


def _trimmed(span: Span, kind: str, schema: Schema) -> Span:
    if kind == "range" and (lead_in := _LEAD_IN.match(span.text)):
        return replace(span, start=span.start + lead_in.end())
    if kind == "flag" and len(span.text) > 2 and span.text[0] + span.text[-1] in ("[]", "()"):
        return Span(span.row, span.start + 1, span.end - 1)
    if kind == "text" and schema.is_laboratory and (footnote := _FOOTNOTE.search(span.text)) and footnote.start():
        return replace(span, end=span.start + footnote.start())
    return span


def _is_in_another_unit(spans: dict[int, list[Span]], above: dict[int, list[Span]], schema: Schema) -> bool:
    unit = schema.field_of("unit")
    return unit in spans and unit in above and spans[unit][0].text != above[unit][0].text


def _cell(
    item: Item, path: str, spans: Sequence[Span], doubt: str, partial: bool, confusions: Confusions
) -> Iterator[Claim]:
    if len(spans) == 1:
        cell = Cell.PART if partial else Cell.WHOLE
        yield Claim(item, path, True, spans[0], _fit(item, spans[0], confusions), doubt, cell=cell)
        return
    # Each line is checked as a text, and then all of them together as the value.
    yield Claim(item, path, True, doubt=doubt, excused=True, cell=Cell.WRAPPED)
    line = replace(item, shape=Variable("text"), unit="")
    for number, span in enumerate(spans, 1):
        yield Claim(line, f"{path}/{number}", True, span, _fit(line, span, confusions), cell=Cell.LINE)


def _fit(item: Item, span: Span, confusions: Confusions) -> Fit:
    text = with_its_power(span) if kind_of(item.shape) == "unit" else span.text
    fit = fitting.exact(item.shape, text) or fitting.repaired(item.shape, span.text, confusions, span.glyphs)
    return fit or Fit(span.text, None, fitting.MISFIT_COST)


def _empty_place(block: Block, row: TableRow, at: int) -> Box | None:
    if at not in block.columns:
        return None
    (left, right), height = block.columns[at][0].extent, row.line.line.height
    beside = min(row.line.line.tokens, key=lambda token: abs(token.box.cx - (left + right) / 2)).box
    return Box(left, beside.cy - height / 2, max(right, left + height), beside.cy + height / 2)


def _decimal_mark(blocks: Sequence[Block], schema: Schema) -> Mark:
    """The one that the page's other numbers have, which says what 1,250 is."""
    cells = (cell for block in blocks for row in block.rows for at, cell in row.cells.items() if at != schema.stub)
    marks = Counter("".join(found) for cell in cells for found in _DECIMAL.findall(text_of(cell[0])))
    return "" if len(marks) != 1 else "." if "." in marks else ","


def _with_mark(item: Item, mark: Mark) -> Item:
    shape = item.shape
    if isinstance(shape, Variable) and kind_of(shape) in LABORATORY and not shape.decimal_mark:
        return replace(item, shape=replace(shape, decimal_mark=mark))
    return item
