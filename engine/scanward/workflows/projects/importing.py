"""Adding files to a project."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from scanward.errors import FileError, OdlError, ProjectError
from scanward.formats import opening
from scanward.formats.file_state import state_of
from scanward.formats.notices import collected_notices
from scanward.odl.parser import parse
from scanward.project import Document, Project
from scanward.project.documents import content_id
from scanward.workflows.documents import expand
from scanward.workflows.projects.half_written import follow_origin
from scanward.workflows.templates.files import or_built_in
from scanward.workflows.templates.samples.sampling import text_and_sample


@dataclass(frozen=True, slots=True)
class Added:
    """A file that is now a document. Not `new` where the project held the same content already.

    It `completes` a document that was added while the file was half written, and has taken that one's place.
    """

    document: Document
    new: bool
    completes: bool = False


@dataclass(frozen=True, slots=True)
class AddedTemplate:
    """A file that is now one of the project's templates."""

    name: str


Result = Added | AddedTemplate | FileError


def files_to_add(project: Project, paths: Iterable[Path]) -> list[Path]:
    """The project's own files are no input, even where they are named. A built-in template is added by its name."""
    paths = [path if os.path.lexists(path) else or_built_in(path) for path in paths]
    return [path for path in expand(paths, pair=True) if not path.absolute().resolve().is_relative_to(project.folder)]


def add_file(project: Project, path: Path, password: str | None = None) -> Added:
    """Makes a file one of the project's documents. Its pages then wait to be read."""
    before = state_of(path)

    def require_unchanged() -> None:
        if state_of(path) != before:
            raise FileError(path, "changed while it was being added. Add it again once it is whole")

    with opening.open_source(path, password) as source:
        page_count = source.page_count
    companions = opening.companions(path)
    if before and not before.size and not companions:
        raise FileError(path, "is empty. Copy or export it again")
    identity = content_id(path, companions)
    if password:
        project.unlock(identity, password)
    new = project.documents.add(identity, path, page_count, companions, check=require_unchanged)
    document = project.documents.get(identity)
    if document is None:
        raise FileError(path, "was deleted from the project while it was being added")
    return Added(document, new, follow_origin(project, path, identity, password))


def completion_notice(path: Path) -> str:
    return f"{path.name} has grown since it was added. The whole file has taken the place of the part."


def add_template(project: Project, path: Path) -> AddedTemplate:
    """Adds an .odl file. It becomes the new version of any template of the same name."""
    text, sample = text_and_sample(path)
    name = parse(text).name
    with project.transaction():
        kept = project.templates.samples.of(name)
        # A sample that the project made itself stays only for the very same text.
        same = sample.pictures == kept.pictures or (not sample.pictures and text == project.templates.text(name))
        project.templates.save(name, text, "Add template", sample=None if same else sample)
    return AddedTemplate(name)


def try_to_add(project: Project, path: Path, password: str | None = None) -> Result:
    """A bad file is a result like any other, and is remembered until it is added.

    Only a fault of the project itself, such as a full disk, is raised.
    """
    result = _added(project, path, password)
    if isinstance(result, FileError):
        project.refused.note(path, result.cause)
    else:
        project.refused.forget(path)
    return result


def _added(project: Project, path: Path, password: str | None) -> Result:
    try:
        return add_template(project, path) if path.suffix.lower() == ".odl" else add_file(project, path, password)
    except OdlError as error:
        return FileError(path, str(error))
    except ProjectError:
        raise
    except FileError as error:
        return error


def add_with_notices(project: Project, path: Path, password: str | None = None) -> tuple[Result, list[str]]:
    """For a caller with no terminal: also what was guessed or missing in a file that was added all the same."""
    with collected_notices() as notices:
        return try_to_add(project, path, password), notices


def unlock(project: Project, document: str, password: str) -> None:
    """Raises PasswordError for a wrong one. Pages that failed for want of it then wait to be read."""
    opening.open_source(project.documents.original(document), password).close()
    project.unlock(document, password)
    if not project.read_only:
        project.pages.ask_to_read(info.key for info in project.pages.failed() if info.key.document == document)
