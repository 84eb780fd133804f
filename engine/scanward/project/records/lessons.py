"""What the decisions in force teach about how each template's pages are misread."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from scanward.correction.confusions import replacements
from scanward.project.records.decided.overlay import Outcome, outcome_of
from scanward.project.records.decided.row_edits import is_made
from scanward.project.records.observations import Observations, Observed
from scanward.project.storage.database import Database
from scanward.project.types import Decision, PageKey

EVERY_LESSON_UP_TO = 4
"""Beyond this many like lessons, one more hardly moves a probability: pages are extracted again only as they double."""

_NO_TEXT = "\t"
_COLUMNS = "template, seen, text, accepted"
_EDIT = "template = ? AND seen = ? AND text = ? AND accepted = ?"


class Teaching(NamedTuple):
    """That in one template `seen` was `text`, or, unless it is `accepted`, that it was not."""

    template: str
    seen: str
    text: str
    accepted: bool


def teachings(decision: Decision, template: str) -> Iterator[Teaching]:
    """What a decision on a value shows of how characters are misread."""
    if is_made(decision.place):  # What is typed over a cell that a person has cut may only mend the cut.
        return
    if decision.data.get("elsewhere"):  # It was read rightly, from the wrong ink.
        return
    if decision.data.get("handwritten"):  # One writer's 1 says nothing of the next's, or of print.
        return
    if decision.data.get("marked"):  # Option 3 for option 2 is no misread digit.
        return
    seen, text = decision.data["seen"], decision.after or ""
    for proposal in decision.data.get("rejected", ()):
        yield Teaching(template, seen, proposal, False)
    # Text that shares little with the reading is another value, and says nothing of how characters are misread.
    alike = Levenshtein.distance(seen, text) <= max(len(seen), len(text), 2) // 2
    # So is a number that differs in several digits, as a total does from its rounded amount.
    alike = alike and sum(old.isdecimal() and new.isdecimal() for old, new in replacements(seen, text)) <= 1
    if outcome_of(decision) is Outcome.SETTLED and seen and text and alike:
        yield Teaching(template, seen, text, True)


class LessonStore:
    """Each page's lessons, and a count of every short edit in them, which tells the pages that a lesson bears on."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self.observations = Observations(database)

    def all(self) -> Counter[Teaching]:
        return self._counted("1", ())

    def revision(self) -> int:
        """Grows whenever a lesson may change what is proposed for some page."""
        return max(
            int(self._database.value("SELECT max(changed) FROM taught_edits") or 0), self.observations.revision()
        )

    def has_taught(self, template: str, seen: str, text: str) -> bool:
        """Whether people have made every edit that leads from `seen` to `text`."""
        edits = replacements(seen, text) if seen != text else ()
        return bool(edits) and all(self._count((template, *edit, True)) for edit in edits)

    def set_page(self, key: PageKey, taught: Iterable[Teaching], observed: Iterable[Observed] = ()) -> None:
        """Makes these all that the page teaches. So undo, withdrawal and second thoughts need no code of their own."""
        self.observations.set_page(key, observed, self.revision() + 1)
        old, new = self._counted("document = ? AND page = ?", key), Counter(taught)
        if old == new:
            return
        self._database.execute("DELETE FROM lessons WHERE document = ? AND page = ?", key)
        self._database.execute_many(
            "INSERT INTO lessons VALUES (?, ?, ?, ?, ?, ?)", [(*key, *each) for each in new.elements()]
        )
        steps = Counter(_edits(new))
        steps.subtract(_edits(old))
        for edit, step in steps.items():
            self._add(edit, step)

    def erase(self, document: str) -> None:
        """Forgets a document's lessons, down to their characters, so the pages that they bore on are due at once."""
        database = self._database
        pages = "SELECT page FROM lessons WHERE document = ?1 UNION SELECT page FROM observations WHERE document = ?1"
        for (page,) in database.rows(pages, (document,)):
            self.set_page(PageKey(document, page), ())
        for unused in database.rows("SELECT template, changed, seen FROM taught_edits WHERE NOT count"):
            sql = "UPDATE page_states SET stamp = '' WHERE template = ? AND lessons < ? AND instr(seen, ?)"
            database.execute(sql, unused)
        revision = self.revision()
        database.execute("DELETE FROM taught_edits WHERE NOT count")
        # A row that bears on no page keeps the revision from going back.
        database.execute("INSERT INTO taught_edits VALUES ('', ?, '', 0, 0, ?)", (_NO_TEXT, revision))

    def _add(self, edit: tuple[str, str, str, bool], step: int) -> None:
        count = self._count(edit)
        self._database.execute("INSERT OR IGNORE INTO taught_edits VALUES (?, ?, ?, ?, 0, 0)", edit)
        self._database.execute(f"UPDATE taught_edits SET count = ? WHERE {_EDIT}", (count + step, *edit))
        if _level(count) != _level(count + step):
            self._database.execute(f"UPDATE taught_edits SET changed = ? WHERE {_EDIT}", (self.revision() + 1, *edit))

    def _count(self, edit: tuple[str, str, str, bool]) -> int:
        return int(self._database.value(f"SELECT count FROM taught_edits WHERE {_EDIT}", edit) or 0)

    def _counted(self, condition: str, parameters: tuple[object, ...]) -> Counter[Teaching]:
        sql = f"SELECT {_COLUMNS}, count(*) FROM lessons WHERE {condition} GROUP BY {_COLUMNS}"
        rows = self._database.rows(sql, parameters)
        return Counter({Teaching(name, seen, text, bool(accepted)): n for name, seen, text, accepted, n in rows})


def _edits(taught: Counter[Teaching]) -> Iterator[tuple[str, str, str, bool]]:
    for each in taught.elements():
        yield from ((each.template, *edit, each.accepted) for edit in set(replacements(each.seen, each.text)))


def _level(count: int) -> int:
    return count if count <= EVERY_LESSON_UP_TO else EVERY_LESSON_UP_TO + count.bit_length()
