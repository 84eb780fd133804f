"""`scanward extract`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from scanward.cli.export_options import RepeatingInstruments, check_repeating
from scanward.cli.options import Files, Language, Out, PasswordFile, ReaderChoice, ReaderName
from scanward.cli.output import Failures, emit, progress, warn
from scanward.errors import ScanwardError


class ValueFormat(StrEnum):
    CSV = "csv"
    WIDE_CSV = "wide-csv"
    EXCEL_CSV = "excel-csv"
    EXCEL_CSV_COMMA = "excel-csv-comma"
    XLSX = "xlsx"
    JSON = "json"
    REDCAP = "redcap"
    FHIR = "fhir"
    RESULTS_CSV = "results-csv"
    RESULTS_WIDE_CSV = "results-wide-csv"
    RESULTS_XLSX = "results-xlsx"


def register(app: typer.Typer) -> None:
    app.command()(extract)


def extract(
    template: Annotated[
        Path,
        typer.Argument(
            help="An .odl file, a folder of them to choose from for each page, or the built-in lab-results."
        ),
    ],
    files: Files,
    to: Annotated[ValueFormat, typer.Option("--to", help="The form of the result.")] = ValueFormat.CSV,
    out: Out = None,
    reader: ReaderChoice = ReaderName.AUTO,
    language: Language = "en",
    password_file: PasswordFile = None,
    repeating: RepeatingInstruments = False,
    names_file: Annotated[
        Path | None, typer.Option("--names", metavar="NAMES.csv", help="For results and fhir: a list of test names.")
    ] = None,
) -> None:
    """Find a template's values, record by record."""
    from scanward.formats.exports.record_rows import without_copies
    from scanward.workflows.documents import expand, read_password
    from scanward.workflows.export.name_files import read_names
    from scanward.workflows.export.values import (
        RECORD_FORMATS,
        check_format,
        names_summary,
        values_files,
        values_summary,
        values_targets,
    )
    from scanward.workflows.overwriting import OverwriteGuard
    from scanward.workflows.pipeline.file_records import extract_files
    from scanward.workflows.pipeline.file_run import ReadOptions
    from scanward.workflows.templates.files import load_templates, template_files

    check_repeating(to, repeating)
    form = RECORD_FORMATS[to]
    if names_file and not form.uses_names:
        raise typer.BadParameter("it needs --to fhir, or one of the forms for results", param_hint="--names")
    if out is None and (to is ValueFormat.REDCAP or (form.suffix == ".xlsx" and sys.stdout.isatty())):
        raise typer.BadParameter(f"{to} needs --out PATH", param_hint="--to")
    paths = expand(files)
    OverwriteGuard(paths, [*template_files(template), password_file, names_file]).check(*values_targets(to, out))
    templates, failures, rows = load_templates(template), Failures(), []
    check_format(to, templates)
    names = read_names(names_file) if names_file else {}
    options = ReadOptions(reader, language, read_password(password_file))
    for result in progress(extract_files(templates, paths, options), "Extracting"):
        if isinstance(result, ScanwardError):
            failures.add(result)
        else:
            rows += result.rows
    if form.has_ids:
        rows, copies = without_copies(rows)
        for copy, first in copies.items():
            warn(f"{copy}: is a copy of {first}, so its values are exported once")
    for path, content in values_files(rows, to, templates, out, repeating=repeating, names=names).items():
        emit(content, path)
    warn(values_summary(rows) + names_summary(rows, to, templates, names))
    if advice := form.advice_for(repeating=repeating):
        warn(advice)
    failures.finish()
