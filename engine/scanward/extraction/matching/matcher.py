"""The best alignment of a whole template with a page.

The paper's rules try every combination, which is exponential. Here the root is cut into passages that do not depend on
each other's cursor; each is aligned once by beam search, and a second beam picks the cheapest set that shares no value.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median

from scanward.correction.confusions import Confusions
from scanward.extraction.field_types.kinds import kind_of
from scanward.extraction.matching.alignment import Aligner, is_value, leaves
from scanward.extraction.matching.candidates import Candidates
from scanward.extraction.matching.exact_places import vouched_for
from scanward.extraction.matching.long_lists import flowing_options, long_list
from scanward.extraction.matching.lost_rows import with_lost_rows, with_rival_lists
from scanward.extraction.matching.placing import Scope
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
from scanward.odl.tree import Constant, Formula, Item, Length, Skip, Struct, Template, Union
from scanward.page import Box, Page

SHARED_LABEL_COST, OUT_OF_ORDER_COST = 0.15, 0.4
# Another alignment that costs less than this much more is a reason to ask.
CLOSE_CALL = 0.25
MUST_AGREE = 1.6
TAKEN = "what stands there belongs to another field"
LEAST_SHARE = 0.45
_ANYWHERE_AFTER = Item(Skip("v", Length(1)), repeated=True)


@dataclass(frozen=True)
class Match:
    """A one-page template aligned with a sheet.

    `rivals` gives, by path, other texts that fitted almost as well.

    `share` is how much of the template was found, from 0 to 1, and `evidence` how much that is in letters.
    """

    template: Template
    search: LabelSearch
    frame: Registration
    claims: tuple[Claim, ...]
    rivals: dict[str, list[str]]
    share: float
    evidence: float

    @property
    def sheet(self) -> PageText:
        return self.search.sheet

    @property
    def matches(self) -> bool:
        return self.share >= LEAST_SHARE


def match(template: Template, page: Page | LabelSearch, confusions: Confusions | None = None) -> Match:
    """Templates that are laid on the same page can share one search of it."""
    search = page if isinstance(page, LabelSearch) else LabelSearch(PageText(page))
    template = printed_part(template)
    root, sheet = resolved(template), search.sheet
    registration = register(root, template.page, sheet, search)
    shapes = [leaf.shape for leaf, _ in leaves(root, "")]
    labels = {folded(shape.text) for shape in shapes if isinstance(shape, Constant)} - {""}
    wordy = (a for a, b in pairwise(shapes) if not isinstance(b, Constant) and kind_of(b) in ("text", "choice"))
    text_labels = tuple(folded(shape.text) for shape in wordy if isinstance(shape, Constant) and folded(shape.text))
    constants = ConstantPlacer(sheet, registration, search, text_labels)
    printed = (getattr(leaf.shape, "text", leaf.unit) for leaf, _ in leaves(root, ""))
    values = ValuePlacer(sheet, registration, Candidates(confusions or Confusions(), printed), labels)
    scope = Scope(zone=registration.scaled(root.zone) if root.zone else None)
    passages = _passages(root)

    def align(passage: Sequence[Item], reserved: int, start: State) -> list[State]:
        return _aligned(passage, replace(scope, reserved=reserved), constants, values, start)

    if flowing := any(map(long_list, passages)):
        options = flowing_options(passages, sheet, labels, align)
    else:
        options = [align(passage, 0, State()) for passage in passages]
    chosen = _combined(passages, options)
    tables = Tables(sheet, registration, labels, confusions or Confusions()).read(passages, chosen)
    if tables:
        options = _beside_tables(options, tables)
        chosen = _combined(passages, options)
    rivals = _rivals(passages, options, chosen)
    chosen = with_rival_lists(passages, options, chosen) if flowing else chosen
    chosen, renamed = with_lost_rows(passages, chosen, sheet, labels)
    rivals = {renamed.get(path, path): texts for path, texts in rivals.items()}
    chosen = vouched_for(chosen, sheet, registration) if any(template.samples) else chosen
    claims = tuple(claim for state in chosen for claim in state.claims)
    claims = tuple(_withheld(claim) if claim.borrowed else claim for claim in claims)
    found, wanted = evidence_of(claims)
    share = found / wanted if wanted and (not tables or _shows_more_than_extras(claims, passages)) else 0.0
    return Match(template, search, registration, claims, rivals, share, found)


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
    if not isinstance(root.shape, Struct):
        return [[Item(root.shape)]]
    passages: list[list[Item]] = []
    for item in (item for item in root.shape.items if not isinstance(item.shape, Formula)):
        previous = passages[-1][-1] if passages else None
        leads_on = previous is not None and not previous.at and not _is_group(previous) and not is_value(previous)
        first = next(leaves(item, ""), (item, ""))[0]
        after_skip = previous is not None and isinstance(previous.shape, Skip)
        opens = _is_group(item) and not is_value(first) and not after_skip
        apart = previous is not None and (_stands_alone(previous) or _stands_alone(item) or long_list([previous]))
        apart = apart or (previous is not None and any(each.table for each in within(previous)))
        if previous is None or apart or item.at or opens or (item.zone and not (leads_on and is_value(item))):
            passages.append([item])
        elif _is_group(previous) and not isinstance(item.shape, Skip):
            if is_value(first):
                passages[-1] += [_ANYWHERE_AFTER, item]
            else:
                passages.append([item])
        else:
            passages[-1].append(item)
    return passages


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
    states = sorted(Aligner(constants, values, {}).sequence(passage, scope, [start]), key=lambda state: state.cost)
    if columns := _columns(states[0].claims):
        states = sorted(
            Aligner(constants, values, columns).sequence(passage, scope, [start]), key=lambda state: state.cost
        )
    # The passage may have to give way altogether.
    absent = [Claim(leaf, path, is_value(leaf), doubt=TAKEN) for item in passage for leaf, path in leaves(item, "")]
    return [*states, State(states[-1].cost + 2.0, tuple(absent))]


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
    middles = {
        item: Box(median(b.x0 for b in boxes), 0, median(b.x1 for b in boxes), 0) for item, boxes in cells.items()
    }
    return {
        item: middle
        for item, middle in middles.items()
        if 2 * sum(box.x_overlap(middle) > -box.height for box in cells[item]) > len(cells[item]) > 1
    }


def _clashes(state: State, values: int, labels: int) -> bool:
    return bool(state.values & (values | labels) or state.labels & values)


def _order_cost(passage: list[Item], state: State, before: State | None) -> float:
    first = next((claim for claim in state.claims if claim.span), None)
    if passage[0].on_pages:
        return 0.0
    if passage[0].zone or not first or not first.span or first.item.at or not before or not before.cursor:
        return 0.0
    return OUT_OF_ORDER_COST * (first.span.row.number < before.cursor.row.number)


def _combined(passages: list[list[Item]], options: list[list[State]]) -> list[State]:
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
        beam = sorted(grown, key=lambda entry: entry[0])[: 3 * BEAM_WIDTH]
    return list(beam[0][3])


def _rivals(passages: list[list[Item]], options: list[list[State]], chosen: list[State]) -> dict[str, list[str]]:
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
            weight = 0.0 if claim.in_list and "[1]" not in claim.path else 2.0
        if claim.item.at and claim.item.optional and not claim.span:
            wanted += weight / 2
        elif claim.span or not (claim.excused or claim.item.optional):
            wanted += weight
            fits = claim.span and not claim.doubt and not (claim.fit and claim.fit.typed is None)
            found += weight * claim.quality * bool(fits)
    return found, wanted
