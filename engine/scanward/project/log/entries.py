"""Reading the decision log."""

import json
from collections.abc import Iterable, Sequence

from scanward.page import Box
from scanward.project.frames import Frame, carried
from scanward.project.storage.database import Database, Row
from scanward.project.types import DOCUMENT, FORGOTTEN, Decision, Growth, PageKey

_SELECT = """
SELECT d.kind, d.document, d.page, d.place, t.before, t.after, d.box, t.data, d.template, d.id, d.number, d.step,
    d.label, d.action, d.target, d.restores, d.reviewer, d.time, d.template_version, d.frame, p.frame
FROM {source} LEFT JOIN decision_texts t ON t.number = d.number
    LEFT JOIN pages p ON p.document = d.document AND p.page = d.page
WHERE {condition} ORDER BY {order}
"""


def columns_of(key: PageKey | None) -> tuple[str, int]:
    """What concerns the whole project is stored under no document and page -1."""
    return (key.document, key.index) if key else ("", -1)


class Entries:
    """Queries on the decision log: what was decided, and what of it is in force."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def active(self, kind: str, key: PageKey | None = None) -> list[Decision]:
        """All that are not undone or withdrawn, superseded ones too, oldest first."""
        if key is None:
            return self._standing("s.kind = ?", (kind,))
        return self._standing("s.kind = ? AND s.document = ? AND s.page = ?", (kind, *key))

    def in_force(self, kind: str, key: PageKey | None = None) -> list[Decision]:
        """The latest active decision at each place, oldest first."""
        return _latest(self.active(kind, key))

    def in_force_on(self, key: PageKey, kinds: Sequence[str]) -> list[Decision]:
        """The same for several kinds on one page, in one query."""
        condition = f"s.kind IN ({', '.join('?' * len(kinds))}) AND s.document = ? AND s.page = ?"
        return _latest(self._standing(condition, (*kinds, *key)))

    def current(self, kind: str, key: PageKey | None, place: str) -> Decision | None:
        condition = "s.kind = ? AND s.document = ? AND s.page = ? AND s.place = ?"
        found = self._standing(condition, (kind, *columns_of(key), place), "d.outranked, d.number DESC LIMIT 1")
        return found[0] if found else None

    def teaching(self, decisions: Iterable[Decision]) -> list[Decision]:
        """Those whose lessons nobody has asked to forget: what models learn from."""
        sql = "SELECT place FROM standing WHERE kind = ?"
        forgotten = {identity for (identity,) in self._database.rows(sql, (FORGOTTEN,))}
        return [decision for decision in decisions if decision.id not in forgotten]

    def on_page(self, key: PageKey) -> list[Decision]:
        """The active decisions of every kind, oldest first."""
        return self._standing("d.document = ? AND d.page = ?", key)

    def growths(self) -> list[Growth]:
        """Oldest first."""
        return [Growth(**entry.data) for entry in self.active(DOCUMENT) if entry.data]

    def superseded(self) -> dict[str, str]:
        """For each half-written file that was taken for a document, the document that it became in the end."""
        wholes: dict[str, str] = {}
        for growth in reversed(self.growths()):
            wholes[growth.part] = wholes.get(growth.whole, growth.whole)
        return wholes

    def ids(self) -> set[str]:
        return {identity for (identity,) in self._database.rows("SELECT id FROM decisions")}

    def outranked_ids(self) -> set[str]:
        """The entries that came in by a merge, and gave way to a decision that was here already."""
        return {identity for (identity,) in self._database.rows("SELECT id FROM decisions WHERE outranked")}

    def decided_pages(self, kind: str) -> list[PageKey]:
        sql = "SELECT DISTINCT document, page FROM standing WHERE kind = ? AND page >= 0"
        return [PageKey(*row) for row in self._database.rows(sql, (kind,))]

    def reviewers(self, kinds: Sequence[str]) -> list[str]:
        """Whoever has made a decision of these kinds."""
        sql = f"SELECT DISTINCT reviewer FROM decisions WHERE kind IN ({', '.join('?' * len(kinds))}) ORDER BY 1"
        return [reviewer for (reviewer,) in self._database.rows(sql, kinds)]

    def kinds(self) -> list[str]:
        return [kind for (kind,) in self._database.rows("SELECT DISTINCT kind FROM standing")]

    def history(
        self, kind: str | None = None, key: PageKey | None = None, place: str | None = None, after: int = 0
    ) -> list[Decision]:
        """Every entry whose number is above `after`, reverses included: the audit trail."""
        document, page = key or (None, None)
        tests = {"d.number > ?": after, "d.kind = ?": kind, "d.document = ?": document, "d.page = ?": page}
        given = {test: value for test, value in (tests | {"d.place = ?": place}).items() if value is not None}
        return self._select(" AND ".join(given), tuple(given.values()))

    def last_number(self) -> int:
        return int(self._database.value("SELECT max(number) FROM decisions") or 0)

    def _standing(
        self, condition: str, parameters: Sequence[object], order: str = "d.outranked DESC, d.number"
    ) -> list[Decision]:
        return self._select(condition, parameters, "standing s CROSS JOIN decisions d ON d.number = s.number", order)

    def _select(
        self, condition: str, parameters: Sequence[object], source: str = "decisions d", order: str = "d.number"
    ) -> list[Decision]:
        sql = _SELECT.format(source=source, condition=condition, order=order)
        return [_decision(row) for row in self._database.rows(sql, parameters)]


def _latest(active: list[Decision]) -> list[Decision]:
    latest = {(each.kind, each.key, each.place): each for each in active}
    return [each for each in active if latest[each.kind, each.key, each.place] is each]


def _decision(row: Row) -> Decision:
    kind, document, page, place, before, after, corners, data, template, *rest = row
    identity, number, step, label, action, target, restores, reviewer, time, version, frame_then, frame_now = rest
    box = Box(*json.loads(corners)) if corners else None
    if box and frame_then and frame_now and frame_then != frame_now:
        box = carried(box, Frame.from_json(frame_then), Frame.from_json(frame_now))
    return Decision(
        kind,
        PageKey(document, page) if document else None,
        place,
        before,
        after,
        box,
        json.loads(data) if data and data != "{}" else {},
        template,
        id=identity,
        number=number,
        step=step,
        label=label,
        action=action,
        target=target,
        restores=bool(restores),
        reviewer=reviewer,
        time=time,
        template_version=version,
        erased=data is None,
    )
