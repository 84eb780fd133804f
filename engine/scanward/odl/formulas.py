"""Arithmetic and comparisons across fields."""

import operator
from collections.abc import Callable
from decimal import Decimal

from scanward.odl.syntax.lexing import is_identifier
from scanward.odl.tree import Expression, FieldName, Operation

Number = Decimal | int

COMPARISONS: dict[str, Callable[[Number, Number], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}
_EXACT: dict[str, Callable[[Number, Number], Number]] = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_BINDING = {**dict.fromkeys(COMPARISONS, 0), "+": 1, "-": 1, "*": 2, "/": 2, "%": 2}
_LARGEST = 10**28


def evaluate(expression: Expression, lookup: Callable[[str], Number | None]) -> Number | bool | None:
    """None where a field has no value, a divisor is zero or the result is absurdly large.

    `lookup` must give an `int` for a whole-number field: two of them divide to a whole number, rounded towards zero.
    """
    if isinstance(expression, FieldName):
        return lookup(expression.path)
    if not isinstance(expression, Operation):
        return expression
    left, right = evaluate(expression.left, lookup), evaluate(expression.right, lookup)
    return None if left is None or right is None else operate(expression.operator, left, right)


def operate(symbol: str, left: Number, right: Number) -> Number | bool | None:
    if symbol in COMPARISONS:
        return COMPARISONS[symbol](left, right)
    try:
        if symbol in _EXACT:
            result = _EXACT[symbol](left, right)
        elif isinstance(left, int) and isinstance(right, int):
            result = int(Decimal(left) // right if symbol == "/" else Decimal(left) % right)
        else:
            result = Decimal(left) / right if symbol == "/" else Decimal(left) % right
    except ArithmeticError:
        return None
    return result if -_LARGEST < result < _LARGEST else None


def is_comparison(expression: Expression) -> bool:
    return isinstance(expression, Operation) and expression.operator in COMPARISONS


def field_names(expression: Expression) -> tuple[str, ...]:
    """Each once, as written, from left to right."""
    if isinstance(expression, Operation):
        return tuple(dict.fromkeys(field_names(expression.left) + field_names(expression.right)))
    return (expression.path,) if isinstance(expression, FieldName) else ()


def renamed(expression: Expression, rename: Callable[[str], str]) -> Expression:
    if isinstance(expression, Operation):
        return Operation(expression.operator, renamed(expression.left, rename), renamed(expression.right, rename))
    return FieldName(rename(expression.path)) if isinstance(expression, FieldName) else expression


def print_expression(expression: Expression) -> str:
    """With no more brackets than it needs."""
    match expression:
        case FieldName(path):
            return ".".join(part if is_identifier(part) else f"`{part}`" for part in path.split("."))
        case Operation(symbol, left, right):
            binding = _BINDING[symbol]
            return f"{_operand(left, max(binding, 1))} {symbol} {_operand(right, binding + 1)}"
        case Decimal():
            return text if "." in (text := f"{expression:f}") else f"{text}.0"
        case _:
            return str(expression)


def _operand(expression: Expression, binding: int) -> str:
    loose = isinstance(expression, Operation) and _BINDING[expression.operator] < binding
    return f"({print_expression(expression)})" if loose else print_expression(expression)
