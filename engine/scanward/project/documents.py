"""Documents: a copy of each file under its hash, and finding them by their text."""

import hashlib
import re
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from scanward.errors import FileError, ProjectError
from scanward.formats.file_names import readable_name
from scanward.project.events import DocumentsAdded, ScanAvailable
from scanward.project.storage import originals
from scanward.project.storage.database import Database
from scanward.project.types import Document, PageKey, now

ID_DIGITS = 32
_SELECT = """
SELECT id, name, page_count, added,
    (SELECT count(*) FROM pages WHERE state = 'waiting' AND document = d.id),
    (SELECT count(*) FROM pages WHERE state = 'failed' AND document = d.id)
FROM documents d
"""


def content_id(path: Path, companions: Sequence[Path] = ()) -> str:
    """A document's ID. Companions count too: empty annotations are the same bytes for every text."""
    digests = [_digest(file) for file in (path, *companions)]
    digest = hashlib.sha256("".join(digests).encode()).hexdigest() if companions else digests[0]
    return digest[:ID_DIGITS]


def _digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise FileError(path, f"cannot be read: {error.strerror}") from error


class Documents:
    """The files that a project holds: adding, listing, searching and erasing them."""

    def __init__(self, database: Database, folder: Path) -> None:
        self._database, self._folder = database, folder
        self._copying = threading.Lock()

    def all(self) -> list[Document]:
        unread, failed = self._pages_in("waiting"), self._pages_in("failed")
        rows = self._database.rows("SELECT id, name, page_count, added FROM documents ORDER BY position")
        return [
            Document(one, name, pages, added, unread.get(one, 0), failed.get(one, 0))
            for one, name, pages, added in rows
        ]

    def get(self, document: str) -> Document | None:
        rows = self._database.rows(f"{_SELECT} WHERE id = ?", (document,))
        return Document(*rows[0]) if rows else None

    def original(self, document: str) -> Path:
        name = self._database.value("SELECT name FROM documents WHERE id = ?", (document,))
        if name is None:
            raise ProjectError(self._folder, "that document is no longer in the project")
        return originals.copy_of(self._folder, document, name)

    def add(
        self,
        document: str,
        path: Path,
        page_count: int,
        companions: Sequence[Path] = (),
        name: str = "",
        check: Callable[[], object] = lambda: None,
    ) -> bool:
        """Copies a file in; False if it is there already. The copy is whole and on disk before the store names it.

        `check` is called once the files are copied, and may raise to give up.
        """
        name = readable_name(name or path.name)
        self._database.require_writable()
        with self._copying:
            known = self.get(document)
            missing = known is not None and not self._has_files(document, 1 + len(companions))
            if missing or known is None:
                originals.make_copy(self._folder, document, known.name if known else name, path, companions, check)
        if missing:
            self._database.announce(ScanAvailable(document))
        with self._database.transaction(durable=False):
            if self.get(document):
                return False
            self._database.after_rollback(partial(self.discard_copy, document))
            self._database.execute(
                "INSERT INTO documents SELECT ?, ?, ?, ?, coalesce(max(position), 0) + 1 FROM documents",
                (document, name, page_count, now()),
            )
            self._database.execute_many(
                "INSERT INTO pages (document, page) VALUES (?, ?)", [(document, index) for index in range(page_count)]
            )
            self._database.announce(DocumentsAdded((document,)))
        return True

    def search(self, text: str) -> list[PageKey]:
        """The pages that hold every word of `text`, or a longer word that starts so, whatever the case and accents."""
        terms = [" ".join(parts) for word in text.split() if (parts := re.findall(r"[^\W_]+", word))]
        if not terms:
            return []
        # A single character would be the start of too many words.
        query = " ".join(f'"{term}"*' if len(term.split()[-1]) > 1 else f'"{term}"' for term in terms)
        rows = self._database.rows(
            "SELECT p.document, p.page FROM page_texts t CROSS JOIN pages p ON p.id = t.rowid "
            "WHERE page_texts MATCH ? ORDER BY t.rowid",
            (query,),
        )
        return [PageKey(*row) for row in rows]

    def erase(self, document: str) -> None:
        """Deletes the document's rows; `remove_copy` follows once that is committed."""
        execute = self._database.execute
        execute("DELETE FROM page_texts WHERE rowid IN (SELECT id FROM pages WHERE document = ?)", (document,))
        execute("DELETE FROM derived WHERE document = ?", (document,))
        execute("DELETE FROM documents WHERE id = ?", (document,))

    def remove_copy(self, document: str) -> None:
        """Removes the files of a document that is no longer in the store."""
        with self._copying:
            if self.get(document) is None:
                originals.remove_copy(self._folder, document)

    def discard_copy(self, document: str) -> None:
        """The same, where a copy that stays behind is no reason to fail."""
        with suppress(OSError, ProjectError):
            self.remove_copy(document)

    def _has_files(self, document: str, count: int) -> bool:
        original = self.original(document)
        return original.is_file() and len(list(original.parent.iterdir())) >= count

    def _pages_in(self, state: str) -> dict[str, int]:
        return dict(self._database.rows("SELECT document, count(*) FROM pages WHERE state = ? GROUP BY 1", (state,)))
