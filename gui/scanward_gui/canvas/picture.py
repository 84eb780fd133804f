"""What lies under the overlays: a scan at several sizes, or words set in type where there is no scan."""

from __future__ import annotations

from dataclasses import replace
from statistics import median
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter

from scanward.page import Box, Page, Word
from scanward_gui import theme
from scanward_gui.canvas.overlay import BoxLayer, Ground, View, to_rect

if TYPE_CHECKING:
    from scanward.ocr.image import Image

# A scan is halved until it is about this many pixels across.
SMALLEST_LEVEL = 400
# A brightness, of 255.
DARK = 115
# Paper has less than this share of pixels with a channel darker than DARK.
MOST_INK = 0.1
# Words are set at this size, and then scaled to their boxes.
TYPE_PIXELS = 40
# Lower than this on screen, a word is a grey bar.
LEGIBLE_PIXELS = 4.0
# Type is stretched to fill its word's box, but never by more than this.
MOST_STRETCH = 1.25
INK = QColor("#202328")


def _borrowed(image: Image) -> QImage:
    """The same pixels with no copy, valid only while `image` lives."""
    return QImage(image.data, image.shape[1], image.shape[0], image.strides[0], QImage.Format.Format_RGB888)


def to_qimage(image: Image) -> QImage:
    """A copy, which outlives `image`."""
    packed = image if image.flags.c_contiguous else image.copy()
    return _borrowed(packed).convertToFormat(QImage.Format.Format_RGB32)


def _ground_of(pixels: Image) -> Ground:
    if pixels.mean() < DARK:
        return Ground.DARK
    return Ground.COLOURED if (pixels.min(axis=2) < DARK).mean() > MOST_INK else Ground.PAPER


class Picture:
    """A scan and its halvings, so that a frame never scales more than about a screenful. Built on any thread."""

    def __init__(self, image: Image) -> None:
        from scanward.ocr.image import resized

        self.image = image
        self.height, self.width = image.shape[:2]
        self._levels = [image if image.flags.c_contiguous else image.copy()]
        while max(image.shape[:2]) > 2 * SMALLEST_LEVEL:
            image = resized(image, image.shape[1] // 2, image.shape[0] // 2)
            self._levels.append(image)
        self.ground = _ground_of(image[::4, ::4])
        self.bytes = sum(level.nbytes for level in self._levels)

    def paint(self, painter: QPainter, view: View, width: float, height: float) -> None:
        """Stretched over a page of the given size."""
        needed = width * view.scale * painter.device().devicePixelRatioF()
        level = next((level for level in reversed(self._levels) if level.shape[1] >= needed), self._levels[0])
        across, down = level.shape[1] / width, level.shape[0] / height
        seen = view.visible
        part = QRectF(seen.x0 * across, seen.y0 * down, seen.width * across, seen.height * down).toAlignedRect()
        part = part.adjusted(-1, -1, 1, 1).intersected(_borrowed(level).rect())
        if part.isEmpty():
            return
        # Qt scales 32-bit pixels several times faster than 24-bit ones.
        pixels = _borrowed(level).copy(part).convertToFormat(QImage.Format.Format_RGB32)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(
            QRectF(part.x() / across, part.y() / down, part.width() / across, part.height() / down), pixels
        )


def _level_with(word: Word, neighbours: list[Word]) -> Box:
    """A reader's box hugs the ink, so type set in each word's own would jump with every tall or hanging letter."""
    box = word.box
    boxes = [other.box for other in neighbours if other.line == word.line and other.box.y0 <= box.cy <= other.box.y1]
    return replace(box, y0=median(each.y0 for each in boxes), y1=median(each.y1 for each in boxes))


def paint_words(painter: QPainter, view: View, page: Page) -> None:
    """For a page that has no scan."""
    seen = view.visible
    words = [word for word in page.words if word.box.y1 >= seen.y0 and word.box.y0 <= seen.y1]
    smallest = view.pixels(LEGIBLE_PIXELS)
    BoxLayer((region.box for region in page.regions if region.kind == "image"), INK, 0.08, 0).paint(painter)
    BoxLayer(page.rulings, INK, 1.0).paint(painter)
    bars = (word.box.padded(0, -word.box.height / 4) for word in words if word.box.height < smallest)
    BoxLayer(bars, INK, 0.4, 0).paint(painter)
    font = theme.mono_font() if page.plain else QFont(painter.font())
    font.setPixelSize(TYPE_PIXELS)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    metrics, base = QFontMetricsF(font), painter.transform()
    painter.setFont(font)
    painter.setPen(INK)
    for index, word in enumerate(words):
        if word.box.height >= smallest:
            rect = to_rect(word.box if page.plain else _level_with(word, words[max(index - 2, 0) : index + 3]))
            across = rect.width() / max(metrics.horizontalAdvance(word.text), 1)
            down = min(rect.height() / TYPE_PIXELS * MOST_STRETCH, across * (1 if page.plain else MOST_STRETCH))
            painter.translate(rect.left(), rect.center().y())
            painter.scale(min(across, down * MOST_STRETCH), down)
            painter.drawText(QPointF(0, metrics.capHeight() / 2), word.text)
            painter.setTransform(base)
