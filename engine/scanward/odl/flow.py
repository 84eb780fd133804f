"""How a list that continues spreads the items of its page over that page and the ones that it runs on to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from scanward.odl.resolve import is_choice, is_field, walk
from scanward.odl.tree import Constant, Item, Length, Skip, Struct, Union, Variable, Zone

# Well below the paper's edge, since a page may be longer than the sample.
_PAGE_END = Length(3, "h")


@dataclass(frozen=True, slots=True)
class PageFlow:
    """The items of the list's `first` page and of its `later` ones. The `opening` is on the first alone."""

    opening: tuple[Item, ...]
    first: tuple[Item, ...]
    later: tuple[Item, ...]


def flowing(items: Sequence[Item]) -> PageFlow | None:
    """For the resolved items of one written page; None if no list on it continues."""
    if not any(each.continues for item in items for each in within(item)):
        return None
    parts = [part for item in _grouped(items) for part in _cut_after_lists(item)]
    at = next(at for at, part in enumerate(parts) if any(each.continues for each in within(part)))
    opening, first, later = [], [], []
    for index, part in enumerate(parts):
        if index == at:
            first.append(_to_page_end(part))
            later.append(_resumed(part))
        elif part.on_pages:
            first.append(part)
            later.append(loosened(part))
        elif floats(part, parts[at], written_after=index > at):
            moving = _to_page_end(loosened(part)) if list_in(part) else loosened(part)
            first.append(replace(moving, flow="floating"))
            later.append(_resumed(part) if list_in(part) else first[-1])
        else:
            opening.append(part)
            first.append(part)
    return PageFlow(tuple(opening), tuple(first), tuple(later))


def floats(item: Item, table: Item, *, written_after: bool) -> bool:
    """Whether the table pushes the item along: it comes later, and has a label to be found by wherever it lands."""
    top, table_top = top_of(item), top_of(table)
    later = written_after
    if top and table_top and top.unit == table_top.unit:
        later = top.amount > table_top.amount
    return later and (_has_label(item) or not any(each.zone for each in within(item)))


def loosened(item: Item) -> Item:
    """The item as found by its label, anywhere. One with a value that is found by its place stays as it is."""
    placed_value = any(each.zone and _is_value(each) for each in within(item))
    return _unplaced(item) if _has_label(item) and not placed_value else item


def pushed_by(item: Item, table: Item) -> Item:
    """An item that was placed on another page, made to follow the table: by its label, or with its zones lowered."""
    item = loosened(item)
    down = max(level_of(table) - level_of(item) + 1, 0)

    def lowered(zone: Zone | None) -> Zone | None:
        if zone is None or zone.y0.unit != "px":
            return zone
        return replace(zone, y0=Length(zone.y0.amount + down), y1=Length(zone.y1.amount + down))

    def moved(each: Item) -> Item:
        if isinstance(each.shape, Struct | Union):
            each = replace(each, shape=type(each.shape)(tuple(map(moved, each.shape.items))))
        return replace(each, zone=lowered(each.zone), at=lowered(each.at))

    return moved(item)


def level_of(item: Item) -> float:
    """How far down the sample it begins, in pixels; 0 where it does not say."""
    return top.amount if (top := top_of(item)) and top.unit == "px" else 0.0


def list_in(item: Item) -> Item | None:
    """The list of fields that a group ends with, after its headings."""
    last = item.shape.items[-1] if _is_plain_group(item) and isinstance(item.shape, Struct) else None
    return last if last and _is_list(last) else None


def has_fields(item: Item) -> bool:
    return any(map(is_field, within(item)))


def _grouped(items: Sequence[Item]) -> Iterator[Item]:
    """Labels and values that stand loose in the source become groups, so that they move together."""
    run: list[Item] = []
    for item in items:
        is_group = isinstance(item.shape, Struct | Union) and not is_choice(item.shape) and not item.repeated
        leads_on = bool(run) and (isinstance(run[-1].shape, Skip) or not (_is_value(run[-1]) or run[-1].at))
        alone = is_group or item.on_pages or (item.zone and not leads_on)
        if run and (alone or (item.at and any(map(_is_value, run)))):
            yield from _wrapped(run)
            run = []
        if alone:
            yield Item(Struct((item,))) if _is_list(item) else item
        else:
            run.append(item)
    yield from _wrapped(run)


def _wrapped(run: Sequence[Item]) -> Sequence[Item]:
    """Landmarks that lead to no value each stand by themselves."""
    return [Item(Struct(tuple(run)))] if any(map(has_fields, run)) else run


def _cut_after_lists(group: Item) -> Iterator[Item]:
    """Each list with its headings as a group of its own, and so too the fields before and after it."""
    if not _is_plain_group(group) or not isinstance(group.shape, Struct):
        yield group
        return
    items, start = group.shape.items, 0
    for at in (at for at, item in enumerate(items) if _is_list(item)):
        headings = max((before + 1 for before in range(start, at) if has_fields(items[before])), default=start)
        for piece in filter(None, (items[start:headings], items[headings : at + 1])):
            yield replace(group, shape=Struct(piece), zone=None if start else group.zone)
        start = at + 1
    if not start:
        yield group
    elif rest := tuple(item for at, item in enumerate(items[start:]) if at or not isinstance(item.shape, Skip)):
        yield replace(group, shape=Struct(rest), zone=None)


def _resumed(table: Item) -> Item:
    return replace(_to_page_end(_unplaced(table)), flow="resumed")


def _to_page_end(table: Item) -> Item:
    """The list of a group, marked as one that continues, with room down to the foot of the page."""

    def lengthened(item: Item) -> Item:
        item = replace(item, zone=replace(item.zone, y1=_PAGE_END)) if item.zone else item
        if item.repeated and isinstance(item.shape, Struct):
            return replace(item, shape=Struct(tuple(map(lengthened, item.shape.items))))
        return item

    assert isinstance(table.shape, Struct)
    *headings, rows = table.shape.items
    return replace(lengthened(table), shape=Struct((*headings, replace(lengthened(rows), continues=True))))


def _unplaced(item: Item) -> Item:
    if isinstance(item.shape, Struct | Union):
        item = replace(item, shape=type(item.shape)(tuple(map(_unplaced, item.shape.items))))
    return replace(item, zone=None, at=None)


def within(item: Item) -> Iterator[Item]:
    """The item and all that is in it."""
    return (placed.item for placed in walk(Item(Struct((item,)))))


def top_of(item: Item) -> Length | None:
    return next((zone.y0 for each in within(item) if (zone := each.zone or each.at)), None)


def _has_label(item: Item) -> bool:
    """Whether it begins with fixed text."""
    first = next((each for each in within(item) if _is_value(each) or isinstance(each.shape, Constant)), None)
    return first is not None and isinstance(first.shape, Constant)


def _is_value(item: Item) -> bool:
    return isinstance(item.shape, Variable) or is_field(item)


def _is_list(item: Item) -> bool:
    return item.repeated and bool(item.name)


def _is_plain_group(item: Item) -> bool:
    return isinstance(item.shape, Struct) and bool(item.shape.items) and not item.repeated
