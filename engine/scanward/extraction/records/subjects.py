"""Holding every page of a record to the same patient."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from scanward.extraction.records.entries import Entry
from scanward.extraction.values import DECIDED, Status, Value

STRAY_PAGE = "may be another patient's"
"""In the reason of each value on a page that is not vouched for. Exports know stored values by these words alone."""


def subject_key(value: Value) -> str:
    """How subjects are compared: neither case nor spaces count."""
    return _plain(value.value or value.text)


def with_subject_checked(sections: Sequence[list[Entry]], field: str, names: Sequence[str]) -> list[list[Entry]]:
    """A page that shows another subject, or none, gives one question. `names` say which page each section is."""
    printed = {
        number: entry for number, entries in enumerate(sections) for entry in entries if entry.value.field == field
    }
    shown = {number: entry for number, entry in printed.items() if subject_key(entry.value)}
    if len(printed) < 2:
        return list(sections)
    first = next(iter(shown.values()), None)
    others = [n for n, entry in shown.items() if first and subject_key(entry.value) != subject_key(first.value)]
    subjects = _in_dispute(shown, others, names) if others else shown
    checked = list(sections)
    for number, entry in printed.items():
        rest = [each for each in sections[number] if each is not entry]
        if first and number in others:
            reason = f"{names[number]} shows the {field} “{entry.value.text}”, so it {STRAY_PAGE}"
            rest = [each.withholding(reason) for each in rest]
        elif number not in shown and _was_read_as_another(entry, [first] if first else printed.values()):
            reason = f"the {field} on {names[number]} was read as “{entry.value.seen}”, so it {STRAY_PAGE}"
            rest = [_unless_decided(each, reason, held=False) for each in rest]
        elif number not in shown and entry.value.status in (Status.REVIEW, Status.UNREADABLE) and first:
            reason = f"the {field} on {names[number]} could not be read, so it {STRAY_PAGE} page"
            rest = [_unless_decided(each, reason, held=entry.asked) for each in rest]
            entry = entry.doubted(reason, held=False) if entry.asked else entry
        checked[number] = sorted([*rest, subjects.get(number, entry)], key=lambda each: each.position or 0)
    return _with_repeats_marked(checked, field, list(printed), asking=bool(others))


def _plain(text: str) -> str:
    return "".join(text.casefold().split())


def _was_read_as_another(entry: Entry, others: Iterable[Entry]) -> bool:
    """To say that a page shows no subject, or an unreadable one, is not to say whose page it is."""
    seen = _plain(entry.value.seen)
    readings = ({_plain(text) for text in (each.value.seen, each.value.text, each.value.value)} for each in others)
    return bool(seen) and _is_decided(entry) and any(any(texts) and seen not in texts for texts in readings)


def _in_dispute(shown: Mapping[int, Entry], others: Sequence[int], names: Sequence[str]) -> dict[int, Entry]:
    """One page is asked about at a time: the one that fewest others bear out, and of two the later."""
    counts = Counter(subject_key(entry.value) for entry in shown.values())
    first = next(iter(shown))
    backed = counts[subject_key(shown[first].value)] > 1
    suspects = [number for number in ([] if backed else [first]) + list(others) if not _is_decided(shown[number])]
    asked = min(suspects or others, key=lambda n: (counts[subject_key(shown[n].value)], n == first, n))
    subjects = dict(shown)
    for number in {*suspects, asked}:
        rival = others[0] if number == first else first
        reason = (
            f"{names[number]} shows “{shown[number].value.text}”, but {names[rival]} of the same record shows "
            f"“{shown[rival].value.text}”"
        )
        remedy = "" if suspects else ". Correct one of them, or split the record"
        subjects[number] = shown[number].doubted(reason + remedy, held=number != asked)
    return subjects


def _with_repeats_marked(
    sections: list[list[Entry]], field: str, numbers: Sequence[int], *, asking: bool
) -> list[list[Entry]]:
    """The record's own subject is the first, unless a person has said that this page shows none."""
    values = {n: next(entry.value for entry in sections[n] if entry.value.field == field) for n in numbers}
    own = next((n for n, value in values.items() if subject_key(value) or value.status is Status.REVIEW), numbers[0])

    def marked(entry: Entry) -> Entry:
        if entry.value.field != field or entry.section == own:
            return entry
        # A copy that agrees needs no question, however faint it is.
        agrees = subject_key(entry.value) == subject_key(values[own])
        return replace(entry, repeat=True, held=entry.held or (agrees and not (asking and _is_decided(entry))))

    return [[marked(entry) for entry in entries] for entries in sections]


def _is_decided(entry: Entry) -> bool:
    return entry.value.status in DECIDED


def _unless_decided(entry: Entry, reason: str, *, held: bool) -> Entry:
    return entry if _is_decided(entry) else entry.doubted(reason, held=held)
