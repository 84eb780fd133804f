"""A unit as a value of its own, such as a cell of a laboratory's table, and the ways in which readers garble one."""

import re
import unicodedata
from functools import lru_cache

import regex
from rapidfuzz.distance import Levenshtein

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
# The patterns above allow any amount in any volume, and so many a misreading. These are what reports mostly print.
_USUAL_UNITS = (
    "g/L g/dL g% mg/L mg/dL mg/mL mg% µg/L µg/dL µg/mL ng/L ng/dL ng/mL pg/mL",
    "mmol/L µmol/L nmol/L pmol/L mEq/L mval/L mOsm/L mOsm/kg mmol/kg",
    "U/L U/mL mU/L mU/mL µU/mL kU/L IU/L IU/mL mIU/L mIU/mL µIU/mL kIU/L AU/mL E/L mE/L µkat/L nkat/L",
    "10^9/L 10^12/L 10^6/L 10^3/µL 10^4/µL 10^6/µL 10^3/mm3 10^6/mm3 10^6/mL T/L K/µL M/µL M/mm3",
    "/µL /mL /nL /pL /mm3 mm3 /HPF /LPF HPF LPF",
    "mmol/mol mg/mmol mg/g µg/g µg/mg L/L mL/min mm/h mm/hr mg/24h g/24h mmol/24h",
    "% ‰ fL pg fmol µm3 s sec min mmHg kPa pH mL mm cm kg °C °F",
)


@lru_cache(maxsize=4096)
def is_laboratory_unit(text: str) -> bool:
    """Whether it is spelt as some unit is."""
    key = _bare(text)
    keys = (key, _QUALIFIER.sub("", key))
    return any(each and (_COUNT.fullmatch(each) or _PLAIN.fullmatch(each) or is_unit(each)) for each in keys)


@lru_cache(maxsize=4096)
def usual_units_near(text: str) -> tuple[str, ...]:
    """The usual units of which the text may be a misreading by one character, as `f` may be of `fL`.

    None if it is a usual unit itself.
    """
    own = _spelling(text)
    edits = {unit: Levenshtein.distance(own, _spelling(unit)) for line in _USUAL_UNITS for unit in line.split()}
    if 0 in edits.values():
        return ()
    near = [unit for unit, count in edits.items() if count == 1]
    # A character is lost more often than it is changed, so the longer ones come first.
    return tuple(sorted(near, key=len, reverse=True))


def _bare(text: str) -> str:
    """In plain lower case, without spaces, brackets and the points of abbreviations."""
    key = unicodedata.normalize("NFKC", text).casefold().replace("μ", "u").replace("×", "x")
    return re.sub(r"[ ()\[\]]|\.(?!\d)", "", key).replace("micro", "u").replace("mcl", "ul")


@lru_cache(maxsize=4096)
def _spelling(text: str) -> str:
    """The same for the sound ways to write one unit, such as `gm/dl` and `g/dL`, or `x10⁹/l` and `10*9/L`."""
    key = re.sub(r"^[x*]?10[*^e]?\*?(?=[1-9])", "10^", _bare(text))
    key = re.sub(r"^(m|u|mc|)gms?\b", r"\1g", key).replace("mcg", "ug")
    return re.sub(r"cu?mm$", "mm3", re.sub(r"(?:ui|ie)(?=/)", "iu", key))


def may_be_unit(text: str) -> bool:
    """Laboratories make up units of their own, so any short text will do that is no number."""
    begins_well = regex.match(rf"[/(]?\p{{L}}|{_POWER}/|%|100", text)
    return is_laboratory_unit(text) or (len(text) <= LONGEST_UNIT and begins_well is not None)


def with_caret(text: str) -> str:
    """`10^9/L`, however its power was printed or read."""
    return re.sub(r"(?<![\d.])10(?:[\^*~]|\*\*)?(3|6|9|12)(?= ?/|$)", r"10^\1", text.translate(_LOWERED))


def mended_unit(text: str) -> str:
    """With the l of litres and moles for the 1 or I that readers take it for, and a power's caret for a tilde."""
    mended = re.sub(r"(?<=/)( ?[dmuµμnpf]? ?)[1I|!t](?![\w.,])|(?<=mo)()[1I|]|(?<=^f)()[1I|]$", r"\1\2\3l", text)
    mended = re.sub(r"(?<=10)~(?=\d)", "^", mended)
    if not is_laboratory_unit(mended):  # A slash before an L looks like an A or a 1.
        mended = re.sub(r"(?<=[UEgl])[AI1lV](?=L$)", "/", mended)
    return mended if is_laboratory_unit(mended) else text
