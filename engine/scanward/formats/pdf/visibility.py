"""Which characters of a PDF's text layer a person sees. The caller holds the PDFium lock.

The page is drawn with and without its text. A character is seen where that makes a difference, so it does not matter
whether colour, clipping, a hidden layer, a mask or something on top hides the others.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import Any

import cv2
import numpy as np
import pypdfium2.raw as pdfium
from numpy.typing import NDArray

from scanward.formats.pdf.annotations import kinds_on
from scanward.formats.pdf.glyphs import PdfCharacter, Sight, characters
from scanward.formats.pdf.objects import Drawing, PdfText, address, may_hide_text
from scanward.formats.pdf.rendering import Viewport, render
from scanward.formats.pdf.retyping import in_place_of_hidden
from scanward.ocr.image import Image
from scanward.page import Box

_DENSITY = 2.0
"""Pixels to the point: enough to find the decimal point of small print."""
_LEAST_CONTRAST = 10
"""Grey levels."""
_EDGE = 0.3
"""A character has ink within this share of each side of its box. Ink that is nowhere else is a mere sliver."""
_MOST_LAYERS = 8
_TOUCHING, _MOST_TOUCHING = 0.3, 0.8
"""Neighbouring texts reach into each other's boxes by this share of their shorter side, or by so many points."""


def with_sight(page: Any, viewport: Viewport, drawing: Drawing, found: list[PdfCharacter]) -> list[PdfCharacter]:
    """The characters with their `sight`. Those in invisible type are left as they are, since they may be OCR."""
    if not drawing.texts or not (may_hide_text(drawing) or kinds_on(page) - {pdfium.FPDF_ANNOT_LINK}):
        return found
    layers = _layers(drawing.texts, viewport)
    comparison = _Comparison(page, viewport, drawing.texts)
    traces = [comparison.trace(layer) for layer in layers]
    judged = found
    for layer, trace in zip(layers, traces, strict=True):
        judged = comparison.judged(judged, layer, trace)
    if len(layers) == 1 or all(character.sight != Sight.HIDDEN for character in judged):
        return judged
    # PDFium leaves out a character that repeats one in the same place, even if only the repetition can be seen.
    every: list[PdfCharacter] = []
    for layer, trace in zip(layers, traces, strict=True):
        with only_texts(layer, drawing.texts), closing(page.get_textpage()) as text_page:
            every += comparison.judged(characters(text_page.raw, viewport), layer, trace)
    return in_place_of_hidden(judged, [c for c in every if c.sight != Sight.HIDDEN and not c.run.invisible])


def _layers(texts: Sequence[PdfText], viewport: Viewport) -> list[list[PdfText]]:
    """Texts that lie on each other go into different layers, so that one's ink is not taken for the other's."""
    scale = min(1 / viewport.density, 1)
    taken = np.zeros((int(viewport.height * scale) + 1, int(viewport.width * scale) + 1), np.uint8)
    to_cells = viewport.to_pixels.scale(scale, scale)
    layers: dict[int, list[PdfText]] = {}
    for text in texts:
        x0, y0, x1, y1 = to_cells.on_rect(*text.box.corners)
        margin = min(_TOUCHING * min(x1 - x0, y1 - y0), _MOST_TOUCHING)
        left, top, right, bottom = (max(int(at), 0) for at in (x0 + margin, y0 + margin, x1 - margin, y1 - margin))
        cells = taken[top : bottom + 1, left : right + 1]
        used = int(np.bitwise_or.reduce(cells, axis=None))
        free = next((n for n in range(_MOST_LAYERS) if not used >> n & 1), _MOST_LAYERS - 1)
        cells |= 1 << free
        layers.setdefault(free, []).append(text)
    return list(layers.values())


@contextmanager
def only_texts(layer: Sequence[PdfText], texts: Sequence[PdfText]) -> Iterator[None]:
    """The page's other texts are not drawn meanwhile."""
    kept = {address(text.item) for text in layer}
    others = [text.item for text in texts if address(text.item) not in kept]
    for item in others:
        pdfium.FPDFPageObj_SetIsActive(item, False)
    try:
        yield
    finally:
        for item in others:
            pdfium.FPDFPageObj_SetIsActive(item, True)


class _Comparison:
    """Compares the page, with some of its texts, to the page with none."""

    def __init__(self, page: Any, viewport: Viewport, texts: Sequence[PdfText]) -> None:
        self._page, self._viewport, self._texts = page, viewport, texts
        scale = min(_DENSITY / viewport.density, 1)
        self._size = math.ceil(viewport.width * scale), math.ceil(viewport.height * scale)
        self._scale = np.array([self._size[0] / viewport.width, self._size[1] / viewport.height] * 2)
        printed = np.array(viewport.box(Box.around(text.box for text in texts)).corners) * self._scale
        left, top = np.clip(printed[:2] - 2, 0, np.array(self._size) - 1).astype(int).tolist()
        right, bottom = np.clip(printed[2:] + 3, (left + 1, top + 1), self._size).astype(int).tolist()
        self._part = Box(left, top, right, bottom)
        self._bare = self._drawn(())

    def _drawn(self, layer: Sequence[PdfText]) -> Image:
        with only_texts(layer, self._texts):
            return render(self._page, *self._size, self._viewport.turns, self._part)

    def trace(self, layer: Sequence[PdfText]) -> NDArray[Any]:
        """The summed-area table of the pixels that these texts change."""
        change = cv2.cvtColor(cv2.absdiff(self._drawn(layer), self._bare), cv2.COLOR_RGB2GRAY)
        return cv2.integral(cv2.threshold(change, _LEAST_CONTRAST, 1, cv2.THRESH_BINARY)[1])

    def judged(self, found: list[PdfCharacter], layer: Sequence[PdfText], trace: NDArray[Any]) -> list[PdfCharacter]:
        own = {address(text.item) for text in layer}
        # A glyph that no font here can draw has no box, and another viewer may show it.
        places = [n for n, c in enumerate(found) if c.run.address in own and c.has_ink]
        boxes = np.array([found[n].ink_on_page.corners for n in places]).reshape(-1, 4) * self._scale
        seen, whole = _coverage(trace, boxes - self._part.corners[:2] * 2)
        judged = list(found)
        for at in np.flatnonzero(~(seen & whole)):
            judged[places[at]] = replace(found[places[at]], sight=Sight.UNSURE if seen[at] else Sight.HIDDEN)
        return judged


def _coverage(trace: NDArray[Any], boxes: NDArray[Any]) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """For each box, whether it holds more than a sliver of ink, and whether the ink reaches all its sides."""

    def inked(x0: Any, y0: Any, x1: Any, y1: Any) -> Any:
        left, right = (np.clip(x, 0, trace.shape[1] - 1).astype(int) for x in (np.floor(x0), np.ceil(x1)))
        top, bottom = (np.clip(y, 0, trace.shape[0] - 1).astype(int) for y in (np.floor(y0), np.ceil(y1)))
        return trace[bottom, right] - trace[top, right] - trace[bottom, left] + trace[top, left] > 0

    x0, y0, x1, y1 = boxes.T
    dx, dy = _EDGE * (x1 - x0), _EDGE * (y1 - y0)
    # Glyphs are moved to whole pixels when they are drawn, which can take a point or a bar out of its own box.
    slack_x, slack_y = (np.where(edge < 1, 1, 0) for edge in (dx, dy))
    x0, y0, x1, y1 = x0 - slack_x, y0 - slack_y, x1 + slack_x, y1 + slack_y
    seen = inked(x0 + dx, y0, x1, y1) & inked(x0, y0, x1 - dx, y1) & inked(x0, y0 + dy, x1, y1)
    seen &= inked(x0, y0, x1, y1 - dy)
    dx, dy = dx + 0.5 + 2 * slack_x, dy + 0.5 + 2 * slack_y
    whole = inked(x0, y0, x0 + dx, y1) & inked(x1 - dx, y0, x1, y1) & inked(x0, y0, x1, y0 + dy)
    return seen, whole & inked(x0, y1 - dy, x1, y1)
