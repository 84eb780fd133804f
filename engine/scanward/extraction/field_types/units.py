"""Units as clinical paper prints them, so that one can be told from other words and from another unit."""

import re
import unicodedata

_PREFIX = "(?:k|d|c|m|u|mc|n|p|f)?"
_METRIC = "g|l|m|mol|eq|val|osm(?:ol)?|u|iu|ie|ui|kat|s|v|hz|pa|gy|sv|bq|cal"
_PER = r"min|h|d|wk|mo|y|hpf|lpf|mm3|cm3|m2|cm2|mm2|1.73m2|cumm|x?10[*^e]?\d{1,2}"
_OTHER = (
    "%|‰|°[cf]?|mmhg|cmh2o|m?bar|psi|db|sd|ppm|lb|oz|st|in|ft|gr|k?j|w|ma|e(?=/)|t(?=/)|"
    "cfu|cells?|copies|mets?|mph|kph|dpt|mio|tsd|lakhs?"
)
_DIVISOR = f"(?:{_PREFIX}(?:{_METRIC})|{_PER})"
_UNIT = re.compile(rf"(?:{_DIVISOR}|{_OTHER}|1(?=/)|(?=/))(?:[/·*](?:100|24)?{_DIVISOR})*")
# Each line is one unit, in the spellings of five languages. The first is the one that `_UNIT` knows.
_SPELLINGS = (
    "/min bpm 1/min rpm beats/min beats breaths/min breaths spm b/min s/min lpm sl/min",
    "ms msec msecs",
    "s sec secs second seconds",
    "min mins minute minutes minuten minutos",
    "h hr hrs hour hours heures std stunden uur horas",
    "d day days jour jours tag tage dag dagen dia dias",
    "wk wks week weeks semaines wochen weken semanas",
    "mo month months mois monate maanden meses",
    "y yr yrs year years yo y/o y.o yearsold yearold yrsold jahrealt jahren an ans jahre jaar ano anos",
    "kg kgs kilo kilos kilogram kilograms",
    "lb lbs pound pounds pfund livres libras",
    "oz ounce ounces",
    "st stone stones",
    "in inch inches zoll pouces pulgadas",
    "ft foot feet",
    "° deg degree degrees grad grados",
    "°c c degc celsius",
    "°f f degf fahrenheit",
    "mmhg torr",
    "ml cc cm3",
    "u iu ie ui unit units",
    "% percent",
)
_USUAL = {spelling: line.split()[0] for line in _SPELLINGS for spelling in line.split()}
_PREFIXES = {"kilo": "k", "deci": "d", "centi": "c", "milli": "m", "mili": "m", "micro": "u", "mikro": "u", "nano": "n"}
_SPELT_OUT = re.compile(rf"\b({'|'.join(_PREFIXES)})?(gram(?:me?|o)?|lit(?:re|er|ro)|met(?:re|er|ro)|mole?)s?\b")
_POWERS = {"k": 3, "": 0, "d": -1, "c": -2, "m": -3, "u": -6, "n": -9, "p": -12, "f": -15}
_CONCENTRATION = re.compile(r"(?:10\^(?P<power>\d+)|(?P<prefix>[kmunpf]?)(?P<base>g|mol|eq|u|))/(?P<per>[dmunp]?)l")
# Capitals matter in these: G/L counts cells, and mM is no length.
_CAPITALS = {"G/L": "10^9/L", "G/l": "10^9/L", "T/L": "10^12/L", "T/l": "10^12/L", "M/uL": "10^6/uL"}
_MOLAR = re.compile(r"([mµμunp])M")
_COUNTED = re.compile(r"(?:tab(?:let)?s?|caps?(?:ules?)?|drops?|puffs?|doses?|times|points?|pts)")
_PUNCTUATION = " .,;:|·'\"“”()[]{}"
_ALSO_WORDS = re.compile("[cdfjwy]|an|feet|foot|in|met|mo|second|st|stone|tag|times|val|yo")
_INITIALS = re.compile("[DNPU][A-Z]|[HG]R|SD|[MC][AC]|FT")
_HEADINGS = re.compile(r"(?:day|week|month|hour|minute|unit|dose|tab(?:let)?|cap(?:sule)?|point|cell|beat|grad|bar)s?")


def is_unit(text: str) -> bool:
    key = unit_key(text)
    return bool(key) and bool(_UNIT.fullmatch(key) or _COUNTED.fullmatch(key))


def is_unmistakable_unit(text: str) -> bool:
    """Whether a word is a unit and nothing else, where no template says what to expect.

    `HR`, `Day` and `in` are units too, but likelier a label or a plain word.
    """
    if not is_unit(text) or text != text.strip(_PUNCTUATION):
        return False
    if _ALSO_WORDS.fullmatch(text.casefold()) or _INITIALS.fullmatch(text):
        return False
    is_capitalised = text.isalpha() and text[0].isupper()
    return not (is_capitalised and _HEADINGS.fullmatch(text.casefold()))


def same_unit(first: str, second: str) -> bool:
    """Whether a number means the same in both, as in `10^3/µL` and `10^9/L`, or in `ng/mL` and `µg/L`."""
    return unit_key(first) == unit_key(second) or _measure(first) == _measure(second)


def _measure(text: str) -> tuple[str, int]:
    """What a concentration counts, and its power of ten in a litre. Any other unit stands for itself."""
    text = _MOLAR.sub(r"\1mol/L", text) if _MOLAR.fullmatch(text) else text
    key = unit_key(_CAPITALS.get(text.replace("µ", "u").replace("μ", "u"), text))
    key = re.sub(r"/100ml$|(?<=g)%$", "/dl", re.sub(r"/(?:mm3|cumm)$", "/ul", key))
    key = re.sub(r"^([kmu]?)(?:iu|ui|ie)/", r"\1u/", key).removeprefix("cells")
    found = _CONCENTRATION.fullmatch(key)
    if found is None or (found["prefix"] not in (None, "", "k") and not found["base"]):
        return key, 0
    power = int(found["power"]) if found["power"] else _POWERS[found["prefix"]]
    return f"{found['base'] or ''}/l", power - _POWERS[found["per"]]


def unit_key(text: str) -> str:
    """The same for all spellings of one unit: `µg`, `mcg` and `ug`, or `bpm` and `/min`."""
    letters = unicodedata.normalize("NFKD", text.replace("º", "°").replace("˚", "°")).casefold()
    letters = re.sub(r"\b(?:per|pro|par|por) ", "/", letters)
    letters = _SPELT_OUT.sub(_abbreviated, letters)
    bare = "".join(each for each in letters if not unicodedata.combining(each) and each not in " ()[]{}")
    bare = bare.replace("μ", "u").replace("mcg", "ug").replace("×", "x").strip(".,;:|·'\"“”")
    # Readers take the l of litres for a 1 or an I.
    bare = re.sub(r"(?<=/)([dmunpf]?)[1i|]$|(?<=mo)[1i|](?!s)", r"\1l", bare)
    bare = re.sub(r"^x?10[*^e]?(?=\d)", "10^", bare)
    parts = "/".join(_USUAL.get(part, part) for part in bare.split("/"))
    return _USUAL.get(bare) or parts.replace("/min/min", "/min")  # Beats are counted by the minute already.


def _abbreviated(spelt: re.Match[str]) -> str:
    return _PREFIXES.get(spelt[1], "") + ("mol" if spelt[2].startswith("mol") else spelt[2][0])
