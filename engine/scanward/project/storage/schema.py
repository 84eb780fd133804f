"""The store's tables, apart from those of records, and its format version."""

from pathlib import Path

from scanward.errors import ProjectError
from scanward.project.storage.database import DAMAGED, DamagedError, Database

APPLICATION_ID = int.from_bytes(b"ScnW")
FORMAT_VERSION = 2

TABLES = """
CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE documents (
    id TEXT PRIMARY KEY, name TEXT NOT NULL, page_count INTEGER NOT NULL, added TEXT NOT NULL,
    position INTEGER NOT NULL UNIQUE
);
CREATE TABLE pages (
    id INTEGER PRIMARY KEY, document TEXT NOT NULL REFERENCES documents(id) ON DELETE CASCADE, page INTEGER NOT NULL,
    state TEXT NOT NULL DEFAULT 'waiting', error TEXT NOT NULL DEFAULT '', revision INTEGER NOT NULL DEFAULT 0,
    turns INTEGER NOT NULL DEFAULT -1, reader TEXT NOT NULL DEFAULT '', language TEXT NOT NULL DEFAULT '', frame TEXT,
    UNIQUE (document, page)
);
CREATE INDEX pages_by_state ON pages (state, document);
CREATE TABLE readings (
    page INTEGER NOT NULL REFERENCES pages(id) ON DELETE CASCADE, turns INTEGER NOT NULL,
    provisional INTEGER NOT NULL, content BLOB NOT NULL, PRIMARY KEY (page, turns)
);
CREATE VIRTUAL TABLE page_texts USING fts5 (text, tokenize = 'unicode61 remove_diacritics 2', prefix = '2');
CREATE TABLE derived (
    document TEXT NOT NULL, page INTEGER NOT NULL, kind TEXT NOT NULL, name TEXT NOT NULL, value TEXT NOT NULL,
    PRIMARY KEY (document, page, kind, name)
);
CREATE TABLE work_done (
    page INTEGER NOT NULL REFERENCES pages(id) ON DELETE CASCADE, work TEXT NOT NULL, stamp TEXT NOT NULL,
    revision INTEGER NOT NULL, PRIMARY KEY (page, work)
) WITHOUT ROWID;
CREATE TABLE decisions (
    number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, step TEXT NOT NULL, label TEXT NOT NULL, action TEXT NOT NULL,
    target TEXT NOT NULL, restores INTEGER NOT NULL, kind TEXT NOT NULL, document TEXT NOT NULL, page INTEGER NOT NULL,
    place TEXT NOT NULL, box TEXT, frame TEXT, reviewer TEXT NOT NULL, time TEXT NOT NULL, template TEXT NOT NULL,
    template_version TEXT NOT NULL, outranked INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX decisions_by_page ON decisions (document, page, kind, place);
CREATE INDEX decisions_by_step ON decisions (step);
CREATE TABLE decision_texts (
    number INTEGER PRIMARY KEY REFERENCES decisions(number), before TEXT, after TEXT, data TEXT NOT NULL
);
CREATE TABLE standing (
    number INTEGER PRIMARY KEY REFERENCES decisions(number), kind TEXT NOT NULL, document TEXT NOT NULL,
    page INTEGER NOT NULL, place TEXT NOT NULL
);
CREATE INDEX standing_by_place ON standing (kind, document, page, place);
CREATE TABLE undo_steps (
    number INTEGER PRIMARY KEY, step TEXT NOT NULL UNIQUE, label TEXT NOT NULL, reviewer TEXT NOT NULL,
    undone INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX undo_steps_by_reviewer ON undo_steps (reviewer, undone, number);
CREATE TABLE templates (name TEXT PRIMARY KEY, version TEXT NOT NULL, text TEXT NOT NULL);
CREATE TABLE template_files (file TEXT PRIMARY KEY, version TEXT NOT NULL)
"""


def create(database: Database, more_tables: str) -> None:
    with database.transaction():
        database.ensure(f"{TABLES}; {more_tables}")
        database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


def checked_version(database: Database, folder: Path) -> int:
    """Refuses, before anything is written, what this release cannot safely use."""
    version = int(database.value("PRAGMA user_version"))
    if database.value("PRAGMA application_id") != APPLICATION_ID or version < 1:
        raise DamagedError(folder, DAMAGED)
    if version > FORMAT_VERSION:
        raise ProjectError(
            folder,
            f"a newer Scanward wrote this project (format {version}; this one reads up to {FORMAT_VERSION}). "
            "Update Scanward to open it",
        )
    # Scanward makes neither, and either would run someone else's SQL.
    if database.value("SELECT count(*) FROM sqlite_master WHERE type IN ('trigger', 'view')"):
        cause = "another program has added SQL triggers or views to the project, so it is not safe to open"
        raise ProjectError(folder, f"{cause}. Restore its latest backup, or ask for a fresh copy")
    return version
