"""Values as JSON, page by page."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from decimal import Decimal

from scanward.extraction.values import Status, Value
from scanward.formats.exports.value_rows import ValueRow, records, spelt, tally, typed


def values_json(rows: Sequence[ValueRow]) -> str:
    pages = [
        {
            "file": record.file,
            "page": record.page,
            "template": record.template or None,
            "reason": record.reason,
            "values": [_value(value) for value in record.values.values()],
        }
        for record in records(rows)
    ]
    return (
        exact_json({"format": "scanward-values", "version": 1, "summary": asdict(tally(rows)), "pages": pages}) + "\n"
    )


def _value(value: Value) -> dict[str, object]:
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
