"""PDF: scanned, born digital, mixed, or with an OCR layer."""

import math
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pypdfium2
import pypdfium2.raw as pdfium
from pypdfium2 import PdfMatrix

from scanward.errors import FileError, PasswordError
from scanward.formats.limits import check_pages, check_pixels
from scanward.formats.pdf import objects
from scanward.formats.pdf.glyphs import characters, main_direction
from scanward.formats.pdf.objects import Drawing
from scanward.formats.pdf.text_layer import LARGE_PICTURE, text_layer
from scanward.formats.source import Content, Source, decoding
from scanward.ocr.image import Image
from scanward.page import Box, Page, Region

PDFIUM_LOCK = threading.RLock()
"""PDFium may be used by one thread at a time, even for different documents."""

_USUAL_DENSITY, _FINEST_DENSITY = 200 / 72, 300 / 72
_MOST_RENDERED_PIXELS, _LONGEST_SIDE = 36_000_000, 30_000
_FILLED_IN = (pdfium.FPDF_ANNOT_WIDGET, pdfium.FPDF_ANNOT_FREETEXT)


@dataclass(frozen=True, slots=True)
class _Frame:
    """The pixels of a rendered page; `turns` clockwise on top of /Rotate make its text upright."""

    width: int
    height: int
    turns: int
    to_pixels: PdfMatrix

    def box(self, box: Box) -> Box:
        x0, y0, x1, y1 = (round(corner, 2) for corner in self.to_pixels.on_rect(*box.corners))
        return Box(max(x0, 0), max(y0, 0), min(x1, self.width), min(y1, self.height))


class PdfSource(Source):
    """An open PDF, which gives each page's picture and, where it is usable, its text layer."""

    def __init__(self, content: Content, password: str | None = None) -> None:
        self._path = content.path
        self._flattened: set[int] = set()
        self._unread: dict[int, tuple[Box, ...]] = {}
        with PDFIUM_LOCK, decoding(self._path, "PDF"):
            self._document = _open(content, password)
            self.page_count = len(self._document)
            try:
                check_pages(self._path, self.page_count)
            except FileError:
                self._document.close()
                raise
            if self._document.get_formtype() == pdfium.FORMTYPE_ACRO_FORM:
                self._document.init_forms()

    def image(self, index: int) -> Image:
        with self._loaded(index) as (page, _, _, frame):
            pixels = np.full((frame.height, frame.width, 4), 255, np.uint8)
            bitmap = pdfium.FPDFBitmap_CreateEx(
                frame.width, frame.height, pdfium.FPDFBitmap_BGRx, pixels.ctypes.data, frame.width * 4
            )
            flags = pdfium.FPDF_ANNOT | pdfium.FPDF_REVERSE_BYTE_ORDER
            pdfium.FPDF_RenderPageBitmap(bitmap, page, 0, 0, frame.width, frame.height, frame.turns, flags)
            pdfium.FPDFBitmap_Destroy(bitmap)
        return np.ascontiguousarray(pixels[..., :3])

    def size(self, index: int) -> tuple[int, int]:
        with self._loaded(index) as (*_, frame):
            return frame.width, frame.height

    def page(self, index: int) -> Page | None:
        with self._loaded(index) as (_, text_page, drawing, frame):
            paper = Box(0, 0, frame.width, frame.height)
            found = characters(text_page.raw, frame.to_pixels, paper)
            rulings = [frame.box(box) for box in objects.rulings(drawing)]
        pictures = [replace(p, box=frame.box(p.box)) for p in drawing.pictures if not objects.is_bar(p.box)]
        with decoding(self._path, f"PDF's page {index + 1}"):
            layer = text_layer(found, [p for p in pictures if _has_extent(p.box)], drawing.shown_texts, paper)
        self._unread[index] = layer.unread if layer else ()
        if layer is None:
            return None
        return Page(
            frame.width,
            frame.height,
            layer.words,
            "pdf-ocr" if layer.from_ocr else "pdf",
            regions=tuple(Region(f"image{number}", box, "image") for number, box in enumerate(layer.figures, 1)),
            rulings=tuple(dict.fromkeys(filter(_has_extent, rulings))),
        )

    def unread(self, index: int) -> tuple[Box, ...]:
        if index not in self._unread:
            self.page(index)
        return self._unread.get(index, ())

    def close(self) -> None:
        with PDFIUM_LOCK:
            self._document.close()

    def __del__(self) -> None:
        # Left to the library's own finaliser, the document would be closed outside the lock.
        if hasattr(self, "_document"):
            self.close()

    @contextmanager
    def _loaded(self, index: int) -> Iterator[tuple[Any, Any, Drawing, _Frame]]:
        with PDFIUM_LOCK, decoding(self._path, f"PDF's page {index + 1}"):
            if self._document.raw is None:
                raise FileError(self._path, "has been closed")
            self._flatten(index)
            with closing(self._document[index]) as page, closing(page.get_textpage()) as text_page:
                drawing = objects.survey(page.raw)
                for picture in drawing.pictures:
                    check_pixels(self._path, *picture.pixels)
                yield page, text_page, drawing, _frame(page, text_page, drawing)

    def _flatten(self, index: int) -> None:
        """What was typed into a form is no part of the text layer until it is merged into the page, in memory."""
        if index not in self._flattened:
            self._flattened.add(index)
            with closing(self._document[index]) as page:
                kinds = set()
                for number in range(pdfium.FPDFPage_GetAnnotCount(page)):
                    annotation = pdfium.FPDFPage_GetAnnot(page, number)
                    kinds.add(pdfium.FPDFAnnot_GetSubtype(annotation))
                    pdfium.FPDFPage_CloseAnnot(annotation)
                if kinds.intersection(_FILLED_IN):
                    pdfium.FPDFPage_Flatten(page, pdfium.FLAT_NORMALDISPLAY)


def _open(content: Content, password: str | None) -> Any:
    try:
        return pypdfium2.PdfDocument(content.path if content.data is None else content.data, password or None)
    except pypdfium2.PdfiumError as error:
        if error.err_code == pdfium.FPDF_ERR_PASSWORD:
            cause = "the password is wrong" if password else "is protected by a password, and none was given"
            raise PasswordError(content.path, cause) from None
        if error.err_code == pdfium.FPDF_ERR_SECURITY:
            raise FileError(content.path, "is encrypted with a certificate. Save an unprotected copy") from None
        raise


def _has_extent(box: Box) -> bool:
    return box.width > 0 and box.height > 0


def _frame(page: Any, text_page: Any, drawing: Drawing) -> _Frame:
    left, bottom, right, top = page.get_bbox()
    width, height = right - left, top - bottom
    rotation, direction = page.get_rotation() // 90, main_direction(text_page.raw)
    total = rotation if direction < 0 else direction
    density = min(
        _density(drawing, width * height),
        math.sqrt(_MOST_RENDERED_PIXELS / (width * height)),
        _LONGEST_SIDE / max(width, height),
    )
    columns, rows = max(round(width * density), 1), max(round(height * density), 1)
    across, down = columns / width, rows / height
    matrix = PdfMatrix(across, 0, 0, -down, -left * across, top * down)
    for _ in range(total):
        matrix, columns, rows = matrix.multiply(PdfMatrix(0, 1, -1, 0, rows, 0)), rows, columns
    return _Frame(columns, rows, (total - rotation) % 4, matrix)


def _density(drawing: Drawing, area: float) -> float:
    """Pixels to the point. Stored boxes depend on this rule, so it must not change between releases."""
    large = [picture for picture in drawing.pictures if picture.box.area >= LARGE_PICTURE * area]
    finest = max((picture.density for picture in large), default=0)
    if finest and len(drawing.pictures) == 1 and not drawing.shown_texts and not drawing.paths:
        return finest
    return min(max(finest, _USUAL_DENSITY), _FINEST_DENSITY)
