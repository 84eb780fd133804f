"""Blocks, table grids and the reading order, drawn over the scan."""

from itertools import pairwise

from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from scanward.page import Box
from scanward_gui import theme
from scanward_gui.canvas import BoxLayer, View, pen
from scanward_gui.canvas.overlay import to_rect
from scanward_gui.modes.structure.shown_page import ShownPage

# In pixels of the screen.
PADDING = 2
RADIUS = 7
TAG_HEIGHT, TAG_PADDING, MARK_TYPE = 13, 4, 9
SELECTED_LINE = 2.5

SELECTED_FILL, LABELLED_FILL = 0.16, 0.07
UNLABELLED_OUTLINE = 0.5
HIDDEN_SHARE = 0.1
"""A tag is left off if more of it than this would lie on blocks or marks. The colour and the list still tell."""


def paint_blocks(painter: QPainter, view: View, shown_page: ShownPage, with_order: bool) -> None:
    _paint_outlines(painter, view, shown_page)
    # Marks keep their size at any zoom, so they are drawn in the screen's pixels.
    painter.save()
    painter.scale(1 / view.scale, 1 / view.scale)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    font = QFont(painter.font())
    font.setPixelSize(MARK_TYPE)
    font.setBold(True)
    painter.setFont(font)
    shapes = [[box.scaled(view.scale).padded(PADDING, PADDING) for box in shape] for shape in shown_page.shapes]
    visible = view.visible.scaled(view.scale)
    boxes = [box for shape in shapes for box in shape]
    marks = []
    for number, shape in enumerate(shapes if with_order else (), 1):
        width = max(2 * RADIUS, QFontMetricsF(font).horizontalAdvance(str(number)) + TAG_PADDING)
        marks.append(_number_place(shape[0], width, boxes, visible))
    _paint_tags(painter, shown_page, shapes, marks, visible)
    _paint_order(painter, shown_page, marks)
    painter.restore()


def _paint_outlines(painter: QPainter, view: View, shown_page: ShownPage) -> None:
    pad = view.pixels(PADDING)
    for index, (block, shape) in enumerate(zip(shown_page.drawn_blocks, shown_page.shapes, strict=True)):
        colour, fill = shown_page.colour(index), LABELLED_FILL
        if not shown_page.label(index):
            colour, fill = theme.translucent(colour, UNLABELLED_OUTLINE), 0
        is_selected = index in shown_page.selected
        boxes = shape if block.table else [box.padded(pad, pad) for box in shape]
        is_proposed = not shown_page.is_decided(index)
        BoxLayer(boxes, colour, SELECTED_FILL if is_selected else fill, dashed=is_proposed).paint(painter)
        if block.table:
            BoxLayer([cell.box for cell in block.table.cells], colour, fill=0).paint(painter)
        if is_selected:
            BoxLayer(boxes, theme.colour("accent", on_paper=True), fill=0, width=SELECTED_LINE).paint(painter)


def _number_place(box: Box, width: float, boxes: list[Box], visible: Box) -> Box:
    """Beside the block's first line, where it hides the least, and in view for as long as the block is."""
    top = min(box.y0, box.cy - RADIUS)
    left, right = min(max(box.x0 - width - 1, visible.x0), box.x1 - width / 2), box.x1 + 1
    sides = [left, right] if right + width < visible.x1 else [left]
    places = [Box(x, top, x + width, top + 2 * RADIUS) for x in sides]
    level = [other for other in boxes if other.y_overlap(places[0]) > 0]
    return min(places, key=lambda place: sum(map(place.shared_area, level)))


def _paint_order(painter: QPainter, shown_page: ShownPage, marks: list[Box]) -> None:
    """Only the way to and from a selected block is drawn, since all of the path would cross the print."""
    accent, selected = theme.colour("accent", on_paper=True), shown_page.selected
    painter.setPen(pen(theme.translucent(accent, 0.5), 1.5))
    for index, (start, end) in enumerate(pairwise(marks)):
        if index in selected or index + 1 in selected:
            painter.drawLine(QLineF(start.cx, start.cy, end.cx, end.cy))
    painter.setPen(pen(QColor("white")))
    for index in sorted(range(len(marks)), key=lambda index: index in selected):
        place = to_rect(marks[index])
        painter.setBrush(accent if index in selected else shown_page.colour(index))
        painter.drawRoundedRect(place, RADIUS, RADIUS)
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
        width = metrics.horizontalAdvance(text) + 2 * TAG_PADDING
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
