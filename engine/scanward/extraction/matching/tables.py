"""The tables of a template, read by their columns once its other items have found their places."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, replace

from scanward.correction.confusions import Confusions
from scanward.extraction.matching.alignment import TOO_LONG, is_value
from scanward.extraction.matching.state import Cell, Claim, State
from scanward.extraction.page_marks import mark_rows
from scanward.extraction.page_text import PageText, Row, Span, folded
from scanward.extraction.registration.by_labels import Registration
from scanward.extraction.tables.claims import claims_of
from scanward.extraction.tables.finder import Block, Finder
from scanward.extraction.tables.headings import Head, Heading, heads_in
from scanward.extraction.tables.lines import Line, lines_of
from scanward.extraction.tables.schema import Schema
from scanward.odl.table_checks import is_column
from scanward.odl.tree import Constant, Formula, Item, Skip, Struct, Zone

SURE_LABEL = 0.9


@dataclass(frozen=True, slots=True)
class Located:
    """A list of structs in a passage, with its path, its zone and the items before it in its group."""

    item: Item
    path: str
    zone: Zone | None
    before: tuple[Item, ...]
    resumed: bool


def table_in(
    passage: Sequence[Item], path: str = "", zone: Zone | None = None, resumed: bool = False
) -> Located | None:
    """The first list whose elements are nothing but fields."""
    for at, item in enumerate(passage):
        if not isinstance(item.shape, Struct):
            continue
        own = ".".join(filter(None, (path, item.name)))
        fields = [each for each in item.shape.items if not isinstance(each.shape, Formula)]
        plain = (
            all(is_column(each) and not each.zone for each in fields) and sum(bool(each.name) for each in fields) > 1
        )
        if item.repeated and plain:
            return Located(item, own, item.zone or zone, tuple(passage[:at]), resumed)
        if not item.repeated and (found := table_in(item.shape.items, own, item.zone or zone, item.flow == "resumed")):
            return found
    return None


class Tables:
    """Reads the tables of one template on one page."""

    def __init__(self, sheet: PageText, frame: Registration, labels: Set[str], confusions: Confusions) -> None:
        self._sheet, self._frame, self._labels, self._confusions = sheet, frame, labels, confusions

    def read(self, passages: Sequence[Sequence[Item]], chosen: Sequence[State]) -> dict[int, State]:
        """By passage. A plain list that has no headings or no columns on this page is left as it was aligned."""
        tables = {at: table for at, passage in enumerate(passages) if (table := table_in(passage))}
        states: dict[int, State] = {}
        for at, table in tables.items():
            now = [states.get(index, state) for index, state in enumerate(chosen)]
            others = [each for index, each in tables.items() if index != at and each.item.table]
            if state := self._state(table, at, now, passages, others):
                states[at] = state
        return states

    def _state(
        self,
        table: Located,
        at: int,
        chosen: Sequence[State],
        passages: Sequence[Sequence[Item]],
        others: Sequence[Located],
    ) -> State | None:
        prefix, state = f"{table.path}[", chosen[at]
        first = next((n for n, claim in enumerate(state.claims) if claim.path.startswith(prefix)), len(state.claims))
        before = state.claims[:first]
        after = [claim for claim in state.claims[first:] if not claim.path.startswith(prefix)]
        lines = lines_of(
            self._sheet, self._frame.to_page(table.zone).padded(0, self._sheet.line / 2) if table.zone else None
        )
        rest = [claim for index, each in enumerate(chosen) if index != at for claim in each.claims]
        known = self._known_rows([*after, *rest])
        if table.item.table:
            schema = Schema(table.item)
            blocks = self._find(table, schema, lines, before, known, others)
        else:
            schema, head = _as_table(table, before, lines)
            head = None if any(claim.doubt == TOO_LONG for claim in state.claims) else head
            finder = Finder(schema, lambda line: line.row in known)
            stops = {claim.span.row for claim in (*after, *self._later(at, chosen, passages)) if claim.span} & known
            end = next((n for n, line in enumerate(lines) if head and n > head.last and line.row in stops), len(lines))
            blocks = finder.under(lines, [head], end) if head else []
            if len(blocks) != 1 or not _is_columnar(blocks[0], schema):
                return None
        claims = [*_heading_claims(blocks if table.item.table else ()), *self._claims(table, schema, blocks)]
        return _with_claims(state, [*before, *claims, *after])

    def _later(self, at: int, chosen: Sequence[State], passages: Sequence[Sequence[Item]]) -> list[Claim]:
        return [
            claim for n, state in enumerate(chosen) if n != at and not passages[n][0].on_pages for claim in state.claims
        ]

    def _known_rows(self, claims: Sequence[Claim]) -> set[Row]:
        """The lines that begin with one of the template's other labels, that another table has, or that number the page."""
        known = mark_rows(self._sheet, self._labels)
        for claim in claims:
            if (span := claim.span) and claim.cell:
                known.add(span.row)
            elif (
                span and not claim.is_value and claim.quality >= SURE_LABEL and not span.start and "[" not in claim.path
            ):
                rest = span.row.text[span.end : span.row.cell_end(span.end - 1)]
                valued = any(
                    each.label == span or (each.span and each.span.row is span.row) for each in claims if each.is_value
                )
                cells = span.row.cells()
                numbers = any(not any(map(str.isalpha, cell.text)) for cell in cells)
                known |= {span.row} if valued or not numbers or (not folded(rest) and len(cells) == 1) else set()
        return known

    def _find(
        self,
        table: Located,
        schema: Schema,
        lines: Sequence[Line],
        before: Sequence[Claim],
        known: set[Row],
        others: Sequence[Located],
    ) -> list[Block]:
        start = max((claim.span.row.number for claim in before if claim.span), default=-1)
        lines = [line for line in lines if line.row.number > start]
        rivals = [head for other in others for head in heads_in(lines, Schema(other.item))]
        heads = [head for head in heads_in(lines, schema) if lines[head.last].row not in known]
        heads = [head for head in heads if not any(r.last == head.last and _known(r) > _known(head) for r in rivals)]
        foreign = sorted({head.first for head in rivals} - {head.first for head in heads})
        if twins := [other for other in others if _same_headings(other.item, table.item)]:
            heads, foreign = heads[: 1 if twins else None], sorted([*foreign, *(head.first for head in heads[1:])])
        finder = Finder(schema, lambda line: line.row in known)
        blocks = []
        for head in heads:
            end = min((n for n in (*foreign, *(each.first for each in heads)) if n > head.last), default=len(lines))
            blocks += finder.under(lines, [head], end)
        if schema.is_laboratory:
            blocks += finder.by_content(lines, blocks)
        elif table.resumed or not blocks:
            top = min((*foreign, *(head.first for head in heads)), default=len(lines))
            blocks += finder.by_content(lines[:top], blocks)[:1]
        return _in_reading_order(blocks)

    def _claims(self, table: Located, schema: Schema, blocks: Sequence[Block]) -> list[Claim]:
        if not blocks:
            absent = table.item.optional or table.resumed
            return [
                Claim(
                    leaf,
                    f"{table.path}[1].{leaf.name}",
                    True,
                    excused=absent or leaf.optional,
                    elsewhere=table.resumed,
                    cell=Cell.WHOLE,
                )
                for leaf in schema.items
                if leaf.name
            ]
        return list(claims_of(blocks, schema, table.path, self._confusions))


def _known(head: Head) -> int:
    return sum(bool(heading.fields) for heading in head.headings)


def _same_headings(one: Item, other: Item) -> bool:
    return [each.headings for each in Schema(one).fields] == [each.headings for each in Schema(other).fields]


def _in_reading_order(blocks: Sequence[Block]) -> list[Block]:
    """Tables side by side were found left to right, and stay so."""
    ordered: list[Block] = []
    for block in blocks:
        top = block.rows[0].line.level
        at = next(
            (n for n, other in enumerate(ordered) if other.rows[0].line.level > block.rows[-1].line.level > top - 1),
            len(ordered),
        )
        ordered.insert(at, block)
    return ordered


def _as_table(table: Located, before: Sequence[Claim], lines: Sequence[Line]) -> tuple[Schema, Head | None]:
    """A plain list is a table if a label stands over each of its fields, all on one line."""
    schema = Schema(table.item)
    count = len(schema.fields)
    written = [item for item in table.before if not isinstance(item.shape, Skip)][-count:]
    labels = [claim for claim in before if not claim.is_value][-count:]
    spans = [claim.span for claim in labels if claim.span]
    below = bool(table.before) and isinstance(table.before[-1].shape, Skip)
    if not below or len(written) != count or any(map(is_value, written)) or len(spans) != count:
        return schema, None
    at = next((n for n, line in enumerate(lines) if all(line.row is span.row for span in spans)), None)
    if at is None:
        return schema, None
    headings = [Heading(span, frozenset([field])) for field, span in enumerate(spans)]
    taken = sum(span.mask for span in spans)
    for phrase in lines[at].phrases:
        whole = Span(spans[0].row, phrase[0].span.start, phrase[-1].span.end)
        headings += [] if whole.mask & taken else [Heading(whole)]
    assert isinstance(table.item.shape, Struct)
    fields = tuple(replace(item, headings=(span.text,)) for item, span in zip(schema.fields, spans, strict=True))
    return Schema(replace(table.item, shape=Struct(fields))), Head(at, at, tuple(headings))


def _is_columnar(block: Block, schema: Schema) -> bool:
    """Lines that merely run on, with single spaces, are read from left to right as any list is."""
    rows = [row for row in block.rows if row.cells]
    apart = sum(len(row.line.line.phrases) > 1 for row in rows)
    headed = all(at in block.columns and block.columns[at][0].heads(at) for at in schema.named)
    return headed and 2 * apart >= len(block.rows)


def _heading_claims(blocks: Sequence[Block]) -> list[Claim]:
    """The first headings, as evidence that the page is of this template."""
    headings = next((block.headings for block in blocks if block.headings), ())
    return [
        Claim(Item(Constant(each.span.text)), "", False, each.span, cell=Cell.WHOLE) for each in headings if each.fields
    ]


def _with_claims(state: State, claims: Sequence[Claim]) -> State:
    values = labels = 0
    for claim in (claim for claim in claims if claim.span):
        assert claim.span is not None
        values, labels = (values | claim.span.mask, labels) if claim.is_value else (values, labels | claim.span.mask)
    return state._replace(claims=tuple(claims), values=values, labels=labels)
