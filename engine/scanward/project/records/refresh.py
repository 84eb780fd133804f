"""Keeps the rows of records, values and questions equal to what the proposals and the log say.

It runs inside the transaction of whatever changed, so no kill can part them, and it touches only the records nearby.
"""

from collections import deque
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from scanward.extraction.records.assembly import MISSING
from scanward.extraction.records.grouping import SectionKey, grouped, head_of, record_id
from scanward.extraction.teaching.observations import shown_by_value
from scanward.project.events import RecordsChanged
from scanward.project.records.decided.holds import hold_stamp, pins_of
from scanward.project.records.decided.overlay import is_about
from scanward.project.records.lessons import LessonStore, Teaching, teachings
from scanward.project.records.observations import Observed, observed_in
from scanward.project.records.proposals import Shows, shown_by
from scanward.project.records.questions import Question, Questions
from scanward.project.records.rows import remove_record, write_record, write_stray
from scanward.project.records.runs import Runs, StoredRun
from scanward.project.records.signatures import sign_off_of, write_sign_off
from scanward.project.records.standing import DecidedPage, StoredRecord, page_of, stored_record
from scanward.project.records.template_set import TemplateSet
from scanward.project.records.wording import question_about, question_on
from scanward.project.storage.database import Database
from scanward.project.types import FORGOTTEN, VALUE, Decision, PageKey

PAGES_KEPT, RECORDS_KEPT = 100, 4

_ONE = "document = ? AND page = ?"
_UNFINISHED = """
SELECT 1 FROM pages p LEFT JOIN page_states s ON s.document = p.document AND s.page = p.page
WHERE p.document = ? AND p.page BETWEEN ? AND ? AND p.state != 'failed' AND (s.page IS NULL OR s.stamp != ?) LIMIT 1
"""


class Refresh:
    """One bringing up to date, within one transaction."""

    def __init__(
        self,
        database: Database,
        templates: TemplateSet,
        load: Callable[[PageKey], DecidedPage | None],
        lessons: LessonStore,
        questions: Questions,
    ) -> None:
        self._database, self._templates, self._lessons, self._questions = database, templates, lessons, questions
        self._load = lru_cache(PAGES_KEPT)(load)
        self.written: deque[StoredRecord] = deque(maxlen=RECORDS_KEPT)
        """The last few, which are likely to be opened next."""
        self._earlier: dict[str, list[SectionKey]] = {}
        """The records that may have come apart, each with the sections that it had."""
        self._pins: set[str] = set()
        self._near: set[SectionKey] = set()
        """The sections whose record may lack a page more, or less, than it did."""

    def pages(self, keys: Collection[PageKey]) -> None:
        """After any change to what these pages propose, or to what was decided on them."""
        for key in keys:
            self._renew_sections(key)
        groups: dict[str, tuple[list[SectionKey], bool]] = {}
        found = [*self._groups_round(keys), *self._pinned_groups()]
        for sections, unfinished in found:
            groups[record_id(sections)] = sections, unfinished
        changed = [name for name in self._earlier if name not in groups]
        for name in changed:
            remove_record(self._database, name)
            self._questions.put_for_record(name, ())
        for name, (sections, unfinished) in groups.items():
            if self._may_differ(name, sections, keys):
                self._write(sections, unfinished=unfinished)
                changed.append(name)
        for key in keys:
            changed += self._write_if_stray(key)
        self._database.announce(RecordsChanged(tuple(dict.fromkeys(changed))))

    def _renew_sections(self, key: PageKey) -> None:
        database, page = self._database, self._load(key)
        for record, pin in database.rows(f"SELECT record, pin FROM sections WHERE {_ONE}", key):
            self._note(record)
            self._pins.add(pin)
        self._earlier.setdefault(record_id([SectionKey(*key)]), [])
        database.execute(f"DELETE FROM sections WHERE {_ONE}", key)
        if page is None:
            self._lessons.set_page(key, ())
            return
        self._lessons.set_page(key, _taught_by(page), _observed_on(page, self._templates))
        pins, extraction = pins_of(page.decisions), page.proposed.extraction
        for number, section in enumerate(each.section for each in page.sections):
            head = head_of(SectionKey(*key, number), section, self._templates.form(section.template))
            pin, position = pins.get(number, ("", 0))
            self._pins.add(pin)
            facts = head.template, head.template_page, head.subject, head.subject_decided, head.printed_number
            row = (*head.key, *facts, head.fingerprint, pin, position)
            database.execute(f"INSERT INTO sections VALUES ({'?, ' * len(row)} '', 0)", row)
        shows = Shows.DISMISSED if page.hold.dismissed_by else shown_by(extraction)
        hold = hold_stamp(page.hold.kept(self._templates, page.proposed.used), extraction)
        database.execute(f"UPDATE page_states SET shows = ?, behind = (hold != ?) WHERE {_ONE}", (shows, hold, *key))

    def _note(self, record: str) -> None:
        if record and not self._earlier.get(record):
            sql = "SELECT document, page, section FROM sections WHERE record = ? ORDER BY position"
            self._earlier[record] = [SectionKey(*row) for row in self._database.rows(sql, (record,))]

    def _groups_round(self, keys: Collection[PageKey]) -> Iterator[tuple[list[SectionKey], bool]]:
        """Each with whether pages that may yet belong to it are still to be read."""
        runs = Runs(self._database, self._templates.form)
        stretches: dict[tuple[SectionKey, SectionKey], list[StoredRun]] = {}
        for key in keys:
            own = runs.round(key)
            self._near.update(head.key for run in own for head in run.heads)
            self._pins.update(pin for run in own for pin in run.pins)
            wider = runs.widened(own)
            stretches[wider[0].start, wider[-1].end] = wider
        for stretch in stretches.values():
            for record in sorted({record for run in stretch for record in run.records}):
                self._note(record)
            run_of = {head.key: run for run in stretch for head in run.heads}
            for group in grouped((run.heads for run in stretch), self._templates.form):
                sections = [head.key for head in group]
                first, last = run_of[min(sections)].start, run_of[max(sections)].end
                yield sections, self._templates.form(group[0].template).spans_pages and self._is_unfinished(first, last)

    def _is_unfinished(self, start: SectionKey, end: SectionKey) -> bool:
        return bool(self._database.value(_UNFINISHED, (start.document, start.page, end.page, self._templates.stamp)))

    def _pinned_groups(self) -> Iterator[tuple[list[SectionKey], bool]]:
        """What a person has put together stays together, as far as it has one template."""
        for pin in sorted(self._pins - {""}):
            by_template: dict[str, list[SectionKey]] = {}
            for *key, template, record in self._database.rows(
                "SELECT document, page, section, template, record FROM sections WHERE pin = ? AND pin != '' "
                "ORDER BY pin_position, document, page, section",
                (pin,),
            ):
                self._note(record)
                self._near.add(SectionKey(*key))
                by_template.setdefault(template, []).append(SectionKey(*key))
            yield from ((sections, False) for sections in by_template.values())

    def _may_differ(self, name: str, sections: Sequence[SectionKey], changed: Collection[PageKey]) -> bool:
        if self._earlier.get(name) != sections or any(page_of(section) in changed for section in sections):
            return True
        template = self._database.value("SELECT template FROM records WHERE id = ?", (name,))
        return template is None or (self._templates.form(template).spans_pages and not self._near.isdisjoint(sections))

    def _write(self, sections: Sequence[SectionKey], *, unfinished: bool) -> None:
        pages = [page for section in sections if (page := self._load(page_of(section)))]
        record = stored_record(sections, pages, self._templates, self._load)
        self.written.append(record)
        write_record(self._database, record, self._templates.form(record.template))
        decisions = (decision for page in pages for decision in page.decisions)
        write_sign_off(self._database, record.id, sign_off_of(record, decisions))
        if unfinished:
            record = replace(record, problems=tuple(p for p in record.problems if not p.name.startswith(MISSING)))
        self._questions.put_for_record(record.id, self._questions_on(record))

    def _questions_on(self, record: StoredRecord) -> Iterator[Question]:
        yield from (question_about(record, problem) for problem in record.problems)
        for standing in (each for each in record.standings if each.waiting):
            value = standing.value
            yield question_on(record, standing, self._lessons.has_taught(record.template, value.seen, value.text))

    def _write_if_stray(self, key: PageKey) -> list[str]:
        """A printed page that shows no form is a record with no template, so that it cannot go unnoticed."""
        page = self._load(key)
        if page is None or page.hold.dismissed_by or shown_by(page.proposed.extraction) is not Shows.UNMATCHED:
            return []
        return [write_stray(self._database, key, page.proposed.extraction.reason)]


def _teaching(page: DecidedPage) -> Iterator[tuple[Decision, str]]:
    """Each decision with its template. Lessons go with the page, so that they follow a template that is renamed."""
    forgotten = {each.place for each in page.decisions if each.kind == FORGOTTEN}
    sections = page.proposed.extraction.sections
    for decision in (each for each in page.decisions if each.kind == VALUE and each.id not in forgotten):
        names = (section.template for number, section in enumerate(sections) if is_about(decision, section, number))
        yield decision, next(names, decision.template)


def _taught_by(page: DecidedPage) -> Iterator[Teaching]:
    for decision, template in _teaching(page):
        yield from teachings(decision, template)


def _observed_on(page: DecidedPage, templates: TemplateSet) -> Iterator[Observed]:
    fields, teaching = {}, list(_teaching(page)) if page.sections else []
    for each in page.sections:
        for value, anchor in zip(each.proposed, each.anchors, strict=True):
            if anchor.decision:
                fields[anchor.decision.id] = value.field
            else:
                shown = shown_by_value(value, reviewed=bool(teaching))
                yield from ((each.section.template, one) for one in shown)
    for decision, template in teaching:
        form = templates.form(template)
        renamed = "" if form.shape(decision.data["field"]) else fields.get(decision.id, "")
        yield from ((template, each) for each in observed_in(decision, form, renamed))
