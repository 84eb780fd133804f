"""Keeps the print round the value on the card large enough to read."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QPointF

from scanward.page import Box
from scanward.project import PageKey
from scanward.workflows.review.surroundings import block_round, print_height
from scanward_gui.context import Context
from scanward_gui.widgets.controls import make_action

# The height of the print on screen: what is aimed at, what is worth enlarging, and what will do if whole lines show.
READABLE_PIXELS, SMALL_PIXELS, LEGIBLE_PIXELS = 16, 13, 8
COMPACT_PIXELS = 11
"""The height that will do if all values are then in view."""
MARGIN_PIXELS, ROOM_ABOVE_PIXELS = 22, 70
ROOM_FOR_LABEL = 0.4
"""A share of the view's width."""


class Zoom:
    """Sets the scale once for each page, so that the scan stays still from value to value.

    It never zooms out of what the reviewer has chosen to see larger, and can be switched off.
    """

    def __init__(self, context: Context) -> None:
        self._context, self._canvas = context, context.canvas
        self._own_width: float | None = None
        """How wide the page was on screen when this last zoomed it."""
        self._own_view: tuple[PageKey | None, int] | None = None
        self.action = make_action(context, "&Zoom to each value", self._switched, checkable=True)
        self.action.setChecked(True)

    def show(self, box: Box, values: Sequence[Box]) -> None:
        """`values` are the boxes of all values on the page."""
        canvas, page = self._canvas, self._context.page
        if self.action.isChecked() and canvas.page_width and page:
            height = print_height(page, box)
            on_screen = height * canvas.scale
            is_new = self._own_view != (self._context.key, canvas.width())
            block = block_round(page, box, values)
            if on_screen < LEGIBLE_PIXELS or (is_new and (self._is_own or on_screen < SMALL_PIXELS)):
                whole = Box.around([box, *(word.box for word in page.words)])
                filled = Box.around([block, *values])
                self._zoom_for(height, [whole, filled, block, box], filled)
            if block.width <= canvas.view.visible.width:
                self._bring_in(block)
        self._bring_in(box)
        middle = canvas.view.visible.cx
        canvas.reveal(Box(middle, box.y0, middle, box.y1))

    def restore(self) -> None:
        if self._is_own:
            self._canvas.fit()
        self._own_width = self._own_view = None

    @property
    def _is_own(self) -> bool:
        width = self._canvas.scale * self._canvas.page_width
        return self._own_width is not None and math.isclose(width, self._own_width)

    def _zoom_for(self, height: float, areas: Sequence[Box], filled: Box) -> None:
        """As wide as the first of the areas that is then legible, and showing what it can of the `filled` part."""
        canvas = self._canvas
        canvas.fit()
        room = canvas.width() - canvas.verticalScrollBar().sizeHint().width() - 2 * MARGIN_PIXELS
        area = next((area for area in areas if height * room >= LEGIBLE_PIXELS * area.width), None)
        scale = min(READABLE_PIXELS / height, room / max(area.width, 1) if area else math.inf)
        all_in_view = (canvas.height() - 2 * ROOM_ABOVE_PIXELS) / max(filled.height, 1)
        scale = min(scale, all_in_view) if all_in_view * height >= COMPACT_PIXELS else scale
        canvas.zoom(max(scale / canvas.scale, 1))
        seen = canvas.view.visible
        above = max((seen.height - filled.height) / 2, ROOM_ABOVE_PIXELS / canvas.scale)
        canvas.pan(QPointF(seen.cx - area.cx if area else seen.x0, seen.y0 - filled.y0 + above) * canvas.scale)
        self._own_width, self._own_view = canvas.scale * canvas.page_width, (self._context.key, canvas.width())

    def _bring_in(self, box: Box) -> None:
        """Sideways, only if it is out of view, and then with room to its left, where labels stand."""
        canvas, seen = self._canvas, self._canvas.view.visible
        if box.x0 < seen.x0 or box.x1 > seen.x1:
            room = min(ROOM_FOR_LABEL * seen.width, max(seen.width - box.width, 0) / 2)
            canvas.pan(QPointF((seen.x0 - box.x0 + room) * canvas.scale, 0))

    def _switched(self) -> None:
        if not self.action.isChecked():
            self.restore()
