"""Drawing a crop, as large as its room allows."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from scanward.page import Box
from scanward.workflows.review.surroundings import Stretch
from scanward_gui import theme
from scanward_gui.canvas import draw_box, pen, to_rect
from scanward_gui.modes.review.card.crops import Crop
from scanward_gui.modes.review.card.options_picture import name_options, option_at, outline, placing

# In heights of the print.
MARGIN_ACROSS, MARGIN_DOWN, WRAPPED_MARGIN, CAUSE_GAP = 0.6, 0.55, 0.3, 0.1
BRACKET = 0.05, 0.18
# The print's height on screen.
READABLE_PIXELS, LARGEST_PIXELS = 16, 44
WORTH_WRAPPING = 1.25
"""A line is wrapped only if its print grows by this factor."""
FOLD_PIXELS, ROW_GAP, VEIL = 5, 3, 0.45


def paint_crop(
    painter: QPainter, area: QRectF, cut: Crop | None, with_label: bool = False, marked: Collection[int] = ()
) -> None:
    """The value is marked by a bracket under it, which hides no ink. A long line is wrapped, to keep it large."""
    if cut is None or cut.image is None:
        painter.setPen(theme.colour("muted"))
        painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, cut.note if cut else "")
        return
    if cut.options:
        painter.save()
        painter.setTransform(placing(cut.image, cut.options, area), combine=True)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(0, 0, cut.image)
        outline(painter, cut.options, marked)
        painter.restore()
        return
    inked = Box.around([cut.mark, cut.cause or cut.mark])
    rows = _rows_for(cut, area, with_label)
    scale, height = _scale(cut, area, rows), (area.height() + ROW_GAP) / len(rows)
    margin = (MARGIN_DOWN if len(rows) == 1 else WRAPPED_MARGIN) * cut.line
    if len(rows) > 1:  # They stand together, as the lines of one text.
        height = min(height, scale * (inked.height + 2 * margin) + ROW_GAP)
    top = area.center().y() - (len(rows) * height - ROW_GAP) / 2
    for number, (left, right) in enumerate(rows):
        strip = QRectF(area.left(), top + number * height, area.width(), height - ROW_GAP)
        painter.save()
        painter.setClipRect(strip)
        painter.translate(strip.center())
        painter.scale(scale, scale)
        painter.translate(-(left + right) / 2, -inked.cy)
        own = Box(left, inked.y0 - margin, right, inked.y1 + margin)
        if len(rows) > 1:
            painter.setClipRect(to_rect(own), Qt.ClipOperation.IntersectClip)
        _paint_ink(painter, cut, own if with_label else None)
        painter.restore()


def _rows_for(cut: Crop, area: QRectF, with_label: bool) -> list[Stretch]:
    """The stretch of the image that each row must show. If it can, a row ends before the value and not within it."""
    inked = Box.around([cut.mark, cut.cause or cut.mark]).padded(MARGIN_ACROSS * cut.line, 0)
    left, right = cut.span if with_label else (inked.x0, inked.x1)
    middle, overlap = (left + right) / 2, MARGIN_ACROSS * cut.line
    one = [(left, right)]
    before_value, halves = [(left, inked.x0), (inked.x0, right)], [(left, middle + overlap), (middle - overlap, right)]
    best = one
    for rows in (before_value, halves):
        scale = _scale(cut, area, best)
        if scale * cut.line < READABLE_PIXELS and _scale(cut, area, rows) > WORTH_WRAPPING * scale:
            best = rows
    return best


def _scale(cut: Crop, area: QRectF, rows: list[Stretch]) -> float:
    inked = Box.around([cut.mark, cut.cause or cut.mark])
    margin = MARGIN_DOWN if len(rows) == 1 else WRAPPED_MARGIN
    tall = len(rows) * (inked.height + 2 * margin * cut.line)
    wide = max(max(right - left for left, right in rows), 1)
    return min(area.width() / wide, area.height() / tall, LARGEST_PIXELS / cut.line)


def _paint_ink(painter: QPainter, cut: Crop, own: Box | None) -> None:
    """The lines above and below `own` are paler, so that the eye finds the value's."""
    assert cut.image is not None
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.drawImage(0, 0, cut.image)
    width, height = cut.image.width(), cut.image.height()
    if own:
        veil = theme.translucent(QColor("black" if cut.is_dark else "white"), VEIL)
        for other in (Box(0, 0, width, max(own.y0, 0)), Box(0, min(own.y1, height), width, height)):
            painter.fillRect(to_rect(other), veil)
    painter.setPen(pen(theme.desk(), FOLD_PIXELS))
    for x in cut.folds:
        painter.drawLine(QLineF(x, 0, x, height))
    painter.setPen(pen(cut.colour("accent"), 2))
    left, right = cut.mark.x0, cut.mark.x1
    top, bottom = (cut.mark.y1 + share * cut.line for share in BRACKET)
    painter.drawPolyline([QPointF(x, y) for x, y in ((left, top), (left, bottom), (right, bottom), (right, top))])
    if cut.cause:
        ring = cut.cause.padded(CAUSE_GAP * cut.line, CAUSE_GAP * cut.line)
        draw_box(painter, ring, cut.colour("error"), 0, 1.5, dashed=True)


class CropView(QWidget):
    """The card's picture."""

    option_clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.crop: Crop | None = None
        self.marked: Collection[int] = ()
        self.option_names: Sequence[str] = ()
        self.setAccessibleName("The scan of the value")

    def set_crop(self, cut: Crop | None) -> None:
        self.crop = cut
        self.update()

    def set_marked(self, options: Collection[int]) -> None:
        self.marked = options
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.crop and self.crop.image and self.crop.options and event.button() is Qt.MouseButton.LeftButton:
            point = placing(self.crop.image, self.crop.options, QRectF(self.rect())).inverted()[0].map(event.position())
            if (option := option_at(self.crop.options, point.x(), point.y())) is not None:
                self.option_clicked.emit(option)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            paint_crop(painter, QRectF(self.rect()), self.crop, with_label=True, marked=self.marked)
            if self.crop and self.crop.image and self.crop.options:
                name_options(painter, QRectF(self.rect()), self.crop.image, self.crop.options, self.option_names)
            painter.setPen(self.palette().mid().color())
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
