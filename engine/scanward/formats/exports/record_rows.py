"""Value rows gathered into records, and into the rows of each record's tables."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from scanward.extraction.records.grouping import SectionKey, record_id
from scanward.extraction.records.sign_off import RecordState, SignOff
from scanward.extraction.values import Status, Value
from scanward.formats.exports.value_rows import Place, ValueRow

_TABLE_CELL = re.compile(r"(?P<table>[^\[]*)\[(?P<number>\d+)\]\.?(?P<column>.*)")


@dataclass(frozen=True, slots=True)
class ExportedRow:
    """One row of a table, or one entry of a list, with its cells by column. `number` counts from 1."""

    table: str
    number: int
    place: Place
    values: dict[str, Value]


@dataclass(frozen=True, slots=True)
class RecordRows:
    """The rows of one record, with their values by field. A page that shows no form is a record with no values."""

    id: str
    template: str
    reason: str
    pages: tuple[Place, ...]
    rows: Sequence[ValueRow]
    values: dict[str, Value]

    @property
    def first(self) -> Place:
        return self.pages[0]

    @property
    def unreviewed(self) -> int:
        return sum(value.status is Status.REVIEW for value in self.values.values())

    @property
    def sign_off(self) -> SignOff | None:
        return self.rows[0].sign_off

    @property
    def state(self) -> RecordState | None:
        """None for a page that shows no form."""
        if self.sign_off:
            return self.sign_off.state
        if not self.template:
            return None
        return RecordState.TO_ASK if self.unreviewed else RecordState.NO_QUESTIONS

    @property
    def page_list(self) -> str:
        """Such as `1, 2, other.pdf page 4`."""
        return ", ".join(self.page_name(place) for place in self.pages)

    def page_name(self, place: Place) -> str:
        """The page's number, with its file where that is not the file of the first page."""
        same_file = (place.file, place.document) == (self.first.file, self.first.document)
        return str(place.page) if same_file else f"{place.file} page {place.page}"


def records(rows: Iterable[ValueRow]) -> Iterator[RecordRows]:
    """A field that comes again starts a new record, so that no value ever replaces another."""
    own: list[ValueRow] = []
    values: dict[str, Value] = {}
    for row in rows:
        goes_on = values and row.value and row.value.field not in values and _same_record(own[0], row)
        if own and not goes_on:
            yield _record(own, values)
            own, values = [], {}
        own.append(row)
        if row.value:
            values[row.value.field] = row.value
    if own:
        yield _record(own, values)


def by_template(found: Iterable[RecordRows]) -> dict[str, list[RecordRows]]:
    """The records of each template that gave values."""
    groups: dict[str, list[RecordRows]] = {}
    for record in found:
        groups.setdefault(record.template, []).append(record)
    return {template: own for template, own in groups.items() if any(record.values for record in own)}


def without_copies(rows: Iterable[ValueRow]) -> tuple[list[ValueRow], dict[str, str]]:
    """Each record once, as in a project; and for each copy of a file that is left out, the file that stands for it."""
    first_files: dict[str, str] = {}
    kept: list[ValueRow] = []
    copies = {}
    for record in records(rows):
        first = first_files.setdefault(record.id, record.first.file)
        if first == record.first.file:
            kept += record.rows
        else:
            copies[record.first.file] = first
    return kept, copies


def field_order(found: Iterable[RecordRows | ExportedRow]) -> list[str]:
    """Every field once; a list's later items stand after its earlier ones, whichever record has them."""
    following: dict[str | None, str | None] = {None: None}  # A linked list, since a table may give many thousands.
    for names in dict.fromkeys(tuple(each.values) for each in found):
        for before, name in zip((None, *names), names, strict=False):
            if name not in following:
                following[name], following[before] = following[before], name
    order: list[str] = []
    while (field := following[order[-1] if order else None]) is not None:
        order.append(field)
    return order


def in_table(field: str) -> bool:
    return _TABLE_CELL.fullmatch(field) is not None


def table_rows(record: RecordRows) -> list[ExportedRow]:
    """The rows of all the record's tables. A list inside a row becomes numbered columns of that row."""
    found: dict[tuple[str, int], ExportedRow] = {}
    for row in record.rows:
        if row.value and (cell := _TABLE_CELL.fullmatch(row.value.field)):
            key = cell["table"], int(cell["number"])
            if key not in found:
                found[key] = ExportedRow(*key, _place(row), {})
            # The entries of a plain list have no name but the list's.
            found[key].values[cell["column"] or cell["table"]] = row.value
    return list(found.values())


def is_placeholder(row: ExportedRow) -> bool:
    """A table with no rows is extracted as one row of fields that are surely empty."""
    return all(value.status is Status.OK and not (value.text or value.value) for value in row.values.values())


def one_page_id(place: Place) -> str:
    """The ID of a record that begins with the first form on this page."""
    return record_id([SectionKey(place.document or place.file, place.page - 1)])


def _same_record(first: ValueRow, row: ValueRow) -> bool:
    if (first.record, first.template) != (row.record, row.template):
        return False
    return bool(row.record) or _place(first) == _place(row)


def _record(rows: Sequence[ValueRow], values: dict[str, Value]) -> RecordRows:
    first = rows[0]
    pages = first.pages or _pages_with_values(rows)
    reason = next((row.reason for row in rows if row.reason), "")
    return RecordRows(first.record or one_page_id(pages[0]), first.template, reason, pages, rows, values)


def _pages_with_values(rows: Sequence[ValueRow]) -> tuple[Place, ...]:
    files: dict[tuple[str, str], set[int]] = {}
    for row in rows:
        files.setdefault((row.file, row.document), set()).add(row.page)
    return tuple(Place(file, page, document) for (file, document), pages in files.items() for page in sorted(pages))


def _place(row: ValueRow) -> Place:
    return Place(row.file, row.page, row.document)
