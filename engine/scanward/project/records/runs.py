"""The runs of sections near a page, which are all that a change to it can regroup."""

from collections.abc import Callable
from dataclasses import dataclass

from scanward.extraction.records.form import Form
from scanward.extraction.records.grouping import SectionHead, SectionKey, are_linked
from scanward.project.storage.database import Database
from scanward.project.types import PageKey

BEYOND_ANY_PAGE = 2**31

_FIRSTS = "SELECT page, section FROM sections WHERE document = ? AND template_page = 1 AND (page, section)"
_SECTIONS = """
SELECT record, pin, page, section, template, template_page, subject, subject_decided, printed_number, fingerprint
FROM sections WHERE document = ? AND (page, section) >= (?, ?) AND (page, section) < (?, ?) ORDER BY page, section
"""


@dataclass(frozen=True, slots=True)
class StoredRun:
    """A file's sections from one first page up to the next.

    `heads` leaves out those that a person has put together, under `pins`. `records` are those that had the others.
    """

    start: SectionKey
    end: SectionKey
    heads: tuple[SectionHead, ...]
    records: frozenset[str]
    pins: frozenset[str]


class Runs:
    """Finds the runs round a page. Each is read once, so this is good only while the sections stay as they are."""

    def __init__(self, database: Database, form_of: Callable[[str], Form]) -> None:
        self._database, self._form_of = database, form_of
        self._known: dict[SectionKey, StoredRun] = {}

    def round(self, key: PageKey) -> list[StoredRun]:
        """From the last first page before the page to the next one after it."""
        runs = [self._before(SectionKey(*key)) or self._from(SectionKey(*key))]
        while runs[-1].end.page <= key.index:
            runs.append(self._from(runs[-1].end))
        return runs

    def widened(self, runs: list[StoredRun]) -> list[StoredRun]:
        """With the neighbour on each side, and any more that are linked to those."""
        wider = list(runs)
        while (run := self._before(wider[0].start)) and (wider[0] is runs[0] or self._linked(run, wider[0])):
            wider.insert(0, run)
        while (run := self._after(wider[-1].end)) and (wider[-1] is runs[-1] or self._linked(wider[-1], run)):
            wider.append(run)
        return wider

    def _linked(self, run: StoredRun, following: StoredRun) -> bool:
        """Now, or when their records were last made."""
        return bool(run.records & following.records) or are_linked(run.heads, following.heads, self._form_of)

    def _before(self, end: SectionKey) -> StoredRun | None:
        if not end.page and not end.number:
            return None
        found = self._database.rows(f"{_FIRSTS} < (?, ?) ORDER BY page DESC, section DESC LIMIT 1", end)
        return self._from(SectionKey(end.document, *(found[0] if found else (0, 0))))

    def _after(self, start: SectionKey) -> StoredRun | None:
        return self._from(start) if start.page < BEYOND_ANY_PAGE else None

    def _from(self, start: SectionKey) -> StoredRun:
        if start not in self._known:
            self._known[start] = self._read(start)
        return self._known[start]

    def _read(self, start: SectionKey) -> StoredRun:
        found = self._database.rows(f"{_FIRSTS} > (?, ?) ORDER BY page, section LIMIT 1", start)
        end = SectionKey(start.document, *(found[0] if found else (BEYOND_ANY_PAGE, 0)))
        heads, records, pins = [], set(), set()
        for record, pin, page, number, *facts in self._database.rows(_SECTIONS, (*start, end.page, end.number)):
            if pin:
                pins.add(pin)
            else:
                heads.append(SectionHead(SectionKey(start.document, page, number), *facts))
                records.add(record)
        return StoredRun(start, end, tuple(heads), frozenset(records - {""}), frozenset(pins))
