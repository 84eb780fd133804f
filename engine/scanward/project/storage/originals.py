"""The project's copies of its documents' files, each in a folder named for the document."""

import errno
import os
import secrets
import shutil
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from scanward.errors import FileError
from scanward.formats.source import Content
from scanward.project.storage.folder import ORIGINALS, inside, patiently, remove, safe_name, writing_in

LONGEST_PATH = 259
"""Windows takes no more, unless an administrator has lifted its limit."""
LONGEST_NAME = 80
"""Leaves room for moving the project to a deeper folder, or to Windows."""
SHORT_STEM, LONGEST_SUFFIX = "original", 6
WINDOWS_NAME_TOO_LONG = 206


def copy_of(project_folder: Path, document: str, name: str) -> Path:
    """Where the copy of the document called `name` is, or would be."""
    folder = inside(project_folder, ORIGINALS, safe_name(document))
    short = folder / _short(name)
    own = short if os.path.lexists(short) else folder / safe_name(name)
    return inside(project_folder, *own.relative_to(project_folder).parts)


def make_copy(
    project_folder: Path, document: str, name: str, path: Path, companions: Sequence[Path], check: Callable[[], object]
) -> None:
    """Whole and on disk, or not there at all. `check` may raise, once all is copied, to give up."""
    target = inside(project_folder, ORIGINALS, safe_name(document))
    unfinished = target.with_name(f".{secrets.token_hex(6)}.partial")
    with writing_in(project_folder):
        try:
            unfinished.mkdir(parents=True)
            for copy_name, file in _named(target, name, path, companions).items():
                _copy_file(file, unfinished / copy_name)
            check()
            remove(target)
            patiently(partial(unfinished.rename, target))
        finally:
            shutil.rmtree(unfinished, ignore_errors=True)


def remove_copy(project_folder: Path, document: str) -> None:
    remove(inside(project_folder, ORIGINALS) / safe_name(document))


def remove_unfinished_copies(project_folder: Path) -> None:
    for path in inside(project_folder, ORIGINALS).glob(".*.partial"):
        shutil.rmtree(path, ignore_errors=True)


def _named(target: Path, name: str, path: Path, companions: Sequence[Path]) -> dict[str, Path]:
    """The files by the names of their copies. A lone companion is shortened with its file, which finds it by stem."""
    room = min(LONGEST_NAME, LONGEST_PATH - len(str(target)) - 1)
    lone = companions if len(companions) == 1 else ()
    fits = all(len(each) <= room and len(safe_name(each)) >= len(each) for each in (name, *(one.name for one in lone)))
    if fits and path.name != _short(name):
        return {safe_name(each.name): each for each in companions} | {safe_name(name): path}
    return {_short(each.name) if lone else safe_name(each.name): each for each in companions} | {_short(name): path}


def _short(name: str) -> str:
    suffix = Path(safe_name(name)).suffix.lower()
    return SHORT_STEM + (suffix if len(suffix) <= LONGEST_SUFFIX else "")


def _copy_file(path: Path, target: Path) -> None:
    """A fault of the file or its name is the file's own, and must not stop the others as the project's would."""
    with Content(path).open() as source:
        try:
            copy = target.open("wb")
        except OSError as error:
            too_long = getattr(error, "winerror", None) == WINDOWS_NAME_TOO_LONG
            if too_long or error.errno in (errno.ENAMETOOLONG, errno.ENOENT, errno.EINVAL, errno.EILSEQ):
                cause = (
                    "its name is too long for the project's folder, or has characters that this drive refuses. "
                    "Rename the file, or move the project to a folder with a shorter path"
                )
                raise FileError(path, cause) from error
            raise
        with copy:
            shutil.copyfileobj(source, copy)
            copy.flush()
            os.fsync(copy.fileno())
