"""The part of the type check that concerns a whole record: its pages, its subject and its date."""

from collections.abc import Sequence

from scanward.odl.flow import within
from scanward.odl.mistakes import mistake_in
from scanward.odl.pages import page_numbers
from scanward.odl.resolve import Placed, is_field, resolved
from scanward.odl.tree import EVERY_PAGE, ROLE_WORDS, Formula, Item, PageBreak, Struct, Template, Variable

_OUTERMOST = "Put it directly in the source struct, outside any other braces."


def check_pages(template: Template, placed: Sequence[Placed]) -> None:
    for definition in (*template.definitions, template.root):
        if definition.role or definition.continues or definition.on_pages:
            raise mistake_in(definition, "this option cannot stand on a definition", "Put it on an item in the source.")
    root = resolved(template)
    items = root.shape.items if isinstance(root.shape, Struct) else ()
    numbers = page_numbers(items)
    for each in placed:
        outermost = bool(items) and len(each.address) == 1
        if isinstance(each.item.shape, PageBreak) and not outermost:
            raise mistake_in(each.item, "a page cannot begin inside a group", _OUTERMOST)
        if each.item.on_pages and not outermost:
            raise mistake_in(each.item, "only a whole group can be on several pages", _OUTERMOST)
        if each.item.on_pages:
            _check_shared(each.item, numbers[each.address[0]], numbers[-1])
        if each.item.continues:
            _check_continuing(each, items[each.address[0]] if items else None)
    _check_no_page_is_empty(items, numbers)


def check_roles(placed: Sequence[Placed]) -> None:
    first: dict[str, Placed] = {}
    for each in (each for each in placed if each.item.role):
        item, word = each.item, ROLE_WORDS[each.item.role]
        if not is_field(item) or isinstance(item.shape, Formula):
            raise mistake_in(item, f"{word} belongs on a field that is printed", "Put it after a field's name.")
        if "[" in each.path:
            raise mistake_in(
                item, f"{word} cannot be in a list", "A record has only one. Mark a field outside the list."
            )
        if item.role == "date" and not (isinstance(item.shape, Variable) and item.shape.kind == "date"):
            raise mistake_in(item, f"{item.name} is not a date", "Write it like this: date seen record_date;")
        if first.setdefault(item.role, each) is not each:
            raise mistake_in(
                item, f"{first[item.role].path} is the {word} already", "A record has only one. Remove one."
            )


def _check_shared(item: Item, own: int, count: int) -> None:
    if isinstance(item.shape, Formula):
        raise mistake_in(item, "a formula is not on the page", "It holds for the whole record.")
    if any(each.repeated and each.name for each in within(item)):
        raise mistake_in(item, "a list cannot be printed again on other pages", "If it goes on, write: rows continues")
    if item.on_pages == EVERY_PAGE:
        return
    if item.on_pages[-1] > count:
        raise mistake_in(item, f"there is no page {item.on_pages[-1]}", "Each further page begins with: next page;")
    if own not in item.on_pages:
        raise mistake_in(item, f"it is written on page {own}, which it leaves out", "Move it to one of its pages.")


def _check_continuing(placed: Placed, outermost: Item | None) -> None:
    item = placed.item
    if not item.repeated:
        raise mistake_in(item, "only a list continues", "Write it like this: { ... }[] rows continues;")
    in_plain_group = outermost and isinstance(outermost.shape, Struct) and not outermost.repeated
    if outermost is None or len(placed.address) > (2 if in_plain_group else 1):
        hint = "Put it in the source struct, or in one group there with its headings."
        raise mistake_in(item, "this list lies too deep to continue", hint)


def _check_no_page_is_empty(items: Sequence[Item], numbers: Sequence[int]) -> None:
    printed = (not isinstance(item.shape, PageBreak | Formula) for item in items)
    filled = {number for number, is_printed in zip(numbers, printed, strict=True) if is_printed}
    for number, item in zip(numbers, items, strict=True):
        if isinstance(item.shape, PageBreak) and (empty := {number - 1, number} - filled):
            hint = "Give it a field, or a title that it is known by."
            raise mistake_in(item, f"there is nothing on page {min(empty)}", hint)
