"""Running a project's page jobs on a Dask cluster. This machine hands them out, and alone writes the store."""

import secrets
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, wait
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from scanward.errors import ReaderError
from scanward.project import PageKey, Project
from scanward.workflows.pipeline import workers
from scanward.workflows.pipeline.cluster.connection import ClusterError, Tls, connected, is_exposed, other_version
from scanward.workflows.pipeline.cluster.job import Parcel, answer, packed
from scanward.workflows.pipeline.page_job import PageJob, PageResult, run_job
from scanward.workflows.pipeline.project_run import Pipeline
from scanward.workflows.pipeline.scheduling import Pace

PAGES_A_THREAD = 2
"""One is being read while the next is on its way."""
MOST_PAGES_AWAY = 256
ATTEMPTS = 3
POLL_SECONDS, COUNT_EVERY_SECONDS, SECONDS_WITHOUT_WORKERS = 0.25, 2.0, 300.0


@dataclass(frozen=True, slots=True)
class Cluster:
    """A Dask scheduler to work with. `say` is given what the user should know meanwhile."""

    address: str
    tls: Tls | None = None
    say: Callable[[str], object] = lambda text: None

    @contextmanager
    def running(
        self, project: Project, at_once: int = 0, work: Callable[[PageJob], PageResult] = run_job
    ) -> Iterator["ClusterRun"]:
        """Raises ClusterError where the cluster cannot go on."""
        with connected(self.address, self.tls) as client:
            if is_exposed(self.address):
                self.say(f"Pages travel to {self.address} unencrypted. Use tls:// unless the network is trusted.")
            try:
                yield ClusterRun(project, _Dispatcher(self, client, at_once), work)
            except _HaltError as halt:
                raise ClusterError(
                    f"{halt}. The pages done so far are kept, and the next run goes on from there"
                ) from None


class ClusterRun:
    """The pipeline with its jobs on a cluster.

    Each round has a fixed number of pages away, and ends early once the cluster has outgrown that.
    """

    def __init__(self, project: Project, dispatcher: "_Dispatcher", work: Callable[[PageJob], PageResult]) -> None:
        self._project, self._dispatcher = project, dispatcher
        self._pipeline = Pipeline(project, dispatcher.call, work)

    def read_waiting(self) -> Iterator[PageKey]:
        while self._project.pages.count("waiting"):
            with closing(self._pipeline.read_waiting(self._dispatcher.new_round())) as pages:
                yield from pages

    def read_rest(self) -> Iterator[PageKey]:
        while self._project.pages.partly_read() and not self._project.pages.count("waiting"):
            with closing(self._pipeline.read_rest(self._dispatcher.new_round())) as pages:
                yield from pages

    def extract_due(self) -> Iterator[PageKey]:
        retry = True
        while self._project.proposals.due(retry=retry):
            with closing(self._pipeline.extract_due(self._dispatcher.new_round(), retry=retry)) as pages:
                yield from pages
            retry = False


class _HaltError(Exception):
    """No ScanwardError, since one of those would be stored as the failure of the page in hand."""


class _Dispatcher:
    """Sends jobs to the cluster, and keeps count of its threads."""

    def __init__(self, cluster: Cluster, client: Any, at_once: int) -> None:
        self._cluster, self._client, self._asked = cluster, client, at_once
        self._packers = threading.Semaphore(workers.pages_at_once())
        self._threads, self._away = -1, 0
        self._counted, self._last_had_workers = float("-inf"), time.monotonic()
        self._lost = _HaltError(f"the connection to the scheduler at {cluster.address} was lost")

    def new_round(self) -> Pace:
        self._away = self._room()
        return Pace(self._away, cancelled=self._outgrown)

    def _outgrown(self) -> bool:
        return self._room() >= PAGES_A_THREAD * self._away

    def call(
        self, work: Callable[[PageJob], PageResult], *jobs: PageJob, seconds: float, abandon: Callable[[], bool]
    ) -> PageResult:
        """Takes the place of `workers.call`. A file is still decoded in a process apart, since that too may crash."""
        (job,) = jobs
        with self._packers:
            if abandon():
                raise workers.AbandonedError
            loose = workers.call(packed, job, seconds=seconds, abandon=abandon)
            if loose is None:
                return workers.call(work, job, seconds=seconds, abandon=abandon)
        from distributed import KilledWorker

        parcel = Parcel(work, loose, seconds)
        for _ in range(ATTEMPTS):  # Dask itself tries again only as often as its scheduler is set to.
            with suppress(KilledWorker):
                return parcel.result_in(self._answer(parcel, abandon))
        raise ReaderError("every worker that was given this page was lost. Try it again, or without the cluster")

    def _answer(self, parcel: Parcel, abandon: Callable[[], bool]) -> bytes:
        from distributed import KilledWorker

        try:
            future = self._client.submit(answer, parcel, key=f"scanward-page-{secrets.token_hex(16)}")
            try:
                result = _awaited(future, abandon)
            finally:
                future.release()
        except (KilledWorker, workers.AbandonedError):
            raise
        except Exception as error:
            if isinstance(error, CancelledError) or self._client.status != "running":
                raise self._lost from None
            raise _HaltError(
                f"a worker could not run Scanward ({type(error).__name__}). Install the same version on all of them"
            ) from None
        if isinstance(result, str):
            raise _HaltError(other_version("a worker that has joined", "Scanward", result))
        return result

    def _room(self) -> int:
        if (now := time.monotonic()) - self._counted >= COUNT_EVERY_SECONDS:
            self._counted = now
            self._count_threads(now)
        return self._asked or min(PAGES_A_THREAD * max(self._threads, 1), MOST_PAGES_AWAY)

    def _count_threads(self, now: float) -> None:
        try:
            threads = sum(self._client.nthreads().values())
        except Exception:
            raise self._lost from None
        if threads != self._threads:
            self._cluster.say(f"Threads on the cluster: {threads}." if threads else "Waiting for a worker to join.")
        self._threads = threads
        if threads:
            self._last_had_workers = now
        elif now - self._last_had_workers > SECONDS_WITHOUT_WORKERS:
            raise _HaltError(f"the scheduler at {self._cluster.address} has no workers. Start one with `dask worker`")


def _awaited(future: Any, abandon: Callable[[], bool]) -> bytes | str:
    """Dask fetches several results in one request, which a time limit on any of them would cancel for all.

    So a thread waits with no limit. Releasing the future, or closing the client, ends it.
    """
    fetched = Future[bytes | str]()

    def fetch() -> None:
        try:
            fetched.set_result(future.result())
        except BaseException as error:
            fetched.set_exception(error)

    threading.Thread(target=fetch, name="fetching", daemon=True).start()
    while not abandon():
        if wait([fetched], POLL_SECONDS).done:
            return fetched.result()
    raise workers.AbandonedError
