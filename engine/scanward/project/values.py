"""What the templates propose for each page. Decisions are never stored here: they are in the log."""

import json
from dataclasses import dataclass, fields
from typing import Any

from scanward.extraction.values import Extraction, Status, Value
from scanward.page import Box
from scanward.project.store import Project
from scanward.project.types import PageKey

_TABLE = """
CREATE TABLE IF NOT EXISTS proposed_values (
    document TEXT NOT NULL REFERENCES documents(id) ON DELETE CASCADE,
    page INTEGER NOT NULL,
    template TEXT NOT NULL,
    version TEXT NOT NULL,
    taught TEXT NOT NULL,
    reason TEXT NOT NULL,
    fields TEXT NOT NULL,
    PRIMARY KEY (document, page)
)
"""
_FIELDS = tuple(field.name for field in fields(Value))


@dataclass(frozen=True, slots=True)
class Proposed:
    """`version` is the template's, and `taught` stands for the lessons that bore on the page at the time."""

    extraction: Extraction
    version: str = ""
    taught: str = ""


def load_proposed(project: Project) -> dict[PageKey, Proposed]:
    if not project.database.value("SELECT count(*) FROM sqlite_master WHERE name = 'proposed_values'"):
        return {}
    rows = project.database.rows(
        "SELECT document, page, template, version, taught, reason, fields FROM proposed_values"
    )
    return {
        PageKey(document, page): Proposed(
            Extraction(template, tuple(map(_value, json.loads(values))), reason), version, taught
        )
        for document, page, template, version, taught, reason, values in rows
    }


def store_proposed(project: Project, key: PageKey, proposed: Proposed) -> None:
    extraction = proposed.extraction
    values = json.dumps([_plain(value) for value in extraction.values], ensure_ascii=False)
    with project.transaction(durable=False):
        project.database.ensure(_TABLE)
        project.database.execute(
            "INSERT OR REPLACE INTO proposed_values VALUES (?, ?, ?, ?, ?, ?, ?)",
            (*key, extraction.template, proposed.version, proposed.taught, extraction.reason, values),
        )


def drop_decisions(copy: Project, kind: str) -> None:
    """Only for a fresh copy that a second reviewer is to see blind. A project's own log is never shortened."""
    with copy.transaction():
        for table in ("standing", "decision_texts", "decisions"):
            copy.database.execute(
                f"DELETE FROM {table} WHERE number IN (SELECT number FROM decisions WHERE kind = ?)", (kind,)
            )


def _plain(value: Value) -> dict[str, Any]:
    return {name: getattr(value, name) for name in _FIELDS} | {"box": value.box and value.box.corners}


def _value(stored: dict[str, Any]) -> Value:
    known = {name: tuple(each) if isinstance(each, list) else each for name, each in stored.items() if name in _FIELDS}
    known |= {"status": Status(stored["status"]), "box": stored["box"] and Box(*stored["box"])}
    return Value(**known)  # type: ignore[arg-type]
