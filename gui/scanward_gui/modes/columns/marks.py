"""A page's column labels, drawn over it."""

from PySide6.QtCore import QLineF
from PySide6.QtGui import QColor, QPainter

from scanward.page import Box
from scanward.workflows.columns.pages import PageColumns
from scanward_gui import theme
from scanward_gui.canvas import BoxLayer, View, draw_box, draw_tag, pen

DOUBTFUL = 0.9
"""A pre-labelled line less certain than this is flagged."""


def side_colour(right: bool) -> QColor:
    return theme.category(0 if right else 2)


class ColumnMarks:
    """Paints a page's splits over the scan, and finds the split that a point means."""

    def __init__(self, columns: PageColumns, doubtful: frozenset[int]) -> None:
        self.columns, self.doubtful = columns, doubtful
        rows = columns.rows
        self.row_boxes = {row: Box.around(boxes) for row, boxes in enumerate(rows.boxes) if boxes}
        halves = [(boxes[:split], boxes[split:]) for boxes, split in zip(rows.boxes, columns.splits, strict=True)]
        self._layers = [
            BoxLayer((Box.around(pair[side]) for pair in halves if pair[side]), side_colour(bool(side)), 0.17, width=0)
            for side in (0, 1)
        ]
        self._separators = [self.separator(row, columns.splits[row]) for row, pair in enumerate(halves) if pair[1]]

    def separator(self, row: int, split: int) -> QLineF:
        """The stroke before a line's right column, or after a line that has none."""
        boxes, around, margin = self.columns.rows.boxes[row], self.row_boxes[row], self.columns.rows.letter_width / 2
        x = boxes[split].x0 - margin if split < len(boxes) else around.x1 + margin
        return QLineF(x, around.y0, x, around.y1)

    def place_at(self, x: float, y: float) -> tuple[int, int] | None:
        """The line at a point, and the split that makes the word there its first on the right."""
        if not self.row_boxes:
            return None
        rows = self.columns.rows

        def distance(row: int) -> float:
            # By the nearest word, since the two columns' lines need not be level.
            return min(abs(box.cy - y) + max(box.x0 - x, x - box.x1, 0) / 100 for box in rows.boxes[row])

        near = [row for row, box in self.row_boxes.items() if abs(box.cy - y) < box.height / 2 + rows.text_height / 2]
        if not near:
            return None
        row = min(near, key=distance)
        return row, sum(box.x1 < x for box in rows.boxes[row])

    def paint(self, painter: QPainter, view: View, current: int | None) -> None:
        for layer in self._layers:
            layer.paint(painter, view)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(side_colour(True), 2.5))
        painter.drawLines(self._separators)
        for row in self.doubtful:
            box = self.row_boxes[row]
            x = min(box.x1 + view.pixels(8), view.visible.x1 - view.pixels(16))
            draw_tag(painter, view, x, box.y1, "?", theme.colour("review", on_paper=True))
        if current in self.row_boxes:
            box = self.row_boxes[current].padded(self.columns.rows.letter_width, view.pixels(1))
            draw_box(painter, box, theme.colour("text", on_paper=True), fill=0, width=1, dashed=True)


def doubtful_rows(columns: PageColumns) -> frozenset[int]:
    certainties = columns.proposal.certainties if columns.proposal else ()
    return frozenset(row for row, sure in enumerate(certainties) if sure < DOUBTFUL and columns.rows.lines[row])
