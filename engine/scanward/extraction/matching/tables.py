"""The tables of a template, read by their columns once its other items have found their places."""

from collections.abc import Sequence, Set
from itertools import chain

from scanward.correction.confusions import Confusions
from scanward.extraction.matching.alignment import TOO_LONG
from scanward.extraction.matching.plain_lists import Located, as_table, is_columnar, table_in
from scanward.extraction.matching.state import CellRole, Claim, State, round_the_list
from scanward.extraction.page_marks import mark_rows
from scanward.extraction.page_text import PageText, Row
from scanward.extraction.registration.by_labels import Registration
from scanward.extraction.tables.claims import RowClaims, no_rows
from scanward.extraction.tables.finder import Finder, RowBlock
from scanward.extraction.tables.headings import Head, heads_in
from scanward.extraction.tables.lines import TokenLine, lines_of
from scanward.extraction.tables.schema import Schema
from scanward.odl.tree import Constant, Item

SURE_LABEL = 0.9


class Tables:
    """Reads the tables of one template on one page."""

    def __init__(
        self, page_text: PageText, registration: Registration, labels: Set[str], confusions: Confusions
    ) -> None:
        self._page_text, self._registration, self._labels, self._confusions = (
            page_text,
            registration,
            labels,
            confusions,
        )

    def read(self, passages: Sequence[Sequence[Item]], chosen: Sequence[State]) -> dict[int, State]:
        """By passage. A plain list that has no headings or no columns on this page is left as it was aligned."""
        tables = {at: table for at, passage in enumerate(passages) if (table := table_in(passage))}
        states = dict(enumerate(chosen))
        read = {}
        for at, table in tables.items():
            before, after = round_the_list(states[at].claims, table.path)
            others = {index: state.claims for index, state in states.items() if index != at}
            known = self._known_rows(list(chain(after, *others.values())))
            if table.item.table:
                rivals = [Schema(each.item) for index, each in tables.items() if index != at and each.item.table]
                claims = self._table(table, before, known, rivals)
            elif any(claim.doubt == TOO_LONG for claim in states[at].claims):
                continue
            else:
                in_the_body = (each for index, each in others.items() if not passages[index][0].on_pages)
                claims = self._plain_list(table, before, known, list(chain(after, *in_the_body)))
            if claims:
                read[at] = states[at] = _with_claims(states[at], [*before, *claims, *after])
        return read

    def _lines(self, table: Located) -> list[TokenLine]:
        zone = self._registration.to_page(table.zone).padded(0, self._page_text.line / 2) if table.zone else None
        return lines_of(self._page_text, zone)

    def _known_rows(self, claims: Sequence[Claim]) -> set[Row]:
        """The lines that number the page, that another table has, or that begin with another of the labels."""
        valued = {claim.span.row for claim in claims if claim.span and claim.is_value}
        known = mark_rows(self._page_text, self._labels) | {
            claim.span.row for claim in claims if claim.span and claim.cell
        }
        for claim in claims:
            label = claim.span if not claim.is_value and claim.quality >= SURE_LABEL and not claim.in_list else None
            # A landmark may be found in a row of the table, which must not be lost for it.
            if label and not label.start and (label.row in valued or not _has_a_number(label.row)):
                known.add(label.row)
        return known

    def _plain_list(
        self, table: Located, before: Sequence[Claim], known: set[Row], later: Sequence[Claim]
    ) -> list[Claim]:
        """It ends at the next thing that the template knows, other than the page's header and footer."""
        lines = self._lines(table)
        if not (found := as_table(table, before, lines)):
            return []
        schema, head = found
        stops = {claim.span.row for claim in later if claim.span} & known
        end = next((at for at in range(head.last + 1, len(lines)) if lines[at].row in stops), len(lines))
        blocks = Finder(schema, known).under(lines, head, end)
        if len(blocks) != 1 or not is_columnar(blocks[0], schema):
            return []
        return RowClaims(schema, table.path, self._confusions).of(blocks)

    def _table(self, table: Located, before: Sequence[Claim], known: set[Row], rivals: Sequence[Schema]) -> list[Claim]:
        schema = Schema(table.item)
        top = max((claim.span.row.number for claim in before if claim.span), default=-1)
        lines = [line for line in self._lines(table) if line.row.number > top]
        heads, stops = _own_heads(lines, schema, rivals, known)
        finder, blocks = Finder(schema, known), list[RowBlock]()
        for head in heads:
            blocks += finder.under(lines, head, min(stop for stop in stops if stop > head.last), blocks)
        if schema.is_laboratory:
            blocks = _in_reading_order([*blocks, *finder.by_content(lines, blocks)])
        elif table.resumed or not blocks:
            blocks = [*finder.by_content(lines[: min(stops)], blocks)[:1], *blocks]
        if not blocks:
            return no_rows(schema, table.path, elsewhere=table.resumed)
        return [*_heading_claims(blocks), *RowClaims(schema, table.path, self._confusions).of(blocks)]


def _has_a_number(row: Row) -> bool:
    return any(not any(map(str.isalpha, cell.text)) for cell in row.cells())


def _own_heads(
    lines: Sequence[TokenLine], schema: Schema, rivals: Sequence[Schema], known: set[Row]
) -> tuple[list[Head], set[int]]:
    """The headings that suit no other table better, and the lines at which a block must end."""
    theirs = [head for rival in rivals for head in heads_in(lines, rival)]
    found = [head for head in heads_in(lines, schema) if lines[head.last].row not in known]
    heads = [head for head in found if not any(each.last == head.last and each.known > head.known for each in theirs)]
    # Tables with the same headings take one each, in their order.
    has_twin = any(rival.headings == schema.headings for rival in rivals)
    return heads[:1] if has_twin else heads, {len(lines), *(head.first for head in (*found, *theirs))}


def _in_reading_order(blocks: Sequence[RowBlock]) -> list[RowBlock]:
    """Tables side by side were found from left to right, and stay so."""
    ordered: list[RowBlock] = []
    for block in blocks:
        below = (at for at, other in enumerate(ordered) if other.rows[0].line.level > block.rows[-1].line.level)
        ordered.insert(next(below, len(ordered)), block)
    return ordered


def _heading_claims(blocks: Sequence[RowBlock]) -> list[Claim]:
    """The first headings, as evidence that the page is of this template."""
    headings = next((block.headings for block in blocks if block.headings), ())
    known = (heading.span for heading in headings if heading.fields)
    return [Claim(Item(Constant(span.text)), "", False, span, cell=CellRole.WHOLE) for span in known]


def _with_claims(state: State, claims: Sequence[Claim]) -> State:
    values = labels = 0
    for claim in claims:
        mask = claim.span.mask if claim.span else 0
        values, labels = (values | mask, labels) if claim.is_value else (values, labels | mask)
    return state._replace(claims=tuple(claims), values=values, labels=labels)
