"""Where results, progress and failures go."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

import typer

from scanward.errors import PasswordError, ScanwardError
from scanward.formats.atomic import write_atomically

T = TypeVar("T")
_PASSWORD_REMEDY = "Give the password with --password-file, or save a copy that has none"


def say(text: str) -> None:
    """Tell how the work goes. Like a warning it goes to standard error, so that it never mixes with a result."""
    print(text, file=sys.stderr)


def warn(message: str) -> None:
    say(f"scanward: {message}")


def emit(result: str | bytes, out: Path | None) -> None:
    """Write a result to `out`, which an `OverwriteGuard` has checked, or else to standard output."""
    if out is not None:
        write_atomically(out, result)
    elif isinstance(result, str):
        sys.stdout.write(result)
    else:
        sys.stdout.buffer.write(result)


def output_folder(out: Path | None, several: bool) -> Path | None:
    """`out`, if it means a folder: one that exists, or a new name without a suffix for several documents."""
    if out is None:
        return None
    return out if out.is_dir() or (several and not out.suffix and not out.exists()) else None


def progress(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    """The items, with a bar on standard error where that is a terminal."""
    if not sys.stderr.isatty():
        return items
    from rich.console import Console
    from rich.progress import track

    return track(items, label, total=total, console=Console(stderr=True), transient=True)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """For work that reports how much it has done of how much. The bar shows where standard error is a terminal."""
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bars:
        task = bars.add_task(label, total=None)
        yield lambda done, total: bars.update(task, completed=done, total=total)


class Failures:
    """Lets a batch go on past a bad input, and still exit 1."""

    def __init__(self) -> None:
        self.count = 0

    def add(self, error: ScanwardError) -> None:
        warn(f"{error}. {_PASSWORD_REMEDY}" if isinstance(error, PasswordError) else str(error))
        self.count += 1

    @contextmanager
    def caught(self) -> Iterator[None]:
        try:
            yield
        except ScanwardError as error:
            self.add(error)

    def finish(self) -> None:
        if self.count:
            raise typer.Exit(1)
