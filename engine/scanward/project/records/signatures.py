"""Signatures as they stand in the log, and whether they hold for a record as it is now.

A signature is one entry on each of the record's sections, which quotes that section's values. Nothing has to void it:
it holds for just as long as the record equals its quotation, whatever may have changed the record.
"""

import json
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from scanward.extraction.records.grouping import SectionKey
from scanward.extraction.records.sign_off import Signature, SignOff
from scanward.extraction.values import Status, Value
from scanward.project.records.cells import cell_path, in_words
from scanward.project.records.standing import StoredRecord, page_of
from scanward.project.storage.database import Database
from scanward.project.types import SIGNATURE, Change, Decision

SIGNED = "signed"
OTHER_PAGES = "its pages are not those that were signed"
MOST_CHANGES = 20


class Quoted(NamedTuple):
    """What a signature vouches for in a value. Confirming a trusted value changes none of it."""

    text: str
    value: str
    unit: str
    flaw: str


def quotation(record: StoredRecord) -> dict[SectionKey, dict[str, Quoted]]:
    """By section, in the record's order, and by field."""
    quoted: dict[SectionKey, dict[str, Quoted]] = {section: {} for section in record.sections}
    for standing in record.standings:
        if not standing.repeat:
            quoted[standing.section][standing.value.field] = _quoted(standing.value)
    return quoted


def signing(record: StoredRecord, template: str) -> list[Change]:
    """Each signature has places of its own, so that two reviewers' never contest each other in a merge."""
    identity, changes = uuid.uuid4().hex, []
    for position, (section, values) in enumerate(quotation(record).items()):
        data = {"position": position, "sections": len(record.sections), "values": values}
        changes.append(
            Change(SIGNATURE, page_of(section), f"{section.number} {identity}", None, SIGNED, None, data, template)
        )
    return changes


def signed_section(entry: Decision) -> SectionKey:
    assert entry.key is not None
    return SectionKey(*entry.key, int(entry.place.partition(" ")[0]))


def signatures_on(record: StoredRecord, decisions: Iterable[Decision]) -> list[dict[SectionKey, Decision]]:
    """From the decisions in force on the record's pages: the entries of each signature, the oldest first."""
    found: dict[str, dict[SectionKey, Decision]] = {}
    entries = (each for each in decisions if each.kind == SIGNATURE and each.after)
    for entry in sorted(entries, key=lambda each: each.time):
        if (section := signed_section(entry)) in record.sections:
            found.setdefault(entry.place.partition(" ")[2], {})[section] = entry
    return list(found.values())


def sign_off_of(record: StoredRecord, decisions: Iterable[Decision]) -> SignOff | None:
    """None if nobody has signed any of its pages."""
    signatures = signatures_on(record, decisions)
    if not signatures:
        return None
    now = quotation(record)
    judged = [(_signature(entries), _changes(entries, now)) for entries in signatures]
    if holding := tuple(signature for signature, changes in judged if not changes):
        return SignOff(holding)
    latest, changes = judged[-1]
    return SignOff((latest,), tuple(changes[:MOST_CHANGES]))


def write_sign_off(database: Database, record: str, sign_off: SignOff | None) -> None:
    if sign_off is None:
        database.execute("DELETE FROM sign_offs WHERE record = ?", (record,))
        return
    content = json.dumps([sign_off.signatures, sign_off.changes], ensure_ascii=False)
    database.execute("INSERT OR REPLACE INTO sign_offs VALUES (?, ?, ?)", (record, not sign_off.changes, content))


def read_sign_off(content: str) -> SignOff:
    signatures, changes = json.loads(content)
    return SignOff(tuple(Signature(*each) for each in signatures), tuple(changes))


def _quoted(value: Value) -> Quoted:
    flaw = value.status.value if value.status in (Status.REVIEW, Status.UNREADABLE) else ""
    return Quoted(value.text, value.value, value.unit, flaw)


def _signature(entries: Mapping[SectionKey, Decision]) -> Signature:
    first = next(iter(entries.values()))
    return Signature(first.reviewer, first.time)


def _changes(entries: Mapping[SectionKey, Decision], now: Mapping[SectionKey, Mapping[str, Quoted]]) -> list[str]:
    for position, section in enumerate(now):
        facts = entries[section].data if section in entries else {}
        if (facts.get("position"), facts.get("sections")) != (position, len(now)):
            return [OTHER_PAGES]
    then: dict[str, Sequence[str]] = {}
    for entry in entries.values():
        then |= entry.data["values"]
    present = {field: quoted for values in now.values() for field, quoted in values.items()}
    return list(dict.fromkeys(_differences({field: Quoted(*each) for field, each in then.items()}, present)))


def _differences(then: Mapping[str, Quoted], now: Mapping[str, Quoted]) -> Iterator[str]:
    moved = _tables_with_other_rows(then, now)
    yield from (f"the rows of {in_words(table)} are not those that were signed" for table in moved)
    for field in {**now, **then}:
        path = cell_path(field)
        if then.get(field) != now.get(field) and not (path and path.table in moved):
            name = f"{in_words(path.column or path.table)} in row {path.row}" if path else field
            yield f"{name} {_difference(then.get(field), now.get(field))}"


def _tables_with_other_rows(then: Iterable[str], now: Iterable[str]) -> list[str]:
    """After a row has come or gone, every cell below it would seem to have changed."""
    before, after = ({path[:2] for field in fields if (path := cell_path(field))} for fields in (then, now))
    return sorted({table for table, _ in before ^ after})


def _difference(then: Quoted | None, now: Quoted | None) -> str:
    if then is None or now is None:
        return "is new" if now else "is gone"
    if now.flaw == Status.UNREADABLE:
        return "is now marked unreadable"
    if then.text != now.text:
        return f"was {_in_quotes(then.text)}, and is now {_in_quotes(now.text)}"
    if then.unit != now.unit:
        return f"was in {then.unit or 'no unit'}, and is now in {now.unit or 'no unit'}"
    if then.value != now.value:
        return f"meant {_in_quotes(then.value)}, and now means {_in_quotes(now.value)}"
    return "is now in doubt" if now.flaw else "is no longer marked unreadable"


def _in_quotes(text: str) -> str:
    return f"“{text}”" if text else "empty"
