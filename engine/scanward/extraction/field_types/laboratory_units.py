"""A unit as a value of its own, such as a cell of a laboratory's table, and the ways in which readers garble one."""

import re
import unicodedata
from functools import lru_cache

import regex

from scanward.extraction.field_types.units import is_unit

LONGEST_UNIT = 24
_POWER = r"[x*]?10[*^e~]?\*?\d{1,2}"
_AMOUNTS = (
    r"(?:m|mc|u|n|p|k)?(?:gms?|grams?|iu|ui|ie|u|e|au|du)|mill?(?:ions?|i?o)?|thous?(?:ands?)?|th|lakhs?|lacs?|tsd|"
    r"[kmgt]|giga|tera|cells?|cellules|zellen|ery|leu[ck]?o?|[rw]bcs?|copies|cop|kopien|ufc|kbe|cfu|ms|个|次"
)
_VOLUMES = r"[dmunpf]?l|c?u?mm3?|cc|[hl]pf?|hr?|1st(?:hr?|hour)|hour|24hr?s?|100(?:ml|wbcs?|leu\w*)|cm|g(?:crea\w*)?"
_COUNT = re.compile(rf"(?:{_POWER}|{_AMOUNTS}|[mun]?(?:g|mol)|mm|%)?(?:(?:/|per)(?:{_VOLUMES}))+")
_PLAIN = re.compile(
    rf"{_POWER}|[hl]pf|ratio|index|indice|inr|s/co|coi|titre|titer|score|ph|na|n/a|gm?s?%|mg%|vol%|fl|pg|秒|"
    r"cumicrons?|um?3|cumm|ml/min/1[.,]73(?:m\^?2|sqm)|m[ml]/1st?h\w*|mmat1hr?"
)
_LOWERED = str.maketrans("¹²³⁶⁹μ", "12369µ")
_QUALIFIER = re.compile(r"(?:feu|ddu|crea\w*|hb|of\w+)$")


@lru_cache(maxsize=4096)
def is_laboratory_unit(text: str) -> bool:
    """Whether it is spelt as some unit is."""
    key = unicodedata.normalize("NFKC", text).casefold().replace("μ", "u").replace("×", "x")
    key = re.sub(r"[ ()\[\]]|\.(?!\d)", "", key).replace("micro", "u").replace("mcl", "ul")
    keys = (key, _QUALIFIER.sub("", key))
    return any(each and (_COUNT.fullmatch(each) or _PLAIN.fullmatch(each) or is_unit(each)) for each in keys)


def may_be_unit(text: str) -> bool:
    """Laboratories make up units of their own, so any short text will do that is no number."""
    begins_well = regex.match(rf"[/(]?\p{{L}}|{_POWER}/|%|100", text)
    return is_laboratory_unit(text) or (len(text) <= LONGEST_UNIT and begins_well is not None)


def with_caret(text: str) -> str:
    """`10^9/L`, however its power was printed or read."""
    return re.sub(r"(?<![\d.])10(?:[\^*~]|\*\*)?(3|6|9|12)(?= ?/|$)", r"10^\1", text.translate(_LOWERED))


def mended_unit(text: str) -> str:
    """With the l of litres and moles for the 1 or I that readers take it for. No unit is spelt with those."""
    mended = re.sub(r"(?<=/)( ?[dmuµμnpf]? ?)[1I|!t](?![\w.,])|(?<=mo)()[1I|]|(?<=^f)()[1I|]$", r"\1\2\3l", text)
    if not is_laboratory_unit(mended):  # A slash before an L looks like an A or a 1.
        mended = re.sub(r"(?<=[UEgl])[AI1lV](?=L$)", "/", mended)
    return mended if is_laboratory_unit(mended) else text
