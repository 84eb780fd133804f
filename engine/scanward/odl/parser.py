"""ODL text to a checked template."""

from functools import lru_cache

from scanward.errors import OdlError
from scanward.odl.checker import check
from scanward.odl.syntax.arguments import expression
from scanward.odl.syntax.building import build
from scanward.odl.syntax.comments import attach
from scanward.odl.syntax.grammar import parse_code
from scanward.odl.syntax.lexing import plain_code
from scanward.odl.tree import Expression, Template


@lru_cache(maxsize=64)
def parse(text: str, source: str = "") -> Template:
    """Takes the surface syntax and the abstract one. Any mistake is an `OdlError` that names `source`."""
    code, comments = plain_code(text)
    try:
        tree = parse_code(code)
        template = build(tree, attach(tree, code, comments))
        check(template)
    except OdlError as error:
        raise OdlError(error.problem, error.line, error.column, error.hint, source) from None
    return template


def parse_expression(text: str) -> Expression:
    """A formula by itself; its names are checked once it stands in a template."""
    return expression(parse_code(plain_code(text)[0], "formula").children[0])
