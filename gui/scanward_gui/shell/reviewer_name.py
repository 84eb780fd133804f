"""Whose name decisions are recorded under: asked at the first decision, and whenever a reviewer's copy is opened."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal

from scanward.project.types import FIRST_REVIEWERS, SECOND_REVIEWER
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.support.jobs import ignore
from scanward_gui.support.preferences import Preferences

FIRST = "What is your name? It is recorded with your decisions and signatures, and exports show it."
CHANGE = "Your decisions are recorded under this name from now on."
SECOND = "This is a second reviewer's copy, without the first reviewer's answers. What is your name?"


class ReviewerName(QObject):
    """Asks for the reviewer's name, and remembers it.

    A name given in a copy stays with the copy: the computer may be the first reviewer's.
    """

    changed = Signal()

    def __init__(self, context: Context, preferences: Preferences) -> None:
        super().__init__(context)
        self._context, self._project, self._preferences = context, context.project, preferences
        self._first: list[str] | None = self._project.settings.get(FIRST_REVIEWERS)
        own = preferences.text("reviewer")
        self._suggested = self._project.settings.get(SECOND_REVIEWER) or ("" if self._is_first(own) else own)
        self._project.reviewer = self._suggested or self._project.reviewer
        context.reviewer_is_named = bool(own) and self._first is None
        context.name_requested.connect(self._ask_for_decision)

    def start(self) -> None:
        if self._first is not None and not self._project.read_only:
            self._ask(SECOND, self._suggested)

    def change(self) -> None:
        self._ask(CHANGE, self._project.reviewer)

    def _ask_for_decision(self, decide: Callable[[], object]) -> None:
        self._ask(FIRST if self._first is None else SECOND, self._suggested, decide)

    def _ask(self, question: str, name: str, then: Callable[[], object] = ignore) -> None:
        prompts.ask_text(self._context.window, "Reviewer's name", question, partial(self._take, question, then), name)

    def _take(self, question: str, then: Callable[[], object], typed: str) -> None:
        name = " ".join(typed.split())
        if not name:
            self._ask(question, "", then)
        elif self._is_first(name):
            self._ask(f"{name} has reviewed the original. Give the name of the second reviewer.", name, then)
        else:
            self._keep(name)
            then()

    def _is_first(self, name: str) -> bool:
        return name.casefold() in (first.casefold() for first in self._first or ())

    def _keep(self, name: str) -> None:
        self._project.reviewer, self._context.reviewer_is_named = name, True
        if self._first is None:
            self._preferences.set("reviewer", name)
        elif not self._project.read_only:
            with self._context.reporting():
                self._project.settings[SECOND_REVIEWER] = name
        self.changed.emit()
