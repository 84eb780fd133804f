"""Results as tables: a row for each result, or a row for each subject and date with a column for each test."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from scanward.extraction.field_types.laboratory import ResultForm
from scanward.extraction.naming.name_list import NameList
from scanward.extraction.naming.printed import is_named_specimen, name_key, with_specimen
from scanward.extraction.naming.units import unit_key
from scanward.extraction.values import DECIDED, Status, Value
from scanward.formats.exports.fhir.context import on_stray_page
from scanward.formats.exports.record_rows import RecordRows, records
from scanward.formats.exports.result_ranges import range_ends
from scanward.formats.exports.result_rows import ResultFinder, ResultRow, result_of, shown
from scanward.formats.exports.value_rows import Cell, ValueRow, subject_text, typed
from scanward.formats.exports.values_csv import Table, header
from scanward.odl.tree import Template

_WHOSE_COLUMNS = ("subject", "subject_status", "date", "date_status")
RESULT_COLUMNS = (
    *("record", *_WHOSE_COLUMNS, "section", "printed_name", "specimen", "common_name", "loinc"),
    *("comparator", "number", "text", "unit", "ucum", "range", "low", "high", "flag", "printed_flag"),
    *("status", "reason", "other", "file", "page", "row"),
)
SUBJECT_COLUMNS = (*_WHOSE_COLUMNS, "note")
LAST_SUBJECT_COLUMNS = ("records", "files")
NO_RESULTS = "no results were found"
_NO_NAME = "(no name)"
_REPEAT = "further results of the same subject and date"
_SURE = (Status.OK, Status.CONFIRMED, Status.CORRECTED)


class _Whose(NamedTuple):
    """Whose a result is, and of when: the first cells of a row."""

    subject: str
    subject_status: str
    date: Cell
    date_status: str

    @property
    def is_sure(self) -> bool:
        return bool(self.subject and self.date) and self.subject_status in _SURE and self.date_status in _SURE


class _Test(NamedTuple):
    """What results must share to stand in one column."""

    name: str
    unit: str
    loinc: str


@dataclass(slots=True)
class _SubjectLine:
    """A row of the table by subject."""

    whose: _Whose
    results: dict[_Test, ResultRow] = field(default_factory=dict)
    records: dict[str, RecordRows] = field(default_factory=dict)
    note: str = ""


class ResultTables:
    """Both tables. A record without results has a row in each, so as not to go unnoticed."""

    def __init__(self, rows: Sequence[ValueRow], templates: Sequence[Template], names: NameList) -> None:
        finder = ResultFinder(templates, names)
        self._definitions = finder.definitions
        self._found = [(record, finder.of(record)) for record in records(rows)]

    def by_result(self) -> Table:
        table: Table = [list(RESULT_COLUMNS)]
        for record, results in self._found:
            rows: Sequence[ResultRow | None] = results or [None]
            for row in rows:
                cells = _result_cells(row) if row else _no_result_cells(record)
                cells |= {"record": record.id, **self._whose(record, row)._asdict()}
                table.append([cells.get(name, "") for name in RESULT_COLUMNS])
        return table

    def by_subject(self) -> Table:
        """Each result has its row's status beside it."""
        results = [row for _, own in self._found for row in own if row.has_result]
        columns = _Columns(results)
        table = [header(SUBJECT_COLUMNS, columns.headings.values(), LAST_SUBJECT_COLUMNS)]
        for line in self._lines(columns):
            own = line.records.values()
            notes = dict.fromkeys(filter(None, (line.note, *(record.reason for record in own))))
            cells: list[Cell] = [*line.whose, "; ".join(notes)]
            for test in columns.headings:
                row = line.results.get(test)
                cells += [_sheet_cell(row), row.status.value] if row else ["", ""]
            files = dict.fromkeys(record.first.file for record in own)
            table.append([*cells, ", ".join(line.records), ", ".join(files)])
        return table

    def _lines(self, columns: "_Columns") -> list[_SubjectLine]:
        """Records share a line only if they are surely of one subject and date, and have no test in common."""
        groups: dict[object, list[_SubjectLine]] = {}
        for record, results in self._found:
            for part in self._parts(record, results, columns):
                whose = part.whose
                lines = groups.setdefault((whose.subject, whose.date) if whose.is_sure else record.id, [])
                free = (line for line in lines if line.results and line.results.keys().isdisjoint(part.results))
                if whose.is_sure and part.results and (line := next(free, None)):
                    line.results |= part.results
                    line.records |= part.records
                    line.whose = _less_checked(line.whose, whose)
                else:
                    part.note = part.note or (_REPEAT if lines and whose.is_sure else "")
                    lines.append(part)
        return [line for lines in groups.values() for line in lines]

    def _parts(self, record: RecordRows, results: Sequence[ResultRow], columns: "_Columns") -> list[_SubjectLine]:
        """A record's own lines: more than one where it repeats a test."""
        parts: list[_SubjectLine] = []
        for row in (row for row in results if row.has_result):
            whose, test = self._whose(record, row), columns.of(row)
            part = next((part for part in parts if part.whose == whose and test not in part.results), None)
            if part is None:
                parts.append(part := _SubjectLine(whose, records={record.id: record}))
            part.results[test] = row
        note = "" if record.reason else NO_RESULTS
        return parts or [_SubjectLine(self._whose(record), records={record.id: record}, note=note)]

    def _whose(self, record: RecordRows, row: ResultRow | None = None) -> _Whose:
        subject = record.values.get(self._definitions.subjects.get(record.template, ""))
        date = record.values.get(self._definitions.dates.get(record.template, ""))
        stray = row is not None and any(map(on_stray_page, row.cells.values()))
        who = subject_text(subject) if subject and not stray else ""
        who_status = Status.REVIEW.value if stray else _status(subject)
        return _Whose(who, who_status, typed(date) if date else "", _status(date))


class _Columns:
    """The tests of the table by subject, as they first occur. Two units or two LOINC codes never share one."""

    def __init__(self, results: Sequence[ResultRow]) -> None:
        self._codes: dict[tuple[str, str], set[str]] = {}
        for row in results:
            self._codes.setdefault(_name_and_unit(row), set()).update(filter(None, [row.loinc]))
        self.headings: dict[_Test, str] = {}
        for row in results:
            test = self.of(row)
            details = ", ".join(filter(None, (row.printed.unit or row.ucum, test.loinc)))
            self.headings.setdefault(test, f"{_column_name(row)} [{details}]" if details else _column_name(row))

    def of(self, row: ResultRow) -> _Test:
        key = _name_and_unit(row)
        return _Test(*key, row.loinc if len(self._codes[key]) > 1 else "")


def _name_and_unit(row: ResultRow) -> tuple[str, str]:
    return name_key(_column_name(row)), unit_key(row.ucum or row.printed.unit)


def _column_name(row: ResultRow) -> str:
    """A person's name for a test stands for a section's title, but urine is never taken for blood."""
    specimen = row.printed.specimen
    if row.common is None:
        return with_specimen(row.printed.name or _NO_NAME, specimen)
    return with_specimen(row.common.name, specimen if is_named_specimen(specimen) else "")


def _sheet_cell(row: ResultRow) -> Cell:
    """The result, or else its flag: a germ's resistance may be printed as a flag alone."""
    return typed(row.result) if shown(row.result) else shown(row.flag)


def _less_checked(one: _Whose, other: _Whose) -> _Whose:
    return one._replace(
        subject_status=other.subject_status if one.subject_status in DECIDED else one.subject_status,
        date_status=other.date_status if one.date_status in DECIDED else one.date_status,
    )


def _status(value: Value | None) -> str:
    return value.status.value if value else ""


def _result_cells(row: ResultRow) -> dict[str, Cell]:
    result, (low, high) = result_of(row.result), range_ends(row)
    cells: dict[str, Cell] = {
        "section": row.section,
        "printed_name": row.printed.name,
        "specimen": row.printed.specimen,
        "common_name": row.common.name if row.common else "",
        "loinc": row.loinc,
        "unit": row.printed.unit,
        "ucum": row.ucum,
        "range": shown(row.range),
        "low": "" if low is None else low,
        "high": "" if high is None else high,
        "flag": row.flag.value if row.flag and row.flag.status is not Status.UNREADABLE else "",
        "printed_flag": shown(row.flag),
        "status": row.status.value,
        "reason": "; ".join(filter(None, (*row.doubts, row.record.reason))),
        "other": "; ".join(row.others),
        "file": row.row.place.file,
        "page": Decimal(row.row.place.page),
        "row": Decimal(row.row.number),
    }
    if result and result.form in (ResultForm.NUMBER, ResultForm.LIMIT) and result.number is not None:
        return cells | {"comparator": result.comparator, "number": result.number}
    return cells | {"text": result.value if result else str(typed(row.result))}


def _no_result_cells(record: RecordRows) -> dict[str, Cell]:
    return {
        "status": Status.REVIEW.value if record.reason or record.unreviewed else "",
        "reason": record.reason or NO_RESULTS,
        "file": record.first.file,
        "page": Decimal(record.first.page),
    }
