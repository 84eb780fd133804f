"""The ink of a question, cut from its page."""

from collections import OrderedDict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from scanward.errors import FileError
from scanward.ocr.image import crop
from scanward.page import Box
from scanward.project import PageKey
from scanward.project.records.questions import Question
from scanward.workflows.projects.images import PageImages
from scanward_gui import theme
from scanward_gui.canvas import draw_box, pen, to_qimage
from scanward_gui.context import Context

KEPT, HEIGHT = 200, 124
# In heights of the value: enough to see a sign, a digit or a unit that its box has missed.
MARGIN_ACROSS, MARGIN_DOWN = 8.5, 0.8
WRAPPED_GAP, WORTH_WRAPPING = 0.5, 1.4

Spot = tuple[PageKey, Box | None, Box | None]

# In heights of a line: how far off the cause of a doubt is still shown, and the room that its outline leaves.
CAUSE_ACROSS, CAUSE_GAP = 12, 0.1


@dataclass(frozen=True, slots=True)
class Crop:
    """A piece of the scan. `mark` is the value's box within it, and `cause` the ink that raised the doubt.

    With no image, `note` says why.
    """

    image: QImage | None = None
    mark: Box = Box(0, 0, 0, 0)  # noqa: RUF009
    note: str = ""
    cause: Box | None = None


class Crops(QObject):
    ready = Signal()

    def __init__(self, context: Context, parent: QObject) -> None:
        super().__init__(parent)
        self._context = context
        self._images = PageImages(context.project)
        self._kept: OrderedDict[Spot, Crop] = OrderedDict()
        self._asked: set[Spot] = set()
        context.page_changed.connect(self._forget)

    def get(self, question: Question) -> Crop | None:
        """None until `ready`."""
        spot = question.key, question.ink, question.mark
        if spot not in self._kept:
            self.fetch([question])
        return self._kept.get(spot)

    def fetch(self, questions: Iterable[Question]) -> None:
        for spot in ((question.key, question.ink, question.mark) for question in questions):
            if spot not in self._kept and spot not in self._asked:
                self._asked.add(spot)
                self._context.jobs.run(partial(_cut, self._images, *spot), partial(self._keep, spot))

    def _keep(self, spot: Spot, cut: Crop) -> None:
        self._asked.discard(spot)
        self._kept[spot] = cut
        while len(self._kept) > KEPT:
            self._kept.popitem(last=False)
        self.ready.emit()

    def _forget(self, key: PageKey) -> None:
        for spot in [spot for spot in self._kept if spot[0] == key]:
            del self._kept[spot]
        self.ready.emit()


def _cut(images: PageImages, key: PageKey, box: Box | None, cause: Box | None) -> Crop:
    if box is None:
        return Crop(note="It has no place of its own on the page.")
    try:
        image = images.get(key)
    except FileError as error:
        return Crop(note=f"The scan cannot be shown: {error.cause}")
    if image is None:
        return Crop(note="This document has no scan.")
    line = min(box.height, image.shape[0] / 20)
    cause = cause if cause and cause.shared_area(box.padded(CAUSE_ACROSS * line, line)) else None
    area = Box.around([box, cause or box]).padded(MARGIN_ACROSS * line, MARGIN_DOWN * line)
    shift = -max(int(area.x0), 0), -max(int(area.y0), 0)
    return Crop(to_qimage(crop(image, area)), box.moved(*shift), cause=cause.moved(*shift) if cause else None)


def paint_crop(painter: QPainter, area: QRectF, cut: Crop | None) -> None:
    """The value is marked by a bracket under it, which hides no ink. A long one is wrapped, so that it stays large."""
    if cut is None or cut.image is None:
        painter.setPen(theme.colour("muted"))
        painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, cut.note if cut else "")
        return
    mark, line = Box.around([cut.mark, cut.cause or cut.mark]), max(min(cut.mark.height, cut.image.height() / 2), 1)

    def scale_in(rows: int) -> float:
        tall = (mark.height + line * (2 * MARGIN_DOWN if rows == 1 else WRAPPED_GAP)) * rows
        return min(area.width() / (mark.width / rows + 2 * line), area.height() / tall)

    rows = 2 if scale_in(2) > WORTH_WRAPPING * scale_in(1) else 1
    for row in range(rows):
        strip = QRectF(area.left(), area.top() + row * area.height() / rows, area.width(), area.height() / rows)
        painter.save()
        painter.setClipRect(strip.adjusted(0, row * 2, 0, 0))
        painter.translate(strip.center())
        painter.scale(scale_in(rows), scale_in(rows))
        painter.translate(-mark.x0 - (row + 0.5) * mark.width / rows, -mark.cy)
        if rows > 1:
            band = QRectF(0, mark.y0 - WRAPPED_GAP * line / 2, cut.image.width(), mark.height + WRAPPED_GAP * line)
            painter.setClipRect(band, Qt.ClipOperation.IntersectClip)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(0, 0, cut.image)
        painter.setPen(pen(theme.colour("accent", on_paper=True), 2))
        left, right, top, bottom = cut.mark.x0, cut.mark.x1, cut.mark.y1 + 0.05 * line, cut.mark.y1 + 0.18 * line
        painter.drawPolyline([QPointF(x, y) for x, y in ((left, top), (left, bottom), (right, bottom), (right, top))])
        if cut.cause:
            ring = cut.cause.padded(CAUSE_GAP * line, CAUSE_GAP * line)
            draw_box(painter, ring, theme.colour("error", on_paper=True), 0, 1.5, dashed=True)
        painter.restore()


class CropView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.crop: Crop | None = None
        self.setFixedHeight(HEIGHT)
        self.setAccessibleName("The scan of the value")

    def set_crop(self, cut: Crop | None) -> None:
        self.crop = cut
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            paint_crop(painter, QRectF(self.rect()), self.crop)
