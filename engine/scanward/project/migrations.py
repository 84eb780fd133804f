"""The way from an older format version to this one."""

import json
from collections.abc import Callable

from scanward.extraction.sections import PageExtraction, Section
from scanward.formats.extraction_json import value_from_dict
from scanward.project.records import tables
from scanward.project.records.proposals import Basis, Proposed, write_proposal
from scanward.project.records.template_set import TemplateUsed
from scanward.project.storage import schema
from scanward.project.storage.database import DAMAGED, DamagedError, Database
from scanward.project.types import PageKey

_BLANK_IN_VERSION_1 = "no print was found on the page"


def migrate(database: Database, back_up: Callable[[], object], rebuild: Callable[[], object]) -> None:
    """All steps or none, and only once there is a backup. `rebuild` then makes the records.

    A read-only project stays as it is on disk, and is migrated in memory.
    """
    version = database.value("PRAGMA user_version")
    if version == schema.FORMAT_VERSION:
        return
    if not database.read_only:
        back_up()
    database.shadow(tables.TABLES, tables.NAMES)
    with database.transaction(shadows_only=True):
        for older in range(version, schema.FORMAT_VERSION):
            MIGRATIONS[older](database)
        rebuild()
        if not database.read_only:
            database.execute(f"PRAGMA user_version = {schema.FORMAT_VERSION}")


def _to_records(database: Database) -> None:
    """Version 1 kept each page's values as one text. They show as they were until the page is extracted again."""
    database.ensure(tables.TABLES)
    if database.value("SELECT 1 FROM sqlite_master WHERE name = 'proposed_values'"):
        for key in database.rows("SELECT document, page FROM proposed_values JOIN pages USING (document, page)"):
            try:
                _carry_over(database, PageKey(*key))
            except (ValueError, TypeError, KeyError) as error:
                raise DamagedError(database.path.parent, DAMAGED) from error
    if not database.read_only:
        database.execute("DROP TABLE IF EXISTS proposed_values")
        database.execute("DELETE FROM work_done WHERE work = 'values'")
        database.execute("DELETE FROM derived WHERE kind = 'earlier template'")


def _carry_over(database: Database, key: PageKey) -> None:
    sql = "SELECT template, version, reason, fields FROM proposed_values WHERE document = ? AND page = ?"
    ((template, version, reason, fields),) = database.rows(sql, key)
    if template:
        values = tuple(map(value_from_dict, json.loads(fields)))
        extraction = PageExtraction((Section(template, values, reason=reason),))
    else:
        extraction = PageExtraction(reason=reason, blank=reason.startswith(_BLANK_IN_VERSION_1))
    earlier = database.value(
        "SELECT value FROM derived WHERE document = ? AND page = -1 AND kind = 'earlier template' AND name = ?",
        (key.document, str(key.index)),
    )
    used = TemplateUsed(*json.loads(earlier)) if earlier else None
    write_proposal(database, key, Proposed(extraction, {template: version}), Basis(stamp="", revision=0), used)


MIGRATIONS: dict[int, Callable[[Database], None]] = {1: _to_records}
"""Each leads from the version that is its key to the next. In a read-only project it may change only shadows."""
