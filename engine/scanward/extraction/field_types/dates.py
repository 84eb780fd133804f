"""Dates and times as people print them, turned into ISO form."""

import re
import unicodedata
from datetime import date, time

from scanward.odl.tree import DateOrder

_MONTH_NAMES = (
    "january janvier januari januar enero",
    "february fevrier februari februar febrero",
    "march mars maart mrt marz marzo",
    "april avril abril",
    "may mai mei mayo",
    "june juin juni junio",
    "july juillet juli julio",
    "august aout augustus agosto",
    "september septembre septiembre",
    "october octobre oktober octubre",
    "november novembre noviembre",
    "december decembre dezember diciembre",
)
_DAY = r"(?P<day>\d{1,2})(?:st|nd|rd|th|er)?"
_MONTH = r"(?P<month>[^\W\d_]{3,10})\.?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_NAMED = (
    re.compile(rf"{_DAY}[-/. ]*{_MONTH}[-/, ]*{_YEAR}"),
    re.compile(rf"{_MONTH}[-/ ]*{_DAY}[-/, ]+{_YEAR}"),
    re.compile(rf"(?P<year>\d{{4}})[-/ ]*{_MONTH}[-/ ]*{_DAY}"),
)
_NUMERIC = re.compile(r"(\d{4}|\d{1,2}) ?([-/.]) ?(\d{1,2}) ?\2 ?(\d{4}|\d{1,2})")
_EASTERN = re.compile(r"(\d{4}) ?年 ?(\d{1,2}) ?月 ?(\d{1,2}) ?日")
_TIME = re.compile(r"(\d{1,2}) ?([:.hu]) ?(\d\d)(?: ?\2 ?(\d\d))? ?(?:([ap])(?:m|\.m\.))?", re.IGNORECASE)
EARLIEST, LATEST = 1880, 2100


def read_date(text: str, order: DateOrder) -> tuple[str, str] | None:
    """The ISO date and any doubt about it; None where the text is not shaped like a date."""
    for spelling in _NAMED:
        if (found := spelling.fullmatch(text)) and (number := _month(found["month"])):
            return _checked(found["year"], number, int(found["day"]))
    if found := _EASTERN.fullmatch(text):
        return _checked(found[1], int(found[2]), int(found[3]))
    if order and len(text) == 8 and text.isdecimal():
        parts = (text[:4], text[4:6], text[6:]) if order == "ymd" else (text[:2], text[2:4], text[4:])
    elif found := _NUMERIC.fullmatch(text):
        parts = found[1], found[3], found[4]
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
    plain = unicodedata.normalize("NFKD", name.casefold()).encode("ascii", "ignore").decode()
    months = [n for n, names in enumerate(_MONTH_NAMES, 1) if any(full.startswith(plain) for full in names.split())]
    return months[0] if len(months) == 1 and len(plain) >= 3 else 0


def _checked(printed_year: str, month: int, day: int) -> tuple[str, str]:
    year = int(printed_year)
    if len(printed_year) == 2:  # Paper tells of the past, or at most of next year.
        year += 2000 if 2000 + year <= date.today().year + 1 else 1900
    try:
        return date(year, month, day).isoformat(), "" if EARLIEST <= year <= LATEST else "an unlikely year"
    except ValueError:
        return "", "there is no such date"


def read_time(text: str) -> tuple[str, str] | None:
    """The 24-hour time and any doubt about it; None where the text is not shaped like a time."""
    if not (found := _TIME.fullmatch(text)):
        return None
    hour, half = int(found[1]), (found[5] or "").lower()
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half == "p")
    elif half == "a":
        return "", "there is no such time"
    try:
        return time(hour, int(found[3]), int(found[4] or 0)).isoformat("seconds" if found[4] else "minutes"), ""
    except ValueError:
        return None if found[2] == "." else ("", "there is no such time")
