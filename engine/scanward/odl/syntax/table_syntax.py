"""The phrases that speak of tables: `under("Result")`, `except("Method")` and `until("Comment")`.

None of their words is reserved, so they are told by the texts in brackets after them.
"""

from collections.abc import Sequence
from typing import cast

from scanward.odl.syntax.arguments import Part, is_rule
from scanward.odl.syntax.grammar import Node, mistake
from scanward.odl.syntax.lexing import read_string

WORD_LISTS = {"under": "headings", "except": "exceptions", "until": "endings"}
"""Each phrase, and the attribute of an item that holds its texts."""


def without_word_lists(suffixes: Sequence[Part]) -> tuple[list[Part], dict[str, tuple[str, ...]]]:
    """An item's other suffixes, and its lists of texts by attribute. A phrase that comes twice adds up."""
    others: list[Part] = []
    lists: dict[str, tuple[str, ...]] = {}
    for suffix in suffixes:
        word = others[-1] if others else None
        if isinstance(word, str) and word in WORD_LISTS and _lists_texts(suffix):
            attribute = WORD_LISTS[str(others.pop())]
            lists[attribute] = (*lists.get(attribute, ()), *_texts(cast(Node, suffix), word))
        else:
            others.append(suffix)
    return others, lists


def _lists_texts(suffix: Part) -> bool:
    """A field may be named `until`, and have a zone in brackets."""
    return is_rule(suffix, "arguments") and not any(is_rule(child, "zone") for child in cast(Node, suffix).children)


def _texts(listed: Node, word: str) -> list[str]:
    texts = [read_string(str(child)) if is_rule(child, "STRING") else "" for child in listed.children]
    if not texts or not all(text.strip() for text in texts):
        raise mistake(listed, "texts in double quotes belong here", f'Write: {word}("First", "Second")')
    return texts
