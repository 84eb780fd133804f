"""`scanward read`: turn documents into pages of words."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from scanward.cli.options import Files, Language, PasswordFile, ReaderChoice, ReaderName
from scanward.cli.output import Failures, emit, output_folder, progress, warn
from scanward.errors import ScanwardError
from scanward.formats.atomic import make_folder

if TYPE_CHECKING:
    from scanward.workflows.overwriting import OverwriteGuard


class ReadFormat(StrEnum):
    """The formats in which `scanward read` writes its result."""

    TEXT = "text"
    JSON = "json"
    HOCR = "hocr"
    ALTO = "alto"
    PAGE = "page"
    PDF = "pdf"


def read(
    files: Files,
    to: Annotated[
        ReadFormat,
        typer.Option("--to", help="The format of the result. pdf is the scan with searchable text; page is PAGE XML."),
    ] = ReadFormat.TEXT,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", metavar="PATH", help="Save all pages in this file, or each document by itself in this folder."
        ),
    ] = None,
    reader: ReaderChoice = ReaderName.AUTO,
    language: Language = "en",
    password_file: PasswordFile = None,
) -> None:
    """Read the text of scans, PDFs, DICOM and OCR files."""
    from scanward.workflows.documents import documents_in, read_password
    from scanward.workflows.export.pages import SUFFIXES, PageExport, numbered, pages_files, read_for_export
    from scanward.workflows.overwriting import OverwriteGuard

    if to is ReadFormat.PDF and out is None and sys.stdout.isatty():
        raise typer.BadParameter("a PDF cannot be shown in a terminal; give --out FILE.pdf")
    paths, password, failures = documents_in(files), read_password(password_file), Failures()
    guard, together = OverwriteGuard(paths, [password_file]), list[PageExport]()
    guard.check(out)
    folder = output_folder(out, several=len(paths) > 1 or files[0].is_dir())
    if folder:
        stems = _free_stems(paths, folder, to, guard, failures)
        paths = list(stems)
    results = read_for_export(paths, reader.value, language, password)
    for path, pages in zip(paths, progress(results, "Reading", len(paths)), strict=True):
        with failures.caught():
            if isinstance(pages, ScanwardError):
                raise pages
            if folder is None:
                together += pages
                continue
            make_folder(folder)
            contents = pages_files(pages, to.value)
            targets = numbered(folder, stems[path], SUFFIXES[to.value], len(contents))
            guard.write(dict(zip(targets, contents, strict=True)))
    if together:
        _write_together(pages_files(together, to.value), out, paths[0].stem, SUFFIXES[to.value], guard)
    failures.finish()


def _free_stems(
    paths: list[Path], folder: Path, to: ReadFormat, guard: "OverwriteGuard", failures: Failures
) -> dict[Path, str]:
    """Each document's name in the folder. One whose result would replace an input fails here, before it is read."""
    from scanward.formats.exports.value_rows import unique
    from scanward.workflows.export.pages import SUFFIXES

    stems, taken = {}, set[str]()
    for path in paths:
        stem = unique(path.stem, taken)
        with failures.caught():
            if to is not ReadFormat.PAGE:  # The names of PAGE files depend on how many pages there are.
                guard.check(folder / f"{stem}{SUFFIXES[to.value]}")
            stems[path] = stem
    return stems


def _write_together(
    contents: list[str | bytes], out: Path | None, stem: str, suffix: str, guard: "OverwriteGuard"
) -> None:
    from scanward.workflows.export.pages import numbered

    if out is None and len(contents) > 1:
        raise typer.BadParameter(f"a PAGE file holds one page, and there are {len(contents)}; give --out FOLDER")
    if out is None:
        emit(contents[0], None)
    elif len(contents) > 1 and not out.suffix:
        make_folder(out)
        guard.write(dict(zip(numbered(out, stem, suffix, len(contents)), contents, strict=True)))
    else:
        targets = numbered(out.parent, out.stem, out.suffix, len(contents))
        guard.write(dict(zip(targets, contents, strict=True)))
        if len(targets) > 1:
            warn(f"a PAGE file holds one page, so {targets[0].name} to {targets[-1].name} were written")


def register(app: typer.Typer) -> None:
    app.command()(read)
