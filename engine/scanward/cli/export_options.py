"""The options that `extract` and `project export` share."""

from typing import Annotated

import typer

_FLAG = "--repeating-instruments"

RepeatingInstruments = Annotated[
    bool, typer.Option(_FLAG, help="For redcap: each table as a repeating instrument, not as numbered variables.")
]


def check_repeating(format_name: str, repeating: bool) -> None:
    if repeating and format_name != "redcap":
        raise typer.BadParameter("it needs --to redcap", param_hint=_FLAG)
