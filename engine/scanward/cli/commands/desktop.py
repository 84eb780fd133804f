"""`scanward desktop`: put Scanward in the applications menu."""

from typing import Annotated

import typer

from scanward.cli.output import say


def register(app: typer.Typer) -> None:
    app.command()(desktop)


def desktop(
    remove: Annotated[bool, typer.Option("--remove", help="Take Scanward out of the menu again.")] = False,
) -> None:
    """Put Scanward in your applications menu (Linux)."""
    from scanward.workflows.desktop import add_to_menu, remove_from_menu

    if remove:
        remove_from_menu()
        say("Scanward is no longer in the applications menu.")
    else:
        say(f"Scanward is in the applications menu: {add_to_menu()}")
