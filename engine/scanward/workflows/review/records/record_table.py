"""Which records and fields the table of all values has, and in what order."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from scanward.project import Project
from scanward.project.records.listings import RecordFilter

LEADING = "Record", "Template"
TABLE = "[]"
"""Ends the name of a column that stands for a whole table."""


@dataclass(frozen=True, slots=True)
class RecordTable:
    """The IDs of the rows and the names of the columns. `templates` counts all records, whatever the filter."""

    records: Sequence[str] = ()
    fields: Sequence[str] = ()
    templates: Mapping[str, int] = field(default_factory=dict)


def record_table(project: Project, wanted: RecordFilter, sorted_by: str = "", descending: bool = False) -> RecordTable:
    records = project.listings.ids(wanted)
    if sorted_by:
        texts = _column(project, sorted_by)
        records.sort(key=lambda record: _sort_key(texts.get(record, ""), descending), reverse=descending)
    fields = list(dict.fromkeys(map(column_for, project.listings.fields(wanted.template)))) if records else []
    return RecordTable(records, fields, project.listings.count_by_template())


def _column(project: Project, name: str) -> dict[str, str]:
    if name.endswith(TABLE):
        return project.listings.row_counts(name.removesuffix(TABLE))
    if name not in LEADING:
        return project.listings.column(name)
    if name == LEADING[1]:
        return {line.id: line.template for line in project.listings.lines()}
    files = {document.id: document.name for document in project.documents.all()}
    return {line.id: f"{files.get(line.document, '')} {line.page} {line.section}" for line in project.listings.lines()}


def _sort_key(text: str, descending: bool) -> tuple[bool, Decimal, list[str | int]]:
    """Numbers by size, dates by time, and empty cells last in either direction."""
    number = Decimal(text) if re.fullmatch(r"-?\d+(\.\d+)?", text) else Decimal()
    parts = enumerate(re.split(r"(\d{1,18})", text.casefold()))
    return bool(text) == descending, number, [int(part) if at % 2 else part for at, part in parts]


def column_for(path: str) -> str:
    """A field's own path, or for a cell of a table that of the table."""
    name, in_table, _ = path.partition("[")
    return name + TABLE if in_table else name
