"""Values as CSV: long, with a row for each value, or wide, with a row for each page."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from scanward.extraction.values import Status
from scanward.formats.exports.value_rows import Cell, Record, ValueRow, field_order, records, spelt, typed, unique

__all__ = ["ValueRow", "csv_text", "excel_csv", "long_csv", "long_table", "wide_csv", "wide_table"]

Table = list[list[Cell]]

LONG_COLUMNS = ("file", "page", "template", "field", "value", "text", "status", "confidence", "reason", "unit")
WIDE_COLUMNS = ("file", "page", "template", "unreviewed", "note")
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
    return csv_text(wide_table(records(rows)))


def long_table(rows: Iterable[ValueRow], *, as_stored: bool = False) -> Table:
    """`value` is empty where the text has no typed value; `as_stored` leaves it as text."""
    table: Table = [list(LONG_COLUMNS)]
    for row in rows:
        cells: list[Cell] = ["", "", "", Status.REVIEW.value, "", row.reason, ""]
        if v := row.value:
            value = typed(v) if v.value and not as_stored else "" if v.status is Status.UNREADABLE else v.value
            confidence = Decimal(f"{v.confidence:.3f}")
            cells = [v.field, value, v.text, v.status.value, confidence, v.reason or row.reason, v.unit]
        table.append([row.file, Decimal(row.page), row.template, *cells])
    return table


def wide_table(found: Sequence[Record]) -> Table:
    """Each value has its status beside it. Two templates never share a column: their units may differ."""
    templates = list(dict.fromkeys(record.template for record in found if record.values))
    columns = [(name, field) for name in templates for field in field_order(r for r in found if r.template == name)]
    header: list[Cell] = list(WIDE_COLUMNS)
    taken = set(WIDE_COLUMNS)
    for template, field in columns:
        name = unique(f"{template}.{field}" if len(templates) > 1 else field, taken)
        header += [name, unique(f"{name}_status", taken)]
    table = [header]
    for record in found:
        unreviewed = Decimal(record.unreviewed) if record.values else ""
        cells: list[Cell] = [record.file, Decimal(record.page), record.template, unreviewed, record.reason]
        for template, field in columns:
            value = record.values.get(field) if template == record.template else None
            cells += [typed(value), value.status.value] if value else ["", ""]
        table.append(cells)
    return table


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
