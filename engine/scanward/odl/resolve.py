"""What the names in a template stand for: definitions, fields and their paths."""

import difflib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from scanward.odl.tree import Constant, Formula, Item, Marks, Reference, Shape, Struct, Template, Union, Variable

Address = tuple[int, ...]
"""The way from the root to an item, as an index in each group on the way."""

_MOST_NAMES_IN_A_HINT = 12
_OTHER_WORDS = {"string": "text", "str": "text", "number": "float", "decimal": "float", "regex": "pattern"}


@dataclass(frozen=True, slots=True)
class Placed:
    """An item of the resolved tree. `scope` is the path of the group round it; a list's step is `rows[]`."""

    item: Item
    address: Address
    scope: str
    path: str

    def is_in(self, groups: Iterable[Address]) -> bool:
        """Whether it is one of the items at these addresses, or lies within one."""
        return any(self.address[: len(group)] == group for group in groups)


def resolved(template: Template) -> Item:
    """The root with every reference replaced by what it names."""
    definitions = {definition.name: definition for definition in template.definitions}

    def inlined(item: Item) -> Item:
        if isinstance(item.shape, Reference):
            item = with_definition(item, definitions[item.shape.name])
        if isinstance(item.shape, Struct | Union):
            return replace(item, shape=type(item.shape)(tuple(map(inlined, item.shape.items))))
        return item

    return inlined(template.root)


def with_definition(use: Item, definition: Item) -> Item:
    """What is said at the use wins over what is said at the definition."""
    return replace(
        use,
        shape=definition.shape,
        zone=use.zone or definition.zone,
        at=use.at or definition.at,
        repeated=use.repeated or definition.repeated,
        optional=use.optional or definition.optional,
        always_review=use.always_review or definition.always_review,
        unit=use.unit or definition.unit,
        loinc=use.loinc or definition.loinc,
        ucum=use.ucum or definition.ucum,
    )


def is_choice(shape: Shape) -> bool:
    return isinstance(shape, Union) and all(isinstance(item.shape, Constant) for item in shape.items)


def is_field(item: Item) -> bool:
    """Whether a resolved item yields a value: a named variable, choice, question with marks or formula."""
    return bool(item.name) and (isinstance(item.shape, Variable | Marks | Formula) or is_choice(item.shape))


def walk(root: Item) -> Iterator[Placed]:
    """Everything below a resolved root, in written order."""

    def below(group: Item, address: Address, scope: str) -> Iterator[Placed]:
        for index, item in enumerate(group.shape.items if isinstance(group.shape, Struct | Union) else ()):
            step = item.name + "[]" * item.repeated
            path = (f"{scope}.{step}" if scope else step) if item.name else scope
            yield Placed(item, (*address, index), scope, path)
            yield from below(item, (*address, index), path)

    return below(root, (), "")


def fields(template: Template) -> tuple[Placed, ...]:
    return tuple(placed for placed in walk(resolved(template)) if is_field(placed.item))


def field_paths(template: Template) -> tuple[str, ...]:
    """Such as `heart_rate`, `time.day` and `rows[].result`."""
    return tuple(placed.path for placed in fields(template))


def fields_named(name: str, scope: str, paths: Iterable[str]) -> list[str]:
    """The paths that a formula in `scope` may mean by `name`; in a checked template, exactly one.

    The nearest scope that has such a field wins, and a list is never entered from outside. Paths may have their
    numbers (`rows[2].result`, with the scope `rows[2]`) or not.
    """
    paths = list(paths)
    while True:
        prefix = f"{scope}." if scope else ""
        within = [path[len(prefix) :] for path in paths if path.startswith(prefix) and "[" not in path[len(prefix) :]]
        found = [name] if name in within else [path for path in within if path.endswith(f".{name}")]
        if found or not scope:
            return [prefix + path for path in found]
        scope = scope.rpartition(".")[0]


def did_you_mean(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """A hint naming the nearest of `known`; failing that, `otherwise` followed by some of them."""
    by_lower = {name.lower(): name for name in known}
    word = _OTHER_WORDS.get(word.lower(), word) if "int" in by_lower else word
    if close := difflib.get_close_matches(word.lower(), by_lower, 1):
        return f"Did you mean {by_lower[close[0]]}?"
    some = list(by_lower.values())[:_MOST_NAMES_IN_A_HINT]
    return f"{otherwise} {', '.join(some)}." if otherwise and some else ""
