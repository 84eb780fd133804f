"""How much of an export a person has checked."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from scanward.extraction.records.sign_off import RecordState
from scanward.extraction.values import Status
from scanward.formats.exports.record_rows import records
from scanward.formats.exports.value_rows import ValueRow, counted


@dataclass(frozen=True, slots=True)
class StatusCounts:
    """An export's summary: its values by who checked them, and its records. The names are keys of the JSON export."""

    checked: int = 0
    trusted: int = 0
    unreviewed: int = 0
    unreadable: int = 0
    pages_without_values: int = 0
    records: int = 0
    records_with_problems: int = 0
    records_signed: int = 0
    records_changed_since_signed: int = 0

    @property
    def total(self) -> int:
        return self.checked + self.trusted + self.unreviewed + self.unreadable

    def __str__(self) -> str:
        parts = [
            f"{self.unreviewed} still unreviewed",
            f"{self.checked} checked by a person",
            f"{self.trusted} trusted without a check",
            *([f"{self.unreadable} unreadable"] if self.unreadable else []),
        ]
        within = f" in {counted(self.records, 'record')}" if self.records else ""
        sentences = [f"{counted(self.total, 'value')}{within}: {', '.join(parts)}."]
        if self.records_signed:
            sentences.append(f"Signed off: {self.records_signed} of {counted(self.records, 'record')}.")
        if void := self.records_changed_since_signed:
            sentences.append(f"Changed since they were signed: {counted(void, 'record')}.")
        if self.records_with_problems:
            sentences.append(f"Something is wrong with the pages of {counted(self.records_with_problems, 'record')}.")
        if self.pages_without_values:
            sentences.append(f"{counted(self.pages_without_values, 'page')} gave no values.")
        return " ".join(sentences)


def count_statuses(rows: Iterable[ValueRow]) -> StatusCounts:
    statuses = Counter[Status]()
    states = Counter[RecordState | None]()
    with_values = with_problems = without_values = 0
    for record in records(rows):
        statuses.update(value.status for value in record.values.values())
        states[record.state] += 1
        with_values += bool(record.values)
        with_problems += bool(record.values and record.reason)
        without_values += not record.values
    return StatusCounts(
        checked=statuses[Status.CONFIRMED] + statuses[Status.CORRECTED],
        trusted=statuses[Status.OK],
        unreviewed=statuses[Status.REVIEW],
        unreadable=statuses[Status.UNREADABLE],
        pages_without_values=without_values,
        records=with_values,
        records_with_problems=with_problems,
        records_signed=states[RecordState.SIGNED],
        records_changed_since_signed=states[RecordState.VOID],
    )
