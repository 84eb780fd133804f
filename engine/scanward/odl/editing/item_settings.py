"""A field, group or rule as a form shows it: flat, with its label, which in the tree is a neighbour."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from rapidfuzz import fuzz

from scanward.errors import ScanwardError
from scanward.odl.editing.edits import changed, item_at, members, with_members
from scanward.odl.editing.option_edits import scores_text, with_options
from scanward.odl.formulas import print_expression
from scanward.odl.parser import parse_expression
from scanward.odl.resolve import Address, fields, is_choice
from scanward.odl.table_checks import is_column
from scanward.odl.tree import (
    NEXT_LINE,
    NUMBERS,
    CellRun,
    Constant,
    DateOrder,
    Formula,
    Item,
    Kind,
    Marks,
    MarksKind,
    Role,
    Shape,
    Skip,
    Struct,
    Template,
    Union,
    Variable,
)

Form = Kind | Literal["choice", "marks", "formula", "group"]
_SAME_LABEL = 60
"""How alike, in percent, a retyped label must be to keep its place as a landmark."""


@dataclass(frozen=True, slots=True)
class ItemSettings:
    """All that a form lets an author say of one item.

    `label` and `after` are the fixed texts round the value, each as its alternatives. A rule has no name, and
    neither has a table's `column` that is passed over. `table` and `column` only tell what the item is. `cells` counts
    those of a `handwritten` field's comb; it is None for a field with no space of its own, which cannot be that.
    """

    name: str
    kind: Form
    label: tuple[str, ...] = ()
    below_label: bool = False
    after: tuple[str, ...] = ()
    unit: str = ""
    low: Decimal | None = None
    high: Decimal | None = None
    precision: int | None = None
    decimal_mark: Literal["", ".", ","] = ""
    order: DateOrder = ""
    pattern: str = ""
    choices: tuple[str, ...] = ()
    formula: str = ""
    optional: bool = False
    repeated: bool = False
    always_review: bool = False
    loinc: str = ""
    ucum: str = ""
    role: Role = ""
    continues: bool = False
    table: bool = False
    exceptions: tuple[str, ...] = ()
    endings: tuple[str, ...] = ()
    column: bool = False
    headings: tuple[str, ...] = ()
    spanning: bool = False
    handwritten: bool = False
    cells: int | None = None
    marking: MarksKind = "one"
    options: tuple[str, ...] = ()
    scores: str = ""


def settings_at(template: Template, address: Address) -> ItemSettings:
    return settings_in(item_at(template, address[:-1]), address)


def settings_in(parent: Item, address: Address) -> ItemSettings:
    item = members(parent)[address[-1]]
    settings = ItemSettings(
        item.name,
        "group",
        unit=item.unit,
        optional=item.optional,
        repeated=item.repeated,
        always_review=item.always_review,
        loinc=item.loinc,
        ucum=item.ucum,
        role=item.role,
        continues=item.continues,
        table=item.table,
        exceptions=item.exceptions,
        endings=item.endings,
        column=parent.table and is_column(item),
        headings=item.headings,
        spanning=item.spanning,
    )
    if isinstance(item.shape, Formula):
        return replace(settings, kind="formula", formula=print_expression(item.shape.expression))
    if isinstance(shape := item.shape, Variable):
        settings = replace(settings, kind=shape.kind, low=shape.low, high=shape.high, precision=shape.precision)
        settings = replace(settings, decimal_mark=shape.decimal_mark, order=shape.order, pattern=shape.pattern)
        if item.handwritten or (item.zone and not item.at and not item.repeated):
            settings = replace(settings, handwritten=item.handwritten, cells=sum(run.count for run in item.cells))
    elif isinstance(shape, Marks):
        names = tuple(option.name for option in shape.options)
        return replace(settings, kind="marks", marking=shape.kind, options=names, scores=scores_text(shape))
    elif is_choice(item.shape):
        settings = replace(settings, kind="choice", choices=_texts(item))
    if settings.column or not _shares_a_line(parent, address):
        return settings
    siblings, index = members(parent), address[-1]
    start, end = _surroundings(siblings, index)
    return replace(
        settings,
        label=_texts(siblings[start]) if start < index else (),
        below_label=any(map(_goes_down, siblings[start:index])),
        after=_texts(siblings[end]) if end > index else (),
    )


def with_settings(template: Template, address: Address, new: ItemSettings) -> Template:
    """Only what differs is touched, so all that the form cannot show stays as it was written."""
    old = settings_at(template, address)
    _refuse_nonsense(old, new)
    for other in fields(template) if new.role else ():
        if other.item.role == new.role and other.address != address:  # A record has one subject and one date.
            template = changed(template, other.address, lambda item: replace(item, role=""))
    if new.spanning > old.spanning and any(each.spanning for each in members(item_at(template, address[:-1]))):
        raise ScanwardError("another field of this table takes the section titles already")
    template = changed(template, address, lambda item: _set(item, old, new))
    if (old.label, old.below_label, old.after) == (new.label, new.below_label, new.after):
        return template
    if _shares_a_line(item_at(template, address[:-1]), address):
        return changed(template, address[:-1], lambda g: with_members(g, _labelled(members(g), address[-1], old, new)))

    def wrapped(item: Item) -> Item:
        inner = _labelled([replace(item, zone=None, comments=(), on_pages=())], 0, old, new)
        return Item(Struct(tuple(inner)), zone=item.zone, comments=item.comments, on_pages=item.on_pages)

    return changed(template, address, wrapped)


def name_problem(name: str) -> str:
    if not name.strip():
        return "a name is needed"
    return "a name cannot hold . [ ] or `" if set(name) & set(".[]`") or not name.isprintable() else ""


def _refuse_nonsense(old: ItemSettings, new: ItemSettings) -> None:
    may_be_unnamed = new.kind == "group" or (new.column and new.kind != "choice" and not new.spanning)
    if (new.name or (old.name and not may_be_unnamed)) and (problem := name_problem(new.name)):
        raise ScanwardError(problem)
    if new.kind == "choice" and not new.choices:
        raise ScanwardError("a choice needs at least one text to choose")


def _set(item: Item, old: ItemSettings, new: ItemSettings) -> Item:
    spanning = new.spanning and new.kind == "text"
    return replace(
        item,
        shape=_shape(item, old, new),
        name=new.name,
        unit=new.unit,
        optional=new.optional,
        repeated=new.repeated,
        always_review=new.always_review,
        loinc=new.loinc,
        ucum=new.ucum,
        role="" if new.role == old.role == "date" and new.kind != "date" else new.role,
        continues=new.continues and new.repeated,
        exceptions=new.exceptions,
        endings=new.endings,
        headings=() if spanning else new.headings,
        spanning=spanning,
        handwritten=new.handwritten,
        cells=_comb(item, old, new),
    )


def _comb(item: Item, old: ItemSettings, new: ItemSettings) -> tuple[CellRun, ...]:
    """Its gaps are kept so long as it has as many cells."""
    if not new.handwritten or not new.cells:
        return ()
    return item.cells if new.cells == old.cells else (CellRun(new.cells),)


def _shape(item: Item, old: ItemSettings, new: ItemSettings) -> Shape:
    if isinstance(item.shape, Marks):
        return with_options(item.shape, new.marking, new.options, new.scores)
    if new.kind == "group" or new.kind == "marks":
        return item.shape
    if new.kind == "formula":
        return item.shape if new.formula == old.formula else Formula(parse_expression(new.formula))
    if new.kind == "choice":
        return item.shape if new.choices == old.choices else Union(_constants(new.choices, members(item)))
    if new.kind not in NUMBERS:
        order = new.order if new.kind == "date" else ""
        mark = new.decimal_mark if new.kind in ("result", "range") else ""
        return Variable(new.kind, decimal_mark=mark, pattern=new.pattern if new.kind == "pattern" else "", order=order)
    variable = Variable(new.kind, new.low, new.high, decimal_mark=new.decimal_mark)
    if new.kind != "float":
        return variable
    # The count of all digits means something else once the decimals change.
    length = item.shape.length if isinstance(item.shape, Variable) and new.precision == old.precision else None
    return replace(variable, length=length, precision=new.precision)


def _shares_a_line(parent: Item, address: Address) -> bool:
    """A root item with a zone stands by itself, and so does an alternative."""
    return isinstance(parent.shape, Struct) and (len(address) > 1 or members(parent)[address[-1]].zone is None)


def _is_text(item: Item) -> bool:
    """Spellings of a label may stand in groups, of which the first is preferred."""
    spellings = isinstance(item.shape, Union) and not item.name and all(map(_is_text, members(item)))
    return spellings or isinstance(item.shape, Constant)


def _texts(item: Item) -> tuple[str, ...]:
    if isinstance(item.shape, Constant):
        return (item.shape.text,)
    return tuple(text for member in members(item) for text in _texts(member))


def _goes_down(item: Item) -> bool:
    return isinstance(item.shape, Skip) and item.shape.direction == "v"


def _surroundings(siblings: Sequence[Item], index: int) -> tuple[int, int]:
    """Where the label and the text after are; `index` itself for one that is missing."""
    start = index - 1
    while start >= 0 and (isinstance(siblings[start].shape, Skip) or _only_parts(siblings, start)):
        start -= 1
    followed = index + 1 < len(siblings) and _is_text(siblings[index + 1])
    return start if start >= 0 and _is_text(siblings[start]) else index, index + followed


def _only_parts(siblings: Sequence[Item], index: int) -> bool:
    """Whether this is the colon between a label and its value, or something there that may be passed over."""
    item = siblings[index]
    passed_over = isinstance(item.shape, Variable) and item.optional and not item.name
    return index > 0 and _is_text(siblings[index - 1]) and (passed_over or _texts(item) in ((":",), ("=",)))


def _labelled(siblings: Sequence[Item], index: int, old: ItemSettings, new: ItemSettings) -> list[Item]:
    start, end = _surroundings(siblings, index)
    label, between = siblings[start:index][:1], list(siblings[start + 1 : index])
    if new.below_label != old.below_label:
        between = [item for item in between if not isinstance(item.shape, Skip)] + [NEXT_LINE] * new.below_label
    after = siblings[index + 1 : end + 1]
    return [
        *siblings[:start],
        *(label if new.label == old.label else _retyped(label, new.label)),
        *(between if new.label else ()),
        siblings[index],
        *(after if new.after == old.after else _retyped(after, new.after)),
        *siblings[end + 1 :],
    ]


def _retyped(present: Sequence[Item], texts: Sequence[str]) -> list[Item]:
    if not texts:
        return []
    item = present[0] if present else Item(Constant(""))
    same = any(fuzz.ratio(a.casefold(), b.casefold()) >= _SAME_LABEL for a in _texts(item) for b in texts)
    if len(texts) == 1:
        return [replace(item, shape=Constant(texts[0]), at=item.at if same else None, agree=False)]
    if any(map(members, members(item))):
        return [_regrouped(item, texts)]
    known = members(item) or (Item(item.shape, at=item.at),)
    return [replace(item, shape=Union(_constants(texts, known)), name="", at=None)]


def _regrouped(label: Item, texts: Sequence[str]) -> Item:
    """Each spelling stays in its group, and a new one joins that of the spelling before it."""
    groups = members(label)
    spellings: list[list[str]] = [[] for _ in groups]
    at = 0
    for text in texts:
        at = next((number for number, group in enumerate(groups) if text in _texts(group)), at)
        spellings[at].append(text)
    pairs = zip(groups, spellings, strict=True)
    return with_members(label, [item for group, own in pairs for item in _retyped([group], own)])


def _constants(texts: Sequence[str], known: Sequence[Item]) -> tuple[Item, ...]:
    kept = {item.shape: item for item in known}
    return tuple(kept.get(Constant(text), Item(Constant(text))) for text in texts)
