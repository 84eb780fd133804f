"""The public Python API. What is named here keeps working in every later release; other modules may change."""

from collections.abc import Iterator
from os import PathLike
from pathlib import Path

from scanward.errors import FileError, OdlError, PasswordError, ScanwardError
from scanward.extraction.values import Extraction, Record, Status, Value
from scanward.page import Box, Line, Page, Word
from scanward.workflows.documents import read_document
from scanward.workflows.pipeline.file_records import extract_files, extract_pages
from scanward.workflows.pipeline.file_run import ReadOptions
from scanward.workflows.pipeline.workers import call_here
from scanward.workflows.templates.files import load_templates

__all__ = [
    "Box",
    "Extraction",
    "FileError",
    "Line",
    "OdlError",
    "Page",
    "PasswordError",
    "Record",
    "ScanwardError",
    "Status",
    "Value",
    "Word",
    "extract",
    "extract_records",
    "read",
]

# A worker process would import the calling script once more, and so run it again.
_IN_THIS_PROCESS = call_here


def read(
    file: str | PathLike[str], *, reader: str = "auto", language: str = "en", password: str | None = None
) -> Iterator[Page]:
    """The pages of a document, as `scanward read` gives them."""
    return read_document(Path(file), reader, language, password)


def extract(
    template: str | PathLike[str],
    file: str | PathLike[str],
    *,
    reader: str = "auto",
    language: str = "en",
    password: str | None = None,
) -> Iterator[Extraction]:
    """The values on each page of a document.

    `template` is an `.odl` file, a folder of them to choose from, or the built-in `"lab-results"`.
    """
    path, options = _document(file), ReadOptions(reader, language, password)
    yield from extract_pages(load_templates(Path(template)), path, options, _IN_THIS_PROCESS)


def extract_records(
    template: str | PathLike[str],
    file: str | PathLike[str],
    *,
    reader: str = "auto",
    language: str = "en",
    password: str | None = None,
) -> Iterator[Record]:
    """The records in a document, as `scanward extract` gives them."""
    path, options = _document(file), ReadOptions(reader, language, password)
    for result in extract_files(load_templates(Path(template)), [path], options, _IN_THIS_PROCESS):
        if isinstance(result, ScanwardError):
            raise result
        yield result.record


def _document(file: str | PathLike[str]) -> Path:
    if Path(file).is_dir():
        raise FileError(Path(file), "is a folder; give one document at a time")
    return Path(file)
