"""The parts of a FHIR Observation that hold a laboratory's result, flag and reference range."""

import re
from decimal import Decimal
from typing import Any

from scanward.extraction.field_types.laboratory import ResultForm
from scanward.extraction.values import Status, Value
from scanward.formats.exports.result_ranges import range_ends
from scanward.formats.exports.result_rows import UNREADABLE, ResultRow, result_of, shown

Element = dict[str, Any]

_UCUM = "http://unitsofmeasure.org"
_INTERPRETATION = "http://terminology.hl7.org/CodeSystem/v3-ObservationInterpretation"
_INTERVAL = re.compile(r"(-?[\d.]+)-(-?[\d.]+)")


def result_value(value: Value, unit: str, ucum: str) -> Element | None:
    """None where the value is empty, unreadable or no result."""
    result = result_of(value)
    if result is None:
        return None
    if result.number is not None:
        return {"valueQuantity": quantity(result.number, unit, ucum, result.comparator)}
    if result.form is ResultForm.TITRE:
        # As in HL7's messages, the comparator stands where it is printed: before the 1.
        dilution = Decimal(result.value.rpartition(":")[2])
        one = quantity(Decimal(1), comparator=result.comparator)
        return {"valueRatio": {"numerator": one, "denominator": quantity(dilution)}}
    if result.form is ResultForm.INTERVAL and not result.problem and (ends := _INTERVAL.fullmatch(result.value)):
        low, high = (quantity(Decimal(end), unit, ucum) for end in ends.groups())
        return {"valueRange": {"low": low, "high": high}}
    if result.form in (ResultForm.GRADE, ResultForm.WORD):
        return {"valueCodeableConcept": {"text": result.value}}
    return {"valueString": result.value}


def interpretation(row: ResultRow) -> list[Element]:
    """Only the flag that is printed: none is worked out from the range."""
    flag = row.flag
    if flag is None or flag.status is Status.UNREADABLE or not shown(flag):
        return []
    codings = [{"system": _INTERPRETATION, "code": flag.value}] if flag.value else []
    return [filled({"coding": codings, "text": shown(flag)})]


def reference_range(row: ResultRow) -> list[Element]:
    """FHIR's ends are inclusive, so only the text tells `<200` from `<=200`."""
    text = shown(row.range)
    if text in ("", UNREADABLE):
        return []
    low, high = ("" if end is None else quantity(end, row.printed.unit, row.ucum) for end in range_ends(row))
    return [filled({"low": low, "high": high, "text": text})]


def quantity(number: Decimal, unit: str = "", ucum: str = "", comparator: str = "") -> Element:
    system = ucum and _UCUM
    return filled({"value": number, "comparator": comparator, "unit": unit or ucum, "system": system, "code": ucum})


def filled(element: Element) -> Element:
    """FHIR forbids empty strings and lists."""
    return {key: value for key, value in element.items() if value not in ("", [])}
