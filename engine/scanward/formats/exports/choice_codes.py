"""The codes of a question's options, which REDCap and FHIR share, and an answer as FHIR's coded value."""

from decimal import Decimal
from typing import Any

from scanward.odl.marks import marked_in
from scanward.odl.tree import Marks

_YES_NO = "http://terminology.hl7.org/CodeSystem/v2-0136"
_ORDINAL_VALUE = "http://hl7.org/fhir/StructureDefinition/ordinalValue"


def codes_of(marks: Marks) -> list[str]:
    """The scores, where those are whole numbers that tell the options apart; else their places, counted from 1."""
    scores = [option.score for option in marks.options]
    serve = len(set(scores)) == len(scores) and all(isinstance(score, int) and score >= 0 for score in scores)
    return [str(code) for code in (scores if serve else range(1, len(scores) + 1))]


def coded_answer(marks: Marks, text: str, system: str, question: dict[str, Any]) -> dict[str, Any]:
    """The part of an Observation with the code `question` that holds the answer. Empty where the text is no answer."""
    marked = marked_in(marks, text)
    if marked is None or (marks.kind == "one" and len(marked) != 1):
        return {}
    if marks.kind == "box":
        coding = {"system": _YES_NO, "code": "Y" if marked else "N", "display": "Yes" if marked else "No"}
        return {"valueCodeableConcept": {"coding": [coding], "text": text}}
    answers = [{"valueCodeableConcept": _concept(marks, at, system)} for at in marked]
    if marks.kind == "one":
        return answers[0]
    # The codings of one concept all mean the same, so several answers need a component each.
    return {"component": [{"code": question, **answer} for answer in answers]} if answers else {}


def _concept(marks: Marks, at: int, system: str) -> dict[str, Any]:
    option = marks.options[at]
    coding: dict[str, Any] = {"system": system, "code": codes_of(marks)[at], "display": option.name}
    if option.score is not None:
        coding["extension"] = [{"url": _ORDINAL_VALUE, "valueDecimal": Decimal(option.score)}]
    return {"coding": [coding], "text": option.name}
