"""A project's values: extracted page by page, with decisions laid over them."""

import threading
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from scanward.correction.confusions import Confusions
from scanward.extraction.values import Extraction
from scanward.project import (
    Decided,
    Decision,
    DocumentsDeleted,
    Event,
    PageChanged,
    PageKey,
    Project,
    ScanAvailable,
    TemplatesChanged,
)
from scanward.project.storage.database import NotWritableError
from scanward.project.types import FORGOTTEN
from scanward.project.values import Proposed, load_proposed, store_proposed
from scanward.workflows.companions import Companions
from scanward.workflows.review.checks import Checks
from scanward.workflows.review.overlay import Standing, laid_over
from scanward.workflows.review.page_extraction import extract_stored_page
from scanward.workflows.review.page_templates import CHOICE, Hold, TemplateChanges, hold_of, hold_stamp
from scanward.workflows.review.questions import VALUE, Question, queue_of
from scanward.workflows.review.teaching import Teacher, teachings
from scanward.workflows.review.template_set import StoredTemplate, TemplateSet

WORK = "values"
KINDS = (VALUE, CHOICE, FORGOTTEN)
"""The decisions that bear on values."""


@dataclass(frozen=True, slots=True)
class PageValues:
    """A page's values as they stand, and what `hold` people's decisions have on its template."""

    proposed: Proposed
    standings: tuple[Standing, ...]
    hold: Hold

    @property
    def template(self) -> str:
        return self.proposed.extraction.template

    @property
    def extraction(self) -> Extraction:
        return replace(self.proposed.extraction, values=tuple(standing.value for standing in self.standings))

    def at(self, place: str) -> Standing | None:
        return next((standing for standing in self.standings if standing.anchor.place == place), None)


class Values:
    """Safe on any thread. All that it holds follows from the stored proposals and the log, so a crash loses nothing."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self._queue = queue_of(project)
        # Never held while writing to the store, whose events take it.
        self._lock = threading.RLock()
        self._extracting, self._parsing = threading.Lock(), threading.Lock()
        self._loaded: dict[PageKey, PageValues] | None = None
        self._templates: TemplateSet | None = None
        self._teacher = Teacher()
        self._stale: set[PageKey] = set()
        self._stale_at = -1
        self._tried: set[PageKey] = set()
        """Pages that the store still has as due, though another try would give the same for now."""
        self._in_work: PageKey | None = None
        self._unmatched: set[PageKey] = set()
        self.changes = TemplateChanges(project, self._parsed)
        self._listeners: list[Callable[[PageKey], None]] = []
        project.subscribe(self._on_event)

    def subscribe(self, listener: Callable[[PageKey], None]) -> Callable[[], None]:
        self._listeners.append(listener)
        return lambda: self._listeners.remove(listener)

    def page(self, key: PageKey) -> PageValues | None:
        return self._pages().get(key)

    def peek(self, key: PageKey) -> PageValues | None:
        """Never waits: None too while the values are being loaded."""
        return self._loaded.get(key) if self._loaded else None

    def pages(self) -> list[tuple[PageKey, PageValues]]:
        pages, keys = self._pages(), self.project.pages.keys()
        return [(key, page) for key in keys if (page := pages.get(key))]

    @property
    def unmatched(self) -> int:
        """How many pages match no template."""
        return len(self._unmatched)

    def templates(self) -> Mapping[str, StoredTemplate]:
        return self._parsed().usable

    def checks(self, template: str) -> Checks:
        return stored.checks if (stored := self.templates().get(template)) else Checks(None)

    def confusions(self) -> Mapping[str, Confusions]:
        with self._lock:
            self._pages()
            return self._teacher.snapshot()

    def question(self, key: PageKey, template: str, standing: Standing) -> Question:
        return self._teacher.question(key, template, standing)

    def seeded_pages(self, template: str) -> int:
        return self._teacher.seeded_pages(template)

    def outdated(self) -> list[PageKey]:
        """Pages that have not been matched since their words or the templates changed, or whose scan is back."""
        due = self.project.pages.due(WORK, self._parsed().stamp)
        return [key for key in due if key not in self._tried or key == self._in_work]

    def due(self) -> list[PageKey]:
        """The outdated pages, then those that a decision or a lesson bears on."""
        pages = self._pages()
        changed = self.outdated()
        if self._stale_at != self._teacher.revision:
            self._stale_at = self._teacher.revision
            self._stale = {key for key in list(pages) if self._is_behind(key)}
        return list(dict.fromkeys(changed + sorted(self._stale.copy())))

    def extract(self, key: PageKey) -> None:
        """What cannot be stored, in a read-only project or on a full disk, holds until the project is closed."""
        with self._extracting:
            self._in_work = key
            self._stale.discard(key)
            self._tried.add(key)  # First, so that a change that comes meanwhile can take it off again.
            try:
                if self.project.pages.exists(key):
                    self._extract(key)
            except BaseException:
                self._tried.discard(key)
                raise
            finally:
                self._in_work = None

    def _extract(self, key: PageKey) -> None:
        project = self.project
        revision, page, templates = project.pages.info(key).revision, project.pages.page(key), self._parsed()
        if page is None:
            return
        with self._lock:
            models, taught_at = self.confusions(), self._teacher.revision
            before = known.proposed if (known := self.page(key)) else None
        kept = hold_of(project.decisions.in_force_on(key, KINDS)).kept(templates, before)
        found, complete = extract_stored_page(project, key, page, templates, models, kept)
        with self._lock:
            # A lesson that came meanwhile has not been used, which no true fingerprint would say.
            taught = self._teacher.fingerprint(found) if taught_at == self._teacher.revision else "behind"
        stored = templates.usable.get(found.template)
        proposed = Proposed(found, stored.version if stored else "", taught + hold_stamp(kept, found))
        earlier = self.changes.after(key, before, found.template, kept)
        with suppress(NotWritableError), project.transaction(durable=False):
            if not project.pages.exists(key):
                return
            store_proposed(project, key, proposed)
            self.changes.store(key, earlier)
            # A page on which a check could not be made stays due, for when its scan is to be had.
            project.pages.mark_done(key, WORK, templates.stamp if complete else "", revision)
        with self._lock:
            if self._teacher.wants_seed(found.template, key):
                self._teacher.seed(found.template, key, page)
            self.changes.note(key, earlier)
            self._refresh(key, proposed)

    def rebuild(self) -> None:
        """Makes the values and their models afresh from the store."""
        with self._lock:
            log, proposals, decisions = self.project.decisions, load_proposed(self.project), defaultdict(list)
            for decision in (each for kind in KINDS for each in log.in_force(kind)):
                decisions[decision.key].append(decision)
            self._teacher, self._stale_at, pages = Teacher(), -1, {}
            for key in self.project.pages.keys(only_read=True):
                if proposed := proposals.get(key):
                    name = proposed.extraction.template
                    if self._teacher.wants_seed(name, key) and (page := self.project.pages.page(key)):
                        self._teacher.seed(name, key, page)
                    pages[key] = self._standing(key, proposed, decisions[key])
            self.changes.load()
            self._loaded, self._unmatched, self._tried = pages, set(), set()
            for key in pages:
                self._announce(key)

    def _pages(self) -> dict[PageKey, PageValues]:
        if self._loaded is None:
            with self._lock:
                if self._loaded is None:
                    self.rebuild()
        assert self._loaded is not None
        return self._loaded

    def _parsed(self) -> TemplateSet:
        with self._parsing:
            if self._templates is None:
                self._templates = TemplateSet(self.project)
            return self._templates

    def _is_behind(self, key: PageKey) -> bool:
        with self._lock:
            if (page := self._pages().get(key)) is None:
                return False
            found, kept = page.proposed.extraction, page.hold.kept(self._parsed(), page.proposed)
            return page.proposed.taught != self._teacher.fingerprint(found) + hold_stamp(kept, found)

    def _standing(self, key: PageKey, proposed: Proposed, decisions: Sequence[Decision]) -> PageValues:
        name, on_values = proposed.extraction.template, [each for each in decisions if each.kind == VALUE]
        forgotten = {each.place for each in decisions if each.kind == FORGOTTEN}
        # Lessons go with the page, so that they follow a template that is renamed.
        teaching = (decision for decision in on_values if decision.id not in forgotten)
        self._teacher.set_page(key, (each for one in teaching for each in teachings(one, name or one.template)))
        return PageValues(proposed, laid_over(proposed, on_values, self.checks(name)), hold_of(decisions))

    def _refresh(self, key: PageKey, proposed: Proposed) -> None:
        self._pages()[key] = self._standing(key, proposed, self.project.decisions.in_force_on(key, KINDS))
        self._announce(key)
        if self._is_behind(key):
            self._stale.add(key)

    def _announce(self, key: PageKey) -> None:
        page = self._pages()[key]
        (self._unmatched.discard if page.template else self._unmatched.add)(key)
        self._queue.put(VALUE, key, (self.question(key, page.template, one) for one in page.standings if one.waiting))
        for listener in tuple(self._listeners):
            listener(key)

    def _on_event(self, event: Event) -> None:
        if isinstance(event, TemplatesChanged):
            with self._parsing:
                self._templates = None
            self._tried.clear()
        elif isinstance(event, PageChanged):
            self._tried.discard(event.key)
        elif isinstance(event, ScanAvailable):
            self._tried.difference_update(self.project.pages.keys(event.document))
        elif isinstance(event, DocumentsDeleted):
            with self._lock:
                if self._loaded is not None:
                    self.rebuild()
        elif isinstance(event, Decided):
            for key in {each.key for each in event.step.decisions if each.kind in KINDS and each.key}:
                with self._lock:
                    if page := self.peek(key):
                        self._refresh(key, page.proposed)


values_of = Companions(Values)


def due_pages(project: Project) -> list[PageKey]:
    return values_of(project).due()


def extract_one(project: Project, key: PageKey) -> None:
    values_of(project).extract(key)


def extract_due(project: Project) -> Iterator[PageKey]:
    """Brings every read page up to date. If it is stopped, the next call goes on from there."""
    while keys := due_pages(project):
        for key in keys:
            extract_one(project, key)
            yield key


def page_values(project: Project, key: PageKey) -> Extraction | None:
    """None until the page has been extracted."""
    return page.extraction if (page := values_of(project).page(key)) else None


def all_values(project: Project) -> list[tuple[PageKey, Extraction]]:
    return [(key, page.extraction) for key, page in values_of(project).pages()]


def count_to_review(project: Project) -> int:
    return sum(standing.waiting for _, page in values_of(project).pages() for standing in page.standings)
