"""Has the samples made in the background, whenever a template changes or more pages match it."""

from PySide6.QtCore import QObject, Signal

from scanward.workflows.templates.samples.sample_maker import SampleMaker
from scanward_gui.context import Context
from scanward_gui.support.jobs import Job


class SampleKeeper(QObject):
    """One template at a time. What is asked for meanwhile is done afterwards."""

    state_changed = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context = context
        self._wanted: dict[str, None] = {}
        self._in_work = ""

    def is_busy_with(self, name: str) -> bool:
        return name == self._in_work or name in self._wanted

    def ask(self, name: str) -> None:
        if name and not self._context.project.read_only:
            self._wanted[name] = None
            self._next()

    def _next(self) -> None:
        if self._wanted and not self._in_work:
            self._in_work = name = next(iter(self._wanted))
            del self._wanted[name]
            self._context.jobs.run_with_progress("", lambda job: self._work(name, job), self._done, failed=self._failed)
        self.state_changed.emit()

    def _work(self, name: str, job: Job) -> None:
        def between_pages() -> None:
            job.check()
            self._context.jobs.give_way()

        SampleMaker(self._context.project, name, between_pages).bring_up_to_date()

    def _done(self, _: None) -> None:
        self._in_work = ""
        self._next()

    def _failed(self, error: BaseException) -> None:
        self._in_work = ""
        self._next()
        with self._context.reporting():
            raise error
