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
RADIUS = 7
TAG_HEIGHT = 13
UNLABELLED_OUTLINE = 0.5
HIDDEN_SHARE = 0.1
"""A tag is left off if more of it than this would lie on blocks or marks. The colour and the list still tell."""


def paint_blocks(painter: QPainter, view: View, shown_page: ShownPage, with_order: bool) -> None:
    pad = view.pixels(PADDING)
    for index, block in enumerate(shown_page.blocks):
        colour, selected = shown_page.colour(index), index in shown_page.selected
        if not shown_page.label(index):
            colour = theme.translucent(colour, UNLABELLED_OUTLINE)
        shape = [block.box] if block.table else [box.padded(pad, pad) for box in shown_page.shapes[index]]
        BoxLayer(
            shape,
            colour,
            0.16 if selected else 0.07 if shown_page.label(index) else 0,
            1.0,
            dashed=not shown_page.is_decided(index),
        ).paint(painter)
        if block.table:
            BoxLayer([cell.box for cell in block.table.cells], colour, fill=0).paint(painter)
        if selected:
            BoxLayer(shape, theme.colour("accent", True), fill=0, width=2.5).paint(painter)
    # Marks keep their size at any zoom, so they are drawn in the screen's pixels.
    painter.save()
    painter.scale(1 / view.scale, 1 / view.scale)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    font = QFont(painter.font())
    font.setPixelSize(9)
    font.setBold(True)
    painter.setFont(font)
    shapes = [[box.scaled(view.scale).padded(PADDING, PADDING) for box in shape] for shape in shown_page.shapes]
    visible = view.visible.scaled(view.scale)
    boxes = [box for shape in shapes for box in shape]
    stops = [_stop(shape[0], boxes, visible) for shape in shapes] if with_order else []
    marks = [Box(stop.x(), stop.y(), stop.x(), stop.y()).padded(RADIUS, RADIUS) for stop in stops]
    _paint_tags(painter, shown_page, shapes, marks, visible)
    _paint_order(painter, shown_page, stops)
    painter.restore()


def _stop(box: Box, boxes: list[Box], visible: Box) -> QPointF:
    """Beside the block's first line, where it hides the least, and in view for as long as the block is."""
    y = min(box.y0 + RADIUS, box.cy)
    left = min(max(box.x0 - RADIUS - 1, visible.x0 + RADIUS), box.x1)
    sides = [left, right] if (right := box.x1 + RADIUS + 1) + RADIUS < visible.x1 else [left]
    level = [other for other in boxes if other.y0 - RADIUS < y < other.y1 + RADIUS]
    return QPointF(min(sides, key=lambda x: sum(map(Box(x, y, x, y).padded(RADIUS, RADIUS).shared_area, level))), y)


def _paint_order(painter: QPainter, shown_page: ShownPage, stops: list[QPointF]) -> None:
    """Only the way to and from a selected block is drawn, since all of the path would cross the print."""
    painter.setPen(pen(theme.translucent(theme.colour("accent", True), 0.5), 1.5, False))
    steps = enumerate(pairwise(stops))
    painter.drawLines([QLineF(*ends) for at, ends in steps if {at, at + 1}.intersection(shown_page.selected)])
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
    """A run of blocks with one label has one tag, where that hides no words. The selected block always has one."""
    metrics, taken = QFontMetricsF(painter.font()), [*marks, *(box for shape in shapes for box in shape)]
    for index in sorted(range(len(shapes)), key=lambda index: index not in shown_page.selected):
        box, is_chosen = shapes[index][0], shown_page.selected == [index]
        text = shown_page.caption(index)
        is_new = shown_page.label(index) and (index == 0 or text != shown_page.caption(index - 1))
        if box.y_overlap(visible) < -TAG_HEIGHT or not (is_chosen or is_new):
            continue
        width = metrics.horizontalAdvance(text) + 8
        corners = [
            (box.x1 + 1, box.y0),
            (box.x1 + 2 * RADIUS + 2, box.y0),
            (box.x1 - width, box.y0 - TAG_HEIGHT),
            (box.x0 - 2 * RADIUS - 2 - width, box.y0),
            (box.x1 - width, box.y1),
        ]
        near = [other for other in taken if other.y_overlap(box) > -TAG_HEIGHT]
        tags = [Box(x, y, x + width, y + TAG_HEIGHT) for x, y in corners]
        hidden = [
            sum(map(tag.shared_area, near)) + max(tag.width - tag.x_overlap(visible), 0) * TAG_HEIGHT for tag in tags
        ]
        tag = tags[hidden.index(min(hidden))]
        if min(hidden) > HIDDEN_SHARE * tag.area and not is_chosen:
            continue
        taken.append(tag)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(shown_page.colour(index))
        painter.drawRoundedRect(to_rect(tag), 3, 3)
        painter.setPen(QColor("white"))
        painter.drawText(to_rect(tag), Qt.AlignmentFlag.AlignCenter, text)
