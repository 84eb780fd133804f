"""Whose a record's Observations are, and of when. What is in doubt is left out, and said so."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass

from scanward.extraction.records.subjects import STRAY_PAGE
from scanward.extraction.values import Status, Value
from scanward.formats.exports.record_rows import RecordRows
from scanward.formats.exports.value_rows import Definitions, subject_text, typed


@dataclass(frozen=True, slots=True)
class ObservationContext:
    """What all Observations of a record share. With any `doubts`, none of them is final."""

    subject: str
    date: str
    doubts: tuple[str, ...]

    def subject_of(self, values: Iterable[Value]) -> str:
        return "" if any(map(on_stray_page, values)) else self.subject


def on_stray_page(value: Value) -> bool:
    return value.status is Status.REVIEW and STRAY_PAGE in value.reason


def context_of(record: RecordRows, definitions: Definitions) -> ObservationContext:
    subject = date = ""
    doubts = [f"Check the record: {record.reason}"] if record.reason else []
    if field := definitions.subjects.get(record.template):
        subject, why_not = _subject(record.values.get(field))
        doubts += [f"No subject is given, as {field} {why_not}"] if why_not else []
    if field := definitions.dates.get(record.template):
        date, why_not = _date(record.values.get(field))
        doubts += [f"No date is given, as {field} {why_not}"] if why_not else []
    return ObservationContext(subject, date, tuple(doubts))


def _subject(value: Value | None) -> tuple[str, str]:
    """The identifier, or why there is none."""
    if value is None:
        return "", "was not found"
    if why_not := _unsettled(value):
        return "", why_not
    identifier = subject_text(value)
    return identifier, "" if identifier else "is empty"


def _date(value: Value | None) -> tuple[str, str]:
    """The date, or why there is none. A form that is sure to show no date raises no doubt."""
    if value is None:
        return "", "was not found"
    if why_not := _unsettled(value):
        return "", why_not
    cell = typed(value)
    if isinstance(cell, datetime.date):
        return cell.isoformat(), ""
    return "", "" if cell == "" else "is not a whole date"


def _unsettled(value: Value) -> str:
    return {Status.REVIEW: "is still unreviewed", Status.UNREADABLE: "is unreadable"}.get(value.status, "")
