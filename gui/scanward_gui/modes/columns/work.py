"""What goes on behind Columns mode: retraining, scoring, and ranking the pages that wait."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Generic, TypeVar

from PySide6.QtCore import QObject, Signal

from scanward.project import PageKey, Step
from scanward.project.types import FORGOTTEN
from scanward_gui.context import Context
from scanward_gui.services.jobs import Job

if TYPE_CHECKING:
    from scanward.workflows.models import Curve

T = TypeVar("T")
KIND = "column"


class Repeated(Generic[T]):
    """A job that, asked for while it runs, runs once more. Starting it afresh would starve a quick annotator."""

    def __init__(self, context: Context, label: str, work: Callable[[Job], T], done: Callable[[T], object]) -> None:
        """`done` is also given what the work sends ahead."""
        self._context, self._label, self._work, self._done = context, label, work, done
        self._job: Job | None = None
        self._again = False

    @property
    def running(self) -> bool:
        return self._job is not None and not self._job.cancelled

    def ask(self) -> None:
        self._again = self.running
        if not self._again:
            self._job = self._context.jobs.run_with_progress(
                self._label, self._work, self._finish, failed=self._fail, each=self._done
            )

    def _finish(self, result: T) -> None:
        self._job = None
        if self._again:
            self.ask()
        self._done(result)

    def _fail(self, error: Exception) -> None:
        self._job = None
        if self._again:  # What it worked on has changed, perhaps by a deletion.
            self.ask()
            return
        with self._context.reporting():
            raise error


class Trainer(QObject):
    """Keeps the project's model in line with its log, whichever mode is shown."""

    retrained = Signal()
    assessed = Signal(object)

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._project = context.project
        self._training = Repeated(context, "Learning columns", self._train, self._trained)
        self._assessing = Repeated[object](context, "Scoring the column model", self._assess, self.assessed.emit)
        self._renewing = Repeated(context, "", self._renew, self._renewed)
        self._services = context.services
        context.decisions_changed.connect(self._decided)
        context.documents_deleted.connect(self.update)

    def update(self) -> None:
        if self._project.decisions.decided_pages(KIND):
            self._training.ask()
        else:
            self.assessed.emit(None)

    def _decided(self, step: Step) -> None:
        if any(one.kind == FORGOTTEN or (one.kind == KIND and one.data.get("finished")) for one in step.decisions):
            self._training.ask()

    def _train(self, job: Job) -> bool:
        from scanward.workflows.columns.learning import retrain

        return retrain(self._project, job.check)

    def _trained(self, changed: bool) -> None:
        if changed:
            self.retrained.emit()
            self._renewing.ask()
        if not self._training.running:
            self._assessing.ask()

    def _renew(self, job: Job) -> None:
        from scanward.workflows.columns.queue import renew_prelabels

        renew_prelabels(self._project, job.check)

    def _renewed(self, _result: None) -> None:
        if corrector := self._services.get("Text"):
            corrector.update()

    def _assess(self, job: Job) -> Curve | None:
        from scanward.workflows.columns.learning import assess

        return assess(self._project, job.check)


class Waiting(QObject):
    """The unfinished pages and how certain their pre-labels are. `certainties` is None until first known."""

    changed = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.certainties: dict[PageKey, float] | None = None
        self.finished = 0
        self._project, self._skipped = context.project, list[PageKey]()
        self._ranking = Repeated(context, "", self._rank, self._ranked)

    def refresh(self) -> None:
        self._ranking.ask()

    def _rank(self, job: Job) -> dict[PageKey, float]:
        from scanward.workflows.columns.queue import FIRST_LOOK, waiting_pages

        certainties = {}
        for key, certainty in waiting_pages(self._project):
            job.check()
            certainties[key] = certainty
            if len(certainties) == FIRST_LOOK and self.certainties is None:
                job.send(dict(certainties))
        return certainties

    def _ranked(self, certainties: dict[PageKey, float]) -> None:
        self.certainties = certainties
        self.drop_finished()

    def drop_finished(self) -> None:
        """At once, so that a page is not offered again while the ranking is behind."""
        from scanward.workflows.columns.pages import finished_decisions

        finished = {decision.key for decision in finished_decisions(self._project)}
        self.finished = len(finished)
        if self.certainties is not None:
            self.certainties = {key: sure for key, sure in self.certainties.items() if key not in finished}
        self.changed.emit()

    def skip(self, key: PageKey) -> None:
        self._skipped = [*(other for other in self._skipped if other != key), key]

    def next_after(self, current: PageKey | None) -> PageKey | None:
        """The least certain page. Skipped ones come last, in the order in which they were skipped."""
        turn = {key: number for number, key in enumerate(self._skipped)}
        ranks = {key: (turn.get(key, -1), sure) for key, sure in (self.certainties or {}).items() if key != current}
        return min(ranks, key=ranks.__getitem__, default=None)
