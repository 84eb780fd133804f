"""Puts the commands together, and turns whatever stops one into a message."""

import io
import sys
from typing import Annotated

import typer

from scanward import __version__
from scanward.cli.commands import (
    blocks,
    columns,
    correct,
    desktop,
    doctor,
    evaluate,
    extract,
    layout,
    project,
    prose,
    read,
    template,
)
from scanward.cli.output import warn
from scanward.errors import ScanwardError
from scanward.native_libraries import load_problem


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"scanward {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    pass


def build() -> typer.Typer:
    app = typer.Typer(
        help="Turns scanned clinical paper into data that a clinician can sign off.",
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )
    app.callback()(_options)
    blocks.register(app)
    columns.register(app)
    correct.register(app)
    desktop.register(app)
    doctor.register(app)
    evaluate.register(app)
    extract.register(app)
    layout.register(app)
    project.register(app)
    prose.register(app)
    read.register(app)
    template.register(app)
    return app


def run(arguments: list[str] | None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")
    try:
        build()(arguments, prog_name="scanward")
    except ScanwardError as error:
        warn(str(error))
        sys.exit(1)
    except OSError as error:
        plain = f"{error.filename}: {error.strerror}" if error.filename else str(error.strerror or error)
        warn(load_problem(error) or plain)
        sys.exit(1)
    except Exception as error:
        # The error's own text may quote a document, so only its type is shown.
        if sys.flags.dev_mode:
            raise
        unexpected = f"an unexpected {type(error).__name__} stopped the command; set PYTHONDEVMODE=1 to see where"
        warn(load_problem(error) or unexpected)
        sys.exit(1)
