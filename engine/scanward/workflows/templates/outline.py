"""A template as a list of its fields, groups and rules."""

from dataclasses import dataclass

from scanward.odl.editing.edits import members
from scanward.odl.editing.item_settings import ItemSettings, settings_in
from scanward.odl.pages import template_pages
from scanward.odl.resolve import Address, is_field, resolved, walk
from scanward.odl.tree import EVERY_PAGE, Formula, Item, Struct, Template
from scanward.workflows.templates.paging import page_at


@dataclass(frozen=True, slots=True)
class OutlineEntry:
    """A field, a named group of fields, a rule, or a column that is passed over.

    `zone` is the nearest item round it that has one.
    """

    address: Address
    path: str
    settings: ItemSettings
    parent: Address | None
    zone: Address | None
    line: int
    in_row: bool
    """Whether it shares with other fields a group that could repeat."""
    pages: str = ""
    """Where a template has several pages: "2", "1, 3", "all", or "2+" for wherever the list on page 2 ends."""

    @property
    def is_field(self) -> bool:
        return bool(self.settings.name) and self.settings.kind != "group"

    @property
    def table(self) -> Address | None:
        """The table that it is, or is a column of."""
        if self.settings.table:
            return self.address
        return self.address[:-1] if self.settings.column else None


def outline(template: Template) -> list[OutlineEntry]:
    root = resolved(template)
    placed = {each.address: each for each in walk(root)}
    fields = [address for address, each in placed.items() if is_field(each.item)]
    with_fields = {address[:end] for address in fields for end in range(len(address))}
    pushed = {each.path for page in template_pages(template) if page.overflow for each in walk(page.template.root)}
    entries: dict[Address, OutlineEntry] = {}
    for address, each in placed.items():
        group = placed[address[:-1]].item if address[:-1] else None
        is_formula = isinstance(each.item.shape, Formula)
        is_named_group = bool(each.item.name) and address in with_fields
        is_column = group is not None and group.table
        if is_field(each.item) or is_formula or is_named_group or is_column:
            outwards = [address[:end] for end in range(len(address), 0, -1)]
            entries[address] = OutlineEntry(
                address=address,
                path=each.path if each.item.name else "",
                settings=settings_in(group or root, address),
                parent=next((outer for outer in outwards if outer in entries), None),
                zone=next((outer for outer in outwards if placed[outer].item.zone), None),
                line=each.item.position[0],
                in_row=group is not None and _could_repeat(group),
                pages="" if is_formula else _pages_in_words(template, address, is_pushed=each.path in pushed),
            )
    return list(entries.values())


def _could_repeat(group: Item) -> bool:
    return isinstance(group.shape, Struct) and not group.repeated and sum(map(is_field, members(group))) > 1


def _pages_in_words(template: Template, address: Address, *, is_pushed: bool) -> str:
    """A field `is_pushed` if a long list before it can move it to a later page."""
    if len(template_pages(template)) == 1:
        return ""
    if shared := members(template.root)[address[0]].on_pages:
        return "all" if shared == EVERY_PAGE else ", ".join(map(str, shared))
    page = page_at(template, address)
    return f"{page}+" if is_pushed else str(page)
