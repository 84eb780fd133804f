"""A bar for each finished page: how many of its lines needed a click."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from scanward_gui import theme

TITLE = "Lines that needed a click, page by page"
LINES_HIGH, BAR_GAP = 4.5, 3
LEAST_TOP = 10
"""A click or two must not look like a full bar."""


class ClicksChart(QWidget):
    """Shows the latest pages that fit, each with its number."""

    def __init__(self) -> None:
        super().__init__()
        self.counts: tuple[int, ...] = ()
        self.setAccessibleName(TITLE)
        self.setFixedHeight(round(LINES_HIGH * self.fontMetrics().height()))
        self.hide()

    def show_counts(self, counts: Sequence[int]) -> None:
        self.counts = tuple(counts)
        self.setAccessibleDescription(", ".join(map(str, counts)))
        self.setVisible(bool(counts))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            font = painter.font()
            font.setPointSizeF(0.85 * font.pointSizeF())
            painter.setFont(font)
            line = painter.fontMetrics().height()
            step = painter.fontMetrics().horizontalAdvance(str(max(LEAST_TOP, *self.counts))) + 2 * BAR_GAP
            shown = self.counts[-max(self.width() // step, 1) :]
            which = "" if len(shown) == len(self.counts) else f" (the last {len(shown)})"
            painter.setPen(theme.colour("muted"))
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignLeft, TITLE + which)
            unit = (self.height() - 2 * line - 2) / max(LEAST_TOP, *shown)
            painter.setPen(theme.colour("text"))
            for place, count in enumerate(shown):
                top = self.height() - count * unit - 1
                bar = QRectF(place * step, top, step - BAR_GAP, self.height() - top)
                painter.fillRect(bar, theme.colour("accent"))
                number = QRectF(bar.left() - BAR_GAP, top - line, bar.width() + 2 * BAR_GAP, line)
                painter.drawText(number, Qt.AlignmentFlag.AlignCenter, str(count))
