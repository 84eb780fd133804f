"""The columns of a workbook that say who decided and who signed. They come last, so the others keep their places."""

from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal

from scanward.extraction.records.sign_off import RecordState
from scanward.formats.exports.record_rows import RecordRows, records
from scanward.formats.exports.value_rows import Cell, ValueRow, unique
from scanward.formats.exports.values_csv import Table

_VALUE_COLUMNS = ("seen", "decided_by", "decided_at", "spot_check", "record_state")
_STATE_COLUMNS = ("record_state", "signed_by", "signed_at", "signature_note")
_STATE_MEANINGS = {
    RecordState.SIGNED: "a person has signed the record as it is here",
    RecordState.VOID: "it was signed, but has changed since: the signature is void",
    RecordState.NO_QUESTIONS: "nothing is in doubt, but nobody has signed it",
    RecordState.TO_ASK: "some values are in doubt and still unreviewed",
}


def with_provenance(table: Table, rows: Sequence[ValueRow]) -> Table:
    """The table has a line for each of the rows."""
    states = (record.state or "" for record in records(rows) for _ in record.rows)
    added = (
        [row.value.seen if row.value else "", *row.provenance, str(state)]
        for row, state in zip(rows, states, strict=True)
    )
    return _widened(table, _VALUE_COLUMNS, added)


def with_states(table: Table, found: Sequence[RecordRows]) -> Table:
    """The table has a line for each of the records."""
    return _widened(table, _STATE_COLUMNS, map(_state_cells, found))


def records_table(found: Sequence[RecordRows]) -> Table:
    lines: Table = [[each.id, each.first.file, each.page_list, each.template] for each in found]
    return [["record", "file", "pages", "template"], *lines]


def state_summary(found: Iterable[RecordRows]) -> Table:
    counts = Counter(record.state for record in found)
    lines: Table = [[state.value, Decimal(counts[state]), meaning] for state, meaning in _STATE_MEANINGS.items()]
    return [["record_state", "records", "meaning"], *lines]


def _state_cells(record: RecordRows) -> list[str]:
    """A void signature is kept out of `signed_by`, where a filter would take it for a good one."""
    signed, state = record.sign_off, str(record.state or "")
    if signed is None:
        return [state, "", "", ""]
    reviewers, times = ("; ".join(column) for column in zip(*signed.signatures, strict=True))
    if signed.changes:
        return [state, "", "", f"{reviewers} signed at {times}. Since then: {'; '.join(signed.changes)}"]
    return [state, reviewers, times, ""]


def _widened(table: Table, names: Sequence[str], added: Iterable[Sequence[Cell]]) -> Table:
    taken = {str(name).casefold() for name in table[0]}
    header = [*table[0], *(unique(name, taken) for name in names)]
    return [header, *([*cells, *more] for cells, more in zip(table[1:], added, strict=True))]
