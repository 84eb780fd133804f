"""Values as a workbook: a sheet for each template, all values in a list, a summary, and a sheet for each table."""

import datetime
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from scanward.errors import ScanwardError
from scanward.extraction.naming.name_list import NameList
from scanward.extraction.records.sign_off import RecordState
from scanward.extraction.values import Status, Value
from scanward.formats.exports.provenance import SpotCheck
from scanward.formats.exports.provenance_tables import records_table, state_summary, with_provenance, with_states
from scanward.formats.exports.record_rows import (
    ExportedRow,
    RecordRows,
    by_template,
    field_order,
    is_placeholder,
    records,
    table_rows,
)
from scanward.formats.exports.result_tables import LAST_SUBJECT_COLUMNS, RESULT_COLUMNS, SUBJECT_COLUMNS, ResultTables
from scanward.formats.exports.status_counts import count_statuses
from scanward.formats.exports.value_rows import MEANINGS, Cell, Definitions, ValueRow, spelt, subject_text, unique
from scanward.formats.exports.values_csv import (
    EXACT_DIGITS,
    LONG_COLUMNS,
    WIDE_COLUMNS,
    Table,
    header,
    long_table,
    wide_table,
    with_status,
)
from scanward.formats.exports.workbooks import number_format, put_text, workbook_bytes
from scanward.odl.tree import Template

_TINTS = {Status.REVIEW: "FFE699", Status.UNREADABLE: "D9D9D9", Status.CONFIRMED: "E2EFDA", Status.CORRECTED: "E2EFDA"}
_FILLS = {status: PatternFill("solid", fgColor=tint) for status, tint in _TINTS.items()}
_STATE_FILLS = {RecordState.SIGNED: _FILLS[Status.CONFIRMED], RecordState.VOID: _FILLS[Status.REVIEW]}
_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TITLE, _WIDEST_COLUMN = 1_048_576, 16_384, 27, 50
_FIRST_DAY = datetime.date(1900, 3, 1)
"""Spreadsheets disagree on earlier dates, so those are written as text."""
_ROWS_MEASURED = 200
_RESERVED_TITLES = ("values", "summary", "history")
_TABLE_COLUMNS = ("record", "subject", "subject_status", "file", "page", "row", "note")
_SHORTEST_TEMPLATE_NAME = 10
_RESULT_STATUSES = {"subject_status": ["subject"], "date_status": ["date"], "status": ["number", "text"]}


def values_workbook(
    rows: Sequence[ValueRow], templates: Sequence[Template], spot_check: SpotCheck | None = None
) -> bytes:
    workbook, titles = Workbook(), set(_RESERVED_TITLES)
    workbook.remove(workbook.worksheets[0])
    found, subjects = by_template(records(rows)), Definitions(templates).subjects
    for template, own in found.items():
        _record_sheet(workbook, _title(template, titles), own)
    _values_sheet(workbook, rows)
    _sheet(workbook, "Summary", _summary(rows, spot_check)).auto_filter.ref = None
    # Tables come last, so that the other sheets keep their places and names.
    for template, own in found.items():
        for table, lines in _tables(own).items():
            room = max(_LONGEST_TITLE - len(table) - 1, _SHORTEST_TEMPLATE_NAME)
            _table_sheet(workbook, _title(f"{template[:room]} {table}", titles), lines, subjects.get(template, ""))
    return workbook_bytes(workbook)


def results_workbook(
    rows: Sequence[ValueRow], templates: Sequence[Template], names: NameList, spot_check: SpotCheck | None = None
) -> bytes:
    """Subjects and dates by tests, then a row for each result. The last sheets say who decided and who signed."""
    workbook, tables = Workbook(), ResultTables(rows, templates, names)
    workbook.remove(workbook.worksheets[0])
    by_subject, by_result = tables.by_subject(), tables.by_result()
    sheet = _sheet(workbook, "By subject", by_subject)
    sheet.freeze_panes = sheet.cell(2, SUBJECT_COLUMNS.index("date_status") + 1).coordinate
    note = SUBJECT_COLUMNS.index("note")
    value_columns = [*range(0, note, 2), *range(note + 1, len(by_subject[0]) - len(LAST_SUBJECT_COLUMNS), 2)]
    for column in value_columns:  # Each has its status in the next.
        _tint_columns(sheet, by_subject, column + 1, [column])
    for line, cells in enumerate(by_subject[1:], 2):
        if cells[note]:
            sheet.cell(line, note + 1).fill = _FILLS[Status.REVIEW]
    sheet = _sheet(workbook, "Results", by_result)
    for status, tinted in _RESULT_STATUSES.items():
        _tint_columns(sheet, by_result, RESULT_COLUMNS.index(status), list(map(RESULT_COLUMNS.index, tinted)))
    _sheet(workbook, "Summary", _summary(rows, spot_check)).auto_filter.ref = None
    found = [record for record in records(rows) if record.template]
    _sheet_with_states(workbook, "Records", records_table(found), found)
    _values_sheet(workbook, rows)
    return workbook_bytes(workbook)


def _values_sheet(workbook: Workbook, rows: Sequence[ValueRow]) -> None:
    sheet = _sheet(workbook, "Values", with_provenance(long_table(rows), rows))
    for line, row in enumerate(rows, 2):
        _tint_value(sheet, line, LONG_COLUMNS.index("value") + 1, LONG_COLUMNS.index("status") + 1, row.value)


def _sheet_with_states(workbook: Workbook, title: str, table: Table, found: Sequence[RecordRows]) -> Worksheet:
    """The table has a row for each record, which ends in its state and signatures."""
    sheet = _sheet(workbook, title, with_states(table, found))
    for line, record in enumerate(found, 2):
        if record.state in _STATE_FILLS:
            sheet.cell(line, len(table[0]) + 1).fill = _STATE_FILLS[record.state]
    return sheet


def _tint_columns(sheet: Worksheet, table: Table, status_column: int, columns: Sequence[int]) -> None:
    """Colours a column of statuses, and the columns that they speak of. All count from 0."""
    for line, cells in enumerate(table[1:], 2):
        if cells[status_column] and (fill := _FILLS.get(Status(str(cells[status_column])))):
            for column in (status_column, *columns):
                sheet.cell(line, column + 1).fill = fill


def _title(name: str, taken: set[str]) -> str:
    return unique(re.sub(r"[^\w -]", "_", name)[:_LONGEST_TITLE] or "template", taken)


def _record_sheet(workbook: Workbook, title: str, found: Sequence[RecordRows]) -> None:
    sheet, order = _sheet_with_states(workbook, title, wide_table(found), found), field_order(found)
    for line, record in enumerate(found, 2):
        _tint_line(sheet, line, WIDE_COLUMNS, [record.values.get(field) for field in order], record.reason)


def _tables(found: Sequence[RecordRows]) -> dict[str, list[tuple[RecordRows, ExportedRow]]]:
    tables: dict[str, list[tuple[RecordRows, ExportedRow]]] = {}
    for record in found:
        for row in table_rows(record):
            tables.setdefault(row.table, []).append((record, row))
    return tables


def _table_sheet(workbook: Workbook, title: str, lines: Sequence[tuple[RecordRows, ExportedRow]], subject: str) -> None:
    order = field_order(row for _, row in lines)
    lines = [(record, row) for record, row in lines if not is_placeholder(row)]
    table = [header(_TABLE_COLUMNS, order, ())]
    for record, row in lines:
        whose = record.values.get(subject)
        cells: list[Cell] = [record.id, *((subject_text(whose), whose.status.value) if whose else ("", ""))]
        cells += [row.place.file, Decimal(row.place.page), Decimal(row.number), record.reason]
        table.append(cells + [cell for column in order for cell in with_status(row.values.get(column))])
    sheet, subject_column = _sheet(workbook, title, table), _TABLE_COLUMNS.index("subject") + 1
    for line, (record, row) in enumerate(lines, 2):
        _tint_value(sheet, line, subject_column, subject_column + 1, record.values.get(subject))
        _tint_line(sheet, line, _TABLE_COLUMNS, [row.values.get(column) for column in order], record.reason)


def _summary(rows: Sequence[ValueRow], spot_check: SpotCheck | None) -> Table:
    table: Table = [["status", "values", "meaning"]]
    for status, meaning in MEANINGS.items():
        count = sum(row.value is not None and row.value.status is status for row in rows)
        table.append([status.value, Decimal(count), meaning])
    sampled = f"Spot check of the project: {spot_check.summary}" if spot_check else "No spot check was made."
    return [*table, [], *state_summary(records(rows)), [], [sampled], [str(count_statuses(rows))]]


def _sheet(workbook: Workbook, title: str, table: Table) -> Worksheet:
    if len(table) > _MOST_ROWS or len(table[0]) > _MOST_COLUMNS:
        raise ScanwardError("there are more values than a worksheet holds. Export fewer documents, or use CSV")
    sheet: Worksheet = workbook.create_sheet(title)
    for line, cells in enumerate(table, 1):
        for column, cell in enumerate(cells, 1):
            if cell != "":
                _put(sheet.cell(line, column), cell)
    for column in range(len(table[0])):
        sheet.cell(1, column + 1).font = Font(bold=True)
        width = max(len(spelt(cells[column])) for cells in table[:_ROWS_MEASURED] if len(cells) == len(table[0]))
        sheet.column_dimensions[get_column_letter(column + 1)].width = min(width, _WIDEST_COLUMN) + 4
    sheet.freeze_panes, sheet.auto_filter.ref = "B2", sheet.dimensions
    return sheet


def _put(target: Any, cell: Cell) -> None:
    if isinstance(cell, Decimal) and len(cell.as_tuple().digits) <= EXACT_DIGITS:
        target.value, target.number_format = cell, number_format(cell)
    elif isinstance(cell, datetime.date) and cell >= _FIRST_DAY:
        target.value, target.number_format = cell, "yyyy-mm-dd"
    elif isinstance(cell, datetime.time):
        target.value, target.number_format = cell, "hh:mm:ss" if cell.second else "hh:mm"
    else:
        put_text(target, spelt(cell))


def _tint_line(sheet: Worksheet, line: int, before: Sequence[str], values: Sequence[Value | None], note: str) -> None:
    """`before` names the columns in front of the values."""
    if note:
        sheet.cell(line, before.index("note") + 1).fill = _FILLS[Status.REVIEW]
    for position, value in enumerate(values):
        column = len(before) + 1 + 2 * position
        _tint_value(sheet, line, column, column + 1, value)


def _tint_value(sheet: Worksheet, line: int, column: int, status_column: int, value: Value | None) -> None:
    if value is None:
        return
    cell = sheet.cell(line, column)
    if value.status in _FILLS:
        cell.fill = sheet.cell(line, status_column).fill = _FILLS[value.status]
    if value.kind == "int" and cell.data_type == "n" and re.fullmatch(r"0\d+", value.text):
        cell.number_format = "0" * len(value.text)
