"""Writing a file so that a crash leaves the old one or the new one, never a part."""

import os
import secrets
import time
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO

from scanward.errors import FileError
from scanward.formats.project_files import is_store_file

PARTIAL = ".scanward-{}.partial"
ABANDONED_SECONDS = 600


def write_atomically(path: Path, content: str | bytes) -> None:
    """Text is written as UTF-8, with its line ends as they are."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    if is_store_file(path):
        raise FileError(path, "is a name that Scanward keeps for a project's own files. Choose another name")
    try:
        if path.exists() and not path.is_file() and not path.is_dir():
            path.write_bytes(data)  # A pipe or a device must not be replaced.
        else:
            _replace(path.resolve(), data)
    except OSError as error:
        raise FileError(path, f"cannot be written: {error.strerror}") from error


def _replace(path: Path, data: bytes) -> None:
    _sweep(path.parent, int(time.time() // ABANDONED_SECONDS))
    partial = path.parent / PARTIAL.format(secrets.token_hex(6))
    try:
        if not _write_unnamed(path, partial, data):
            with partial.open("xb") as file:
                if path.is_file():
                    partial.chmod(path.stat().st_mode)  # A private file stays private.
                _fill(file, data)
            partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _write_unnamed(path: Path, partial: Path, data: bytes) -> bool:
    """On Linux a file can be nameless until it is whole, so that a killed process leaves no patient's data behind.

    False where the system or the drive cannot do this.
    """
    if not (unnamed := getattr(os, "O_TMPFILE", 0)):
        return False
    try:
        descriptor = os.open(path.parent, unnamed | os.O_WRONLY, 0o666)
    except OSError:
        return False
    with os.fdopen(descriptor, "wb") as file:
        if path.is_file():
            os.fchmod(descriptor, path.stat().st_mode)
        _fill(file, data)
        name = partial if path.exists() else path  # A link cannot replace a file.
        try:
            # Only when given a folder's descriptor, unused as it is, does Python follow the link in /proc.
            os.link(f"/proc/self/fd/{descriptor}", name, src_dir_fd=descriptor)
        except OSError:
            return False
    if name == partial:
        partial.replace(path)
    return True


def _fill(file: BinaryIO, data: bytes) -> None:
    file.write(data)
    file.flush()
    os.fsync(file.fileno())


@lru_cache(maxsize=64)
def _sweep(folder: Path, _period: int) -> None:
    """Removes what killed processes left. Once a period, since an export may put thousands of files in one folder."""
    for path in folder.glob(PARTIAL.format("*")):
        with suppress(OSError):
            if time.time() - path.lstat().st_mtime > ABANDONED_SECONDS:
                path.unlink()


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise FileError(path, "is a file, but a folder is needed here. Choose another name") from None
    except OSError as error:
        raise FileError(path, f"cannot be created: {error.strerror}") from error
