"""The instruments and variables of a REDCap export, which its records and its dictionary share.

A template is an instrument. Its tables become numbered variables, or else repeating instruments.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from scanward.extraction.field_types.kinds import choices
from scanward.formats.exports.choice_codes import codes_of
from scanward.formats.exports.record_rows import ExportedRow, RecordRows, by_template, field_order, in_table, table_rows
from scanward.formats.exports.value_rows import Definitions, unique
from scanward.odl.tree import Item, Marks, Template

SOURCE_FORM = "source"
SOURCE_VARIABLES = ("record_id", "source_file", "source_page", "source_unreviewed", "source_notes")
SOURCE_PAGES = "source_pages"
TABLE_ENDING = "_table"
VALIDATIONS = {"int": "integer", "float": "number", "money": "number", "date": "date_ymd", "time": "time_hh_mm_ss"}
_LONGEST_NAME, _LONGEST_PREFIX, _LONGEST_TABLE_NAME = 56, 20, 44


@dataclass(frozen=True, slots=True)
class FieldVariable:
    """The two variables of a field, or of a table's column: its value and its status."""

    name: str
    status_name: str
    field: str
    kind: str
    item: Item | None

    @property
    def choices(self) -> list[str]:
        return choices(self.item.shape) if self.item and self.kind == "choice" else []

    @property
    def marks(self) -> Marks | None:
        return self.item.shape if self.item and isinstance(self.item.shape, Marks) else None

    @property
    def columns(self) -> list[str]:
        """In a file of records, a checkbox variable has one for each option."""
        if self.marks and self.marks.kind == "any":
            return [f"{self.name}___{code}" for code in codes_of(self.marks)]
        return [self.name]


@dataclass(frozen=True, slots=True)
class RepeatingInstrument:
    """A table, with an instance for each row. `count_name` is a variable of the template's own instrument."""

    name: str
    table: str
    count_name: str
    page_name: str
    variables: list[FieldVariable]


@dataclass(frozen=True, slots=True)
class Instrument:
    """A template's fields, and those of its tables that repeat."""

    name: str
    variables: list[FieldVariable]
    tables: list[RepeatingInstrument]


def instruments(
    found: Sequence[RecordRows], templates: Sequence[Template], *, repeating: bool
) -> dict[str, Instrument]:
    """By template."""
    groups = dict(sorted(by_template(found).items()))
    designer = _Designer(Definitions(templates), list(groups))
    return {template: designer.instrument(template, own, repeating=repeating) for template, own in groups.items()}


def has_page_lists(found: Sequence[RecordRows]) -> bool:
    """Only then is there a variable for them: REDCap refuses a file with a variable that its dictionary lacks."""
    return any(len(record.pages) > 1 for record in found)


class _Designer:
    """Makes instruments and variables, and sees to it that no two share a name."""

    def __init__(self, definitions: Definitions, templates: Sequence[str]) -> None:
        self._definitions = definitions
        self._taken_forms = {SOURCE_FORM}
        self._forms = {template: unique(_name(template), self._taken_forms) for template in templates}
        self._taken = {*SOURCE_VARIABLES, SOURCE_PAGES, *(f"{form}_complete" for form in self._taken_forms)}

    def instrument(self, template: str, own: Sequence[RecordRows], *, repeating: bool) -> Instrument:
        kinds = {field: value.kind for record in own for field, value in record.values.items()}
        variables = [
            self._variable(template, field, field, kinds[field])
            for field in field_order(own)
            if not (repeating and in_table(field))
        ]
        tables: dict[str, list[ExportedRow]] = {}
        for record in own if repeating else ():
            for row in table_rows(record):
                tables.setdefault(row.table, []).append(row)
        repeats = [self._repeating(template, table, rows) for table, rows in tables.items()]
        return Instrument(self._forms[template], variables, repeats)

    def _repeating(self, template: str, table: str, rows: Sequence[ExportedRow]) -> RepeatingInstrument:
        name = self._table_form(_name(f"{self._prefix(template)}_{table}")[:_LONGEST_TABLE_NAME].rstrip("_"))
        samples = {column: value for row in rows for column, value in row.values.items()}
        variables = []
        for column in field_order(rows):
            sample = samples[column]
            stem = table + sample.field.partition("]")[2]
            variables.append(self._variable(template, column, stem, sample.kind, sample.field))
        count_name, page_name = (unique(f"{name}_{ending}", self._taken) for ending in ("count", "page"))
        return RepeatingInstrument(name, table, count_name, page_name, variables)

    def _table_form(self, stem: str) -> str:
        """The name keeps its ending even when it is numbered, since users are told to look for that."""
        name, number = stem + TABLE_ENDING, 1
        while name in self._taken_forms or f"{name}_complete" in self._taken:
            number += 1
            name = f"{stem}_{number}{TABLE_ENDING}"
        self._taken_forms.add(name)
        self._taken.add(f"{name}_complete")
        return name

    def _variable(self, template: str, field: str, stem: str, kind: str, path: str = "") -> FieldVariable:
        name = unique(_name(f"{self._prefix(template)}_{stem}"), self._taken)
        status_name = unique(f"{name}_status", self._taken)
        return FieldVariable(name, status_name, field, kind, self._definitions.of(template, path or field))

    def _prefix(self, template: str) -> str:
        return self._forms[template][:_LONGEST_PREFIX]


def _name(text: str) -> str:
    """Lower-case ASCII letters, digits and single underscores, starting with a letter."""
    plain = unicodedata.normalize("NFKD", text.casefold()).encode("ascii", "ignore").decode()
    name = "_".join(re.findall("[a-z0-9]+", plain))
    return (name if name[:1].isalpha() and not name.startswith("redcap") else f"x_{name}")[:_LONGEST_NAME].rstrip("_")
