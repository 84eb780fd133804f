"""The characters of a PDF page's text layer, with their place and type. The caller holds the PDFium lock."""

import ctypes
import math
import re
import sys
from collections import Counter
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import pypdfium2.raw as pdfium
from pypdfium2 import PdfMatrix

from scanward.formats.pdf import symbols
from scanward.formats.pdf.objects import address, is_invisible
from scanward.formats.pdf.rendering import Viewport
from scanward.page import Box, Style

_BOLD = re.compile(r"bold|black|heavy|demi|(?-i:[-.,+](B|BI|Bd\w*|Medi\w*|Sb)(\+\w+)?$|CMBX|SFBX)", re.IGNORECASE)
_ITALIC = re.compile(r"ital|obli|(?-i:[-.,+](I|BI)(\+\w+)?$|It$|CMTI|CMMI|SFTI)", re.IGNORECASE)
_ITALIC_FLAG, _FORCE_BOLD_FLAG = 1 << 6, 1 << 18
_PDFIUM_HYPHEN = 0x02
"""PDFium gives this code to a hyphen at a line's end, but a font may use it too."""
_LINE_END_HYPHENS = (_PDFIUM_HYPHEN, 0xAD, 0xFFFE)
_DIRECTION_SAMPLES = 60
_CLEAR_MAJORITY = 0.7
_SMALLEST_TYPE, _LEAST_INK = 1.0, 0.05
"""In points."""
_SPACES = " \t\r\n"


class Space(Enum):
    """Where a space before a character comes from: the file, or PDFium's guess from a gap."""

    WRITTEN = auto()
    GUESSED = auto()


class Sight(Enum):
    """Whether a person sees a character. It is UNSURE if partly hidden, or if its font does not say what it is."""

    SEEN = auto()
    UNSURE = auto()
    HIDDEN = auto()


@dataclass(frozen=True, slots=True)
class TextRun:
    """What the characters of one text object share.

    `turns` is how many quarters clockwise its lines run. `invisible` type is never drawn, as in an OCR layer.
    """

    style: Style
    turns: int
    invisible: bool
    address: int


@dataclass(slots=True)
class PdfCharacter:
    """One character of a PDF's text layer.

    Positions are pixels in a frame turned with the text: `start` and `end` along the line, `baseline` across.
    """

    text: str
    start: float
    end: float
    baseline: float
    ink: Box
    run: TextRun
    mapped: bool
    space_before: Space | None
    has_ink: bool
    sight: Sight

    @property
    def ink_on_page(self) -> Box:
        return turned(self.ink, self.run.turns)


def main_direction(text_page: Any) -> int:
    """How many quarters anticlockwise most of the text runs in the page's own space, or -1 where it is mixed."""
    count, matrix = pdfium.FPDFText_CountChars(text_page), pdfium.FS_MATRIX()
    votes: Counter[int] = Counter()
    for index in range(0, count, count // _DIRECTION_SAMPLES + 1):
        is_printed = pdfium.FPDFText_GetUnicode(text_page, index) > ord(" ")
        if is_printed and pdfium.FPDFText_GetMatrix(text_page, index, matrix):
            sign = math.copysign(1, pdfium.FPDFText_GetFontSize(text_page, index))
            votes[_quarters(sign * matrix.a, sign * matrix.b)] += 1
    return next((turns for turns, share in votes.items() if share > _CLEAR_MAJORITY * votes.total()), -1)


def characters(text_page: Any, viewport: Viewport) -> list[PdfCharacter]:
    """In the order of the file, without spaces and without what lies off the paper."""
    found: list[PdfCharacter] = []
    runs: dict[int, TextRun] = {}
    loose, x, y = pdfium.FS_RECTF(), ctypes.c_double(), ctypes.c_double()
    left, right, bottom, top = (ctypes.c_double() for _ in range(4))
    to_pixels, paper, point = viewport.to_pixels, viewport.paper, viewport.density
    space: Space | None = None
    for index in range(pdfium.FPDFText_CountChars(text_page)):
        code = pdfium.FPDFText_GetUnicode(text_page, index)
        text = chr(code) if code <= sys.maxunicode else symbols.UNKNOWN
        if code in _LINE_END_HYPHENS and (code != _PDFIUM_HYPHEN or pdfium.FPDFText_IsHyphen(text_page, index) == 1):
            text = "-"
        if text.isspace() and pdfium.FPDFText_IsGenerated(text_page, index) == 1:
            space = space or Space.GUESSED
            continue
        pdfium.FPDFText_GetCharBox(text_page, index, left, right, bottom, top)
        has_ink = min(abs(right.value - left.value), abs(top.value - bottom.value)) > _LEAST_INK
        if text.isspace() and not has_ink:
            space = Space.WRITTEN
            continue
        if not (item := pdfium.FPDFText_GetTextObject(text_page, index)):
            continue
        key = address(item)
        run = runs.get(key) or runs.setdefault(key, _run(text_page, index, item, to_pixels))
        ink = _box(to_pixels, left.value, bottom.value, right.value, top.value)
        if not paper.contains(ink.cx, ink.cy):
            continue
        pdfium.FPDFText_GetLooseCharBox(text_page, index, loose)
        pdfium.FPDFText_GetCharOrigin(text_page, index, x, y)
        cell = turned(_box(to_pixels, loose.left, loose.bottom, loose.right, loose.top), -run.turns)
        baseline = turned(_box(to_pixels, x.value, y.value, x.value, y.value), -run.turns).y0
        mapped = pdfium.FPDFText_HasUnicodeMapError(text_page, index) != 1
        ink = turned(ink, -run.turns)
        shown = _shown(text, run, ink, baseline, mapped=mapped)
        if shown.isspace():
            space = Space.WRITTEN
            continue
        mapped = mapped or shown != text
        sight = Sight.SEEN if mapped else Sight.UNSURE
        if max(run.style.size, ink.height, ink.width) < _SMALLEST_TYPE * point and not run.invisible:
            sight = Sight.HIDDEN
        found.append(PdfCharacter(shown, cell.x0, cell.x1, baseline, ink, run, mapped, space, has_ink, sight))
        space = None
    return found


def _shown(text: str, run: TextRun, ink: Box, baseline: float, *, mapped: bool) -> str:
    size = run.style.size
    if run.invisible or not size:
        return text
    shape = Box(0, (ink.y0 - baseline) / size, ink.width / size, (ink.y1 - baseline) / size)
    if text in _SPACES and not symbols.looks_like_minus(shape):
        return text
    return symbols.shown(text, run.style.font, shape, mapped=mapped)


def turned(box: Box, turns: int) -> Box:
    """Turned clockwise about the origin."""
    for _ in range(turns % 4):
        box = Box(-box.y1, box.x0, -box.y0, box.x1)
    return box


def _box(m: PdfMatrix, left: float, bottom: float, right: float, top: float) -> Box:
    """Two corners are enough, since the matrix turns by whole quarters only."""
    xa, ya = m.a * left + m.c * top + m.e, m.b * left + m.d * top + m.f
    xb, yb = m.a * right + m.c * bottom + m.e, m.b * right + m.d * bottom + m.f
    return Box(min(xa, xb), min(ya, yb), max(xa, xb), max(ya, yb))


def _quarters(x: float, y: float) -> int:
    return round(math.atan2(y, x) / (math.pi / 2)) % 4


def _run(text_page: Any, index: int, item: Any, to_pixels: PdfMatrix) -> TextRun:
    own, name, flags = pdfium.FS_MATRIX(), ctypes.create_string_buffer(256), ctypes.c_int()
    pdfium.FPDFText_GetMatrix(text_page, index, own)
    pdfium.FPDFText_GetFontInfo(text_page, index, name, len(name), flags)
    size = pdfium.FPDFText_GetFontSize(text_page, index)
    m = PdfMatrix.from_raw(own).multiply(to_pixels)
    height = abs(size * (m.a * m.d - m.b * m.c)) / (math.hypot(m.a, m.b) or 1)
    font = re.sub(r"^[A-Z]{6}\+", "", name.value.decode("utf-8", "replace"))
    outlined = pdfium.FPDFTextObj_GetTextRenderMode(item) == pdfium.FPDF_TEXTRENDERMODE_FILL_STROKE
    bold = bool(_BOLD.search(font) or flags.value & _FORCE_BOLD_FLAG or outlined)
    italic = bool(_ITALIC.search(font) or flags.value & _ITALIC_FLAG)
    style = Style(font, round(height, 2), bold, italic)
    return TextRun(style, _quarters(size * m.a, size * m.b), is_invisible(item), address(item))
