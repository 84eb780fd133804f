"""Moving a closed project to another place."""

import errno
import os
import shutil
from contextlib import suppress
from functools import partial
from pathlib import Path

from scanward.errors import ProjectError
from scanward.formats.project_files import LOCK
from scanward.project.storage.folder import is_project, patiently, remove, writing_in
from scanward.project.storage.locking import locked


def check_place(folder: Path, target: Path) -> None:
    """Raises where the project in `folder` cannot go to `target`."""
    target = target.resolve()
    if os.path.lexists(target):
        raise ProjectError(target, "there is a file or folder of that name already. Choose another name")
    if folder.resolve() in target.parents or any(map(is_project, target.parents)):
        raise ProjectError(target, "a project cannot be kept inside a project. Choose another place")


def move_project(folder: Path, target: Path) -> None:
    """To another drive it is copied, and the original goes only once the whole copy is on disk."""
    folder, target = folder.resolve(), target.resolve()
    check_place(folder, target)
    with locked(folder):  # Refuses while another window has it open. Windows cannot rename it while it is locked.
        pass
    with writing_in(target):
        try:
            patiently(partial(folder.rename, target))
            return
        except OSError as error:
            if error.errno != errno.EXDEV:
                raise
        with locked(folder):
            _copy(folder, target)
    try:
        remove(folder)
    except OSError as error:
        raise LeftBehindError(folder, f"the project has moved, but {folder} could not be removed. Delete it") from error


class LeftBehindError(ProjectError):
    """The project is whole in its new place, and some or all of it is still in the old one."""


def _copy(folder: Path, target: Path) -> None:
    unfinished = target.with_name(f".{target.name}.partial")
    remove(unfinished)
    try:
        _copy_folder(folder, unfinished)
        unfinished.rename(target)
    finally:
        with suppress(OSError):
            remove(unfinished)


def _copy_folder(folder: Path, target: Path) -> None:
    """Unlike `shutil.copytree`, this stops at the first error, and keeps its cause."""
    target.mkdir()
    for path in folder.iterdir():
        if path.is_symlink():
            shutil.copy2(path, target / path.name, follow_symlinks=False)
        elif path.is_dir():
            _copy_folder(path, target / path.name)
        elif path.name != LOCK or not is_project(folder):
            with path.open("rb") as original, (target / path.name).open("xb") as copy:
                shutil.copyfileobj(original, copy)
                copy.flush()
                os.fsync(copy.fileno())
            with suppress(OSError):  # Some drives keep no permissions.
                shutil.copystat(path, target / path.name)
    with suppress(OSError):
        shutil.copymode(folder, target)
