"""What every export of values starts from: rows, their typed cells, and what the templates say of them."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from scanward.extraction.records.sign_off import SignOff
from scanward.extraction.values import Status, Value
from scanward.formats.exports.provenance import NOBODY, Provenance
from scanward.odl.fields import field_with_role, unnumbered
from scanward.odl.resolve import fields
from scanward.odl.tree import Item, Template

Cell = str | Decimal | datetime.date | datetime.time

MEANINGS = {
    Status.OK: "trusted by Scanward, not checked by a person",
    Status.REVIEW: "in doubt and still unreviewed",
    Status.CONFIRMED: "confirmed by a person",
    Status.CORRECTED: "corrected by a person",
    Status.UNREADABLE: "marked unreadable by a person",
}
NO_FIELDS = "the template has no fields"
_TEXT_KINDS = ("text", "pattern", "choice", "date", "time", "flag", "range", "unit")
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")


class Place(NamedTuple):
    """A page of a file, counted from 1. `document` is the ID of the file's content."""

    file: str
    page: int
    document: str = ""


@dataclass(frozen=True, slots=True)
class ValueRow:
    """A value where it is printed, or a page that has none. `page` counts from 1.

    `reason` says what is wrong with the record's pages or, with no value, why the page has none.
    `document` is the ID of the file's content, which tells apart two files of one name.
    `record` is the ID of the record, whose rows stand together. `pages` are all of its pages in order; where they are
    not given, those that its values are printed on stand for them. Only a project gives `provenance` and the record's
    `sign_off`.
    """

    file: str
    page: int
    template: str
    value: Value | None
    reason: str = ""
    document: str = ""
    record: str = ""
    pages: tuple[Place, ...] = ()
    provenance: Provenance = NOBODY
    sign_off: SignOff | None = None


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def typed(value: Value) -> Cell:
    """The typed value; where there is none, as for `<0.5`, the printed text. An unreadable value is empty."""
    if value.status is Status.UNREADABLE:
        return ""
    with suppress(ValueError):
        if value.kind == "date":
            return datetime.date.fromisoformat(value.value)
        if value.kind == "time":
            return datetime.time.fromisoformat(value.value)
    if is_number(value.kind, value.value):
        return Decimal(value.value)
    return value.value or value.text


def is_number(kind: str, typed_value: str) -> bool:
    return kind not in _TEXT_KINDS and _NUMBER.fullmatch(typed_value) is not None


def subject_text(value: Value) -> str:
    """A patient's number as printed: 007 and 7 may be two people."""
    return "" if value.status is Status.UNREADABLE else value.text.strip()


def spelt(cell: Cell) -> str:
    if isinstance(cell, datetime.time):
        return cell.isoformat("seconds" if cell.second else "minutes")
    return f"{cell:f}" if isinstance(cell, Decimal) else str(cell)


def unique(name: str, taken: set[str]) -> str:
    """`name`, numbered if need be, and noted in `taken`. Case does not tell names apart."""
    candidate, number = name, 1
    while candidate.casefold() in taken:
        number += 1
        candidate = f"{name}_{number}"
    taken.add(candidate.casefold())
    return candidate


class Definitions:
    """What the templates say of each field, and which fields are their subjects and dates."""

    def __init__(self, templates: Sequence[Template]) -> None:
        self._items = {(t.name, placed.path): placed.item for t in templates for placed in fields(t)}
        self.subjects = {template.name: field_with_role(template, "subject") for template in templates}
        self.dates = {template.name: field_with_role(template, "date") for template in templates}

    def of(self, template: str, field: str) -> Item | None:
        return self._items.get((template, unnumbered(field)))
