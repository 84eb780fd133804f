"""What a template yields: values, and the records that they belong to."""

from dataclasses import dataclass
from enum import StrEnum

from scanward.extraction.topics import Topic
from scanward.page import Box


class Status(StrEnum):
    """Extraction gives the first two; only a person's decision gives the others."""

    OK = "ok"
    REVIEW = "review"
    CONFIRMED = "confirmed"
    CORRECTED = "corrected"
    UNREADABLE = "unreadable"


DECIDED = (Status.CONFIRMED, Status.CORRECTED, Status.UNREADABLE)
DITTO = "as in the row above"
"""The reason of a section's title on the later rows of that section. The record fills it in."""


@dataclass(frozen=True, slots=True)
class OptionInk:
    """Where the page has an option of a question, and the `strength` of its mark; None where that was not measured."""

    box: Box
    strength: float | None = None


@dataclass(frozen=True, slots=True)
class Value:
    """A field on a page.

    `seen` is what the reader saw, `text` is that after any repair, and `value` is `text` typed, with a decimal point
    and ISO dates. `kind` is a variable's kind or "choice". For an empty field, `box` is where the value would stand.
    `candidates` are other texts that it might be, likeliest first. `page` counts from 1, and is given once the value
    is part of a record. `mark` is the ink that has caused a doubt, where that is not the value itself.
    A question that is answered by a mark has `options`, in the template's order.

    `topics` are what its doubts are about, lifted or not, and `crops` its digits' pictures. A decision on the value
    teaches by these, so only a project has them.
    """

    field: str
    kind: str
    seen: str
    text: str
    value: str
    status: Status
    confidence: float
    reason: str = ""
    box: Box | None = None
    candidates: tuple[str, ...] = ()
    unit: str = ""
    page: int = 0
    mark: Box | None = None
    options: tuple[OptionInk, ...] = ()
    topics: tuple[Topic, ...] = ()
    crops: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Extraction:
    """A page's values; with no `template`, the page matches none and `reason` says why.

    On a page that is kept on its template, `reason` may say how well that fits.
    """

    template: str
    values: tuple[Value, ...] = ()
    reason: str = ""


@dataclass(frozen=True, slots=True)
class Record:
    """One filled-in form, on the `pages` of its file that are given, counted from 1.

    `reason` says what is wrong with its pages. With no `template`, it is a page that shows no form, and says why.
    """

    id: str
    template: str
    pages: tuple[int, ...]
    values: tuple[Value, ...] = ()
    reason: str = ""
    subject: Value | None = None
    date: Value | None = None
