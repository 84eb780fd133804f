"""The fields that the matcher never sees: they are read from the picture of a page, at their places on the sample."""

from dataclasses import replace
from functools import lru_cache

from scanward.odl.resolve import Placed, fields, resolved
from scanward.odl.tree import Item, Marks, Struct, Template, Union, Zone


def is_pen_field(item: Item) -> bool:
    return isinstance(item.shape, Marks) or item.handwritten


def pen_places(item: Item) -> list[Zone]:
    """Where the pen is expected. Empty for boxes that are typed, which are found in the text."""
    if isinstance(item.shape, Marks):
        return [option.at for option in item.shape.options if option.at]
    return [zone for zone in (item.at, item.zone) if zone][:1]


@lru_cache(maxsize=64)
def pen_fields(template: Template) -> tuple[Placed, ...]:
    return tuple(placed for placed in fields(template) if is_pen_field(placed.item))


@lru_cache(maxsize=64)
def printed_part(template: Template) -> Template:
    """The template without its pen fields. Their labels stay, since the form is known by them."""

    def printed(item: Item) -> Item:
        if not isinstance(item.shape, Struct | Union):
            return item
        kept = tuple(printed(member) for member in item.shape.items if not is_pen_field(member))
        return replace(item, shape=type(item.shape)(kept) if kept else Struct(()))

    return replace(template, root=printed(resolved(template)), definitions=()) if pen_fields(template) else template
