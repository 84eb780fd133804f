"""A template from a few files and a table of their typed values."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from scanward.errors import FileError, ScanwardError
from scanward.extraction.learning.learn import Learned
from scanward.extraction.learning.learn_records import learn_records
from scanward.formats.file_names import readable_name
from scanward.formats.tables.reading import read_table
from scanward.page import Page
from scanward.workflows.pipeline.file_run import ReadOptions, run_files


def read_typed_values(path: Path) -> dict[str, dict[str, str]]:
    """By the file's base name, then by field."""
    typed: dict[str, dict[str, str]] = {}
    for row in read_table(path, ("file", "field", "value")):
        name, field = PureWindowsPath(row["file"]).name, row["field"]
        if not name or not field:
            raise FileError(path, f"the row with the value “{row['value']}” names no {'field' if name else 'file'}")
        if typed.setdefault(name, {}).setdefault(field, row["value"]) != row["value"]:
            raise FileError(path, f"{field} of {name} is given twice, with different values")
    return typed


def learn_from_files(name: str, paths: Iterable[Path], values: Path, options: ReadOptions | None = None) -> Learned:
    """Each file is one filled-in form, however many pages it has."""
    typed = read_typed_values(values)
    pages: dict[Path, list[Page]] = {}
    for result in run_files(paths, options or ReadOptions()):
        if isinstance(result, ScanwardError):
            raise result
        pages.setdefault(result.path, []).extend(filter(None, [result.result.page]))
    names = {path: readable_name(path.name) for path in pages}
    used = [path for path in pages if names[path] in typed]
    if not used:
        raise FileError(values, "its file column names none of the files given")
    if len({names[path] for path in used}) < len(used):
        raise FileError(values, "two of the files have the same name, so their values cannot be told apart")
    learned = learn_records(name, [(pages[path], typed[names[path]]) for path in used])
    unused = (f"{names[path]} has no typed values, and was left out." for path in pages if path not in used)
    return replace(learned, notes=(*unused, *learned.notes))
