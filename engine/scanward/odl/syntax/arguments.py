"""From syntax to numbers, lengths, zones, expressions and the constraints of variables."""

from collections.abc import Sequence
from decimal import Decimal
from typing import cast

import regex
from lark import Token

from scanward.odl.formulas import COMPARISONS, Number, operate
from scanward.odl.syntax.grammar import NESTING_LIMIT, Node, mistake, position, too_deep
from scanward.odl.syntax.lexing import read_pattern, read_string
from scanward.odl.tree import DateOrder, Expression, FieldName, Kind, Length, Operation, Unit, Variable, Zone

Part = Node | Token

LENGTH_DECIMALS = 6
_LONGEST_NUMBER = 40
_LONGEST_LENGTH = 10**7
_SYMBOLS = {"==": "=", "≤": "<=", "≥": ">=", "≠": "!="}
_USAGE: dict[Kind, tuple[tuple[int, ...], str]] = {
    "int": ((0, 2), "int or int(low, high)"),
    "float": ((0, 2, 4), "float, float(length, precision) or float(length, precision, low, high)"),
    "money": ((0, 2), "money or money(low, high)"),
    "text": ((0,), "text"),
    "pattern": ((1,), 'pattern("[A-Z]\\d+")'),
    "date": ((0, 1), 'date, date("dmy"), date("mdy") or date("ymd")'),
    "time": ((0,), "time"),
    "result": ((0,), "result"),
    "flag": ((0,), "flag"),
    "range": ((0,), "range"),
    "unit": ((0,), "unit"),
}
KINDS = tuple(_USAGE)


def is_rule(part: Part, rule: str) -> bool:
    return part.type == rule if isinstance(part, Token) else part.data == rule


def name_of(token: Part) -> str:
    name = str(token).strip("`")
    if not name or name != name.strip() or not name.isprintable() or set(name) & set(".[]"):
        raise mistake(token, f"{token} cannot be a name", "A name has no . [ or ], and no space at its ends.")
    return name


def bare_word(part: Part) -> str:
    """The word, where `part` is one word without backquotes."""
    if isinstance(part, Token):
        return str(part) if part.type == "NAME" else ""
    return bare_word(part.children[0]) if part.data == "path" and len(part.children) == 1 else ""


def expression(part: Part, depth: int = 0) -> Expression:
    if depth > NESTING_LIMIT:
        raise too_deep(position(part))
    if isinstance(part, Token):
        if part.type != "NUMBER":
            raise mistake(part, "a formula cannot hold a length", "Use numbers and the names of fields.")
        return _number(part, part)
    if part.data == "path":
        return FieldName(".".join(map(name_of, part.children)))
    if part.data == "negation":
        # A signed number is a leaf, and counts no deeper than a bare one.
        operand = expression(part.children[0], depth + (not isinstance(part.children[0], Token)))
        if isinstance(operand, FieldName | Operation):
            return Operation("-", 0, operand)
        return _negated(operand)
    left, symbol, right = part.children
    return Operation(_SYMBOLS.get(str(symbol), str(symbol)), expression(left, depth + 1), expression(right, depth + 1))


def number(part: Part) -> Number:
    amount, unit = _quantity(part)
    if unit is not None:
        raise mistake(part, "a number belongs here, not a length", "Leave out the unit.")
    return amount


def length(part: Part) -> Length:
    amount, unit = _quantity(part)
    if not -_LONGEST_LENGTH < amount < _LONGEST_LENGTH:
        raise mistake(part, "this length is larger than any page", "Lengths are pixels, or shares such as 0.5w.")
    return Length(round(float(amount), LENGTH_DECIMALS), unit or "px")


def zone(node: Part) -> Zone:
    assert not isinstance(node, Token)
    return Zone(*map(length, node.children))


def variable(kind: Kind, arguments: Sequence[Part], place: Part) -> Variable:
    counts, usage = _USAGE[kind]
    if len(arguments) not in counts:
        hint = f"Write {usage}" + ("; _ leaves one open." if 2 in counts else ".")
        raise mistake(place, f"{kind} does not take {len(arguments)} argument{'s' * (len(arguments) != 1)}", hint)
    if kind in ("pattern", "date") and arguments:
        if not is_rule(text := arguments[0], "STRING"):
            raise mistake(text, "text in double quotes belongs here", f"Write {usage}.")
        if kind == "pattern":
            return Variable(kind, pattern=read_pattern(str(text)))
        if (order := read_string(str(text)).lower()) not in ("dmy", "mdy", "ymd"):
            raise mistake(text, f"{text} is no order of day, month and year", f"Write {usage}.")
        return Variable(kind, order=cast(DateOrder, order))
    if kind == "float" and arguments:
        low, high = map(_bound, arguments[2:]) if arguments[2:] else (None, None)
        return Variable(kind, low, high, _count(arguments[0], usage), _count(arguments[1], usage))
    return Variable(kind, _bound(arguments[0]), _bound(arguments[1])) if arguments else Variable(kind)


def _bound(part: Part) -> Decimal | None:
    return None if bare_word(part) == "_" else Decimal(number(part))


def _count(part: Part, usage: str) -> int | None:
    if bare_word(part) == "_":
        return None
    if not isinstance(count := number(part), int) or count < 0:
        raise mistake(part, "a count of digits belongs here", f"Write {usage}; for a range alone, float(_, _, 0, 9.5).")
    return count


def _number(text: str, place: Part) -> Number:
    if len(text) > _LONGEST_NUMBER:
        raise mistake(place, "this number is too long", f"A number may have {_LONGEST_NUMBER} digits.")
    return Decimal(f"0{text}") if "." in text else int(text)


def _negated(amount: Number) -> Number:
    return amount.copy_negate() if isinstance(amount, Decimal) and amount else -amount


def _quantity(part: Part) -> tuple[Number, Unit | None]:
    """Constant arithmetic, folded."""
    if is_rule(part, "NUMBER"):
        return _number(str(part), part), None
    if is_rule(part, "LENGTH"):
        digits, name = regex.findall(r"([0-9.]*) *(.+)", str(part))[0]
        return Decimal(_number(digits or "1", part)), cast(Unit, "px" if name.startswith("p") else name)
    if isinstance(part, Token) or part.data not in ("negation", "operation"):
        raise mistake(part, "a number belongs here", "To compare a field with another, write: check a <= b;")
    if part.data == "negation":
        amount, unit = _quantity(part.children[0])
        return _negated(amount), unit
    left, left_unit = _quantity(part.children[0])
    symbol = str(part.children[1])
    right, right_unit = _quantity(part.children[2])
    if _SYMBOLS.get(symbol, symbol) in COMPARISONS:
        raise mistake(part, "a number belongs here, not a comparison", "Write a rule as: check a <= b;")
    if symbol == "*":
        fits = not (left_unit and right_unit)
    else:
        fits = right_unit is None if symbol == "/" else (left_unit or "px") == (right_unit or "px")
    if not fits:
        hint = "Lengths of one unit can be added; a length can be multiplied or divided by a number."
        raise mistake(part.children[1], f"these units do not go together in {symbol}", hint)
    if (result := operate(symbol, left, right)) is None:
        raise mistake(part.children[1], "this cannot be worked out", "It divides by zero, or is too large.")
    _number(f"{Decimal(result).copy_abs():f}", part)  # Refuses a result too long to be written and read again.
    return result, left_unit or right_unit
