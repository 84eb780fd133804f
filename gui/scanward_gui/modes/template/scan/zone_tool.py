"""On the scan: drawing a box, and choosing, moving and resizing a zone."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QPainter

from scanward.extraction.values import Value
from scanward.odl.fields import unnumbered
from scanward.page import Box
from scanward.workflows.templates import authoring
from scanward.workflows.templates.authoring import Draft
from scanward_gui import theme
from scanward_gui.canvas import BoxLayer, BoxTool, Pointer, View, draw_box
from scanward_gui.modes.template.scan.handles import (
    FAR_CORNER,
    SMALLEST_SIDE,
    WHOLE_ZONE,
    Handle,
    cursor_for,
    handle_at,
    handle_boxes,
    pulled,
)
from scanward_gui.modes.template.scan.name_tag import draw_name
from scanward_gui.modes.template.scan.options import paint_options
from scanward_gui.modes.template.session import Session
from scanward_gui.modes.template.states import MISSING, TROUBLE, TRUSTED, explained, state_of

NUDGE_PIXELS = 4.0
CLICK_MARGIN = 2
ZONE_OPACITY, ZONE_FILL, FILL, SELECTED_FILL = 0.6, 0.04, 0.08, 0.16
_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}


class ZoneTool(BoxTool):
    """Shows zones and values on the scan, and lets the author draw and move zones.

    Only a zone that was clicked has handles. Zones lie edge to edge, and the next box must not catch the last.
    """

    def __init__(
        self, session: Session, drawn: Callable[[Box], None], opened: Callable[[], None], menu: Callable[[], None]
    ) -> None:
        self._session, self._drawn, self._opened, self._menu = session, drawn, opened, menu
        self._drag: tuple[Pointer, Handle] | None = None
        self._pulled: Box | None = None
        self._step: str | None = None

    def hover(self, pointer: Pointer) -> None:
        self.cursor = cursor_for(self._handle(pointer))

    def press(self, pointer: Pointer) -> None:
        self._session.about_to_act.emit()
        if (handle := self._handle(pointer)) is None:
            super().press(pointer)
        else:
            self._drag = pointer, handle

    def move(self, pointer: Pointer) -> None:
        if self._drag is None:
            super().move(pointer)
        elif box := self._active_box():
            start, handle = self._drag
            x, y = pointer.x - start.x, pointer.y - start.y
            if self._pulled or max(abs(x), abs(y)) > pointer.reach / 2:
                self._pulled = pulled(box, handle, x, y)

    def release(self, pointer: Pointer) -> None:
        if self._drag is None:
            super().release(pointer)
            return
        self.move(pointer)
        box = self._pulled
        self._drag = self._pulled = None
        if box:
            self._put(box)
        else:
            self.clicked(pointer)

    def cancel(self) -> None:
        super().cancel()
        self._drag = self._pulled = None

    def dragged(self, box: Box, pointer: Pointer) -> None:
        self._drawn(box.padded(max(SMALLEST_SIDE - box.width, 0) / 2, max(SMALLEST_SIDE - box.height, 0) / 2))

    def clicked(self, pointer: Pointer) -> None:
        session, value = self._session, self._value_at(pointer)
        zones = session.zones if session.placed else {}
        under = [address for address, box in zones.items() if box.contains(pointer.x, pointer.y)]
        zone = min(under, key=lambda address: zones[address].area, default=None)
        if value and (entry := session.entry_at(unnumbered(value.field))):
            session.select(entry.address, entry.zone)
        else:
            inside = (entry.address for entry in session.entries if zone and entry.address[: len(zone)] == zone)
            session.select(next(inside, None), zone)
        self.hover(pointer)

    def double_click(self, pointer: Pointer) -> None:
        self._opened()

    def context_menu(self, pointer: Pointer) -> None:
        self.clicked(pointer)
        self._menu()

    def tooltip(self, pointer: Pointer) -> str:
        value = self._value_at(pointer)
        return explained([value], self._session.shown_values().settled) if value else ""

    def key(self, event: QKeyEvent) -> bool:
        box, step = self._active_box(), _ARROWS.get(Qt.Key(event.key()))
        if box is None or step is None:
            return False
        handle = FAR_CORNER if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else WHOLE_ZONE
        self._put(pulled(box, handle, step[0] * NUDGE_PIXELS, step[1] * NUDGE_PIXELS), event.isAutoRepeat())
        return True

    def paint(self, painter: QPainter, view: View) -> None:
        session, accent = self._session, view.colour("accent")
        others = dict(session.zones)
        selected = others.pop(session.selected_zone, None) if session.selected_zone else None
        selected = self._pulled or selected
        fits = session.placement is not None and session.placement.matches
        colour = theme.translucent(accent if fits else view.colour("muted"), ZONE_OPACITY)
        BoxLayer(others.values(), colour, ZONE_FILL, dashed=not fits).paint(painter)
        if selected:
            draw_box(painter, selected, accent, FILL)
        self._paint_name(painter, view, selected, self._paint_values(painter, view))
        paint_options(painter, view, session)
        if selected and session.active_zone:
            BoxLayer(handle_boxes(selected, view), accent, 1.0).paint(painter)
        super().paint(painter, view)

    def _paint_values(self, painter: QPainter, view: View) -> Box | None:
        """Gives the box of the selected field's first value."""
        values, settled = self._session.shown_values()
        entry, first = self._session.entry, None
        for value in values:
            state = state_of([value], settled)
            is_shown_by_its_options = value.options and state is TRUSTED
            if value.box and (value.text or state is MISSING) and not is_shown_by_its_options:
                is_selected = entry is not None and unnumbered(value.field) == entry.path
                box = value.box.padded(view.pixels(1.5), view.pixels(1))
                fill = SELECTED_FILL if is_selected else FILL
                draw_box(painter, box, view.colour(state.tone), fill, 1, dashed=state in TROUBLE)
                if is_selected and first is None:
                    first = box
        return first

    def _paint_name(self, painter: QPainter, view: View, zone: Box | None, value: Box | None) -> None:
        entry, page, near = self._session.entry, self._session.context.page, value or zone
        if entry and entry.settings.name and near and not self._pulled:
            draw_name(painter, view, entry.settings.name, zone or near, near.cy, page.words if page else ())

    def _active_box(self) -> Box | None:
        session = self._session
        return session.zones.get(session.active_zone) if session.active_zone else None

    def _handle(self, pointer: Pointer) -> Handle | None:
        box = self._active_box()
        return handle_at(box, pointer) if box and not pointer.shift else None

    def _value_at(self, pointer: Pointer) -> Value | None:
        for value in self._session.shown_values().values:
            if value.box and value.text and value.box.padded(CLICK_MARGIN, CLICK_MARGIN).contains(pointer.x, pointer.y):
                return value
        return None

    def _put(self, box: Box, goes_on: bool = False) -> None:
        """Saves the active zone's new place. A key that is held `goes_on` with the last step, to be undone as one."""
        session, address, placement = self._session, self._session.active_zone, self._session.placement

        def save(draft: Draft) -> None:
            if address and placement:
                join = self._step if goes_on else None
                self._step = authoring.move_zone(session.project, draft, address, placement.registration, box, join)
                # Shown at once, so that the zone does not jump back while the template is laid on the page again.
                placement.zones[address] = box

        session.edit(save)
