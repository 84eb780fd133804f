"""A row for each result, from any table that has a column of the kind `result` and a text column for the test."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from scanward.extraction.field_types.laboratory import Result, read_result
from scanward.extraction.naming.name_list import NO_NAMES, CommonName, NameList
from scanward.extraction.naming.printed import PrintedName, specimen_of
from scanward.extraction.naming.suggestions import Usage
from scanward.extraction.values import Status, Value
from scanward.formats.exports.record_rows import ExportedRow, RecordRows, is_placeholder, records, table_rows
from scanward.formats.exports.value_rows import Definitions, ValueRow
from scanward.odl.resolve import fields
from scanward.odl.tree import Item, Template, Variable

UNREADABLE = "(unreadable)"
_LEAST_SETTLED_FIRST = (Status.REVIEW, Status.UNREADABLE, Status.OK, Status.CORRECTED, Status.CONFIRMED)


@dataclass(frozen=True, slots=True)
class ResultColumns:
    """Which of a table's columns is which. `item` defines the result's."""

    item: Item
    test: str
    result: str
    unit: str
    range: str
    flag: str
    section: str


@dataclass(frozen=True, slots=True)
class ResultRow:
    """One result with its cells. `test` is the cell above where the row only repeats a result in a second unit."""

    record: RecordRows
    row: ExportedRow
    columns: ResultColumns
    test: Value | None
    printed: PrintedName
    common: CommonName | None = None

    @property
    def result(self) -> Value:
        return self.row.values[self.columns.result]

    @property
    def range(self) -> Value | None:
        return self.row.values.get(self.columns.range)

    @property
    def flag(self) -> Value | None:
        return self.row.values.get(self.columns.flag)

    @property
    def section(self) -> str:
        return shown(self.row.values.get(self.columns.section))

    @property
    def cells(self) -> dict[str, Value]:
        return self.row.values | ({self.columns.test: self.test} if self.test else {})

    @property
    def others(self) -> list[str]:
        """The table's further columns, as `method: ELISA`."""
        columns = self.columns
        known = (columns.test, columns.result, columns.unit, columns.range, columns.flag, columns.section)
        return [f"{name}: {shown(cell)}" for name, cell in self.cells.items() if name not in known and shown(cell)]

    @property
    def loinc(self) -> str:
        return (self.common.loinc if self.common else "") or self.columns.item.loinc

    @property
    def ucum(self) -> str:
        """The template's holds only where the rows print no units of their own."""
        return (self.common.ucum if self.common else "") or ("" if self.columns.unit else self.columns.item.ucum)

    @property
    def status(self) -> Status:
        """That of its least settled cell. A trusted cell that is empty, or a section's title, needs no check."""
        exempt = [name for name, cell in self.cells.items() if name == self.columns.section or not cell.text]
        statuses = {cell.status for name, cell in self.cells.items() if cell.status != Status.OK or name not in exempt}
        return min(statuses | {self.result.status}, key=_LEAST_SETTLED_FIRST.index)

    @property
    def doubts(self) -> list[str]:
        """Each reason for a review once, after the columns that it concerns."""
        columns: dict[str, list[str]] = {}
        for name, cell in self.cells.items():
            if cell.status is Status.REVIEW:
                columns.setdefault(cell.reason or "in doubt", []).append(name)
        return [f"{', '.join(names)}: {reason}" for reason, names in columns.items()]

    @property
    def has_result(self) -> bool:
        """False for a test that is surely printed with nothing beside it."""
        return bool(shown(self.result) or shown(self.flag) or self.doubts)

    @property
    def can_be_named(self) -> bool:
        printed = self.printed
        return bool(printed.name) and UNREADABLE not in (printed.name, printed.unit, printed.specimen)


def shown(cell: Value | None) -> str:
    """A cell's print, on one line."""
    if cell is None:
        return ""
    return UNREADABLE if cell.status is Status.UNREADABLE else " ".join(cell.text.split())


def result_of(value: Value) -> Result | None:
    """A typed value of the kind `result`, taken apart."""
    return read_result(value.value, ".") if value.value and value.status is not Status.UNREADABLE else None


def result_tables(templates: Sequence[Template]) -> dict[tuple[str, str], ResultColumns]:
    """By template and table."""
    tables: dict[tuple[str, str], dict[str, Item]] = {}
    for template in templates:
        for placed in fields(template):
            table, _, column = placed.path.partition("[].")
            if column and "[" not in table + column:
                tables.setdefault((template.name, table), {})[column] = placed.item
    return {key: columns for key, items in tables.items() if (columns := _columns(items))}


class ResultFinder:
    """Finds the results of records, and gives each its name from the list."""

    def __init__(self, templates: Sequence[Template], names: NameList = NO_NAMES) -> None:
        self._tables, self._names = result_tables(templates), names
        self.definitions = Definitions(templates)

    def of(self, record: RecordRows) -> list[ResultRow]:
        found: list[ResultRow] = []
        for row in table_rows(record):
            columns = self._tables.get((record.template, row.table))
            if columns and columns.result in row.values and not is_placeholder(row):
                found.append(_result_row(record, row, columns, found[-1] if found else None))
        return [
            replace(each, common=self._names.get(each.printed)) if each.can_be_named else each
            for each in _told_apart(found)
        ]


def name_usages(rows: Iterable[ValueRow], templates: Sequence[Template]) -> dict[PrintedName, Usage]:
    """Each printed name, spelt as it first occurs."""
    finder, usages = ResultFinder(templates), dict[PrintedName, Usage]()
    for row in (row for record in records(rows) for row in finder.of(record) if row.can_be_named):
        usage = usages.setdefault(row.printed, Usage())
        usage.count += 1
        usage.records.add(row.record.id)
        if (result := result_of(row.result)) and result.number is not None:
            usage.numbers.append(result.number)
    return usages


def _columns(items: dict[str, Item]) -> ResultColumns | None:
    kinds: dict[str, str] = {}
    for name, item in items.items():
        if isinstance(item.shape, Variable):
            kinds.setdefault("section" if item.spanning else item.shape.kind, name)
    if "result" not in kinds or "text" not in kinds:
        return None
    names = (kinds.get(kind, "") for kind in ("text", "result", "unit", "range", "flag", "section"))
    return ResultColumns(items[kinds["result"]], *names)


def _result_row(record: RecordRows, row: ExportedRow, columns: ResultColumns, above: ResultRow | None) -> ResultRow:
    test, section = row.values.get(columns.test), shown(row.values.get(columns.section))
    unit = shown(row.values.get(columns.unit)) or row.values[columns.result].unit or columns.item.unit
    printed = PrintedName(shown(test), unit, UNREADABLE if section == UNREADABLE else specimen_of(section))
    nameless = not printed.name and not (test and test.status is Status.REVIEW)
    follows = above and (above.row.table, above.row.number + 1) == (row.table, row.number)
    if nameless and above and follows and above.section == section:
        in_second_unit = replace(above.printed, unit=unit)
        if unit and in_second_unit != above.printed:
            test, printed = above.test, in_second_unit
    return ResultRow(record, row, columns, test, printed)


def _told_apart(found: Sequence[ResultRow]) -> Iterator[ResultRow]:
    """A name and unit that one report prints in two sections may be two tests, so their titles tell them apart."""
    sections: dict[PrintedName, set[str]] = {}
    for each in found:
        sections.setdefault(each.printed, set()).add(each.section)
    for each in found:
        twice = len(sections[each.printed]) > 1 and each.section
        yield replace(each, printed=replace(each.printed, specimen=each.section)) if twice else each
