"""Small things that the store keeps by name."""

import json
from collections.abc import Iterator, MutableMapping
from contextlib import suppress
from typing import Any

from scanward.project.log.entries import columns_of
from scanward.project.storage.database import Database, NotWritableError
from scanward.project.types import PageKey


class Settings(MutableMapping[str, Any]):
    """A project's settings, as JSON values by name.

    Deleting a document leaves them alone, so they hold no document's text.
    """

    def __init__(self, database: Database) -> None:
        self._database = database

    def __getitem__(self, name: str) -> Any:
        value = self._database.value("SELECT value FROM settings WHERE name = ?", (name,))
        if value is None:
            raise KeyError(name)
        return json.loads(value)

    def __setitem__(self, name: str, value: Any) -> None:
        self._database.execute("INSERT OR REPLACE INTO settings VALUES (?, ?)", (name, json.dumps(value)))

    def __delitem__(self, name: str) -> None:
        self._database.execute("DELETE FROM settings WHERE name = ?", (name,))

    def __iter__(self) -> Iterator[str]:
        return (name for (name,) in self._database.rows("SELECT name FROM settings"))

    def __len__(self) -> int:
        return sum(1 for _ in self)


class Derived(MutableMapping[str, str]):
    """A cache in the store, for what can be computed again.

    A project that takes no writes, or a page deleted meanwhile, keeps nothing.
    """

    _OWN = "document = ? AND page = ? AND kind = ?"

    def __init__(self, database: Database, key: PageKey | None, kind: str) -> None:
        self._database, self._own = database, (*columns_of(key), kind)

    def __getitem__(self, name: str) -> str:
        value = self._database.value(f"SELECT value FROM derived WHERE {self._OWN} AND name = ?", (*self._own, name))
        if value is None:
            raise KeyError(name)
        return str(value)

    def __setitem__(self, name: str, value: str) -> None:
        self._write(
            "INSERT OR REPLACE INTO derived SELECT ?, ?, ?, ?, ? "
            "WHERE ? = '' OR EXISTS (SELECT 1 FROM documents WHERE id = ?)",
            (name, value, self._own[0], self._own[0]),
        )

    def __delitem__(self, name: str) -> None:
        self._write(f"DELETE FROM derived WHERE {self._OWN} AND name = ?", (name,))

    def clear(self) -> None:
        self._write(f"DELETE FROM derived WHERE {self._OWN}", ())

    def __iter__(self) -> Iterator[str]:
        return (name for (name,) in self._database.rows(f"SELECT name FROM derived WHERE {self._OWN}", self._own))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def copy(self) -> dict[str, str]:
        return dict(self._database.rows(f"SELECT name, value FROM derived WHERE {self._OWN}", self._own))

    def names_holding(self, text: str) -> list[str]:
        """Those whose value has `text` in it."""
        query = f"SELECT name FROM derived WHERE {self._OWN} AND instr(value, ?)"
        return [name for (name,) in self._database.rows(query, (*self._own, text))]

    def _write(self, sql: str, parameters: tuple[str, ...]) -> None:
        # As a part of a larger change, it has to fail with that.
        ignored = () if self._database.in_transaction else (NotWritableError,)
        with suppress(*ignored), self._database.transaction(durable=False):
            self._database.execute(sql, (*self._own, *parameters))
