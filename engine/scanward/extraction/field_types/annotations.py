"""What is printed beside a value, taken apart into units, flags, reference ranges, labels and the rest."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

import regex

from scanward.extraction.field_types.characters import unaccented
from scanward.extraction.field_types.laboratory import flag_meaning
from scanward.extraction.field_types.laboratory_units import is_laboratory_unit
from scanward.extraction.field_types.units import is_unit, unit_key

MOST_WORDS = 4
"""In one unit or flag, as in `x 10^9 / L`."""
LONGEST_SIGN = 4
"""In characters: a unit that ends in no letter or digit, such as `(%)`."""


class Role(Enum):
    """What a piece of print is. A CONVERSION is the value again in brackets, in another unit."""

    UNIT = auto()
    FLAG = auto()
    RANGE = auto()
    CONVERSION = auto()
    LABEL = auto()
    MOMENT = auto()
    NUMBER = auto()
    WORD = auto()
    SIGN = auto()


@dataclass(frozen=True, slots=True)
class LinePiece:
    """A stretch of a line with one role. `unit` is the unit that it is or names."""

    role: Role
    text: str
    start: int
    end: int
    unit: str = ""


_NUMBER = r"[-+]?\d+(?:[.,]\d+)?"
_RANGE = rf"(?:{_NUMBER} ?(?:-|to|à|bis|tot|a) ?{_NUMBER}|[<>≤≥]=? ?{_NUMBER})"
_LEAD_IN = r"(?i:(?:r[eé]f\p{L}*|norm\p{L}*|range|interval|values?|nr|vr|vn)[.:]* ?){1,2}"
_UNIT_WITHIN = r"(?: ?(?P<unit>[^\d()\[\] ][^()\[\]]*|10[^()\[\]]+))?"
_SEPARATORS = regex.compile(r"[ :;=|.,_·•#'\"“”″√✓✔…†‡]*")
_BRACKETED_RANGE = regex.compile(rf"[(\[] ?(?:{_LEAD_IN}|\p{{L}}+[.:]* ?)?{_RANGE}{_UNIT_WITHIN} ?[)\]]")
_BARE_RANGE = regex.compile(rf"(?:{_LEAD_IN})?{_RANGE}(?![.,/-]?\d)")
_CONVERSION = regex.compile(rf"[(\[][=≈]? ?{_NUMBER}{_UNIT_WITHIN}[)\]]")
_FLAG_SIGN = regex.compile(r"[(\[]?(?:HH?|LL?|N|A|[*!↑↓▲▼]+)[)\]]?(?![\p{L}\d/])")
_FLAG_WORDS = regex.compile(r"[(\[]?(?!(?i:above|below))\p{L}{2}[\p{L} ]*[)\]]?[.,;]?")
_LABEL = regex.compile(r"\p{L}[\p{L} ./()'-]*[:=]|\p{Lu}[\p{L}\d]* ?[:=](?!\d\d\b)")
_SHORT_LABEL = regex.compile(r"(?P<name>\p{Lu}\p{L}{0,2}) ?[:=]")
_MOMENT = regex.compile(r"(?:\d{1,4}([-./])\d\d?\1\d{2,4}|\d\d?[-/ ]\p{L}{3}[-/ ]\d{2,4}|\d\d?:\d\d(?::\d\d)?)(?!\d)")
_A_NUMBER = regex.compile(r"[(\[]?[-+~≈]?[.,]?\d+(?:[.,/]\d+)*[)\]]?")
_PER = regex.compile(r"\p{L}{1,5}/\p{L}{1,4}[.,;]?")
_WORD = regex.compile(r"[^ ]+")
_NOTE = regex.compile(r" ?(?:[(\[][^()\[\]]{1,30}[)\]]|[*†‡\p{No}]+(?<![¼-¾⅐-⅞])|, ?\p{L}+(?= ))")
_FLAG_BEFORE = regex.compile(r"[ :]*(?:HH?|LL?|[*!↑↓▲▼]+)(?= )")
_TIME_UNITS = ("min", "h", "d", "wk")
# Words by which a value is taken back, replaced or made a part of something longer.
_QUALIFIER = regex.compile(
    r"\b(?:cancel|annul|storn|geannul|anulad|invalid|ungultig|ongeldig|void|delet|withdrawn|reject|wrong|error|erron|"
    r"errat|incorrect|falsch|disregard|correct|corrig|korrig|gecorrig|correg|amend|revised|repeat|recheck|retest|"
    r"ha?e?mol[iy]|lipa?em|clotted|contaminat|insufficient|unreliable|pending|prelim|provisional|estimat|approx|"
    r"ruled out|exclu|ausgeschl|million|thousand|tausend)|"
    r"^(?:x|to|or|and|of|now|then|not|bis|oder|ou|a|o)(?: |$)|^x10"
)


def pieces(text: str, start: int = 0, end: int | None = None) -> Iterator[LinePiece]:
    """Those of a stretch of the text, without the separators between them."""
    text = text[:end]
    while (start := _past(_SEPARATORS, text, start)) < len(text):
        piece = _piece_at(text, start)
        yield piece
        start = piece.end


def qualifies(text: str) -> bool:
    """Whether the words say that the value before them does not hold as it stands."""
    return _QUALIFIER.search(unaccented(text)) is not None


def past_notes(text: str, at: int, cell_end: int) -> int:
    """Where the notes end that follow a label: brackets, footnote marks and a unit in its cell, and a flag."""
    cell = text[:cell_end]
    while at < cell_end:
        word = cell_end - len(cell[at:].lstrip(" ,:"))
        unit = _unit_end(cell, word)
        end = max(_past(_NOTE, cell, at), unit if unit > word > at else at)
        if end == at:
            break
        at = end
    return _past(_FLAG_BEFORE, text, at)


def is_known_unit(text: str) -> bool:
    # A laboratory's units without a stroke, such as `pH` and `INR`, are the names of tests too.
    return is_unit(text) or (any(sign in text for sign in "/%") and is_laboratory_unit(text.rstrip(",;:")))


def _piece_at(text: str, at: int) -> LinePiece:
    def piece(role: Role, end: int, unit: str = "") -> LinePiece:
        return LinePiece(role, text[at:end], at, end, unit)

    if (found := _SHORT_LABEL.match(text, at)) and unit_key(found["name"]) not in _TIME_UNITS:
        return piece(Role.LABEL, found.end())
    if found := _BRACKETED_RANGE.match(text, at):
        return piece(Role.RANGE, found.end(), found["unit"] if _is_unit(found["unit"] or "") else "")
    if (found := _CONVERSION.match(text, at)) and _is_unit(found["unit"] or ""):
        return piece(Role.CONVERSION, found.end(), found["unit"])
    for role, pattern in ((Role.MOMENT, _MOMENT), (Role.RANGE, _BARE_RANGE), (Role.FLAG, _FLAG_SIGN)):
        if found := pattern.match(text, at):
            return piece(role, found.end())
    if (end := _unit_end(text, at)) > at:
        return piece(Role.UNIT, end, text[at:end].strip("()[].,;:"))
    for end in _word_ends(text, at):
        if _FLAG_WORDS.fullmatch(text, at, end) and flag_meaning(text[at:end].rstrip(".,;")):
            return piece(Role.FLAG, end)
    for role, pattern in ((Role.LABEL, _LABEL), (Role.NUMBER, _A_NUMBER)):
        if found := pattern.match(text, at):
            return piece(role, found.end())
    end = _past(_WORD, text, at)
    return piece(Role.WORD if any(map(str.isalnum, text[at:end])) else Role.SIGN, end)


def _is_unit(text: str) -> bool:
    return is_known_unit(text) or _PER.fullmatch(text) is not None


def _word_ends(text: str, at: int) -> list[int]:
    """Furthest first."""
    return [word.end() for word in _WORD.finditer(text, at)][:MOST_WORDS][::-1]


def _unit_end(text: str, at: int) -> int:
    for end in _word_ends(text, at):
        ends_in_a_word = any(map(str.isalnum, text[at:end].split()[-1]))
        if (ends_in_a_word or end - at <= LONGEST_SIGN) and _is_unit(text[at:end]):
            return end
    return at


def _past(pattern: regex.Pattern[str], text: str, at: int) -> int:
    return found.end() if (found := pattern.match(text, at)) else at
