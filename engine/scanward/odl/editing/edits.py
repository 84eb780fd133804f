"""Changes to a parsed template. Each gives a checked template, with its comments, whose formulas mean what they did."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from scanward.odl.formulas import field_names, renamed
from scanward.odl.pages import page_numbers
from scanward.odl.parser import parse
from scanward.odl.pen import is_pen_field
from scanward.odl.printer import print_template
from scanward.odl.resolve import Address, Placed, fields_named, is_field, resolved, walk, with_definition
from scanward.odl.tree import (
    Constant,
    Formula,
    Item,
    PageBreak,
    Reference,
    Struct,
    Template,
    Union,
    Variable,
    Zone,
)

_Identity = tuple[tuple[int, int], ...]
_NOT_PARSED = Item(Constant("")).position


def members(item: Item) -> tuple[Item, ...]:
    return item.shape.items if isinstance(item.shape, Struct | Union) else ()


def with_members(group: Item, items: Sequence[Item]) -> Item:
    assert isinstance(group.shape, Struct | Union)
    return replace(group, shape=type(group.shape)(tuple(items)))


def with_fields_changed(item: Item, change: Callable[[Item], Item]) -> Item:
    """`change` gets the outermost items that have a name, so a table counts as one."""
    if item.name:
        return change(item)
    return with_members(item, [with_fields_changed(each, change) for each in members(item)]) if members(item) else item


def item_at(template: Template, address: Address) -> Item:
    item = resolved(template)
    for index in address:
        item = members(item)[index]
    return item


def changed(template: Template, address: Address, change: Callable[[Item], Item]) -> Template:
    """`change` gets the item with its own definition laid over it, and the references within it as they are."""
    return _checked(_with_formulas_kept(template, _changed(template, address, change)))


def replaced(template: Template, address: Address, item: Item) -> Template:
    return changed(template, address, lambda _: item)


def added(template: Template, items: Sequence[Item], page: int = 0) -> Template:
    """New root items go last on their written `page`, or on the last one, but before the formulas that close it.

    A lone landmark that one of them takes for its label is no longer needed.
    """
    labels = {(member.shape, member.at) for item in items for member in members(item) if member.at}

    def add(root: Item) -> Item:
        if isinstance(root.shape, Union):
            return replace(root, shape=Struct((Item(root.shape), *items)))
        numbered = list(zip(page_numbers(members(root)), members(root), strict=True))
        own = page or max((number for number, _ in numbered), default=1)
        numbered = [
            (n, item) for n, item in numbered if n != own or item.comments or (item.shape, item.at) not in labels
        ]
        present, end = [item for _, item in numbered], sum(number <= own for number, _ in numbered)
        while end and isinstance(present[end - 1].shape, Formula) and not isinstance(items[0].shape, Formula):
            end -= 1
        return with_members(root, (*present[:end], *items, *present[end:]))

    return changed(template, (), add)


def removed(template: Template, address: Address) -> Template:
    """Labels that served only this item go with it, and so do the formulas that used it.

    A field among others only loses its name: the 373 of `373/461` must still be passed over to reach the 461.
    So does a table's column that has a heading, lest its cells be taken for a neighbour's.
    """
    item, root = item_at(template, address), resolved(template)
    others = [each for each in walk(root) if is_field(each.item) and not each.is_in([address])]
    while len(address) > 1 and not isinstance(item.shape, Formula):
        if any(other.is_in([address[:-1]]) for other in others):
            break
        address = address[:-1]
    if address and item_at(template, address[:-1]).table:
        if item.name and item.headings:
            passed_over = Item(Variable("text"), optional=True, headings=item.headings, comments=item.comments)
            return changed(template, address, lambda _: passed_over)
    elif len(address) > 1 and is_field(item_at(template, address)) and _is_printed(item):
        return changed(template, address, lambda field: replace(field, name="", always_review=False, unit="", role=""))
    return _checked(_with_formulas_kept(template, _without(template, address)))


def _is_printed(item: Item) -> bool:
    return not isinstance(item.shape, Formula) and not is_pen_field(item)


def with_column(template: Template, table: Address, column: Item) -> Template:
    """It goes after the table's named columns. Those that are passed over give up its headings."""
    taken = {heading.casefold() for heading in column.headings}

    def add(rows: Item) -> Item:
        items = []
        for item in members(rows):
            kept = tuple(heading for heading in item.headings if item.name or heading.casefold() not in taken)
            items += [replace(item, headings=kept)] if kept or not item.headings else []
        end = max(at for at, item in enumerate(items, 1) if item.name and not isinstance(item.shape, Formula))
        return with_members(rows, (*items[:end], column, *items[end:]))

    return changed(template, table, add)


def with_page(template: Template, after: int, size: tuple[int, int], items: Sequence[Item]) -> Template:
    """A new page with those items, after the written page of that number."""

    def renumbered(item: Item) -> Item:
        return replace(item, on_pages=tuple(number + (number > after) for number in item.on_pages))

    def insert(root: Item) -> Item:
        present = [renumbered(item) for item in members(root)] if isinstance(root.shape, Struct) else [Item(root.shape)]
        end = sum(number <= after for number in page_numbers(present))
        while end and isinstance(present[end - 1].shape, Formula):
            end -= 1
        start = Item(PageBreak(size if size != template.page else None))
        return replace(root, shape=Struct((*present[:end], start, *items, *present[end:])))

    return changed(template, (), insert)


def with_pages_joined(template: Template, page: int, change: Callable[[Item], Item | None]) -> Template:
    """A written page becomes part of the one before. Its items are changed on the way, and dropped for None."""

    def renumbered(item: Item) -> Item:
        return replace(item, on_pages=tuple(sorted({number - (number >= page) for number in item.on_pages})))

    def join(root: Item) -> Item:
        items = (
            item if number != page or isinstance(item.shape, Formula) else change(item)
            for number, item in zip(page_numbers(members(root)), members(root), strict=True)
            if number != page or not isinstance(item.shape, PageBreak)
        )
        return with_members(root, [renumbered(item) for item in items if item])

    return changed(template, (), join)


def without_page(template: Template, page: int) -> Template:
    """A written page after the first goes, with all that is on it and the formulas that used that."""

    def off_the_page(item: Item) -> Item:
        return replace(item, on_pages=tuple(number for number in item.on_pages if number != page))

    root = with_members(template.root, [off_the_page(item) for item in members(template.root)])
    return with_pages_joined(replace(template, root=root), page, lambda _: None)


def with_zone(template: Template, address: Address, zone: Zone) -> Template:
    """A landmark that the zone leaves behind is forgotten, or it would pull the page's other zones out of place."""

    def cleared(item: Item) -> Item:
        item = replace(item, at=None) if item.at and _apart(item.at, zone) else item
        return with_members(item, [cleared(member) for member in members(item)]) if members(item) else item

    return changed(template, address, lambda item: replace(cleared(item), zone=zone))


def with_name(template: Template, name: str) -> Template:
    return _checked(replace(template, root=replace(template.root, name=name)))


def _checked(template: Template) -> Template:
    return parse(print_template(template))


def _apart(one: Zone, other: Zone) -> bool:
    sides = (one.x1, other.x0), (other.x1, one.x0), (one.y1, other.y0), (other.y1, one.y0)
    return any(end.unit == start.unit and end.amount <= start.amount for end, start in sides)


def _without(template: Template, address: Address) -> Template:
    index = address[-1]
    return _changed(template, address[:-1], lambda g: with_members(g, members(g)[:index] + members(g)[index + 1 :]))


def _references(item: Item) -> Iterator[str]:
    if isinstance(item.shape, Reference):
        yield item.shape.name
    for member in members(item):
        yield from _references(member)


def _changed(template: Template, address: Address, change: Callable[[Item], Item]) -> Template:
    """A definition with one use is changed where it stands; a shared one is copied to the use, which alone changes."""
    definitions = {definition.name: definition for definition in template.definitions}
    uses = [name for item in (template.root, *template.definitions) for name in _references(item)]

    def descend(item: Item, rest: Address, shared: bool) -> Item:
        if isinstance(item.shape, Reference):
            definition = definitions[item.shape.name]
            shared = shared or uses.count(definition.name) > 1
            before = with_definition(item, definition)
            after = descend(before, rest, shared)
            plain = definition == Item(definition.shape, definition.name, comments=definition.comments)
            if after.shape == before.shape and plain:
                return replace(after, shape=item.shape)
            if shared or not plain or not isinstance(after.shape, Struct | Union):
                return after
            definitions[definition.name] = replace(definition, shape=after.shape)
            return replace(after, shape=item.shape)
        if not rest:
            return change(item)
        items = list(members(item))
        items[rest[0]] = descend(items[rest[0]], rest[1:], shared)
        return with_members(item, items)

    root = descend(template.root, address, False)
    return replace(template, root=root, definitions=tuple(definitions.values()))


def _by_identity(template: Template) -> dict[_Identity, Placed]:
    """Parsed items by where they and the groups round them were written, which an edit leaves as it is."""
    identities: dict[Address, _Identity] = {(): ()}
    found = {}
    for each in walk(resolved(template)):
        identities[each.address] = identities[each.address[:-1]]
        if each.item.position != _NOT_PARSED:
            identities[each.address] += (each.item.position,)
            found[identities[each.address]] = each
    return found


def _with_formulas_kept(before: Template, after: Template) -> Template:
    """Formulas follow their fields to a new name, and go when one of them goes."""
    old, new = _by_identity(before), _by_identity(after)
    old_fields = {each.path: identity for identity, each in old.items() if is_field(each.item)}
    for identity, was in old.items():
        now = new.get(identity)
        if not isinstance(was.item.shape, Formula) or now is None or now.item.shape != was.item.shape:
            continue
        expression = was.item.shape.expression
        identities = {
            name: old_fields[fields_named(name, was.scope, old_fields)[0]] for name in field_names(expression)
        }
        meant = {name: new.get(each) for name, each in identities.items()}
        paths = [each.path for each in walk(resolved(after)) if is_field(each.item)]
        names = {
            name: _name_for(each.path, name, now.scope, paths)
            for name, each in meant.items()
            if each and is_field(each.item)
        }
        if len(names) < len(meant):
            after = _without(after, now.address)
            new = _by_identity(after)
        elif (formula := Formula(renamed(expression, names.__getitem__))) != was.item.shape:
            after = _with_formula(after, now.address, formula)
    return after


def _with_formula(template: Template, address: Address, formula: Formula) -> Template:
    return _changed(template, address, lambda item: replace(item, shape=formula))


def _name_for(path: str, written: str, scope: str, paths: Sequence[str]) -> str:
    """The name as written if it still means `path`, or else the shortest that does."""
    steps = path.replace("[]", "").split(".")
    ends = [".".join(steps[start:]) for start in reversed(range(len(steps)))]
    return next((name for name in (written, *ends) if fields_named(name, scope, paths) == [path]), ends[-1])
