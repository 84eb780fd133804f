"""Values as a REDCap import file, with the data dictionary of a project that takes it.

A page is a record, and a template is an instrument. Lists become numbered variables.
"""

import datetime
import hashlib
import html
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from scanward.extraction.field_types.kinds import choices
from scanward.extraction.values import Status, Value
from scanward.formats.exports.value_rows import (
    MEANINGS,
    Definitions,
    Record,
    ValueRow,
    field_order,
    records,
    spelt,
    typed,
    unique,
)
from scanward.formats.exports.values_csv import csv_text
from scanward.odl.tree import Item, Template, Variable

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
_SOURCE_FORM = "source"
_SOURCE = (
    ("record_id", "text", "Record ID", "", ""),
    ("source_file", "text", "File", "", "y"),
    ("source_page", "text", "Page", "integer", ""),
    ("source_unreviewed", "text", "Values still unreviewed", "integer", ""),
    ("source_notes", "notes", "Notes, and values that do not fit their field's type", "", ""),
)
"""Name, type, label, validation, and whether it may identify a patient."""
_VALIDATIONS = {"int": "integer", "float": "number", "money": "number", "date": "date_ymd", "time": "time_hh_mm_ss"}
_INCOMPLETE, _UNVERIFIED, _COMPLETE = "0", "1", "2"
_LONGEST_NAME = 56


@dataclass(frozen=True, slots=True)
class _Variable:
    name: str
    status_name: str
    field: str
    kind: str
    item: Item | None

    @property
    def choices(self) -> list[str]:
        return choices(self.item.shape) if self.item and self.kind == "choice" else []


@dataclass(frozen=True, slots=True)
class _Instrument:
    name: str
    template: str
    variables: list[_Variable]


def redcap_dictionary(rows: Sequence[ValueRow], templates: Sequence[Template]) -> str:
    table = [
        [name, _SOURCE_FORM, "", kind, label, "", "", validation, "", "", identifier]
        for name, kind, label, validation, identifier in _SOURCE
    ]
    statuses = " | ".join(f"{status.value}, {meaning}" for status, meaning in MEANINGS.items())
    for instrument in _instruments(records(rows), templates):
        for variable in instrument.variables:
            table.append([variable.name, instrument.name, "", *_definition(variable)])
            label = f"Review status of {_label(variable.field)}"
            table.append([variable.status_name, instrument.name, "", "dropdown", label, statuses])
    return csv_text([DICTIONARY_COLUMNS, *(row + [""] * (len(DICTIONARY_COLUMNS) - len(row)) for row in table)])


def redcap_records(rows: Sequence[ValueRow], templates: Sequence[Template]) -> str:
    found, ids = records(rows), set[str]()
    instruments = _instruments(found, templates)
    header = [name for name, *_ in _SOURCE]
    for instrument in instruments:
        header += [name for variable in instrument.variables for name in (variable.name, variable.status_name)]
        header.append(f"{instrument.name}_complete")
    table = [header]
    for record in found:
        # The same page keeps its ID, so that importing a later export updates the record.
        document = hashlib.sha256((record.document or record.file).encode(errors="replace")).hexdigest()[:12]
        cells = {"record_id": unique(f"s{document}-{record.page}", ids), **_cells(record, instruments)}
        table.append([cells.get(name, "") for name in header])
    return csv_text(table)


def _cells(record: Record, instruments: list[_Instrument]) -> dict[str, str]:
    cells = {"source_file": record.file, "source_page": str(record.page)}
    notes = [record.reason]
    for instrument in instruments:
        if instrument.template != record.template or not record.values:
            continue
        for variable in instrument.variables:
            if value := record.values.get(variable.field):
                cell = _cell(variable, value)
                cells |= {variable.name: cell or "", variable.status_name: value.status.value}
                notes += [f"{variable.name}: {value.text}"] if cell is None else []
        statuses = {value.status for value in record.values.values()}
        state = _INCOMPLETE if Status.REVIEW in statuses else _UNVERIFIED if Status.OK in statuses else _COMPLETE
        cells |= {f"{instrument.name}_complete": state, "source_unreviewed": str(record.unreviewed)}
    return {**cells, "source_notes": "; ".join(filter(None, notes))}


def _cell(variable: _Variable, value: Value) -> str | None:
    """None for what would make REDCap refuse the whole file."""
    cell = typed(value)
    if cell == "":
        return ""
    if variable.choices:
        return str(variable.choices.index(spelt(cell)) + 1) if cell in variable.choices else None
    if isinstance(cell, datetime.time):
        return cell.isoformat("seconds")
    if isinstance(cell, Decimal) and variable.kind == "int" and "." in spelt(cell):
        return None
    return None if isinstance(cell, str) and variable.kind in _VALIDATIONS else spelt(cell)


def _definition(variable: _Variable) -> list[str]:
    item = variable.item
    options = " | ".join(f"{code}, {_label(text).replace('|', '/')}" for code, text in enumerate(variable.choices, 1))
    limits = (item.shape.low, item.shape.high) if item and isinstance(item.shape, Variable) else (None, None)
    codes = {"LOINC": item.loinc, "UCUM": item.ucum} if item else {}
    return [
        "dropdown" if options else "text",
        _label(variable.field),
        options,
        _label(item.unit) if item else "",
        _VALIDATIONS.get(variable.kind, ""),
        *("" if limit is None else spelt(limit) for limit in limits),
        *[""] * 7,
        _label("; ".join(f"{system} {code}" for system, code in codes.items() if code)),
    ]


def _instruments(found: list[Record], templates: Sequence[Template]) -> list[_Instrument]:
    definitions, forms = Definitions(templates), {_SOURCE_FORM}
    names = {t: unique(_name(t), forms) for t in sorted({record.template for record in found if record.values})}
    taken = {name for name, *_ in _SOURCE} | {f"{form}_complete" for form in forms}
    instruments = []
    for template, form in names.items():
        own = [record for record in found if record.template == template]
        kinds = {field: value.kind for record in own for field, value in record.values.items()}
        variables = []
        for field in field_order(own):
            name = unique(_name(f"{form[:20]}_{field}"), taken)
            status_name = unique(f"{name}_status", taken)
            variables.append(_Variable(name, status_name, field, kinds[field], definitions.of(template, field)))
        instruments.append(_Instrument(form, template, variables))
    return instruments


def _name(text: str) -> str:
    """Lower-case ASCII letters, digits and single underscores, starting with a letter."""
    plain = unicodedata.normalize("NFKD", text.casefold()).encode("ascii", "ignore").decode()
    name = "_".join(re.findall("[a-z0-9]+", plain))
    return (name if name[:1].isalpha() and not name.startswith("redcap") else f"x_{name}")[:_LONGEST_NAME].rstrip("_")


def _label(text: str) -> str:
    """REDCap shows labels as HTML, and takes a name in square brackets for another variable."""
    return html.escape(text, quote=False).replace("[", " ").replace("]", "")
