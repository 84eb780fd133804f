"""Which item each comment belongs to."""

from collections import defaultdict
from collections.abc import Sequence

from lark import Tree

from scanward.odl.syntax.grammar import Node
from scanward.odl.syntax.lexing import Lexeme

_OWNERS = ("page", "sample", "definition", "root", "item", "let", "check", "marks", "tick_box")


def attach(tree: Node, code: str, comments: Sequence[Lexeme]) -> dict[int, list[str]]:
    """Comments by the `id` of their node. Those about the whole template go to `tree` itself."""
    owned: dict[int, list[str]] = defaultdict(list)
    header_end = _header_end(tree, code, comments)
    for comment in comments:
        owner = tree if comment.start < header_end else _owner(tree, code, comment)
        text = comment.text.removeprefix("#" if comment.text[0] == "#" else "//")
        owned[id(tree if owner.data in ("page", "sample") else owner)].append(text.removeprefix(" ").rstrip())
    return owned


def _header_end(tree: Node, code: str, comments: Sequence[Lexeme]) -> int:
    """Where the last blank line before the first statement is."""
    statements = _members(tree)
    end = statements[0].meta.start_pos if statements else len(code)
    for comment in reversed([comment for comment in comments if comment.start < end]):
        if code.count("\n", comment.start, end) > 1:
            break
        end = comment.start
    return end


def _members(node: Node) -> list[Node]:
    children = [child for child in node.children if isinstance(child, Tree)]
    if groups := [child for child in children if child.data == "group"]:
        return _members(groups[0])
    return [child for child in children if child.data in _OWNERS]


def _owner(node: Node, code: str, comment: Lexeme) -> Node:
    members = _members(node)
    following = next((index for index, m in enumerate(members) if m.meta.end_pos > comment.start), len(members))
    if following < len(members) and members[following].meta.start_pos < comment.start:
        return _owner(members[following], code, comment)
    line_start = code.rfind("\n", 0, comment.start) + 1
    if code[line_start : comment.start].strip():
        return members[following - 1] if following else node
    if following < len(members):
        return members[following]
    return members[-1] if members and node.data != "start" else node
