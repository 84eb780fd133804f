"""A symbol such as ♥ before a value, which readers pass over and the ink check would ask about on every page."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from scanward.extraction.learning.learn import is_as_typed
from scanward.extraction.values import Value
from scanward.odl.tree import Constant, Item, Struct, Template

FEWEST_EXAMPLES = 2
SYMBOL = Item(Constant("◆"), optional=True, comments=("Every example has a symbol here that is not read.",))


def with_symbols(template: Template, examples: Sequence[tuple[Mapping[str, Value], Mapping[str, str]]]) -> Template:
    """From the values found on each example, and those typed. Ink on one example alone may well be a blot."""
    marked = Counter(
        path
        for found, typed in examples
        for path, value in found.items()
        if _has_ink_before(value) and is_as_typed(value.text, typed.get(path, ""))
    )
    paths = [path for path, count in marked.items() if count >= max(FEWEST_EXAMPLES, len(examples) - 1)]
    return replace(template, root=_before(template.root, paths)) if paths else template


def _has_ink_before(value: Value) -> bool:
    """A flat mark may be a minus sign, which must go on being asked about."""
    mark, box = value.mark, value.box
    return bool(mark and box and box.x0 - 2 * box.height < mark.x0 < box.x0 and 2 * mark.height > box.height)


def _before(item: Item, names: Collection[str]) -> Item:
    if not isinstance(item.shape, Struct) or item.repeated:
        return item
    groups = ((SYMBOL, each) if each.name in names else (_before(each, names),) for each in item.shape.items)
    return replace(item, shape=Struct(tuple(each for group in groups for each in group)))
