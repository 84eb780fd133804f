"""From the syntax tree to a template. Both syntaxes, and any mix of them, end as the same items."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, cast

from lark import Token

from scanward.errors import OdlError
from scanward.odl.formulas import field_names
from scanward.odl.handwriting import without_cells
from scanward.odl.resolve import did_you_mean, is_choice
from scanward.odl.syntax import arguments
from scanward.odl.syntax.arguments import KINDS, Part, bare_word, is_rule, name_of
from scanward.odl.syntax.grammar import MISSING_SEMICOLON, Node, mistake, position
from scanward.odl.syntax.lexing import read_string
from scanward.odl.syntax.marks_syntax import marks_of, tick_box_of
from scanward.odl.syntax.page_syntax import is_page_break, page_break, page_size, without_pages
from scanward.odl.syntax.table_syntax import without_word_lists
from scanward.odl.tree import (
    LABORATORY,
    NUMBERS,
    ROLE_WORDS,
    Constant,
    Formula,
    Item,
    Kind,
    Reference,
    Shape,
    Skip,
    Struct,
    Template,
    Union,
    Variable,
)

_OPTIONS = {
    "optional": "optional",
    "review": "review",
    "agree": '{ "Total" | "Amount due" } agree',
    "subject": "int patient subject",
    "record_date": "date seen record_date",
    "continues": "{ ... }[] rows continues",
    "table": "{ ... }[] rows table",
    "spanning": "text section spanning",
    "handwritten": "int pulse handwritten in <left, top, right, bottom>",
    "cells": "handwritten cells(3)",
    "under": 'under("Result", "Value")',
    "except": 'except("Method", "Specimen")',
    "until": 'until("Comment")',
    "unit": 'unit "bpm"',
    "loinc": 'loinc "8867-4"',
    "ucum": 'ucum "/min"',
    "decimal": 'decimal ","',
    "in": "in <left, top, right, bottom>",
    "at": "at <left, top, right, bottom>",
}
# Half the short words there are resemble `in` or `at`.
_LONG_OPTIONS = [option for option in _OPTIONS if option not in ("in", "at")]
_ROLES = {word: role for role, word in ROLE_WORDS.items()}


def build(tree: Node, comments: Mapping[int, Sequence[str]]) -> Template:
    statements = cast(list[Node], tree.children)
    defined = {name_of(statement.children[2]) for statement in statements if statement.data == "definition"}
    page, root = None, None
    definitions: list[Item] = []
    samples = tuple(read_string(str(each.children[0])) for each in statements if each.data == "sample")
    for statement in (each for each in statements if each.data != "sample"):
        if statement.data == "page":
            if page is not None:
                raise mistake(statement, "the page size is given twice", "Remove one.")
            page = page_size(statement, *map(arguments.number, statement.children))
            continue
        item = _Builder(comments, defined, abstract=statement.data == "root").statement(statement)
        if statement.data == "definition" and statement.children[0] is None:
            definitions.append(item)
        elif root is None:
            root = item
        else:
            raise mistake(statement, "a template has only one source", f"{root.name} is the source already.")
    if root is None:
        hint = "Put source before the struct that describes the page: source struct name { ... };"
        line, column = definitions[-1].position if definitions else (1, 1)
        raise OdlError("the template has no source", line, column, hint)
    return Template(root, tuple(definitions), page, tuple(comments.get(id(tree), ())), samples)


class _Builder:
    """Makes the items of one statement, in which a bare name is a text field if it is `abstract`."""

    def __init__(self, comments: Mapping[int, Sequence[str]], defined: set[str], *, abstract: bool) -> None:
        self._comments, self._defined, self._abstract = comments, defined, abstract

    def statement(self, node: Node) -> Item:
        if node.data == "root":
            item = self._member(node)
            return replace(item, name=item.name or "template")
        _, keyword, name, group, *suffixes = node.children
        item = Item(self._group(cast(Node, group), str(keyword)), name_of(name), position=position(name))
        return self._finished(node, item, suffixes)

    def _group(self, node: Node, keyword: str = "") -> Struct | Union:
        items = tuple(self._member(child) for child in node.children if not isinstance(child, Token))
        bars = [child for child in node.children if is_rule(child, "BAR")]
        if bars and (keyword == "struct" or len(bars) < len(items) - 1):
            raise mistake(bars[0], "a group is either a sequence or a choice", 'Put braces round it: { "A" | "B" }')
        return Union(items) if bars or keyword == "union" else Struct(items)

    def _member(self, node: Node) -> Item:
        head, *suffixes = node.children
        if is_page_break(node) and "next" not in self._defined:
            return self._finished(node, page_break(node), ())
        suffixes, on_pages = without_pages(suffixes)
        suffixes, lists = without_word_lists(suffixes)
        suffixes, cells = without_cells(suffixes)
        name = ""
        shape: Shape
        if node.data == "let":
            name, shape, suffixes = name_of(head), Formula(arguments.expression(suffixes[1])), suffixes[2:]
        elif node.data == "marks":
            shape, suffixes = marks_of(head, suffixes[0]), suffixes[1:]
        elif node.data == "tick_box":
            name, (shape, suffixes) = name_of(head), tick_box_of(suffixes)
        elif node.data == "check":
            shape = Formula(arguments.expression(head))
            if suffixes:
                hint = MISSING_SEMICOLON if position(suffixes[0])[0] > node.meta.line else "Write: check a >= b;"
                raise mistake(suffixes[0], "a rule has no name or options", hint)
        elif not isinstance(head, Token) and head.data == "path" and len(head.children) == 1:
            name, shape, suffixes = self._named(head.children[0], suffixes)
        else:
            shape = self._shape(head)
        item = self._finished(node, Item(shape, name, position=position(node)), suffixes)
        return replace(item, on_pages=on_pages, cells=cells, **cast(dict[str, Any], lists))

    def _shape(self, head: Part) -> Shape:
        if isinstance(head, Token) and head.type != "LENGTH":
            return Constant(read_string(head) if head.type == "STRING" else str(head))
        if isinstance(head, Token):
            raise mistake(head, "a length cannot stand alone", f"Write hskip({head}) or vskip({head}).")
        if head.data == "nothing":
            return Constant("")
        if head.data == "group":
            return self._group(head)
        if head.data == "skip":
            return Skip("h" if head.children[0] == "hskip" else "v", arguments.length(head.children[1]))
        expression = arguments.expression(head)
        return Formula(expression) if field_names(expression) else Constant(f"{Decimal(arguments.number(head)):f}")

    def _named(self, head: Part, suffixes: list[Part]) -> tuple[str, Shape, list[Part]]:
        """An item that starts with a name: `int(1, 31) day`, `day(int, 1, 31)` or `month_t month`."""
        given: list[Part] = []
        if suffixes and is_rule(suffixes[0], "arguments"):
            first = cast(Node, suffixes[0])
            given = [child for child in first.children if not is_rule(child, "zone")]
            zones = [child for child in first.children if is_rule(child, "zone")]
            suffixes = [Node("arguments", zones, first.meta), *suffixes[1:]]
        word = bare_word(given[0]) if given else ""
        if word in KINDS:
            return name_of(head), arguments.variable(word, given[1:], head), suffixes
        named = any(isinstance(suffix, Token) and suffix not in ("as", "list", "optional") for suffix in suffixes[:1])
        # Released templates may use the words for the laboratory's types as names of their own.
        own = bare_word(head) in LABORATORY and (name_of(head) in self._defined or (self._abstract and not named))
        if bare_word(head) in KINDS and not own:
            return "", arguments.variable(cast(Kind, str(head)), given, head), suffixes
        if word not in ("", "_"):
            raise mistake(given[0], f"{word} is not a type", did_you_mean(word, KINDS, "The types are"))
        if given:
            if name_of(head) in self._defined:
                raise mistake(given[0], f"{head} takes no arguments", "Only a zone can stand here.")
            raise mistake(head, f"{head} is not a type", did_you_mean(str(head), [*KINDS, "hskip", "vskip"], "Use"))
        if self._abstract and name_of(head) not in self._defined and not named:
            return name_of(head), Variable("text"), suffixes
        return "", Reference(name_of(head)), suffixes

    def _finished(self, node: Node, item: Item, suffixes: Sequence[Part]) -> Item:
        remaining = iter(suffixes)
        for suffix in remaining:
            if isinstance(suffix, Token):
                item = _with_word(item, suffix, remaining, node)
            elif suffix.data == "brackets":
                item = _listed(item)
            elif suffix.data == "size":
                raise mistake(suffix, "a page size is not expected here", "Write: next page 2480 x 3508;")
            elif suffix.data == "arguments":
                for child in suffix.children:
                    if not is_rule(child, "zone"):
                        hint = _hint(child, node, "Write a range after the type: int(60, 100) heart_rate;")
                        raise mistake(child, "only a zone can stand here", hint)
                    item = _once(item, suffix, "the zone", "zone", arguments.zone(child))
            else:
                item = _with_setting(item, suffix, node)
        return replace(item, comments=tuple(self._comments.get(id(node), ())))


def _listed(item: Item) -> Item:
    inner = Item(Struct((item,)), position=item.position) if item.repeated else item
    return replace(inner, repeated=True)


def _with_word(item: Item, word: Token, remaining: Iterator[Part], node: Node) -> Item:
    if word == "list":
        return _listed(item)
    if word == "optional":
        return replace(item, optional=True)
    if word == "review" and (item.name or (isinstance(item.shape, Struct | Union) and not is_choice(item.shape))):
        return replace(item, always_review=True)
    if word == "agree" and (item.name or is_choice(item.shape)):
        return replace(item, agree=True)
    if word == "as":
        if not isinstance(name := next(remaining, None), Token):
            raise mistake(word, "as needs a name after it", "Write: as heart_rate")
        if not item.name:
            return replace(item, name=name_of(name))
        # `x(int) list as xs` is a list of structs that each hold an x.
        inner = replace(item, repeated=False)
        return Item(Struct((inner,)), name_of(name), repeated=item.repeated, position=item.position)
    if not item.name:
        return replace(item, name=name_of(word))
    if word in ("continues", "table", "spanning", "handwritten"):
        return replace(item, **cast(dict[str, Any], {str(word): True}))
    if word in _ROLES:
        return _once(item, word, "subject or record_date", "role", _ROLES[word])
    if word in ("on", "every"):
        raise mistake(word, f"{word} is not complete", "Write: on every page, or: on pages(1, 3)")
    if item.name in KINDS and item.name not in LABORATORY and not isinstance(item.shape, Variable):
        raise mistake(word, f"{word} is not expected here", f"Is a ; missing before {item.name}?")
    raise _no_option(word, node, f"It is named {item.name} already; a name with spaces goes in `backquotes`.")


def _with_setting(item: Item, setting: Node, node: Node) -> Item:
    word, value = cast(Token, setting.children[0]), setting.children[1]
    if setting.data == "place" and word in ("in", "at"):
        return _once(item, word, word, "zone" if word == "in" else "at", arguments.zone(value))
    if setting.data == "setting" and word in ("unit", "loinc", "ucum"):
        return _once(item, word, word, str(word), read_string(str(value)))
    if setting.data == "setting" and word == "decimal":
        if not isinstance(item.shape, Variable) or item.shape.kind not in (*NUMBERS, "result", "range"):
            raise mistake(word, "only a number has a decimal mark", "Put it on an int, a float or money.")
        if (mark := read_string(str(value))) not in (".", ","):
            raise mistake(value, f"{value} is not a decimal mark", 'Write decimal "," or decimal ".".')
        return replace(item, shape=replace(item.shape, decimal_mark="." if mark == "." else ","))
    if setting.data == "setting" and word not in _OPTIONS and not did_you_mean(word, _LONG_OPTIONS):
        raise mistake(value, f"{value} is not expected here", f"Is a ; missing after {word}?")
    raise _no_option(word, node, "A zone is written: in <left, top, right, bottom>")


def _once(item: Item, place: Part, what: str, attribute: str, value: Any) -> Item:
    if getattr(item, attribute):
        raise mistake(place, f"{what} is given twice", "Remove one.")
    return replace(item, **{attribute: value})


def _no_option(word: Token, node: Node, otherwise: str) -> OdlError:
    if word in _OPTIONS:
        return mistake(word, f"{word} is not complete", f"Write: {_OPTIONS[word]}")
    if word in (*KINDS, "struct", "union", "source", "let", "check"):
        return mistake(word, f"{word} is not expected here", _hint(word, node, "Is a ; missing before it?"))
    return mistake(word, f"{word} is not an option", did_you_mean(word, _LONG_OPTIONS) or _hint(word, node, otherwise))


def _hint(part: Part, node: Node, otherwise: str) -> str:
    head = node.children[0]
    ends = position(node)[0] if head is None or isinstance(head, Token) else head.meta.end_line
    return MISSING_SEMICOLON if position(part)[0] > ends else otherwise
