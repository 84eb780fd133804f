"""Which part of the page is on screen, and how large."""

from typing import Literal

from PySide6.QtCore import QPointF, QRectF, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from scanward.page import Box
from scanward_gui.canvas.overlay import View

MARGIN = 12
LARGEST_SCALE, LARGEST_FIT = 16.0, 2.0
SMALLEST_PAGE_PIXELS = 80
# A page this much taller than wide, such as a till roll, opens at the window's width.
LONG_PAGE = 3.5
# Plain text, which has a border, opens at this scale if its lines fit: its type is then 14 pixels.
TEXT_SCALE = 0.7
REVEAL_MARGIN, SCROLL_STEP = 40, 24


class PageViewport(QAbstractScrollArea):
    """A scroll area that zooms and pans over a page."""

    view_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.scale = 1.0
        self.page_width = self.page_height = 0.0
        self._fitting: Literal["page", "width", "auto"] | None = "auto"
        self._laying_out, self._margin, self._largest = False, MARGIN, LARGEST_FIT
        self.setFrameShape(QFrame.Shape.NoFrame)
        for bar in (self.horizontalScrollBar(), self.verticalScrollBar()):
            bar.setSingleStep(SCROLL_STEP)

    @property
    def origin(self) -> QPointF:
        """Where the page's corner is in the viewport. A page smaller than that is centred."""
        port = self.viewport()
        return QPointF(
            max((port.width() - self.page_width * self.scale) // 2, self._margin) - self.horizontalScrollBar().value(),
            max((port.height() - self.page_height * self.scale) // 2, self._margin) - self.verticalScrollBar().value(),
        )

    @property
    def view(self) -> View:
        port = self.viewport()
        first, last = self.to_image(QPointF()), self.to_image(QPointF(port.width(), port.height()))
        return View(self.scale, Box(first.x(), first.y(), last.x(), last.y()))

    def to_image(self, point: QPointF) -> QPointF:
        return (point - self.origin) / self.scale

    def to_widget(self, box: Box) -> QRectF:
        scaled = box.scaled(self.scale)
        return QRectF(scaled.x0, scaled.y0, scaled.width, scaled.height).translated(self.origin)

    def set_page_size(self, width: float, height: float, border: int = 0) -> None:
        """A zoomed view keeps the page's width on screen and its place, so that similar pages can be compared."""
        if (width, height, MARGIN + border) != (self.page_width, self.page_height, self._margin) and width and height:
            self._margin = MARGIN + border
            self.scale *= (self.page_width or width) / width
            self.page_width, self.page_height = width, height
            self._lay_out()
            if border and self._fitting == "auto":
                self.verticalScrollBar().setValue(0)

    def fit(self) -> None:
        self._fitting = "page"
        self._lay_out()

    def fit_width(self, largest: float = LARGEST_FIT) -> None:
        """The scale stops at `largest`, though never short of what shows the whole page."""
        self._fitting, self._largest = "width", largest
        self._lay_out()

    @property
    def fits_width(self) -> bool:
        return self._fitting == "width"

    def zoom(self, factor: float, at: QPointF | None = None) -> None:
        """The point of the page under `at`, or else in the middle, stays where it is."""
        if not self.page_width:
            return
        at = QRectF(self.viewport().rect()).center() if at is None else at
        held, smallest = self.to_image(at), SMALLEST_PAGE_PIXELS / max(self.page_width, self.page_height)
        self._fitting, self.scale = None, min(max(self.scale * factor, smallest), LARGEST_SCALE)
        self._lay_out()
        self.pan(at - self.origin - held * self.scale)

    def pan(self, by: QPointF) -> None:
        for bar, distance in ((self.horizontalScrollBar(), by.x()), (self.verticalScrollBar(), by.y())):
            bar.setValue(bar.value() - round(distance))

    def reveal(self, box: Box) -> None:
        """Scrolls only if the box is not in plain view."""
        port, rect = QRectF(self.viewport().rect()), self.to_widget(box)
        room = port.adjusted(REVEAL_MARGIN, REVEAL_MARGIN, -REVEAL_MARGIN, -REVEAL_MARGIN)
        offset = port.center() - rect.center()
        across = 0 if room.left() <= rect.left() and rect.right() <= room.right() else offset.x()
        down = 0 if room.top() <= rect.top() and rect.bottom() <= room.bottom() else offset.y()
        self.pan(QPointF(across, down))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self.viewport().update()
        self.view_changed.emit()

    def _lay_out(self) -> None:
        if not self.page_width or self._laying_out:
            return
        self._laying_out = True
        if self._fitting:
            self.scale = self._fitted_scale()
        port = self.viewport()
        for bar, length, room in (
            (self.horizontalScrollBar(), self.page_width, port.width()),
            (self.verticalScrollBar(), self.page_height, port.height()),
        ):
            bar.setPageStep(room)
            hidden = max(int(length * self.scale) + 2 * self._margin - room, 0)
            bar.setRange(0, 0 if self._fitting == "page" else hidden)
        self._laying_out = False
        self.scrollContentsBy(0, 0)

    def _fitted_scale(self) -> float:
        # Measured without the scroll bars, whose coming and going would otherwise change the fit that causes it.
        room = self.maximumViewportSize()
        width, height = max(room.width() - 2 * self._margin, 1), max(room.height() - 2 * self._margin, 1)
        whole = min(width / self.page_width, height / self.page_height, LARGEST_FIT)
        wide = max(width - self.verticalScrollBar().sizeHint().width(), 1) / self.page_width
        is_plain_text, is_long = self._margin > MARGIN, self.page_height > LONG_PAGE * self.page_width
        if self._fitting == "auto" and is_plain_text:
            return max(whole, min(wide, TEXT_SCALE))
        if self._fitting == "width" or (self._fitting == "auto" and is_long):
            return min(wide, max(self._largest, whole), LARGEST_FIT)
        return whole
