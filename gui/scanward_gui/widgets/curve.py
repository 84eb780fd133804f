"""A small learning curve."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from scanward.workflows.models import Curve
from scanward_gui import theme

Align = Qt.AlignmentFlag
FLOORS = 0.9, 0.8, 0.5, 0.0
"""Where the axis may start, so that a curve of high scores is no flat line."""


class CurveView(QWidget):
    """Draws a model's learning curve."""

    def __init__(self) -> None:
        super().__init__()
        self.curve: Curve | None = None
        self.setMinimumSize(220, 150)
        self.setAccessibleName("Learning curve")

    def set_curve(self, curve: Curve | None) -> None:
        self.curve = curve if curve and curve.points else None
        self.setAccessibleDescription(", ".join(f"{y:.0%} at {x:g}" for x, y in curve.points) if curve else "")
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme.colour("muted"))
            if self.curve is not None:
                self._draw(painter, self.curve)

    def _draw(self, painter: QPainter, curve: Curve) -> None:
        line, left = self.fontMetrics().height(), self.fontMetrics().horizontalAdvance("100% ") + 4
        plot = QRectF(self.rect()).adjusted(left, 1.7 * line, -8, -1.4 * line)
        widest = max(x for x, _ in curve.points) or 1
        painter.drawText(QRectF(0, 0, self.width(), line), Align.AlignLeft, curve.y_label)
        below = QRectF(plot.left(), plot.bottom() + 0.3 * line, plot.width(), line)
        for align, text in (
            (Align.AlignLeft, "0"),
            (Align.AlignHCenter, curve.x_label),
            (Align.AlignRight, f"{widest:g}"),
        ):
            painter.drawText(below, align, text)
        faint = theme.translucent(theme.colour("muted"), 0.3)
        floor = next((each for each in FLOORS if all(y >= each for _, y in curve.points)), 0.0)

        def level(share: float) -> float:
            return plot.bottom() - (share - floor) / (1 - floor) * plot.height()

        for share in (floor, (floor + 1) / 2, 1):
            y = level(share)
            painter.setPen(theme.colour("muted"))
            painter.drawText(QRectF(0, y - line / 2, left - 6, line), Align.AlignRight, f"{share:.0%}")
            painter.setPen(faint)
            painter.drawLine(QPointF(plot.left(), y), QPointF(plot.right(), y))
        points = [QPointF(plot.left() + x / widest * plot.width(), level(y)) for x, y in curve.points]
        painter.setPen(QPen(theme.colour("accent"), 2))
        painter.drawPolyline(points)
        painter.setBrush(theme.colour("accent"))
        for point in points:
            painter.drawEllipse(point, 2, 2)
