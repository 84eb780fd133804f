"""Dates as people print them, turned into ISO form."""

import re
from datetime import date

from scanward.extraction.field_types.characters import plain, unaccented
from scanward.odl.tree import DateOrder

_MONTH_NAMES = (
    "january janvier januari januar janner enero",
    "february fevrier februari februar febrero",
    "march mars maart mrt marz maerz mrz marzo",
    "april avril abril",
    "may mai mei mayo",
    "june juin juni junio",
    "july juillet juli julio",
    "august aout augustus agosto",
    "september septembre septiembre setiembre",
    "october octobre oktober octubre",
    "november novembre noviembre",
    "december decembre dezember diciembre",
)
_WEEKDAY_NAMES = (
    "monday lundi maandag montag lunes",
    "tuesday mardi dinsdag dienstag martes",
    "wednesday weds mercredi woensdag mittwoch miercoles",
    "thursday jeudi donderdag donnerstag jueves",
    "friday vendredi vrijdag freitag viernes",
    "saturday samedi zaterdag samstag sonnabend sabado",
    "sunday dimanche zondag sonntag domingo",
)
_DAY = r"(?P<day>\d{1,2})(?: ?(?:st|nd|rd|th|er|ᵉʳ|ˢᵗ|ⁿᵈ|ʳᵈ|ᵗʰ)|ste|de|e|ro|\.?[º°])?"
_MONTH = r"(?P<month>[^\W\d_]{3,10})\.?"
_YEAR = r"(?P<year>\d{4}|'?\d\d)"
_NAMED = tuple(
    re.compile(spelling, re.IGNORECASE)
    for spelling in (
        rf"{_DAY} ?(?:de|of|day of) ?{_MONTH},? ?(?:del? ?)?{_YEAR}",
        rf"{_DAY}[-/. ]*{_MONTH}[-/, ]*(?:del? )?{_YEAR}",
        rf"{_MONTH}[-/ ]*(?:the )?{_DAY}(?:[-/, ]+|\. | del? ){_YEAR}",
        rf"(?P<year>\d{{4}})[-/,. ]*{_MONTH}[-/ ]*{_DAY}",
    )
)
_ARTICLE = re.compile(r"\A(?:the|le|den|el) ", re.IGNORECASE)
_WEEKDAY_FIRST = re.compile(r"(?:le |el )?(?P<weekday>[^\W\d_]{2,10})\.?(?:, ?| )(?P<date>.+)", re.IGNORECASE)
_WEEKDAY_LAST = re.compile(r"(?P<date>.+\d)(?:,? |(?P<open> ?\())(?P<weekday>[^\W\d_]{2,10})(?(open)\.?\))")
_SPACED = re.compile(r"(\d\d) (\d\d) ((?:19|20)\d\d)|((?:19|20)\d\d) (\d\d) (\d\d)")
_NUMERIC = re.compile(r"(\d{4}|\d{1,2}) ?([-/.]) ?(\d{1,2}) ?\2 ?(\d{4}|\d{1,2})")
_EASTERN = re.compile(r"(\d{4}) ?年 ?(\d{1,2}) ?月 ?(\d{1,2}) ?日")
EARLIEST, LATEST = 1880, 2100


def read_date(text: str, order: DateOrder) -> tuple[str, str] | None:
    """The ISO date and any doubt about it; None where the text is not shaped like a date."""
    text = plain(text)
    if read := _date(text, order):
        return read
    for spelling in (_WEEKDAY_FIRST, _WEEKDAY_LAST):
        found = spelling.fullmatch(text)
        weekdays = _named(found["weekday"], _WEEKDAY_NAMES) if found else []
        if found and weekdays and (read := _date(found["date"], order)):
            day, problem = read
            if problem or date.fromisoformat(day).isoweekday() in weekdays:
                return read
            return day, f"that date is not a “{found['weekday']}”"
    return None


def _date(text: str, order: DateOrder) -> tuple[str, str] | None:
    text = _ARTICLE.sub("", text)
    for spelling in _NAMED:
        if (found := spelling.fullmatch(text)) and (number := _month(found["month"])):
            return _checked(found["year"].lstrip("'"), number, int(found["day"]))
    if found := _EASTERN.fullmatch(text):
        return _checked(found[1], int(found[2]), int(found[3]))
    if order and len(text) == 8 and text.isdecimal():
        parts = (text[:4], text[4:6], text[6:]) if order == "ymd" else (text[:2], text[2:4], text[4:])
    elif found := _NUMERIC.fullmatch(text):
        parts = found[1], found[3], found[4]
    elif found := _SPACED.fullmatch(text):
        parts = (found[1], found[2], found[3]) if found[1] else (found[4], found[5], found[6])
    else:
        return None
    return _ordered(*parts, order)


def _ordered(first: str, second: str, third: str, order: DateOrder) -> tuple[str, str] | None:
    if len(first) == 4 or (order == "ymd" and len(third) < 4):
        return _checked(first, int(second), int(third)) if len(third) < 4 and len(first) > 1 else None
    if len(third) == 1:
        return None
    day_first, month_first = _checked(third, int(second), int(first)), _checked(third, int(first), int(second))
    if order in ("dmy", "mdy"):
        return day_first if order == "dmy" else month_first
    if day_first[0] and month_first[0] and day_first != month_first:
        return day_first[0], "the day and the month could be either way round"
    return day_first if day_first[0] else month_first


def _month(name: str) -> int:
    months = _named(name, _MONTH_NAMES)
    return months[0] if len(months) == 1 else 0


def _named(word: str, names: tuple[str, ...]) -> list[int]:
    """The months or weekdays, counted from 1, that have a name which begins with the word."""
    start = f" {unaccented(word)}"
    return [number for number, spellings in enumerate(names, 1) if start in f" {spellings}"]


def _checked(printed_year: str, month: int, day: int) -> tuple[str, str]:
    year = int(printed_year)
    if len(printed_year) == 2:  # Paper tells of the past, or at most of next year.
        year += 2000 if 2000 + year <= date.today().year + 1 else 1900
    try:
        return date(year, month, day).isoformat(), "" if EARLIEST <= year <= LATEST else "an unlikely year"
    except ValueError:
        return "", "there is no such date"
