"""What laboratories print: results, flags and reference ranges, in six languages."""

import re
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from functools import lru_cache
from typing import Literal

import regex

from scanward.extraction.field_types.characters import plain, unaccented
from scanward.extraction.field_types.numbers import LIMIT, Number, read_number, split_limit
from scanward.odl.tree import Variable

Mark = Literal["", ".", ","]
LONGEST_WORDS = 80


class ResultForm(StrEnum):
    """How a result is written. A WORD is one that laboratories use for results; other WORDS may be anything."""

    NUMBER = "number"
    LIMIT = "limit"
    TITRE = "titre"
    GRADE = "grade"
    INTERVAL = "interval"
    WORD = "word"
    WORDS = "words"


@dataclass(frozen=True, slots=True)
class Result:
    """A result, with its `value` in plain form: `4.25`, `<0.5`, `1:64`, `2+`, `2-3` or the words as printed."""

    form: ResultForm
    value: str
    number: Decimal | None = None
    comparator: str = ""
    problem: str = ""


@dataclass(frozen=True, slots=True)
class Range:
    """A reference range. Its `value` is `3.5..5.1` or a limit such as `<200`; any other is as printed, with no ends."""

    value: str
    low: Decimal | None = None
    high: Decimal | None = None
    problem: str = ""


# By their codes in HL7's ObservationInterpretation.
_FLAGS = {
    "HH": "hh|↑↑|>>|\\+\\+|critical(?:ly)? high|very high|tres (?:haut|eleve)e?|stark erhoht|muy alt[oa]",
    "LL": "ll|↓↓|<<|--|critical(?:ly)? low|very low|tres bas(?:se)?|stark erniedrigt|muy baj[oa]",
    "H": "h|hi|high|↑|▲|⬆|>|\\+|above(?: high)?(?: normal| range)?|elevated|increased|borderline high|"
    "(?:anormalement )?(?:haute?|elevee?)|augmentee?|hoch|erhoht|hoog|verhoogd|alt[oa]|elevad[oa]|偏?高|升高",
    "L": "l|lo|low|↓|▼|⬇|<|-|below(?: low)?(?: normal| range)?|decreased|borderline low|"
    "(?:anormalement )?bas(?:se)?|diminuee?|niedrig|erniedrigt|tief|laag|verlaagd|baj[oa]|disminuid[oa]|偏?低|降低",
    "N": "n|normale?|normaal|正常",
    "AA": "aa|critical|panic|alert|critique|kritisch|危急",
    "A": "a|abn|abnormal|anormale?|borderline|auffallig|pathologisch|afwijkend|异常",
    "R": "r|resistant|resistent|resistente",
    "S": "s|sensitive|susceptible|sensible|sensibel|gevoelig",
    "I": "i|intermediate|intermediaire|intermediar|intermedio",
}
_TRENDS = "rising|falling|(?:de)?croissant|steigend|fallend"
_FLAG = re.compile(rf"[*!]* ?(?:{'|'.join(f'({words})' for words in _FLAGS.values())})(?:, (?:{_TRENDS}))? ?[*!]*")
_RESULT_WORD = regex.compile(
    r"(?:(?:not?|non|nicht|niet|weakly|weak|strongly|schwach|zwak|faiblement)[- ]?)?"
    r"(?:neg(?:\.|ati[fv]\w{0,2}|atief)?|pos(?:\.|iti[fv]\w{0,2}|itief)?|(?:un)?reacti[fv]\w?|rea[ck]tiv|reactief|"
    r"(?:un)?detect\w{1,4}|nach(?:weisbar|gewiesen)|aantoonbaar|aangetoond|seen|observed|found|"
    r"absen\w{1,2}|presen\w{1,3}|ausen\w{2,3}|afwezig|aanwezig|nil|none|neant|keine?|geen|immune|"
    r"(?:ab|a)?norm(?:\.|a+le?)?|unauffallig|traces?|spur(?:en)?|trazas|equivocal|indeterminate|douteux|"
    r"rares?|few|occasional|moderate|many|numerous|plenty|scanty|adequate|sterile?|growth|quelques|vereinzelt|"
    r"(?:pale |dark |light )?(?:yellow|straw|amber)|colou?rless|clear|(?:slightly )?(?:turbid|hazy|cloudy)|acidic|"
    r"alkaline|jaune|paille|claire?|limpide|trouble|klar|gelb|helder|geel|amarill[oa]|clar[oa]|"
    r"弱?[阴阳]性|正常|未见\p{Han}{0,2}|未检出|未查见|偶见|少量|少许|中量|大量|[淡浅深棕]?黄色?|清[晰亮澈]?|透明|[微浑]浊?|无)"
    r"(?: ?\([-+±一十/]{1,4}\))?"
)
_GRADE = re.compile(r"(\()?(?:\+(?: ?\+){0,4}|-|±|\+ ?/? ?-|-/?\+|[Ø∅]|[1-4] ?\+|\+[1-4])(?(1)\))")
_TITRE = re.compile(r"(?P<limit>[<>]=?|[≤≥])? ?1 ?[:/] ?(?P<dilution>[1-9]\d{0,5})")
_NUMBER = r"[-+]?(?:\d{1,3}(?:[ ']\d{3}(?!\d))+|\d+(?:[.,]\d+)*|[.,]\d+)"
_TO = r"(?:[-~]{1,3}|\.\.\.?|to|[aà]|bis|tot|至)"
_INTERVAL = re.compile(rf"({_NUMBER}) ?%? ?{_TO} ?({_NUMBER})", re.IGNORECASE)
_ONE_SIDED = re.compile(rf"(?:{LIMIT}|upto|bis|tot|ab|小于|大于) ?{_NUMBER}", re.IGNORECASE)
_OTHER_LIMITS = {"upto": "<=", "bis": "<=", "tot": "<=", "ab": ">=", "小于": "<", "大于": ">"}
_LEAD_IN = regex.compile(r"[(\[]? ?(?:\p{L}{1,9}\.? ?[:.] ?)?")
_WORDS = regex.compile(
    r"[\"']?(?:[ABO]|AB)[\"']?(?: ?[-+]| .*)?|[RSI]|\d?\p{Han}.*|[(\"]?\p{L}{2}\D*|\p{L}{3}.*|\p{L}[./]\D+"
)


@lru_cache(maxsize=8192)
def read_result(text: str, mark: Mark = "") -> Result | None:
    """None where the text is nothing that a laboratory gives as a result. `mark` is the decimal mark, if known."""
    text = plain(text).strip()
    if _GRADE.fullmatch(text):
        return Result(ResultForm.GRADE, text.replace(" ", ""))
    if titre := _TITRE.fullmatch(text):
        comparator = (titre["limit"] or "").replace("≤", "<=").replace("≥", ">=")
        return Result(ResultForm.TITRE, f"{comparator}1:{titre['dilution']}", comparator=comparator)
    comparator, rest = split_limit(text) or ("", text)
    if number := _number(rest, mark):
        form = ResultForm.LIMIT if comparator else ResultForm.NUMBER
        return Result(form, comparator + number.value, Decimal(number.value), comparator, number.problem)
    if (ends := _INTERVAL.fullmatch(text)) and (low := _number(ends[1], mark)) and (high := _number(ends[2], mark)):
        rises = Decimal(low.value) < Decimal(high.value)
        problem = (low.problem or high.problem) if rises else f"“{text}” does not run from low to high"
        return Result(ResultForm.INTERVAL, f"{low.value}-{high.value}", problem=problem)
    if _RESULT_WORD.fullmatch(unaccented(text)):
        return Result(ResultForm.WORD, text)
    return Result(ResultForm.WORDS, text) if len(text) <= LONGEST_WORDS and _WORDS.fullmatch(text) else None


@lru_cache(maxsize=8192)
def read_range(text: str, mark: Mark = "") -> Range | None:
    """A range with several parts, as for men and women, has no ends."""
    text = plain(text).strip()
    if re.search(r"(?<![\d.,])1 ?[:/] ?\d", text):
        return Range(text)  # A titre.
    lead_in = _LEAD_IN.match(text)
    at = lead_in.end() if lead_in else 0
    found = _INTERVAL.match(text, at) or _ONE_SIDED.match(text, at)
    if found and (ends := _ends(found, mark)):
        rest = text[found.end() :]
        if re.match(r"[-.,]?\d|[.,]? \d+(?:[.,]\d+)?$", rest):
            return Range(text, problem=f"“{text}” is not a range from one number to another")
        # What follows in brackets is the same in another unit.
        return Range(text) if has_ends(rest.partition("(")[0]) else ends
    if re.fullmatch(r"[\d.,]+(?: ?[-~ ] ?[\d.,]*)+", text):
        return Range(text, problem=f"“{text}” is not a range from one number to another")
    return Range(text) if any(map(str.isalnum, text)) or _GRADE.fullmatch(text) or set(text) == {"-"} else None


def is_result_word(text: str) -> bool:
    """Whether it is a word that laboratories use for results, such as `Negative`."""
    result = read_result(text)
    return result is not None and result.form is ResultForm.WORD


def has_ends(text: str) -> bool:
    """Whether there is an interval or a limit anywhere in the text."""
    text = plain(text)
    return bool(_INTERVAL.search(text) or _ONE_SIDED.search(text))


def range_of(value: str) -> Range:
    """The ends of a range's typed value."""
    low, dots, high = value.partition("..")
    if dots and re.fullmatch(_NUMBER, low) and re.fullmatch(_NUMBER, high):
        return Range(value, Decimal(low), Decimal(high))
    return (read_range(value, ".") if value[:1] in ("<", ">") else None) or Range(value)


@lru_cache(maxsize=1024)
def flag_meaning(text: str) -> str:
    """The flag's code: H, HH, L, LL, A, AA or N; or R, S or I for a germ's resistance. Empty for what is no flag."""
    bare = " ".join(unaccented(plain(text)).strip("()[]{} ").split())
    if found := _FLAG.fullmatch(bare):
        return next(code for code, word in zip(_FLAGS, found.groups(), strict=True) if word)
    return "A" if re.fullmatch(r"[*!]{1,3}", bare) else ""


def _number(text: str, mark: Mark) -> Number | None:
    if not re.fullmatch(r"[-+]?[\d.,' ]*\d(?:[eE][-+]?\d\d?)?", text):
        return None
    number = read_number(Variable("float", decimal_mark=mark), text)
    # Counts are padded with a nought, as in 05.
    padded = number and number.malformed and re.fullmatch(r"0\d", text)
    return Number(number.value) if number and padded else number


def _ends(found: re.Match[str], mark: Mark) -> Range | None:
    if found.re is _INTERVAL:
        low, high = _number(found[1], mark), _number(found[2], mark)
        if low is None or high is None:
            return None
        ends = Decimal(low.value), Decimal(high.value)
        problem = f"“{found[0]}” does not run from low to high" if ends[0] > ends[1] else low.problem or high.problem
        return Range(f"{low.value}..{high.value}", *ends, problem)
    text = found[0].lower()
    word = next((word for word in _OTHER_LIMITS if text.startswith(word)), "")
    comparator, rest = split_limit(text) or (_OTHER_LIMITS.get(word, ""), text.removeprefix(word).strip())
    if not comparator or (limit := _number(rest, mark)) is None:
        return None
    end = Decimal(limit.value)
    at_most = "<" in comparator
    return Range(comparator + limit.value, None if at_most else end, end if at_most else None, limit.problem)
