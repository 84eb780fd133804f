"""Questions that are answered by a mark, in Template mode: their actions, and their options on the scan."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction, QPainter

from scanward.extraction.marks.finding.questions import Direction
from scanward.odl.editing.edits import item_at
from scanward.odl.marks import marked_in
from scanward.odl.tree import Marks
from scanward.page import Box
from scanward.workflows.templates.authoring import Draft
from scanward.workflows.templates.drawing import questions
from scanward_gui import theme
from scanward_gui.canvas import View, draw_box
from scanward_gui.modes.template.session import Session

HINT = "Drag a box round the options. Esc goes back."
OUTLINE_GAP = 0.3
"""Of an option's size."""
MOST_GAP_PIXELS = 5


class OptionActions:
    """A plain drag finds most options. These say that the next box holds some, and which way its questions run."""

    def __init__(self, session: Session, action: Callable[..., QAction]) -> None:
        self._session = session
        self._directions: dict[Direction, QAction] = {}
        rows, columns = (
            "Draw tick boxes or o&ptions, a question in each row",
            "Draw tick boxes or options, a &question in each column",
        )
        self._directions["rows"] = action(
            rows, partial(self._arm, "rows"), "Ctrl+K", "mdi6.checkbox-marked-outline", checkable=True
        )
        self._directions["columns"] = action(columns, partial(self._arm, "columns"), "Ctrl+Shift+K", checkable=True)
        self.drawing = tuple(self._directions.values())
        self.total = action("Add up the scores", self._add_total, icon="mdi6.sigma")

    def take_direction(self) -> Direction:
        """It holds for one box."""
        armed = [direction for direction, action in self._directions.items() if action.isChecked()]
        for action in self.drawing:
            action.setChecked(False)
        return armed[0] if armed else ""

    def _arm(self, direction: Direction) -> None:
        for other, action in self._directions.items():
            action.setChecked(action.isChecked() and other == direction)
        if self._directions[direction].isChecked():
            self._session.context.notify(HINT)
        self._session.context.canvas.setFocus()

    def _add_total(self) -> None:
        session = self._session

        def add(draft: Draft) -> None:
            address = questions.add_total(session.project, draft)
            session.reload()
            session.select(address)

        session.edit(add)


def paint_options(painter: QPainter, view: View, session: Session) -> None:
    """Where they were read, or else where the template expects them. Those that are marked are tinted."""
    template, placement = session.draft and session.draft.template, session.placement
    if not template or placement is None or not session.placed:
        return
    read = {value.field: value for value in session.shown_values()[0] if value.options}
    for entry in (each for each in session.entries if each.settings.kind == "marks" and each.zone in placement.zones):
        marks = item_at(template, entry.address).shape
        assert isinstance(marks, Marks)
        value = read.get(entry.path)
        boxes: list[Box] = [each.box for each in value.options] if value else []
        boxes = boxes or [placement.frame.to_page(option.at) for option in marks.options if option.at]
        marked = (marked_in(marks, value.text) if value else None) or ()
        for at, box in enumerate(boxes):
            gap = min(OUTLINE_GAP * min(box.width, box.height), view.pixels(MOST_GAP_PIXELS))
            colour = theme.colour("ok" if at in marked else "accent", on_paper=True)
            if box.shared_area(view.visible):
                draw_box(painter, box.padded(gap, gap), colour, 0.15 * (at in marked), 1, dashed=at not in marked)
