"""The tables of proposals, records, values and questions. All of them can be computed again."""

import re
from contextlib import AbstractContextManager

from scanward.project.storage.database import Database

TABLES = """
CREATE TABLE proposals (
    document TEXT NOT NULL, page INTEGER NOT NULL, content BLOB NOT NULL, PRIMARY KEY (document, page)
);
CREATE TABLE page_states (
    document TEXT NOT NULL, page INTEGER NOT NULL, template TEXT NOT NULL, version TEXT NOT NULL,
    stamp TEXT NOT NULL, revision INTEGER NOT NULL, complete INTEGER NOT NULL, lessons INTEGER NOT NULL,
    hold TEXT NOT NULL, earlier_template TEXT NOT NULL, earlier_version TEXT NOT NULL, reason TEXT NOT NULL,
    seen TEXT NOT NULL, cues TEXT NOT NULL, shows TEXT NOT NULL DEFAULT '', behind INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (document, page)
) WITHOUT ROWID;
CREATE INDEX changed_templates ON page_states (earlier_template) WHERE earlier_template != '';
CREATE TABLE sections (
    document TEXT NOT NULL, page INTEGER NOT NULL, section INTEGER NOT NULL, template TEXT NOT NULL,
    template_page INTEGER NOT NULL, subject TEXT NOT NULL, subject_decided INTEGER NOT NULL,
    printed_number INTEGER NOT NULL, fingerprint TEXT NOT NULL, pin TEXT NOT NULL, pin_position INTEGER NOT NULL,
    record TEXT NOT NULL DEFAULT '', position INTEGER NOT NULL DEFAULT 0, PRIMARY KEY (document, page, section)
) WITHOUT ROWID;
CREATE INDEX sections_by_record ON sections (record, position);
CREATE INDEX sections_by_pin ON sections (pin) WHERE pin != '';
CREATE TABLE records (
    id TEXT PRIMARY KEY, template TEXT NOT NULL, version TEXT NOT NULL, document TEXT NOT NULL,
    position INTEGER NOT NULL, page INTEGER NOT NULL, section INTEGER NOT NULL, subject TEXT NOT NULL,
    date TEXT NOT NULL, reason TEXT NOT NULL, last_page INTEGER NOT NULL, fields TEXT NOT NULL
) WITHOUT ROWID;
CREATE INDEX records_in_order ON records (position, page, section);
CREATE INDEX records_by_template ON records (template, fields);
CREATE TABLE field_values (
    record TEXT NOT NULL, number INTEGER NOT NULL, document TEXT NOT NULL, page INTEGER NOT NULL,
    place TEXT NOT NULL, untouched INTEGER NOT NULL, field TEXT NOT NULL, kind TEXT NOT NULL, seen TEXT NOT NULL,
    text TEXT NOT NULL, value TEXT NOT NULL, status TEXT NOT NULL, confidence REAL NOT NULL, reason TEXT NOT NULL,
    box TEXT NOT NULL, candidates TEXT NOT NULL, unit TEXT NOT NULL, PRIMARY KEY (record, number)
) WITHOUT ROWID;
CREATE INDEX values_by_status ON field_values (status, record, field) WHERE status != 'ok';
CREATE TABLE sign_offs (record TEXT PRIMARY KEY, holds INTEGER NOT NULL, content TEXT NOT NULL) WITHOUT ROWID;
CREATE INDEX sign_offs_by_state ON sign_offs (holds);
CREATE TABLE questions (
    document TEXT NOT NULL, page INTEGER NOT NULL, source TEXT NOT NULL, place TEXT NOT NULL, error TEXT NOT NULL,
    weight REAL NOT NULL, record TEXT NOT NULL, position INTEGER NOT NULL, top REAL NOT NULL,
    number INTEGER NOT NULL, content TEXT NOT NULL, postponed INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (document, page, source, place)
) WITHOUT ROWID;
CREATE INDEX questions_in_order ON questions (postponed, source, error, position, page, top, number);
CREATE INDEX questions_by_record ON questions (record);
CREATE TABLE question_kinds (
    postponed INTEGER NOT NULL, source TEXT NOT NULL, error TEXT NOT NULL, count INTEGER NOT NULL,
    thousandths INTEGER NOT NULL, PRIMARY KEY (postponed, source, error)
) WITHOUT ROWID;
CREATE TABLE lessons (
    document TEXT NOT NULL, page INTEGER NOT NULL, template TEXT NOT NULL, seen TEXT NOT NULL, text TEXT NOT NULL,
    accepted INTEGER NOT NULL
);
CREATE INDEX lessons_by_page ON lessons (document, page);
CREATE TABLE observations (
    document TEXT NOT NULL, page INTEGER NOT NULL, template TEXT NOT NULL, field TEXT NOT NULL, about TEXT NOT NULL,
    text TEXT NOT NULL, agrees INTEGER NOT NULL
);
CREATE INDEX observations_by_page ON observations (document, page);
CREATE INDEX observations_by_topic ON observations (template, field, about, text, agrees);
CREATE TABLE experience (id INTEGER PRIMARY KEY, revision INTEGER NOT NULL, settled INTEGER NOT NULL);
CREATE TABLE taught_edits (
    template TEXT NOT NULL, seen TEXT NOT NULL, text TEXT NOT NULL, accepted INTEGER NOT NULL,
    count INTEGER NOT NULL, changed INTEGER NOT NULL, PRIMARY KEY (template, seen, text, accepted)
) WITHOUT ROWID
"""
NAMES = re.findall(r"CREATE TABLE (\w+)", TABLES)


def changing(database: Database) -> AbstractContextManager[None]:
    """A transaction on these tables. A read-only project changes a copy in memory, which lasts until it is closed."""
    database.shadow(TABLES, NAMES)
    return database.transaction(durable=False, shadows_only=True)
