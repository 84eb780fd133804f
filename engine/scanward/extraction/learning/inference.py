"""A field's kind and name, guessed from a few of its values and its label."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from itertools import groupby

from scanward.extraction.field_types.characters import plain
from scanward.extraction.field_types.dates import read_date
from scanward.extraction.field_types.kinds import interpret
from scanward.extraction.field_types.times import read_time
from scanward.odl.tree import DateOrder, Variable

LONGEST_QUANTITY = 6
LABEL_WORDS = 4
_NAMES_BY_KIND = {"int": "number", "float": "number", "money": "amount", "pattern": "code"}
_IDENTIFIER = re.compile(r"(^|_)(id|no|nr|num|number|code|mrn|ref)(_|$)")
# `9.05` may be a number, and `12 h` a duration.
_CLOCK_SIGN = re.compile(r"[:mM]|\d\D+\d.*[hH]|[hH].*\d")
_LAST_DECIMALS = re.compile(r"[-+<>]?[\d.,' ]*?(?:[.,](\d+))?")


def name_for(label: str, taken: Collection[str], fallback: str, unit: str = "", heading: str = "") -> str:
    """A field's name that is not taken. `heading` tells apart the places of a label that is printed several times."""
    name = "_".join([*(_plain_words(label)[:LABEL_WORDS] or [fallback]), *_plain_words(heading)])
    name = f"{fallback}_{name}" if name[0].isdigit() else name
    suffixes = ["", *(f"_{part}" for part in re.findall(r"[a-z]+", unit.replace("°", "deg").casefold())[:1])]
    suffixes += [f"_{number}" for number in range(2, len(taken) + 3)]
    return next(name + suffix for suffix in suffixes if name + suffix not in taken)


def name_by_kind(variable: Variable) -> str:
    """For a field that has no label to be named after."""
    return _NAMES_BY_KIND.get(variable.kind, variable.kind)


def _plain_words(text: str) -> list[str]:
    bare = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", bare)


def variable_for(name: str, texts: Sequence[str]) -> Variable:
    """The narrowest kind that takes every example. No range is guessed: a few values say little about the next."""
    texts = [plain(text) for text in texts]
    if all(read_time(text) and _CLOCK_SIGN.search(text) for text in texts):
        return Variable("time")
    if all(read_date(text, "") for text in texts):
        return Variable("date", order=date_order(texts))
    if all(text.isdecimal() for text in texts):
        coded = any(len(text) > LONGEST_QUANTITY or (len(text) > 1 and text[0] == "0") for text in texts)
        if coded or _IDENTIFIER.search(name):
            return Variable("pattern", pattern=_pattern(texts) if coded else r"\d+")
    if _IDENTIFIER.search(name) and any(" " in text for text in texts):
        return Variable("text")
    if all(re.fullmatch(r"[-+]?[\d' ]+", text) and interpret(Variable("int"), text) for text in texts):
        return Variable("int")
    if all(interpret(Variable("float"), text) for text in texts):
        # A fraction or a power says nothing of how many decimals the next value has.
        decimals = set(map(_decimals, texts))
        return Variable("float", precision=decimals.pop() if len(decimals) == 1 else None)
    if all(interpret(Variable("money"), text) for text in texts):
        return Variable("money")
    if all(re.search(r"\d", text) and " " not in text for text in texts):
        return Variable("pattern", pattern=_pattern(texts))
    return Variable("text")


def _decimals(number: str) -> int | None:
    found = _LAST_DECIMALS.fullmatch(number)
    return len(found[1] or "") if found else None


def date_order(texts: Sequence[str]) -> DateOrder:
    """The one order in which all the dates exist; none where they leave it open."""
    orders: tuple[DateOrder, ...] = ("dmy", "mdy")
    possible = [order for order in orders if all((read_date(text, order) or ("",))[0] for text in texts)]
    return possible[0] if len(possible) == 1 else ""


def _class(character: str) -> str:
    return "9" if character.isdigit() else "A" if character.isalpha() else character


def _pattern(texts: Sequence[str]) -> str:
    runs = [["".join(run) for _, run in groupby(text, _class)] for text in texts]
    shapes: dict[tuple[str, ...], list[list[str]]] = {}
    for each in runs:
        shapes.setdefault(tuple(_class(run[0]) for run in each), []).append(each)
    joined = "".join(texts)
    if len(shapes) == 1 or (len(shapes) < len(texts) and not joined.isalnum()):
        forms = ("".join(map(_run_pattern, zip(*alike, strict=True))) for alike in shapes.values())
        # A short number before a unit may have decimals on another page.
        return "|".join(dict.fromkeys(re.sub(r"(\\d\+\\\.)?\\d\+(?=[a-z])", r"[\\d.]+", form) for form in forms))
    signs = "".join(sorted({re.escape(character) for character in joined if not character.isalnum()}))
    return rf"(?=.*\d)[{_letters(joined)}0-9{signs}]{_count(texts)}"


def _run_pattern(runs: Sequence[str]) -> str:
    if runs[0].isdigit():
        return rf"\d{_count(runs) if len(runs[0]) > 2 else '+'}"
    if not runs[0].isalpha() or (len(set(runs)) == 1 and (len(runs) > 1 or not runs[0].isupper())):
        return re.sub(r"([.^$*+?{}\[\]\\|()])", r"\\\1", runs[0])
    return f"[{_letters(''.join(runs))}]{_count(runs)}"


def _letters(text: str) -> str:
    if not text.isascii():
        return r"\p{L}"
    return "A-Z" if text == text.upper() else "A-Za-z"


def _count(texts: Sequence[str]) -> str:
    """The quantifier of a pattern that fits all their lengths."""
    lengths = {len(text) for text in texts}
    if len(lengths) > 1:
        return "+"
    return f"{{{len(texts[0])}}}" if len(texts[0]) > 1 else ""
