"""The tables found on pages as a workbook, a sheet for each."""

import re
from collections.abc import Iterable
from decimal import Decimal

from openpyxl import Workbook
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from scanward.formats.exports.workbooks import number_format, put_text, workbook_bytes
from scanward.formats.file_names import readable_name
from scanward.formats.text import NOT_IN_XML
from scanward.layout.block import Table

LONGEST_TITLE = 31
NARROWEST_COLUMN, WIDEST_COLUMN = 6, 60

# What might be an identifier (007, twelve digits) or mean a thousand (1.250, 1,250) stays text.
_PLAIN_NUMBER = re.compile(r"-?(?![1-9]\d{0,2}\.\d{3}$)(?:0|[1-9]\d{0,8})(?:\.\d{1,6})?", re.ASCII)


def tables_workbook(tables: Iterable[tuple[str, int, Table]]) -> bytes:
    """Each table comes with its document's name and its page's number."""
    workbook = Workbook()
    empty = workbook.worksheets[0]
    for number, (name, page, table) in enumerate(tables, 1):
        title = f"{number} page {page} " + re.sub(r"[\x00-\x1f\\/*?:\[\]']", " ", readable_name(name))
        _fill(workbook.create_sheet(title[:LONGEST_TITLE].strip()), table)
    if len(workbook.worksheets) > 1:
        workbook.remove(empty)
    else:
        empty.title = "No tables"
    return workbook_bytes(workbook)


def _fill(sheet: Worksheet, table: Table) -> None:
    widths: dict[int, int] = {}
    for cell in table.cells:
        row, column, text = cell.row + 1, cell.column + 1, NOT_IN_XML.sub("", cell.text)
        if found := _PLAIN_NUMBER.fullmatch(cell.text.replace("−", "-")):
            number = Decimal(found[0])
            sheet.cell(row, column, number).number_format = number_format(number)
        else:
            put_text(sheet.cell(row, column), text)
        target = sheet.cell(row, column)
        target.alignment = Alignment(vertical="top", wrap_text=len(text) > WIDEST_COLUMN)
        if cell.row_span > 1 or cell.column_span > 1:
            sheet.merge_cells(None, row, column, cell.row + cell.row_span, cell.column + cell.column_span)
        widths[column] = max(widths.get(column, NARROWEST_COLUMN), len(text) // cell.column_span)
    for column, width in widths.items():
        sheet.column_dimensions[get_column_letter(column)].width = min(width, WIDEST_COLUMN) + 2
