"""A workbook's cells as the text that the spreadsheet shows."""

import datetime
import io
import re
import warnings
import zipfile
from decimal import Decimal
from itertools import islice
from pathlib import Path

from openpyxl import load_workbook

from scanward.errors import FileError
from scanward.formats.limits import MAX_TEXT_BYTES, check_bytes
from scanward.formats.source import decoding

_MAX_ROWS, _MAX_COLUMNS = 1_048_576, 200
_DATE_CODES = {"yyyy": "%Y", "yy": "%y", "mmmm": "%B", "mmm": "%b", "mm": "%m", "dd": "%d", "ss": "%S"}
_REGIONAL_DATES = ("mm-dd-yy", "m/d/yy h:mm")
"""Excel shows these in the order of the computer that opens the file, so what was typed is unknown."""


def sheets(data: bytes, path: Path) -> list[list[tuple[int, list[str]]]]:
    with decoding(path, "workbook"), warnings.catch_warnings(action="ignore"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_bytes(path, sum(member.file_size for member in archive.infolist()), MAX_TEXT_BYTES)
            if not any(name.startswith("xl/") for name in archive.namelist()):
                raise FileError(path, "is not an XLSX workbook. Save it as XLSX or CSV")
            if any(b"<!ENTITY" in archive.read(name).replace(b"\0", b"") for name in archive.namelist()):
                raise FileError(path, "has XML entities, which Scanward refuses as unsafe. Save it again from Excel")
        workbook = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        found = []
        for sheet in workbook.worksheets:
            # Some programs write a wrong size for the sheet.
            sheet.reset_dimensions()
            rows = enumerate(islice(sheet.iter_rows(), _MAX_ROWS), 1)
            found.append(
                [(line, [_shown(c.value, c.number_format or "") for c in row[:_MAX_COLUMNS]]) for line, row in rows]
            )
        workbook.close()
        return found


def _shown(value: object, style: str) -> str:
    style = re.sub(r"\[.*?\]|\\|;.*", "", style)
    if isinstance(value, datetime.datetime | datetime.time):
        return _shown_moment(value, style.lower())
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    if style.endswith("%"):
        return _shown(value * 100, style[:-1]) + "%"
    if digits := re.fullmatch(r"(0+)(?:\.(0+))?", style):
        decimals = len(digits[2] or "")
        width = len(digits[1]) + (decimals and decimals + 1) + (value < 0)
        return f"{value:0{width}.{decimals}f}"
    return format(Decimal(f"{value:.15g}"), "f")


def _shown_moment(moment: datetime.datetime | datetime.time, style: str) -> str:
    if style in _REGIONAL_DATES or style == "general":
        style = "yyyy-mm-dd hh:mm" if "h" in style else "yyyy-mm-dd"
    clock = "%I" if "am/pm" in style else "%H"

    def part(code: re.Match[str]) -> str:
        text = code[0]
        minutes = text[0] == "m" and ":" in style[max(code.start() - 1, 0) : code.end() + 1]
        codes = {**_DATE_CODES, "hh": clock, "am/pm": "%p", **({"mm": "%M"} if minutes else {})}
        if len(text) == 1:
            return str(int(moment.strftime(codes.get(text * 2, "%y"))))
        return moment.strftime(codes.get(text, "%a"))

    return re.sub(r"am/pm|y+|m+|d+|h+|s+", part, style)
