"""A list of test names as a CSV file that survives being edited in Excel."""

import re
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path

from scanward.errors import FileError
from scanward.extraction.naming.name_list import CommonName, NameList, fault_of
from scanward.extraction.naming.printed import PrintedName
from scanward.extraction.naming.suggestions import Suggester, Usage
from scanward.formats.exports.values_csv import Table, excel_csv
from scanward.formats.tables.reading import numbered_rows

COLUMNS = ("printed_name", "printed_unit", "specimen", "common_name", "loinc", "ucum")
_REQUIRED = ("printed_name", "printed_unit", "common_name")
_AIDS = ("times_printed", "suggestion")
_EXCEL_GUARD = re.compile(r"""="([^"]*)"|'( *[-=+@＝＋－＠].*)""")


def names_csv(names: NameList, usages: Mapping[PrintedName, Usage] | None = None) -> str:
    """With `usages`, the names that are not listed follow, for a person to fill in. Suggestions are never imported."""
    table: Table = [[*COLUMNS, *(() if usages is None else _AIDS)]]
    suggester = Suggester(usages or {}, names)
    for printed in sorted({*names, *(usages or ())}, key=lambda each: (each not in names, each.key)):
        common = names.get(printed, CommonName(""))
        table.append([printed.name, printed.unit, printed.specimen, common.name, common.loinc, common.ucum])
        if usages is not None:
            suggestion = None if printed in names else suggester.suggest(printed)
            table[-1] += [Decimal(usages.get(printed, Usage()).count), suggestion.common.name if suggestion else ""]
    return excel_csv(table)


def read_names(path: Path) -> dict[PrintedName, CommonName]:
    """All of it or nothing. A row with no common name and no code is passed over."""
    names: dict[PrintedName, CommonName] = {}
    lines: dict[PrintedName, int] = {}
    for line, row in numbered_rows(path, _REQUIRED):
        name, unit, specimen, *given = (_unguarded(row.get(column, "")) for column in COLUMNS)
        if not any(given):
            continue
        printed, common = PrintedName(name, unit, specimen), CommonName(*given)
        if fault := fault_of(printed, common):
            raise FileError(path, f"line {line}: {fault}")
        if names.setdefault(printed, common) != common:
            raise FileError(path, f"line {line}: “{printed}” is named otherwise on line {lines[printed]}. Remove one")
        lines.setdefault(printed, line)
    return names


def _unguarded(cell: str) -> str:
    """Without what keeps Excel from taking a text for a date or a formula."""
    guarded = _EXCEL_GUARD.fullmatch(cell)
    return " ".join((guarded[1] or guarded[2] or "" if guarded else cell).split())
