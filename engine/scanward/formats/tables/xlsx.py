"""A workbook's cells as the text that the spreadsheet shows."""

import datetime
import io
import re
import warnings
import zipfile
from decimal import ROUND_HALF_UP, Decimal, localcontext
from itertools import islice
from pathlib import Path
from typing import Any

from openpyxl import load_workbook

from scanward.errors import FileError
from scanward.formats.limits import MAX_TEXT_BYTES, check_bytes
from scanward.formats.markup import UNSAFE_XML
from scanward.formats.source import decoding

_MAX_ROWS, _MAX_COLUMNS = 1_048_576, 200
_EXACT_DIGITS = 15
"""All that a spreadsheet shows of a number. Further digits are the noise of binary fractions."""
_LITERAL = r'"[^"]*"|\\.'
_UNSHOWN = re.compile(rf"({_LITERAL})|\[.*?\]|[_*].|;.*")
"""A format's colours, padding and further sections, outside its literal text."""
_MOMENT_PART = re.compile(rf"{_LITERAL}|am/pm|y+|m+|d+|h+|s+|.", re.IGNORECASE)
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
                raise FileError(path, f"{UNSAFE_XML}. Save it again from Excel")
        workbook = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        found = []
        for sheet in workbook.worksheets:
            # Some programs write a wrong size for the sheet.
            sheet.reset_dimensions()
            rows = enumerate(islice(sheet.iter_rows(), _MAX_ROWS), 1)
            found.append([(line, [_shown(cell) for cell in row[:_MAX_COLUMNS]]) for line, row in rows])
        workbook.close()
        return found


def _shown(cell: Any) -> str:
    value, style = cell.value, _UNSHOWN.sub(r"\1", cell.number_format or "")
    if isinstance(value, datetime.datetime | datetime.time):
        return _shown_moment(value, style)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    if style.endswith("\\%"):  # Only the sign: the number is a percentage already.
        return _shown_number(value, style.removesuffix("\\%")) + "%"
    if style.endswith("%"):
        return _shown_number(value * 100, style.removesuffix("%")) + "%"
    return _shown_number(value, style)


def _shown_number(value: float, style: str) -> str:
    """A format of zeros, such as `000` or `0.00`, pads and rounds. Any other leaves the number as it is stored."""
    number = Decimal(f"{value:.{_EXACT_DIGITS}g}")
    zeros = re.fullmatch(r"(0+)(?:\.(0+))?", style)
    if zeros is None:
        return f"{number:f}"
    with localcontext(rounding=ROUND_HALF_UP):  # Python would round 2.5 to 2.
        digits = f"{abs(number):.{len(zeros[2] or '')}f}".zfill(len(style))
    return f"-{digits}" if number < 0 and Decimal(digits) else digits


def _shown_moment(moment: datetime.datetime | datetime.time, style: str) -> str:
    if style.lower() in (*_REGIONAL_DATES, "general"):
        style = "yyyy-mm-dd hh:mm" if "h" in style.lower() else "yyyy-mm-dd"
    codes = {**_DATE_CODES, "hh": "%I" if "am/pm" in style.lower() else "%H", "am/pm": "%p"}
    parts = _MOMENT_PART.findall(style)
    shown = []
    for at, part in enumerate(parts):
        code = part.lower()
        if code != "am/pm" and code[0] not in "ymdhs":
            shown.append(part.strip('"').removeprefix("\\"))
            continue
        padded = code * 2 if len(code) == 1 else code
        text = moment.strftime("%M" if padded == "mm" and _means_minutes(parts, at) else codes.get(padded, "%a"))
        shown.append(text if padded == code else str(int(text)))
    return "".join(shown)


def _means_minutes(parts: list[str], at: int) -> bool:
    """An `m` is the month, unless it follows the hours or precedes the seconds."""
    before, after = ([part[0].lower() for part in side if part.isalpha()] for side in (parts[:at], parts[at + 1 :]))
    return before[-1:] == ["h"] or after[:1] == ["s"]
