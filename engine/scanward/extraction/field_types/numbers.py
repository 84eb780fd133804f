"""Numbers and amounts as people print them, turned into plain decimals."""

import re
import unicodedata
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import regex

from scanward.extraction.field_types.characters import FRACTION_SIGNS, plain
from scanward.odl.tree import Variable

_COMPARATORS = {
    "<=": r"≤=?|< ?/? ?=|= ?/?<|< or =|up to|at most|jusqu'[aà]|bis zu|hasta",
    ">=": r"≥=?|> ?/? ?=|= ?/?>|> or =|at least|au moins|mindestens|minstens|al menos",
    "<": r"<<?|less than|below|under|inf(?:\.|[ée]rieure?|erior) [aà]|moins de|unter|"
    r"(?:kleiner|weniger|minder) (?:als|dan)|meno[rs] (?:de|que|a)",
    ">": r">>?|(?:more|greater) than|above|over|sup(?:\.|[ée]rieure?|erior) [aà]|plus de|über|"
    r"(?:größer|groter|mehr|meer) (?:als|dan)|(?:mayor|m[aá]s) (?:de|que|a)",
}
LIMIT = "|".join(_COMPARATORS.values())
_LIMIT = re.compile(rf"(?:{'|'.join(f'({signs})' for signs in _COMPARATORS.values())}) ?(.+)", re.IGNORECASE)
CURRENCY = r"(?:[A-Z]{0,2}\p{Sc}|RM|R[sp]\.?|Fr\.|kr|AED|AUD|CAD|CHF|CNY|EUR|GBP|INR|JPY|MYR|NZD|SGD|USD|ZAR)"
_MONEY = regex.compile(
    rf"(?P<sign>[-+])?(?P<open>\( ?)?(?:{CURRENCY} ?)?(?P<open>\()?(?P<sign>-)?"
    r"(?P<digits>[\d.,' ]*\d)(?:(?P<round>[.,]--?)|(?P<sign>-))?"
    r"(?P<close>\))?(?: ?\p{Sc}(?P<sign>-)?)?(?P<close> ?\))?"
)
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
# A reader may put the exponent on the line. Only its minus sign then tells it from a longer number.
POWER_OF_TEN = rf"10 ?(?:(?:\^|\*\*?|[eE]) ?(?:[-+]?\d\d?|\([-+]?\d\d?\))|[-⁻⁺]?[{_RAISED}]{{1,2}}|-\d\d?)"
_NUMBER = re.compile(
    r"(?P<sign>[-+]?)(?P<digits>[.,]?\d+(?:[.,'· ]\d+)*)"
    rf"(?:[eE](?P<exponent>[-+]?\d\d?)| ?[xX×*·] ?(?P<power>{POWER_OF_TEN}))?"
)
_FRACTION = re.compile(
    rf"(?P<sign>[-+]?)(?:(?P<whole>\d{{1,3}})(?P<joint>[- ]|(?!\d)))?"
    rf"(?P<part>[{FRACTION_SIGNS}]|[1-7]/[2348]|[¹²³⁵⁷]/[₂₃₄₈])"
)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*")
_LAKHS = re.compile(r"[1-9]\d?(,\d\d)+,\d{3}")
FRACTION_DECIMALS = 3
LOST_POINT = "the decimal point seems to be missing"


class Number(NamedTuple):
    """A number in plain form, and any reason to ask. `malformed` says that the reason is in how it is written."""

    value: str
    problem: str = ""
    malformed: bool = False


def read_number(variable: Variable, text: str) -> Number | None:
    """None where the text is not shaped like a number of the variable's kind."""
    text = plain(text)
    if limit := split_limit(text):
        bound = _decimal(variable, limit[1]) or _decimal(Variable("float"), limit[1])
        return Number("", "a limit is printed, not a number") if bound else None
    return _decimal(variable, text) or _fraction(variable, text)


def split_limit(text: str) -> tuple[str, str] | None:
    """One of `<`, `<=`, `>` and `>=`, however it is spelt, and the text after it."""
    if not (found := _LIMIT.fullmatch(plain(text))):
        return None
    *spellings, rest = found.groups()
    return next(sign for sign, spelt in zip(_COMPARATORS, spellings, strict=True) if spelt), rest


def exponent_of(power: str) -> int:
    """9 for `10^9` and for `10⁹`."""
    return int(re.sub(r"[^-\d]", "", plain(unicodedata.normalize("NFKC", power[2:]))))


def power_in(text: str) -> int | None:
    """The exponent of a number that is written with one."""
    found = _NUMBER.fullmatch(plain(text))
    if found and found["power"]:
        return exponent_of(found["power"])
    return int(found["exponent"]) if found and found["exponent"] else None


def _decimal(variable: Variable, text: str) -> Number | None:
    found = _NUMBER.fullmatch(_amount(text) if variable.kind == "money" else text)
    if not found or (found["exponent"] and (found["digits"] + found["exponent"]).isdecimal()):
        return None  # `12E4` is likelier to be a code, or a misreading.
    exponent = power_in(text) if found["exponent"] or found["power"] else None
    whole_only = variable.kind == "int" and exponent is None
    if not (parts := _digits(variable, found["digits"].replace("·", "."), whole_only=whole_only)):
        return None
    whole, decimals, problem = parts
    number = Decimal(f"{found['sign']}{whole or 0}.{decimals}e{exponent or 0}")
    if variable.kind == "int" and exponent is not None:
        if number != int(number):
            return None
        number = Decimal(int(number))
    flaw = _form_problem(variable, whole, decimals)
    return Number(f"{number:f}", problem or flaw or _range_problem(variable, number), malformed=bool(flaw))


def _amount(text: str) -> str:
    """The signed number without its currency; empty where the text is no amount. `35.-` has no cents, and no minus."""
    if not (found := _MONEY.fullmatch(text)):
        return ""
    signs, brackets = found.captures("sign"), len(found.captures("open"))
    if brackets != len(found.captures("close")) or len(signs) + brackets > 1:
        return ""
    cents = f"{found['round'][0]}00" if found["round"] else ""
    return "".join([*signs, "-" * brackets, found["digits"], cents])


def _fraction(variable: Variable, text: str) -> Number | None:
    if variable.kind != "float" or not (found := _FRACTION.fullmatch(text)):
        return None
    above, below = map(int, plain(unicodedata.normalize("NFKC", found["part"])).split("/"))
    part = Fraction(above, below)
    if part >= 1 or part.denominator != below:
        return None
    size = int(found["whole"] or 0) + part
    rounded = round(size, FRACTION_DECIMALS)
    number = Decimal(f"{found['sign']}{Decimal(rounded.numerator) / rounded.denominator}")
    if found["joint"] == "-" or (found["part"].isascii() and not found["whole"]):
        return Number(f"{number:f}", f"{text} could be {number:f} or two numbers")
    problem = "" if rounded == size else f"{text} is rounded to {number:f}"
    return Number(f"{number:f}", problem or _range_problem(variable, number))


def _digits(variable: Variable, text: str, *, whole_only: bool) -> tuple[str, str, str] | None:
    """The digits before and after the decimal mark, and any doubt about which mark that is."""
    if text.isdecimal():
        return text, "", ""
    bare, cut = re.sub(r"\D", "", text), max(text.rfind(mark) for mark in ".,' ")
    whole, mark, decimals = text[:cut], text[cut], text[cut + 1 :]
    if _is_grouped(text):
        if not whole.isdecimal() or mark in "' " or variable.decimal_mark not in ("", mark):
            return bare, "", ""
        either = f"{text} could be {whole}.{decimals} or {bare}"
        if whole_only:
            return (bare, "", either) if mark == "," else None
        if mark == "," and not variable.decimal_mark and variable.precision != 3:
            return whole, decimals, either
    grouped = _is_grouped(whole) and mark not in whole
    if whole_only or mark in "' " or not (grouped or whole.isdecimal() or not whole):
        return None
    return re.sub(r"\D", "", whole), decimals, ""


def _is_grouped(text: str) -> bool:
    return bool(_GROUPED.fullmatch(text) or _LAKHS.fullmatch(text))


def _form_problem(variable: Variable, whole: str, decimals: str) -> str:
    precision = 2 if variable.kind == "money" else variable.precision
    if precision is not None and len(decimals) != precision:
        return f"{len(decimals)} decimals, not {precision}" if decimals else LOST_POINT
    if variable.length is not None and len(whole + decimals) != variable.length:
        return f"{len(whole + decimals)} digits, not {variable.length}"
    if variable.kind == "float" and len(whole) > 1 and whole[0] == "0" and not decimals:
        return LOST_POINT
    return ""


def _range_problem(variable: Variable, number: Decimal) -> str:
    low, high = variable.low, variable.high
    if (low is None or number >= low) and (high is None or number <= high):
        return ""
    if low is None or high is None:
        return f"above {high:f}" if low is None else f"below {low:f}"
    return f"outside {low:f} to {high:f}" if low < 0 else f"outside {low:f}-{high:f}"
