"""What all workbooks share: text that stays text, numbers that keep their decimals, and saving in memory."""

import io
import zipfile
from decimal import Decimal
from typing import Any

from openpyxl import Workbook
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter

from scanward.formats.text import NOT_IN_XML


def put_text(cell: Any, text: str) -> None:
    """The cell never becomes a formula, a number or a date, even when it is edited."""
    cell.value = NOT_IN_XML.sub("\ufffd", text) or None
    cell.data_type, cell.number_format = "s", "@"


def number_format(number: Decimal) -> str:
    """The format that shows just the decimals that the number has: `0.00` for 1.50."""
    decimals = len(f"{number:f}".partition(".")[2])
    return "0." + "0" * decimals if decimals else "0"


def workbook_bytes(workbook: Workbook) -> bytes:
    """Unlike `Workbook.save`, this puts no sheet in the temp folder, where a crash would leave it."""
    content = io.BytesIO()
    _MemoryWriter(workbook, zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED)).save()
    return content.getvalue()


class _MemoryWriter(ExcelWriter):
    """openpyxl's writer, with a buffer in place of each temp file."""

    def write_worksheet(self: Any, ws: Any) -> None:
        writer: Any = WorksheetWriter(ws, io.BytesIO())
        writer.write()
        ws._drawing, ws._rels = None, writer._rels
        self._archive.writestr(ws.path[1:], writer.read())
        self.manifest.append(ws)
