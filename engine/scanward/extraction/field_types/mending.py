"""Misreadings of a laboratory's values that can mean only one thing, and the terms that a misreading seldom makes."""

import re

from scanward.extraction.field_types.characters import SIGN_LOOKALIKES
from scanward.extraction.field_types.laboratory import flag_meaning, is_result_word
from scanward.extraction.field_types.laboratory_units import is_laboratory_unit, mended_unit

_ONLY_SIGNS = re.compile(r"(?<![^\s(（\d性])[-+十一]+(?![^\s)）])")
_LOOSE_POINT = re.compile(r"(?<=\d[.,]) (?=\d)|(?<=\d) (?=\.\d)")


def mended(kind: str, text: str) -> str:
    if kind == "unit":
        return mended_unit(text)
    if kind in ("result", "range", "flag"):
        return _LOOSE_POINT.sub("", _ONLY_SIGNS.sub(lambda signs: signs[0].translate(SIGN_LOOKALIKES), text))
    return text


def is_known_term(kind: str, text: str) -> bool:
    """Whether it is one of the few units, flags or words that a field of this kind holds."""
    if kind == "unit":
        return is_laboratory_unit(text)
    if kind == "flag":
        return bool(flag_meaning(text))
    return kind in ("result", "range") and is_result_word(text)
