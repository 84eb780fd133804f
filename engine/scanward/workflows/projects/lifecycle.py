"""Where projects live, and the settings that all of a project's workflows share."""

import os
from contextlib import suppress
from itertools import count
from pathlib import Path

from platformdirs import user_data_path

from scanward.formats.project_files import STORE
from scanward.project import Project
from scanward.project.storage.backups import restore
from scanward.project.storage.database import DamagedError
from scanward.project.storage.folder import is_project, safe_name
from scanward.project.storage.locking import InUseError
from scanward.project.storage.moving import LeftBehindError, check_place, move_project

__all__ = [
    "DamagedError",
    "InUseError",
    "LeftBehindError",
    "check_place",
    "data_folder",
    "demo_folder",
    "is_project",
    "language_of",
    "move_project",
    "new_project_folder",
    "prepare_parent",
    "project_at",
    "projects_folder",
    "reader_of",
    "restore",
    "set_reading",
]

LONGEST_FOLDER_NAME = 60
"""Windows limits a whole path, and the copies of the scans have to fit below."""


def data_folder() -> Path:
    """Not the Documents folder, which is often synchronised to a cloud."""
    return Path(os.environ.get("SCANWARD_DATA") or user_data_path("Scanward", appauthor=False))


def demo_folder() -> Path:
    return data_folder() / "Demo"


def projects_folder() -> Path:
    return data_folder() / "projects"


def new_project_folder(name: str) -> Path:
    """A folder that does not exist yet."""
    parent, name = projects_folder(), safe_name(name[:LONGEST_FOLDER_NAME])
    candidates = (parent / (name if number == 1 else f"{name} {number}") for number in count(1))
    return next(folder for folder in candidates if not folder.exists())


def prepare_parent(folder: Path) -> None:
    """So that a file dialog can start there. If it cannot be made, the dialog starts elsewhere."""
    with suppress(OSError):
        folder.parent.mkdir(parents=True, exist_ok=True)


def project_at(path: Path) -> Path | None:
    """The project that `path` means, be it the folder or its store."""
    folder = path.parent if path.name == STORE else path
    try:
        return folder if is_project(folder) else None
    except OSError:
        return None


def reader_of(project: Project) -> str:
    return str(project.settings.get("reader", "auto"))


def language_of(project: Project) -> str:
    return str(project.settings.get("language", "en"))


def set_reading(project: Project, reader: str | None = None, language: str | None = None) -> None:
    """How pages are read from now on."""
    with project.transaction():
        project.settings.update({name: value for name, value in (("reader", reader), ("language", language)) if value})
