"""The work on one page: reading it, finding its values, or both. It needs no store, so any process can do it."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from scanward.correction.confusions import Confusions
from scanward.extraction.sections import Kept, PageExtraction
from scanward.extraction.teaching.experience import Experience
from scanward.formats.notices import collected_notices
from scanward.formats.opening import open_source
from scanward.formats.source import Source
from scanward.odl.tree import Template
from scanward.page import Page, Pose
from scanward.workflows.pipeline import workers

SECONDS_FOR_A_PAGE = 300.0


@dataclass(frozen=True, slots=True, repr=False)
class ExtractionTask:
    """What it takes to find a page's values. `rereadings` are the second readings that are known already.

    With `zones_only`, nobody wants the page's words, so no more of them are read than the template needs.
    """

    templates: tuple[Template, ...]
    confusions: Mapping[str, Confusions] = field(default_factory=dict)
    kept: Kept | None = None
    rereadings: Mapping[str, str] = field(default_factory=dict)
    zones_only: bool = False
    experience: Mapping[str, Experience] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class PageJob:
    """A page to be read, unless `page` has its words; and to be extracted, if there is a `task`.

    `document` is the ID of the file's content. With `from_ink`, or with `turns`, a reader reads the picture even where
    the file has words of its own. `source` stands in for the file, on a machine that does not have it.
    `pose` is given where the page was made upright before, and its boxes must stay where they are.
    """

    path: Path
    index: int
    reader: str
    language: str
    turns: int | None = None
    from_ink: bool = False
    document: str = ""
    password: str | None = field(default=None, repr=False)
    source: Source | None = field(default=None, repr=False)
    page: Page | None = field(default=None, repr=False)
    task: ExtractionTask | None = None
    pose: Pose | None = None


@dataclass(frozen=True, slots=True, repr=False)
class PageResult:
    """What a job gave: the words if it read them, and the values with any new second readings if it had a task.

    It is not `complete` where a check could not be made, so that the page is worth another try later.
    The words are `partial` where only the places of the values were read.
    """

    page: Page | None = None
    extraction: PageExtraction | None = None
    rereadings: Mapping[str, str] = field(default_factory=dict)
    complete: bool = True
    partial: bool = False


def run_job(job: PageJob) -> PageResult:
    from scanward.workflows.pipeline.page_work import PageWork

    # Whoever opened the file to count its pages has passed on what there is to say of it.
    with collected_notices(), ExitStack() as opened:
        return PageWork(job, lambda: opened.enter_context(source_of(job))).result()


_last_opened: dict[tuple[Path, str, str | None], Source] = {}


@contextmanager
def source_of(job: PageJob) -> Iterator[Source]:
    """In a worker the file stays open for its next page, since a long one is slow to parse."""
    if job.source:
        yield job.source
    elif not workers.is_worker():
        with open_source(job.path, job.password) as source:
            yield source
    else:
        identity = job.path, job.document, job.password
        if identity not in _last_opened:
            _close_file()
            _last_opened[identity] = open_source(job.path, job.password)
        try:
            yield _last_opened[identity]
        finally:
            # What is missing now, such as an OCR file's image, may be there by the next job.
            if _last_opened[identity].page_count == 1:
                _close_file()


def _close_file() -> None:
    while _last_opened:
        _last_opened.popitem()[1].close()


workers.when_idle.append(_close_file)
