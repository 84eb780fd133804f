"""What every export of values starts from: rows, their typed cells, and a count of who checked what."""

import datetime
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

from scanward.extraction.values import Status, Value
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
_TEXT_KINDS = ("text", "pattern", "choice", "date", "time")
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")


@dataclass(frozen=True, slots=True)
class ValueRow:
    """A value where it was found; `page` counts from 1. With no value, `reason` says why the page has none.

    `document` is the ID of the file's content. It tells apart two files of one name, and record IDs are made from it.
    `record` is the ID of the record, whose rows stand together. `file`, `page` and `document` are the value's own.
    """

    file: str
    page: int
    template: str
    value: Value | None
    reason: str = ""
    document: str = ""
    record: str = ""


@dataclass(frozen=True, slots=True)
class Record:
    """One page's values, by field."""

    file: str
    page: int
    template: str
    document: str
    reason: str
    values: dict[str, Value]

    @property
    def unreviewed(self) -> int:
        return sum(value.status is Status.REVIEW for value in self.values.values())


@dataclass(frozen=True, slots=True)
class StatusCounts:
    checked: int = 0
    trusted: int = 0
    unreviewed: int = 0
    unreadable: int = 0
    pages_without_values: int = 0

    @property
    def total(self) -> int:
        return self.checked + self.trusted + self.unreviewed + self.unreadable

    def __str__(self) -> str:
        parts = [
            f"{self.unreviewed} still unreviewed",
            f"{self.checked} checked by a person",
            f"{self.trusted} trusted without a check",
            *([f"{self.unreadable} unreadable"] if self.unreadable else []),
        ]
        rest = f" {counted(self.pages_without_values, 'page')} gave no values." if self.pages_without_values else ""
        return f"{counted(self.total, 'value')}: {', '.join(parts)}.{rest}"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def tally(rows: Iterable[ValueRow]) -> StatusCounts:
    counts = Counter(row.value and row.value.status for row in rows)
    checked = counts[Status.CONFIRMED] + counts[Status.CORRECTED]
    return StatusCounts(checked, counts[Status.OK], counts[Status.REVIEW], counts[Status.UNREADABLE], counts[None])


def records(rows: Iterable[ValueRow]) -> list[Record]:
    """A field that comes again starts a new record, so that two files of one name never overwrite each other."""
    found: list[Record] = []
    for row in rows:
        place, last = (row.file, row.page, row.template, row.document), found[-1] if found else None
        same = last and (last.file, last.page, last.template, last.document) == place and last.values
        if not (last and same and row.value and row.value.field not in last.values):
            found.append(Record(*place, row.reason, {}))
        if row.value:
            found[-1].values[row.value.field] = row.value
    return found


def without_copies(rows: Iterable[ValueRow]) -> tuple[list[ValueRow], dict[str, str]]:
    """Each page once, as in a project; and for each copy of a file that is left out, the file that stands for it."""
    first_files: dict[tuple[str, int], str] = {}
    kept, copies = [], {}
    for row in rows:
        first = first_files.setdefault((row.document, row.page), row.file)
        if first == row.file:
            kept.append(row)
        else:
            copies[row.file] = first
    return kept, copies


def field_order(found: Iterable[Record]) -> list[str]:
    """Every field once; a list's later items stand after its earlier ones, whichever page has them."""
    following: dict[str | None, str | None] = {None: None}  # A linked list, since a table may give many thousands.
    for names in dict.fromkeys(tuple(record.values) for record in found):
        for before, name in zip((None, *names), names, strict=False):
            if name not in following:
                following[name], following[before] = following[before], name
    order: list[str] = []
    while (field := following[order[-1] if order else None]) is not None:
        order.append(field)
    return order


def typed(value: Value) -> Cell:
    """The typed value; where there is none, as for `<0.5`, the printed text. An unreadable value is empty."""
    if value.status is Status.UNREADABLE:
        return ""
    with suppress(ValueError):
        if value.kind == "date":
            return datetime.date.fromisoformat(value.value)
        if value.kind == "time":
            return datetime.time.fromisoformat(value.value)
    if value.kind not in _TEXT_KINDS and _NUMBER.fullmatch(value.value):
        return Decimal(value.value)
    return value.value or value.text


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
    """What the templates say of each field."""

    def __init__(self, templates: Sequence[Template]) -> None:
        self._items = {(t.name, placed.path): placed.item for t in templates for placed in fields(t)}

    def of(self, template: str, field: str) -> Item | None:
        return self._items.get((template, re.sub(r"\[\d+\]", "[]", field)))
