"""The files that could not be added, each with its cause, until it is added or struck off."""

import json
from collections.abc import Collection
from pathlib import Path

from scanward.errors import FileError
from scanward.project.storage.database import Database

_PREFIX = "refused file "
_OWN = f"name GLOB '{_PREFIX}*'"


class Refused:
    """The list of files that could not be added, so that none is left out unnoticed."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> list[FileError]:
        rows = self._database.rows(f"SELECT name, value FROM settings WHERE {_OWN} ORDER BY rowid")
        return [FileError(json.loads(name.removeprefix(_PREFIX)), json.loads(cause)) for name, cause in rows]

    def count(self) -> int:
        return int(self._database.value(f"SELECT count(*) FROM settings WHERE {_OWN}"))

    def note(self, path: Path, cause: str) -> None:
        self._write("INSERT OR REPLACE INTO settings VALUES (?, ?)", _name(path), json.dumps(cause))

    def forget(self, path: Path) -> None:
        if self._database.value("SELECT 1 FROM settings WHERE name = ?", (_name(path),)):
            self._write("DELETE FROM settings WHERE name = ?", _name(path))

    def forget_named(self, names: Collection[str]) -> None:
        """A file's name may be a patient's, so a failed first try goes when the document does."""
        for error in self.all():
            if error.path.name in names:
                self.forget(error.path)

    def clear(self) -> None:
        self._write(f"DELETE FROM settings WHERE {_OWN}")

    def _write(self, sql: str, *parameters: str) -> None:
        with self._database.transaction(durable=False):
            self._database.execute(sql, parameters)


def _name(path: Path) -> str:
    """JSON, because a file's name need not be valid Unicode."""
    return _PREFIX + json.dumps(str(path.absolute()))
