"""Reading a project's pages. Each is stored as it is done, so a batch resumes where it stopped."""

import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial

from scanward.errors import FileError, ProjectError, ScanwardError
from scanward.page import Page
from scanward.project import Change, PageKey, Project, Step
from scanward.project.types import TURNS
from scanward.workflows.pipeline import workers
from scanward.workflows.pipeline.page_job import PageJob, close_files, read_job
from scanward.workflows.projects.lifecycle import language_of, reader_of

SECONDS_FOR_A_PAGE = 300.0
LOOK_ABOUT_SECONDS = 0.2


def read_waiting(
    project: Project,
    *,
    at_once: int = 0,
    first: Callable[[], Iterable[PageKey]] = tuple,
    cancelled: Callable[[], bool] = bool,
    meanwhile: Callable[[], object] = bool,
    read: Callable[[PageJob], Page] = read_job,
    seconds: float = SECONDS_FOR_A_PAGE,
    call: Callable[..., Page] = workers.call,
) -> Generator[PageKey, None, None]:
    """Yields each page once it is read or has failed, until none waits. `first` names pages that jump the queue."""
    at_once = at_once or workers.pages_at_once()
    stopped, queue = threading.Event(), deque[PageKey]()
    running: dict[Future[None], PageKey] = {}

    def in_worker(key: PageKey, job: PageJob) -> Page:
        # Windows cannot delete a document's file while a worker is reading it.
        return call(read, job, seconds=seconds, abandon=lambda: stopped.is_set() or not project.pages.exists(key))

    def next_key() -> PageKey | None:
        if not queue:
            queue.extend(project.pages.waiting())
        queue.extendleft(reversed(list(first())))
        while queue:
            if (key := queue.popleft()) not in running.values() and _waits(project, key):
                return key
        return None

    with ThreadPoolExecutor(at_once, "reading") as pool:
        try:
            while not cancelled():
                while len(running) < at_once and (key := next_key()):
                    running[pool.submit(_read, project, key, partial(in_worker, key))] = key
                if not running:
                    return
                meanwhile()
                for future in wait(running, LOOK_ABOUT_SECONDS, FIRST_COMPLETED).done:
                    future.result()
                    yield running.pop(future)
        finally:
            stopped.set()


def read_now(project: Project, key: PageKey) -> None:
    """In this process, which spares starting a worker for a file that has its own words."""
    try:
        _read(project, key, read_job)
    finally:
        close_files()


def readers() -> dict[str, tuple[str, ...]]:
    """Those that are installed, each with the languages that it offers a choice of."""
    from scanward import ocr

    return {name: ocr.reader_languages(name) for name in ocr.available_readers()}


def read_again(project: Project, keys: Iterable[PageKey], reader: str, language: str) -> None:
    """The pages keep their words until then, and their decisions for good."""
    project.pages.ask_to_read(keys, reader, language)


def rotate(project: Project, key: PageKey, quarter_turns: int) -> Step:
    """Clockwise. The page is then read that way up."""
    frame, chosen = project.pages.frame(key), project.pages.info(key).turns
    before = frame.pose.turns if frame else chosen or 0
    return project.decisions.record(
        "Rotate page", [Change(TURNS, key, "", str(before), str((before + quarter_turns) % 4))]
    )


def _waits(project: Project, key: PageKey) -> bool:
    return project.pages.exists(key) and project.pages.info(key).state == "waiting"


def _read(project: Project, key: PageKey, read: Callable[[PageJob], Page]) -> None:
    try:
        asked, path = project.pages.info(key), project.documents.original(key.document)
    except ProjectError as error:  # Deleted in the meantime, or its copy is a link to somewhere else.
        project.pages.store_failure(key, error.cause)
        return
    reader, language = asked.reader or reader_of(project), asked.language or language_of(project)
    password = project.passwords.get(key.document)
    with suppress(workers.AbandonedError):
        try:
            page = read(PageJob(path, key.index, reader, language, asked.turns, bool(asked.reader), password))
        except ScanwardError as error:
            project.pages.store_failure(key, error.cause if isinstance(error, FileError) else str(error))
        else:
            project.pages.store_reading(key, page, asked)
