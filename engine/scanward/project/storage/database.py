"""One SQLite file for many threads: one writer at a time, readers that don't wait, and errors fit to show."""

import sqlite3
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from scanward.errors import ProjectError
from scanward.project.events import Event

BUSY_SECONDS = 15
PAGES_AT_ONCE = 64
"""A step of a copy, during which nobody can write: a quarter of a megabyte."""
STEP_PAUSE_SECONDS = 0.001
DAMAGED = "the project is damaged; restore its latest backup, from the File menu or with `scanward project restore`"
READ_ONLY = "the project is read-only; copy its folder to a place where you may write"
FULL = "the disk is full; free some space and try again. Everything saved before is safe"
OUT_OF_REACH = "the project cannot be reached or written; check that its disk is connected and not full"

Row = tuple[Any, ...]


class DamagedError(ProjectError):
    """A store that SQLite cannot make sense of."""


class NotWritableError(ProjectError):
    """A project whose drive is full, read-only or out of reach. It may still be read."""


def explained(error: sqlite3.Error, folder: Path) -> ProjectError:
    name = getattr(error, "sqlite_errorname", "")
    if name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")) or "no such " in str(error):
        return DamagedError(folder, DAMAGED)
    if name.startswith("SQLITE_FULL"):
        return NotWritableError(folder, FULL)
    if name.startswith(("SQLITE_READONLY", "SQLITE_PERM")):
        return NotWritableError(folder, READ_ONLY)
    if name.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
        return ProjectError(folder, "another program is using the project; close that and try again")
    if name.startswith(("SQLITE_IOERR", "SQLITE_CANTOPEN")):
        return NotWritableError(folder, OUT_OF_REACH)
    return ProjectError(folder, f"the project could not be read or saved ({error}). Close it and open it again")


def connect(path: Path, mode: str = "rw", patience: float = BUSY_SECONDS) -> sqlite3.Connection:
    # A Windows share's name must stand in the path, since SQLite takes no host.
    address = path.absolute().as_uri().replace("file://", "file:////" if path.drive.startswith("\\\\") else "file://")
    connection = sqlite3.connect(
        f"{address}?mode={mode}", patience, isolation_level=None, check_same_thread=False, uri=True
    )
    try:
        for setting in ("trusted_schema = OFF", "foreign_keys = ON", "secure_delete = ON", "temp_store = MEMORY"):
            connection.execute(f"PRAGMA {setting}")
    except sqlite3.Error:
        connection.close()
        raise
    return connection


def _reading_mode(path: Path) -> str:
    """A killed process leaves a write-ahead log. With no room on the disk for its index, that is kept in memory."""
    try:
        with closing(connect(path, "ro")) as connection:
            connection.execute("PRAGMA user_version")
    except sqlite3.Error as error:
        if error.sqlite_errorname.startswith("SQLITE_IOERR_SHM"):
            return "ro&readonly_shm=1"
    return "ro"


class Database:
    """The connections to one store."""

    def __init__(self, path: Path, *, read_only: bool = False, why_read_only: str = READ_ONLY) -> None:
        self.path, self.read_only, self.why_read_only = path, read_only, why_read_only
        self.subscribers: list[Callable[[Event], None]] = []
        self._writing = threading.RLock()
        self._owner: int | None = None
        self._after_commit: list[Callable[[], None]] = []
        self._unless_committed = ExitStack()
        self._idle_readers: list[sqlite3.Connection] = []
        self._closed = self._write_ahead = self._shadowed = False
        with self._explaining():
            self._reading_mode = _reading_mode(path) if read_only else "ro"
            self._writer = connect(path, self._reading_mode if read_only else "rw")

    @property
    def in_transaction(self) -> bool:
        """Whether the calling thread has one open."""
        return self._owner == threading.get_ident()

    def require_writable(self) -> None:
        if self.read_only:
            raise NotWritableError(self.path.parent, self.why_read_only)

    def use_write_ahead_log(self, wanted: bool) -> None:
        with self._writing, self._explaining():
            mode = self._writer.execute(f"PRAGMA journal_mode = {'WAL' if wanted else 'DELETE'}").fetchone()[0]
            self._write_ahead = mode == "wal"

    @contextmanager
    def transaction(self, *, durable: bool = True, shadows_only: bool = False) -> Iterator[None]:
        """All changes within it, or none. One transaction within another is a part of that.

        A commit that is not `durable` survives a killed process, but maybe not a power cut.
        With `shadows_only` it is allowed on a read-only store, whose shadowed tables it may change.
        """
        if self.in_transaction:
            yield
            return
        if not shadows_only:
            self.require_writable()
        with ExitStack() as unless_committed, self._writing, self._explaining():
            committed: list[Callable[[], None]] = []
            self._after_commit, self._unless_committed = committed, unless_committed
            self._writer.execute(f"PRAGMA synchronous = {'NORMAL' if self._write_ahead and not durable else 'FULL'}")
            self._writer.execute("BEGIN" if self.read_only else "BEGIN IMMEDIATE")
            self._owner = threading.get_ident()
            try:
                yield
                self._writer.execute("COMMIT")
                unless_committed.pop_all()
            finally:
                self._owner = None
                self._writer.rollback()
        for callback in committed:
            callback()

    def shadow(self, definitions: str, tables: Iterable[str]) -> None:
        """In a read-only store, puts copies in memory in the place of these tables, so that they can be changed.

        They are temporary tables, which SQLite prefers to others of their name, and which one connection alone sees.
        """
        if not self.read_only or self._shadowed:
            return
        with self.transaction(shadows_only=True):
            if self._shadowed:
                return
            present = {name for (name,) in self.rows("SELECT name FROM main.sqlite_master")}
            for statement in filter(str.strip, definitions.split(";")):
                self._writer.execute(statement.replace("CREATE TABLE", "CREATE TEMP TABLE"))
            for table in present.intersection(tables):
                self._writer.execute(f"INSERT INTO temp.{table} SELECT * FROM main.{table}")
            self._shadowed = True

    def after_commit(self, callback: Callable[[], None]) -> None:
        if self.in_transaction:
            self._after_commit.append(callback)
        else:
            callback()

    def after_rollback(self, callback: Callable[[], None]) -> None:
        if self.in_transaction:
            self._unless_committed.callback(callback)

    def announce(self, event: Event) -> None:
        def tell() -> None:
            for subscriber in tuple(self.subscribers):
                subscriber(event)

        self.after_commit(tell)

    def rows(self, sql: str, parameters: Sequence[object] = ()) -> list[Row]:
        with self.reader() as connection:
            return connection.execute(sql, parameters).fetchall()

    def value(self, sql: str, parameters: Sequence[object] = ()) -> Any:
        """The first column of the first row, or None."""
        rows = self.rows(sql, parameters)
        return rows[0][0] if rows else None

    def execute(self, sql: str, parameters: Sequence[object] = ()) -> int:
        """Returns the id of an inserted row."""
        with self.transaction():
            return self._writer.execute(sql, parameters).lastrowid or 0

    def execute_many(self, sql: str, rows: Iterable[Sequence[object]]) -> None:
        with self.transaction():
            self._writer.executemany(sql, rows)

    def ensure(self, definitions: str) -> None:
        """Runs CREATE ... IF NOT EXISTS statements, which a read-only project must not need."""
        if self.read_only:
            return
        with self.transaction(durable=False):
            for statement in filter(str.strip, definitions.split(";")):
                self._writer.execute(statement)

    def empty_write_ahead_log(self) -> bool:
        """Earlier states of the file linger there. False if a reader is in the way."""
        with self._writing, self._explaining():
            return not self._writer.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]

    def copy_to(self, copy: sqlite3.Connection, check: Callable[[], None]) -> None:
        """Copies the store in short steps, between which others may write. `check` may raise to give up.

        It reads through the writing connection, whose changes SQLite passes on to the copy. Through another one it
        would start again at every change, or else hold a lock throughout, which on a shared drive stops all writing.
        """

        def let_others_write(*_: int) -> None:
            self._writing.release()
            try:
                check()
                time.sleep(STEP_PAUSE_SECONDS)
            finally:
                self._writing.acquire()
            self._require_open()

        with self._writing, self._explaining():
            self._writer.backup(copy, pages=PAGES_AT_ONCE, progress=let_others_write)

    @contextmanager
    def reader(self) -> Iterator[sqlite3.Connection]:
        """A connection for this thread alone; within a transaction, the one that sees its changes."""
        with self._explaining():
            if self.in_transaction:
                yield self._writer
                return
            if self._shadowed:
                with self._writing:
                    yield self._writer
                return
            try:
                connection = self._idle_readers.pop()
            except IndexError:
                connection = connect(self.path, self._reading_mode)
            try:
                yield connection
            finally:
                self._idle_readers.append(connection)
                if self._closed:
                    self._close_readers()

    def close(self) -> None:
        with self._writing:
            if self._closed:
                return
            self._closed = True
            self._close_readers()
            if self._write_ahead:
                # At rest a project is one plain file, which opens on any drive, a read-only one too.
                with suppress(sqlite3.Error):
                    self._writer.execute("PRAGMA busy_timeout = 0")
                    self._writer.execute("PRAGMA journal_mode = DELETE")
            self._writer.close()

    def _close_readers(self) -> None:
        with suppress(IndexError):
            while True:
                self._idle_readers.pop().close()

    def _require_open(self) -> None:
        if self._closed:
            raise ProjectError(self.path.parent, "the project has been closed")

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        self._require_open()
        try:
            yield
        except sqlite3.Error as error:
            raise explained(error, self.path.parent) from error
