"""The paper's evaluation rules for structs, unions and lists, run as a beam search."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile

from scanward.extraction.matching.placing import Scope
from scanward.extraction.matching.placing_constants import MISSING_LABEL, ConstantPlacer
from scanward.extraction.matching.placing_values import MISSING_VALUE, ValuePlacer
from scanward.extraction.matching.state import Claim, State, cheapest, pruned
from scanward.odl.resolve import is_choice
from scanward.odl.tree import Constant, Item, Skip, Struct, Union, Variable
from scanward.page import Box

# For any alternative but the first, and for each one before it, so that the order written decides between equals.
LATER_ALTERNATIVE_COST, ORDER_COST = 0.7, 0.02
# Of what an optional group would cost if each of its items were missing.
LEFT_OUT_SHARE = 0.55
# Each element of a list earns this much, or this share of what its absence would cost if that is more.
ELEMENT_REWARD, REWARD_SHARE = 1.1, 0.45
LIST_BEAM_WIDTH = 3
MOST_ELEMENTS = 5000
FEW_SPELLINGS = 8
TOO_LONG = f"the list goes on, but only its first {MOST_ELEMENTS:,} rows are read. Split the page"


def is_value(item: Item) -> bool:
    return isinstance(item.shape, Variable) or (bool(item.name) and is_choice(item.shape))


def leaves(item: Item, path: str) -> Iterator[tuple[Item, str]]:
    """The constants and values under an item, with their paths; a list shows its first element."""
    path = _step(path, item, 1)
    if is_value(item) or isinstance(item.shape, Constant):
        yield item, path
    elif isinstance(item.shape, Struct | Union):
        for child in item.shape.items:
            yield from leaves(child, path)


def _step(path: str, item: Item, number: int) -> str:
    name = f"{item.name}[{number}]" if item.repeated else item.name
    return (f"{path}.{name}" if path else name) if item.name else path


def absence_cost(item: Item) -> float:
    if is_value(item) or isinstance(item.shape, Constant):
        return MISSING_VALUE if is_value(item) else MISSING_LABEL / 2
    costs = [absence_cost(child) for child in getattr(item.shape, "items", ())]
    return min(costs, default=0.0) if isinstance(item.shape, Union) else sum(costs)


class Aligner:
    """Aligns one passage of a template with a page.

    `columns` gives, by the `id` of an item in a list, where its cells stand across the page.
    """

    def __init__(self, constants: ConstantPlacer, values: ValuePlacer, columns: Mapping[int, Box]) -> None:
        self._constants, self._values, self._columns = constants, values, columns

    def sequence(self, items: Sequence[Item], scope: Scope, states: list[State]) -> list[State]:
        for item in items:
            states = self._item(item, scope, states)
        return states

    def _item(self, item: Item, scope: Scope, states: list[State]) -> list[State]:
        if isinstance(item.shape, Skip):
            return [self._skipped(item, item.shape, state) for state in states]
        inner = replace(scope, own_zone=False, column=self._columns.get(id(item)))
        if item.zone:
            inner = replace(inner, zone=self._values.registration.scaled(item.zone), own_zone=is_value(item))
            if not is_value(item) and not scope.in_list:
                states = [state._replace(bound=False, cursor=None, down=None) for state in states]
        if item.table:  # It is read by its columns afterwards.
            return states
        if item.repeated:
            return self._list(item, inner, states)
        done = self._shape(item, replace(inner, path=_step(scope.path, item, 1)), states)
        if item.optional and isinstance(item.shape, Struct | Union) and not is_value(item):
            cost = LEFT_OUT_SHARE * absence_cost(item)
            done += [_excusing(state, [item], scope.path, cost) for state in states]
        return pruned(done)

    def _skipped(self, item: Item, skip: Skip, state: State) -> State:
        """Repeated, a skip is of any length."""
        length = self._values.registration.pixels(skip.length, skip.direction == "v")
        if skip.direction == "h":
            return state._replace(across=math.inf if item.repeated else state.across + length)
        return state._replace(down=math.inf if item.repeated else (state.down or 0.0) + length, across=0.0)

    def _shape(self, item: Item, scope: Scope, states: list[State]) -> list[State]:
        shape = item.shape
        if is_value(item):
            return [after for state in states for after in self._values.place(item, scope, state)]
        if isinstance(shape, Constant) and shape.text.strip():
            return [after for state in states for after in self._constants.place(item, shape.text, scope, state)]
        if isinstance(shape, Struct):
            return self.sequence(shape.items, scope, states)
        if isinstance(shape, Union):
            return [after for state in states for after in self._union(shape, scope, state, agree=item.agree)]
        return states

    def _union(self, union: Union, scope: Scope, state: State, *, agree: bool) -> Iterator[State]:
        first_is_printed = False
        for index, alternative in enumerate(union.items):
            others = [other for other in union.items if other is not alternative]
            nested = is_choice(alternative.shape) and not (alternative.name or alternative.repeated)
            for after in (self._spellings if nested else self._item)(alternative, scope, [state]):
                found = any(claim.span for claim in after.claims[len(state.claims) :])
                cost = min(index, 1) * LATER_ALTERNATIVE_COST + ORDER_COST * index if found else LATER_ALTERNATIVE_COST
                first_is_printed |= found and not index and not after.doubt
                if agree and index and first_is_printed and not after.doubt:
                    after = after._replace(doubt="its first label gives no value, so it was taken from another")
                if found or not index or not list(leaves(alternative, "")):
                    yield _excusing(after, others, scope.path, cost)

    def _spellings(self, label: Item, scope: Scope, states: list[State]) -> list[State]:
        """A union within a union. If the page has some of its spellings to the letter, those count alike."""
        assert isinstance(label.shape, Union)
        spellings = label.shape.items
        printed = [each for each in spellings if self._constants.is_printed(getattr(each.shape, "text", ""))]
        if len(spellings) <= FEW_SPELLINGS and not printed:
            return self._item(label, scope, states)
        # Among many, some spelling would always be nearly there.
        exact = replace(scope, exact=True)
        return [after for each in printed or spellings[:1] for after in self._item(each, exact, states)]

    def _list(self, item: Item, scope: Scope, states: list[State]) -> list[State]:
        """Every length of the list is kept, so that a later label can take back a line from its end."""
        done = [self._no_elements(item, scope, state) for state in states]
        if isinstance(item.shape, Struct):
            states = [state._replace(column=_first_heading(state)) if state.down else state for state in states]
        reward = max(ELEMENT_REWARD, REWARD_SHARE * absence_cost(item))
        for number in range(1, MOST_ELEMENTS + 2):
            inner = replace(scope, path=_step(scope.path, item, number), in_list=True)
            grown = []
            for state in states:
                for after in self._shape(item, inner, [state]):
                    added = after.claims[len(state.claims) :]
                    pays = after.cost - after.loose_end - state.cost < reward
                    if added and added[0].span and (pays or number == 1):
                        grown.append((after._replace(cost=after.cost - reward), added[0].span))
            grown = sorted(grown, key=lambda pair: pair[0].cost)[:LIST_BEAM_WIDTH]
            if not grown:
                break
            if number > MOST_ELEMENTS:
                return [_cut_short(state, item, inner.path) for state in pruned(done)]
            done = cheapest([*done, *(state for state, _ in grown)])
            line = self._values.page_text.line
            states = [state._replace(down=line, column=first.box, loose_end=0.0) for state, first in grown]
            if getattr(item.shape, "kind", "text") != "text":  # Numbers may also follow each other along a line.
                states += [state for state, _ in grown]
        return pruned(done)

    def _no_elements(self, item: Item, scope: Scope, state: State) -> State:
        if not is_value(item):
            return _excusing(state, [item], scope.path, MISSING_VALUE * (not item.optional), excused=item.optional)
        return list(self._values.place(item, replace(scope, path=_step(scope.path, item, 1)), state))[-1]


def _cut_short(state: State, item: Item, path: str) -> State:
    """The first row that was left out stands for all of them, as one question."""
    element = leaves(replace(item, name="", repeated=False), path)
    named = (Claim(leaf, at, True, doubt=TOO_LONG) for leaf, at in element if is_value(leaf) and leaf.name)
    first = Claim(item, path, True, doubt=TOO_LONG) if is_value(item) else next(named, None)
    return state.lacking(first, 0.0) if first else state


def _first_heading(state: State) -> Box | None:
    """A table begins under the first of the headings before it, not under the last."""
    row = state.cursor and state.cursor.row
    headings = takewhile(lambda claim: not claim.is_value, reversed(state.claims))
    return next((c.span.box for c in reversed(list(headings)) if c.span and c.span.row is row), None)


def _excusing(state: State, items: Sequence[Item], path: str, cost: float, *, excused: bool = True) -> State:
    absent = (
        Claim(leaf, at, True, excused=excused) for item in items for leaf, at in leaves(item, path) if is_value(leaf)
    )
    return state._replace(cost=state.cost + cost, claims=(*state.claims, *absent))
