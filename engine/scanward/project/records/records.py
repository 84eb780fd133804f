"""A project's records, opened one at a time, and kept up to date with its proposals and its log."""

from collections.abc import Callable, Collection, Iterable
from functools import lru_cache, partial

from scanward.extraction.records.grouping import SectionKey
from scanward.project.log.decisions import DecisionLog
from scanward.project.records.decided.holds import Hold, hold_of
from scanward.project.records.lessons import LessonStore
from scanward.project.records.memo import Memo
from scanward.project.records.proposals import PAGES_KEPT, Proposals
from scanward.project.records.questions import Questions
from scanward.project.records.refresh import Refresh
from scanward.project.records.standing import (
    KINDS,
    DecidedPage,
    StoredRecord,
    decided_page,
    page_of,
    stored_record,
)
from scanward.project.records.tables import changing
from scanward.project.records.template_set import PresentTemplates, TemplateSet
from scanward.project.storage.database import Database
from scanward.project.templates import Templates
from scanward.project.types import WORD, PageKey, Step

OPEN_RECORDS = 16
PAGES_AT_ONCE = 50


class Records:
    """Opens a project's records, and keeps their rows up to date.

    Safe on any thread. Nothing is held in memory but the few pages and records that were used last.
    """

    def __init__(self, database: Database, log: DecisionLog, templates: Templates) -> None:
        self._database, self._log = database, log
        self.templates: Callable[[], TemplateSet] = PresentTemplates(templates, log)
        self.proposals = Proposals(database, self.templates, lambda key: self.refresh([key]))
        self.lessons, self.questions = LessonStore(database), Questions(database)
        # Both are parts of the keys of cached records, so that an outdated one is never found.
        self._commits = self._refreshes = 0
        # A decision changes one page, and a record with a long table has many.
        self._pages: Memo[DecidedPage] = Memo(PAGES_KEPT)
        self._written: dict[tuple[str, str, int], StoredRecord] = {}
        """What a refresh wrote, by ID, templates' stamp and its own number. It holds until the next one begins."""
        self._cached = lru_cache(OPEN_RECORDS)(lambda name, _commits, _stamp: self._open(name))
        log.reactions.append(self._follow)

    def get(self, name: str) -> StoredRecord | None:
        """None where there is no such record, or it is only a page that shows no form."""
        if self._database.in_transaction:  # What may yet be rolled back is not cached.
            return self._open(name)
        stamp = self.templates().stamp
        return self._written.get((name, stamp, self._refreshes)) or self._cached(name, self._commits, stamp)

    def on_page(self, key: PageKey) -> list[StoredRecord]:
        """In the order of the forms on the page."""
        sql = "SELECT record FROM sections WHERE document = ? AND page = ? ORDER BY section"
        names = dict.fromkeys(name for (name,) in self._database.rows(sql, key))
        return [record for name in names if (record := self.get(name))]

    def sections_of(self, name: str) -> list[SectionKey]:
        sql = "SELECT document, page, section FROM sections WHERE record = ? ORDER BY position"
        return [SectionKey(*row) for row in self._database.rows(sql, (name,))]

    def template_pages(self, sections: Collection[SectionKey], template: str) -> dict[SectionKey, int]:
        """Which page of the template each section is, for those that have this template."""
        sql = "SELECT template_page FROM sections WHERE document = ? AND page = ? AND section = ? AND template = ?"
        return {key: number for key in sections if (number := self._database.value(sql, (*key, template)))}

    def hold(self, key: PageKey) -> Hold:
        return hold_of(self._log.in_force_on(key, KINDS))

    def refresh(self, keys: Collection[PageKey]) -> None:
        """Rewrites the records round these pages. Storing a decision or a proposal does this by itself."""
        with changing(self._database):
            templates = self.templates()
            load = partial(self._page, templates=templates)
            refresh = Refresh(self._database, templates, load, self.lessons, self.questions)
            self._refreshes += 1
            renew = partial(self._renew_open_records, refresh.written, templates.stamp, self._refreshes)
            self._database.after_commit(renew)
            refresh.pages(dict.fromkeys(keys))

    def rebuild(self) -> None:
        """Makes every record afresh from the proposals and the log."""
        with changing(self._database):
            for table in ("sections", "records", "field_values", "sign_offs"):
                self._database.execute(f"DELETE FROM {table}")
            self.questions.erase_of_records()
            keys = [
                PageKey(*row) for row in self._database.rows("SELECT document, page FROM page_states ORDER BY 1, 2")
            ]
            for start in range(0, len(keys), PAGES_AT_ONCE):
                self.refresh(keys[start : start + PAGES_AT_ONCE])

    def erase(self, document: str) -> None:
        """A record that had pages of other documents too goes on with those."""
        database = self._database
        keys = [
            PageKey(*row)
            for row in database.rows("SELECT document, page FROM page_states WHERE document = ?", (document,))
        ]
        self.lessons.erase(document)
        for table in ("proposals", "page_states"):
            database.execute(f"DELETE FROM {table} WHERE document = ?", (document,))
        self.refresh(keys)
        self.questions.erase(document)
        for memo in (self.proposals.decoded, self._pages):
            database.after_commit(memo.clear)

    def _follow(self, step: Step) -> None:
        decided = dict.fromkeys(each.key for each in step.decisions if each.key and each.kind in KINDS)
        if keys := [key for key in decided if self.proposals.state(key)]:
            self.refresh(keys)

    def _renew_open_records(self, written: Iterable[StoredRecord], stamp: str, number: int) -> None:
        self._written = {(record.id, stamp, number): record for record in written}
        self._commits += 1
        self._cached.cache_clear()

    def _page(self, key: PageKey, templates: TemplateSet) -> DecidedPage | None:
        proposed = self.proposals.get(key)
        if proposed is None:
            return None
        # A word edit needs no refresh of its own: it makes its page due, and the new proposal brings one.
        sources = proposed, self._log.in_force_on(key, (*KINDS, WORD)), templates
        return self._pages.get(key, sources, lambda: decided_page(*sources))

    def _open(self, name: str) -> StoredRecord | None:
        templates = self.templates()
        # Another thread may be storing a page meanwhile, and is then about to tell of it.
        found = [
            (key, page)
            for key in self.sections_of(name)
            if (page := self._page(page_of(key), templates)) and key.number < len(page.sections)
        ]
        keys, pages = [key for key, _ in found], [page for _, page in found]
        return stored_record(keys, pages, templates, partial(self._page, templates=templates)) if found else None
