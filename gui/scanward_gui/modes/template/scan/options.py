"""Questions that are answered by a mark, in Template mode: their actions, and their options on the scan."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction, QPainter

from scanward.extraction.marks.finding.questions import Direction
from scanward.extraction.values import Value
from scanward.odl.editing.edits import item_at
from scanward.odl.marks import marked_in
from scanward.odl.tree import Marks
from scanward.workflows.templates.placement import Placement
from scanward_gui import theme
from scanward_gui.canvas import View, draw_box
from scanward_gui.context import Context
from scanward_gui.modes.template.session import Session

ROWS = "Draw tick boxes or o&ptions, a question in each row"
COLUMNS = "Draw tick boxes or options, a &question in each column"
MARKED_FILL = 0.15
HINT = "Drag a box round the options. Esc goes back."
OUTLINE_GAP = 0.3
"""Of an option's size."""
MOST_GAP_PIXELS = 5


class OptionActions:
    """A plain drag finds most options. These say that the next box holds some, and which way its questions run."""

    def __init__(self, context: Context, make_action: Callable[..., QAction]) -> None:
        self._context = context
        rows = make_action(ROWS, partial(self._arm, "rows"), "Ctrl+K", "mdi6.table-row", checkable=True)
        columns = make_action(
            COLUMNS, partial(self._arm, "columns"), "Ctrl+Shift+K", "mdi6.table-column", checkable=True
        )
        self.actions = rows, columns
        self._directions: dict[Direction, QAction] = {"rows": rows, "columns": columns}

    def take_direction(self) -> Direction:
        """Empty if none is chosen. A choice holds for one box."""
        armed = [direction for direction, action in self._directions.items() if action.isChecked()]
        for action in self.actions:
            action.setChecked(False)
        return armed[0] if armed else ""

    def _arm(self, direction: Direction) -> None:
        for other, action in self._directions.items():
            action.setChecked(action.isChecked() and other == direction)
        if self._directions[direction].isChecked():
            self._context.notify(HINT)
        self._context.canvas.setFocus()


def paint_options(painter: QPainter, view: View, session: Session) -> None:
    """Where they were read, or else where the template expects them. Those that are marked are tinted."""
    template, placement = session.template, session.placement
    if template is None or placement is None or not session.placed:
        return
    read = {value.field: value for value in session.shown_values().values if value.options}
    for entry in session.entries:
        if entry.settings.kind == "marks" and entry.zone in placement.zones:
            marks = item_at(template, entry.address).shape
            assert isinstance(marks, Marks)
            _paint_question(painter, view, marks, read.get(entry.path), placement)


def _paint_question(painter: QPainter, view: View, marks: Marks, value: Value | None, placement: Placement) -> None:
    if value:
        boxes, marked = [option.box for option in value.options], marked_in(marks, value.text) or ()
    else:
        boxes, marked = [placement.registration.to_page(option.at) for option in marks.options if option.at], ()
    for at, box in enumerate(boxes):
        if box.shared_area(view.visible):
            gap = min(OUTLINE_GAP * min(box.width, box.height), view.pixels(MOST_GAP_PIXELS))
            is_marked = at in marked
            colour = theme.colour("ok" if is_marked else "accent", on_paper=True)
            draw_box(painter, box.padded(gap, gap), colour, MARKED_FILL if is_marked else 0, 1, dashed=not is_marked)
