"""The text corrector's less sure proposals as questions in the review queue."""

import threading
from collections.abc import Container, Sequence

from scanward.correction.edits import Edit, stretches
from scanward.correction.words import Correction, located
from scanward.errors import ScanwardError
from scanward.project import PageKey, Project
from scanward.project.types import WORD
from scanward.workflows.review.questions import Answer, Objection, Question, Verdict, queue_of, step_label
from scanward.workflows.review.values import page_values
from scanward.workflows.text import decisions
from scanward.workflows.text.pages import pages_with_corrections, stored_corrections

# Words must not crowd out values: a page is asked about so often in all, and the queue holds so many at a time.
MOST_ON_PAGE, MOST_WAITING = 6, 200
WORTH_A_CARD = 0.5


class WordSource:
    """Safe on any thread."""

    def __init__(self, project: Project) -> None:
        self._project, self._queue = project, queue_of(project)
        self._lock = threading.RLock()
        self._asked: dict[PageKey, dict[str, Correction]] = {}
        self._queue.register(WORD, self)

    def ask_all(self, hopeless: Container[str]) -> None:
        """Fills the queue in the order of the documents. `hopeless` ones need a new scan, not cards."""
        room, wanted = MOST_WAITING, set()
        has_templates = bool(self._project.templates.names())
        for key in pages_with_corrections(self._project):
            if room <= 0:
                break
            values = page_values(self._project, key) if has_templates else None
            if key.document not in hopeless and (not has_templates or (values and not values.template)):
                wanted.add(key)
                room -= self._ask(key)
        with self._lock:
            for key in self._asked.keys() - wanted:
                del self._asked[key]
                self._queue.put(WORD, key, ())

    def pages_with(self, edits: set[Edit]) -> list[PageKey]:
        """Those whose cards propose to undo one of these confusions."""
        with self._lock:
            return [
                key
                for key, asked in self._asked.items()
                if any(edits.intersection(stretches(one.text, one.seen)) for one in asked.values())
            ]

    def ask_again(self, key: PageKey) -> None:
        if key in self._asked:
            self._ask(key)

    def forget(self) -> None:
        with self._lock:
            for key in self._asked:
                self._queue.put(WORD, key, ())
            self._asked = {}

    def objection(self, question: Question, text: str) -> Objection | None:
        return None if text.strip() else Objection(f"this would delete “{question.seen}”")

    def answer(self, answers: Sequence[Answer]) -> str:
        changes = []
        for answer in answers:
            key, correction = answer.question.key, self._correction(answer.question)
            if answer.verdict is Verdict.ACCEPT:
                changes += decisions.settling(key, correction, " ".join(answer.text.split()))
            else:
                outcome = decisions.REJECTED if answer.verdict is Verdict.REJECT else decisions.UNREADABLE
                changes.append(decisions.leaving(key, correction, outcome))
        step = self._project.decisions.record(step_label(answers, "word"), changes)
        lessons = [lesson for decision in step.applied for lesson in decisions.lessons_from(decision)]
        told = [lesson for lesson in lessons if not lesson.rejected] or lessons
        return "; ".join(list(dict.fromkeys(map(decisions.in_words, told)))[:3])

    def _correction(self, question: Question) -> Correction:
        correction = self._asked.get(question.key, {}).get(question.place)
        page = self._project.pages.page(question.key)
        if not (correction and page and correction.seen == question.seen and list(located(page, [correction]))):
            raise ScanwardError("The word has changed since it was shown. Please look at it again.")
        return correction

    def _ask(self, key: PageKey) -> int:
        with self._lock:
            made = decisions.decisions_on(self._project, key)
            doubtful = [
                correction
                for correction in decisions.undecided(stored_corrections(self._project, key), made)
                if correction.reason and (correction.confidence >= WORTH_A_CARD or correction.text == correction.seen)
            ]
            doubtful.sort(key=lambda correction: (correction.text != correction.seen, -correction.confidence))
            answered = sum("proposal" in one.data and one.data.get("outcome") != decisions.REJECTED for one in made)
            chosen = doubtful[: max(MOST_ON_PAGE - answered, 0)]
            asked = self._asked[key] = {decisions.place_of(key, correction): correction for correction in chosen}
            self._queue.put(WORD, key, (_question(key, place, correction) for place, correction in asked.items()))
            return len(asked)


def _question(key: PageKey, place: str, correction: Correction) -> Question:
    seen, text = correction.seen, correction.text
    error = ", ".join(f"{_shown(one)} → {_shown(right)}" for right, one in stretches(text, seen))
    reason = correction.reason
    return Question(
        WORD, key, place, "Word", seen, text, reason, correction.box, error, correction.others, correction.context
    )


def _shown(characters: str) -> str:
    return {"": "nothing", " ": "space"}.get(characters, characters)
