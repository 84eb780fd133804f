"""Which print of a row each field gets, once a flag or a unit in another's cell has gone to its own."""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise

from scanward.extraction.field_types.characters import plain
from scanward.extraction.field_types.laboratory import ResultForm, read_result
from scanward.extraction.page_text import Span
from scanward.extraction.tables.contents import ASIDE, LIKELY, likeness, parts_of
from scanward.extraction.tables.lines import Tokens, height_of, span_of
from scanward.extraction.tables.rows import TableRow
from scanward.extraction.tables.schema import Schema
from scanward.odl.tree import NUMBERS

_LEAD_IN = re.compile(r"(?:N|VN|VR|Ref|Norm)\.? ?: ?(?=\S)", re.IGNORECASE)
_FOOTNOTE = re.compile(r"(?<=\S) ?[⁽(]?[¹²³⁴⁵⁶⁷⁸⁹⁰]+[⁾)]?$")
WIDE = 1.5
"""In heights of a line: more than a colon between two words takes."""
NO_NAME = "its row has no name"
SPOILT = "its line does not fit the table’s columns"


@dataclass(slots=True)
class RowFields:
    """The lines of each field, and any doubts. A field that is `partial` has other print in its cell."""

    spans: dict[int, list[Span]] = field(default_factory=dict)
    doubts: dict[int, str] = field(default_factory=dict)
    partial: set[int] = field(default_factory=set)


def fields_of(row: TableRow, name: Span | None, above: RowFields | None, schema: Schema) -> RowFields:
    """`name` is the first line of the row's name, without any row number."""
    found = RowFields(doubts=dict(row.doubts))
    guests: list[tuple[int, str, list[Span]]] = []
    for at, lines in row.cells.items():
        first, *rest = map(span_of, lines)
        first = _trimmed(name if at == schema.stub and name else first, schema.kinds[at], schema)
        parts = [
            (part.kind, [Span(first.row, first.start + part.start, first.start + part.end)])
            for part in parts_of(schema.fields[at].shape, first.text)
        ]
        # Later lines go on with the cell's own value, or with a unit that is broken at its end.
        own = next((spans for kind, spans in parts if kind == schema.kinds[at]), parts[-1][1])
        (parts[-1][1] if parts[-1][0] == "unit" else own).extend(rest)
        if any(kind == schema.kinds[at] for kind, _ in parts):
            found.spans[at] = own
        guests += [(at, kind, spans) for kind, spans in parts if kind != schema.kinds[at]]
    for host, kind, spans in guests:
        _take_in(found, host, kind, spans, schema)
    found.doubts = _about_shapes(row, found, schema) | _about_name(found, above, schema) | found.doubts
    if not schema.table.table and (reason := _why_spoilt(found, schema)):
        found.doubts = dict.fromkeys(schema.named, reason) | found.doubts
    return found


def _take_in(found: RowFields, host: int, kind: str, spans: list[Span], schema: Schema) -> None:
    """Gives a flag, a unit or a range that stands in the cell of the `host` to the field of its kind."""
    own, text = schema.field_of(kind), spans[0].text
    if own is None:
        if kind != ASIDE and schema.kinds[host] in NUMBERS:
            found.partial.add(host)
    elif found.spans.setdefault(own, spans)[0].text != text:
        found.doubts.setdefault(own, f"“{text}” is printed in its row too")
    if kind == "flag" and text in "-+" and host in found.spans and spans[0].end <= found.spans[host][0].start:
        found.doubts.setdefault(host, f"the “{text}” before it may be its sign")


def _trimmed(span: Span, kind: str, schema: Schema) -> Span:
    if kind == "range" and (lead_in := _LEAD_IN.match(span.text)):
        return replace(span, start=span.start + lead_in.end())
    if kind == "flag" and len(span.text) > 2 and span.text[0] + span.text[-1] in ("[]", "()"):
        return Span(span.row, span.start + 1, span.end - 1)
    if kind == "text" and schema.is_laboratory and (footnote := _FOOTNOTE.search(span.text)):
        return replace(span, end=span.start + footnote.start())
    return span


def _about_name(found: RowFields, above: RowFields | None, schema: Schema) -> dict[int, str]:
    """A row needs no name if it gives the result above in another unit."""
    stub, unit = schema.stub, schema.field_of("unit")
    if stub in found.spans:
        name = found.spans[stub][0].text
        result = read_result(name) if schema.is_laboratory and len(found.spans[stub]) == 1 else None
        return {stub: f"“{name}” does not look like a test"} if result and result.form is not ResultForm.WORDS else {}
    units = [row.spans[unit][0].text for row in (found, above) if row and unit in row.spans]
    return {} if schema.fields[stub].optional or len(set(units)) == 2 else {stub: NO_NAME}


def _about_shapes(row: TableRow, found: RowFields, schema: Schema) -> dict[int, str]:
    """Signs that a column's edge has fallen in the wrong place: a wide gap in a name, or half a bracket."""
    doubts = {}
    for at, spans in found.spans.items():
        text = plain(" ".join(span.text for span in spans))
        if at == schema.stub and _has_wide_gap(row.cells[at][0], spans[0]):
            doubts[at] = f"“{text}” has a wide gap, and may be two cells"
        elif text.count("(") != text.count(")") and (len(spans) > 1 or at != schema.stub):
            doubts[at] = f"“{text}” has half a bracket, so a part may be missing"
    return doubts


def _has_wide_gap(tokens: Tokens, span: Span) -> bool:
    own = [token for token in tokens if token.span.end > span.start]
    return any(right.apart and right.box.x0 - left.box.x1 > WIDE * height_of(own) for left, right in pairwise(own))


def _why_spoilt(found: RowFields, schema: Schema) -> str:
    """In a plain list, none of a row's cells is trusted if it has no name, or no cell that is of its type."""
    typed = [at for at in found.spans if schema.kinds[at] != "text"]
    if len(typed) > 1 and all(likeness(schema.fields[at].shape, found.spans[at][0].text) < LIKELY for at in typed):
        return SPOILT
    return NO_NAME if found.doubts.get(schema.stub) == NO_NAME else ""
