"""One writer at a time. The locks go with a killed process."""

import os
import sqlite3
import struct
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from scanward.errors import ProjectError
from scanward.formats.project_files import LOCK, STORE
from scanward.project.storage.database import connect, explained
from scanward.project.storage.folder import inside

IN_USE = "the project is open in another window or command; close that first"
INDEX_IN_USE_BYTE = 128
"""In SQLite's file format, a shared lock on this byte of the write-ahead log's index says that it is in use."""


class InUseError(ProjectError):
    """A project that another window or command has open for writing."""


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    with _folder_locked(folder), closing(_lock_file(folder)):
        yield


def _lock_file(folder: Path) -> sqlite3.Connection:
    """SQLite's own lock, which works on every system and between the machines that share a drive."""
    connection = None
    try:
        connection = connect(inside(folder, LOCK), "rwc", patience=0)
        connection.execute("PRAGMA journal_mode = OFF")
        connection.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        if connection is not None:
            connection.close()
        if error.sqlite_errorname.startswith("SQLITE_BUSY"):
            raise InUseError(folder, IN_USE) from error
        raise explained(error, folder) from error
    return connection


@contextmanager
def _folder_locked(folder: Path) -> Iterator[None]:
    """A second lock, which holds even if a library such as a file dialog looks into the lock file and so drops that."""
    with ExitStack() as held:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):  # Some drives cannot lock a folder.
                descriptor = os.open(folder, os.O_RDONLY)
                held.callback(os.close, descriptor)
                try:
                    fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    raise InUseError(folder, IN_USE) from None
                held.callback(fcntl.flock, descriptor, fcntl.LOCK_UN)  # A forked child would keep it otherwise.
        yield


@contextmanager
def index_kept(folder: Path) -> Iterator[None]:
    """Repeats SQLite's lock on the write-ahead log's index, with one of a kind that closing the file cannot drop.

    Qt's file dialog on Linux opens every file that it lists. A command that only reads would then take the index for
    a stale one, and reset it under the writer.
    """
    with ExitStack() as held:
        if sys.platform == "linux":
            import fcntl

            with suppress(OSError):  # On a shared drive there is no such index.
                descriptor = os.open(folder / f"{STORE}-shm", os.O_RDONLY)
                held.callback(os.close, descriptor)
                request = struct.pack("hhqqi4x", fcntl.F_RDLCK, os.SEEK_SET, INDEX_IN_USE_BYTE, 1, 0)
                fcntl.fcntl(descriptor, fcntl.F_OFD_SETLK, request)
        yield
