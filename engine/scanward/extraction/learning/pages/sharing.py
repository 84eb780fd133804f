"""Marks what a learned form prints on several of its pages, such as the header with the patient's number."""

from collections.abc import Sequence
from dataclasses import replace

from scanward.extraction.checks.reading.votes import text_key
from scanward.extraction.learning.pages.page_drafting import PageDrafter, size_of
from scanward.extraction.learning.pages.record_examples import FormPage, pages_showing
from scanward.extraction.matching.alignment import is_value, leaves
from scanward.extraction.matching.matcher import match
from scanward.extraction.page_text import folded
from scanward.odl.editing.edits import members, with_members
from scanward.odl.flow import has_fields, loosened
from scanward.odl.tree import EVERY_PAGE, Constant, Item, Struct, Template, Union

# An example may be misread, so most of its pages are enough.
MOST_PAGES = 0.75

Drafted = list[tuple[FormPage, list[Item]]]


def with_shared(drafted: Drafted, repeated: Sequence[str], drafter: PageDrafter) -> tuple[Drafted, list[str]]:
    """Each repeated field is put on the pages where its item does find it. Also gives notes on where it does not."""
    pages, notes, shared = [page for page, _ in drafted], [], []
    for number, (page, items) in enumerate(drafted, 1):
        marked = []
        for part in (part for group in items for part in _apart(group, repeated)):
            item, paths = part, _paths(part)
            if paths and set(paths) <= set(repeated):
                tries = [item, *_with_later_label(item, paths, drafter)]
                found = [(each, _pages_with(each, number, pages, drafter)) for each in tries]
                item, numbers = max(found, key=lambda pair: len(pair[1]))
                if len(numbers) > 1 or (numbers and any(len(each) > 1 for each in page.pages)):
                    item = replace(item, on_pages=EVERY_PAGE if len(numbers) == len(pages) else numbers)
                else:
                    notes.append(f"{paths[0]} is printed on several pages, but is read and checked on only one.")
            marked.append(item)
        shared.append((page, marked))
    return _with_header_named_once(shared, drafter), notes


def _with_header_named_once(drafted: Drafted, drafter: PageDrafter) -> Drafted:
    """A landmark that other pages print too cannot mark out its page. One that they all print is said to."""
    examples = [page for record in drafter.records for page in record.pages]
    named = {_text(leaf) for _, items in drafted for item in items if item.on_pages for leaf, _ in leaves(item, "")}
    pages = []
    for page, items in drafted:
        own = [record.pages[used[0]] for record, used in zip(drafter.records, page.pages, strict=True) if used]
        kept = []
        for item in items:
            text = _text(item) if page.keys else ""
            showing = [each for each in examples if text in each.letters] if text else []
            if not item.at or all(each in own for each in showing):
                kept += [] if text and text in named else [item]
            elif len(showing) == len(examples) and not any(text in other for other in named):
                kept.append(replace(item, on_pages=EVERY_PAGE))
                named.add(text)
        pages.append((page, kept))
    return pages


def _text(item: Item) -> str:
    return folded(item.shape.text) if isinstance(item.shape, Constant) else ""


def _paths(item: Item) -> list[str]:
    return [path for leaf, path in leaves(item, "") if is_value(leaf) and leaf.name]


def _apart(group: Item, repeated: Sequence[str]) -> list[Item]:
    """Fields that hang on one landmark, each by its own zone, are parted into the repeated ones and the others."""
    parts = members(group)
    is_mixed = {path in repeated for path in _paths(group)} == {True, False}
    if not is_mixed or not all(each.zone for each in parts if has_fields(each)):
        return [group]
    kinds = (
        [each for each in parts if not has_fields(each) or (each.name in repeated) is wanted]
        for wanted in (True, False)
    )
    return [with_members(group, each) for each in kinds]


def _with_later_label(item: Item, paths: Sequence[str], drafter: PageDrafter) -> list[Item]:
    """A running header often words its label more briefly than the first page does."""
    records = drafter.records
    lasts = [max(pages_showing(paths[0], record, records)[1:], default=-1) for record in records]
    later = next((each for each in drafter.fields_on(paths, lasts) if has_fields(each)), None)
    if later is None or not members(later) or not members(item) or loosened(later) == later or loosened(item) == item:
        return []
    label, *rest = members(loosened(item))
    texts = (leaf.shape for each in (label, members(later)[0]) for leaf, _ in leaves(each, ""))
    labels = tuple(Item(shape) for shape in dict.fromkeys(texts) if isinstance(shape, Constant))
    rest = [replace(each, optional=True) if isinstance(each.shape, Constant) else each for each in rest]
    return [Item(Struct((Item(Union(labels)), *rest)))]


def _pages_with(item: Item, own: int, pages: Sequence[FormPage], drafter: PageDrafter) -> tuple[int, ...]:
    """The numbers of the form's pages on which the item gives the typed values; none unless its `own` is one."""
    numbers = []
    for number, page in enumerate(pages, 1):
        template = Template(Item(Struct((loosened(item),))), page=size_of(page, drafter.records))
        right = [
            all(
                claim.span and text_key(claim.fit.text if claim.fit else "") == text_key(record.values[claim.path])
                for claim in match(template, record.pages[at].finder).claims
                if claim.is_value and claim.path in record.values
            )
            for record, used in zip(drafter.records, page.pages, strict=True)
            for at in used
        ]
        if sum(right) >= min(MOST_PAGES * len(right), max(len(right) - 1, 1)):
            numbers.append(number)
    return tuple(numbers) if own in numbers else ()
