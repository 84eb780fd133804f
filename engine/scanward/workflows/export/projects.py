"""Exporting a project, with people's decisions applied."""

import os
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from scanward.errors import FileError, ScanwardError
from scanward.formats.atomic import make_folder, write_atomically
from scanward.formats.exports.status_counts import StatusCounts, count_statuses
from scanward.formats.exports.value_rows import counted
from scanward.formats.ocr_files.assembly import OcrPage
from scanward.formats.ocr_files.pairing import OcrFileSource
from scanward.formats.opening import open_source
from scanward.page import Pose
from scanward.project import Document, PageKey, Project
from scanward.project.types import Progress
from scanward.workflows.export.pages import SUFFIXES, PageExport, arranged, numbered, pages_files
from scanward.workflows.export.project_rows import count_values, up_to_date, usable_templates, value_rows
from scanward.workflows.export.structure import STRUCTURE_FORMATS, TABLES, export_structure
from scanward.workflows.export.values import (
    RECORD_FORMATS,
    RESULT_FORMATS,
    VALUE_FORMATS,
    Format,
    names_summary,
    values_files,
    values_targets,
)
from scanward.workflows.learners import Learners
from scanward.workflows.overwriting import OverwriteGuard
from scanward.workflows.projects.images import posed_image
from scanward.workflows.prose.pages import export_document
from scanward.workflows.review.spot_check import spot_check_result
from scanward.workflows.structure.layout import blocks_text
from scanward.workflows.structure.pages import page_structure

__all__ = [
    "FORMATS",
    "GROUPS",
    "RECORD_FORMATS",
    "Exported",
    "Format",
    "StatusCounts",
    "count_values",
    "export_project",
    "template_warning",
    "value_rows",
    "would_replace",
]

MOST_NAMED = 3
"""A summary names this many of the documents that were left out."""

_PAGE_FORMATS = (
    ("pdf", "Searchable PDF", "The upright scan, with each word as invisible text on its ink."),
    ("text", "Plain text", "The text in reading order, with a form feed between pages."),
    ("hocr", "hOCR", "Words, lines and blocks with their boxes, as HTML."),
    ("alto", "ALTO", "Words, lines and blocks with their boxes, as ALTO 4.4 for archives and libraries."),
    ("page", "PAGE XML", "Words, lines and blocks with their outlines, in a file for each page."),
)
PAGE_FORMATS = {
    name: Format(name, title, SUFFIXES[name], description, per_document=True)
    for name, title, description in _PAGE_FORMATS
}
GROUPS = {
    "Values": VALUE_FORMATS,
    "Laboratory results": RESULT_FORMATS,
    "Pages": PAGE_FORMATS,
    "Structure": STRUCTURE_FORMATS,
}
FORMATS = RECORD_FORMATS | PAGE_FORMATS | STRUCTURE_FORMATS


@dataclass(frozen=True, slots=True)
class Exported:
    """What an export wrote. `left_out` says why each missing document is missing."""

    files: tuple[Path, ...]
    summary: str
    left_out: tuple[str, ...] = ()


def export_project(
    project: Project,
    format_name: str,
    out: Path,
    documents: Collection[str] | None = None,
    progress: Progress = lambda done, total: None,
    *,
    repeating: bool = False,
    learners: Learners | None = None,
) -> Exported:
    """`out` is a folder for formats with a file per document. `documents` limits the export to those IDs.

    A caller that has the project's `learners` must pass them.
    """
    if format_name not in FORMATS:
        raise ScanwardError(f"there is no format {format_name}. Choose from {', '.join(FORMATS)}")
    if out.absolute().resolve().is_relative_to(project.folder.resolve()):
        raise FileError(out, "is inside the project, whose files Scanward manages. Choose another place")
    OverwriteGuard().check(*values_targets(format_name, out))
    if FORMATS[format_name].per_document:
        learners = learners or Learners.of(project)
        return _export_pages(project, learners, format_name, out, _chosen(project, documents), progress)
    if format_name == TABLES.name:
        return _export_tables(project, learners or Learners.of(project), out, _chosen(project, documents), progress)
    with up_to_date(project, progress) as now:
        rows, warning = value_rows(now, documents), template_warning(now, documents)
    templates, names = usable_templates(project), project.names.all()
    contents = values_files(
        rows, format_name, templates, out, repeating=repeating, names=names, spot_check=spot_check_result(project)
    )
    files = {path: content for path, content in contents.items() if path}
    progress(1, 1)
    for path, content in files.items():
        write_atomically(path, content)
    return Exported(
        tuple(files), f"Exported {count_statuses(rows)}{names_summary(rows, format_name, templates, names)}{warning}"
    )


def template_warning(project: Project, documents: Collection[str] | None = None) -> str:
    """A sentence to follow a summary, if pages have other fields than before and nobody has seen that."""
    changed = project.proposals.changed_templates()
    count = sum(documents is None or key.document in documents for key in changed)
    advice = "`scanward project status` and the window's status bar list them"
    return f" The template of {counted(count, 'page')} has changed; {advice}." if count else ""


def would_replace(format_name: str, out: Path) -> list[Path]:
    paths = [] if FORMATS[format_name].per_document else values_targets(format_name, out)
    return [path for path in paths if os.path.isfile(path)]  # noqa: PTH113


def _chosen(project: Project, documents: Collection[str] | None) -> list[Document]:
    return [document for document in project.documents.all() if documents is None or document.id in documents]


def _export_tables(
    project: Project, learners: Learners, out: Path, documents: list[Document], progress: Progress
) -> Exported:
    unread = export_structure(project, learners, [document.id for document in documents], "xlsx", out, progress)
    left_out = tuple(
        f"{document.name}: not every page has been read" for document in documents if document.unread or document.failed
    )
    summary = f"Exported the tables of {counted(len(documents), 'document')}. Their cells are as read, unchecked."
    return Exported((out,), summary + (f" {counted(unread, 'unread page')} left out." if unread else ""), left_out)


def _export_pages(
    project: Project, learners: Learners, format_name: str, folder: Path, documents: list[Document], progress: Progress
) -> Exported:
    """Nothing in the folder is replaced: it may hold the originals, under the very names that would be written."""
    make_folder(folder)
    learners.text.update_for_export(progress)
    suffix = FORMATS[format_name].suffix
    taken = {path.name.casefold() for path in folder.glob("*")}
    written: list[Path] = []
    left_out = []
    for done, document in enumerate(documents):
        progress(done, len(documents))
        try:
            contents = _contents(project, learners, document, format_name)
        except FileError as error:
            left_out.append(f"{document.name}: {error.cause}")
            continue
        paths = _free_paths(folder, Path(document.name).stem, suffix, len(contents), taken)
        for path, content in zip(paths, contents, strict=True):
            write_atomically(path, content)
        written += paths
    exported = counted(len(documents) - len(left_out), "document")
    summary = f"Exported {exported}. Corrections are applied; other words are as read."
    if left_out:
        ending = " ..." if len(left_out) > MOST_NAMED else "."
        summary += f" {len(left_out)} left out: {'; '.join(left_out[:MOST_NAMED])}{ending}"
    return Exported(tuple(written), summary, tuple(left_out))


def _free_paths(folder: Path, stem: str, suffix: str, count: int, taken: set[str]) -> list[Path]:
    """Paths for one document's files, numbered until none of their names is `taken`, where they are then noted."""
    paths, number = numbered(folder, stem, suffix, count), 1
    while any(path.name.casefold() in taken for path in paths):
        number += 1
        paths = numbered(folder, f"{stem}_{number}", suffix, count)
    taken.update(path.name.casefold() for path in paths)
    return paths


def _contents(project: Project, learners: Learners, document: Document, format_name: str) -> list[str | bytes]:
    for key in project.pages.keys(document.id):
        if not project.pages.is_wholly_read(key):
            cause = project.pages.info(key).error or f"page {key.index + 1} has not been read yet"
            raise FileError(document.name, cause)
    if format_name in STRUCTURE_FORMATS:
        form = format_name.removeprefix("structure-")
        return [export_document(project, learners.labels, learners.prose, document.id, form)]
    return pages_files(list(_pages(project, document)), format_name)


def _pages(project: Project, document: Document) -> Iterator[PageExport]:
    with open_source(project.documents.original(document.id), project.passwords.get(document.id)) as source:
        stated = source if isinstance(source, OcrFileSource) else None
        origins = [stated.origin(n) if stated else (document.name, Pose()) for n in range(source.page_count)]
    for index, (image_name, pose) in enumerate(origins):
        key = PageKey(document.id, index)
        structure = page_structure(project, key)
        page, image = structure.page, partial(posed_image, project, key, structure.page.pose)
        if page.plain:
            yield PageExport(document.name, OcrPage(page), partial(blocks_text, page, structure.blocks), image)
        else:
            yield arranged(document.name, page, structure.blocks, image_name, pose if stated else page.pose, image)
