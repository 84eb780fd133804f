"""Misreadings of a laboratory's values that can mean only one thing, and so need no question."""

import re

from scanward.extraction.field_types.laboratory_units import mended_unit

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
