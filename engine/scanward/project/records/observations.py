"""What each page's decisions show about topics. A change marks the pages that it bears on as due."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from scanward.extraction.checks.reading.votes import text_key
from scanward.extraction.records.form import Form
from scanward.extraction.sections import PageExtraction
from scanward.extraction.teaching.experience import NEEDED, Observation
from scanward.extraction.teaching.observations import Judgement, observations
from scanward.extraction.topics import About
from scanward.formats.extraction_json import topics_of
from scanward.odl.fields import unnumbered
from scanward.project.records.decided.overlay import Outcome, outcome_of
from scanward.project.records.decided.row_edits import is_made
from scanward.project.storage.database import Database
from scanward.project.types import Decision, PageKey

OUTGROWN = -1
"""In `page_states.lessons`: a lesson that bears on the page has changed since it was extracted."""
EVERY_ONE_UP_TO = 8
"""More crops or spellings than this hardly tell more, so pages are extracted again only as they double."""

_ONE = "document = ? AND page = ?"
_TOPIC = "template = ? AND field = ? AND about = ? AND text = ? AND agrees = ?"
_IS_ASKED = "EXISTS (SELECT 1 FROM questions q WHERE q.document = page_states.document AND q.page = page_states.page)"
# One decision on these changes what is proposed. On the others it takes NEEDED to change anything.
_PROPOSING = (About.PLACE, About.CONVENTION, About.WORD, About.JOINT)
# Each decision on these brings a further example: crops, a picture or a spelling.
_GATHERED = (About.DIGITS, About.SYMBOL, About.NEIGHBOUR)

Observed = tuple[str, Observation]
"""With the name of its template."""


class _Pages(NamedTuple):
    """A template's pages that have a cue; perhaps only those with open questions."""

    template: str
    cue: str
    only_asked: bool


def observed_in(decision: Decision, form: Form, field: str = "") -> Iterator[Observation]:
    """What a decision on a value shows. `field` is the value's present path, where it has been renamed since."""
    data, outcome = decision.data, outcome_of(decision)
    shape = form.shape(field or data["field"])
    if shape is None or outcome in (Outcome.SAMPLED, Outcome.DISPUTED) or form.is_computed(field or data["field"]):
        return
    if is_made(decision.place) or data.get("handwritten"):  # Neither has been through the checks.
        return
    text = (decision.after or "") if outcome is Outcome.SETTLED else None
    proposal, value = data.get("proposal", data["seen"]), data.get("value", "")
    kept = is_kept(decision, form, field)
    asked = proposal, topics_of(data.get("topics", ())), data.get("crops", ())
    found = bool(data.get("elsewhere")), data.get("place", "")
    for each in observations(Judgement(unnumbered(field or data["field"]), shape, *asked, text, value, kept, *found)):
        # Only its ink ties a decision to a renamed field, and a place would move the field off that ink.
        if not (field and each.about is About.PLACE):
            yield each


def is_kept(decision: Decision, form: Form, field: str = "") -> bool:
    """Whether what was decided means the same as what was proposed."""
    data = decision.data
    proposal, value = data.get("proposal", data["seen"]), data.get("value", "")
    same_value = bool(value) and value == getattr(form.typed(field or data["field"], proposal), "value", "")
    same_text = text_key(decision.after or "") == text_key(proposal)
    return outcome_of(decision) is Outcome.SETTLED and (same_value or same_text)


def cues_of(extraction: PageExtraction) -> str:
    """What a change of experience looks for in a page, one to a line."""
    cues = []
    for value in (value for section in extraction.sections for value in section.values if value.topics):
        cues += [f"{topic.about} {unnumbered(value.field)}" for topic in value.topics]
        cues += [About.CROP] * bool(value.crops)
        if any(topic.about is About.WORDING for topic in value.topics):
            cues += [text.lower() for text in (value.seen, value.text, *value.candidates)]
    return "".join(f"{cue}\n" for cue in dict.fromkeys(cues))


class Observations:
    """Keeps each page's observations, and counts the pages for each."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def of(self, template: str) -> Mapping[Observation, int]:
        """Oldest first."""
        sql = "SELECT field, about, text, agrees, count(*) FROM observations WHERE template = ? "
        rows = self._database.rows(sql + "GROUP BY 1, 2, 3, 4 ORDER BY min(rowid)", (template,))
        return {Observation(field, About(about), text, bool(agrees)): n for field, about, text, agrees, n in rows}

    def on(self, template: str, field: str, about: About) -> Mapping[Observation, int]:
        sql = "SELECT text, agrees, count(*) FROM observations WHERE template = ? AND field = ? AND about = ?"
        rows = self._database.rows(f"{sql} GROUP BY 1, 2", (template, field, about))
        return {Observation(field, about, text, bool(agrees)): count for text, agrees, count in rows}

    def pages_with(self, template: str, observation: Observation) -> list[PageKey]:
        sql = f"SELECT document, page FROM observations WHERE {_TOPIC} ORDER BY rowid"
        return [PageKey(*row) for row in self._database.rows(sql, (template, *observation))]

    def revision(self) -> int:
        """That of the last change, on the scale of `LessonStore.revision`."""
        return int(self._database.value("SELECT revision FROM experience") or 0)

    def settled(self) -> int:
        """A running count of the questions that lessons have settled, less those that were asked again."""
        return int(self._database.value("SELECT settled FROM experience") or 0)

    def add_settled(self, count: int) -> None:
        self._database.execute("UPDATE experience SET settled = settled + ?", (count,))

    def set_page(self, key: PageKey, observed: Iterable[Observed], revision: int) -> None:
        """A page counts once, however many of its values show the same. `revision` is for a change that matters."""
        database = self._database
        sql = f"SELECT template, field, about, text, agrees FROM observations WHERE {_ONE}"
        old = {(row[0], Observation(row[1], About(row[2]), row[3], bool(row[4]))) for row in database.rows(sql, key)}
        new = dict.fromkeys(observed)
        due: defaultdict[_Pages, set[str]] = defaultdict(set)
        for template, each in old - new.keys():
            database.execute(f"DELETE FROM observations WHERE {_ONE} AND {_TOPIC}", (*key, template, *each))
            if self._count(template, each) < (NEEDED if each.agrees else 1):
                due[_pages_for(template, each)] |= _traces_of(each)
        for template, each in (one for one in new if one not in old):
            database.execute("INSERT INTO observations VALUES (?, ?, ?, ?, ?, ?, ?)", (*key, template, *each))
            if self._matters(template, each):
                only_asked = each.agrees and each.about in _GATHERED
                due[_pages_for(template, each, only_asked=only_asked)] |= _traces_of(each)
        for pages, traces in due.items():
            self._mark(pages, traces)
        if due:
            sql = "INSERT INTO experience VALUES (1, ?1, 0) ON CONFLICT (id) DO UPDATE SET revision = ?1"
            database.execute(sql, (revision,))

    def _mark(self, pages: _Pages, traces: Collection[str]) -> None:
        sql = f"UPDATE page_states SET lessons = {OUTGROWN} WHERE template = ? AND instr(cues, ?)"
        sql += " AND EXISTS (SELECT 1 FROM json_each(?) WHERE instr(cues, value))"
        if pages.only_asked:
            sql += f" AND {_IS_ASKED}"
        self._database.execute(sql, (pages.template, pages.cue, json.dumps(list(traces))))

    def _count(self, template: str, observation: Observation) -> int:
        """Up to a little more than is needed."""
        sql = f"SELECT count(*) FROM (SELECT 1 FROM observations WHERE {_TOPIC} LIMIT {NEEDED + 1})"
        return int(self._database.value(sql, (template, *observation)))

    def _matters(self, template: str, added: Observation) -> bool:
        count = self._count(template, added)
        if not added.agrees:
            return count == 1
        if count == NEEDED or (count < NEEDED and added.about in _PROPOSING):
            return True
        if added.about not in _GATHERED:
            return False
        sql = "SELECT count(*) FROM observations WHERE template = ? AND field = ? AND about = ?"
        of_its_kind = int(self._database.value(sql, (template, added.field, added.about)))
        return of_its_kind <= EVERY_ONE_UP_TO or of_its_kind.bit_count() == 1


def _pages_for(template: str, changed: Observation, *, only_asked: bool = False) -> _Pages:
    field, about = changed.field, changed.about
    if about is About.PLACE:
        return _Pages(template, "", only_asked)
    if about in (About.DIGITS, About.CROP):
        return _Pages(template, f"{About.CROP}\n", only_asked)
    return _Pages(template, f"{About.WORDING if about in (About.WORD, About.JOINT) else about} {field}", only_asked)


def _traces_of(changed: Observation) -> set[str]:
    """A page must show one of these. A reading that is one letter off has one half of the word."""
    if changed.about is not About.WORD or not changed.text.isalpha():
        return {""}
    word = changed.text.lower()
    return {word[: len(word) // 2], word[len(word) // 2 :]}
