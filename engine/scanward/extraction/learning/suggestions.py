"""Fields for what varies between pages of one kind. Each is tried on those pages before it is offered."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from rapidfuzz import fuzz

from scanward.extraction.checks.reading.votes import text_key
from scanward.extraction.field_types.kinds import has_digit, interpret, kind_of
from scanward.extraction.learning.drafting import LANDMARKS
from scanward.extraction.learning.examples import Example
from scanward.extraction.learning.inference import variable_for
from scanward.extraction.learning.landmarks import Landmark, landmarks_of
from scanward.extraction.learning.names import RepeatedLabels
from scanward.extraction.learning.propose import Proposer
from scanward.extraction.learning.segments import Segment
from scanward.extraction.learning.variation import Lines, Variation, VaryingPart
from scanward.extraction.matching.matcher import match
from scanward.extraction.page_text import folded
from scanward.extraction.registration.by_labels import Registration
from scanward.odl.editing.edits import members, with_fields_changed
from scanward.odl.flow import within
from scanward.odl.tree import Constant, Item, Struct, Template, Variable, Zone
from scanward.page import Box, Page

MOST_PARTS = 80
# Shares of the pages. A field is advised if it is found on so many, and its commonest value is on no more than so many.
FOUND, COMMONEST = 0.7, 0.75
LEAST_FOUND = 0.5
SHORTEST_LANDMARK, LONGEST_CODE = 4, 18
MISREAD = 82
"""How alike two readings of the same words are, in percent."""


@dataclass(frozen=True, slots=True)
class TriedValue:
    """A field's text on one page, and its box there."""

    text: str = ""
    box: Box | None = None
    is_doubted: bool = False


@dataclass(frozen=True, slots=True)
class SuggestedField:
    """A field that is offered to the author.

    `box` is on the page that is shown, and `texts` are its values there and on the others. It is `advised` if they
    show that it varies and can be found.
    """

    name: str
    kind: str
    box: Box
    texts: tuple[str, ...]
    advised: bool


@dataclass(frozen=True, slots=True)
class Suggestion:
    """A root item with its `fields`. One with no label needs its `landmark`; a template with few, `spare` ones."""

    item: Item
    fields: tuple[SuggestedField, ...]
    landmark: Item | None = None
    spare: tuple[Item, ...] = ()


def suggest(
    page: Page,
    others: Sequence[Page],
    registration: Registration,
    names: Collection[str] = (),
    known: Sequence[Box] = (),
) -> list[Suggestion]:
    """`registration` lays the template on the page. It has these `names`, and the `known` boxes hold its values."""
    examples = [Example(each, {}) for each in (page, *others)]
    page_text, landmarks = examples[0].page_text, _usable(landmarks_of(examples))
    parts = Variation(examples[0], examples[1:]).parts()
    parts = [part for part in parts if not any(part.box.contains(box.cx, box.cy) for box in known)][:MOST_PARTS]
    repeated = RepeatedLabels(page_text)

    def suggested(parts: Sequence[VaryingPart]) -> list[tuple[VaryingPart, Suggestion]]:
        taken = set(names)
        items = [(part, _item(part, Proposer(page_text, registration, part.box, taken, repeated))) for part in parts]
        drafts = [(part, _with_landmarks(item, part, landmarks, registration)) for part, item in items if item]
        size = round(registration.sample[0]), round(registration.sample[1])
        template = Template(Item(Struct(items_of([draft for _, draft in drafts])), "trial"), page=size)
        seen = [_seen_on(template, example) for example in examples] if drafts else []
        return [(part, own) for part, draft in drafts if (own := as_tried(draft, part.box, seen)).fields]

    # Again without those that failed, which took names and print from the others.
    return [each for _, each in suggested([part for part, _ in suggested(parts)])]


def items_of(suggestions: Sequence[Suggestion], present: Sequence[Item] = ()) -> tuple[Item, ...]:
    """With each landmark once, and none that is a label of theirs or of the `present` items."""
    items = [each.item for each in suggestions]
    taken = [_corners(each.at) for item in (*present, *items) for each in within(item) if each.at]
    needed = [each.landmark for each in suggestions if each.landmark]
    for landmark in (*needed, *(landmark for each in suggestions for landmark in each.spare)):
        own = _corners(landmark.at) if landmark.at and (landmark in needed or len(taken) < LANDMARKS) else None
        if own and not any(2 * own.shared_area(box) > min(own.area, box.area) for box in taken):
            items.append(landmark)
            taken.append(own)
    return tuple(items)


def with_fields(suggestion: Suggestion, names: Mapping[str, str]) -> Suggestion | None:
    """Only the fields among `names`, under their new names. The others are still passed over."""
    own = [each.name for each in within(suggestion.item) if each.name]
    last = max((own.index(each.name) for each in suggestion.fields if each.name in names), default=-1)
    if last < 0:
        return None

    def renamed(field: Item) -> Item:
        if field.name in names:
            return replace(field, name=names[field.name])
        return replace(field, name="", unit="", optional=field.optional or own.index(field.name) > last)

    return replace(suggestion, item=with_fields_changed(suggestion.item, renamed))


def as_tried(draft: Suggestion, box: Box, seen: Sequence[Mapping[str, Sequence[TriedValue]]]) -> Suggestion:
    """`seen` has each page's values by field, the shown page first. Fields that do not vary are not offered."""
    fields = []
    is_labelled = any(isinstance(each.shape, Constant) or each.table for each in members(draft.item))
    is_labelled = is_labelled or any(each.at for each in within(draft.item))

    def tried(field: Item) -> Item:
        own = [page.get(field.name, ()) for page in seen]
        texts = tuple(_summary(field, each) for each in own)
        field = _retyped(field, [value.text for each in own for value in each], lacking=not all(texts))
        keys = [key for each in own if (key := text_key(" ".join(value.text for value in each)))]
        found, commonest = len(keys) / len(own), _commonest_share(keys) if len(own) > 1 else 0.0
        if found >= LEAST_FOUND and (commonest < 1 or (is_labelled and found < FOUND)):
            is_anything = not is_labelled and kind_of(field.shape) == "text"
            is_sound = fmean(not value.is_doubted for each in own for value in each) >= FOUND and not is_anything
            advised = found >= (FOUND if is_labelled else 1) and commonest <= COMMONEST and is_sound
            boxes = [value.box for value in own[0] if value.box]
            kind = "table" if field.table else kind_of(field.shape)
            fields.append(SuggestedField(field.name, kind, Box.around(boxes or [box]), texts, advised))
        return field

    return replace(draft, item=with_fields_changed(draft.item, tried), fields=tuple(fields))


def _commonest_share(keys: Sequence[str]) -> float:
    """Words that differ in a letter or two were misread, but numbers that do are others."""

    def same(one: str, other: str) -> bool:
        return one == other or ((one.isalpha() or len(one) > LONGEST_CODE) and fuzz.ratio(one, other) >= MISREAD)

    return max((sum(same(one, other) for other in keys) / len(keys) for one in keys), default=1.0)


def _summary(field: Item, values: Sequence[TriedValue]) -> str:
    if field.table and values:
        return f"{len(values)} row{'s' * (len(values) > 1)}"
    return "; ".join(value.text for value in values)


def _retyped(field: Item, texts: Sequence[str], *, lacking: bool) -> Item:
    """One page suggested the type, and the others may need a wider one. One odd value may be a misreading."""
    shape = field.shape
    if not isinstance(shape, Variable) or not texts or field.repeated:
        return field
    odd = [text for text in texts if not (typed := interpret(shape, text)) or typed.problem]
    is_guess = shape.kind == "text" and field.optional
    if is_guess or len(odd) > 1 or shape.kind in ("pattern", "date"):
        wider = variable_for(field.name, [text for text in texts if len(odd) > 1 or text not in odd] or texts)
        shape = wider if is_guess or wider.kind != "text" else shape
    return replace(field, shape=shape, optional=field.optional and lacking)


def _item(part: VaryingPart, proposer: Proposer) -> Item | None:
    if isinstance(part.content, Segment):
        return proposer.group(part.content)
    if isinstance(part.content, Lines):
        return proposer.list_of(part.content.heading, part.content.lines)
    return proposer.table()


def _usable(landmarks: Sequence[Landmark]) -> list[Landmark]:
    worded = [each for each in landmarks if len(folded(each.text)) >= SHORTEST_LANDMARK and not has_digit(each.text)]
    return worded or [each for each in landmarks if each.text[0].isalpha()]


def _with_landmarks(
    item: Item, part: VaryingPart, landmarks: Sequence[Landmark], registration: Registration
) -> Suggestion:
    """The title tells the form from others, and the nearest fixed print leads to a value that has no label."""

    def constant(landmark: Landmark) -> Item:
        return Item(Constant(landmark.text), at=registration.to_zone(landmark.spans[0].box), optional=True)

    free = [landmark for landmark in landmarks if not landmark.spans[0].box.shared_area(part.box)]
    spare = [*free[:1], *sorted(free, key=lambda landmark: -len(landmark.text) * landmark.labels)[:LANDMARKS]]
    nearest = min(free, key=lambda landmark: abs(landmark.spans[0].box.cy - part.box.cy), default=None)
    is_loose = nearest and not any(each.at for each in members(item))
    return Suggestion(item, (), constant(nearest) if nearest and is_loose else None, tuple(map(constant, spare)))


def _seen_on(template: Template, example: Example) -> dict[str, list[TriedValue]]:
    """As repaired, since `15o` is neither another value than `150` nor a code. A table's row is one value."""
    rows: dict[str, list[TriedValue]] = {}
    for claim in match(template, example.finder).claims:
        if claim.span and claim.is_value and claim.path:
            text = claim.fit.text if claim.fit else claim.span.text
            value = TriedValue(text, claim.span.box, bool(claim.doubt))
            rows.setdefault(claim.path.partition(".")[0], []).append(value)
    seen: dict[str, list[TriedValue]] = {}
    for row, cells in rows.items():
        box = Box.around(cell.box for cell in cells if cell.box)
        own = TriedValue(" ".join(cell.text for cell in cells), box, any(cell.is_doubted for cell in cells))
        seen.setdefault(row.partition("[")[0], []).append(own)
    return seen


def _corners(zone: Zone) -> Box:
    return Box(*(edge.amount for edge in (zone.x0, zone.y0, zone.x1, zone.y1)))
