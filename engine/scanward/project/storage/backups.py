"""Automatic copies of the store. Originals never change, so they need none."""

import os
import shutil
import sqlite3
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from scanward.errors import ProjectError
from scanward.formats.project_files import SIDE_FILES, STORE
from scanward.project.storage.database import DAMAGED, DamagedError, Database, connect, explained
from scanward.project.storage.folder import (
    BACKUPS,
    ORIGINALS,
    inside,
    patiently,
    refuse_links,
    remove,
    remove_all,
    require_project,
    writing_in,
)
from scanward.project.storage.locking import locked

KEPT = 5
SECONDS_BETWEEN = 15 * 60
QUICK_BYTES = 200_000_000


def _stamp() -> str:
    return datetime.now(UTC).strftime("%Y%m%d-%H%M%S-%f")


def backups_in(folder: Path) -> list[Path]:
    """Newest first."""
    found = inside(folder, BACKUPS).glob("[0-9]*.sqlite")
    return sorted((path for path in found if not path.is_symlink()), reverse=True)


def _is_sound(path: Path) -> bool:
    try:
        with closing(connect(path, "ro")) as connection:
            has_log = connection.execute("SELECT count(*) FROM sqlite_master WHERE name = 'decisions'").fetchone()[0]
            return bool(has_log and connection.execute("PRAGMA quick_check(1)").fetchone()[0] == "ok")
    except sqlite3.DatabaseError:
        return False


class Backups:
    """Makes copies of the store, and keeps the latest."""

    def __init__(self, database: Database, folder: Path) -> None:
        self._database, self._folder = database, folder
        self._making = threading.RLock()

    def make(self, note: str = "", check: Callable[[], None] = lambda: None) -> Path:
        """Backs up now. A damaged store raises, so it never pushes a sound backup out. `check` may raise to stop."""
        with self._making, writing_in(self._folder):
            target = inside(self._folder, BACKUPS, f"{_stamp()}{note}.sqlite")
            unfinished = target.with_name(".partial")
            target.parent.mkdir(exist_ok=True)
            remove(unfinished)
            try:
                self._copy_to(unfinished, check)
                if not _is_sound(unfinished):
                    raise DamagedError(self._folder, DAMAGED)
                patiently(partial(unfinished.replace, target))
            finally:
                remove(unfinished)
            for old in [path for path in backups_in(self._folder) if "format" not in path.name][KEPT:]:
                with suppress(OSError):  # If a program has it open, it goes the next time.
                    old.unlink()
            return target

    def make_if_due(self, check: Callable[[], None] = lambda: None) -> Path | None:
        """Due when the latest is a while old and there has been work since."""
        with self._making, writing_in(self._folder):
            latest = backups_in(self._folder)[:1]
            if latest and abs(time.time() - latest[0].stat().st_mtime) < SECONDS_BETWEEN:
                return None
            return self._make_after_work(check)

    def make_on_leaving(self) -> Path | None:
        """So that the last of a day's work is in a backup too, unless the user would have to wait for it."""
        with writing_in(self._folder):
            return self._make_after_work(lambda: None) if self._database.path.stat().st_size < QUICK_BYTES else None

    def _make_after_work(self, check: Callable[[], None]) -> Path | None:
        if self._database.read_only:
            return None
        with self._making:
            latest = backups_in(self._folder)[:1]
            with self._database.reader() as connection:
                progress = _progress(connection)
            with suppress(sqlite3.Error, IndexError), closing(connect(latest[0], "ro")) as backup:
                if _progress(backup) == progress:
                    return None
            return self.make(check=check) if any(progress) else None

    def start_afresh(self) -> None:
        """After a deletion: a new backup, and no older one, even if the new one cannot be made."""
        with self._making, writing_in(self._folder):
            older = list(inside(self._folder, BACKUPS).glob("*"))
            with suppress(ProjectError):
                self.make()
            remove_all(older)

    def _copy_to(self, path: Path, check: Callable[[], None]) -> None:
        try:
            with closing(connect(path, "rwc")) as copy:
                copy.execute("PRAGMA journal_mode = OFF")
                copy.execute("PRAGMA synchronous = OFF")  # Or the last step would hold up writers until all is on disk.
                self._database.copy_to(copy, check)
                copy.execute("PRAGMA journal_mode = DELETE")
        except sqlite3.Error as error:
            raise explained(error, self._folder) from error
        with path.open("r+b") as file:
            os.fsync(file.fileno())


def _progress(connection: sqlite3.Connection) -> tuple[object, ...]:
    """Changes with all work that could not be computed again. Every part is false for a project with none."""
    sql = "SELECT (SELECT max(number) FROM decisions), count(*), sum(revision) FROM pages"
    settings = connection.execute("SELECT name, value FROM settings ORDER BY name").fetchall()
    return *connection.execute(sql).fetchone(), settings


def restore(folder: Path) -> datetime:
    """Goes back to the latest sound backup, and returns its time. The present store is set aside, not deleted."""
    folder = folder.resolve()
    require_project(folder)
    refuse_links(folder)
    backup = next(filter(_is_sound, backups_in(folder)), None)
    if backup is None:
        remedy = f"The scans themselves are in {folder / ORIGINALS}, and can be added to a new project"
        raise ProjectError(folder, f"there is no undamaged backup to go back to. {remedy}")
    with locked(folder), writing_in(folder):
        unfinished, aside = folder / BACKUPS / ".partial", f"replaced-{_stamp()}.sqlite"
        remove(unfinished)
        with backup.open("rb") as source, unfinished.open("xb") as copy:
            shutil.copyfileobj(source, copy)
            copy.flush()
            os.fsync(copy.fileno())
        for suffix in ("", *SIDE_FILES):
            with suppress(FileNotFoundError):
                patiently(partial((folder / f"{STORE}{suffix}").rename, folder / BACKUPS / f"{aside}{suffix}"))
        patiently(partial(unfinished.replace, folder / STORE))
    return datetime.fromtimestamp(backup.stat().st_mtime).astimezone()
