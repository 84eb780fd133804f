"""Tesseract's TSV, with or without its header row."""

from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from scanward.errors import FileError
from scanward.formats.markup import number
from scanward.formats.ocr_files.assembly import OcrPage, PageBuilder, StatedWord, sized_box
from scanward.page import Box

_PAGE_LEVEL, _WORD_LEVEL = "1", "5"
_NUMBER_COLUMNS = 11


class _TsvRow(NamedTuple):
    """One row of Tesseract's TSV."""

    level: str
    page: str
    paragraph: tuple[str, str]
    line: str
    box: Box
    confidence: float
    text: str


def read_tsv(text: str, path: Path) -> list[OcrPage]:
    pages: list[list[_TsvRow]] = []
    for row in _rows(text, path):
        # Joined files each start again at page 1.
        if not pages or row.level == _PAGE_LEVEL or row.page != pages[-1][0].page:
            pages.append([])
        pages[-1].append(row)
    return [_ocr_page(rows) for rows in pages]


def _rows(text: str, path: Path) -> list[_TsvRow]:
    rows = []
    for position, line in enumerate(text.split("\n"), 1):
        if not line.strip() or line.lstrip().startswith("level\t"):
            continue
        # Quotes are text here: Tesseract escapes nothing.
        cells = [cell.strip() for cell in line.split("\t")] + [""] * _NUMBER_COLUMNS
        box, confidence = sized_box(*cells[6:10]), number(cells[10])
        if box is None or confidence is None:
            raise FileError(path, f"line {position} is not a row of Tesseract's TSV. Export it again")
        rows.append(_TsvRow(cells[0], cells[1], (cells[2], cells[3]), cells[4], box, confidence, cells[11]))
    return rows


def _ocr_page(rows: list[_TsvRow]) -> OcrPage:
    builder = PageBuilder()
    words = (row for row in rows if row.level == _WORD_LEVEL and row.text)
    for _, paragraph in groupby(words, lambda row: row.paragraph):
        first = len(builder.words)
        for _, line in groupby(paragraph, lambda row: row.line):
            builder.add_line((StatedWord(row.text, row.box, row.confidence / 100) for row in line), None)
        builder.add_block(None, None, first)
    paper = rows[0].box if rows[0].level == _PAGE_LEVEL else Box(0, 0, 0, 0)
    return OcrPage(builder.finish(paper.x1, paper.y1, "tsv"))
