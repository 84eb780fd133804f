"""Misreadings of a laboratory's values that can mean only one thing, and the terms that a misreading seldom makes."""

import re

from scanward.extraction.field_types.laboratory import ResultForm, flag_meaning, read_result
from scanward.extraction.field_types.laboratory_units import is_laboratory_unit, mended_unit

# The reader knows Chinese, whose ten and one look like a plus and a minus.
_SIGNS = str.maketrans("十一", "+-")
_ONLY_SIGNS = re.compile(r"(?<![^\s(（\d性])[-+十一]+(?![^\s)）])")
_LOOSE_POINT = re.compile(r"(?<=\d[.,]) (?=\d)|(?<=\d) (?=\.\d)")


def mended(kind: str, text: str) -> str:
    if kind == "unit":
        return mended_unit(text)
    if kind in ("result", "range", "flag"):
        return _LOOSE_POINT.sub("", _ONLY_SIGNS.sub(lambda signs: signs[0].translate(_SIGNS), text))
    return text


def is_known_term(kind: str, text: str) -> bool:
    """Whether it is one of the few units, flags or words that a field of this kind holds."""
    if kind == "unit":
        return is_laboratory_unit(text)
    if kind == "flag":
        return bool(flag_meaning(text))
    result = read_result(text) if kind in ("result", "range") else None
    return result is not None and result.form is ResultForm.WORD
