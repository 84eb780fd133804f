"""The pages that wait for an annotator in Columns mode."""

from PySide6.QtCore import QObject, Signal

from scanward.project import PageKey
from scanward.workflows.columns.pages import finished_decisions
from scanward.workflows.columns.queue import FIRST_LOOK, waiting_pages
from scanward_gui.context import Context
from scanward_gui.support.jobs import Job
from scanward_gui.support.repeated import Repeated


class Waiting(QObject):
    """The unfinished pages and how certain their pre-labels are. `certainties` is None until first known."""

    changed = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.certainties: dict[PageKey, float] | None = None
        self.finished = 0
        self._project, self._skipped = context.project, list[PageKey]()
        self._jobs = context.jobs
        self._ranking = Repeated(context.jobs, "", self._rank, self._ranked)

    def refresh(self) -> None:
        self._ranking.ask()

    def _rank(self, job: Job) -> dict[PageKey, float]:
        certainties = {}
        for key, certainty in waiting_pages(self._project):
            self._jobs.give_way()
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
