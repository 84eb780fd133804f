"""The one helper for background work. Results and errors come back on the interface thread."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from scanward.errors import ScanwardError

T = TypeVar("T")
Failed = Callable[[Exception], object]

INTERACTIVE_THREADS, BULK_THREADS = 3, 6
CLOSING_SECONDS = 5.0
GESTURE_SECONDS = 0.25


def ignore(*_: object) -> None:
    """The default for a callback that nobody needs."""


class CancelledError(Exception):
    """Ends a job's work without a word."""


class Job:
    """A piece of background work. All its methods but `cancel` are for the work itself, on its own thread."""

    def __init__(self, jobs: "Jobs", label: str, each: Callable[[Any], object] | None) -> None:
        self.label, self.done, self.total = label, 0, 0
        self.cancelled, self.cancellable = False, True
        self.on_cancel: Callable[[], object] | None = None
        """Called when the user, not the program, cancels."""
        self._jobs, self._each = jobs, each
        self._deciding = threading.Lock()

    def cancel(self) -> None:
        with self._deciding:
            self.cancelled = self.cancelled or self.cancellable
        self._jobs.post(None, self._jobs.changed.emit)

    def check(self) -> None:
        if self.cancelled:
            raise CancelledError

    def report(self, done: int, total: int) -> None:
        self.done, self.total = done, total

    def advance(self, done: int, total: int) -> None:
        """For a workflow with one callback for both progress and cancelling."""
        self.check()
        self.report(done, total)

    def advance_to_commit(self, done: int, total: int) -> None:
        """For work that is all or nothing. Once all is done it is too late to cancel, and its result is delivered."""
        with self._deciding:
            self.advance(done, total)
            self.cancellable = done < total

    def send(self, item: object) -> None:
        if self._each:
            self._jobs.post(self, partial(self._each, item))


class Jobs(QObject):
    """Runs work on background threads, and calls back on the interface thread.

    Bulk work has its own threads, so that it never holds up what the user is waiting for.
    """

    changed = Signal()
    _posted = Signal(object, object)

    def __init__(self, show_error: Callable[[ScanwardError], object], parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._show_error, self._closed = show_error, False
        self._interactive = ThreadPoolExecutor(INTERACTIVE_THREADS, "interactive")
        self._bulk = ThreadPoolExecutor(BULK_THREADS, "bulk")
        self._gesture_ends = 0.0
        self._running: dict[Job, Future[None]] = {}
        self._by_key: dict[str, Job] = {}
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def idle(self) -> bool:
        return not self._running

    @property
    def with_progress(self) -> list[Job]:
        return [job for job in self._running if job.label and not job.cancelled]

    def run(
        self,
        work: Callable[[], T],
        done: Callable[[T], object] | None = None,
        *,
        failed: Failed | None = None,
        bulk: bool = False,
        key: str | None = None,
    ) -> Job:
        """A job cancels an older one with the same `key`. Without `failed`, an error is shown to the user."""
        return self._start(Job(self, "", None), lambda _: work(), done, failed, bulk, key)

    def run_with_progress(
        self,
        label: str,
        work: Callable[[Job], T],
        done: Callable[[T], object] | None = None,
        *,
        failed: Failed | None = None,
        key: str | None = None,
        each: Callable[[Any], object] | None = None,
    ) -> Job:
        """Bulk work that the status bar shows, with Cancel."""
        return self._start(Job(self, label, each), work, done, failed, True, key)

    def run_all_or_nothing(
        self,
        label: str,
        work: Callable[[Callable[[int, int], None]], T],
        done: Callable[[T], object],
        cancelled: Callable[[], object],
    ) -> None:
        """`work` gets a callback for its progress, which raises if the user has cancelled in time."""
        self.run_with_progress(label, lambda job: work(job.advance_to_commit), done).on_cancel = cancelled

    def begin_gesture(self, seconds: float = GESTURE_SECONDS) -> None:
        """The user is about to wait for the window."""
        self._gesture_ends = time.monotonic() + seconds

    def give_way(self) -> None:
        """For bulk work in Python, between its steps: it shares the interpreter with the interface thread."""
        while not self._closed and (rest := self._gesture_ends - time.monotonic()) > 0:
            time.sleep(rest)

    def post(self, job: Job | None, callback: Callable[[], object]) -> None:
        """From any thread: calls back on the interface thread, unless `job` is cancelled by then."""
        if not self._closed:
            with suppress(RuntimeError):  # The window went away in between.
                self._posted.emit(job, callback)

    def report(self, error: Exception) -> None:
        """Shows an error that is meant for the user. Any other is a fault, and is raised again."""
        if not isinstance(error, ScanwardError):
            raise error
        self._show_error(error)

    def close(self) -> None:
        self._closed = True
        for job in self._running:
            job.cancelled = True
        for pool in (self._interactive, self._bulk):
            pool.shutdown(wait=False, cancel_futures=True)
        wait([future for future in self._running.values() if not future.cancelled()], CLOSING_SECONDS)
        self._running.clear()

    def _start(
        self,
        job: Job,
        work: Callable[[Job], T],
        done: Callable[[T], object] | None,
        failed: Failed | None,
        bulk: bool,
        key: str | None,
    ) -> Job:
        def perform() -> None:
            outcome: Callable[[], object] | None = None
            try:
                job.check()
                result = work(job)
                outcome = partial(done, result) if done else None
            except CancelledError:
                pass
            except Exception as error:
                outcome = partial(failed or self.report, error)
            self.post(None, partial(self._finish, job, key, outcome))

        if self._closed:
            job.cancelled = True
            return job
        if key is not None:
            if key in self._by_key:
                self._by_key[key].cancel()
            self._by_key[key] = job
        self._running[job] = (self._bulk if bulk else self._interactive).submit(perform)
        if job.label:
            self.changed.emit()
        return job

    def _finish(self, job: Job, key: str | None, outcome: Callable[[], object] | None) -> None:
        del self._running[job]
        if key is not None and self._by_key.get(key) is job:
            del self._by_key[key]
        if job.label:
            self.changed.emit()
        if outcome and not job.cancelled:
            outcome()

    def _deliver(self, job: Job | None, callback: Callable[[], object]) -> None:
        if not self._closed and not (job and job.cancelled):
            callback()
