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

_HELP = """Turns scanned clinical paper into data that a clinician can sign off.

For the window, start `scanward-gui`. For a table of values from a folder of scans, use `extract`.
To have doubtful values reviewed and the decisions kept, use `project`.
Every command explains itself, as in `scanward extract --help`.
"""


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
        help=_HELP,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )
    app.callback()(_options)
    # The help lists single commands and then groups, each in this order.
    for command in (extract, read, layout, evaluate, doctor, desktop):
        command.register(app)
    for group in (project, template, correct, columns, blocks, prose):
        group.register(app)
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
        unexpected = (
            f"an unexpected {type(error).__name__} stopped the command. This is a fault in Scanward. "
            "To report it, run the command again with PYTHONDEVMODE=1, which shows where it happened"
        )
        warn(load_problem(error) or unexpected)
        sys.exit(1)
