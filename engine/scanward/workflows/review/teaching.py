"""Each template's correction model, kept equal to what the decisions in force teach."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from scanward.correction.confusions import Confusions, replacements
from scanward.extraction.values import Extraction
from scanward.page import Page
from scanward.project import Decision, PageKey
from scanward.workflows.review.overlay import Outcome, Standing, outcome_of, question_on
from scanward.workflows.review.questions import Question

SEED_PAGES = 20
EVERY_LESSON_UP_TO = 4
"""Beyond this many like lessons, one more hardly moves a probability: pages are extracted again only as they double."""


class Teaching(NamedTuple):
    template: str
    seen: str
    text: str
    accepted: bool


def teachings(decision: Decision, template: str) -> Iterator[Teaching]:
    seen, text = decision.data["seen"], decision.after or ""
    for proposal in decision.data.get("rejected", ()):
        yield Teaching(template, seen, proposal, False)
    # Text that shares little with the reading is another value, and says nothing of how characters are misread.
    alike = Levenshtein.distance(seen, text) <= max(len(seen), len(text), 2) // 2
    if outcome_of(decision) is Outcome.SETTLED and seen and text and alike:
        yield Teaching(template, seen, text, True)


def teach(model: Confusions, teaching: Teaching, take_back: bool = False) -> None:
    give, take = (model.learn, model.unlearn) if teaching.accepted else (model.reject, model.unreject)
    (take if take_back else give)(teaching.seen, teaching.text)


class Teacher:
    """Not safe across threads by itself; its snapshots are."""

    def __init__(self) -> None:
        self.revision = 0
        """Grows whenever a page's `fingerprint` may have changed."""
        self._models: defaultdict[str, Confusions] = defaultdict(Confusions)
        self._snapshot: dict[str, Confusions] | None = None
        self._pages: dict[PageKey, Counter[Teaching]] = {}
        self._edits: defaultdict[str, Counter[tuple[str, str, bool]]] = defaultdict(Counter)
        self._seeded: defaultdict[str, set[PageKey]] = defaultdict(set)

    def snapshot(self) -> dict[str, Confusions]:
        if self._snapshot is None:
            self._snapshot = {name: model.copy() for name, model in self._models.items()}
        return self._snapshot

    def wants_seed(self, template: str, key: PageKey) -> bool:
        return bool(template) and key not in self._seeded[template] and len(self._seeded[template]) < SEED_PAGES

    def seed(self, template: str, key: PageKey, page: Page) -> None:
        self._seeded[template].add(key)
        self._models[template].seed(page.words)
        self._snapshot = None

    def seeded_pages(self, template: str) -> int:
        return len(self._seeded[template])

    def set_page(self, key: PageKey, taught: Iterable[Teaching]) -> None:
        """Makes these all that the page teaches. So undo, withdrawal and second thoughts need no code of their own."""
        old, new = self._pages.pop(key, Counter()), Counter(taught)
        if new:
            self._pages[key] = new
        for changed, step in ((old - new, -1), (new - old, 1)):
            for teaching in changed.elements():
                teach(self._models[teaching.template], teaching, take_back=step < 0)
                self._snapshot = None
                self._count(teaching, step)

    def question(self, key: PageKey, template: str, standing: Standing) -> Question:
        """The question on a value, weighed by whether its repair has been taught already."""
        edits, counts = replacements(standing.value.seen, standing.value.text), self._edits[template]
        return question_on(key, template, standing, bool(edits) and all(counts[*edit, True] for edit in edits))

    def fingerprint(self, extraction: Extraction) -> str:
        """Stands for the lessons that bear on a page: when it changes, the page's proposals may."""
        edits = self._edits.get(extraction.template)
        if not edits:
            return ""
        seen = "\n".join(value.seen for value in extraction.values)
        bearing = sorted((edit, _level(count)) for edit, count in edits.items() if count and edit[0] in seen)
        return hashlib.sha256(repr(bearing).encode()).hexdigest()[:16] if bearing else ""

    def _count(self, teaching: Teaching, step: int) -> None:
        counts = self._edits[teaching.template]
        for old, new in set(replacements(teaching.seen, teaching.text)):
            edit = old, new, teaching.accepted
            self.revision += _level(counts[edit]) != _level(counts[edit] + step)
            counts[edit] += step


def _level(count: int) -> int:
    return count if count <= EVERY_LESSON_UP_TO else EVERY_LESSON_UP_TO + count.bit_length()
