"""Turns drawn boxes into fields, in the background, since a box may have to be read from the scan."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QObject

from scanward.extraction.marks.finding.questions import Direction
from scanward.odl.resolve import Address
from scanward.page import Box, Page
from scanward.project import PageKey
from scanward.workflows.templates import authoring
from scanward.workflows.templates.drawing import boxes, pen_boxes, questions
from scanward_gui.modes.template.session import Session
from scanward_gui.widgets import controls


@dataclass(slots=True)
class _Drawn:
    """A box for the template of that `name`, or with none for a new one."""

    name: str | None
    key: PageKey
    page: Page
    box: Box
    by_hand: bool
    direction: Direction


class BoxQueue(QObject):
    """One box at a time and in order, since each builds on the template that the last one left."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._context = session, session.context
        self._waiting: deque[_Drawn] = deque()

    @property
    def boxes_shown(self) -> list[Box]:
        """Those on the page in view that are not fields yet."""
        return [each.box for each in self._waiting if each.key == self._context.key]

    def add(
        self, name: str | None, key: PageKey, page: Page, box: Box, *, by_hand: bool = False, direction: Direction = ""
    ) -> None:
        """`by_hand` says that it is a space for handwriting, and a `direction` that it holds options."""
        self._waiting.append(_Drawn(name, key, page, box, by_hand, direction))
        self._context.canvas.update_overlay()
        if len(self._waiting) == 1:
            self._start()

    def _start(self) -> None:
        drawn, project = self._waiting[0], self._context.project
        draft = authoring.draft_of(project, drawn.name) if drawn.name else None
        where = project, draft, drawn.page, drawn.box, drawn.key

        def work() -> boxes.Addition:
            if drawn.by_hand and not drawn.direction:
                return pen_boxes.addition_for(*where, by_hand=True)
            return questions.addition_for(*where, drawn.direction)

        self._context.jobs.run(work, self._done, failed=self._failed)

    def _done(self, addition: boxes.Addition) -> None:
        drawn, session = self._waiting[0], self._session
        if addition.draft and authoring.draft_of(session.project, addition.draft.name) != addition.draft:
            drawn.name = drawn.name if drawn.name in session.project.templates.names() else session.name
            self._start()  # It was edited meanwhile.
            return
        try:
            added = boxes.keep(session.project, addition)
        except Exception as error:
            self._failed(error)
            return
        for each in self._waiting:
            if each.name is None and each.key == drawn.key:  # Boxes drawn in quick succession make one template.
                each.name = added.name
        if drawn.key == self._context.key:
            session.choose(added.name)
            self._select_first(added.fields)
            self._context.canvas.reveal(drawn.box)
        count = controls.counted(len(added.fields), "field")
        if added.note:
            self._context.notify(f"{added.note} Undo takes that back.")
        elif addition.draft is None:
            self._context.notify(f"Added {count} to a new template, {added.name}.")
        elif len(added.fields) > 1:
            self._context.notify(f"Added {count}.")
        self._next()

    def _select_first(self, fields: Sequence[Address]) -> None:
        """Or their table, whose settings come before those of its columns."""
        first = next((entry for entry in self._session.entries if entry.address in fields[:1]), None)
        self._session.select((first.table or first.address) if first else None)

    def _failed(self, error: Exception) -> None:
        self._next()
        self._session.explain(error)

    def _next(self) -> None:
        self._waiting.popleft()
        self._context.canvas.update_overlay()
        if self._waiting:
            self._start()
