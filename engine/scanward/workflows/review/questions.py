"""The review queue: questions from any source, with the most frequent kind of error first."""

import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from scanward.page import Box
from scanward.project import DocumentsAdded, DocumentsDeleted, PageKey, Project, types
from scanward.workflows.companions import Companions

VALUE = types.VALUE
"""The source of questions on fields. They go into tables, so they are asked before any other."""

Identity = tuple[str, PageKey, str]
Kind = tuple[str, str]


@dataclass(frozen=True, slots=True)
class Question:
    """Nothing is proposed where `proposal` equals `seen`. Like errors share `error`, which is also their heading.

    `weight` is about the chance that the answer corrects a misreading, and so teaches something.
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

    @property
    def identity(self) -> Identity:
        return self.source, self.key, self.place

    @property
    def kind(self) -> Kind:
        return self.source, self.error


class Verdict(StrEnum):
    ACCEPT = "accept"
    REJECT = "reject"
    UNREADABLE = "unreadable"


@dataclass(frozen=True, slots=True)
class Answer:
    question: Question
    verdict: Verdict
    text: str = ""


def step_label(answers: Sequence[Answer], noun: str) -> str:
    """What Undo calls these answers."""
    verbs = {Verdict.ACCEPT: "Decide", Verdict.REJECT: "Reject the proposal for", Verdict.UNREADABLE: "Mark unreadable"}
    what = f"a {noun}" if len(answers) == 1 else f"{len(answers)} {noun}s"
    return f"{verbs[answers[0].verdict]} {what}"


@dataclass(frozen=True, slots=True)
class Objection:
    """Why a text looks wrong. Unless it is `final`, the reviewer may insist."""

    reason: str
    final: bool = False


class QuestionSource(Protocol):
    def objection(self, question: Question, text: str) -> Objection | None: ...

    def answer(self, answers: Sequence[Answer]) -> str | None:
        """Records them as one step, puts their pages into the queue again, and may say what it learned."""


class Queue:
    """Safe on any thread. Only postponing is the queue's own; all else follows from what the sources put."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._lock = threading.RLock()
        self._sources: dict[str, QuestionSource] = {}
        self._pages: dict[PageKey, dict[str, tuple[Question, ...]]] = {}
        self._kinds: dict[Kind, dict[Identity, Question]] = {}
        self._postponed: dict[Identity, Question] = {}
        self._counts: dict[str, int] = {}
        self._positions: dict[str, int] = {}
        self._listeners: list[Callable[[], None]] = []
        project.subscribe(self._on_event)

    def register(self, name: str, source: QuestionSource) -> None:
        self._sources[name] = source

    def source(self, question: Question) -> QuestionSource:
        return self._sources[question.source]

    def subscribe(self, listener: Callable[[], None]) -> Callable[[], None]:
        self._listeners.append(listener)
        return lambda: self._listeners.remove(listener)

    def put(self, source: str, key: PageKey, questions: Iterable[Question]) -> None:
        """Replaces all that a source asks about a page."""
        new = tuple(questions)
        with self._lock:
            old = self._pages.get(key, {}).get(source, ())
            if old == new:
                return
            self._pages.setdefault(key, {})[source] = new
            self._counts[key.document] = self._counts.get(key.document, 0) + len(new) - len(old)
            staying = {question.identity for question in new}
            for question in old:
                self._leave_kind(question)
                if question.identity not in staying:
                    self._postponed.pop(question.identity, None)
            for question in new:
                waiting = question.identity in self._postponed
                (self._postponed if waiting else self._kinds.setdefault(question.kind, {}))[question.identity] = (
                    question
                )
        for listener in tuple(self._listeners):
            listener()

    def count(self, document: str | None = None) -> int:
        with self._lock:
            return sum(self._counts.values()) if document is None else self._counts.get(document, 0)

    @property
    def postponed(self) -> int:
        return len(self._postponed)

    def on_page(self, key: PageKey) -> list[Question]:
        with self._lock:
            return [question for questions in self._pages.get(key, {}).values() for question in questions]

    def find(self, identity: Identity) -> Question | None:
        return next((question for question in self.on_page(identity[1]) if question.identity == identity), None)

    def count_kind(self, kind: Kind, besides: Question | None = None) -> int:
        """How many wait with one error."""
        with self._lock:
            like = self._kinds.get(kind, {}) if kind[1] else {}
            return len(like) - (besides is not None and besides.identity in like)

    def like(self, question: Question) -> list[Question]:
        """The question, then those with the same error in the order of the documents."""
        with self._lock:
            like = list(self._kinds.get(question.kind, {}).values()) if question.error else []
        return [question, *sorted((one for one in like if one.identity != question.identity), key=self._order())]

    def next(self, after: Question | None = None) -> Question | None:
        """Proposals like that of `after` come first, so that the eye stays on one thing. Postponed come last."""
        with self._lock:
            return self._first(after, None) or next(iter(self._postponed.values()), None)

    def following(self, question: Question) -> Question | None:
        """What will most likely come once the question is answered."""
        with self._lock:
            return self._first(question, question.identity)

    def _first(self, after: Question | None, besides: Identity | None) -> Question | None:
        sizes = {kind: size for kind, like in self._kinds.items() if (size := len(like) - (besides in like))}
        if after and after.error and after.proposal != after.seen and after.kind in sizes:
            kinds = [after.kind]
        else:
            ranks = {kind: (kind[0] == VALUE, self._errors(kind)) for kind in sizes}
            best = max(ranks.values(), default=None)
            kinds = [kind for kind, rank in ranks.items() if rank == best]
        likes = [self._kinds[kind] for kind in kinds]
        # Pages are ranked before questions, since a kind may have thousands of those on far fewer pages.
        pages = {identity[1] for like in likes for identity in like if identity != besides}
        positions = self._document_positions()
        key = min(pages, key=lambda key: (positions.get(key.document, len(positions)), key.index), default=None)
        asked = (one for one in self.on_page(key) if one.identity != besides) if key else ()
        tied = (one for one in asked if one.kind in kinds and one.identity in self._kinds[one.kind])
        return min(tied, key=self._order(), default=None)

    def _errors(self, kind: Kind) -> float:
        """How many misreadings a kind is likely to hold. Questions that are like no other count as one."""
        return round(sum(each.weight for each in self._kinds[kind].values()), 1) if kind[1] else 1.0

    def postpone(self, question: Question) -> None:
        with self._lock:
            if waiting := self.find(question.identity):
                self._leave_kind(waiting)
                self._postponed.pop(waiting.identity, None)
                self._postponed[waiting.identity] = waiting

    def _leave_kind(self, question: Question) -> None:
        like = self._kinds.get(question.kind, {})
        like.pop(question.identity, None)
        if not like:
            self._kinds.pop(question.kind, None)

    def _document_positions(self) -> dict[str, int]:
        if not self._positions:
            self._positions = {document.id: place for place, document in enumerate(self._project.documents.all())}
        return self._positions

    def _order(self) -> Callable[[Question], tuple[int, int, float]]:
        positions = self._document_positions()
        return lambda one: (
            positions.get(one.key.document, len(positions)),
            one.key.index,
            one.box.y0 if one.box else 0,
        )

    def _on_event(self, event: object) -> None:
        if isinstance(event, DocumentsAdded | DocumentsDeleted):
            self._positions = {}
        if isinstance(event, DocumentsDeleted):
            with self._lock:
                gone = [(key, list(asked)) for key, asked in self._pages.items() if key.document in event.documents]
            for key, sources in gone:
                for source in sources:
                    self.put(source, key, ())


queue_of = Companions(Queue)
