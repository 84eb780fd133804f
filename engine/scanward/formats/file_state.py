"""Noticing that another program has written to a file."""

from pathlib import Path
from typing import NamedTuple


class FileState(NamedTuple):
    """A file at one moment, for comparing with a later one.

    Differs once a file has been written to or replaced, even by one of the same size and date.
    """

    size: int
    modified: int
    changed: int
    inode: int


def state_of(path: Path) -> FileState | None:
    """None for a file that is out of reach; reading it reports the cause."""
    try:
        found = path.stat()
    except OSError:
        return None
    return FileState(found.st_size, found.st_mtime_ns, found.st_ctime_ns, found.st_ino)
