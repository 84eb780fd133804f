"""Makes the text of annotations and form fields a part of the page, in memory. The caller holds the PDFium lock."""

from collections.abc import Iterator
from typing import Any

import pypdfium2.raw as pdfium

from scanward.formats.pdf.appearances import add_appearance, lacks_appearance
from scanward.formats.pdf.rendering import render

FILLED_IN = frozenset((pdfium.FPDF_ANNOT_WIDGET, pdfium.FPDF_ANNOT_FREETEXT))
WORDLESS = frozenset(
    (
        pdfium.FPDF_ANNOT_LINK,
        pdfium.FPDF_ANNOT_POPUP,
        pdfium.FPDF_ANNOT_TEXT,
        pdfium.FPDF_ANNOT_HIGHLIGHT,
        pdfium.FPDF_ANNOT_UNDERLINE,
        pdfium.FPDF_ANNOT_SQUIGGLY,
        pdfium.FPDF_ANNOT_STRIKEOUT,
        pdfium.FPDF_ANNOT_INK,
    )
)
_NOT_SHOWN = pdfium.FPDF_ANNOT_FLAG_HIDDEN | pdfium.FPDF_ANNOT_FLAG_NOVIEW


def kinds_on(page: Any) -> set[int]:
    return {pdfium.FPDFAnnot_GetSubtype(annotation) for annotation in _annotations(page)}


def flatten(page: Any, direction: int) -> None:
    """The page must be loaded again afterwards. Its text runs `direction` quarters anticlockwise."""
    # Drawing makes PDFium work out the appearances that it can, and flattening drops annotations that have none.
    render(page, 1, 1)
    for annotation in _annotations(page):
        flags = pdfium.FPDFAnnot_GetFlags(annotation)
        if flags & _NOT_SHOWN:
            pdfium.FPDFAnnot_SetFlags(annotation, flags | pdfium.FPDF_ANNOT_FLAG_HIDDEN)
        elif lacks_appearance(annotation):
            add_appearance(page, annotation, direction)
    # Flattening overlooks a size that the page inherits.
    page.set_mediabox(*page.get_bbox())
    pdfium.FPDFPage_Flatten(page, pdfium.FLAT_NORMALDISPLAY)


def _annotations(page: Any) -> Iterator[Any]:
    for number in range(pdfium.FPDFPage_GetAnnotCount(page)):
        if annotation := pdfium.FPDFPage_GetAnnot(page, number):
            try:
                yield annotation
            finally:
                pdfium.FPDFPage_CloseAnnot(annotation)
