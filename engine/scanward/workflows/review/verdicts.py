"""What a person can say to a question, and what it takes to be a source of questions."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from scanward.page import Box
from scanward.project.records.questions import Question


class Verdict(StrEnum):
    """The three keys of a card, and the answer to a line that was only asked about as a row."""

    ACCEPT = "accept"
    REJECT = "reject"
    UNREADABLE = "unreadable"
    NO_ROW = "no row"


_VERBS = {
    Verdict.ACCEPT: "Decide",
    Verdict.REJECT: "Reject the proposal for",
    Verdict.UNREADABLE: "Mark unreadable",
    Verdict.NO_ROW: "Delete",
}


@dataclass(frozen=True, slots=True)
class Answer:
    """A verdict on a question, with the text that was accepted. `pointed` is the ink that the reviewer took it from."""

    question: Question
    verdict: Verdict
    text: str = ""
    pointed: Box | None = None


def step_label(answers: Sequence[Answer], noun: str) -> str:
    """What Undo calls these answers."""
    verdict = answers[0].verdict
    noun = "row" if verdict is Verdict.NO_ROW else noun
    what = f"a {noun}" if len(answers) == 1 else f"{len(answers)} {noun}s"
    return f"{_VERBS[verdict]} {what}"


@dataclass(frozen=True, slots=True)
class Objection:
    """Why a text looks wrong. Unless it is `final`, the reviewer may insist."""

    reason: str
    final: bool = False


class QuestionSource(Protocol):
    """Takes the answers to one sort of question."""

    def objection(self, question: Question, text: str) -> Objection | None: ...

    def answer(self, answers: Sequence[Answer]) -> str:
        """Records them as one step, brings the queue up to date, and may say what it learned."""
