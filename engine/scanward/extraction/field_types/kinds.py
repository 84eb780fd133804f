"""Whether a text is of a field's kind, and what its typed value is."""

import re
import time
from dataclasses import dataclass
from decimal import Decimal

import regex

from scanward.extraction.field_types.dates import read_date, read_time
from scanward.odl.tree import NUMBERS, Constant, Shape, Union, Variable

PATTERN_TIMEOUT = 0.05
DASHES = str.maketrans("−–—‐‑", "-----")
_CURRENCY = r"(?:[A-Z]{0,2}\p{Sc} ?|(?:RM|R[sp]\.?|kr|AED|AUD|CAD|CHF|CNY|EUR|GBP|INR|JPY|MYR|NZD|SGD|USD|ZAR) ?)"
_MONEY = regex.compile(rf"([-+]?){_CURRENCY}?(-?[\d.,' ]+?)( ?\p{{Sc}})?")
_NUMBER = re.compile(r"([<>≤≥]=? ?)?([-+]?)([0-9]*(?:[.,'][0-9]+)*)")
_STRAY_SPACE = regex.compile(r"(?<!\d|\p{L}) | (?!\d|\p{L})|(?<=\d) (?=\p{L})|(?<=\p{L}) (?=\d)")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,'])\d{3}(\1\d{3})*")
_DESCRIPTIONS = {
    "int": "a whole number",
    "float": "a number",
    "money": "an amount",
    "date": "a date",
    "time": "a time",
    "text": "text",
    "pattern": "of the expected form",
    "choice": "one of the choices",
}
# A pattern that timed out once is not run again, so that a template cannot stall a batch.
_too_slow: set[str] = set()


@dataclass(frozen=True, slots=True)
class Typed:
    """A text read as a number, date or other kind.

    `problem` is why a person should look; `value` is empty where the text has the right shape but no value.

    `malformed` says that the problem is in how it is written, and not in how large it is.
    """

    value: str
    problem: str = ""
    malformed: bool = False


def kind_of(shape: Shape) -> str:
    return shape.kind if isinstance(shape, Variable) else "choice"


def described(shape: Shape) -> str:
    return _DESCRIPTIONS[kind_of(shape)]


def choices(shape: Shape) -> list[str]:
    items = shape.items if isinstance(shape, Union) else ()
    return [item.shape.text for item in items if isinstance(item.shape, Constant)]


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def squeezed(text: str) -> str:
    """The text without what readers are careless about: spaces and the kind of dash."""
    return "".join(text.translate(DASHES).split())


def interpret(shape: Shape, text: str) -> Typed | None:
    """The text as a value of a variable or a choice; None where it is not of that kind."""
    text = text.strip().translate(DASHES)
    if not isinstance(shape, Variable):
        wanted = squeezed(text).casefold()
        return next((Typed(choice) for choice in choices(shape) if squeezed(choice).casefold() == wanted), None)
    if shape.kind in NUMBERS:
        return _number(shape, text)
    if shape.kind in ("date", "time"):
        read = read_date(text, shape.order) if shape.kind == "date" else read_time(text)
        return read and Typed(*read, malformed=not read[0])
    if shape.kind == "pattern":
        return next(
            (Typed(form) for form in (text, _STRAY_SPACE.sub("", text)) if form and _matches(shape.pattern, form)), None
        )
    return Typed(text) if text else None


def _matches(pattern: str, text: str) -> bool:
    # The timeout counts the time of other threads too, so only time spent on this one condemns a pattern.
    start = time.thread_time()
    while pattern not in _too_slow:
        try:
            return regex.fullmatch(pattern, text, timeout=PATTERN_TIMEOUT, concurrent=False) is not None
        except TimeoutError:
            if time.thread_time() - start > 4 * PATTERN_TIMEOUT:
                _too_slow.add(pattern)
    return False


def _number(variable: Variable, text: str) -> Typed | None:
    if variable.kind == "money":
        if not (amount := _MONEY.fullmatch(text)):
            return None
        text = amount[1] + amount[2]
    found = _NUMBER.fullmatch(text)
    parts = _digits(variable, found[3]) if found and found[3] else None
    if not found or not parts:
        return None
    if found[1]:
        return Typed("", "a limit is printed, not a number")
    whole, decimals, problem = parts
    number = Decimal(f"{found[2]}{whole or 0}.{decimals}")
    flaw = _form_problem(variable, whole, decimals)
    return Typed(f"{number:f}", problem or flaw or _range_problem(variable, number), malformed=bool(flaw))


def _digits(variable: Variable, text: str) -> tuple[str, str, str] | None:
    """The digits before and after the decimal mark, and any doubt about which mark that is."""
    if text.isdecimal():
        return text, "", ""
    plain, cut = re.sub(r"\D", "", text), max(text.rfind(mark) for mark in ".,'")
    whole, mark, decimals = text[:cut], text[cut], text[cut + 1 :]
    if _GROUPED.fullmatch(text):
        if not whole.isdecimal() or mark == "'" or variable.decimal_mark not in ("", mark):
            return plain, "", ""
        if variable.kind == "int":
            return (plain, "", f"{text} could be {whole}.{decimals} or {plain}") if mark == "," else None
        if mark == "," and not variable.decimal_mark and variable.precision != 3:
            return whole, decimals, f"{text} could be {whole}.{decimals} or {plain}"
    grouped = _GROUPED.fullmatch(whole) and mark not in whole
    if variable.kind == "int" or mark == "'" or not (grouped or whole.isdecimal() or not whole):
        return None
    return re.sub(r"\D", "", whole), decimals, ""


def _form_problem(variable: Variable, whole: str, decimals: str) -> str:
    precision = 2 if variable.kind == "money" else variable.precision
    if precision is not None and len(decimals) != precision:
        return f"{len(decimals)} decimals, not {precision}" if decimals else "the decimal point seems to be missing"
    if variable.length is not None and len(whole + decimals) != variable.length:
        return f"{len(whole + decimals)} digits, not {variable.length}"
    if variable.kind == "float" and len(whole) > 1 and whole[0] == "0" and not decimals:
        return "the decimal point seems to be missing"
    return ""


def _range_problem(variable: Variable, number: Decimal) -> str:
    low, high = variable.low, variable.high
    if (low is None or number >= low) and (high is None or number <= high):
        return ""
    if low is None or high is None:
        return f"above {high:f}" if low is None else f"below {low:f}"
    return f"outside {low:f} to {high:f}" if low < 0 else f"outside {low:f}-{high:f}"
