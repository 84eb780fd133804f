"""A record and its values as rows."""

import json
from collections.abc import Sequence
from typing import NamedTuple

from scanward.extraction.records.form import Form
from scanward.extraction.records.grouping import SectionKey, record_id
from scanward.extraction.values import Status, Value
from scanward.formats.extraction_json import box_of, corners_of
from scanward.project.records.standing import Standing, StoredRecord
from scanward.project.storage.database import Database, Row
from scanward.project.templates import version_of
from scanward.project.types import PageKey

VALUE_COLUMNS = (
    "document, page, place, untouched, "
    "field, kind, seen, text, value, status, confidence, reason, box, candidates, unit"
)


class PlacedValue(NamedTuple):
    """A value of a record, with its page and its place in the log."""

    key: PageKey
    place: str
    value: Value


def write_record(database: Database, record: StoredRecord, form: Form) -> None:
    """Only the values that have changed are written, since a table may have thousands."""
    shown = [standing for standing in record.standings if not standing.repeat]
    texts = {standing.value.field: standing.value for standing in shown}
    subject, date = (texts[path].value if path in texts else "" for path in (form.subject, form.date))
    version = shown[0].version if shown else ""
    # Records that differ only in how many rows they have are of one shape.
    shape = version_of("\n".join(dict.fromkeys(path.partition("[")[0] for path in texts)))
    facts = record.template, version, subject, date, record.reason, shape
    _write_head(database, record.id, record.sections, facts)
    database.execute_many(
        "UPDATE sections SET record = ?, position = ? WHERE document = ? AND page = ? AND section = ?",
        [(record.id, position, *key) for position, key in enumerate(record.sections)],
    )
    old = database.rows(f"SELECT {VALUE_COLUMNS} FROM field_values WHERE record = ? ORDER BY number", (record.id,))
    database.execute_many(
        f"INSERT OR REPLACE INTO field_values VALUES (?{', ?' * 16})",
        [(record.id, at, *row) for at, row in enumerate(map(_value_row, shown)) if old[at : at + 1] != [row]],
    )
    database.execute("DELETE FROM field_values WHERE record = ? AND number >= ?", (record.id, len(shown)))


def write_stray(database: Database, key: PageKey, reason: str) -> str:
    """A page that shows no form. Returns its ID."""
    name = record_id([SectionKey(*key)])
    _write_head(database, name, [SectionKey(*key)], ("", "", "", "", reason, ""))
    return name


def remove_record(database: Database, name: str) -> None:
    database.execute("DELETE FROM records WHERE id = ?", (name,))
    for table in ("field_values", "sign_offs"):
        database.execute(f"DELETE FROM {table} WHERE record = ?", (name,))


def placed_value(row: Row) -> PlacedValue:
    """From VALUE_COLUMNS."""
    document, page, place, _, field, kind, seen, text, typed, status, confidence, reason, box, others, unit = row
    found = box_of(json.loads(box)) if box else None
    candidates = tuple(json.loads(others)) if others else ()
    value = Value(field, kind, seen, text, typed, Status(status), confidence, reason, found, candidates, unit, page + 1)
    return PlacedValue(PageKey(document, page), place, value)


def _write_head(database: Database, name: str, sections: Sequence[SectionKey], facts: tuple[str, ...]) -> None:
    own = [key for key in sections if key.document == sections[0].document]
    first = min(own)
    database.execute(
        "INSERT OR REPLACE INTO records (id, document, page, section, last_page, template, version, subject, date, "
        f"reason, fields, position) SELECT {'?, ' * 11} position FROM documents WHERE id = ?",
        (name, *first, max(own).page, *facts, first.document),
    )


def _value_row(standing: Standing) -> Row:
    value = standing.value
    untouched = not standing.anchor.decision and not standing.computed
    box = json.dumps(corners_of(value.box)) if value.box else ""
    others = json.dumps(value.candidates, ensure_ascii=False) if value.candidates else ""
    return (
        *(*standing.key, standing.anchor.place, untouched, value.field, value.kind, value.seen, value.text),
        *(value.value, value.status.value, float(value.confidence), value.reason, box, others, value.unit),
    )
