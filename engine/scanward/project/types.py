"""The values that go into the store and come out of it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any, Literal, NamedTuple

from scanward.page import Box

Action = Literal["do", "undo", "redo", "withdraw"]
Progress = Callable[[int, int], object]
"""Told what is done of how much, and may raise to give up. Work that is all or nothing is final once all is done."""

# The kinds of decision that the store itself acts on.
WORD, TURNS, TEMPLATE, DOCUMENT = "word", "turns", "template", "document"
VALUE = "value"
SAMPLE = "sample"
"""A template's pictures of its form. Its place is the ID by which the template's own decision names them."""
PAGE_TEMPLATE = "page template"
"""That a page is to be read with a certain template or, with no `after`, that it is not a form."""
RECORD_PAGE = "record page"
"""Which record a form on a page belongs to, and where it stands in it."""
RECORD = "record"
"""That a record's page is really missing, or is no double."""
TEST_NAME = "test name"
"""What a printed name of a test stands for. It belongs to no page, and its place is a hash."""
ROW = "row"
"""That some ink of a table is one row with certain cells or, with no `after`, that it is no row."""
SIGNATURE = "signature"
"""That a person vouches for a record as it is quoted or, with no `after`, no longer does."""
FORGOTTEN = "forgotten lesson"
"""Its place is the ID of a decision that stays in force, and that no model is to learn from."""
IMPORTED = "imported model"
"""Its place names the job that a model from elsewhere does."""

# Settings that only a second reviewer's copy has: who had answered when it was made, and who works on it.
FIRST_REVIEWERS, SECOND_REVIEWER = "first_reviewers", "second_reviewer"


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")


class PageKey(NamedTuple):
    """Names one page of a document.

    `document` is a hash of the file, so a key means the same in every copy of a project. Pages count from 0.
    """

    document: str
    index: int  # type: ignore[assignment]


class Growth(NamedTuple):
    """The document `part` was a half-written file, which became `whole`. Its first `same_pages` did not change."""

    part: str
    whole: str
    same_pages: int


@dataclass(frozen=True, slots=True)
class Document:
    """A file in the project. `id` is a hash of its content; `unread` and `failed` count its pages."""

    id: str
    name: str
    page_count: int
    added: str
    unread: int = 0
    failed: int = 0


@dataclass(frozen=True, slots=True)
class PageInfo:
    """How far the reading of a page has come, without its words.

    `revision` grows whenever the page's words change. `turns`, `reader` and `language` are set where a person chose.

    A page that waits to be read again, or failed to be, keeps its earlier words.
    """

    key: PageKey
    state: Literal["waiting", "read", "failed"]
    error: str
    revision: int
    turns: int | None
    reader: str
    language: str


@dataclass(frozen=True, slots=True)
class Change:
    """What a person decided at one place. Only `before`, `after` and `data` may hold a document's text."""

    kind: str
    key: PageKey | None
    place: str
    before: str | None
    after: str | None
    box: Box | None = None
    data: Mapping[str, Any] = field(default_factory=dict, hash=False)
    template: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Decision(Change):
    """An entry of the log. `box` is in the page's present pixels, whatever its pose was at the time.

    `target` is the "do" entry that this one reverses or, with `restores`, puts in force; a "do" is its own target.
    """

    id: str
    number: int
    step: str
    label: str
    action: Action
    target: str
    restores: bool
    reviewer: str
    time: str
    template_version: str
    erased: bool


@dataclass(frozen=True, slots=True)
class Step:
    """One gesture. `applied` and `reverted` hold "do" entries: those that now count, and those that no longer do."""

    id: str
    label: str
    action: Action
    applied: tuple[Decision, ...] = ()
    reverted: tuple[Decision, ...] = ()

    @property
    def decisions(self) -> tuple[Decision, ...]:
        return self.applied + self.reverted

    @property
    def keys(self) -> tuple[PageKey, ...]:
        return tuple(dict.fromkeys(decision.key for decision in self.decisions if decision.key))


@dataclass(frozen=True, slots=True)
class TemplateVersion:
    """A template's text as it was once saved, with when and by whom."""

    version: str
    time: str
    reviewer: str
    text: str
