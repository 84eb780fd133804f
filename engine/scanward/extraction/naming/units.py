"""Whether two printed units are the same. No number is ever converted."""

import re
import unicodedata
from functools import lru_cache

from scanward.extraction.field_types.characters import plain

Scale = tuple[str, int]
"""What is measured, and its power of ten in a litre."""

_PREFIXES = {"k": 3, "": 0, "d": -1, "m": -3, "u": -6, "n": -9, "p": -12, "f": -15}
# G/L counts thousands of millions of cells and MU is a million units, unlike g/L and mU.
_LARGE_PREFIX = re.compile(r"G(?=/[lL]$)|M(?=I?U)")
_AMOUNT = re.compile(r"(?P<prefix>[kmunpf]?)(?P<base>g|mol|i?u)")
_POWER = re.compile(r"(?:10\^(\d\d?))?")
_VOLUME = re.compile(r"([dmu]?)l")


@lru_cache(maxsize=4096)
def unit_key(unit: str) -> str:
    """The same for `x10⁹/l` and `10*9/L`, and for `gm/dl` and `g/dL`."""
    text = re.sub(r"10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹])", r"10^\1", plain(unit))
    text = re.sub(r"[\s()\[\]]", "", unicodedata.normalize("NFKC", text))
    large = found[0] if (found := _LARGE_PREFIX.match(text)) else ""
    text = text[len(large) :].casefold().replace("μ", "u")
    text = re.sub(r"^[x×*]?10(?:\*\*?|\^|e)(?=\d)", "10^", text)
    return large + re.sub(r"^gms?(?=[/%])", "g", text).replace("mcg", "ug").replace("cumm", "mm3")


def units_agree(one: str, other: str) -> bool:
    """Whether a number means the same in both, as in 10^3/µL and 10^9/L. No unit agrees only with no unit."""
    return unit_class(one) == unit_class(other)


def units_conflict(one: str, other: str) -> bool:
    """Whether a number surely means different things in them. Of most units nothing is known."""
    scales = _scale(one), _scale(other)
    return None not in scales and scales[0] != scales[1]


def unit_class(unit: str) -> Scale | str:
    """Equal for units that agree."""
    return _scale(unit) or unit_key(unit)


@lru_cache(maxsize=4096)
def _scale(unit: str) -> Scale | None:
    key = unit_key(unit)
    if key == "%":
        return "share", 0
    amount, _, per = key.partition("/")
    if not (volume := _VOLUME.fullmatch(per.replace("mm3", "ul"))):
        return None
    litres = _PREFIXES[volume[1]]
    if found := _AMOUNT.fullmatch(amount):
        return found["base"].removeprefix("i"), _PREFIXES[found["prefix"]] - litres
    count = _POWER.fullmatch(amount)
    return ("count", int(count[1] or 0) - litres) if count else None
