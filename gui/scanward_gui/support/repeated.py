"""A background job that is asked for again and again."""

from collections.abc import Callable
from typing import Generic, TypeVar

from scanward_gui.support.jobs import Job, Jobs

T = TypeVar("T")


class Repeated(Generic[T]):
    """A job that, asked for while it runs, runs once more. Starting it afresh would starve a quick annotator."""

    def __init__(self, jobs: Jobs, label: str, work: Callable[[Job], T], done: Callable[[T], object]) -> None:
        """`done` is also given what the work sends ahead."""
        self._jobs, self._label, self._work, self._done = jobs, label, work, done
        self._job: Job | None = None
        self._again = False

    def ask(self) -> None:
        self._again = self._job is not None and not self._job.cancelled
        if not self._again:
            self._job = self._jobs.run_with_progress(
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
        else:
            self._jobs.report(error)
