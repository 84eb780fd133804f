"""Lists of structs that can be read as tables: those that say so, and plain ones with a label over each field."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from scanward.extraction.matching.alignment import is_value
from scanward.extraction.matching.state import Claim
from scanward.extraction.tables.finder import RowBlock
from scanward.extraction.tables.headings import Head, Heading
from scanward.extraction.tables.lines import TokenLine, span_of
from scanward.extraction.tables.schema import Schema
from scanward.odl.table_checks import is_column
from scanward.odl.tree import Formula, Item, Skip, Struct, Zone


@dataclass(frozen=True, slots=True)
class Located:
    """A list in a passage, with its path, its zone and the items before it. It may be `resumed` from another page."""

    item: Item
    path: str
    zone: Zone | None
    before: tuple[Item, ...]
    resumed: bool


def table_in(
    passage: Sequence[Item], path: str = "", zone: Zone | None = None, *, resumed: bool = False
) -> Located | None:
    """The first list whose elements are nothing but fields."""
    for at, item in enumerate(passage):
        if not isinstance(item.shape, Struct):
            continue
        own, inner = ".".join(filter(None, (path, item.name))), item.shape.items
        if item.repeated and _are_columns([each for each in inner if not isinstance(each.shape, Formula)]):
            return Located(item, own, item.zone or zone, tuple(passage[:at]), resumed)
        if not item.repeated and (found := table_in(inner, own, item.zone or zone, resumed=item.flow == "resumed")):
            return found
    return None


def _are_columns(items: Sequence[Item]) -> bool:
    return all(is_column(item) and not item.zone for item in items) and sum(bool(item.name) for item in items) > 1


def as_table(table: Located, before: Sequence[Claim], lines: Sequence[TokenLine]) -> tuple[Schema, Head] | None:
    """A plain list, with the labels that were found on the line over it as its headings."""
    fields = Schema(table.item).fields
    written = [item for item in table.before if not isinstance(item.shape, Skip)][-len(fields) :]
    labels = [claim for claim in before if not claim.is_value][-len(fields) :]
    spans = {field: claim.span for field, claim in enumerate(labels) if claim.span}
    if not len(written) == len(labels) == len(fields) or 2 * len(spans) <= len(fields) or any(map(is_value, written)):
        return None
    at = next((at for at, line in enumerate(lines) if all(line.row is span.row for span in spans.values())), None)
    if at is None or not isinstance(table.before[-1].shape, Skip):
        return None
    taken = sum(span.mask for span in spans.values())
    others = (Heading(span) for span in map(span_of, lines[at].phrases) if not span.mask & taken)
    headings = (*(Heading(span, frozenset([field])) for field, span in spans.items()), *others)
    texts = (claim.constant for claim in labels)
    headed = tuple(replace(item, headings=(text,)) for item, text in zip(fields, texts, strict=True))
    return Schema(replace(table.item, shape=Struct(headed))), Head(at, at, headings)


def is_columnar(block: RowBlock, schema: Schema) -> bool:
    """Lines that merely run on, with single spaces, are read from left to right as any list is."""
    apart = sum(len(row.line.line.phrases) > 1 for row in block.rows if row.cells)
    found = {field for heading in block.headings for field in heading.fields} & set(schema.named)
    headed = all(at in block.columns and block.columns[at][0].heads(at) for at in found)
    return headed and 2 * apart >= len(block.rows)
