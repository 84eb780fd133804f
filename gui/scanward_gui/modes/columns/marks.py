"""A page's column labels drawn over it, and its doubts in a gutter beside it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from scanward.columns.gutter import DrawnRule, splits_at_rule
from scanward.columns.rows import Rows
from scanward.columns.splits import Splits
from scanward.page import Box, Page
from scanward.workflows.columns.pages import PageColumns
from scanward_gui import theme
from scanward_gui.canvas import BoxLayer, View, draw_box, pen

DOUBTFUL, DOUBTFUL_LAYOUT = 0.7, 0.9
"""A pre-labelled line is flagged under the first chance, and the number of columns under the second."""
TINT, TINT_MARGIN = 0.15, 0.12
SIDEWAYS = 100
"""In finding the line at a point, so many pixels sideways count as one up or down."""
# In pixels of the screen.
GUTTER_WIDTH, FLAG_SIZE = 18, 12


def side_colour(right: bool) -> QColor:
    return theme.category(0 if right else 2)


class ColumnMarks:
    """Paints a page's splits, and finds the splits that a point or a rule means.

    `shown` has the page's words where the canvas draws them. There a long line of text may be wrapped into pieces.
    """

    def __init__(self, columns: PageColumns, doubtful: frozenset[int], shown: Page) -> None:
        self.columns, self.doubtful = columns, doubtful
        self.rows = rows = Rows(shown, columns.rows.indexes)
        self.row_boxes = {row: Box.around(boxes) for row, boxes in enumerate(rows.boxes) if boxes}
        self._pieces = {row: self._pieces_of(rows.boxes[row]) for row in self.row_boxes}
        self._layers = [BoxLayer(self._tinted(right), side_colour(right), TINT, width=0) for right in (False, True)]
        splits = enumerate(columns.splits)
        self._separators = [self.separator(row, split) for row, split in splits if split < len(rows.boxes[row])]

    def _pieces_of(self, boxes: Sequence[Box]) -> list[range]:
        wraps = [at for at in range(1, len(boxes)) if self.columns.rows.page.plain and boxes[at].y0 > boxes[at - 1].cy]
        return [range(start, end) for start, end in pairwise([0, *wraps, len(boxes)])]

    def _tinted(self, right: bool) -> Iterator[Box]:
        for row, pieces in self._pieces.items():
            for piece in pieces:
                part = [self.rows.boxes[row][at] for at in piece if (at >= self.columns.splits[row]) == right]
                if part:
                    yield self._padded(Box.around(part))

    def _padded(self, box: Box) -> Box:
        return box.padded(0, TINT_MARGIN * self.rows.text_height)

    def separator(self, row: int, split: int) -> QLineF:
        """The stroke before a line's right column, or after a line that has none."""
        boxes, margin = self.rows.boxes[row], self.rows.letter_width / 3
        piece = next((piece for piece in self._pieces[row] if split in piece), self._pieces[row][-1])
        around = self._padded(Box.around(boxes[at] for at in piece))
        x = boxes[split].x0 - margin if split < len(boxes) else around.x1 + margin
        return QLineF(x, around.y0, x, around.y1)

    def place_at(self, x: float, y: float) -> tuple[int, int] | None:
        """The line at a point, and the split that makes the word there its first on the right."""
        near = []
        for row, pieces in self._pieces.items():
            for piece in pieces:
                boxes = self.rows.boxes[row][piece.start : piece.stop]
                around = Box.around(boxes)
                if abs(around.cy - y) < around.height / 2 + self.rows.text_height / 2:
                    # By the nearest word, since the two columns' lines need not be level.
                    distance = min(abs(box.cy - y) + max(box.x0 - x, x - box.x1, 0) / SIDEWAYS for box in boxes)
                    near.append((distance, row, piece.start + sum(box.x1 < x for box in boxes)))
        return min(near)[1:] if near else None

    def splits_by(self, rule: DrawnRule) -> Splits:
        """A wrapped line is parted in its first piece, and is all left where the rule passes beyond that."""
        lines = self.rows.indexes
        firsts = tuple(line[: len(self._pieces[row][0])] if line else () for row, line in enumerate(lines))
        page = replace(self.rows.page, plain=self.columns.rows.page.plain)
        splits = list(self.columns.splits)
        for row, split in splits_at_rule(Rows(page, firsts), rule).items():
            splits[row] = split if split < len(firsts[row]) else len(lines[row])
        return tuple(splits)

    def paint(self, painter: QPainter, view: View, current: int | None) -> None:
        for layer in self._layers:
            layer.paint(painter)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(side_colour(True), 2.5))
        painter.drawLines(self._separators)
        if current in self.row_boxes:
            box = self._padded(self.row_boxes[current]).padded(view.pixels(3), view.pixels(1))
            draw_box(painter, box, theme.colour("text", on_paper=True), fill=0, width=1, dashed=True)
        if self.doubtful:
            self._paint_gutter(painter, view)

    def _paint_gutter(self, painter: QPainter, view: View) -> None:
        """Left of the words, or at the window's edge once that has scrolled away. Drawn in the screen's pixels."""
        painter.scale(1 / view.scale, 1 / view.scale)
        visible = view.visible.scaled(view.scale)
        left = min(box.x0 for box in self.row_boxes.values()) * view.scale - GUTTER_WIDTH
        if left < visible.x0:
            left = visible.x0
            painter.fillRect(QRectF(left, visible.y0, GUTTER_WIDTH - 2, visible.height), theme.desk())
        font = painter.font()
        font.setPixelSize(FLAG_SIZE - 1)
        font.setBold(True)
        painter.setFont(font)
        painter.setBrush(theme.colour("review", on_paper=True))
        painter.setPen(pen(QColor("white"), 0.5))
        for row in sorted(self.doubtful):
            flag = QRectF(left + 2, self.rows.boxes[row][0].cy * view.scale - FLAG_SIZE / 2, FLAG_SIZE, FLAG_SIZE)
            painter.drawRoundedRect(flag, 3, 3)
            painter.drawText(flag, Qt.AlignmentFlag.AlignCenter, "?")


def doubtful_rows(columns: PageColumns) -> frozenset[int]:
    certainties = columns.proposal.certainties if columns.proposal else ()
    return frozenset(row for row, sure in enumerate(certainties) if sure < DOUBTFUL and columns.rows.lines[row])
