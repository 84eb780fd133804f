"""Pages: what a reader saw, and that with people's word edits applied."""

import zlib
from collections.abc import Iterable, Iterator
from functools import lru_cache

from scanward.errors import ProjectError, ScanwardError
from scanward.formats.ocr_files.page_json import page_from_json, page_to_json
from scanward.page import Page
from scanward.project.events import PageChanged, PageFailed
from scanward.project.frames import Frame, turned
from scanward.project.log.decisions import DecisionLog
from scanward.project.log.word_edits import edited
from scanward.project.storage.database import DAMAGED, DamagedError, Database
from scanward.project.types import TURNS, WORD, PageInfo, PageKey, Step

AS_FOUND = -1
"""The `turns` of a page that nobody has turned."""
CACHED_PAGES = 64
LARGEST_READING_BYTES = 256_000_000
TEXTS_AT_ONCE = 500
COMPRESSION_LEVEL = 3

_ONE = "document = ? AND page = ?"
_LISTED = "SELECT p.document, p.page FROM documents d JOIN pages p ON p.document = d.id"
_WITH_READING = "JOIN readings r ON r.page = p.id AND r.turns = p.turns"
_PARTLY_READ = f"{_WITH_READING} WHERE r.provisional AND p.state = 'read'"
_ORDER = "ORDER BY d.position, p.page"


class Pages:
    """A project's pages: whether each has been read, and its words with people's edits applied."""

    def __init__(self, database: Database, log: DecisionLog) -> None:
        self._database, self._log = database, log
        self._cached = lru_cache(CACHED_PAGES)(lambda key, _revision: self._edited(key))
        log.reactions.append(self._follow)

    def keys(self, document: str | None = None, only_read: bool = False) -> list[PageKey]:
        condition = "p.frame IS NOT NULL" if only_read else "1"
        if document is None:
            return self._listed(f"WHERE {condition}")
        return self._listed(f"WHERE {condition} AND d.id = ?", document)

    def waiting(self) -> list[PageKey]:
        return self._listed("WHERE p.state = 'waiting'")

    def partly_read(self) -> list[PageKey]:
        """Those of which only the places of the values have been read so far."""
        return self._listed(_PARTLY_READ)

    def is_partly_read(self, key: PageKey) -> bool:
        return bool(self._listed(f"{_PARTLY_READ} AND p.document = ? AND p.page = ?", *key))

    def is_wholly_read(self, key: PageKey) -> bool:
        """Whether a reader has read all of the page, the way up that it now stands."""
        return bool(self._listed(f"{_WITH_READING} WHERE NOT r.provisional AND p.document = ? AND p.page = ?", *key))

    def failed(self) -> list[PageInfo]:
        return [self.info(key) for key in self._listed("WHERE p.state = 'failed'")]

    def count(self, state: str) -> int:
        return int(self._database.value("SELECT count(*) FROM pages WHERE state = ?", (state,)))

    def exists(self, key: PageKey) -> bool:
        return self._id(key) is not None

    def info(self, key: PageKey) -> PageInfo:
        rows = self._database.rows(
            f"SELECT state, error, revision, turns, reader, language FROM pages WHERE {_ONE}", key
        )
        if not rows:
            raise ProjectError(self._database.path.parent, "that page is no longer in the project")
        state, error, revision, turns, reader, language = rows[0]
        return PageInfo(key, state, error, revision, None if turns == AS_FOUND else turns, reader, language)

    def frame(self, key: PageKey) -> Frame | None:
        """The size and pose of a page that has been read."""
        text = self._database.value(f"SELECT frame FROM pages WHERE {_ONE}", key)
        return Frame.from_json(text) if text else None

    def page(self, key: PageKey) -> Page | None:
        """The page with people's word edits applied, or None until it has been read."""
        if self._database.in_transaction:  # What may yet be rolled back is not cached.
            return self._edited(key)
        revision = self._database.value(f"SELECT revision FROM pages WHERE {_ONE}", key)
        return self._cached(key, revision) if revision else None

    def reading(self, key: PageKey) -> Page | None:
        """The page as its reader saw it."""
        content = self._database.value(
            "SELECT content FROM pages p JOIN readings r ON r.page = p.id AND r.turns = p.turns "
            "WHERE p.document = ? AND p.page = ?",
            key,
        )
        if content is None:
            return None
        try:
            return page_from_json(zlib.decompressobj().decompress(content, LARGEST_READING_BYTES).decode())
        except (zlib.error, ValueError, TypeError, ScanwardError) as error:
            raise DamagedError(self._database.path.parent, DAMAGED) from error

    def text(self, key: PageKey) -> str:
        return self._database.value("SELECT text FROM page_texts WHERE rowid = ?", (self._id(key),)) or ""

    def printed_outside(self, document: str, phrase: str) -> bool:
        """Whether another document has these words in a row."""
        sql = (
            "SELECT 1 FROM page_texts t CROSS JOIN pages p ON p.id = t.rowid "
            "WHERE page_texts MATCH ? AND p.document != ? LIMIT 1"
        )
        quoted = phrase.replace('"', " ").replace("\0", " ")
        return bool(self._database.value(sql, (f'"{quoted}"', document)))

    def texts(self) -> Iterator[tuple[PageKey, str]]:
        last = 0
        while rows := self._database.rows(
            "SELECT p.id, p.document, p.page, t.text FROM pages p CROSS JOIN page_texts t ON t.rowid = p.id "
            "WHERE p.id > ? ORDER BY p.id LIMIT ?",
            (last, TEXTS_AT_ONCE),
        ):
            yield from ((PageKey(document, index), text) for _, document, index, text in rows)
            last = rows[-1][0]

    def store_reading(self, key: PageKey, page: Page, asked: PageInfo | None = None, *, partial: bool = False) -> bool:
        """Keeps what a reader saw, and says whether it did.

        A reading that was made as `asked` is dropped if the page was turned or given another reader meanwhile.
        """
        content = _packed(page)
        with self._database.transaction(durable=False):
            if not self.exists(key) or (asked and _request(asked) != _request(self.info(key))):
                return False
            self._database.execute(
                f"INSERT OR REPLACE INTO readings SELECT id, turns, ?, ? FROM pages WHERE {_ONE}",
                (partial, content, *key),
            )
            self._database.execute(f"UPDATE pages SET state = 'read', error = '' WHERE {_ONE}", key)
            self._refresh(key, page)
        return True

    def copy_reading(self, key: PageKey, source: "Pages", source_key: PageKey) -> None:
        """Gives an unread page the words of the same scan elsewhere. Whatever was still to be read there, is here."""
        if self.frame(key) is None and (reading := source.reading(source_key)):
            self.store_reading(key, reading, partial=not source.is_wholly_read(source_key))

    def store_failure(self, key: PageKey, cause: str) -> None:
        with self._database.transaction(durable=False):
            self._database.execute(f"UPDATE pages SET state = 'failed', error = ? WHERE {_ONE}", (cause, *key))
            self._database.announce(PageFailed(key))

    def ask_to_read(self, keys: Iterable[PageKey], reader: str | None = None, language: str | None = None) -> None:
        """Puts pages back among the waiting. They keep their words until they are read."""
        self._database.execute_many(
            "UPDATE pages SET state = 'waiting', error = '', reader = coalesce(?, reader), "
            f"language = coalesce(?, language) WHERE {_ONE}",
            [(reader, language, *key) for key in keys],
        )

    def due(self, work: str, stamp: str) -> list[PageKey]:
        """The read pages on which `work` has not been done since their words, or its `stamp`, last changed."""
        return self._listed(
            "LEFT JOIN work_done w ON w.page = p.id AND w.work = ? AND w.stamp = ? AND w.revision = p.revision "
            "WHERE p.frame IS NOT NULL AND w.page IS NULL",
            work,
            stamp,
        )

    def mark_done(self, key: PageKey, work: str, stamp: str, revision: int) -> None:
        with self._database.transaction(durable=False):
            self._database.execute(
                f"INSERT OR REPLACE INTO work_done SELECT id, ?, ?, ? FROM pages WHERE {_ONE}",
                (work, stamp, revision, *key),
            )

    def drop_cache(self) -> None:
        self._cached.cache_clear()

    def _listed(self, clauses: str, *parameters: object) -> list[PageKey]:
        return [PageKey(*row) for row in self._database.rows(f"{_LISTED} {clauses} {_ORDER}", parameters)]

    def _id(self, key: PageKey) -> int | None:
        found: int | None = self._database.value(f"SELECT id FROM pages WHERE {_ONE}", key)
        return found

    def _edited(self, key: PageKey, reading: Page | None = None) -> Page | None:
        reading = reading or self.reading(key)
        edits = self._log.active(WORD, key)
        return edited(reading, edits) if reading and edits else reading

    def _follow(self, step: Step) -> None:
        changed = dict.fromkeys(one.key for one in step.decisions if one.key and one.kind in (WORD, TURNS))
        for key in filter(self.exists, changed):
            self._follow_turns(key)
            self._refresh(key, self.reading(key))

    def _follow_turns(self, key: PageKey) -> None:
        """A page keeps a reading for each way up, so that undo is instant. Until it is read, its old words turn too."""
        decision, database = self._log.current(TURNS, key, ""), self._database
        turns = int(decision.after) % 4 if decision and decision.after else AS_FOUND
        if turns == database.value(f"SELECT turns FROM pages WHERE {_ONE}", key):
            return
        identity, reading = self._id(key), self.reading(key)
        provisional = database.value("SELECT provisional FROM readings WHERE page = ? AND turns = ?", (identity, turns))
        if provisional is None and reading is not None:
            content = _packed(reading if turns == AS_FOUND else turned(reading, turns))
            database.execute("INSERT INTO readings VALUES (?, ?, 1, ?)", (identity, turns, content))
        state = "read" if provisional == 0 else "waiting"
        database.execute("UPDATE pages SET turns = ?, state = ?, error = '' WHERE id = ?", (turns, state, identity))

    def _refresh(self, key: PageKey, reading: Page | None) -> None:
        database, identity = self._database, self._id(key)
        frame = Frame.of(reading) if reading else None
        if frame != self.frame(key):
            database.execute(f"DELETE FROM derived WHERE {_ONE}", key)
        database.execute(
            "UPDATE pages SET revision = revision + 1, frame = ? WHERE id = ?", (frame and frame.to_json(), identity)
        )
        if page := self._edited(key, reading):
            database.execute("INSERT OR REPLACE INTO page_texts (rowid, text) VALUES (?, ?)", (identity, page.text))
        database.announce(PageChanged(key))


def _request(info: PageInfo) -> tuple[int | None, str, str]:
    return info.turns, info.reader, info.language


def _packed(page: Page) -> bytes:
    return zlib.compress(page_to_json(page).encode(), COMPRESSION_LEVEL)
