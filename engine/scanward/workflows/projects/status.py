"""How far a project has got."""

from dataclasses import dataclass

from scanward.errors import FileError
from scanward.project import PageKey, Project
from scanward.project.storage.backups import backups_in
from scanward.project.types import RECORD, VALUE


@dataclass(frozen=True, slots=True)
class ProjectStatus:
    """What `scanward project status` shows."""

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
    records: int
    signed: int
    signed_void: int


def status_of(project: Project) -> ProjectStatus:
    read, waiting, failed = map(project.pages.count, ("read", "waiting", "failed"))
    return ProjectStatus(
        len(project.documents.all()),
        read + waiting + failed,
        read,
        waiting,
        failed,
        project.templates.names(),
        len(project.proposals.outdated()),
        project.questions.count_from(VALUE, RECORD),
        project.decisions.last_number(),
        len(backups_in(project.folder)),
        sum(count for name, count in project.listings.count_by_template().items() if name),
        project.states.count_signed(),
        project.states.count_void(),
    )


def template_changes(project: Project) -> list[str]:
    """A line for each page whose template has changed, and that nobody has accepted yet."""
    names = {document.id: document.name for document in project.documents.all()}
    return [
        f"{names[key.document]}: page {key.index + 1}: "
        f"template {earlier.name} is now {project.proposals.template_of(key) or 'none'}"
        for key, earlier in project.proposals.changed_templates().items()
    ]


def failure_of(project: Project, key: PageKey) -> FileError | None:
    info, document = project.pages.info(key), project.documents.get(key.document)
    if info.state != "failed" or document is None:
        return None
    return FileError(document.name, f"page {key.index + 1}: {info.error}")
