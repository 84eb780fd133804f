"""The name of a field, drawn on the scan."""

from collections.abc import Sequence

from PySide6.QtGui import QPainter

from scanward.page import Box, Word
from scanward_gui import theme
from scanward_gui.canvas import View, draw_tag
from scanward_gui.modes.template.scan.handles import HANDLE_PIXELS

TAG_GAP = 7.0


def draw_name(painter: QPainter, view: View, name: str, zone: Box, level: float, words: Sequence[Word]) -> None:
    """Beside the zone at that `level`, or above it, wherever it is in view and hides the least print."""
    metrics, gap = painter.fontMetrics(), view.pixels(TAG_GAP)
    tag = Box(0, -view.pixels(metrics.height()), view.pixels(metrics.horizontalAdvance(name)) + gap, 0)
    right = tag.moved(zone.x1 + gap, level + tag.height / 2)
    above = tag.moved(zone.x1 - tag.width, zone.y0 - view.pixels(HANDLE_PIXELS))
    left = tag.moved(zone.x0 - gap - tag.width, level + tag.height / 2)

    def hidden(place: Box) -> float:
        near = (word.box for word in words if word.box.y1 > place.y0 and word.box.y0 < place.y1)
        out_of_view = place.area - place.shared_area(view.visible)
        return round(out_of_view + sum(map(place.shared_area, near)))

    place = min(right, above, left, key=hidden)
    draw_tag(painter, view, place.x0, place.y1, name, theme.colour("accent", on_paper=True))
