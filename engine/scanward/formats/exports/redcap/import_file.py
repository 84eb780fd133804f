"""Values as a REDCap import file: a line for each record, and one for each instance of a repeating instrument."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from scanward.extraction.records.sign_off import RecordState
from scanward.extraction.values import Status, Value
from scanward.formats.exports.choice_codes import codes_of
from scanward.formats.exports.record_rows import RecordRows, is_placeholder, records, table_rows
from scanward.formats.exports.redcap.instruments import (
    SOURCE_PAGES,
    SOURCE_VARIABLES,
    VALIDATIONS,
    FieldVariable,
    Instrument,
    has_page_lists,
    instruments,
)
from scanward.formats.exports.value_rows import ValueRow, spelt, typed, unique
from scanward.formats.exports.values_csv import csv_text
from scanward.odl.marks import marked_in
from scanward.odl.tree import Marks, Template

_Line = dict[str, str]

_INSTRUMENT, _INSTANCE = "redcap_repeat_instrument", "redcap_repeat_instance"
_INCOMPLETE, _UNVERIFIED, _COMPLETE = "0", "1", "2"


def redcap_records(rows: Sequence[ValueRow], templates: Sequence[Template], *, repeating: bool = False) -> str:
    found, ids = list(records(rows)), set[str]()
    by_template = instruments(found, templates, repeating=repeating)
    header = _header(list(by_template.values()))
    if has_page_lists(found):
        header.append(SOURCE_PAGES)
    table = [header]
    for record in found:
        # A record keeps its ID, so that importing a later export updates it.
        own_id = unique(record.id, ids)
        for line in _lines(record, by_template[record.template] if record.values else None):
            line["record_id"] = own_id
            table.append([line.get(name, "") for name in header])
    return csv_text(table)


def _header(found: Sequence[Instrument]) -> list[str]:
    header = list(SOURCE_VARIABLES)
    if any(instrument.tables for instrument in found):
        header[1:1] = _INSTRUMENT, _INSTANCE
    for instrument in found:
        counts = [table.count_name for table in instrument.tables]
        header += [*_names(instrument.variables), *counts, f"{instrument.name}_complete"]
        for table in instrument.tables:
            header += [*_names(table.variables), table.page_name, f"{table.name}_complete"]
    return header


def _names(variables: Iterable[FieldVariable]) -> list[str]:
    return [name for variable in variables for name in (*variable.columns, variable.status_name)]


def _lines(record: RecordRows, instrument: Instrument | None) -> list[_Line]:
    """REDCap refuses a line that mixes the variables of a repeating instrument with others."""
    own = {"source_file": record.first.file, "source_page": str(record.first.page), SOURCE_PAGES: record.page_list}
    if instrument is None:
        return [own | {"source_notes": record.reason}]
    cells, notes = _cells(instrument.variables, record.values)
    own |= cells
    own["source_unreviewed"] = str(record.unreviewed)
    own[f"{instrument.name}_complete"] = _state(record.values, record)
    lines = [own]
    for table in instrument.tables:
        rows = [row for row in table_rows(record) if row.table == table.table]
        rows = [] if all(map(is_placeholder, rows)) else rows
        # An import deletes no instance, so this is how to tell those that an earlier, longer table left behind.
        own[table.count_name] = str(len(rows))
        for row in rows:
            cells, misfits = _cells(table.variables, row.values)
            notes += [f"row {row.number}, {misfit}" for misfit in misfits]
            cells[table.page_name] = record.page_name(row.place)
            cells[f"{table.name}_complete"] = _state(row.values, record)
            lines.append({_INSTRUMENT: table.name, _INSTANCE: str(row.number), **cells})
    own["source_notes"] = "; ".join(filter(None, [record.reason, *notes]))
    return lines


def _cells(variables: Iterable[FieldVariable], values: Mapping[str, Value]) -> tuple[_Line, list[str]]:
    """The cells, and a note on each value that had to be left blank."""
    cells: _Line = {}
    misfits = []
    for variable in variables:
        if value := values.get(variable.field):
            own = _of_marks(variable.marks, value) if variable.marks else [_cell(variable, value)]
            cells |= {name: cell or "" for name, cell in zip(variable.columns, own, strict=True)}
            cells[variable.status_name] = value.status.value
            if None in own:
                misfits.append(f"{variable.name}: {value.text}")
    return cells, misfits


def _state(values: Mapping[str, Value], record: RecordRows) -> str:
    statuses = {value.status for value in values.values()}
    if record.reason or Status.REVIEW in statuses:
        return _INCOMPLETE
    is_checked = record.state is RecordState.SIGNED or Status.OK not in statuses
    return _COMPLETE if is_checked and record.state is not RecordState.VOID else _UNVERIFIED


def _of_marks(marks: Marks, value: Value) -> list[str | None]:
    """A cell for each column. Checkboxes that could not be read are blank, which is not the same as unmarked."""
    text = spelt(typed(value))
    count = len(marks.options) if marks.kind == "any" else 1
    if not text and (marks.kind != "any" or value.status in (Status.REVIEW, Status.UNREADABLE)):
        return [""] * count
    marked = marked_in(marks, text)
    if marked is None or (marks.kind == "one" and len(marked) > 1):
        return [None] * count
    if marks.kind == "one":
        return [codes_of(marks)[marked[0]]]
    return ["1" if at in marked else "0" for at in range(count)]


def _cell(variable: FieldVariable, value: Value) -> str | None:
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
    return None if isinstance(cell, str) and variable.kind in VALIDATIONS else spelt(cell)
