"""The phrases for questions that are answered by a mark: `one of { ... }`, `any of { ... }` and `tick box name`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from scanward.odl.marks import YES
from scanward.odl.syntax import arguments
from scanward.odl.syntax.arguments import Part, is_rule
from scanward.odl.syntax.grammar import Node, mistake
from scanward.odl.syntax.lexing import read_string
from scanward.odl.tree import Marks, Option

_USAGE = 'Write: "Often" score 2 at <left, top, right, bottom>;'


def marks_of(keyword: Part, listed: Part) -> Marks:
    nodes = [cast(Node, child) for child in cast(Node, listed).children if is_rule(child, "option")]
    options = tuple(_option(read_string(str(node.children[0])), node.children[1:]) for node in nodes)
    return Marks("one" if is_rule(keyword, "ONE_OF") else "any", options)


def tick_box_of(suffixes: Sequence[Part]) -> tuple[Marks, list[Part]]:
    """The box, and the suffixes that are its item's."""
    own = [suffix for suffix in suffixes if is_rule(suffix, "score") or _is_place(suffix)]
    return Marks("box", (_option(YES, own),)), [each for each in suffixes if not any(each is part for part in own)]


def _is_place(suffix: Part) -> bool:
    return is_rule(suffix, "place") and cast(Node, suffix).children[0] == "at"


def _option(name: str, parts: Sequence[Part]) -> Option:
    option = Option(name)
    for part in cast(Sequence[Node], parts):
        if is_rule(part, "score") and option.score is None:
            option = replace(option, score=arguments.number(part.children[0]))
        elif _is_place(part) and option.at is None:
            option = replace(option, at=arguments.zone(part.children[1]))
        else:
            raise mistake(part, "an option has one score and one place", _USAGE)
    return option
