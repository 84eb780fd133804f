"""Questions as a table, and a table of answers to them, for reviewing without the window."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from scanward.errors import ProjectError, ScanwardError
from scanward.extraction.records.assembly import UNSURE
from scanward.extraction.records.grouping import SectionKey
from scanward.formats.exports.values_csv import csv_text
from scanward.formats.tables.reading import read_table
from scanward.page import Box
from scanward.project import PageKey, Project
from scanward.project.records.questions import Question
from scanward.project.records.standing import page_of, problem_place
from scanward.project.types import RECORD, VALUE
from scanward.workflows.review.answers import record_answers
from scanward.workflows.review.value_answers import cells_asked, decided_text, question_at
from scanward.workflows.review.verdicts import Answer, Verdict

COLUMNS = ("id", "file", "page", "field", "text", "reason", "record", "template", "seen", "kind")
DOCUMENT_DIGITS, PLACE_DIGITS = 12, 8

_ID = re.compile(rf"q([0-9a-f]{{{DOCUMENT_DIGITS}}})-(\d{{1,9}})-(v|x)[0-9a-f]{{{PLACE_DIGITS}}}")


@dataclass(frozen=True, slots=True)
class Receipt:
    """What became of one row of answers. It was taken unless it has a `fault`, and `saved` unless it was not needed."""

    id: str
    saved: bool = False
    fault: str = ""


def question_id(question: Question) -> str:
    return _id_of(question.source, question.key, question.place, question.box)


def _id_of(source: str, key: PageKey, place: str, box: Box | None) -> str:
    """It names the ink too, so that an answer never lands on another value after a template has been edited."""
    ink = [round(corner) for corner in box.corners] if box else ()
    digest = hashlib.sha256(f"{source} {place} {ink}".encode()).hexdigest()[:PLACE_DIGITS]
    return f"q{key.document[:DOCUMENT_DIGITS]}-{key.index + 1}-{'v' if source == VALUE else 'x'}{digest}"


def questions_csv(project: Project) -> str:
    """The open questions, in the queue's order."""
    names = {document.id: document.name for document in project.documents.all()}
    table = [list(COLUMNS)]
    # A line of the table shows one value, so a question on a whole row gets a line for each cell.
    for question in (each for asked in project.questions.in_order() for each in cells_asked(project, asked)):
        line = project.listings.line(question.record)
        where = names[question.key.document], str(question.key.index + 1), question.field
        about = question.record, line.template if line else "", question.seen, question.source
        table.append([question_id(question), *where, question.proposal, question.reason, *about])
    return csv_text(table)


def answer_from_file(project: Project, path: Path) -> Iterator[Receipt]:
    """Each row is a decision of its own, and is on disk before its receipt is given."""
    rows = list(read_table(path, ("id", "text"), fill=False))
    documents = {document.id[:DOCUMENT_DIGITS]: document.id for document in project.documents.all()}
    # Some questions leave no trace once they are settled, so those that are open now are looked up first.
    was_open = {question_id(question) for question in project.questions.in_order() if question.source != VALUE}
    for row in rows:
        name = row.get("id", "").strip()
        if "text" not in row:
            yield Receipt(name, fault="this row has no text column; to say that there is no value, give an empty one")
            continue
        try:
            yield Receipt(name, saved=_answer(project, name, row["text"].strip(), documents, name in was_open))
        except ProjectError:
            raise
        except ScanwardError as error:
            yield Receipt(name, fault=str(error))


def _answer(project: Project, name: str, text: str, documents: dict[str, str], was_open: bool) -> bool:
    parts = _ID.fullmatch(name)
    if parts is None or parts[1] not in documents:
        raise ScanwardError("this project has no such question")
    document, page, source = parts.groups()
    key = PageKey(documents[document], int(page) - 1)
    question = next((each for each in project.questions.on_page(key) if question_id(each) == name), None)
    if question is None and source == "v":
        # An earlier answer may have made the value trusted. The reviewer's word counts all the same.
        question = _value_named(project, key, name)
        if decided_text(project, question) == text:
            return False
    if question is None:
        if was_open or _was_decided(project, key, name):
            return False
        raise ScanwardError("this question is no longer open; list the questions again")
    record_answers(project, [Answer(question, Verdict.ACCEPT, text)])
    return True


def _value_named(project: Project, key: PageKey, name: str) -> Question:
    for standing in (each for record in project.records.on_page(key) for each in record.on_page(key)):
        if _id_of(VALUE, key, standing.anchor.place, standing.value.box) == name:
            question = question_at(project, key, standing.anchor.place, itself=True)
            assert question is not None
            return question
    raise ScanwardError("its value has moved or gone since the question was listed; list the questions again")


def _was_decided(project: Project, key: PageKey, name: str) -> bool:
    """So that a file can be given again after an interruption."""
    decided = [_id_of(each.kind, key, each.place, each.box) for each in project.decisions.on_page(key)]
    unsure = [_id_of(RECORD, key, problem_place(each, UNSURE), None) for each in _chosen(project, key)]
    return name in (*decided, *unsure)


def _chosen(project: Project, key: PageKey) -> list[SectionKey]:
    """The page's sections, if a person has said which form it is."""
    records = project.records.on_page(key) if project.records.hold(key).chosen else ()
    return [section for record in records for section in record.sections if page_of(section) == key]
