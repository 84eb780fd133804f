"""Times of day as people print them, turned into the 24-hour form."""

import re
from datetime import time

from scanward.extraction.field_types.characters import plain, unaccented

_HALVES = {
    "am": r"a\.? ?m\.?|(?<=\d)a|in the morning|du matin|vorm(?:\.|ittags)|morgens|'s (?:ochtends|morgens)|"
    r"de la (?:manana|madrugada)|上午|午前",
    "pm": r"p\.? ?m\.?|(?<=\d)p|in the afternoon|de l'apres-midi|nachm(?:\.|ittags)|'s middags|de la tarde|下午|午後",
    "noon": r"noon|midday|mittags|del mediodia",
    "night": r"midnight|at night|in the evening|du soir|abends|nachts|'s (?:avonds|nachts)|de la noche|晚上",
}
_HALF = "|".join(f"(?P<{name}>{spellings})" for name, spellings in _HALVES.items())
_HALF_AFTER = re.compile(rf"(?P<clock>\d.*?) ?(?:{_HALF})")
_HALF_BEFORE = re.compile(rf"(?:{_HALF}) ?(?P<clock>\d.*)")
_HOURS = r"(?:h|hrs?\.?|hs|hours|heures?|horas|uhr|uur|u|o'clock|時|时|点)"
_CLOCKS = (
    re.compile(rf"(?P<h>\d\d?) ?(?P<mark>[:.hu]) ?(?P<m>\d\d)(?: ?(?P=mark) ?(?P<s>\d\d))?(?: ?{_HOURS})?"),
    re.compile(rf"(?P<h>\d\d?) ?{_HOURS} ?(?P<m>\d\d)(?: ?(?:min|mn|m|分)(?: ?(?P<s>\d\d) ?[s秒])?)?"),
    re.compile(rf"(?P<h>[01]\d|2[0-3])(?P<m>[0-5]\d) ?{_HOURS}"),
    re.compile(rf"(?P<h>1?\d|2[0-3]) ?{_HOURS}"),
)
_BARE_HOUR = re.compile(r"(?P<h>[1-9]|1[0-2])")
NOON, DAWN = 12, 6
NO_SUCH_TIME = "", "there is no such time"


def read_time(text: str) -> tuple[str, str] | None:
    """The 24-hour time and any doubt about it; None where the text is not shaped like a time."""
    text, half = plain(text), ""
    if not text.isascii() and any(character.isdigit() and not character.isdecimal() for character in text):
        return None
    text = unaccented(text)
    if named := _HALF_AFTER.fullmatch(text) or _HALF_BEFORE.fullmatch(text):
        text, half = named["clock"], next(name for name in _HALVES if named[name])
    # `5a` is a bed or a room.
    clocks = (*_CLOCKS, _BARE_HOUR) if named and len(named[half]) > 1 else _CLOCKS
    if not (found := next(filter(None, (clock.fullmatch(text) for clock in clocks)), None)):
        return None
    parts = found.groupdict()
    hour = _hour(int(parts["h"]), half)
    if hour is None:
        return NO_SUCH_TIME
    try:
        moment = time(hour, int(parts.get("m") or 0), int(parts.get("s") or 0))
    except ValueError:
        return None if parts.get("mark") == "." else NO_SUCH_TIME
    unclear = half == "night" and 0 < hour < DAWN
    problem = "it could be 12 hours later" if unclear else ""
    return moment.isoformat("seconds" if parts.get("s") else "minutes"), problem


def _hour(printed: int, half: str) -> int | None:
    if not half or (printed > NOON and half != "am"):
        return printed
    if printed > NOON:
        return None
    hour = printed % NOON
    later = {"am": False, "pm": True, "noon": hour < DAWN, "night": hour >= DAWN}[half]
    return hour + NOON * later
