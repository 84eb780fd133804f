"""Values as a FHIR R4 bundle of Observations. Only what a person has checked, in a sound record, is `final`."""

import datetime
import uuid
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, Final

from scanward.extraction.field_types.kinds import interpret
from scanward.extraction.field_types.numbers import split_limit
from scanward.extraction.values import Status, Value
from scanward.formats.exports.fhir_context import ObservationContext, context_of
from scanward.formats.exports.record_rows import RecordRows, one_page_id, records
from scanward.formats.exports.status_counts import tally
from scanward.formats.exports.value_rows import MEANINGS, Definitions, ValueRow, typed, unique
from scanward.formats.exports.values_json import exact_json
from scanward.formats.file_names import readable_name
from scanward.odl.tree import Item, Kind, Template, Variable

_NAMESPACE = uuid.UUID("5d0c7f0e-3b7a-4c55-9a41-6f1f6c2b8e17")
_STATUS_SYSTEM = _NAMESPACE.urn
_LOINC, _UCUM = "http://loinc.org", "http://unitsofmeasure.org"
_ABSENT = "http://terminology.hl7.org/CodeSystem/data-absent-reason"
_DECIMAL_MARKS: Final = (".", ",")


def fhir_bundle(rows: Sequence[ValueRow], templates: Sequence[Template]) -> str:
    definitions, entries, places = Definitions(templates), [], set[str]()
    for record in records(rows):
        place, context = unique(_id_stem(record), places), context_of(record, definitions)
        for row in record.rows:
            value = row.value
            # A field that the page leaves empty is no observation.
            if value and (value.text or value.value or value.status in (Status.REVIEW, Status.UNREADABLE)):
                name = uuid.uuid5(_NAMESPACE, f"{place}/{value.field}")
                resource = _observation(name, row, value, definitions.of(record.template, value.field), context)
                entries.append({"fullUrl": name.urn, "resource": resource})
    bundle = {
        "resourceType": "Bundle",
        "meta": {"tag": [{"system": _STATUS_SYSTEM, "code": "summary", "display": str(tally(rows))}]},
        "type": "collection",
        "timestamp": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        "entry": entries,
    }
    return exact_json(_filled(bundle)) + "\n"


def _id_stem(record: RecordRows) -> str:
    """The first form on a page is named by that page, so that its IDs are those that receivers already hold."""
    for place in record.pages:
        if one_page_id(place) == record.id:
            return f"{place.document or place.file}/{place.page}/{record.template}"
    return f"{record.id}/{record.template}"


def _observation(
    name: uuid.UUID, row: ValueRow, value: Value, item: Item | None, context: ObservationContext
) -> dict[str, Any]:
    checked = value.status in (Status.CONFIRMED, Status.CORRECTED)
    codings = [{"system": _LOINC, "code": item.loinc}] if item and item.loinc else []
    doubt = f": {value.reason}" if value.reason and value.status is Status.REVIEW else ""
    notes = [f"Read from a scan; {MEANINGS[value.status]}{doubt}", *context.doubts]
    subject = context.subject_of(value)
    observation = {
        "resourceType": "Observation",
        "id": str(name),
        "meta": {"tag": [{"system": _STATUS_SYSTEM, "code": value.status.value, "display": MEANINGS[value.status]}]},
        "identifier": [{"system": "urn:ietf:rfc:3986", "value": name.urn}],
        "status": "final" if checked and not context.doubts else "preliminary",
        "code": _filled({"coding": codings, "text": f"{row.template}.{value.field}"}),
        **_result(value, item),
        "note": [{"text": note} for note in notes],
        "derivedFrom": [{"display": f"{readable_name(row.file)}, page {row.page}"}],
        "subject": {"type": "Patient", "identifier": {"value": subject}} if subject else "",
        "effectiveDateTime": context.date,
    }
    return _filled(observation)


def _result(value: Value, item: Item | None) -> dict[str, Any]:
    cell, comparator = typed(value), ""
    if isinstance(cell, str) and (limit := _limit(cell, value.kind, item)):
        comparator, cell = limit
    if isinstance(cell, Decimal):
        code = item.ucum if item else ""
        unit = value.unit or (item.unit if item else "") or code
        quantity = {"value": cell, "comparator": comparator, "unit": unit, "system": code and _UCUM, "code": code}
        return {"valueQuantity": _filled(quantity)}
    if isinstance(cell, datetime.date):
        return {"valueDateTime": cell.isoformat()}
    if isinstance(cell, datetime.time):
        return {"valueTime": cell.isoformat("seconds")}
    if not cell.strip():
        reason = "unknown" if value.status is Status.UNREADABLE else "temp-unknown"
        return {"dataAbsentReason": {"coding": [{"system": _ABSENT, "code": reason}]}}
    return {"valueCodeableConcept": {"text": cell}} if value.kind == "choice" else {"valueString": cell}


def _limit(text: str, kind: str, item: Item | None) -> tuple[str, Decimal] | None:
    """The comparator and the number of a text such as `<0.5`, read by the field's decimal mark.

    Where the field names none, both marks must give the same number: `<1.000` could be below one or below a thousand.
    The field's range and precision are left aside, since a limit often keeps to neither.
    """
    found = split_limit(text)
    if not found or kind not in ("int", "float"):
        return None
    mark = item.shape.decimal_mark if item and isinstance(item.shape, Variable) else ""
    number_kind: Kind = "int" if kind == "int" else "float"
    shapes = [Variable(number_kind, decimal_mark=one) for one in _DECIMAL_MARKS if mark in ("", one)]
    reading, *rivals = {interpret(shape, found[1]) for shape in shapes}
    if rivals or reading is None or reading.problem:
        return None
    return found[0], Decimal(reading.value)


def _filled(element: dict[str, Any]) -> dict[str, Any]:
    """FHIR forbids empty strings and lists."""
    return {key: value for key, value in element.items() if value not in ("", [])}
