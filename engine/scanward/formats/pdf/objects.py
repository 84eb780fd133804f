"""What a PDF page draws besides text: pictures and ruled lines. The caller holds the PDFium lock."""

import ctypes
import math
from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import pypdfium2.raw as pdfium
from pypdfium2 import PdfMatrix

from scanward.page import Box

_MAX_DEPTH, _MAX_SEGMENTS = 15, 4000
_THICKEST_RULE, _SHORTEST_RULE, _MOST_SLANT, _HAIRLINE = 3.0, 4.0, 1.0, 0.25
"""In points."""
_NEARLY_WHITE = 245
_RECTANGLE_POINTS, _SHADES_REMEMBERED = 6, 50

Point = tuple[float, float]
Colour = tuple[int, ...]


@dataclass(frozen=True, slots=True)
class PdfImage:
    """An image that a PDF page draws.

    `box` is in the page's own space, and `density` in pixels to the point.
    """

    box: Box
    pixels: tuple[int, int]
    density: float
    texts_before: int


@dataclass(slots=True)
class Drawing:
    """The pictures and paths that a PDF page draws, and how many visible text objects it has."""

    pictures: list[PdfImage] = field(default_factory=list)
    paths: list[tuple[Any, PdfMatrix]] = field(default_factory=list)
    shown_texts: int = 0


def survey(page: Any) -> Drawing:
    drawing = Drawing()
    objects = (pdfium.FPDFPage_GetObject(page, n) for n in range(pdfium.FPDFPage_CountObjects(page)))
    _collect(objects, PdfMatrix(), drawing, 0)
    return drawing


def _collect(objects: Iterator[Any], outer: PdfMatrix, drawing: Drawing, depth: int) -> None:
    for item in objects:
        kind = pdfium.FPDFPageObj_GetType(item)
        if kind == pdfium.FPDF_PAGEOBJ_TEXT:
            drawing.shown_texts += not is_hidden(item)
            continue
        own = pdfium.FS_MATRIX()
        if not pdfium.FPDFPageObj_GetMatrix(item, own):
            continue
        matrix = PdfMatrix.from_raw(own).multiply(outer)
        if kind == pdfium.FPDF_PAGEOBJ_PATH:
            drawing.paths.append((item, matrix))
        elif kind == pdfium.FPDF_PAGEOBJ_IMAGE:
            drawing.pictures.append(_picture(item, matrix, drawing.shown_texts))
        elif kind == pdfium.FPDF_PAGEOBJ_FORM and depth < _MAX_DEPTH:
            parts = [pdfium.FPDFFormObj_GetObject(item, n) for n in range(pdfium.FPDFFormObj_CountObjects(item))]
            _collect(iter(parts), matrix, drawing, depth + 1)


def is_hidden(text_object: Any) -> bool:
    return bool(pdfium.FPDFTextObj_GetTextRenderMode(text_object) == pdfium.FPDF_TEXTRENDERMODE_INVISIBLE)


def _picture(item: Any, matrix: PdfMatrix, texts_before: int) -> PdfImage:
    columns, rows = ctypes.c_uint(), ctypes.c_uint()
    pdfium.FPDFImageObj_GetImagePixelSize(item, columns, rows)
    width, height = math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d)
    density = max(columns.value / width, rows.value / height) if width and height else 0
    return PdfImage(Box(*matrix.on_rect(0, 0, 1, 1)), (columns.value, rows.value), density, texts_before)


def rulings(drawing: Drawing) -> Iterator[Box]:
    """Level and upright strokes, thin filled bars and the edges of shaded cells, in the page's own space."""
    shades: dict[Colour, deque[Box]] = defaultdict(lambda: deque(maxlen=_SHADES_REMEMBERED))
    for item, matrix in drawing.paths:
        fill_mode, stroked, stroke_width = ctypes.c_int(), ctypes.c_int(), ctypes.c_float()
        pdfium.FPDFPath_GetDrawMode(item, fill_mode, stroked)
        pdfium.FPDFPageObj_GetStrokeWidth(item, stroke_width)
        stroke = _ink(pdfium.FPDFPageObj_GetStrokeColor, item) if stroked.value else ()
        fill = _ink(pdfium.FPDFPageObj_GetFillColor, item) if fill_mode.value else ()
        if not (stroke or fill):
            continue
        half = min(max(stroke_width.value * math.hypot(matrix.a, matrix.b), _HAIRLINE), _THICKEST_RULE) / 2
        for points, curved in _outlines(item, matrix):
            whole = _around(points)
            if min(whole.width, whole.height) <= _THICKEST_RULE:
                if not any(curved) and max(whole.width, whole.height) >= _SHORTEST_RULE:
                    yield _thickened(whole, half if stroke else _HAIRLINE / 2)
            elif stroke or (len(points) <= _RECTANGLE_POINTS and not any(curved) and _is_new(whole, shades[fill])):
                for ends, bent in zip(pairwise(points), curved[1:], strict=True):
                    side = _around(list(ends))
                    short, long = sorted((side.width, side.height))
                    if not bent and short <= _MOST_SLANT and long >= _SHORTEST_RULE:
                        yield _thickened(side, half if stroke else _HAIRLINE / 2)
    for picture in drawing.pictures:
        if is_bar(picture.box) and max(picture.box.width, picture.box.height) >= _SHORTEST_RULE:
            yield picture.box


def is_bar(box: Box) -> bool:
    return min(box.width, box.height) <= _THICKEST_RULE


def _is_new(shade: Box, earlier: deque[Box]) -> bool:
    """Word processors shade each line of a shaded cell again, which shows no edge."""
    reaches = (box.padded(_MOST_SLANT, _MOST_SLANT) for box in earlier)
    if any(box.contains(shade.x0, shade.y0) and box.contains(shade.x1, shade.y1) for box in reaches):
        return False
    earlier.append(shade)
    return True


def _ink(get_colour: Any, item: Any) -> Colour:
    """Empty for white and for clear."""
    red, green, blue, alpha = (ctypes.c_uint() for _ in range(4))
    if not get_colour(item, red, green, blue, alpha):
        return (0, 0, 0)
    colour = red.value, green.value, blue.value
    return colour if alpha.value and min(colour) < _NEARLY_WHITE else ()


def _outlines(item: Any, matrix: PdfMatrix) -> list[tuple[list[Point], list[bool]]]:
    """Each subpath's points, and for each point whether a curve leads to it."""
    outlines: list[tuple[list[Point], list[bool]]] = []
    x, y = ctypes.c_float(), ctypes.c_float()
    for number in range(min(pdfium.FPDFPath_CountSegments(item), _MAX_SEGMENTS)):
        segment = pdfium.FPDFPath_GetPathSegment(item, number)
        kind = pdfium.FPDFPathSegment_GetType(segment)
        pdfium.FPDFPathSegment_GetPoint(segment, x, y)
        if kind == pdfium.FPDF_SEGMENT_MOVETO or not outlines:
            outlines.append(([], []))
        points, curved = outlines[-1]
        points.append(matrix.on_point(x.value, y.value))
        curved.append(kind == pdfium.FPDF_SEGMENT_BEZIERTO)
        if pdfium.FPDFPathSegment_GetClose(segment):
            points.append(points[0])
            curved.append(False)
    return outlines


def _around(points: list[Point]) -> Box:
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def _thickened(box: Box, half: float) -> Box:
    return box.padded(0, half) if box.width >= box.height else box.padded(half, 0)
