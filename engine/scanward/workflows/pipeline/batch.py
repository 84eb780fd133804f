"""Reads the pages of many files on every core, and hands back the results in order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

import cv2

from scanward import ocr
from scanward.errors import FileError, ReaderError, ScanwardError
from scanward.formats.file_state import FileState, state_of
from scanward.formats.opening import companions, open_source
from scanward.formats.source import Source
from scanward.ocr.reading import Scan
from scanward.page import Page
from scanward.project.documents import content_id
from scanward.workflows.documents import expand, read_source_page
from scanward.workflows.pipeline.workers import pages_at_once

T = TypeVar("T")

_CHANGED = "changed while it was being read. Run the command again once the file is complete"


@dataclass(frozen=True, slots=True)
class ReadOptions:
    reader: str = "auto"
    language: str = "en"
    password: str | None = None


@dataclass(frozen=True, slots=True)
class ReadPage:
    """A page as it was read. `document` is the ID of its file's content, as a project would give it.

    `rereader` is None where the file has no picture to read again.
    """

    path: Path
    document: str
    index: int
    page: Page
    rereader: ocr.Rereader | None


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


def for_each_page(
    paths: Iterable[Path], work: Callable[[ReadPage], T], options: ReadOptions, read: Callable[[Scan], Page] = Scan.read
) -> Iterator[T | ScanwardError]:
    """Threads are enough: the readers let go of the interpreter's lock, and one copy of the models serves all."""
    ocr.get_reader(options.reader, options.language)  # A missing reader is one error, not one for each page.
    cv2.setNumThreads(1)
    workers = pages_at_once()
    waiting: deque[Future[T | ScanwardError]] = deque()
    pool = ThreadPoolExecutor(workers)
    try:
        for path in expand(paths):
            for task in _tasks(path, work, options, read):
                waiting.append(pool.submit(task))
                while len(waiting) > 4 * workers:
                    yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def _tasks(
    path: Path, work: Callable[[ReadPage], T], options: ReadOptions, read: Callable[[Scan], Page]
) -> list[Callable[[], T | ScanwardError]]:
    """One for each page. A file that does not open has one, which reports the cause in its turn."""
    try:
        file = _snapshot(path, options)
    except ScanwardError as error:
        failure = error
        return [lambda: failure]
    return [partial(_attempt, file, index, work, options, read) for index in range(file.page_count)]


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


def _attempt(
    file: _Snapshot, index: int, work: Callable[[ReadPage], T], options: ReadOptions, read: Callable[[Scan], Page]
) -> T | ScanwardError:
    try:
        with open_source(file.path, options.password) as source:
            if source.page_count != file.page_count:
                raise FileError(file.path, _CHANGED)
            page, rereader = _read(source, index, options, read)
            file.require_unchanged()
            return work(ReadPage(file.path, file.document, index, page, rereader))
    except ReaderError as error:
        return FileError(file.path, f"page {index + 1}: {error}")
    except ScanwardError as error:
        return error


def _read(
    source: Source, index: int, options: ReadOptions, read: Callable[[Scan], Page]
) -> tuple[Page, ocr.Rereader | None]:
    image, page = source.image(index), source.page(index)
    if image is None:
        return read_source_page(source, index), None
    if page is None:
        scan = Scan(image, ocr.get_reader(options.reader, options.language))
        page, picture = read(scan), scan.image
    else:
        page = read_source_page(source, index, options.reader, options.language)
        picture = ocr.upright(image, page.pose)
    return page, ocr.Rereader(lambda: picture, language=options.language)
