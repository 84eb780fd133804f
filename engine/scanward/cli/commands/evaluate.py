"""`scanward evaluate`: measure a template against true values."""

from pathlib import Path
from typing import Annotated

import typer

from scanward.cli.options import Language, Out, PasswordFile, ReaderChoice, ReaderName
from scanward.cli.output import Failures, emit, progress
from scanward.errors import ScanwardError


def register(app: typer.Typer) -> None:
    app.command()(evaluate)


def evaluate(
    truth: Annotated[
        list[Path],
        typer.Option(
            "--truth",
            metavar="CSV",
            help="A table of the true values, with the columns file, field and value. May be given more than once.",
        ),
    ],
    template: Annotated[
        Path | None,
        typer.Argument(metavar="TEMPLATE", help="A template (an .odl file), a folder of templates, or lab-results."),
    ] = None,
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="FILE", help="The documents to test on, or folders of them.")
    ] = None,
    results: Annotated[
        Path | None,
        typer.Option(
            "--results",
            metavar="CSV",
            help="A table that `extract` wrote, to test that instead of reading the documents again.",
        ),
    ] = None,
    out: Out = None,
    reader: ReaderChoice = ReaderName.AUTO,
    language: Language = "en",
    password_file: PasswordFile = None,
) -> None:
    """Count how many of a template's values are right."""
    if bool(files) == bool(results):
        raise typer.BadParameter("give either a template and the documents to test on, or --results")
    from scanward.workflows.documents import expand, read_password
    from scanward.workflows.overwriting import OverwriteGuard
    from scanward.workflows.pipeline.file_records import extract_files
    from scanward.workflows.pipeline.file_run import ReadOptions
    from scanward.workflows.templates import evaluation
    from scanward.workflows.templates.files import load_templates, template_files

    paths = expand(files or [])
    odl_files = template_files(template) if template else []
    OverwriteGuard(paths, [*odl_files, *truth, results, password_file]).check(out)
    truths = [each for path in truth for each in evaluation.read_truth(path)]
    templates, failures = load_templates(template) if template else [], Failures()
    rows = evaluation.read_results(results) if results else []
    if files:
        options = ReadOptions(reader, language, read_password(password_file))
        for result in progress(extract_files(templates, paths, options), "Extracting"):
            if isinstance(result, ScanwardError):
                failures.add(result)
            else:
                rows += result.rows
    emit(evaluation.report(evaluation.evaluate(rows, truths, templates)), out)
    failures.finish()
