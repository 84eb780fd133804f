"""What the commands on a project share: opening it, and bringing it up to date."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from scanward.cli.estimate import Estimate

if TYPE_CHECKING:
    from scanward.project import Project

Folder = Annotated[Path, typer.Argument(metavar="PROJECT", help="The project's folder.")]
Reviewer = Annotated[
    str, typer.Option(metavar="NAME", help="The name to record with these decisions. By default, your login name.")
]


@contextmanager
def changing(folder: Path) -> Iterator["Project"]:
    """The project, open for writing, and backed up afterwards."""
    from scanward.project import Project

    with Project.open(folder) as project:
        project.database.require_writable()
        yield project
        if not project.backups.make_if_due():
            project.backups.make_on_leaving()


def opened_anyhow(folder: Path) -> "Project":
    """The project; read-only where another window or command has it open."""
    from scanward.project import Project
    from scanward.workflows.projects.lifecycle import InUseError

    try:
        return Project.open(folder)
    except InUseError:
        return Project.open(folder, read_only=True)


def unlock(project: "Project", password: str | None) -> None:
    if password:
        for document in project.documents.all():
            project.unlock(document.id, password)


def extracted(project: "Project") -> AbstractContextManager["Project"]:
    """The project, once the values of all its read pages are up to date."""
    from scanward.workflows.export.project_rows import up_to_date

    return up_to_date(project, Estimate("Extracting").show)
