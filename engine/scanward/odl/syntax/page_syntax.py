"""The phrases that speak of pages: `next page`, `on every page` and `on pages(1, 3)`.

None of their words is reserved, so they are told by standing together.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import cast

from scanward.odl.syntax import arguments
from scanward.odl.syntax.arguments import Part, bare_word, is_rule
from scanward.odl.syntax.grammar import Node, mistake, position
from scanward.odl.tree import EVERY_PAGE, Item, PageBreak

_LARGEST_PAGE = 10**6
_PHRASE_LENGTH = 3


def page_size(node: Node, width: int | Decimal, height: int | Decimal) -> tuple[int, int]:
    if not all(isinstance(side, int) and 0 < side < _LARGEST_PAGE for side in (width, height)):
        raise mistake(node, "this is no page size", "Give it in whole pixels: page 2480 x 3508;")
    return int(width), int(height)


def is_page_break(node: Node) -> bool:
    return node.data == "item" and node.children[1:2] == ["page"] and bare_word(node.children[0]) == "next"


def page_break(node: Node) -> Item:
    item = Item(PageBreak(), position=position(node))
    for suffix in node.children[2:]:
        if suffix == "optional":
            item = replace(item, optional=True)
        elif suffix == "repeats":
            item = replace(item, repeated=True)
        elif is_rule(suffix, "size") and item.shape == PageBreak():
            size = cast(Node, suffix)
            # More digits than these are too many for a page, and could be too many for `int`.
            sides = (int(side.lstrip("0")[:9] or 0) for side in re.findall(r"\d+", str(size.children[0])))
            item = replace(item, shape=PageBreak(page_size(size, *sides)))
        else:
            hint = "A page may have a size, be optional and repeat: next page 2480 x 3508 optional repeats;"
            raise mistake(suffix, "this cannot be said of a page", hint)
    return item


def without_pages(suffixes: Sequence[Part]) -> tuple[list[Part], tuple[int, ...]]:
    """An item's other suffixes, and the pages that it is said to be on."""
    for at in range(len(suffixes) - _PHRASE_LENGTH + 1):
        *words, last = suffixes[at : at + _PHRASE_LENGTH]
        others = [*suffixes[:at], *suffixes[at + _PHRASE_LENGTH :]]
        if words == ["on", "every"] and last == "page":
            return others, EVERY_PAGE
        if words == ["on", "pages"] and is_rule(last, "arguments"):
            return others, _numbers(cast(Node, last))
    return list(suffixes), ()


def _numbers(listed: Node) -> tuple[int, ...]:
    texts = [str(child) for child in listed.children]
    if not texts or not all(re.fullmatch(r"[1-9][0-9]{0,3}", text) for text in texts):
        raise mistake(listed, "pages are numbered from 1", "Write: on pages(1, 3)")
    return tuple(sorted({int(arguments.number(child)) for child in listed.children}))
