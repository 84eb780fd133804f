"""Tables of values as people save them: CSV with any common delimiter, or XLSX."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path

from scanward.errors import FileError
from scanward.formats.source import Content
from scanward.formats.text import decode, unix_lines

Rows = list[tuple[int, list[str]]]
"""Each row with the number of its line."""
NumberedRow = tuple[int, dict[str, str]]

_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 50
_CODE_FENCE = "```"
"""Stands round a table that was pasted from Markdown."""


def read_table(path: Path | str, required_columns: Sequence[str], *, fill: bool = True) -> list[dict[str, str]]:
    """The rows under the header that names all required columns, as trimmed text.

    Titles above the header and empty rows are skipped. Required columns are keyed as given, others in lower case.
    A line that ends early has its other cells empty or, without `fill`, lacks them.
    """
    return [row for _, row in numbered_rows(path, required_columns, fill=fill)]


def numbered_rows(path: Path | str, required_columns: Sequence[str], *, fill: bool = True) -> list[NumberedRow]:
    """The rows of `read_table`, each with the number of its line."""
    path = Path(path)
    wanted = {_column_key(name): name for name in required_columns}
    closest: set[str] = set()
    for rows in _ways_to_read(path):
        for position, (_, cells) in enumerate(rows[:_HEADER_WITHIN]):
            keys = [_column_key(cell) for cell in cells]
            if any(keys) and wanted.keys() <= set(keys):
                return _named_cells(path, keys, rows[position + 1 :], wanted, fill)
            closest = max(closest, wanted.keys() & set(keys), key=len)
    missing = ", ".join(name for key, name in wanted.items() if key not in closest)
    raise FileError(
        path, f"has no column named {missing}. The row of column names must have {', '.join(required_columns)}"
    )


def _column_key(name: str) -> str:
    return re.sub(r"[\s_]+", "_", _trimmed(name).casefold())


def _trimmed(cell: str) -> str:
    return unicodedata.normalize("NFC", cell).replace("\u200b", "").replace("\ufeff", "").replace("\u00a0", " ").strip()


def _ways_to_read(path: Path) -> Iterator[Rows]:
    """Each sheet of a workbook, or the text split at each delimiter in turn."""
    data = Content(path).whole()
    if data.startswith(b"PK\x03\x04"):
        from scanward.formats.tables.xlsx import sheets

        for rows in sheets(data, path):
            # A workbook does not store empty cells, so none of its rows ends early.
            width = max((len(cells) for _, cells in rows[:_HEADER_WITHIN]), default=0)
            yield [(line, cells + [""] * (width - len(cells))) for line, cells in rows]
        return
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileError(path, "is an old or password-protected Excel workbook. Save it as plain XLSX or CSV")
    text = unix_lines(decode(data, path))
    for delimiter in _DELIMITERS:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            yield [(reader.line_num, row) for row in reader]
        except csv.Error:
            continue


def _named_cells(path: Path, keys: list[str], rows: Rows, wanted: dict[str, str], fill: bool) -> list[NumberedRow]:
    for key, name in wanted.items():
        if keys.count(key) > 1:
            raise FileError(path, f"has two columns named {name}. Remove or rename one")
    width = max(position for position, key in enumerate(keys) if key) + 1
    named = []
    for line, raw in rows:
        cells = [_trimmed(cell) for cell in raw]
        repeats_header = [_column_key(cell) for cell in cells[:width]] == keys[:width]
        if not any(cells) or cells == [_CODE_FENCE] or repeats_header:
            continue
        if any(cells[width:]):
            raise FileError(
                path, f"line {line} has more cells than there are columns. If a value has a comma, put it in quotes"
            )
        if any("\n" in cell and key in wanted for key, cell in zip(keys, cells, strict=False)):
            raise FileError(path, f"the cell that ends on line {line} spans several lines. Is a quote left open?")
        if fill:
            cells += [""] * (width - len(cells))
        named.append((line, {wanted.get(key, key): cell for key, cell in zip(keys, cells, strict=False) if key}))
    return named
