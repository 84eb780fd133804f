"""The data dictionary of a REDCap project that takes an export's records."""

import html
from collections.abc import Iterable, Iterator, Sequence

from scanward.formats.exports.choice_codes import codes_of
from scanward.formats.exports.record_rows import records
from scanward.formats.exports.redcap.instruments import (
    SOURCE_FORM,
    SOURCE_PAGES,
    SOURCE_VARIABLES,
    VALIDATIONS,
    FieldVariable,
    Instrument,
    has_page_lists,
    instruments,
)
from scanward.formats.exports.value_rows import MEANINGS, ValueRow, spelt
from scanward.formats.exports.values_csv import csv_text
from scanward.odl.tree import Template, Variable

DICTIONARY_COLUMNS = (
    "Variable / Field Name",
    "Form Name",
    "Section Header",
    "Field Type",
    "Field Label",
    "Choices, Calculations, OR Slider Labels",
    "Field Note",
    "Text Validation Type OR Show Slider Number",
    "Text Validation Min",
    "Text Validation Max",
    "Identifier?",
    "Branching Logic (Show field only if...)",
    "Required Field?",
    "Custom Alignment",
    "Question Number (surveys only)",
    "Matrix Group Name",
    "Matrix Ranking?",
    "Field Annotation",
)
_SOURCE = {
    "record_id": ("text", "Record ID", "", ""),
    "source_file": ("text", "File", "", "y"),
    "source_page": ("text", "Page", "integer", ""),
    "source_unreviewed": ("text", "Values still unreviewed", "integer", ""),
    "source_notes": ("notes", "Notes, and values that do not fit their field's type", "", ""),
    SOURCE_PAGES: ("text", "All pages", "", "y"),
}
"""Type, label, validation, and whether it may identify a patient, as a file's name may."""
_FIELD_TYPES = {"one": "radio", "any": "checkbox", "box": "yesno"}
_STATUSES = " | ".join(f"{status.value}, {meaning}" for status, meaning in MEANINGS.items())


def redcap_dictionary(rows: Sequence[ValueRow], templates: Sequence[Template], *, repeating: bool = False) -> str:
    found = list(records(rows))
    table = [_entry(name, SOURCE_FORM, *_SOURCE[name]) for name in SOURCE_VARIABLES]
    if has_page_lists(found):
        table.append(_entry(SOURCE_PAGES, SOURCE_FORM, *_SOURCE[SOURCE_PAGES]))
    for instrument in instruments(found, templates, repeating=repeating).values():
        table += _instrument_entries(instrument)
    return csv_text([DICTIONARY_COLUMNS, *(row + [""] * (len(DICTIONARY_COLUMNS) - len(row)) for row in table)])


def _instrument_entries(instrument: Instrument) -> Iterator[list[str]]:
    """REDCap wants the variables of each instrument to stand together."""
    yield from _field_entries(instrument.name, instrument.variables)
    for table in instrument.tables:
        yield _entry(table.count_name, instrument.name, "text", f"Number of rows in {_label(table.table)}", "integer")
    for table in instrument.tables:
        yield from _field_entries(table.name, table.variables)
        yield _entry(table.page_name, table.name, "text", "Page", "", "y")


def _entry(name: str, form: str, kind: str, label: str, validation: str, identifier: str = "") -> list[str]:
    return [name, form, "", kind, label, "", "", validation, "", "", identifier]


def _field_entries(form: str, variables: Iterable[FieldVariable]) -> Iterator[list[str]]:
    for variable in variables:
        yield [variable.name, form, "", *_definition(variable)]
        yield [variable.status_name, form, "", "dropdown", f"Review status of {_label(variable.field)}", _STATUSES]


def _definition(variable: FieldVariable) -> list[str]:
    """The cells from "Field Type" on."""
    item = variable.item
    coded: Iterable[tuple[object, str]] = enumerate(variable.choices, 1)
    if marks := variable.marks:
        coded = () if marks.kind == "box" else zip(codes_of(marks), variable.choices, strict=True)
    options = " | ".join(f"{code}, {_label(text).replace('|', '/')}" for code, text in coded)
    limits = (item.shape.low, item.shape.high) if item and isinstance(item.shape, Variable) else (None, None)
    codes = {"LOINC": item.loinc, "UCUM": item.ucum} if item else {}
    plain_type = "dropdown" if options else "text"
    return [
        _FIELD_TYPES[marks.kind] if marks else plain_type,
        _label(variable.field),
        options,
        _label(item.unit) if item else "",
        VALIDATIONS.get(variable.kind, ""),
        *("" if limit is None else spelt(limit) for limit in limits),
        "y" if item and item.role == "subject" else "",
        *[""] * 6,  # From the branching logic to the matrix ranking.
        _label("; ".join(f"{system} {code}" for system, code in codes.items() if code)),
    ]


def _label(text: str) -> str:
    """REDCap shows labels as HTML, and takes a name in square brackets for another variable."""
    return html.escape(text, quote=False).replace("[", " ").replace("]", "")
