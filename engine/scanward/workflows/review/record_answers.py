"""Answering questions on a record's pages. The other answer is to put the pages right, as `arranging` does."""

from collections.abc import Sequence

from scanward.errors import ScanwardError
from scanward.extraction.records.assembly import DOUBLED, MISSING, UNSURE
from scanward.project import Change, Project
from scanward.project.records.questions import Question
from scanward.project.records.wording import problem_of
from scanward.project.types import RECORD
from scanward.workflows.review.records.arranging import template_choice
from scanward.workflows.review.verdicts import Answer, Objection, Verdict

_ONLY_ANSWER = "this question is about the record's pages, so its only answer is an empty one, for “leave it so”"
_CONSEQUENCES = {
    MISSING: "The record will be exported without that page, whose values are marked unreadable",
    DOUBLED: "The values of both pages will be exported",
    UNSURE: "The page will be read with this template, and each doubtful value is then asked about",
}


class RecordSource:
    """Takes a person's word that a page is really missing, is no double, or is the form that it seems."""

    def __init__(self, project: Project) -> None:
        self._project = project

    def objection(self, question: Question, text: str) -> Objection | None:
        if text:
            return Objection(_ONLY_ANSWER, final=True)
        return Objection(_CONSEQUENCES[problem_of(question)])

    def answer(self, answers: Sequence[Answer]) -> str:
        self._project.decisions.record("Accept a record's pages as they are", [self._change(one) for one in answers])
        return ""

    def _change(self, answer: Answer) -> Change:
        question = answer.question
        if answer.text or answer.verdict is not Verdict.ACCEPT:
            raise ScanwardError(_ONLY_ANSWER)
        if self._project.questions.find(question.identity) is None:
            raise ScanwardError("The record's pages have changed since they were shown. Please look at them again.")
        line = self._project.listings.line(question.record)
        stored = self._project.records.templates().usable.get(line.template) if line else None
        if problem_of(question) == UNSURE and stored:
            return template_choice(self._project, question.key, stored)
        return Change(RECORD, question.key, question.place, None, question.reason)
