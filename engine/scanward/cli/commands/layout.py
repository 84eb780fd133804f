"""`scanward layout`: find blocks, reading order and tables."""

import sys
from enum import StrEnum
from typing import Annotated

import typer

from scanward.cli.options import Files, Language, Out, PasswordFile, ReaderChoice, ReaderName
from scanward.cli.output import Failures, emit, progress, warn


class LayoutFormat(StrEnum):
    """The formats in which `scanward layout` writes its result."""

    JSON = "json"
    TEXT = "text"
    XLSX = "xlsx"


def layout(
    files: Files,
    to: Annotated[
        LayoutFormat,
        typer.Option("--to", help="json gives the blocks, text the text in reading order, and xlsx the tables."),
    ] = LayoutFormat.JSON,
    out: Out = None,
    reader: ReaderChoice = ReaderName.AUTO,
    language: Language = "en",
    password_file: PasswordFile = None,
) -> None:
    """Find each page's blocks, reading order and tables."""
    from scanward.workflows.documents import documents_in, read_password
    from scanward.workflows.overwriting import OverwriteGuard
    from scanward.workflows.structure import files as layout_files

    if to is LayoutFormat.XLSX and out is None and sys.stdout.isatty():
        raise typer.BadParameter("a workbook cannot be shown in a terminal; give --out tables.xlsx")
    paths, password, failures = documents_in(files), read_password(password_file), Failures()
    OverwriteGuard(paths, [password_file]).check(out)
    pages: list[layout_files.LaidOut] = []
    for path in progress(paths, "Finding blocks"):
        with failures.caught():
            pages += layout_files.lay_out(path, reader.value, language, password)
    if pages:
        emit(layout_files.WRITERS[to.value](pages), out)
        if to is LayoutFormat.XLSX and not layout_files.count_tables(pages):
            warn("no tables were found")
    failures.finish()


def register(app: typer.Typer) -> None:
    app.command()(layout)
