"""On the scan: drawing a box, and choosing, moving and resizing a zone."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QPainter

from scanward.extraction.values import Value
from scanward.odl.fields import unnumbered
from scanward.page import Box, Word
from scanward.workflows.templates import authoring
from scanward.workflows.templates.authoring import Draft
from scanward_gui import theme
from scanward_gui.canvas import BoxLayer, BoxTool, Pointer, View, draw_box, draw_tag
from scanward_gui.modes.template.scan.options import paint_options
from scanward_gui.modes.template.session import Session
from scanward_gui.modes.template.states import explained, state_of

Grip = tuple[int, int]
"""The sides that a drag moves, across and down: -1 the near one, 1 the far one, 0 neither; (0, 0) moves all."""

HANDLE_PIXELS, NUDGE_PIXELS, SMALLEST_SIDE, TAG_GAP = 3.0, 4.0, 4.0, 7.0
_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}


def grip_at(box: Box, pointer: Pointer) -> Grip | None:
    """The middle of a zone always moves it, however thin it is on screen."""

    def side(at: float, near: float, far: float) -> int:
        inside = min(pointer.reach, (far - near) / 4)
        return -1 if at < near + inside else int(at > far - inside)

    if not box.padded(pointer.reach, pointer.reach).contains(pointer.x, pointer.y):
        return None
    return side(pointer.x, box.x0, box.x1), side(pointer.y, box.y0, box.y1)


def pulled(box: Box, grip: Grip, x: float, y: float) -> Box:
    if grip == (0, 0):
        return box.moved(max(x, min(-box.x0, 0)), max(y, min(-box.y0, 0)))
    return Box(
        min(box.x0 + x * (grip[0] < 0), box.x1 - SMALLEST_SIDE),
        min(box.y0 + y * (grip[1] < 0), box.y1 - SMALLEST_SIDE),
        max(box.x1 + x * (grip[0] > 0), box.x0 + SMALLEST_SIDE),
        max(box.y1 + y * (grip[1] > 0), box.y0 + SMALLEST_SIDE),
    )


def _cursor(grip: Grip | None) -> Qt.CursorShape:
    shapes = Qt.CursorShape
    if grip is None or grip == (0, 0):
        return shapes.CrossCursor if grip is None else shapes.SizeAllCursor
    if not all(grip):
        return shapes.SizeHorCursor if grip[0] else shapes.SizeVerCursor
    return shapes.SizeFDiagCursor if grip[0] == grip[1] else shapes.SizeBDiagCursor


def draw_name(painter: QPainter, view: View, name: str, zone: Box, level: float, words: Sequence[Word]) -> None:
    """Beside the zone or above it, wherever it is in view and hides the least print."""
    metrics, gap = painter.fontMetrics(), view.pixels(TAG_GAP)
    tag = Box(0, -view.pixels(metrics.height()), view.pixels(metrics.horizontalAdvance(name)) + gap, 0)
    beside, above = level + tag.height / 2, zone.y0 - view.pixels(HANDLE_PIXELS)
    corners = (zone.x1 + gap, beside), (zone.x1 - tag.width, above), (zone.x0 - gap - tag.width, beside)

    def hidden(place: Box) -> float:
        near = (word.box for word in words if word.box.y1 > place.y0 and word.box.y0 < place.y1)
        return round(place.area - place.shared_area(view.visible) + sum(map(place.shared_area, near)))

    place = min((tag.moved(x, y) for x, y in corners), key=hidden)
    draw_tag(painter, view, place.x0, place.y1, name, theme.colour("accent", on_paper=True))


class TakingTool(BoxTool):
    """Draws boxes round example values.

    For examples, where the zones of the template in hand would only be in the way.
    """

    def __init__(self, drawn: Callable[[Box], None]) -> None:
        self._drawn = drawn

    def dragged(self, box: Box, pointer: Pointer) -> None:
        self._drawn(box)


class ZoneTool(BoxTool):
    """Shows zones and values on the scan, and lets the author draw and move zones.

    Only a zone that was clicked has handles. Zones lie edge to edge, and the next box must not catch the last.
    """

    def __init__(
        self, session: Session, drawn: Callable[[Box], None], opened: Callable[[], None], menu: Callable[[], None]
    ) -> None:
        self._session, self._drawn, self._opened, self._menu = session, drawn, opened, menu
        self._drag: tuple[Pointer, Grip] | None = None
        self._pulled: Box | None = None
        self._step: str | None = None

    def hover(self, pointer: Pointer) -> None:
        self.cursor = _cursor(self._grip(pointer))

    def press(self, pointer: Pointer) -> None:
        self._session.about_to_act.emit()
        if (grip := self._grip(pointer)) is None:
            super().press(pointer)
        else:
            self._drag = pointer, grip

    def move(self, pointer: Pointer) -> None:
        if self._drag is None:
            super().move(pointer)
        elif box := self._gripped_box():
            start, grip = self._drag
            x, y = pointer.x - start.x, pointer.y - start.y
            if self._pulled or max(abs(x), abs(y)) > pointer.reach / 2:
                self._pulled = pulled(box, grip, x, y)

    def release(self, pointer: Pointer) -> None:
        if self._drag is None:
            super().release(pointer)
            return
        self.move(pointer)
        box, self._drag, self._pulled = self._pulled, None, None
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
        return explained([value], self._session.shown_values()[1]) if value else ""

    def key(self, event: QKeyEvent) -> bool:
        box, step = self._gripped_box(), _ARROWS.get(Qt.Key(event.key()))
        if box is None or step is None:
            return False
        grip = (1, 1) if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else (0, 0)
        self._put(pulled(box, grip, step[0] * NUDGE_PIXELS, step[1] * NUDGE_PIXELS), event.isAutoRepeat())
        return True

    def paint(self, painter: QPainter, view: View) -> None:
        session, accent = self._session, view.colour("accent")
        zones = dict(session.zones)
        chosen = session.gripped or (session.entry.zone if session.entry else None)
        box = zones.pop(chosen, None) if chosen else None
        fits = session.placement is not None and session.placement.matches
        colour = accent if fits else view.colour("muted")
        BoxLayer(zones.values(), theme.translucent(colour, 0.6), 0.04, dashed=not fits).paint(painter, view)
        if box := self._pulled or box:
            draw_box(painter, box, accent, 0.08, 1.5)
        self._paint_values(painter, view, box)
        paint_options(painter, view, session)
        if box and session.gripped:
            size = view.pixels(HANDLE_PIXELS)
            points = [(x, y) for x in (box.x0, box.cx, box.x1) for y in (box.y0, box.cy, box.y1)]
            roomy = box.height > 6 * size
            handles = [Box(x, y, x, y).padded(size, size) for x, y in points if y != box.cy or (roomy and x != box.cx)]
            BoxLayer(handles, accent, 1.0).paint(painter, view)
        super().paint(painter, view)

    def _paint_values(self, painter: QPainter, view: View, zone: Box | None) -> None:
        values, settled = self._session.shown_values()
        entry, chosen = self._session.entry, []
        for value in values:
            tone = state_of([value], settled).tone
            if value.box and (value.text or tone == "error") and not (value.options and tone == "ok"):
                own = entry is not None and unnumbered(value.field) == entry.path
                box, colour = value.box.padded(view.pixels(1.5), view.pixels(1)), view.colour(tone)
                draw_box(painter, box, colour, 0.16 if own else 0.08, 1, tone in ("review", "error"))
                chosen += [box] * own
        if entry and entry.settings.name and not self._pulled and (near := chosen[0] if chosen else zone):
            words = page.words if (page := self._session.context.page) else ()
            draw_name(painter, view, entry.settings.name, zone or near, near.cy, words)

    def _gripped_box(self) -> Box | None:
        session = self._session
        return session.zones.get(session.gripped) if session.gripped else None

    def _grip(self, pointer: Pointer) -> Grip | None:
        box = self._gripped_box()
        return grip_at(box, pointer) if box and not pointer.shift else None

    def _value_at(self, pointer: Pointer) -> Value | None:
        boxed = ((value, value.box) for value in self._session.shown_values()[0] if value.box and value.text)
        return next((value for value, box in boxed if box.padded(2, 2).contains(pointer.x, pointer.y)), None)

    def _put(self, box: Box, goes_on: bool = False) -> None:
        session, address, placement = self._session, self._session.gripped, self._session.placement

        def save(draft: Draft) -> None:
            if address and placement:
                join = self._step if goes_on else None
                self._step = authoring.move_zone(session.project, draft, address, placement.frame, box, join)
                # Shown at once, so that the zone does not jump back while the template is laid on the page again.
                placement.zones[address] = box

        session.edit(save)
