"""Queries over many records, for tables, counts and exports. None of them opens a record."""

import json
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from scanward.extraction.records.grouping import SectionKey
from scanward.extraction.records.sign_off import RecordState
from scanward.extraction.values import Status
from scanward.project.records.rows import VALUE_COLUMNS, PlacedValue, placed_value
from scanward.project.records.states import STATE
from scanward.project.storage.database import Database
from scanward.project.types import PageKey

_LINE = "r.id, r.template, r.version, r.document, r.page, r.last_page, r.section, r.subject, r.date, r.reason"
_ORDER = "r.position, r.page, r.section"
_UNTOUCHED = "FROM field_values WHERE status = 'ok' AND untouched"


class RecordLine(NamedTuple):
    """A record without its values. With no template it is a page that shows no form, and `reason` says why."""

    id: str
    template: str
    version: str
    document: str
    page: int
    last_page: int
    section: int
    subject: str
    date: str
    reason: str

    @property
    def key(self) -> PageKey:
        return PageKey(self.document, self.page)


@dataclass(frozen=True, slots=True)
class RecordFilter:
    """Which records a table shows. `template` is None for all, and empty for the pages that match none."""

    template: str | None = None
    status: Status | None = None
    text: str = ""
    state: RecordState | None = None


class Listings:
    """Lists and counts records without opening them.

    Safe on any thread. Whatever looks at every record belongs off the interface thread.
    """

    def __init__(self, database: Database) -> None:
        self._database = database

    def ids(self, wanted: RecordFilter) -> list[str]:
        """In the order of the documents."""
        conditions, parameters = ["1"], list[object]()
        if wanted.template is not None:
            conditions.append("r.template = ?")
            parameters.append(wanted.template)
        if wanted.status:
            conditions.append("r.id IN (SELECT record FROM field_values WHERE status != 'ok' AND status = ?)")
            parameters.append(wanted.status.value)
        if wanted.state:
            conditions.append(f"r.template != '' AND {STATE} = ?")
            parameters.append(wanted.state.value)
        if wanted.text:
            conditions.append(
                "(EXISTS (SELECT 1 FROM documents WHERE id = r.document AND name GLOB ?) OR "
                "EXISTS (SELECT 1 FROM field_values WHERE record = r.id AND text GLOB ?))"
            )
            parameters += [_in_any_case(wanted.text)] * 2
        sql = f"SELECT r.id FROM records r WHERE {' AND '.join(conditions)} ORDER BY {_ORDER}"
        return [name for (name,) in self._database.rows(sql, parameters)]

    def line(self, record: str) -> RecordLine | None:
        return next(iter(self._lines("r.id = ?", record)), None)

    def lines(self, document: str | None = None) -> list[RecordLine]:
        """Those that begin in the document, or all."""
        if document is None:
            return self._lines("1")
        return self._lines("r.position = (SELECT position FROM documents WHERE id = ?)", document)

    def pages_to_come(self) -> list[RecordLine]:
        """The pages that have not been extracted, as lines with no ID. `reason` says why one could not be read."""
        rows = self._database.rows(
            "SELECT '', '', '', p.document, p.page, p.page, 0, '', '', p.error FROM documents d "
            "CROSS JOIN pages p ON p.document = d.id WHERE NOT EXISTS "
            "(SELECT 1 FROM page_states s WHERE s.document = p.document AND s.page = p.page) "
            "ORDER BY d.position, p.page"
        )
        return [RecordLine(*row) for row in rows]

    def documents_of_forms_only(self) -> set[str]:
        rows = self._database.rows(
            "SELECT id FROM documents d WHERE page_count = "
            "(SELECT count(*) FROM page_states WHERE document = d.id AND shows = 'form')"
        )
        return {document for (document,) in rows}

    def next_page(self, key: PageKey, step: int, shows: Collection[str]) -> PageKey | None:
        """The nearest page before (-1) or after (1) that shows one of these things, across documents."""
        sign, direction = (">", "ASC") if step > 0 else ("<", "DESC")
        rows = self._database.rows(
            "SELECT s.document, s.page FROM documents d CROSS JOIN page_states s ON s.document = d.id "
            f"WHERE d.position {sign}= (SELECT position FROM documents WHERE id = ?1) "
            f"AND (d.id != ?1 OR s.page {sign} ?2) AND s.shows IN (SELECT value FROM json_each(?3)) "
            f"ORDER BY d.position {direction}, s.page {direction} LIMIT 1",
            (*key, json.dumps(list(shows))),
        )
        return PageKey(*rows[0]) if rows else None

    def pages_to_join(self, text: str, subject: str, record: str, most: int) -> list[tuple[SectionKey, str, int, str]]:
        """Sections of other records, and pages with no form, each with its template, template page and subject.

        Without `text` to look for, only those that are not part of a whole record. Those of `subject` come first.
        """
        wanted = (
            "(d.name GLOB ?1 OR s.subject GLOB ?1)" if text else "(?1 != '' AND (r.reason != '' OR r.template = ''))"
        )
        rows = self._database.rows(
            "SELECT d.id, coalesce(s.page, r.page), coalesce(s.section, 0), r.template, coalesce(s.template_page, 0), "
            "coalesce(s.subject, '') FROM records r LEFT JOIN sections s ON s.record = r.id "
            f"JOIN documents d ON d.id = coalesce(s.document, r.document) WHERE r.id != ?2 AND {wanted} "
            "ORDER BY coalesce(s.subject = ?3 AND ?3 != '', 0) DESC, d.position, 2, 3 LIMIT ?4",
            (_in_any_case(text), record, "".join(subject.casefold().split()), most),
        )
        return [(SectionKey(*row[:3]), row[3], row[4], row[5]) for row in rows]

    def values(self, record: str) -> list[PlacedValue]:
        sql = f"SELECT {VALUE_COLUMNS} FROM field_values WHERE record = ? ORDER BY number"
        return [placed_value(row) for row in self._database.rows(sql, (record,))]

    def fields(self, template: str | None = None) -> list[str]:
        """Every field that some record has, as first met. Only one record of each shape is looked at."""
        shapes = self._database.rows(
            "SELECT id, min(position) FROM records WHERE coalesce(template = ?, 1) "
            "GROUP BY template, fields ORDER BY 2",
            (template,),
        )
        sql = "SELECT field FROM field_values WHERE record = ? ORDER BY number"
        return list(dict.fromkeys(field for name, _ in shapes for (field,) in self._database.rows(sql, (name,))))

    def column(self, field: str) -> dict[str, str]:
        """One field's typed value, by record."""
        return dict(self._database.rows("SELECT record, value FROM field_values WHERE field = ?", (field,)))

    def row_counts(self, table: str) -> dict[str, str]:
        """How many rows a table has, by record."""
        sql = (
            "SELECT record, max(CAST(substr(field, ?) AS INTEGER)) FROM field_values "
            "WHERE field GLOB ? AND text != '' GROUP BY 1"
        )
        rows = self._database.rows(sql, (len(table) + 2, f"{_literal(table)}[[]*"))
        return {record: str(count) for record, count in rows}

    def count_by_template(self) -> dict[str, int]:
        return dict(self._database.rows("SELECT template, count(*) FROM records GROUP BY 1"))

    def count_records(self, document: str) -> int:
        sql = "SELECT count(DISTINCT record) FROM sections WHERE document = ?"
        return int(self._database.value(sql, (document,)))

    def count_unmatched(self) -> int:
        return int(self._database.value("SELECT count(*) FROM records WHERE template = ''"))

    def count_by_status(self, documents: Collection[str] | None = None) -> Counter[Status]:
        rows = self._database.rows(
            "SELECT status, count(*) FROM records r CROSS JOIN field_values v ON v.record = r.id "
            "WHERE ?1 IS NULL OR r.document IN (SELECT value FROM json_each(?1)) GROUP BY 1",
            (None if documents is None else json.dumps(list(documents)),),
        )
        return Counter({Status(status): count for status, count in rows})

    def fields_in_review(self, template: str, version: str) -> list[tuple[str, str]]:
        """Each value in doubt, as its record and its field."""
        sql = (
            "SELECT v.record, v.field FROM field_values v CROSS JOIN records r ON r.id = v.record "
            "WHERE v.status != 'ok' AND v.status = 'review' AND r.template = ? AND r.version = ?"
        )
        return [(record, field) for record, field in self._database.rows(sql, (template, version))]

    def commonest_texts(self, template: str, path: str, most: int) -> list[str]:
        """`path` has no row numbers, as in `rows[].result`."""
        pattern = "[[][0-9]*]".join(_literal(part) for part in path.split("[]"))
        rows = self._database.rows(
            "SELECT text FROM records r CROSS JOIN field_values v ON v.record = r.id WHERE r.template = ? "
            "AND v.field GLOB ? AND text != '' GROUP BY 1 ORDER BY count(*) DESC, min(r.position) LIMIT ?",
            (template, pattern, most),
        )
        return [text for (text,) in rows]

    def count_untouched(self) -> int:
        """How many trusted values nobody has looked at. An empty one counts: that can be wrong too."""
        return int(self._database.value(f"SELECT count(*) {_UNTOUCHED}"))

    def untouched(self, numbers: Collection[int]) -> Iterator[tuple[PageKey, str]]:
        """Some of those, by their number among them: each as its page and place."""
        rows = self._database.rows(
            "SELECT document, page, place FROM "
            f"(SELECT document, page, place, row_number() OVER () - 1 AS at {_UNTOUCHED}) "
            "WHERE at IN (SELECT value FROM json_each(?))",
            (json.dumps(list(numbers)),),
        )
        return ((PageKey(document, page), place) for document, page, place in rows)

    def _lines(self, condition: str, *parameters: object) -> list[RecordLine]:
        sql = f"SELECT {_LINE} FROM records r WHERE {condition} ORDER BY {_ORDER}"
        return [RecordLine(*row) for row in self._database.rows(sql, parameters)]


def _literal(text: str) -> str:
    return "".join(f"[{character}]" if character in "*?[" else character for character in text)


def _in_any_case(text: str) -> str:
    """A GLOB pattern for whatever holds the text. LIKE would know the capitals of English alone."""
    cases = ({case for case in (each, each.lower(), each.upper()) if len(case) == 1} for each in text)
    parts = (_literal(*each) if len(each) == 1 else f"[{''.join(sorted(each))}]" for each in cases)
    return f"*{''.join(parts)}*"
