"""The ends of a result's reference range, where they can be set beside its number."""

import re
from decimal import Decimal

from scanward.extraction.field_types.laboratory import ResultForm, range_of
from scanward.extraction.field_types.laboratory_units import is_laboratory_unit
from scanward.extraction.naming.units import units_agree
from scanward.extraction.values import Status
from scanward.formats.exports.result_rows import ResultRow, result_of

_TITRE = re.compile(r"\d ?[:/] ?\d")
_UNIT_AFTER_ENDS = re.compile(r"(?:[-~<>=≤≥]|to) ?[\d.,]*\d(?![\d.,])[)\]]? ?((?:x ?)?[^\s()\[\]]+)")


def range_ends(row: ResultRow) -> tuple[Decimal | None, Decimal | None]:
    """Low and high. A range of titres has none, nor has one that is printed in another unit than the result."""
    cell, result = row.range, result_of(row.result)
    if cell is None or cell.status is Status.UNREADABLE or _TITRE.search(cell.text):
        return None, None
    if result and result.form is ResultForm.TITRE:
        return None, None
    own_unit = found[1] if (found := _UNIT_AFTER_ENDS.search(cell.text)) else ""
    if own_unit and row.printed.unit and is_laboratory_unit(own_unit) and not units_agree(own_unit, row.printed.unit):
        return None, None
    ends = range_of(cell.value)
    if ends.low is not None and ends.high is not None and ends.low > ends.high:
        return None, None
    return ends.low, ends.high
