"""Clean text and word lists that were added to a project. Adding one is a decision, so it can be withdrawn."""

from collections.abc import Sequence
from enum import StrEnum
from hashlib import sha256
from pathlib import Path

from scanward.correction.pieces import words_of
from scanward.errors import FileError
from scanward.formats.atomic import write_atomically
from scanward.formats.text import read_text, read_word_list
from scanward.project import Change, Decision, Project
from scanward.workflows.documents import expand
from scanward.workflows.projects.lifecycle import language_of, reader_of
from scanward.workflows.text.text_files import read_text_file

# Enough to tell whether a file has words at all.
GLANCE = 100_000


class TextRole(StrEnum):
    """What a text that was added to a project is used as. Each is also the kind of its decisions."""

    CLEAN = "clean text"
    WORDS = "word list"


def add_sources(project: Project, role: TextRole, paths: Sequence[Path], *, undoable: bool = True) -> None:
    """All of the files or, if one cannot be used, none. The project keeps its own copy of their text."""
    texts = {path: _read(project, role, path) for path in expand(paths)}
    present, changes = {decision.place for decision in sources(project, role)}, []
    for path, text in texts.items():
        if (digest := sha256(f"{role} {text}".encode()).hexdigest()[:32]) not in present:
            present.add(digest)
            write_atomically(_path(project, digest), text)
            changes.append(Change(role.value, None, digest, None, path.name, data={"words": len(text.split())}))
    project.decisions.record(f"Add {role}", changes, undoable=undoable)


def sources(project: Project, role: TextRole) -> list[Decision]:
    """A merged log may name texts that stayed with the other copy; they are left out."""
    return [decision for decision in project.decisions.in_force(role.value) if _path(project, decision.place).is_file()]


def source_texts(project: Project, role: TextRole) -> list[str]:
    return [read_text(_path(project, decision.place)) for decision in sources(project, role)]


def _read(project: Project, role: TextRole, path: Path) -> str:
    if role is TextRole.WORDS:
        text = "\n".join(read_word_list(path))
    else:
        text = read_text_file(path, language_of(project), reader_of(project)).text
    if not words_of(text[:GLANCE]):
        raise FileError(path, "has no words to learn from")
    return text


def _path(project: Project, digest: str) -> Path:
    return project.model_path(f"text/{digest}.txt", from_documents=False)
