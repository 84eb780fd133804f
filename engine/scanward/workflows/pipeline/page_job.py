"""Reading one page of a file. It needs no store, so a worker process can do it."""

import threading
from dataclasses import dataclass, field
from pathlib import Path

from scanward.formats.opening import open_source
from scanward.formats.source import Source
from scanward.page import Page
from scanward.workflows.documents import read_source_page
from scanward.workflows.pipeline import workers


@dataclass(frozen=True, slots=True)
class PageJob:
    """With `from_ink`, or with `turns`, a reader reads the picture even where the file has words of its own."""

    path: Path
    index: int
    reader: str
    language: str
    turns: int | None = None
    from_ink: bool = False
    password: str | None = field(default=None, repr=False)
    source: Source | None = field(default=None, repr=False)
    """Stands in for the file, on a machine that does not have it."""


_open: dict[Path, Source] = {}
_one_at_a_time = threading.RLock()


def source_of(job: PageJob) -> Source:
    """The file stays open for its next page, since a long one is slow to parse."""
    with _one_at_a_time:
        if job.path not in _open:
            close_files()
            _open[job.path] = open_source(job.path, job.password)
        return _open[job.path]


def read_job(job: PageJob) -> Page:
    with _one_at_a_time:
        source = job.source or source_of(job)
        if (job.from_ink or job.turns is not None) and (image := source.image(job.index)) is not None:
            from scanward import ocr

            return ocr.read_page(image, ocr.get_reader(job.reader, job.language), turns=job.turns)
        return read_source_page(source, job.index, job.reader, job.language)


def close_files() -> None:
    with _one_at_a_time:
        while _open:
            _open.popitem()[1].close()


workers.when_idle.append(close_files)
