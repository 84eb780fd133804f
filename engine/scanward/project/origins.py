"""Which document each path last gave, so that a file that has grown since can be told from a new one."""

import hashlib
import json
import os
from pathlib import Path

from scanward.project.storage.database import Database

_PREFIX = "origin "
_OF_DOCUMENT = f"name GLOB '{_PREFIX}*' AND value = ?"


class Origins:
    """Remembers which document each path gave.

    Kept among the settings, by a hash of the path: a file's name may be a patient's.
    """

    def __init__(self, database: Database) -> None:
        self._database = database

    def document_from(self, path: Path) -> str | None:
        value = self._database.value("SELECT value FROM settings WHERE name = ?", (_name(path),))
        return json.loads(value) if value else None

    def count(self, document: str) -> int:
        return int(self._database.value(f"SELECT count(*) FROM settings WHERE {_OF_DOCUMENT}", (json.dumps(document),)))

    def note(self, path: Path, document: str) -> None:
        self._database.execute("INSERT OR REPLACE INTO settings VALUES (?, ?)", (_name(path), json.dumps(document)))

    def forget_document(self, document: str) -> None:
        self._database.execute(f"DELETE FROM settings WHERE {_OF_DOCUMENT}", (json.dumps(document),))


def _name(path: Path) -> str:
    return _PREFIX + hashlib.sha256(os.fsencode(os.path.normcase(os.path.realpath(path)))).hexdigest()[:32]
