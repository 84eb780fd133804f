"""Aligning a page of a list that continues: what the list pushes along may be absent, and so may its heading."""

from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import replace
from itertools import pairwise

from scanward.extraction.matching.alignment import LEFT_OUT_SHARE, absence_cost, is_value, leaves
from scanward.extraction.matching.state import Claim, State
from scanward.extraction.page_marks import mark_rows
from scanward.extraction.page_text import PageText, Row, folded
from scanward.odl.flow import has_fields, list_in
from scanward.odl.tree import Item, Struct

HEADLESS_COST = 0.5
SURE_LABEL = 0.75
"""The `quality` from which a label counts as surely seen."""
MOST_STARTS = 40

Align = Callable[[Sequence[Item], int, State], list[State]]
"""Aligns a passage from a state, cheapest first, and keeps its lists off the print in a mask."""


def long_list(passage: Sequence[Item]) -> Item | None:
    """The list that a passage ends with, if it continues."""
    rows = list_in(passage[-1])
    return rows if rows and rows.continues else None


def label_row(state: State) -> Row | None:
    """Where the first label of a passage was surely seen."""
    first = next((claim for claim in state.claims if folded(claim.constant)), None)
    return first.span.row if first and first.span and first.quality >= SURE_LABEL else None


def rows_in(state: State) -> list[list[Claim]]:
    """The claims of each row of a passage's list that has any print."""
    rows: dict[str, list[Claim]] = {}
    for claim in (claim for claim in state.claims if claim.in_list):
        rows.setdefault(claim.row_path, []).append(claim)
    return [row for row in rows.values() if any(claim.span for claim in row)]


def flowing_options(
    passages: Sequence[Sequence[Item]], page_text: PageText, labels: Set[str], align: Align
) -> list[list[State]]:
    """The ways to align each passage. Lists come last, so that they can keep off the lines that are known."""
    options = [[] if long_list(passage) else align(passage, 0, State()) for passage in passages]
    known = known_rows(passages, [states[0] if states else State() for states in options], page_text, labels)
    reserved = sum(row.mask for row in known)
    options = [states or align(passage, reserved, State()) for passage, states in zip(passages, options, strict=True)]
    moving = {at: label_row(options[at][0]) for at, each in enumerate(passages) if each[0].flow and has_fields(each[0])}
    for at, passage in enumerate(passages):
        best = options[at][0]
        headed = label_row(best) and rows_in(best) and not any(claim.doubt for claim in rows_in(best)[0])
        if passage[0].flow == "resumed" and not headed:
            end = min((row.number for other, row in moving.items() if row and other != at), default=len(page_text.rows))
            starts = [row for row in page_text.rows[:end] if row not in known][:MOST_STARTS]
            kept = options[at] if label_row(best) else options[at][-1:]
            options[at] = [*kept, *_headless(passage[0], starts, reserved, align)]
        if passage[0].flow and not label_row(best):
            options[at].append(_elsewhere(passage[0]))
    return [sorted(states, key=lambda state: state.cost) for states in options]


def known_rows(
    passages: Sequence[Sequence[Item]], states: Sequence[State], page_text: PageText, labels: Set[str]
) -> set[Row]:
    """The lines that are no rows of a list: the page's header and footer, and the fields that follow the list."""
    known = mark_rows(page_text, labels)
    for passage, state in zip(passages, states, strict=True):
        row = label_row(state) if (passage[0].on_pages or passage[0].flow) and not long_list(passage) else None
        # A lone word may be found in a row of the list, which must not be lost for it.
        if row and (has_fields(passage[0]) or _fills_a_cell(state)):
            known.add(row)
    return known


def _fills_a_cell(state: State) -> bool:
    """Whether a landmark is a whole cell, on a line with no cell that is only a number."""
    span = next(claim.span for claim in state.claims if claim.span)
    cells = span.row.cells()
    numbers = any(not any(map(str.isalpha, cell.text)) for cell in cells)
    return not numbers and any(folded(cell.text) == folded(span.text) for cell in cells)


def _headless(table: Item, starts: Sequence[Row], reserved: int, align: Align) -> Iterator[State]:
    """The rows alone, from each line that is a faultless row and is not part of a run from further up."""
    rows = list_in(table)
    assert rows is not None
    bare, passed = [replace(table, shape=Struct((rows,)))], -1
    for start in starts:
        if start.number <= passed:
            continue
        states = [state for state in align(bare, reserved, State(start_row=start)) if _begins_well(state)]
        if states:
            passed = max(claim.span.row.number for claim in states[0].claims if claim.span)
            yield from (state._replace(cost=state.cost + HEADLESS_COST) for state in states)


def _begins_well(state: State) -> bool:
    first = next(iter(rows_in(state)), None)
    values = [claim for claim in first or () if claim.is_value]
    # 31.50 is not a row's two whole numbers.
    parted = any(
        a.is_value and b.is_value and b.span and b.span.row.text[b.span.start - 1] in ".,"
        for a, b in pairwise(first or ())
    )
    return bool(values) and not parted and all(claim.excused or (claim.typed) for claim in values)


def _elsewhere(item: Item) -> State:
    """The item is on another page. Its fields stay in doubt, for the case that no other page shows them either."""
    required = {id(each) for each in _required(item)}
    absent = (
        Claim(leaf, path, True, excused=id(leaf) not in required, elsewhere=True)
        for leaf, path in leaves(item, "")
        if is_value(leaf)
    )
    return State(LEFT_OUT_SHARE * absence_cost(item), tuple(absent))


def _required(item: Item) -> Iterator[Item]:
    if not item.optional:
        yield item
        for child in getattr(item.shape, "items", ()):
            yield from _required(child)
