"""PDF: scanned, born digital, mixed, or with an OCR layer."""

import math
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import pypdfium2
import pypdfium2.raw as pdfium
from pypdfium2 import PdfMatrix

from scanward.errors import FileError, PasswordError
from scanward.formats.limits import check_pages, check_pixels
from scanward.formats.pdf import annotations, objects
from scanward.formats.pdf.glyphs import characters, main_direction
from scanward.formats.pdf.objects import Drawing
from scanward.formats.pdf.rendering import Viewport, render
from scanward.formats.pdf.text_layer import LARGE_PICTURE, text_layer
from scanward.formats.pdf.visibility import only_texts, with_sight
from scanward.formats.source import Content, Source, decoding
from scanward.ocr.image import Image
from scanward.page import Box, Page, Region

PDFIUM_LOCK = threading.RLock()
"""PDFium may be used by one thread at a time, even for different documents."""

_USUAL_DENSITY, _FINEST_DENSITY = 200 / 72, 300 / 72
_MOST_RENDERED_PIXELS, _LONGEST_SIDE = 36_000_000, 30_000


class PdfSource(Source):
    """An open PDF, which gives each page's picture and, where it is usable, its text layer."""

    def __init__(self, content: Content, password: str | None = None) -> None:
        self._path = content.path
        self._flattened: set[int] = set()
        self._open_again = partial(_open, content, password)
        self._copies: dict[int, Any] = {}
        self._viewports: dict[int, Viewport] = {}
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
        if (viewport := self._viewports.get(index)) is None:
            with self._loaded(index) as (page, _, _, viewport):
                return render(page, viewport.width, viewport.height, viewport.turns)
        with self._opened(index) as page:
            return render(page, viewport.width, viewport.height, viewport.turns)

    def background(self, index: int) -> Image:
        with self._loaded(index) as (page, _, drawing, viewport), only_texts((), drawing.texts):
            return render(page, viewport.width, viewport.height, viewport.turns)

    def size(self, index: int) -> tuple[int, int]:
        with self._loaded(index) as (*_, viewport):
            return viewport.width, viewport.height

    def page(self, index: int) -> Page | None:
        with self._loaded(index) as (page, text_page, drawing, viewport):
            found = characters(text_page.raw, viewport)
            rulings = [viewport.box(box) for box in objects.rulings(drawing)]
            pictures = [replace(p, box=viewport.box(p.box)) for p in drawing.pictures if not objects.is_bar(p.box)]
            pictures = [picture for picture in pictures if _has_extent(picture.box)]
            judge = partial(with_sight, page, viewport, drawing)
            layer = text_layer(found, pictures, len(drawing.texts), viewport.paper, judge)
        self._unread[index] = layer.unread if layer else ()
        if layer is None:
            return None
        return Page(
            viewport.width,
            viewport.height,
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
            for document in (self._document, *self._copies.values()):
                document.close()

    def __del__(self) -> None:
        # Left to the library's own finaliser, the document would be closed outside the lock.
        if hasattr(self, "_document"):
            self.close()

    @contextmanager
    def _opened(self, index: int) -> Iterator[Any]:
        with PDFIUM_LOCK, decoding(self._path, f"PDF's page {index + 1}"):
            if self._document.raw is None:
                raise FileError(self._path, "has been closed")
            self._flatten(index)
            with closing(self._copies[index][0] if index in self._copies else self._document[index]) as page:
                yield page

    @contextmanager
    def _loaded(self, index: int) -> Iterator[tuple[Any, Any, Drawing, Viewport]]:
        with self._opened(index) as page, closing(page.get_textpage()) as text_page:
            drawing = self._survey(page)
            if index not in self._viewports:
                self._viewports[index] = _viewport(page, text_page, drawing)
            yield page, text_page, drawing, self._viewports[index]

    def _survey(self, page: Any) -> Drawing:
        drawing = objects.survey(page.raw)
        for picture in drawing.pictures:
            check_pixels(self._path, *picture.pixels)
        return drawing

    def _flatten(self, index: int) -> None:
        """What annotations and form fields show is no part of the text layer until it is merged into the page."""
        if index in self._flattened:
            return
        with closing(self._document[index]) as page:
            kinds = annotations.kinds_on(page)
            if kinds - annotations.WORDLESS:
                drawing = self._survey(page)
                with closing(page.get_textpage()) as text_page:
                    viewport = _viewport(page, text_page, drawing)
                # Stored boxes depend on the viewport, which a stamp or a shape must not change.
                if not kinds & annotations.FILLED_IN:
                    self._viewports[index] = viewport
                direction = (viewport.turns + page.get_rotation() // 90) % 4
                annotations.flatten(page, direction)
                with closing(self._document[index]) as flattened:
                    if not objects.still_draws(objects.survey(flattened.raw), drawing):
                        self._flatten_copy(index, direction)
        self._flattened.add(index)

    def _flatten_copy(self, index: int, direction: int) -> None:
        """Flattening cuts a page off from the fonts and pictures that it inherits. A copy has them as its own."""
        copy = self._copies[index] = pypdfium2.PdfDocument.new()
        with closing(self._open_again()) as original:
            if original.get_formtype() == pdfium.FORMTYPE_ACRO_FORM:
                original.init_forms()
            original[index].close()  # Loading it draws the form's fields.
            copy.import_pages(original, [index])
        with closing(copy[0]) as page:
            annotations.flatten(page, direction)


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


def _viewport(page: Any, text_page: Any, drawing: Drawing) -> Viewport:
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
    return Viewport(columns, rows, (total - rotation) % 4, matrix)


def _density(drawing: Drawing, area: float) -> float:
    """Pixels to the point. Stored boxes depend on this rule, so it must not change between releases."""
    large = [picture for picture in drawing.pictures if picture.box.area >= LARGE_PICTURE * area]
    finest = max((picture.density for picture in large), default=0)
    if finest and len(drawing.pictures) == 1 and not drawing.texts and not drawing.paths:
        return finest
    return min(max(finest, _USUAL_DENSITY), _FINEST_DENSITY)
