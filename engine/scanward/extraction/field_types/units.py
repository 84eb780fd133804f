"""Units as clinical paper prints them, so that one can be told from other words and from another unit."""

import re
import unicodedata

_PREFIX = "(?:k|d|c|m|u|mc|n|p|f)?"
_METRIC = "g|l|m|mol|eq|val|osm(?:ol)?|u|iu|ie|ui|kat|s|v|hz|pa|gy|sv|bq|cal"
_PER = r"min|h|d|wk|mo|y|hpf|lpf|mm3|cm3|m2|cm2|mm2|1.73m2|cumm|x?10[*^e]?\d{1,2}"
_OTHER = (
    "%|‰|°[cf]?|mmhg|cmh2o|m?bar|psi|db|sd|ppm|lb|oz|st|in|ft|gr|k?j|w|ma|e(?=/)|t(?=/)|"
    "fps|cfu|cells?|copies|mets?|mph|kph|dpt|mio|tsd|lakhs?"
)
_DIVISOR = f"(?:{_PREFIX}(?:{_METRIC})|{_PER})"
_UNIT = re.compile(rf"(?:{_DIVISOR}|{_OTHER}|1(?=/)|(?=/))(?:[/·*](?:100|24)?{_DIVISOR})*")
# Each line is one unit, in the spellings of five languages. The first is the one that `_UNIT` knows.
_SPELLINGS = (
    "/min bpm 1/min rpm beats/min beats breaths/min spm b/min s/min lpm sl/min",
    "ms msec msecs",
    "s sec secs second seconds",
    "min mins minute minutes minuten minutos",
    "h hr hrs hour hours heures std stunden uur horas",
    "d day days jour jours tag tage dag dagen dia dias",
    "wk wks week weeks semaines wochen weken semanas",
    "mo month months mois monate maanden meses",
    "y yr yrs year years yo an ans jahre jaar ano anos",
    "kg kgs kilo kilos kilogram kilograms",
    "lb lbs pound pounds",
    "in inch inches",
    "° deg degree degrees grad grados",
    "°c c degc celsius",
    "°f f degf fahrenheit",
    "mmhg torr",
    "ml cc cm3",
    "u iu ie ui unit units",
    "% percent",
)
_USUAL = {spelling: line.split()[0] for line in _SPELLINGS for spelling in line.split()}
_COUNTED = re.compile(r"(?:tab(?:let)?s?|caps?(?:ules?)?|drops?|puffs?|doses?|times|points?|pts)")


def is_unit(text: str) -> bool:
    key = unit_key(text)
    return bool(key) and bool(_UNIT.fullmatch(key) or _COUNTED.fullmatch(key))


def unit_key(text: str) -> str:
    """The same for all spellings of one unit: `µg`, `mcg` and `ug`, or `bpm` and `/min`."""
    letters = unicodedata.normalize("NFKD", text.replace("º", "°").replace("˚", "°")).casefold()
    bare = "".join(each for each in letters if not unicodedata.combining(each) and each not in " ()[]{}")
    bare = bare.replace("μ", "u").replace("mcg", "ug").replace("×", "x").strip(".,;:|·'\"“”")
    # Readers take the l of litres for a 1 or an I.
    bare = re.sub(r"(?<=/)([dmunpf]?)[1i|]$|(?<=mo)[1i|]", r"\1l", bare)
    bare = re.sub(r"^x?10[*^e]?(?=\d)", "10^", bare)
    return _USUAL.get(bare) or "/".join(_USUAL.get(part, part) for part in bare.split("/"))
