"""The order of a date and the decimal mark, where the template leaves them open."""

from dataclasses import replace

from scanward.extraction.field_types.kinds import interpret
from scanward.odl.tree import NUMBERS, Shape, Variable

NAMES = {"dmy": "day first", "mdy": "month first", ",": "with a decimal comma", ".": "with a decimal point"}
OPPOSITE = {"dmy": "mdy", "mdy": "dmy", ",": ".", ".": ","}


def conventions(shape: Shape) -> dict[str, Variable]:
    """The field's type under each convention that it leaves open."""
    if not isinstance(shape, Variable) or shape.order or shape.decimal_mark:
        return {}
    if shape.kind == "date":
        return {"dmy": replace(shape, order="dmy"), "mdy": replace(shape, order="mdy")}
    if shape.kind in (*NUMBERS, "result", "range"):
        return {",": replace(shape, decimal_mark=","), ".": replace(shape, decimal_mark=".")}
    return {}


def meanings(shape: Shape, text: str) -> dict[str, str]:
    """What a text with two meanings stands for under each convention. Empty for any other text."""
    if (typed := interpret(shape, text)) is None or not typed.problem:
        return {}
    under = {name: interpret(each, text) for name, each in conventions(shape).items()}
    return {name: each.value for name, each in under.items() if each and each.value and each.problem != typed.problem}


def ruled_out_by(kind: str, text: str, value: str) -> str:
    """The convention that a value with one meaning does not keep to, as `03/25/2018` is not day first."""
    if kind == "date":
        under = {name: interpret(each, text) for name, each in conventions(Variable("date")).items()}
        return next((name for name, each in under.items() if each and not each.value and value), "")
    if kind not in (*NUMBERS, "result") or meanings(Variable("float"), text):
        return ""
    marks = [character for character in text if character in ".,"]
    if not marks or not value:
        return ""
    # The last mark is the decimal one if the value has decimals, and else it parts the thousands.
    return OPPOSITE[marks[-1]] if "." in value else marks[-1]
