"""The best alignment of a whole template with a page.

The paper's rules try every combination, which is exponential. Here the root is cut into passages that do not depend on
each other's cursor; each is aligned once by beam search, and a second beam picks the cheapest set that shares no value.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from scanward.correction.confusions import Confusions
from scanward.extraction.field_types.kinds import kind_of
from scanward.extraction.matching.alignment import Aligner, is_value, leaves
from scanward.extraction.matching.candidates import Candidates
from scanward.extraction.matching.exact_places import vouched_for
from scanward.extraction.matching.long_lists import flowing_options, long_list
from scanward.extraction.matching.lost_rows import with_lost_rows, with_rival_lists
from scanward.extraction.matching.placing import Scope, usual_column
from scanward.extraction.matching.placing_constants import ConstantPlacer
from scanward.extraction.matching.placing_values import ValuePlacer
from scanward.extraction.matching.state import BEAM_DEPTH, BEAM_WIDTH, Claim, State
from scanward.extraction.matching.tables import Tables
from scanward.extraction.page_text import PageText, folded
from scanward.extraction.registration.by_labels import Registration, register
from scanward.extraction.registration.label_search import LabelSearch, label_weight
from scanward.odl.flow import within
from scanward.odl.pen import printed_part
from scanward.odl.resolve import resolved, walk
from scanward.odl.tree import Constant, Formula, Item, Length, Shape, Skip, Struct, Template, Union
from scanward.page import Box, Page

SHARED_LABEL_COST, OUT_OF_ORDER_COST = 0.15, 0.4
# Another alignment that costs less than this much more is a reason to ask.
CLOSE_CALL = 0.25
# The same where the template says that the values after its alternative labels must `agree`.
MUST_AGREE = 1.6
# For a passage to give way altogether, on top of its dearest alignment.
GIVING_WAY_COST = 2.0
COMBINED_BEAM_WIDTH = 3 * BEAM_WIDTH
# In letters of a label: how much a value says about which form this is.
VALUE_WEIGHT = 2.0
TAKEN = "what stands there belongs to another field"
LEAST_SHARE = 0.45
"""Of a template, what must be found for a page to match it."""
_ANYWHERE_AFTER = Item(Skip("v", Length(1)), repeated=True)


@dataclass(frozen=True)
class Match:
    """A one-page template aligned with a page.

    `rivals` gives, by path, other texts that fitted almost as well.

    `share` is how much of the template was found, from 0 to 1, and `evidence` how much that is in letters.
    """

    template: Template
    search: LabelSearch
    registration: Registration
    claims: tuple[Claim, ...]
    rivals: dict[str, list[str]]
    share: float
    evidence: float

    @property
    def page_text(self) -> PageText:
        return self.search.page_text

    @property
    def matches(self) -> bool:
        return self.share >= LEAST_SHARE


def match(template: Template, page: Page | LabelSearch, confusions: Confusions | None = None) -> Match:
    """Templates that are laid on the same page can share one search of it."""
    search = page if isinstance(page, LabelSearch) else LabelSearch(PageText(page))
    template = printed_part(template)
    root, page_text = resolved(template), search.page_text
    registration = register(root, template.page, page_text, search)
    shapes = [leaf.shape for leaf, _ in leaves(root, "")]
    labels = {folded(shape.text) for shape in shapes if isinstance(shape, Constant)} - {""}
    constants = ConstantPlacer(page_text, registration, search, _labels_of_texts(shapes))
    printed = (getattr(leaf.shape, "text", leaf.unit) for leaf, _ in leaves(root, ""))
    values = ValuePlacer(page_text, registration, Candidates(confusions or Confusions(), printed), labels)
    scope = Scope(zone=registration.scaled(root.zone) if root.zone else None)
    passages = _passages(root)

    def align(passage: Sequence[Item], reserved: int, start: State) -> list[State]:
        return _aligned(passage, replace(scope, reserved=reserved), constants, values, start)

    if flowing := any(map(long_list, passages)):
        options = flowing_options(passages, page_text, labels, align)
    else:
        options = [align(passage, 0, State()) for passage in passages]
    chosen = _combined(passages, options)
    tables = Tables(page_text, registration, labels, confusions or Confusions()).read(passages, chosen)
    if tables:
        options = _beside_tables(options, tables)
        chosen = _combined(passages, options)
    rivals = _rivals(passages, options, chosen)
    chosen = with_rival_lists(passages, options, chosen) if flowing else chosen
    chosen, renamed = with_lost_rows(passages, chosen, page_text, labels)
    rivals = {renamed.get(path, path): texts for path, texts in rivals.items()}
    chosen = vouched_for(chosen, page_text, registration) if any(template.samples) else chosen
    claims = tuple(claim for state in chosen for claim in state.claims)
    claims = tuple(_withheld(claim) if claim.borrowed else claim for claim in claims)
    found, wanted = evidence_of(claims)
    share = found / wanted if wanted and (not tables or _shows_more_than_extras(claims, passages)) else 0.0
    return Match(template, search, registration, claims, rivals, share, found)


def _labels_of_texts(shapes: Sequence[Shape]) -> tuple[str, ...]:
    """Folded: the labels after which any words may stand."""
    wordy = (a for a, b in pairwise(shapes) if not isinstance(b, Constant) and kind_of(b) in ("text", "choice"))
    return tuple(folded(shape.text) for shape in wordy if isinstance(shape, Constant) and folded(shape.text))


def _beside_tables(options: Sequence[list[State]], tables: Mapping[int, State]) -> list[list[State]]:
    """The other passages must leave the tables' print alone."""
    values = 0
    for state in tables.values():
        values |= state.values
    return [
        [tables[at]] if at in tables else [state for state in states if not _clashes(state, values, 0)]
        for at, states in enumerate(options)
    ]


def _shows_more_than_extras(claims: Sequence[Claim], passages: Sequence[Sequence[Item]]) -> bool:
    """A patient's number that may be absent does not make a page with no table one of a template that needs one."""
    groups = (item for passage in passages for item in passage if item.optional and not item.at)
    extras = {id(leaf) for group in groups for leaf, _ in leaves(group, "")}
    return any(claim.span and (claim.cell or id(claim.item) not in extras) for claim in claims)


def _withheld(claim: Claim) -> Claim:
    """An empty field never borrows a neighbour's number: it is only offered to whoever reviews the field."""
    assert claim.span is not None
    assert claim.fit is not None
    return replace(claim, span=None, fit=None, place=claim.span.box, rival=claim.fit.text)


def _passages(root: Item) -> list[list[Item]]:
    """The root's items, cut wherever one can be found without knowing where the one before it stands."""
    if not isinstance(root.shape, Struct):
        return [[Item(root.shape)]]
    passages: list[list[Item]] = []
    for item in (item for item in root.shape.items if not isinstance(item.shape, Formula)):
        if not passages or _begins_a_passage(item, passages[-1][-1]):
            passages.append([item])
        elif _is_group(passages[-1][-1]) and not isinstance(item.shape, Skip):
            passages[-1] += [_ANYWHERE_AFTER, item]
        else:
            passages[-1].append(item)
    return passages


def _begins_a_passage(item: Item, previous: Item) -> bool:
    ends_with_rows = long_list([previous]) or any(each.table for each in within(previous))
    if item.at or ends_with_rows or _stands_alone(previous) or _stands_alone(item):
        return True
    after_a_label = not (previous.at or _is_group(previous) or is_value(previous))
    if item.zone and not (after_a_label and is_value(item)):
        return True
    first, _ = next(leaves(item, ""), (item, ""))
    if is_value(first) or isinstance(item.shape, Skip):
        return False
    return _is_group(previous) or (_is_group(item) and not isinstance(previous.shape, Skip))


def _stands_alone(item: Item) -> bool:
    return bool(item.flow or item.on_pages)


def _is_group(item: Item) -> bool:
    """A union of labels is not one: it leads on to a value as a single label does."""
    if isinstance(item.shape, Union):
        return any(isinstance(child.shape, Struct) for child in item.shape.items)
    return isinstance(item.shape, Struct)


def _aligned(
    passage: Sequence[Item], scope: Scope, constants: ConstantPlacer, values: ValuePlacer, start: State
) -> list[State]:
    """The ways to align a passage, cheapest first. The last leaves all its print to other passages."""

    def in_columns(columns: Mapping[int, Box]) -> list[State]:
        states = Aligner(constants, values, columns).sequence(passage, scope, [start])
        return sorted(states, key=lambda state: state.cost)

    states = in_columns({})
    if columns := _columns(states[0].claims):
        states = in_columns(columns)
    absent = [Claim(leaf, path, is_value(leaf), doubt=TAKEN) for item in passage for leaf, path in leaves(item, "")]
    return [*states, State(states[-1].cost + GIVING_WAY_COST, tuple(absent))]


def _columns(claims: Sequence[Claim]) -> dict[int, Box]:
    """Where a table's columns stand, from its fullest rows; with them, an empty cell cannot take its neighbour."""
    rows: dict[str, list[Claim]] = defaultdict(list)
    for claim in claims:
        if claim.span and claim.is_value and "]." in claim.path:
            rows[claim.path.rpartition("]")[0]].append(claim)
    fullest = max(map(len, rows.values()), default=0)
    cells: dict[int, list[Box]] = defaultdict(list)
    for row in rows.values():
        if len(row) == fullest > 1 and len({claim.span.row for claim in row if claim.span}) == 1:
            for claim in row:
                cells[id(claim.item)] += [claim.span.box] if claim.span else []
    middles = {item: usual_column(boxes) for item, boxes in cells.items()}
    return {
        item: middle
        for item, middle in middles.items()
        if 2 * sum(box.x_overlap(middle) > -box.height for box in cells[item]) > len(cells[item]) > 1
    }


def _clashes(state: State, values: int, labels: int) -> bool:
    return bool(state.values & (values | labels) or state.labels & values)


def _order_cost(passage: list[Item], state: State, before: State | None) -> float:
    first = next((claim for claim in state.claims if claim.span), None)
    if passage[0].on_pages or passage[0].zone:
        return 0.0
    if not first or not first.span or first.item.at or not before or not before.cursor:
        return 0.0
    return OUT_OF_ORDER_COST * (first.span.row.number < before.cursor.row.number)


def _combined(passages: list[list[Item]], options: list[list[State]]) -> list[State]:
    """One option for each passage: the cheapest set in which no print is a value and also something else."""
    beam: list[tuple[float, int, int, tuple[State, ...]]] = [(0.0, 0, 0, ())]
    for passage, states in zip(passages, options, strict=True):
        grown, limit = [], math.inf
        for cost, values, labels, chosen in beam:
            for state in states:
                if cost + state.cost > limit:
                    break
                if not _clashes(state, values, labels):
                    total = cost + state.cost + _order_cost(passage, state, chosen[-1] if chosen else None)
                    total += SHARED_LABEL_COST * bool(state.labels & labels)
                    grown.append((total, values | state.values, labels | state.labels, (*chosen, state)))
                    limit = min(limit, total + BEAM_DEPTH)
        beam = sorted(grown, key=lambda entry: entry[0])[:COMBINED_BEAM_WIDTH]
    return list(beam[0][3])


def _rivals(passages: list[list[Item]], options: list[list[State]], chosen: list[State]) -> dict[str, list[str]]:
    """By path, the other values that an almost as cheap alignment gives."""
    rivals: dict[str, list[str]] = defaultdict(list)
    all_values = all_labels = 0
    for state in chosen:
        all_values, all_labels = all_values | state.values, all_labels | state.labels

    def cost(index: int, state: State) -> float:
        before = _order_cost(passages[index], state, chosen[index - 1] if index else None)
        after = _order_cost(passages[index + 1], chosen[index + 1], state) if index + 1 < len(chosen) else 0.0
        return state.cost + before + after

    for index, (states, best) in enumerate(zip(options, chosen, strict=True)):
        taken = {claim.path: claim for claim in best.claims if claim.is_value and claim.item.name}
        agree = any(placed.item.agree for placed in walk(Item(Struct(tuple(passages[index])))))
        for state in states:
            other_label = agree and _first_label(state) is not _first_label(best)
            if state is best or cost(index, state) > cost(index, best) + (MUST_AGREE if other_label else CLOSE_CALL):
                continue
            # A value that another passage took is no rival.
            if _clashes(state, all_values & ~best.values, all_labels & ~best.labels):
                continue
            for claim in state.claims:
                own = taken.get(claim.path) if claim.item.name else None
                if own and claim.fit and claim.fit.typed and (not own.fit or own.fit.typed != claim.fit.typed):
                    rivals[claim.path].append(claim.fit.text)
    return dict(rivals)


def _first_label(state: State) -> Item | None:
    return next((claim.item for claim in state.claims if claim.span and not claim.is_value), None)


def evidence_of(claims: Sequence[Claim]) -> tuple[float, float]:
    """How much was found, and how much was wanted.

    Labels say most about which form this is; any page has some number or text in a zone.
    """
    found = wanted = 0.0
    for claim in (claim for claim in claims if not claim.elsewhere):
        if isinstance(claim.item.shape, Constant):
            weight = float(label_weight(claim.constant))
        else:
            weight = 0.0 if claim.in_list and "[1]" not in claim.path else VALUE_WEIGHT
        if claim.item.at and claim.item.optional and not claim.span:
            wanted += weight / 2
        elif claim.span or not (claim.excused or claim.item.optional):
            wanted += weight
            fits = claim.span and not claim.doubt and not (claim.fit and claim.fit.typed is None)
            found += weight * claim.quality * bool(fits)
    return found, wanted
