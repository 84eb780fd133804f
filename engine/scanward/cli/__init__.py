"""The `scanward` command: parses arguments, calls workflows, prints."""

import sys

INTERRUPTED = 130
"""The exit code that shells give a program stopped by Ctrl+C."""


def main(arguments: list[str] | None = None) -> None:
    try:
        # Imported here, so that Ctrl+C also ends the command quietly while its libraries load.
        from scanward.cli.application import run

        run(arguments)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
