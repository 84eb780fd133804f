"""The review queue: questions from any source, with the most frequent kind of error first."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from scanward.formats.extraction_json import box_of, corners_of
from scanward.page import Box
from scanward.project.events import QuestionsChanged
from scanward.project.records.tables import changing
from scanward.project.storage.database import Database, Row
from scanward.project.types import RECORD, VALUE, PageKey

Identity = tuple[str, PageKey, str]
Kind = tuple[str, str]

# Values go into tables, so they come before words. A missing page may take a walk to the scanner, so it can wait.
_URGENCY = {VALUE: 2, RECORD: 1}
_COLUMNS = "document, page, source, place, error, weight, record, content"
_PLACE = "document = ? AND page = ? AND source = ? AND place = ?"
_KIND = "postponed = 0 AND source = ? AND error = ?"
_ORDER = "position, page, top, number"
_MOST_TIED_KINDS = 50


class WholeRow(NamedTuple):
    """A row that is asked about as one. `others` are the places of the cells that share the question's doubt."""

    others: tuple[str, ...]
    text: str
    box: Box | None


@dataclass(frozen=True, slots=True)
class Question:
    """Something that a person is asked. Nothing is proposed where `proposal` equals `seen`.

    Similar errors share `error`, which is also their heading. `weight` is about the chance that the answer corrects a
    misreading, and so teaches something. `mark` is the ink that has caused the doubt.
    """

    source: str
    key: PageKey
    place: str
    title: str
    seen: str
    proposal: str
    reason: str
    box: Box | None
    error: str = ""
    candidates: tuple[str, ...] = ()
    context: tuple[str, str] = ("", "")
    weight: float = 1.0
    record: str = ""
    field: str = ""
    mark: Box | None = None
    row: WholeRow | None = None
    pointed: Box | None = None
    """The ink that a reviewer took the value from. Only a settled value has it, so it is never in the queue."""

    @property
    def identity(self) -> Identity:
        return self.source, self.key, self.place

    @property
    def ink(self) -> Box | None:
        """All that is asked about."""
        return self.pointed or (self.row.box if self.row else None) or self.box

    @property
    def kind(self) -> Kind:
        return self.source, self.error


class Questions:
    """The review queue: the open questions, in the order in which they are asked.

    Safe on any thread. Only postponing is the queue's own; all else follows from what is put.
    """

    def __init__(self, database: Database) -> None:
        self._database = database

    def put(self, source: str, key: PageKey, questions: Iterable[Question]) -> None:
        """Replaces all that a source asks about a page."""
        self._replace("document = ? AND page = ? AND source = ?", (*key, source), list(questions))

    def put_for_record(self, record: str, questions: Iterable[Question]) -> None:
        self._replace("record = ?", (record,), list(questions))

    def erase(self, document: str) -> None:
        """A question on a word may quote any document, so all of those go too."""
        self._replace("document = ?", (document,), [])
        self._replace("record = ''", (), [])

    def erase_of_records(self) -> None:
        self._replace("record != ''", (), [])

    def count(self, document: str | None = None) -> int:
        return self._total("1") if document is None else self._count("document = ?", document)

    def count_from(self, *sources: str) -> int:
        return sum(self._total("source = ?", source) for source in sources)

    @property
    def postponed(self) -> int:
        return self._total("postponed")

    def count_kind(self, kind: Kind, besides: Question | None = None) -> int:
        """How many wait with one error."""
        if not kind[1]:
            return 0
        own = self._count(f"{_PLACE} AND +{_KIND}", *_place(besides), *kind) if besides else 0
        return self._total(_KIND, *kind) - own

    def on_page(self, key: PageKey) -> list[Question]:
        found = self._select("document = ? AND page = ? ORDER BY record, number", *key)
        return sorted(found, key=lambda question: -_URGENCY.get(question.source, 0))

    def of_record(self, record: str) -> list[Question]:
        return self._select("record = ? ORDER BY number", record)

    def from_source(self, source: str) -> list[Question]:
        return self._select(f"source = ? ORDER BY {_ORDER}", source)

    def find(self, identity: Identity) -> Question | None:
        source, key, place = identity
        return next(iter(self._select(_PLACE, *key, source, place)), None)

    def like(self, question: Question, most: int = -1) -> list[Question]:
        """The question, then up to `most` with the same error in the order of the documents."""
        like = self._select(f"{_KIND} ORDER BY {_ORDER} LIMIT ?", *question.kind, most) if question.error else []
        return [question, *(one for one in like if one.identity != question.identity)]

    def next(self, after: Question | None = None) -> Question | None:
        """Proposals like that of `after` come first, so that the eye stays on one thing. Postponed come last."""
        return self._first(after, None) or next(iter(self._select("postponed > 0 ORDER BY postponed LIMIT 1")), None)

    def following(self, question: Question) -> Question | None:
        """What will most likely come once the question is answered."""
        return self._first(question, question)

    def in_order(self) -> Iterator[Question]:
        """As the queue stands now. Each answer may change the order of the rest."""
        for kinds in self._ranked_kinds():
            rows = [row for kind in kinds for row in self._placed(f"{_KIND} ORDER BY {_ORDER}", *kind)]
            yield from (_question(row) for _, row in sorted(rows))
        yield from self._select("postponed > 0 ORDER BY postponed")

    def postpone(self, question: Question) -> None:
        with changing(self._database):
            latest = "(SELECT max(postponed) + 1 FROM questions)"
            self._add_to_kinds(_PLACE, _place(question), -1)
            self._database.execute(f"UPDATE questions SET postponed = {latest} WHERE {_PLACE}", _place(question))
            self._add_to_kinds(_PLACE, _place(question), 1)
            self._database.announce(QuestionsChanged())

    def _first(self, after: Question | None, besides: Question | None) -> Question | None:
        if after and after.error and after.proposal != after.seen and (like := self._earliest([after.kind], besides)):
            return like
        return next(filter(None, (self._earliest(kinds, besides) for kinds in self._ranked_kinds())), None)

    def _earliest(self, kinds: Sequence[Kind], besides: Question | None) -> Question | None:
        firsts = [
            (order, question)
            for kind in kinds[:_MOST_TIED_KINDS]
            for order, row in self._placed(f"{_KIND} ORDER BY {_ORDER} LIMIT 2", *kind)
            if (question := _question(row)).identity != (besides and besides.identity)
        ]
        return min(firsts, key=lambda first: first[0])[1] if firsts else None

    def _ranked_kinds(self) -> list[list[Kind]]:
        """By how many misreadings each is likely to hold. Questions that are like no other count as one."""
        sql = (
            "SELECT source, error, thousandths / 1000.0, (SELECT min(position) FROM questions WHERE postponed = 0 "
            "AND source = k.source AND error = k.error) FROM question_kinds k WHERE postponed = 0"
        )
        ranks: dict[tuple[int, float], list[Kind]] = {}
        for source, error, weight, _ in sorted(self._database.rows(sql), key=lambda row: row[3]):
            rank = _URGENCY.get(source, 0), round(weight, 1) if error else 1.0
            ranks.setdefault(rank, []).append((source, error))
        return [ranks[rank] for rank in sorted(ranks, reverse=True)]

    def _replace(self, condition: str, parameters: tuple[object, ...], questions: Sequence[Question]) -> None:
        database = self._database
        questions = list({question.identity: question for question in questions}.values())
        rows = [_row(question) for question in questions]
        if database.rows(f"SELECT {_COLUMNS} FROM questions WHERE {condition} ORDER BY number", parameters) == rows:
            return
        with changing(database):
            # A place may come over from another record, whose own questions are put afterwards.
            for question in questions:
                self._take_over(question)
            sql = f"SELECT document, page, source, place, postponed FROM questions WHERE {condition} AND postponed"
            postponed = {tuple(place): number for *place, number in database.rows(sql, parameters)}
            self._add_to_kinds(condition, parameters, -1)
            database.execute(f"DELETE FROM questions WHERE {condition}", parameters)
            database.execute_many(
                f"INSERT INTO questions ({_COLUMNS}, top, number, postponed, position) "
                f"SELECT {'?, ' * 11} position FROM documents WHERE id = ?",
                [
                    (*row, float(one.box.y0) if one.box else 0.0, number, postponed.get(row[:4], 0), one.key.document)
                    for number, (row, one) in enumerate(zip(rows, questions, strict=True))
                ],
            )
            self._add_to_kinds(condition, parameters, 1)
            database.announce(QuestionsChanged())

    def _take_over(self, question: Question) -> None:
        condition, parameters = f"{_PLACE} AND +record != ?", (*_place(question), question.record)
        if self._count(condition, *parameters):
            self._add_to_kinds(condition, parameters, -1)
            self._database.execute(f"DELETE FROM questions WHERE {condition}", parameters)

    def _add_to_kinds(self, condition: str, parameters: tuple[object, ...], sign: int) -> None:
        """Each kind's count and weight are kept, since adding them up for every card would be slow."""
        self._database.execute(
            f"INSERT INTO question_kinds SELECT postponed > 0, source, error, {sign}, {sign} * round(1000 * weight) "
            f"FROM questions WHERE {condition} ON CONFLICT (postponed, source, error) "
            "DO UPDATE SET count = count + excluded.count, "
            "thousandths = thousandths + excluded.thousandths",
            parameters,
        )
        self._database.execute("DELETE FROM question_kinds WHERE count = 0")

    def _total(self, condition: str, *parameters: object) -> int:
        return int(self._database.value(f"SELECT total(count) FROM question_kinds WHERE {condition}", parameters))

    def _count(self, condition: str, *parameters: object) -> int:
        return int(self._database.value(f"SELECT count(*) FROM questions WHERE {condition}", parameters))

    def _select(self, condition: str, *parameters: object) -> list[Question]:
        rows = self._database.rows(f"SELECT {_COLUMNS} FROM questions WHERE {condition}", parameters)
        return [_question(row) for row in rows]

    def _placed(self, condition: str, *parameters: object) -> list[tuple[Row, Row]]:
        """Each row with what orders it."""
        rows = self._database.rows(f"SELECT {_ORDER}, {_COLUMNS} FROM questions WHERE {condition}", parameters)
        return [(row[:4], row[4:]) for row in rows]


def _place(question: Question) -> tuple[str, int, str, str]:
    return *question.key, question.source, question.place


def _row(question: Question) -> Row:
    shown = question.title, question.seen, question.proposal, question.reason, corners_of(question.box)
    more = question.candidates, question.context, question.field, corners_of(question.mark)
    row = [question.row.others, question.row.text, corners_of(question.row.box)] if question.row else []
    content = json.dumps([*shown, *more, *row], ensure_ascii=False)
    return *_place(question), question.error, float(question.weight), question.record, content


def _question(row: Row) -> Question:
    document, page, source, place, error, weight, record, content = row
    title, seen, proposal, reason, corners, candidates, (before, after), field, mark, *more = json.loads(content)
    whole = WholeRow(tuple(more[0]), more[1], box_of(more[2])) if more else None
    return Question(
        *(source, PageKey(document, page), place, title, seen, proposal, reason, box_of(corners), error),
        *(tuple(candidates), (before, after), weight, record, field, box_of(mark), whole),
    )
