"""Answering questions on a record's pages. The other answer is to put the pages right, as `arranging` does."""

from collections.abc import Sequence

from scanward.errors import ScanwardError
from scanward.project import Change, Project
from scanward.project.records.questions import Question
from scanward.project.records.wording import MISSING_TITLE
from scanward.project.types import RECORD
from scanward.workflows.review.verdicts import Answer, Objection, Verdict

_ONLY_ANSWER = "this question is about the record's pages, so its only answer is an empty one, for “leave it so”"
_WITHOUT_THE_PAGE = "The record will be exported without that page, whose values are marked unreadable"
_WITH_BOTH = "The values of both pages will be exported"


class RecordSource:
    """Takes a person's word that a page is really missing, or that a page which looks like a double is none."""

    def __init__(self, project: Project) -> None:
        self._project = project

    def objection(self, question: Question, text: str) -> Objection | None:
        if text:
            return Objection(_ONLY_ANSWER, final=True)
        return Objection(_WITHOUT_THE_PAGE if question.title == MISSING_TITLE else _WITH_BOTH)

    def answer(self, answers: Sequence[Answer]) -> str:
        self._project.decisions.record("Accept a record's pages as they are", [self._change(one) for one in answers])
        return ""

    def _change(self, answer: Answer) -> Change:
        question = answer.question
        if answer.text or answer.verdict is not Verdict.ACCEPT:
            raise ScanwardError(_ONLY_ANSWER)
        if self._project.questions.find(question.identity) is None:
            raise ScanwardError("The record's pages have changed since they were shown. Please look at them again.")
        return Change(RECORD, question.key, question.place, None, question.reason)
