"""What a PDF page draws: texts, pictures and ruled lines. The caller holds the PDFium lock."""

import ctypes
import math
from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
import pypdfium2.raw as pdfium
from pypdfium2 import PdfMatrix

from scanward.page import Box

_MAX_DEPTH, _MAX_SEGMENTS = 15, 4000
_THICKEST_RULE, _SHORTEST_RULE, _MOST_SLANT, _HAIRLINE = 3.0, 4.0, 1.0, 0.25
"""In points."""
_NEARLY_WHITE, _LIGHT, _DARK = 245, 200, 160
"""Levels of a colour's darkest channel."""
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


@dataclass(frozen=True, slots=True)
class PdfText:
    """A text object that is not in invisible type. `box` is in the page's own space."""

    item: Any
    box: Box


@dataclass(frozen=True, slots=True)
class PdfPath:
    """A line or shape, with the matrix that takes it to the page's own space."""

    item: Any
    matrix: PdfMatrix
    texts_before: int


@dataclass(slots=True)
class Drawing:
    """The pictures, paths and texts that a PDF page draws. It is `nested` if it also has groups or gradients."""

    pictures: list[PdfImage] = field(default_factory=list)
    paths: list[PdfPath] = field(default_factory=list)
    texts: list[PdfText] = field(default_factory=list)
    nested: bool = False


def survey(page: Any) -> Drawing:
    drawing = Drawing()
    objects = (pdfium.FPDFPage_GetObject(page, n) for n in range(pdfium.FPDFPage_CountObjects(page)))
    _collect(objects, PdfMatrix(), drawing, 0)
    return drawing


def _collect(objects: Iterator[Any], outer: PdfMatrix, drawing: Drawing, depth: int) -> None:
    for item in objects:
        kind = pdfium.FPDFPageObj_GetType(item)
        if kind == pdfium.FPDF_PAGEOBJ_TEXT:
            if not is_invisible(item):
                box = _bounds(item)
                drawing.texts.append(PdfText(item, Box(*outer.on_rect(*box.corners)) if depth else box))
            continue
        drawing.nested |= kind in (pdfium.FPDF_PAGEOBJ_FORM, pdfium.FPDF_PAGEOBJ_SHADING)
        own = pdfium.FS_MATRIX()
        if not pdfium.FPDFPageObj_GetMatrix(item, own):
            continue
        matrix = PdfMatrix.from_raw(own).multiply(outer)
        if kind == pdfium.FPDF_PAGEOBJ_PATH:
            drawing.paths.append(PdfPath(item, matrix, len(drawing.texts)))
        elif kind == pdfium.FPDF_PAGEOBJ_IMAGE:
            drawing.pictures.append(_picture(item, matrix, len(drawing.texts)))
        elif kind == pdfium.FPDF_PAGEOBJ_FORM and depth < _MAX_DEPTH:
            parts = [pdfium.FPDFFormObj_GetObject(item, n) for n in range(pdfium.FPDFFormObj_CountObjects(item))]
            _collect(iter(parts), matrix, drawing, depth + 1)


def is_invisible(text_object: Any) -> bool:
    mode = pdfium.FPDFTextObj_GetTextRenderMode(text_object)
    return mode in (pdfium.FPDF_TEXTRENDERMODE_INVISIBLE, pdfium.FPDF_TEXTRENDERMODE_CLIP)


def address(item: Any) -> int:
    """Tells the objects of a loaded page apart."""
    return ctypes.addressof(item.contents)


def still_draws(drawing: Drawing, earlier: Drawing) -> bool:
    """Whether a page has all the fonts, pictures and paths that it had. Both of its versions must be loaded."""
    fonts, earlier_fonts = (
        {address(pdfium.FPDFTextObj_GetFont(text.item)) for text in each.texts} for each in (drawing, earlier)
    )
    complete = len(drawing.pictures) >= len(earlier.pictures) and len(drawing.paths) >= len(earlier.paths)
    return complete and fonts >= earlier_fonts


def may_hide_text(drawing: Drawing) -> bool:
    """False for plain dark text that meets nothing but thin lines and light backgrounds."""
    if drawing.nested or not all(_is_plain(text.item) for text in drawing.texts):
        return True
    x0, y0, x1, y1 = np.array([text.box.corners for text in drawing.texts]).reshape(-1, 4).T

    def meets_text(box: Box, count: int | None = None) -> bool:
        return bool(((x0 < box.x1) & (x1 > box.x0) & (y0 < box.y1) & (y1 > box.y0))[:count].any())

    if any(meets_text(picture.box) for picture in drawing.pictures):
        return True
    shapes = (path for path in drawing.paths if not _is_thin(path.item, path.matrix))
    # A light shape can hide only the texts that were drawn before it.
    return any(meets_text(_bounds(path.item), path.texts_before if _is_light(path.item) else None) for path in shapes)


def _is_light(path: Any) -> bool:
    """Whether it is just a light fill."""
    _, stroked = _draw_mode(path)
    light = min(_ink(pdfium.FPDFPageObj_GetFillColor, path), default=_NEARLY_WHITE) >= _LIGHT
    return light and not stroked and not pdfium.FPDFPageObj_HasTransparency(path)


def _is_plain(text_object: Any) -> bool:
    colour = _ink(pdfium.FPDFPageObj_GetFillColor, text_object, unknown=())
    marks = (pdfium.FPDFPageObj_GetMark(text_object, n) for n in range(pdfium.FPDFPageObj_CountMarks(text_object)))
    return (
        bool(colour)
        and min(colour) < _DARK
        and pdfium.FPDFTextObj_GetTextRenderMode(text_object) == pdfium.FPDF_TEXTRENDERMODE_FILL
        and not pdfium.FPDFPageObj_HasTransparency(text_object)
        and pdfium.FPDFClipPath_CountPaths(pdfium.FPDFPageObj_GetClipPath(text_object)) <= 0
        and not any(map(_is_layer, marks))
    )


def _is_layer(mark: Any) -> bool:
    name, length = (ctypes.c_ushort * 3)(), ctypes.c_ulong()
    pdfium.FPDFPageObjMark_GetName(mark, name, ctypes.sizeof(name), length)
    return bytes(name) == "OC\0".encode("utf-16-le")


def _is_thin(path: Any, matrix: PdfMatrix) -> bool:
    """A white line may still wipe out a point or a minus sign."""
    filled, stroked = _draw_mode(path)
    if filled and not (is_bar(_bounds(path)) and _ink(pdfium.FPDFPageObj_GetFillColor, path)):
        return False
    narrow = _stroke_width(path, matrix) <= _THICKEST_RULE
    return not stroked or (narrow and bool(_ink(pdfium.FPDFPageObj_GetStrokeColor, path)))


def _draw_mode(path: Any) -> tuple[bool, bool]:
    """Whether it is filled, and whether it is stroked."""
    fill_mode, stroked = ctypes.c_int(), ctypes.c_int()
    pdfium.FPDFPath_GetDrawMode(path, fill_mode, stroked)
    return bool(fill_mode.value), bool(stroked.value)


def _stroke_width(path: Any, matrix: PdfMatrix) -> float:
    """In points."""
    width = ctypes.c_float()
    pdfium.FPDFPageObj_GetStrokeWidth(path, width)
    return width.value * math.hypot(matrix.a, matrix.b)


def _bounds(item: Any) -> Box:
    left, bottom, right, top = ctypes.c_float(), ctypes.c_float(), ctypes.c_float(), ctypes.c_float()
    pdfium.FPDFPageObj_GetBounds(item, left, bottom, right, top)
    return Box(left.value, bottom.value, right.value, top.value)


def _picture(item: Any, matrix: PdfMatrix, texts_before: int) -> PdfImage:
    columns, rows = ctypes.c_uint(), ctypes.c_uint()
    pdfium.FPDFImageObj_GetImagePixelSize(item, columns, rows)
    width, height = math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d)
    density = max(columns.value / width, rows.value / height) if width and height else 0
    return PdfImage(Box(*matrix.on_rect(0, 0, 1, 1)), (columns.value, rows.value), density, texts_before)


def rulings(drawing: Drawing) -> Iterator[Box]:
    """Level and upright strokes, thin filled bars and the edges of shaded cells, in the page's own space."""
    shades: dict[Colour, deque[Box]] = defaultdict(lambda: deque(maxlen=_SHADES_REMEMBERED))
    for path in drawing.paths:
        item, matrix = path.item, path.matrix
        filled, stroked = _draw_mode(item)
        stroke = _ink(pdfium.FPDFPageObj_GetStrokeColor, item) if stroked else ()
        fill = _ink(pdfium.FPDFPageObj_GetFillColor, item) if filled else ()
        if not (stroke or fill):
            continue
        thickness = min(max(_stroke_width(item, matrix), _HAIRLINE), _THICKEST_RULE) if stroke else _HAIRLINE
        for points, curved in _outlines(item, matrix):
            whole = _around(points)
            if min(whole.width, whole.height) <= _THICKEST_RULE:
                if not any(curved) and max(whole.width, whole.height) >= _SHORTEST_RULE:
                    yield _thickened(whole, thickness / 2)
            elif stroke or (len(points) <= _RECTANGLE_POINTS and not any(curved) and _is_new(whole, shades[fill])):
                yield from (_thickened(side, thickness / 2) for side in _straight_sides(points, curved))
    for picture in drawing.pictures:
        if is_bar(picture.box) and max(picture.box.width, picture.box.height) >= _SHORTEST_RULE:
            yield picture.box


def _straight_sides(points: list[Point], curved: list[bool]) -> Iterator[Box]:
    """The level and upright sides of an outline that are long enough to be rules."""
    for ends, bent in zip(pairwise(points), curved[1:], strict=True):
        side = _around(list(ends))
        short, long = sorted((side.width, side.height))
        if not bent and short <= _MOST_SLANT and long >= _SHORTEST_RULE:
            yield side


def is_bar(box: Box) -> bool:
    return min(box.width, box.height) <= _THICKEST_RULE


def _is_new(shade: Box, earlier: deque[Box]) -> bool:
    """Word processors shade each line of a shaded cell again, which shows no edge."""
    reaches = (box.padded(_MOST_SLANT, _MOST_SLANT) for box in earlier)
    if any(box.contains(shade.x0, shade.y0) and box.contains(shade.x1, shade.y1) for box in reaches):
        return False
    earlier.append(shade)
    return True


def _ink(get_colour: Any, item: Any, unknown: Colour = (0, 0, 0)) -> Colour:
    """Empty for white and for clear."""
    red, green, blue, alpha = (ctypes.c_uint() for _ in range(4))
    if not get_colour(item, red, green, blue, alpha):
        return unknown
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
