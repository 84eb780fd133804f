"""A template from a few files and a table of their typed values."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from scanward.errors import FileError, ScanwardError
from scanward.extraction.learning.fixed.learn import learn_with_pictures
from scanward.extraction.learning.learn import Learned
from scanward.formats.file_names import readable_name
from scanward.formats.opening import open_source
from scanward.formats.tables.reading import read_table
from scanward.ocr.image import Image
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
    typed, options = read_typed_values(values), options or ReadOptions()
    origins: dict[Page, tuple[Path, int]] = {}
    pages: dict[Path, list[Page]] = {}
    for result in run_files(paths, options):
        if isinstance(result, ScanwardError):
            raise result
        pages.setdefault(result.path, [])
        if page := result.result.page:
            pages[result.path].append(page)
            origins[page] = result.path, result.index
    names = {path: readable_name(path.name) for path in pages}
    used = [path for path in pages if names[path] in typed]
    if not used:
        raise FileError(values, "its file column names none of the files given")
    if len({names[path] for path in used}) < len(used):
        raise FileError(values, "two of the files have the same name, so their values cannot be told apart")

    def image_of(page: Page) -> Image | None:
        path, index = origins[page]
        with open_source(path, options.password) as source:
            return None if page.plain else source.image(index)

    examples = [(pages[path], typed[names[path]]) for path in used]
    learned = learn_with_pictures(name, examples, image_of, options.reader, options.language)
    unused = (f"{names[path]} has no typed values, and was left out." for path in pages if path not in used)
    return replace(learned, remarks=(*unused, *learned.remarks))
