"""`scanward project names`: a project's list of test names, without the window."""

from pathlib import Path
from typing import Annotated

import typer

from scanward.cli.options import Out
from scanward.cli.output import emit, say
from scanward.cli.projects import Folder, Reviewer, changing, extracted, opened_anyhow


def register(app: typer.Typer) -> None:
    group = typer.Typer(help="Import or export the list of test names.", no_args_is_help=True)
    group.command("import")(import_list)
    group.command("export")(export_list)
    app.add_typer(group, name="names")


def import_list(
    folder: Folder,
    file: Annotated[
        Path,
        typer.Argument(metavar="NAMES.csv", help="A table as `names export` writes it. An Excel workbook works too."),
    ],
    reviewer: Reviewer = "",
) -> None:
    """Add a file's test names to the project's list.

    The list gives each test one name, however it is printed. A file with a mistake changes nothing.
    """
    from scanward.workflows.export.names import import_names, printed_names

    with changing(folder) as project, extracted(project) as now:
        project.reviewer = reviewer.strip() or project.reviewer
        say(import_names(project, file, printed_names(now)))


def export_list(
    folder: Folder,
    out: Out = None,
    everything: Annotated[
        bool, typer.Option("--all", help="Also list the printed names that have no common name yet, with suggestions.")
    ] = False,
) -> None:
    """Write the list as CSV that Excel can open."""
    from scanward.workflows.export.name_files import names_csv
    from scanward.workflows.export.names import printed_names
    from scanward.workflows.overwriting import OverwriteGuard

    OverwriteGuard().check(out)
    with opened_anyhow(folder) as opened:
        usages = None
        if everything:
            with extracted(opened) as project:
                usages = printed_names(project)
        emit(names_csv(opened.names.all(), usages), out)
