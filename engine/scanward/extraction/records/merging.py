"""One list of values from those of several pages: lists go on, and any other field counts once."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from scanward.extraction.records.entries import Entry
from scanward.extraction.values import DECIDED, Status

_ROW = re.compile(r"([^\[]*)\[(\d+)\](.*)")


def merged(entries: Iterable[Entry], names: Sequence[str]) -> list[Entry]:
    """Each field stands where it first came. `names` say which page each section is."""
    by_name: dict[str, list[Entry]] = {}
    for entry in entries:
        by_name.setdefault(entry.value.field.partition("[")[0], []).append(entry)
    return [
        entry
        for name, alike in by_name.items()
        for entry in (_once(alike, names) if alike[0].value.field == name else _continued(alike))
    ]


def _once(copies: Sequence[Entry], names: Sequence[str]) -> list[Entry]:
    """A field after a list is sought on every page that the list may end on, and is found on one."""
    if any(entry.repeat for entry in copies):  # The subject, which has been dealt with.
        return [entry for entry in copies if entry.position is not None]
    own = min(copies, key=_rank)
    rivals = [entry for entry in copies if entry is not own and entry.value.text]
    other = next((entry for entry in rivals if _meaning(entry) != _meaning(own)), None)
    if other and not own.held and own.value.status not in DECIDED:
        doubted = own.doubted(f"{names[other.section]} shows “{other.value.text}” for it", held=False)
        own = replace(doubted, value=replace(doubted.value, candidates=(other.value.text, *own.value.candidates)))
    return [own, *(replace(entry, repeat=True, held=True) for entry in rivals)]


def _rank(entry: Entry) -> tuple[bool, ...]:
    """What is printed counts before what is not, and a doubt before a place that is harmlessly empty."""
    value = entry.value
    if value.text:
        return False, value.status not in DECIDED
    return True, not entry.held, value.status not in DECIDED, value.status is Status.OK


def _meaning(entry: Entry) -> str:
    return entry.value.value or entry.value.text


def _continued(entries: Sequence[Entry]) -> list[Entry]:
    """A page that is sure to have no rows adds none."""
    rows: dict[tuple[int, bool, str], list[Entry]] = {}
    for entry in entries:
        rows.setdefault((entry.section, entry.position is None, _parts(entry)[1]), []).append(entry)
    filled = [row for row in rows.values() if any(each.value.text or each.value.status != Status.OK for each in row)]
    return [
        replace(entry, value=replace(entry.value, field=f"{_parts(entry)[0]}[{number}]{_parts(entry)[2]}"))
        for number, row in enumerate(filled or list(rows.values())[:1], 1)
        for entry in row
    ]


def _parts(entry: Entry) -> tuple[str, ...]:
    """The list's name, the row's number and the rest of the path."""
    found = _ROW.fullmatch(entry.value.field)
    return found.groups() if found else (entry.value.field, "", "")
