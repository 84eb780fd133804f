"""Models that were trained elsewhere and copied into a project. An import is a decision, so it can be withdrawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from pathlib import Path

from scanward.errors import FileError
from scanward.formats.atomic import write_atomically
from scanward.formats.file_names import readable_name
from scanward.project import Change, Decision, Project
from scanward.project.types import IMPORTED
from scanward.workflows.models import Lesson


@dataclass(frozen=True, slots=True)
class Imported:
    """The project's copy of a model. Its `folder` is named after its content, and never changes."""

    folder: Path
    decision: Decision

    @property
    def title(self) -> str:
        return f"imported model “{self.decision.after}”"

    @property
    def lesson(self) -> Lesson:
        return Lesson(f"The {self.title} ({self.decision.reviewer})", (self.decision,))


def imported(project: Project, slot: str) -> Imported | None:
    """The model that was last imported for one job, unless it was forgotten or its copy is missing or damaged."""
    decision = project.decisions.current(IMPORTED, None, slot)
    if decision is None or not project.decisions.teaching([decision]):
        return None
    folder = _folder(project, str(decision.data["digest"]))
    return Imported(folder, decision) if _digest_of(folder) == folder.name else None


def imported_slots(project: Project) -> list[str]:
    return [decision.place for decision in project.decisions.in_force(IMPORTED) if imported(project, decision.place)]


def copied_in(project: Project, slot: str, folder: Path, names: Sequence[str]) -> Change:
    """Copies those of the named files that the folder has. The model is in use once the change is recorded."""
    try:
        files = {name: (folder / name).read_bytes() for name in names if (folder / name).is_file()}
    except OSError as error:
        raise FileError(folder, f"cannot be read: {error.strerror}") from error
    digest = _digest(files)
    for name, content in files.items():
        write_atomically(project.model_path(f"imported/{digest}/{name}", from_documents=False), content)
    _digest_of.cache_clear()
    return Change(IMPORTED, None, slot, None, readable_name(Path(folder.resolve().name)), data={"digest": digest})


def _digest(files: Mapping[str, bytes]) -> str:
    return sha256(b"".join(files[name] for name in sorted(files))).hexdigest()[:32]


@cache
def _digest_of(folder: Path) -> str:
    try:
        return _digest({path.name: path.read_bytes() for path in folder.glob("[!.]*")})
    except OSError:
        return ""


def _folder(project: Project, digest: str) -> Path:
    return project.model_path(f"imported/{digest}", from_documents=False)
