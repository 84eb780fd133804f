"""The public Python API. What is named here keeps working in every later release; other modules may change."""

from collections.abc import Iterator
from os import PathLike
from pathlib import Path

from scanward.errors import FileError, OdlError, PasswordError, ScanwardError
from scanward.extraction.values import Extraction, Status, Value
from scanward.page import Box, Line, Page, Word
from scanward.workflows.documents import read_document
from scanward.workflows.extraction import extract_files, load_templates
from scanward.workflows.pipeline.batch import ReadOptions

__all__ = [
    "Box",
    "Extraction",
    "FileError",
    "Line",
    "OdlError",
    "Page",
    "PasswordError",
    "ScanwardError",
    "Status",
    "Value",
    "Word",
    "extract",
    "read",
]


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
    """The values on each page of a document. `template` is an `.odl` file, or a folder of them to choose from."""
    if Path(file).is_dir():
        raise FileError(Path(file), "is a folder; give one document at a time")
    for result in extract_files(load_templates(Path(template)), [Path(file)], ReadOptions(reader, language, password)):
        if isinstance(result, ScanwardError):
            raise result
        yield result.extraction
