"""A page of plain text set so that it can be read: its lines may be far too long for a typewriter's grid."""

from dataclasses import replace

from PySide6.QtGui import QFont, QFontMetricsF
from PySide6.QtWidgets import QWidget

from scanward.formats.ocr_files.plain import CHARACTER_WIDTH, LINE_HEIGHT
from scanward.page import Box, Page
from scanward_gui.canvas.picture import MOST_STRETCH, TYPE_PIXELS

# Lengths are in the page's units, in which the typewriter's type is as large as this.
TYPE_SIZE = 20
SMALLEST_SCALE = 0.62
"""Screen pixels for each unit, at which the type is over 12 pixels."""
NARROWEST, HANGING_INDENT = 900, 60
WORD_HEIGHT = TYPE_SIZE / MOST_STRETCH
RUN_OF_SPACES = 1.5 * CHARACTER_WIDTH
LINE_GAP = 4
"""Parts lines from each other a little more than the pieces of one line."""
PAPER_EDGES = 84
"""Pixels of the canvas's width that go to margins and the scroll bar."""


class Typesetter:
    """Sets plain text for a canvas, once for a page, so that its words keep their places while it is shown."""

    def __init__(self, canvas: QWidget) -> None:
        self._canvas = canvas
        self._latest: tuple[Page, Page] | None = None

    def __call__(self, page: Page) -> Page:
        """The page with its words where they are drawn. Any but a wide page of plain text stays as it is."""
        if not page.plain or not page.words:
            return page
        given, result = self._latest or (None, page)
        if given is not page and given != page:
            result = _set_to_fit(page, self._canvas.font(), self._canvas.width() - PAPER_EDGES)
        self._latest = page, result
        return result


def _set_to_fit(page: Page, font: QFont, pixels: int) -> Page:
    """The same words with new boxes: in proportional type, with long lines wrapped. A narrow page stays as it is."""
    width = max(pixels / SMALLEST_SCALE, NARROWEST)
    if page.width <= width:
        return page
    lengths, space = _measured(page, font)
    letter = (sum(lengths) + space * len(lengths)) / sum(len(word.text) + 1 for word in page.words)
    words, x, y = [], 0.0, 0.0
    for before, word, length in zip((None, *page.words), page.words, lengths, strict=False):
        starts_line = before is None or before.line != word.line
        if before is None or starts_line:
            y += (LINE_HEIGHT + LINE_GAP) * (word.line - (before.line if before else 0))
            x = word.box.x0 / CHARACTER_WIDTH * letter
        elif word.box.x0 - before.box.x1 > RUN_OF_SPACES:  # What a typist lined up stays lined up.
            x = max(x + 2 * letter, word.box.x0 / CHARACTER_WIDTH * letter)
        else:
            x += space
        length = min(length, width - HANGING_INDENT)
        if x + length > width:
            x, y = HANGING_INDENT, y + (0 if starts_line else LINE_HEIGHT - LINE_GAP / 2)
        words.append(replace(word, box=Box(x, y + LINE_GAP, x + length, y + LINE_GAP + WORD_HEIGHT)))
        x += length
    return replace(page, width=round(width), height=round(y + LINE_HEIGHT), words=tuple(words), plain=False)


def _measured(page: Page, font: QFont) -> tuple[list[float], float]:
    """The width of each word, and of a space, as the canvas will draw them."""
    font = QFont(font)
    font.setPixelSize(TYPE_PIXELS)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    metrics, scale = QFontMetricsF(font), TYPE_SIZE / TYPE_PIXELS
    return [scale * metrics.horizontalAdvance(word.text) for word in page.words], scale * metrics.horizontalAdvance(" ")
