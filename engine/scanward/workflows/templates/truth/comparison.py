"""Comparing the true values of one record with those that were extracted."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from scanward.errors import ScanwardError
from scanward.extraction.field_types.kinds import squeezed
from scanward.extraction.values import Status, Value
from scanward.formats.exports.record_rows import RecordRows
from scanward.formats.exports.value_rows import ValueRow

INDEX = re.compile(r"\[\d*\]")


@dataclass(frozen=True, slots=True)
class Truth:
    """One true value. An empty `text` says that the record shows none.

    `page` is any page of the record, counted from 1, or None for any page of the file. `record` chooses among the
    records there: by its ID, or by its number from 1.
    """

    file: str
    page: int | None
    field: str
    text: str
    record: str = ""


@dataclass(frozen=True, slots=True)
class ComparedValue:
    """A true value beside what was extracted for it."""

    file: str
    page: int
    field: str
    wanted: str
    got: str
    right: bool
    sent: bool
    """To review."""
    reason: str = ""


@dataclass(frozen=True, slots=True)
class RecordTruth:
    """The true values for one place in a file, by field, and the records that they may be meant for."""

    file: str
    page: int | None
    records: Sequence[RecordRows]
    texts: dict[str, str]

    def add(self, field: str, truth: Truth) -> None:
        if _comparable(self.texts.setdefault(field, truth.text)) != _comparable(truth.text):
            raise ScanwardError(
                f"the truth has two values for {truth.field} in {truth.file}. "
                "Remove one, or add a page or a record column"
            )

    @property
    def is_unclear(self) -> bool:
        templates = [record.template for record in self.records if self._shows_a_value(record)]
        return len(set(templates)) < len(templates)

    @property
    def chosen(self) -> list[RecordRows]:
        """Of each template the first record that shows a value. Two patients' values never make one right answer."""
        chosen: dict[str, RecordRows] = {}
        for record in sorted(self.records, key=lambda record: not self._shows_a_value(record)):
            if record.values:
                chosen.setdefault(record.template, record)
        return list(chosen.values())

    def _shows_a_value(self, record: RecordRows) -> bool:
        return any(value.text and field in self.texts for field, value in record.values.items())


def compare(wanted: RecordTruth) -> list[ComparedValue]:
    chosen = wanted.chosen
    found: dict[str, tuple[ValueRow, Value]] = {}
    for row in (row for record in chosen for row in record.rows):
        if row.value and not (row.value.field in found and found[row.value.field][1].text):
            found[row.value.field] = row, row.value
    # An entry too many in a list is as wrong as one too few.
    lists = {INDEX.sub("[]", field) for field in wanted.texts if "[" in field}
    surplus = [field for field, (_, value) in found.items() if value.text and INDEX.sub("[]", field) in lists]
    questions = [record.reason for record in wanted.records if not record.values]
    questions += filter(None, map(_missing_page, chosen))
    outcomes = []
    for field in dict.fromkeys([*wanted.texts, *surplus]):
        text = wanted.texts.get(field, "")
        if field in found:
            row, value = found[field]
            right = _comparable(text) in (_comparable(value.text), _comparable(value.value or value.text))
            sent = value.status != Status.OK
            outcomes.append(ComparedValue(row.file, row.page, field, text, value.text, right, sent, value.reason))
        else:
            page, reason = wanted.page or 1, questions[0] if questions else "not found"
            outcomes.append(ComparedValue(wanted.file, page, field, text, "", not text, bool(questions), reason))
    return outcomes


def _missing_page(record: RecordRows) -> str:
    """The question, if any. A missing page has empty values for its stand-ins, and every row repeats their reason."""
    reasons = {row.reason for row in record.rows}
    doubts = (value.reason for value in record.values.values() if value.status is Status.REVIEW and not value.text)
    return next((doubt for doubt in doubts if doubt and all(doubt in reason for reason in reasons)), "")


def _comparable(text: str) -> str | Decimal:
    """Case, spaces, the kind of dash, a currency sign and the zeros that pad a decimal number do not count."""
    text = squeezed(unicodedata.normalize("NFKC", text)).casefold()
    number = re.fullmatch(r"[$€£]?(-?[0-9]*\.[0-9]+|-?[1-9][0-9]*|0)", text)
    return Decimal(number[1]) if number else text
