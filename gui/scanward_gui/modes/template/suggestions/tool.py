"""The suggested fields on the scan."""

from PySide6.QtGui import QPainter

from scanward.page import Box
from scanward_gui.canvas import BoxTool, Pointer, View, draw_box
from scanward_gui.modes.template.scan.name_tag import draw_name
from scanward_gui.modes.template.scan.zone_tool import CLICK_MARGIN, FILL
from scanward_gui.modes.template.suggestions.field_table import SuggestedRow
from scanward_gui.modes.template.suggestions.pane import Suggestions


class TickingTool(BoxTool):
    """Outlines the suggested fields. A click ticks one or takes its tick away, and a drag ticks several."""

    def __init__(self, suggestions: Suggestions) -> None:
        self._suggestions = suggestions

    def clicked(self, pointer: Pointer) -> None:
        if (row := self._row_at(pointer)) is not None:
            row.tick(not row.is_ticked)
            self._suggestions.list.setCurrentItem(row)

    def dragged(self, box: Box, pointer: Pointer) -> None:
        for row in self._suggestions.rows_on_scan:
            if box.contains(row.field.box.cx, row.field.box.cy):
                row.tick()

    def tooltip(self, pointer: Pointer) -> str:
        row = self._row_at(pointer)
        return "" if row is None else row.name

    def paint(self, painter: QPainter, view: View) -> None:
        current = self._suggestions.list.currentItem()
        for row in self._suggestions.rows_on_scan:
            box = row.field.box.padded(view.pixels(2), view.pixels(1.5))
            width = 2 if row is current else 1
            if row.is_ticked:
                draw_box(painter, box, view.colour("accent"), FILL, width)
            else:
                draw_box(painter, box, view.colour("muted"), 0, width, dashed=True)
            if row is current:
                draw_name(painter, view, row.name, box, box.cy, self._suggestions.words)
        super().paint(painter, view)

    def _row_at(self, pointer: Pointer) -> SuggestedRow | None:
        rows = self._suggestions.rows_on_scan
        under = [row for row in rows if row.field.box.padded(CLICK_MARGIN, CLICK_MARGIN).contains(pointer.x, pointer.y)]
        return min(under, key=lambda row: row.field.box.area, default=None)
