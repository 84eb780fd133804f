"""Drawing over the scan. The painter works in image coordinates, while pens and tags keep their size on screen."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from scanward.page import Box
from scanward_gui import theme
from scanward_gui.theme import translucent

TAG_PADDING, TAG_TEXT_SCALE = 4.0, 0.88
LIGHT_LINE = 0.72
"""The least lightness of a line on a dark picture."""
FAINT = 0.5
"""A line that is more transparent is meant to stay in the background. Its casing would bury small, dense print."""


class Ground(Enum):
    """What overlays are drawn on. Its value is the colour of the casing that sets their lines off from it."""

    PAPER = None
    COLOURED = Qt.GlobalColor.white
    DARK = Qt.GlobalColor.black


class OverlayPainter(QPainter):
    """Tells every box that it draws what it lies on, so that no mode has to."""

    ground = Ground.PAPER


@dataclass(frozen=True, slots=True)
class View:
    """The part of the page that is being painted, and its scale.

    `scale` is screen pixels for each image pixel.
    """

    scale: float
    visible: Box
    ground: Ground = Ground.PAPER

    def colour(self, tone: str) -> QColor:
        """One that shows on this page, which may be a picture of a screen."""
        return theme.light_colour(tone) if self.ground is Ground.DARK else theme.colour(tone, on_paper=True)

    def pixels(self, count: float) -> float:
        """The length on the image of so many pixels on screen."""
        return count / self.scale


def to_rect(box: Box) -> QRectF:
    return QRectF(box.x0, box.y0, box.width, box.height)


def pen(colour: QColor, width: float = 1.0, dashed: bool = False) -> QPen:
    result = QPen(colour, width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
    result.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
    result.setCosmetic(True)
    return result


class BoxLayer:
    """Many boxes in one style, drawn in one call."""

    def __init__(
        self, boxes: Iterable[Box], colour: QColor, fill: float = 0.12, width: float = 1.0, dashed: bool = False
    ) -> None:
        self._rects = [to_rect(box) for box in boxes]
        self._colour, self._fill, self._width, self._dashed = colour, fill, width, dashed

    def paint(self, painter: QPainter) -> None:
        if not self._rects:
            return
        ground = painter.ground if isinstance(painter, OverlayPainter) else Ground.PAPER
        colour = _visible_on(ground, self._colour)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        if ground.value is not None and self._width and self._colour.alphaF() >= FAINT:
            self._paint_casing(painter, QColor(ground.value))
        painter.setPen(pen(colour, self._width, self._dashed) if self._width else QPen(Qt.PenStyle.NoPen))
        painter.setBrush(translucent(colour, self._fill) if self._fill else Qt.BrushStyle.NoBrush)
        painter.drawRects(self._rects)
        painter.restore()

    def _paint_casing(self, painter: QPainter, colour: QColor) -> None:
        """Just outside the line, where it hides none of the print."""
        out = (self._width + 1) / 2 / painter.transform().m11()
        painter.setPen(pen(colour))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRects([rect.adjusted(-out, -out, out, out) for rect in self._rects])


def _visible_on(ground: Ground, colour: QColor) -> QColor:
    if ground is Ground.PAPER or not colour.alpha():
        return colour
    lightness = max(colour.lightnessF(), LIGHT_LINE) if ground is Ground.DARK else colour.lightnessF()
    alpha = FAINT if colour.alphaF() < FAINT else 1.0
    return QColor.fromHslF(colour.hslHueF(), colour.hslSaturationF(), lightness, alpha)


def draw_box(
    painter: QPainter, box: Box, colour: QColor, fill: float = 0.12, width: float = 1.5, dashed: bool = False
) -> None:
    BoxLayer([box], colour, fill, width, dashed).paint(painter)


def draw_tag(painter: QPainter, view: View, x: float, y: float, text: str, colour: QColor) -> None:
    """White text on `colour`, with its lower left corner at the point."""
    painter.save()
    painter.translate(QPointF(x, y))
    painter.scale(1 / view.scale, 1 / view.scale)
    font = painter.font()
    font.setPointSizeF(font.pointSizeF() * TAG_TEXT_SCALE)
    painter.setFont(font)
    metrics = painter.fontMetrics()
    tag = QRectF(0, -metrics.height() - 1, metrics.horizontalAdvance(text) + 2 * TAG_PADDING, metrics.height() + 1)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawRoundedRect(tag, 2, 2)
    painter.setPen(Qt.GlobalColor.white)
    painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, text)
    painter.restore()
