"""Typesets a text box or form field that stores only its text, as viewers do. The caller holds the PDFium lock."""

import ctypes
import re
import textwrap
from itertools import groupby
from typing import Any

import pypdfium2.raw as pdfium
from pypdfium2 import PdfMatrix

from scanward.formats.markup import html_to_text
from scanward.formats.pdf.symbols import MINUS, SYMBOL

_USUAL_SIZE, _SMALLEST_SIZE, _PADDING = 12.0, 4.0, 2.0
"""In points."""
_LEADING, _ASCENT, _MEAN_WIDTH = 1.15, 0.8, 0.5
"""Shares of the type size."""
_PASSWORD_FLAG = 1 << 13
_NUMBER = r"(\d*\.?\d+)\s+"
_SIZE, _GREY, _COLOUR = (re.compile(pattern) for pattern in (_NUMBER + "Tf", _NUMBER + r"g\b", _NUMBER * 3 + "rg"))
_SYMBOL_CODES = {shown: ord(code) for code, shown in SYMBOL.items()}


def lacks_appearance(annotation: Any) -> bool:
    return not pdfium.FPDFAnnot_HasKey(annotation, b"AP") and bool(_text(annotation).strip())


def add_appearance(page: Any, annotation: Any, direction: int) -> None:
    """As a stamp in the same place, since PDFium lets only stamps be drawn on."""
    rect = pdfium.FS_RECTF()
    pdfium.FPDFAnnot_GetRect(annotation, rect)
    (left, right), (bottom, top) = sorted((rect.left, rect.right)), sorted((rect.bottom, rect.top))
    width, height = (top - bottom, right - left) if direction % 2 else (right - left, top - bottom)
    corner = ((left, top), (left, bottom), (right, bottom), (right, top))[direction]
    from_top_left = PdfMatrix().rotate(90 * direction, ccw=True).translate(*corner)
    style = _string(annotation, b"DA")
    size, lines = _fitted(_text(annotation), style, width - _PADDING, height)
    items = _background(annotation, left, bottom, right - left, top - bottom)
    margin = min(_PADDING, max(height - size * _LEADING * len(lines), 0) / 2)
    for number, line in enumerate(lines):
        baseline = -margin - size * (_ASCENT + number * _LEADING)
        for item in _typeset(page.pdf, line, size, _colour(style)):
            pdfium.FPDFPageObj_Transform(item, *PdfMatrix().translate(0, baseline).multiply(from_top_left).get())
            items.append(item)
    stamp = pdfium.FPDFPage_CreateAnnot(page, pdfium.FPDF_ANNOT_STAMP)
    # The widths of letters are estimated, and none must be cut off for that.
    pdfium.FPDFAnnot_SetRect(stamp, pdfium.FS_RECTF(left - width, top + width, right + width, bottom - width))
    for item in items:
        if not pdfium.FPDFAnnot_AppendObject(stamp, item):
            pdfium.FPDFPageObj_Destroy(item)
    pdfium.FPDFPage_CloseAnnot(stamp)


def _text(annotation: Any) -> str:
    kind = pdfium.FPDFAnnot_GetSubtype(annotation)
    if kind == pdfium.FPDF_ANNOT_FREETEXT:
        return _string(annotation, b"Contents") or html_to_text(_string(annotation, b"RC"))
    flags = ctypes.c_float()
    pdfium.FPDFAnnot_GetNumberValue(annotation, b"Ff", flags)
    typed = kind == pdfium.FPDF_ANNOT_WIDGET and _string(annotation, b"FT") in ("Tx", "Ch")
    return _string(annotation, b"V") if typed and not int(flags.value) & _PASSWORD_FLAG else ""


def _string(annotation: Any, key: bytes) -> str:
    length = pdfium.FPDFAnnot_GetStringValue(annotation, key, None, 0)
    buffer = (ctypes.c_ushort * (length // 2 + 1))()
    pdfium.FPDFAnnot_GetStringValue(annotation, key, buffer, length)
    return bytes(buffer).decode("utf-16-le", "replace").rstrip("\0")


def _fitted(text: str, style: str, width: float, height: float) -> tuple[float, list[str]]:
    """The type size and the lines, made smaller until they fit the box."""
    stated = _SIZE.search(style)
    size = min((float(stated[1]) if stated else 0) or _USUAL_SIZE, max(height, _SMALLEST_SIZE))
    while True:
        letters = max(int(width / (size * _MEAN_WIDTH)), 1)
        wrapper = textwrap.TextWrapper(letters, break_long_words=False, break_on_hyphens=False)
        lines = [line for paragraph in text.splitlines() for line in wrapper.wrap(paragraph)]
        if size <= _SMALLEST_SIZE or size * (1 + _LEADING * (len(lines) - 1)) <= height:
            return size, lines
        size /= _LEADING


def _colour(style: str) -> list[int]:
    colour, grey = _COLOUR.search(style), _GREY.search(style)
    shares = colour.groups() if colour else (grey[1] if grey else "0",) * 3
    return [round(255 * min(float(share), 1)) for share in shares]


def _background(annotation: Any, *rectangle: float) -> list[Any]:
    channels = [ctypes.c_uint() for _ in range(4)]
    stated = pdfium.FPDFAnnot_HasKey(annotation, b"C")
    if not stated or not pdfium.FPDFAnnot_GetColor(annotation, pdfium.FPDFANNOT_COLORTYPE_Color, *channels):
        return []
    colour = [channel.value for channel in channels]
    # An empty colour means none, and PDFium gives it as black.
    if not any(colour[:3]):
        return []
    item = pdfium.FPDFPageObj_CreateNewRect(*rectangle)
    pdfium.FPDFPageObj_SetFillColor(item, *colour)
    pdfium.FPDFPath_SetDrawMode(item, pdfium.FPDF_FILLMODE_WINDING, False)
    return [item]


def _typeset(document: Any, line: str, size: float, colour: list[int]) -> list[Any]:
    """Text objects side by side on the baseline 0."""
    items, start = [], _PADDING
    for font, coded in groupby(map(_coded, line.replace(MINUS, "-")), key=lambda pair: pair[0]):
        codes = [code for _, code in coded]
        item = pdfium.FPDFPageObj_NewTextObj(document, font, size)
        pdfium.FPDFText_SetCharcodes(item, (ctypes.c_uint32 * len(codes))(*codes), len(codes))
        pdfium.FPDFPageObj_SetFillColor(item, *colour, 255)
        pdfium.FPDFPageObj_Transform(item, 1, 0, 0, 1, start, 0)
        left, bottom, right, top = (ctypes.c_float() for _ in range(4))
        pdfium.FPDFPageObj_GetBounds(item, left, bottom, right, top)
        start = max(right.value, start) + (size * _MEAN_WIDTH / 2 if codes[-1] == ord(" ") else 0)
        items.append(item)
    return items


def _coded(character: str) -> tuple[bytes, int]:
    """A standard font and its code for the character, or for a question mark where neither has it."""
    latin = character.encode("cp1252", "ignore")
    if not latin and character in _SYMBOL_CODES:
        return b"Symbol", _SYMBOL_CODES[character]
    return b"Helvetica", (latin or b"?")[0]
