"""Working through a whole project without the window."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass

from scanward.errors import FileError, ScanwardError
from scanward.extraction.extractor import extract
from scanward.project import PageKey, Project
from scanward.project.storage.backups import backups_in
from scanward.workflows.pipeline import workers
from scanward.workflows.review import values
from scanward.workflows.review.page_extraction import rereader_for


@dataclass(frozen=True, slots=True)
class ProjectStatus:
    """The counts that `scanward project status` shows."""

    documents: int
    pages: int
    read: int
    waiting: int
    failed: int
    templates: list[str]
    to_extract: int
    to_review: int
    log_entries: int
    backups: int


def status(project: Project) -> ProjectStatus:
    read, waiting, failed = map(project.pages.count, ("read", "waiting", "failed"))
    return ProjectStatus(
        len(project.documents.all()),
        read + waiting + failed,
        read,
        waiting,
        failed,
        project.templates.names(),
        len(values.values_of(project).outdated()),
        values.count_to_review(project),
        project.decisions.last_number(),
        len(backups_in(project.folder)),
    )


def template_changes(project: Project) -> list[str]:
    """A line for each page whose template has changed, and that nobody has accepted yet."""
    known, names = values.values_of(project), {document.id: document.name for document in project.documents.all()}
    return [
        f"{names[key.document]}: page {key.index + 1}: template {earlier} is now {page.template or 'none'}"
        for key, page in known.pages()
        if (earlier := known.changes.earlier_name(key))
    ]


def failure_of(project: Project, key: PageKey) -> FileError | None:
    info, document = project.pages.info(key), project.documents.get(key.document)
    if info.state != "failed" or document is None:
        return None
    return FileError(document.name, f"page {key.index + 1}: {info.error}")


def extract_on_all_cores(project: Project, at_once: int = 0) -> Iterator[PageKey]:
    """Pages are extracted in order, since each may teach the next. Their slow second readings are made ahead."""
    at_once = at_once or workers.pages_at_once()
    ahead: deque[tuple[PageKey, Future[None]]] = deque()
    keys, pool = deque(values.due_pages(project)), ThreadPoolExecutor(at_once, "rereading")
    try:
        while keys or ahead:
            while keys and len(ahead) < 2 * at_once:
                ahead.append((keys[0], pool.submit(_reread, project, keys.popleft())))
            key, reread = ahead.popleft()
            reread.result()
            values.extract_one(project, key)
            yield key
    finally:
        pool.shutdown(cancel_futures=True)
    yield from values.extract_due(project)


def _reread(project: Project, key: PageKey) -> None:
    known = values.values_of(project)
    templates = [stored.template for stored in known.templates().values()]
    with suppress(ScanwardError):  # Extraction meets it again, and reports it with the page.
        if templates and (rereader := rereader_for(project, key)) and (page := project.pages.page(key)):
            extract(templates, page, rereader, known.confusions())
