"""The page view and its overlays. It knows no mode."""

from scanward_gui.canvas.overlay import BoxLayer, Ground, View, draw_box, draw_tag, pen, to_rect
from scanward_gui.canvas.picture import Picture, to_qimage
from scanward_gui.canvas.tools import BoxTool, Pointer, Tool
from scanward_gui.canvas.view import Canvas

__all__ = [
    "BoxLayer",
    "BoxTool",
    "Canvas",
    "Ground",
    "Picture",
    "Pointer",
    "Tool",
    "View",
    "draw_box",
    "draw_tag",
    "pen",
    "to_qimage",
    "to_rect",
]
