"""Values as CSV: long, with a row for each value, or wide, with a row for each record."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from scanward.extraction.values import Status, Value
from scanward.formats.exports.record_rows import RecordRows, by_template, field_order, records
from scanward.formats.exports.value_rows import Cell, ValueRow, spelt, typed, unique

Table = list[list[Cell]]

LONG_COLUMNS = (
    "file",
    "page",
    "template",
    "field",
    "value",
    "text",
    "status",
    "confidence",
    "reason",
    "unit",
    "record",
)
WIDE_COLUMNS = ("file", "page", "template", "unreviewed", "note")
_LAST_WIDE_COLUMNS = ("record", "pages")
"""They follow the fields, whose columns must keep their places and names."""
EXACT_DIGITS = 15
"""Spreadsheets round longer numbers."""

_FORMULA_START = ("=", "+", "-", "@", "\t", "\r", "\n", "＝", "＋", "－", "＠")
_CONVERTED = re.compile(r"(?i)(?=.*\d)[-+(]?[\w .,:/%$€£()+'-]{1,40}|true|false|vrai|faux|waar|onwaar")
"""What a spreadsheet might take for a number, a date or a truth value."""
_MONTHS = "jan|f[eé][bv]|m[aä]r|mrt|maa|a[pv]r|ma[iy]|mei|ju[inl]|a[uo][gû]|sep|o[ck]t|nov|d[eé][cz]"
_PLAIN_WORD = re.compile(rf"(?i)(?<![^\W\d])(?!{_MONTHS}|true|false|vrai|faux|waar|onwaar)[^\W\d]{{3,}}")


def long_csv(rows: Iterable[ValueRow]) -> str:
    return csv_text(long_table(rows, as_stored=True))


def wide_csv(rows: Iterable[ValueRow]) -> str:
    return csv_text(wide_table(list(records(rows))))


def long_table(rows: Iterable[ValueRow], *, as_stored: bool = False) -> Table:
    """`value` is empty where the text has no typed value; `as_stored` leaves it as text."""
    table: Table = [list(LONG_COLUMNS)]
    for record in records(rows):
        for row in record.rows:
            cells: list[Cell] = ["", "", "", Status.REVIEW.value, "", row.reason, ""]
            if row.value:
                cells = _long_cells(row.value, record.reason, as_stored=as_stored)
            table.append([row.file, Decimal(row.page), row.template, *cells, record.id])
    return table


def _long_cells(value: Value, problem: str, *, as_stored: bool) -> list[Cell]:
    cell: Cell = ""
    if value.value and value.status is not Status.UNREADABLE:
        cell = value.value if as_stored else typed(value)
    confidence = Decimal(f"{value.confidence:.3f}")
    reason = problem if value.reason in problem else "; ".join(filter(None, (value.reason, problem)))
    return [value.field, cell, value.text, value.status.value, confidence, reason, value.unit]


def wide_table(found: Sequence[RecordRows]) -> Table:
    """Each value has its status beside it. Two templates never share a column: their units may differ."""
    templates = by_template(found)
    columns = [(template, field) for template, own in templates.items() for field in field_order(own)]
    names = [f"{template}.{field}" if len(templates) > 1 else field for template, field in columns]
    table = [header(WIDE_COLUMNS, names, _LAST_WIDE_COLUMNS)]
    for record in found:
        unreviewed = Decimal(record.unreviewed) if record.values else ""
        cells: list[Cell] = [record.first.file, Decimal(record.first.page), record.template, unreviewed, record.reason]
        for template, field in columns:
            cells += with_status(record.values.get(field) if template == record.template else None)
        table.append([*cells, record.id, record.page_list])
    return table


def header(before: Sequence[str], fields: Iterable[str], after: Iterable[str]) -> list[Cell]:
    """Two columns for each field, between those that are given. No name comes twice."""
    names: list[Cell] = list(before)
    taken = set(before)
    for field in fields:
        name = unique(field, taken)
        names += [name, unique(f"{name}_status", taken)]
    return [*names, *(unique(name, taken) for name in after)]


def with_status(value: Value | None) -> list[Cell]:
    return [typed(value), value.status.value] if value else ["", ""]


def csv_text(table: Iterable[Sequence[Cell]], delimiter: str = ",", line_end: str = "\n") -> str:
    output = io.StringIO()
    # Only with a return in the line end does the writer quote a cell that holds one.
    writer = csv.writer(output, delimiter=delimiter, lineterminator="\r\n")
    for row in table:
        writer.writerow(map(spelt, row))
        output.seek(output.tell() - 2)
        output.truncate()
        output.write(line_end)
    return output.getvalue()


def excel_csv(table: Table, decimal_mark: str = ".") -> str:
    """For a double click: marked as UTF-8, with text that stays text. A decimal comma goes with semicolons."""
    guarded = ([_for_excel(cell, decimal_mark) for cell in row] for row in table)
    return "\ufeff" + csv_text(guarded, "," if decimal_mark == "." else ";", "\r\n")


def _for_excel(cell: Cell, decimal_mark: str) -> str:
    text = spelt(cell)
    if isinstance(cell, Decimal) and len(cell.as_tuple().digits) <= EXACT_DIGITS:
        return text.replace(".", decimal_mark)
    if not isinstance(cell, str | Decimal):
        return text
    # A constant in quotes is the one way in which a CSV file can tell Excel that 007 is text.
    if _CONVERTED.fullmatch(text) and not _PLAIN_WORD.search(text):
        return f'="{text}"'
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_START) else text
