"""Zooming in for drawing. A page that is fitted whole above the grid is too small to draw on."""

from statistics import median

from scanward_gui.context import Context

LEGIBLE_PIXELS = 18
"""The height of a word on screen that is enough. At the window's width, a till roll would show only a few lines."""


class DrawingZoom:
    """Fits the page's width while the mode is shown, unless the author has chosen a zoom."""

    def __init__(self, context: Context) -> None:
        self._context, self._canvas = context, context.canvas
        self._is_zoomed = False

    def zoom_in(self) -> None:
        canvas, seen = self._canvas, self._canvas.view.visible
        if canvas.page_width and seen.width >= canvas.page_width and seen.height >= canvas.page_height:
            self._is_zoomed = True
            self._fit_width()

    def page_changed(self) -> None:
        if self._is_zoomed and self._canvas.fits_width:
            self._fit_width()

    def restore(self) -> None:
        if self._is_zoomed and self._canvas.view.visible.width >= self._canvas.page_width:
            self._canvas.fit()
        self._is_zoomed = False

    def _fit_width(self) -> None:
        page = self._context.page
        height = median(word.box.height for word in page.words) if page and page.words else 0
        self._canvas.fit_width(LEGIBLE_PIXELS / max(height, 1))
