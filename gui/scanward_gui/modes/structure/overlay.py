"""Blocks, table grids and the reading order, drawn over the scan."""

from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from scanward.page import Box
from scanward_gui import theme
from scanward_gui.canvas import BoxLayer, View, pen
from scanward_gui.canvas.overlay import to_rect
from scanward_gui.modes.structure.shown_page import ShownPage

# In pixels of the screen.
PADDING = 2
RADIUS = 8
TAG_HEIGHT = 13


def paint_blocks(painter: QPainter, view: View, shown_page: ShownPage, with_order: bool) -> None:
    pad = view.pixels(PADDING)
    for index, block in enumerate(shown_page.blocks):
        colour, selected = shown_page.colour(index), index in shown_page.selected
        shape = [block.box] if block.table else [box.padded(pad, pad) for box in shown_page.shapes[index]]
        BoxLayer(shape, colour, 0.22 if selected else 0.09, 1.0, dashed=not shown_page.is_decided(index)).paint(painter)
        if block.table:
            BoxLayer([cell.box for cell in block.table.cells], colour, fill=0).paint(painter)
        if selected:
            BoxLayer(shape, theme.colour("accent", True), fill=0, width=2.5).paint(painter)
    # Marks keep their size at any zoom, so they are drawn in the screen's pixels.
    painter.save()
    painter.scale(1 / view.scale, 1 / view.scale)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    font = QFont(painter.font())
    font.setPixelSize(10)
    font.setBold(True)
    painter.setFont(font)
    shapes = [[box.scaled(view.scale).padded(PADDING, PADDING) for box in shape] for shape in shown_page.shapes]
    visible = view.visible.scaled(view.scale)
    stops = [_stop(shape[0], visible) for shape in shapes] if with_order else []
    marks = [Box(stop.x(), stop.y(), stop.x(), stop.y()).padded(RADIUS, RADIUS) for stop in stops]
    _paint_tags(painter, shown_page, shapes, marks, visible)
    _paint_order(painter, shown_page, stops)
    painter.restore()


def _stop(box: Box, visible: Box) -> QPointF:
    """Left of the block's first line, but in view for as long as the block is."""
    x = min(max(box.x0 - RADIUS - 1, visible.x0 + RADIUS), box.x1)
    return QPointF(x, min(box.y0 + RADIUS, box.cy))


def _paint_order(painter: QPainter, shown_page: ShownPage, stops: list[QPointF]) -> None:
    path = QColor(theme.colour("accent", True))
    path.setAlphaF(0.4)
    painter.setPen(pen(path, 1.5, False))
    painter.drawLines([QLineF(start, end) for start, end in pairwise(stops)])
    for index in sorted(range(len(stops)), key=lambda index: index in shown_page.selected):
        colour, stop = (
            theme.colour("accent", True) if index in shown_page.selected else shown_page.colour(index),
            stops[index],
        )
        width = RADIUS + 3 * (index >= 99)
        painter.setPen(pen(QColor("white"), 1.0, False))
        painter.setBrush(colour)
        painter.drawEllipse(stop, width, RADIUS)
        place = QRectF(stop.x() - width, stop.y() - RADIUS, 2 * width, 2 * RADIUS)
        painter.drawText(place, Qt.AlignmentFlag.AlignCenter, str(index + 1))


def _paint_tags(
    painter: QPainter, shown_page: ShownPage, shapes: list[list[Box]], marks: list[Box], visible: Box
) -> None:
    """Each label goes where it hides the fewest words."""
    metrics, taken = QFontMetricsF(painter.font()), [*marks, *(box for shape in shapes for box in shape)]
    for index, (box, *_) in enumerate(shapes):
        if box.y_overlap(visible) < -TAG_HEIGHT:
            continue
        text = shown_page.caption(index)
        width = metrics.horizontalAdvance(text) + 8
        corners = [
            (box.x1 + 1, box.y0),
            (box.x1 - width, box.y0 - TAG_HEIGHT),
            (box.x0 - 2 * RADIUS - 2 - width, box.y0),
            (box.x1 - width, box.y1 - TAG_HEIGHT),
        ]
        near = [other for other in taken if other.y_overlap(box) > -TAG_HEIGHT]
        tag = min(
            (Box(x, y, x + width, y + TAG_HEIGHT) for x, y in corners),
            key=lambda tag: round(
                sum(map(tag.shared_area, near)) + max(tag.width - tag.x_overlap(visible), 0) * TAG_HEIGHT
            ),
        )
        taken.append(tag)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(shown_page.colour(index))
        painter.drawRoundedRect(to_rect(tag), 3, 3)
        painter.setPen(QColor("white"))
        painter.drawText(to_rect(tag), Qt.AlignmentFlag.AlignCenter, text)
