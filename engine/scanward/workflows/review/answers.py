"""Answering any question, whoever asks it."""

from collections.abc import Sequence

from scanward.project import Project
from scanward.project.records.questions import Question
from scanward.project.types import RECORD, VALUE
from scanward.workflows.review.record_answers import RecordSource
from scanward.workflows.review.value_answers import ValueSource
from scanward.workflows.review.verdicts import Answer, Objection, QuestionSource
from scanward.workflows.text.review import WordSource


def objection_to(project: Project, question: Question, text: str) -> Objection | None:
    """What speaks against this text as the answer."""
    return _source(project, question).objection(question, text)


def record_answers(project: Project, answers: Sequence[Answer]) -> str:
    """One step, on disk when this returns. The questions are of one source. Says what was learned, if anything."""
    return _source(project, answers[0].question).answer(answers)


def _source(project: Project, question: Question) -> QuestionSource:
    if question.source == VALUE:
        return ValueSource(project)
    return RecordSource(project) if question.source == RECORD else WordSource(project)
