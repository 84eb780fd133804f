"""A background job that is asked for again and again."""

from collections.abc import Callable
from typing import Generic, TypeVar

from scanward_gui.context import Context
from scanward_gui.support.jobs import Job

T = TypeVar("T")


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
