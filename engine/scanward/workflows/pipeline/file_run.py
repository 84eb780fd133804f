"""Runs the page job on every page of some files, with no project, and hands back the results in order."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from scanward.errors import FileError, ReaderError, ScanwardError
from scanward.formats.file_state import FileState, state_of
from scanward.formats.opening import companions, open_source
from scanward.project.documents import content_id
from scanward.workflows.documents import expand
from scanward.workflows.pipeline import workers
from scanward.workflows.pipeline.page_job import SECONDS_FOR_A_PAGE, ExtractionTask, PageJob, PageResult, run_job

PAGES_AHEAD = 4
"""For each worker, so that one slow page does not leave the others idle."""

_CHANGED = "changed while it was being read. Run the command again once the file is complete"


@dataclass(frozen=True, slots=True)
class ReadOptions:
    """How files are opened and read."""

    reader: str = "auto"
    language: str = "en"
    password: str | None = None


@dataclass(frozen=True, slots=True)
class FilePage:
    """What the job gave for a page. `document` is the ID of its file's content, as a project would give it."""

    path: Path
    document: str
    index: int
    is_last: bool
    result: PageResult


@dataclass(frozen=True, slots=True)
class _Snapshot:
    """What a file held when its pages were counted. A scanner may write to it again while they wait to be read."""

    path: Path
    companions: list[Path]
    states: list[FileState | None]
    document: str
    page_count: int

    def require_unchanged(self) -> None:
        """The content is hashed again only where the states differ, as they do after a mere `touch` too."""
        touched = _states(self.path, *self.companions) != self.states
        if touched and content_id(self.path, self.companions) != self.document:
            raise FileError(self.path, _CHANGED)


def run_files(
    paths: Iterable[Path],
    options: ReadOptions,
    task: ExtractionTask | None = None,
    call: workers.Call = workers.call,
    work: Callable[[PageJob], PageResult] = run_job,
) -> Iterator[FilePage | ScanwardError]:
    """A file or page that cannot be read yields its error in its turn, and the rest goes on."""
    from scanward import ocr

    ocr.get_reader(options.reader, options.language)  # A missing reader is one error, not one for each page.
    at_once, stopped = workers.pages_at_once(), threading.Event()
    waiting: deque[Future[FilePage | ScanwardError]] = deque()
    run = partial(call, work, seconds=SECONDS_FOR_A_PAGE, abandon=stopped.is_set)
    pool = ThreadPoolExecutor(at_once, "pages")
    try:
        for path in expand(paths):
            for attempt in _attempts(path, options, task, run):
                waiting.append(pool.submit(attempt))
                while len(waiting) > PAGES_AHEAD * at_once:
                    yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        stopped.set()
        pool.shutdown(cancel_futures=True)


def _attempts(
    path: Path, options: ReadOptions, task: ExtractionTask | None, run: Callable[[PageJob], PageResult]
) -> list[Callable[[], FilePage | ScanwardError]]:
    """One for each page. A file that does not open has one, which reports the cause."""
    try:
        file = _snapshot(path, options)
    except ScanwardError as error:
        failure = error
        return [lambda: failure]
    job = partial(PageJob, document=file.document, password=options.password, task=task)
    jobs = (job(path.absolute(), index, options.reader, options.language) for index in range(file.page_count))
    return [partial(_attempt, file, each, run) for each in jobs]


def _snapshot(path: Path, options: ReadOptions) -> _Snapshot:
    others = companions(path)
    states = _states(path, *others)
    with open_source(path, options.password) as source:
        page_count = source.page_count
    document = content_id(path, others)
    if _states(path, *others) != states:
        raise FileError(path, _CHANGED)
    return _Snapshot(path, others, states, document, page_count)


def _states(*paths: Path) -> list[FileState | None]:
    return [state_of(path) for path in paths]


def _attempt(file: _Snapshot, job: PageJob, run: Callable[[PageJob], PageResult]) -> FilePage | ScanwardError:
    try:
        try:
            result = run(job)
        finally:
            file.require_unchanged()
    except ReaderError as error:
        return FileError(file.path, f"page {job.index + 1}: {error}")
    except FileError as error:
        return type(error)(file.path, error.cause) if error.path == job.path else error
    except ScanwardError as error:
        return error
    return FilePage(file.path, file.document, job.index, job.index + 1 == file.page_count, result)
