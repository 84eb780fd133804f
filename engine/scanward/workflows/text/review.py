"""The text corrector's less sure proposals as questions in the review queue."""

from collections.abc import Container, Sequence

from scanward.correction.edits import Edit, stretches
from scanward.correction.words import Correction, located
from scanward.errors import ScanwardError
from scanward.project import PageKey, Project, Step
from scanward.project.records.questions import Question
from scanward.project.types import WORD
from scanward.workflows.review.verdicts import Answer, Objection, Verdict, step_label
from scanward.workflows.text import decisions
from scanward.workflows.text.pages import pages_with_corrections, stored_corrections

# Words must not crowd out values: a page is asked about so often in all, and the queue holds so many at a time.
MOST_ON_PAGE, MOST_WAITING = 6, 200
WORTH_A_CARD = 0.5
"""The least confidence of a proposal that is asked about."""
MOST_LESSONS_TOLD = 3


class WordSource:
    """Asks about words, and takes the answers. It keeps nothing itself, and is safe on any thread."""

    def __init__(self, project: Project) -> None:
        self._project, self._queue = project, project.questions

    def ask_all(self, hopeless: Container[str]) -> None:
        """Fills the queue in the order of the documents. `hopeless` ones need a new scan, not cards."""
        if self._project.read_only:
            return
        room, wanted = MOST_WAITING, set()
        has_templates = bool(self._project.templates.names())
        for key in pages_with_corrections(self._project):
            if room <= 0:
                break
            if key.document not in hopeless and (not has_templates or self._is_no_form(key)):
                wanted.add(key)
                room -= self._ask(key)
        for key in {question.key for question in self._queue.from_source(WORD)} - wanted:
            self._queue.put(WORD, key, ())

    def pages_with(self, edits: set[Edit]) -> list[PageKey]:
        """Those whose cards propose to undo one of these confusions."""
        asked = self._queue.from_source(WORD)
        return list(dict.fromkeys(one.key for one in asked if edits.intersection(stretches(one.proposal, one.seen))))

    def follow(self, step: Step) -> None:
        """Asks again about the pages whose cards the step has answered, overtaken or brought back."""
        on_words = [each for each in step.decisions if each.key and each.kind in (WORD, decisions.PROPOSAL)]
        for key in {each.key for each in on_words if each.key}:
            answered = any(each.key == key and "proposal" in each.data for each in on_words)
            if answered or any(question.source == WORD for question in self._queue.on_page(key)):
                self._ask(key)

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
        with self._project.transaction():
            step = self._project.decisions.record(step_label(answers, "word"), changes)
            self.follow(step)
        lessons = [lesson for decision in step.applied for lesson in decisions.lessons_from(decision)]
        told = [lesson for lesson in lessons if not lesson.rejected] or lessons
        return "; ".join(list(dict.fromkeys(map(decisions.in_words, told)))[:MOST_LESSONS_TOLD])

    def _correction(self, question: Question) -> Correction:
        correction = self._doubts(question.key).get(question.place)
        page = self._project.pages.page(question.key)
        if not (correction and page and correction.seen == question.seen and list(located(page, [correction]))):
            raise ScanwardError("The word has changed since it was shown. Please look at it again.")
        return correction

    def _is_no_form(self, key: PageKey) -> bool:
        state = self._project.proposals.state(key)
        return state is not None and not state.template

    def _ask(self, key: PageKey) -> int:
        with self._project.transaction(durable=False):  # So that no decision or deletion comes in between.
            asked = self._doubts(key)
            self._queue.put(WORD, key, (_question(key, place, correction) for place, correction in asked.items()))
        return len(asked)

    def _doubts(self, key: PageKey) -> dict[str, Correction]:
        """By place."""
        made = decisions.decisions_on(self._project, key)
        doubtful = [
            correction
            for correction in decisions.undecided(stored_corrections(self._project, key), made)
            if correction.reason and (correction.confidence >= WORTH_A_CARD or correction.text == correction.seen)
        ]
        doubtful.sort(key=lambda correction: (correction.text != correction.seen, -correction.confidence))
        answered = sum("proposal" in one.data and one.data.get("outcome") != decisions.REJECTED for one in made)
        return {decisions.place_of(key, each): each for each in doubtful[: max(MOST_ON_PAGE - answered, 0)]}


def _question(key: PageKey, place: str, correction: Correction) -> Question:
    seen, text = correction.seen, correction.text
    error = ", ".join(f"{_shown(one)} → {_shown(right)}" for right, one in stretches(text, seen))
    reason = correction.reason
    return Question(
        WORD, key, place, "Word", seen, text, reason, correction.box, error, correction.others, correction.context
    )


def _shown(characters: str) -> str:
    return {"": "nothing", " ": "space"}.get(characters, characters)
