"""Which records are signed, and which are still to be seen. None of these queries opens a record."""

import json
from collections import Counter
from collections.abc import Collection

from scanward.extraction.records.grouping import SectionKey
from scanward.extraction.records.sign_off import RecordState, SignOff
from scanward.project.records.signatures import read_sign_off
from scanward.project.storage.database import Database

STATE = f"""coalesce(
    (SELECT iif(holds, '{RecordState.SIGNED}', '{RecordState.VOID}') FROM sign_offs WHERE record = r.id),
    iif(EXISTS (SELECT 1 FROM questions WHERE record = r.id), '{RecordState.TO_ASK}', '{RecordState.NO_QUESTIONS}')
)"""
"""The state of the record `r`, in SQL."""
_ORDER = "r.position", "r.page", "r.section"


class RecordStates:
    """The states of a project's records. A page that shows no form has none.

    Safe on any thread.
    """

    def __init__(self, database: Database) -> None:
        self._database = database

    def of(self, record: str) -> RecordState | None:
        state = self._database.value(f"SELECT {STATE} FROM records r WHERE id = ? AND template != ''", (record,))
        return RecordState(state) if state else None

    def record_at(self, section: SectionKey) -> str:
        sql = "SELECT record FROM sections WHERE document = ? AND page = ? AND section = ?"
        return str(self._database.value(sql, section) or "")

    def sign_off(self, record: str) -> SignOff | None:
        content = self._database.value("SELECT content FROM sign_offs WHERE record = ?", (record,))
        return read_sign_off(content) if content else None

    def count_questions(self, record: str) -> int:
        return int(self._database.value("SELECT count(*) FROM questions WHERE record = ?", (record,)))

    def count(self, documents: Collection[str] | None = None) -> Counter[RecordState]:
        """Of the records that begin in these documents. To count all belongs off the interface thread."""
        if documents is None:
            return self._count("1")
        chosen = "SELECT position FROM documents WHERE id IN (SELECT value FROM json_each(?))"
        return self._count(f"r.position IN ({chosen})", json.dumps(list(documents)))

    def count_in(self, document: str) -> Counter[RecordState]:
        """Of the records that have a page in the document."""
        return self._count("r.id IN (SELECT record FROM sections WHERE document = ?)", document)

    def count_by_template(self) -> dict[str, Counter[RecordState]]:
        counts: dict[str, Counter[RecordState]] = {}
        sql = f"SELECT template, {STATE}, count(*) FROM records r WHERE template != '' GROUP BY 1, 2"
        for template, state, count in self._database.rows(sql):
            counts.setdefault(template, Counter())[RecordState(state)] = count
        return counts

    def count_void(self) -> int:
        return int(self._database.value("SELECT count(*) FROM sign_offs WHERE holds = 0"))

    def count_signed(self) -> int:
        return int(self._database.value("SELECT count(*) FROM sign_offs WHERE holds = 1"))

    def following(self, record: str, step: int = 1, states: Collection[RecordState] = ()) -> str | None:
        """The nearest record after (1) or before (-1) this one that is in one of `states`, or in any.

        With an unknown `record`, the first one.
        """
        sign, direction = (">", "ASC") if step > 0 else ("<", "DESC")
        order = ", ".join(_ORDER)
        start = self._database.rows(f"SELECT {order} FROM records r WHERE id = ?", (record,)) or [(-1, -1, -1)]
        found = self._database.value(
            f"SELECT id FROM records r INDEXED BY records_in_order WHERE ({order}) {sign} (?, ?, ?) AND template != '' "
            f"AND {STATE} IN (SELECT value FROM json_each(?)) "
            f"ORDER BY {', '.join(f'{column} {direction}' for column in _ORDER)} LIMIT 1",
            (*start[0], json.dumps(list(states or RecordState))),
        )
        return str(found) if found else None

    def _count(self, condition: str, *parameters: object) -> Counter[RecordState]:
        sql = f"SELECT {STATE}, count(*) FROM records r WHERE +template != '' AND {condition} GROUP BY 1"
        return Counter({RecordState(state): count for state, count in self._database.rows(sql, parameters)})
