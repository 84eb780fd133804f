"""A project's documents as ordered text, tables or structure, with every correction applied."""

from collections.abc import Sequence
from pathlib import Path

from scanward.errors import ScanwardError
from scanward.formats.atomic import write_atomically
from scanward.project import Project
from scanward.project.types import Progress
from scanward.workflows.export.values import Format
from scanward.workflows.learners import Learners
from scanward.workflows.prose.pages import export_document
from scanward.workflows.structure.files import WRITERS, LaidOut, count_tables
from scanward.workflows.structure.pages import page_structure

TABLES = Format(
    "tables",
    "Tables (Excel)",
    ".xlsx",
    "A sheet for each table on the pages. Its cells do not pass through Review: check them against the scan.",
)
_STRUCTURE = "Paragraphs, titles, lists and tables in reading order, with their labels, sentences and names."
STRUCTURE_FORMATS = {
    form.name: form
    for form in (
        TABLES,
        Format("structure-json", "Structure as JSON", ".structure.json", _STRUCTURE, per_document=True),
        Format("structure-xml", "Structure as XML", ".structure.xml", _STRUCTURE, per_document=True),
    )
}


def export_structure(
    project: Project,
    learners: Learners,
    documents: Sequence[str],
    form: str,
    out: Path,
    progress: Progress = lambda _done, _total: None,
) -> int:
    """Writes "text", "xlsx", or for one document "json" or "xml". Returns how many pages are unread, and left out."""
    keys = [key for document in documents for key in project.pages.keys(document) if project.pages.is_wholly_read(key)]
    if not keys:
        raise ScanwardError("There is nothing to export yet: no page has been read.")
    learners.text.update_for_export(progress)
    if form in ("json", "xml"):
        [document] = documents
        content: str | bytes = export_document(project, learners.labels, learners.prose, document, form)
    else:
        names, pages = {document.id: document.name for document in project.documents.all()}, []
        for done, key in enumerate(keys):
            progress(done, len(keys))
            structure = page_structure(project, key)
            if form == "text" or any(block.table for block in structure.blocks):
                pages.append(LaidOut(names[key.document], key.index + 1, structure.page, structure.blocks))
        if form == "xlsx" and not count_tables(pages):
            raise ScanwardError("No table was found. To make one, merge its blocks and set their type to Table.")
        content = WRITERS[form](pages)
    write_atomically(out, content)
    return sum(len(project.pages.keys(document)) for document in documents) - len(keys)
