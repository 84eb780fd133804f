"""The canvas: paints the page and its overlay, and hands the pointer to a tool."""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFocusEvent,
    QHelpEvent,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip

from scanward.page import Box, Page
from scanward_gui import theme
from scanward_gui.canvas.overlay import Ground, OverlayPainter, View
from scanward_gui.canvas.picture import Picture, paint_words
from scanward_gui.canvas.tools import Pointer, Tool
from scanward_gui.canvas.viewport import PageViewport
from scanward_gui.widgets import controls

REACH_PIXELS = 6.0
ZOOM_STEP, WHEEL_NOTCH = 1.25, 120
PLAIN_TEXT_BORDER = 20
BARE_KEY = Qt.Key.Key_B


class Scene(Protocol):
    """Whatever is in charge of the canvas."""

    @property
    def tool(self) -> Tool: ...

    def paint(self, painter: QPainter, view: View) -> None: ...


class Canvas(PageViewport):
    """The widget that shows the page with a mode's overlay."""

    def __init__(self) -> None:
        super().__init__()
        self.bare = False
        """While its key is held, the scan has nothing over it."""
        self._scene: Scene | None = None
        self._content: Picture | Page | None = None
        self._given: tuple[float, float, Picture | Page | None] = 0, 0, None
        self._typesetter: Callable[[Page], Page] | None = None
        self._backdrop: tuple[object, QImage] | None = None
        self._shown = self._space_held = False
        self._border = 0
        self._pan_from: QPointF | None = None
        self._pressed: Tool | None = None
        self.setAccessibleName("Scan")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.viewport().setMouseTracking(True)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    @property
    def tool(self) -> Tool:
        return self._scene.tool if self._scene and self._shown else Tool()

    def set_scene(self, scene: Scene | None) -> None:
        self.cancel()
        self._scene = scene
        self._show_cursor()

    def show_page(self, width: float, height: float, content: Picture | Page | None) -> None:
        """A page of no size is no page. A `Page` is drawn from its words, and None is blank paper."""
        self._given = width, height, content
        self._border = 0
        if isinstance(content, Page) and content.plain:
            self._border = PLAIN_TEXT_BORDER
            if self._typesetter:
                content = self._typesetter(content)
                width, height = content.width, content.height
        if content is not self._content:
            self._content, self._backdrop = content, None
        self._shown = bool(width and height)
        self.set_page_size(width, height, self._border)
        self.update_overlay()

    def set_typesetter(self, typesetter: Callable[[Page], Page] | None) -> None:
        """A typesetter gives plain text other boxes to be drawn in, by which the overlay and the pointer then go."""
        self._typesetter = typesetter
        self.show_page(*self._given)

    def as_drawn(self, box: Box) -> Box:
        """Where a box of the page is on the canvas. In text that was set anew, that is where its lines are."""
        given, drawn = self._given[2], self._content
        if not isinstance(given, Page) or not isinstance(drawn, Page) or given.plain == drawn.plain:
            return box
        lines = {word.line for word in given.words if word.box.y_overlap(box) > 0}
        boxes = [word.box for word in drawn.words if word.line in lines]
        return Box.around(boxes) if boxes else box

    def update_overlay(self) -> None:
        self.viewport().update()

    def cancel(self) -> None:
        (self._pressed or self.tool).cancel()
        self._pressed = None
        self.update_overlay()

    def hold(self, event: QKeyEvent) -> bool:
        """Whether this is the press or release of a key that acts for as long as it is down."""
        down = event.type() == QEvent.Type.KeyPress
        if event.key() not in (Qt.Key.Key_Space, BARE_KEY) or (down and event.modifiers()):
            return False
        if not event.isAutoRepeat():
            if event.key() == BARE_KEY:
                self.bare = down
            else:
                self._space_held = down
            self._show_cursor()
            self.update_overlay()
        return True

    def let_go(self) -> None:
        """A key's release goes unseen once the focus is elsewhere."""
        self.bare = self._space_held = False
        self._show_cursor()
        self.update_overlay()

    def paintEvent(self, event: QPaintEvent) -> None:
        view = replace(self.view, ground=self._content.ground if isinstance(self._content, Picture) else Ground.PAPER)
        painter = OverlayPainter(self.viewport())
        painter.ground = view.ground
        with painter:
            painter.drawImage(0, 0, self._backdrop_for(view))
            if self._scene and self._shown and not self.bare:
                self._enter_page(painter)
                for layer in (self._scene, self._scene.tool):
                    painter.save()
                    layer.paint(painter, view)
                    painter.restore()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(ZOOM_STEP ** (event.angleDelta().y() / WHEEL_NOTCH), event.position())
        else:
            super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        left = event.button() == Qt.MouseButton.LeftButton
        if event.button() == Qt.MouseButton.MiddleButton or (left and self._space_held):
            self._pan_from = event.position()
        elif left:
            self._pressed = self.tool
            self._give(self._pressed.press, event)
        self._show_cursor()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pan_from is not None:
            moved = QPointF((event.position() - self._pan_from).toPoint())
            self._pan_from += moved
            self.pan(moved)
        elif self._pressed:
            self._give(self._pressed.move, event)
        else:
            self.tool.hover(self._pointer(event.position(), event.modifiers()))
        self._show_cursor()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._pan_from = None
        if event.button() == Qt.MouseButton.LeftButton and (tool := self._pressed):
            self._pressed = None
            self._give(tool.release, event)
        self._show_cursor()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and not self._space_held:
            self._give(self.tool.double_click, event)
        else:
            self.mousePressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.tool.context_menu(self._pointer(QPointF(event.pos()), event.modifiers()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.tool.key(event):
            self.update_overlay()
        elif not self.hold(event):
            super().keyPressEvent(event)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if not self.hold(event):
            super().keyReleaseEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.let_go()
        super().focusOutEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            text = self.tool.tooltip(self._pointer(QPointF(event.pos()), Qt.KeyboardModifier.NoModifier))
            QToolTip.showText(event.globalPos(), controls.tooltip(text), self)
            return True
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom(1 + event.value(), event.position())
            return True
        return super().viewportEvent(event)

    def _pointer(self, position: QPointF, modifiers: Qt.KeyboardModifier) -> Pointer:
        point, border = self.to_image(position), self._border / self.scale
        paper = Box(0, 0, self.page_width, self.page_height).padded(border, border)
        return Pointer(
            min(max(point.x(), 0), self.page_width),
            min(max(point.y(), 0), self.page_height),
            REACH_PIXELS / self.scale,
            bool(modifiers & Qt.KeyboardModifier.ShiftModifier),
            bool(modifiers & Qt.KeyboardModifier.ControlModifier),
            not paper.contains(point.x(), point.y()),
        )

    def _give(self, handler: Callable[[Pointer], None], event: QMouseEvent) -> None:
        self.update_overlay()
        handler(self._pointer(event.position(), event.modifiers()))

    def _show_cursor(self) -> None:
        resting = Qt.CursorShape.OpenHandCursor if self._space_held else self.tool.cursor
        self.viewport().setCursor(resting if self._pan_from is None else Qt.CursorShape.ClosedHandCursor)

    def _enter_page(self, painter: QPainter) -> None:
        painter.translate(self.origin)
        painter.scale(self.scale, self.scale)

    def _backdrop_for(self, view: View) -> QImage:
        """All that is under the overlay, kept for as long as only the overlay changes."""
        ratio, desk = self.viewport().devicePixelRatioF(), theme.desk()
        state = view, ratio, desk, self._shown, self.page_width, self.page_height
        if self._backdrop and self._backdrop[0] == state:
            return self._backdrop[1]
        size = self.viewport().size() * ratio
        image = self._backdrop[1] if self._backdrop else QImage()
        if image.size() != size:
            image = QImage(size, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(ratio)
        image.fill(desk)
        if self._shown:
            with QPainter(image) as painter:
                painter.setFont(self.font())
                self._paint_paper(painter, view, self.to_widget(Box(0, 0, self.page_width, self.page_height)))
        self._backdrop = state, image
        return image

    def _paint_paper(self, painter: QPainter, view: View, paper: QRectF) -> None:
        paper = paper.adjusted(-self._border, -self._border, self._border, self._border)
        painter.setPen(QColor(0, 0, 0, 45))
        painter.drawRect(paper.adjusted(-1, -1, 0, 0))
        if not isinstance(self._content, Picture):
            painter.fillRect(paper, Qt.GlobalColor.white)
        self._enter_page(painter)
        if isinstance(self._content, Picture):
            self._content.paint(painter, view, self.page_width, self.page_height)
        elif self._content:
            paint_words(painter, view, self._content)
