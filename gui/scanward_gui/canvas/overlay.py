"""Drawing over the scan. The painter works in image coordinates, while pens and tags keep their size on screen."""

from collections.abc import Iterable
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from scanward.page import Box
from scanward_gui import theme
from scanward_gui.theme import translucent

TAG_PADDING, TAG_TEXT_SCALE = 4.0, 0.88


@dataclass(frozen=True, slots=True)
class View:
    """The part of the page that is being painted, and its scale.

    `scale` is screen pixels for each image pixel.
    """

    scale: float
    visible: Box
    is_dark: bool = False

    def colour(self, tone: str) -> QColor:
        """One that shows on this page, which may be a picture of a screen."""
        return theme.light_colour(tone) if self.is_dark else theme.colour(tone, on_paper=True)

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
        self._pen = pen(colour, width, dashed) if width else QPen(Qt.PenStyle.NoPen)
        self._fill = translucent(colour, fill) if fill else None

    def paint(self, painter: QPainter, view: View | None = None) -> None:
        if self._rects:
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.setPen(self._pen)
            painter.setBrush(Qt.BrushStyle.NoBrush if self._fill is None else self._fill)
            painter.drawRects(self._rects)
            painter.restore()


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
