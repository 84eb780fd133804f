"""Values as a FHIR R4 bundle of Observations. Only what was checked or signed, in a sound record, is `final`."""

import datetime
import re
import uuid
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, Final, NamedTuple

from scanward.extraction.field_types.kinds import interpret
from scanward.extraction.field_types.numbers import split_limit
from scanward.extraction.naming.name_list import NO_NAMES, NameList
from scanward.extraction.naming.printed import is_named_specimen, with_specimen
from scanward.extraction.values import Status, Value
from scanward.formats.exports.choice_codes import coded_answer
from scanward.formats.exports.fhir.context import ObservationContext, context_of
from scanward.formats.exports.fhir.results import filled, interpretation, quantity, reference_range, result_value
from scanward.formats.exports.record_rows import RecordRows, one_page_id, records
from scanward.formats.exports.result_rows import ResultFinder, ResultRow, shown
from scanward.formats.exports.status_counts import count_statuses
from scanward.formats.exports.value_rows import MEANINGS, ValueRow, spelt, typed, unique
from scanward.formats.exports.values_json import exact_json
from scanward.formats.file_names import readable_name
from scanward.odl.tree import Item, Kind, Marks, Template, Variable

_NAMESPACE = uuid.UUID("5d0c7f0e-3b7a-4c55-9a41-6f1f6c2b8e17")
_STATUS_SYSTEM = _NAMESPACE.urn
_LOINC = "http://loinc.org"
_CATEGORY = "http://terminology.hl7.org/CodeSystem/observation-category"
_ABSENT = "http://terminology.hl7.org/CodeSystem/data-absent-reason"
_DECIMAL_MARKS: Final = (".", ",")
_MARKDOWN_SIGN = re.compile(r"\\|<(?=[A-Za-z/!?])|\](?=[(\[])|&(?=#?\w+;)|(?<!\w)_")
"""What starts an escape, a tag, a link's address, an entity or emphasis."""
_PAIRED_MARKDOWN_SIGNS = "*~`"


class _Finding(NamedTuple):
    """What one Observation is made of. `content` holds its code and value, and `field` gives it its ID."""

    field: str
    row: ValueRow
    values: Sequence[Value]
    status: Status
    reason: str
    content: dict[str, Any]
    remarks: Sequence[str] = ()


def fhir_bundle(rows: Sequence[ValueRow], templates: Sequence[Template], names: NameList = NO_NAMES) -> str:
    finder, entries, places = ResultFinder(templates, names), [], set[str]()
    for record in records(rows):
        place, context = unique(_id_stem(record), places), context_of(record, finder.definitions)
        for finding in _findings(record, finder):
            name = uuid.uuid5(_NAMESPACE, f"{place}/{finding.field}")
            entries.append({"fullUrl": name.urn, "resource": _observation(name, finding, context)})
    bundle = {
        "resourceType": "Bundle",
        "meta": {"tag": [{"system": _STATUS_SYSTEM, "code": "summary", "display": str(count_statuses(rows))}]},
        "type": "collection",
        "timestamp": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        "entry": entries,
    }
    return exact_json(filled(bundle)) + "\n"


def _id_stem(record: RecordRows) -> str:
    """The first form on a page is named by that page, so that its IDs are those that receivers already hold."""
    for place in record.pages:
        if one_page_id(place) == record.id:
            return f"{place.document or place.file}/{place.page}/{record.template}"
    return f"{record.id}/{record.template}"


def _findings(record: RecordRows, finder: ResultFinder) -> Iterator[_Finding]:
    """A row of results is one, and so is any other value. What the page leaves empty is none."""
    results = {cell.field: result for result in finder.of(record) for cell in result.row.values.values()}
    for row in record.rows:
        if (value := row.value) is None:
            continue
        if result := results.get(value.field):
            if value is result.result and result.has_result:
                yield _of_result(row, result)
        elif value.text or value.value or value.status in (Status.REVIEW, Status.UNREADABLE):
            yield _of_value(row, value, finder.definitions.of(record.template, value.field))


def _of_value(row: ValueRow, value: Value, item: Item | None) -> _Finding:
    name, answer = f"{row.template}.{value.field}", {}
    code = _code(name, item.loinc if item else "")
    if item and isinstance(item.shape, Marks):
        answer = coded_answer(item.shape, spelt(typed(value)), uuid.uuid5(_NAMESPACE, name).urn, code)
    content = {"code": code, **(answer or _result(value, item))}
    return _Finding(value.field, row, [value], value.status, value.reason, content)


def _of_result(row: ValueRow, result: ResultRow) -> _Finding:
    printed, value = result.printed, result.result
    name = result.common.name if result.common else printed.name or f"{row.template}.{value.field}"
    content = {
        "category": [{"coding": [{"system": _CATEGORY, "code": "laboratory"}]}],
        "code": _code(with_specimen(name, "" if result.common else printed.specimen), result.loinc),
        **(result_value(value, printed.unit, result.ucum) or _result(value, None)),
        "interpretation": interpretation(result),
        "specimen": {"display": printed.specimen} if is_named_specimen(printed.specimen) else "",
        "referenceRange": reference_range(result),
    }
    print_of = " ".join(filter(None, (printed.name, shown(value), printed.unit)))
    remarks = [f"{name}: {text}" for name, text in (("Printed as", print_of), ("Section", result.section)) if text]
    cells, doubts = list(result.cells.values()), "; ".join(result.doubts)
    return _Finding(value.field, row, cells, result.status, doubts, content, [*remarks, *result.others])


def _code(text: str, loinc: str) -> dict[str, Any]:
    return filled({"coding": [{"system": _LOINC, "code": loinc}] if loinc else [], "text": text})


def _observation(name: uuid.UUID, finding: _Finding, context: ObservationContext) -> dict[str, Any]:
    status, row = finding.status, finding.row
    signed = row.sign_off is not None and not row.sign_off.changes
    checked = status in (Status.CONFIRMED, Status.CORRECTED) or (signed and status is Status.OK)
    doubt = f": {finding.reason}" if finding.reason and status is Status.REVIEW else ""
    notes = [f"Read from a scan; {MEANINGS[status]}{doubt}", *context.doubts, *finding.remarks]
    if signed:
        notes.append("A person has signed off the whole record")
    subject = context.subject_of(finding.values)
    observation = {
        "resourceType": "Observation",
        "id": str(name),
        "meta": {"tag": [{"system": _STATUS_SYSTEM, "code": status.value, "display": MEANINGS[status]}]},
        "identifier": [{"system": "urn:ietf:rfc:3986", "value": name.urn}],
        "status": "final" if checked and not context.doubts else "preliminary",
        **finding.content,
        "note": [{"text": _as_markdown(note)} for note in notes],
        "derivedFrom": [{"display": f"{readable_name(row.file)}, page {row.page}"}],
        "subject": {"type": "Patient", "identifier": {"value": subject}} if subject else "",
        "effectiveDateTime": context.date,
    }
    return filled(observation)


def _as_markdown(text: str) -> str:
    """FHIR's notes are Markdown, in which `*250 10*3/uL` shows as `250 103/uL`. A harmless sign stays as it is."""
    text = _MARKDOWN_SIGN.sub(r"\\\g<0>", text)
    for sign in _PAIRED_MARKDOWN_SIGNS:
        if text.count(sign) > 1:
            text = text.replace(sign, f"\\{sign}")
    return text


def _result(value: Value, item: Item | None) -> dict[str, Any]:
    ucum = item.ucum if item else ""
    unit = value.unit or (item.unit if item else "")
    if value.kind == "result" and (taken_apart := result_value(value, unit, ucum)):
        return taken_apart
    cell, comparator = typed(value), ""
    if isinstance(cell, str) and (limit := _limit(cell, value.kind, item)):
        comparator, cell = limit
    if isinstance(cell, Decimal):
        return {"valueQuantity": quantity(cell, unit, ucum, comparator)}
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
