"""`scanward desktop`: put Scanward in the applications menu."""

import sys
from typing import Annotated

import typer


def register(app: typer.Typer) -> None:
    app.command()(desktop)


def desktop(remove: Annotated[bool, typer.Option("--remove", help="Take it out again.")] = False) -> None:
    """Put Scanward in your applications menu (Linux)."""
    from scanward.workflows.desktop import add_to_menu, remove_from_menu

    if remove:
        remove_from_menu()
        print("Scanward is no longer in the applications menu.", file=sys.stderr)
    else:
        print(f"Scanward is in the applications menu: {add_to_menu()}", file=sys.stderr)
