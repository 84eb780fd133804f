"""The options that `extract` and `project export` share."""

import sys
from pathlib import Path
from typing import Annotated

import typer

_FLAG = "--repeating-instruments"

RECORD_FORMATS_HELP = (
    "Values: csv (a row for each value), wide-csv (a row for each record), xlsx (Excel workbook), "
    "excel-csv and excel-csv-comma (CSV for Excel, with a decimal point or comma), json, redcap, fhir. "
    "Laboratory results: results-csv, results-wide-csv, results-xlsx."
)

RepeatingInstruments = Annotated[
    bool,
    typer.Option(
        _FLAG, help="With --to redcap: write each table as a repeating instrument, not as numbered variables."
    ),
]


def check_repeating(format_name: str, repeating: bool) -> None:
    if repeating and format_name != "redcap":
        raise typer.BadParameter("this option works only with --to redcap", param_hint=_FLAG)


def check_printable(format_name: str, out: Path | None) -> None:
    """Without `out` a result is printed, which not every format can be."""
    if out is None and format_name == "redcap":
        raise typer.BadParameter("redcap writes two files, so it needs --out FILE.csv", param_hint="--to")
    if out is None and format_name.endswith("xlsx") and sys.stdout.isatty():
        raise typer.BadParameter("a workbook cannot be shown in a terminal; give --out FILE.xlsx", param_hint="--to")
