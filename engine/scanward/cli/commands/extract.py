"""`scanward extract`: a template's values from files, without a project."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from scanward.cli.export_options import RECORD_FORMATS_HELP, RepeatingInstruments, check_printable, check_repeating
from scanward.cli.options import Files, Language, Out, PasswordFile, ReaderChoice, ReaderName
from scanward.cli.output import Failures, emit, progress, warn
from scanward.errors import ScanwardError


class ValueFormat(StrEnum):
    """The formats in which `scanward extract` writes its result."""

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
            metavar="TEMPLATE",
            help="A template (an .odl file), a folder of templates to choose from for each page, "
            "or lab-results, the built-in template for laboratory reports.",
        ),
    ],
    files: Files,
    to: Annotated[ValueFormat, typer.Option("--to", metavar="FORMAT", help=RECORD_FORMATS_HELP)] = ValueFormat.CSV,
    out: Out = None,
    reader: ReaderChoice = ReaderName.AUTO,
    language: Language = "en",
    password_file: PasswordFile = None,
    repeating: RepeatingInstruments = False,
    names_file: Annotated[
        Path | None,
        typer.Option(
            "--names",
            metavar="NAMES.csv",
            help="For laboratory results and fhir: a list that gives each test one name.",
        ),
    ] = None,
) -> None:
    """Find a template's values in documents, as a table.

    A value with the status "review" is in doubt: check it against the scan before you use it.
    """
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
        raise typer.BadParameter(
            "this option works only with --to fhir and the results-... formats", param_hint="--names"
        )
    check_printable(to, out)
    paths = expand(files)
    if not paths:
        warn(f"{files[0]}: holds no documents, so the result is empty")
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
    if failures.count and not rows and out and out.exists():
        warn(f"{out}: is left as it was, since no page could be read")
        failures.finish()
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
