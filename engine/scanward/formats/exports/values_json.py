"""Values as JSON, record by record."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from decimal import Decimal

from scanward.extraction.records.sign_off import Signature
from scanward.extraction.values import Status, Value
from scanward.formats.exports.provenance import SpotCheck
from scanward.formats.exports.record_rows import RecordRows, records
from scanward.formats.exports.status_counts import count_statuses
from scanward.formats.exports.value_rows import ValueRow, spelt, typed

RATE_DIGITS = 5


def values_json(rows: Sequence[ValueRow], spot_check: SpotCheck | None = None) -> str:
    document = {
        "format": "scanward-values",
        "version": 1,
        "summary": asdict(count_statuses(rows)),
        "spot_check": spot_check and _spot_check(spot_check),
        "pages": [_record(record) for record in records(rows)],  # Programs know the records by this key.
    }
    return exact_json(document) + "\n"


def _record(record: RecordRows) -> dict[str, object]:
    return {
        "file": record.first.file,
        "page": record.first.page,
        "template": record.template or None,
        "reason": record.reason,
        "values": [_value(row.value, row) for row in record.rows if row.value],
        "record": record.id,
        "pages": [{"file": place.file, "page": place.page} for place in record.pages],
        "state": record.state,
        "signatures": [_signature(each, record) for each in (record.sign_off.signatures if record.sign_off else ())],
    }


def _signature(signature: Signature, record: RecordRows) -> dict[str, object]:
    changes = list(record.sign_off.changes) if record.sign_off else []
    return {"by": signature.reviewer, "at": signature.time, "holds": not changes, "voided_by": changes}


def _spot_check(result: SpotCheck) -> dict[str, object]:
    """A rate from a part of the sample would mislead."""
    return {
        **asdict(result),
        "error_rate": round(result.wrong / result.checked, RATE_DIGITS) if result.is_finished else None,
        "interval_95": [round(end, RATE_DIGITS) for end in result.interval] if result.is_finished else None,
    }


def _value(value: Value, row: ValueRow) -> dict[str, object]:
    cell = typed(value) if value.value and value.status is not Status.UNREADABLE else None
    return {
        "field": value.field,
        "kind": value.kind,
        "value": cell if cell is None or isinstance(cell, Decimal) else spelt(cell),
        "unit": value.unit,
        "text": value.text,
        "seen": value.seen,
        "status": value.status.value,
        "confidence": round(value.confidence, 3),
        "reason": value.reason,
        "box": value.box and [round(corner, 1) for corner in value.box.corners],
        "file": row.file,
        "page": row.page,
        "decided_by": row.provenance.reviewer or None,
        "decided_at": row.provenance.time or None,
        "spot_check": row.provenance.spot_check or None,
    }


def exact_json(data: object, indent: str = "") -> str:
    """Indented JSON in which a Decimal keeps its digits: 1.50 says more of a measurement than 1.5."""
    inner = indent + "  "
    if isinstance(data, dict) and data:
        members = (f"{inner}{exact_json(key)}: {exact_json(value, inner)}" for key, value in data.items())
        return "{\n" + ",\n".join(members) + f"\n{indent}}}"
    if isinstance(data, list) and any(isinstance(item, dict) for item in data):
        return "[\n" + ",\n".join(inner + exact_json(item, inner) for item in data) + f"\n{indent}]"
    return spelt(data) if isinstance(data, Decimal) else json.dumps(data, ensure_ascii=False)
