"""The files of a project that only SQLite may open.

On Linux and macOS, closing a file drops every lock that the process holds on it, SQLite's included. Another command
would then take the open project for a closed one, and delete its write-ahead log.
"""

import os
from pathlib import Path

STORE, LOCK = "project.sqlite", "project.lock"
SIDE_FILES = ("-wal", "-shm", "-journal")
_NAMES = frozenset(name + suffix for name in (STORE, LOCK) for suffix in ("", *SIDE_FILES))


def is_store_file(path: Path) -> bool:
    """True of a link to one as well."""
    return Path(os.path.realpath(path)).name.casefold() in _NAMES


def has_store(folder: Path) -> bool:
    return os.path.isfile(folder / STORE)  # noqa: PTH113 (Path.is_file raises without permission)
