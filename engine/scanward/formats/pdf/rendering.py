"""Draws a PDF page, or a part of it, as a viewer does. The caller holds the PDFium lock."""

from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np
import pypdfium2.raw as pdfium
from pypdfium2 import PdfMatrix

from scanward.ocr.image import Image
from scanward.page import Box


@dataclass(frozen=True, slots=True)
class Viewport:
    """The pixels of a rendered page; `turns` clockwise on top of /Rotate make its text upright."""

    width: int
    height: int
    turns: int
    to_pixels: PdfMatrix

    @property
    def paper(self) -> Box:
        return Box(0, 0, self.width, self.height)

    @property
    def density(self) -> float:
        """Pixels to the point."""
        return float(abs(self.to_pixels.a) + abs(self.to_pixels.b))

    def box(self, box: Box) -> Box:
        x0, y0, x1, y1 = (round(corner, 2) for corner in self.to_pixels.on_rect(*box.corners))
        return Box(max(x0, 0), max(y0, 0), min(x1, self.width), min(y1, self.height))


def render(page: Any, width: int, height: int, turns: int = 0, part: Box | None = None) -> Image:
    """The page at that size with its annotations, or only `part` of those pixels."""
    left, top, right, bottom = map(int, part.corners) if part else (0, 0, width, height)
    columns, rows = right - left, bottom - top
    pixels = np.full((rows, columns, 4), 255, np.uint8)
    bitmap = pdfium.FPDFBitmap_CreateEx(columns, rows, pdfium.FPDFBitmap_BGRx, pixels.ctypes.data, columns * 4)
    flags = pdfium.FPDF_ANNOT | pdfium.FPDF_REVERSE_BYTE_ORDER
    pdfium.FPDF_RenderPageBitmap(bitmap, page, -left, -top, width, height, turns, flags)
    pdfium.FPDFBitmap_Destroy(bitmap)
    return np.asarray(cv2.cvtColor(pixels, cv2.COLOR_RGBA2RGB), np.uint8)
