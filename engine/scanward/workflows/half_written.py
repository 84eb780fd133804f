"""Telling a file that has grown since it was added from another file under the same name."""

from pathlib import Path

import numpy as np

from scanward.errors import FileError
from scanward.formats.notices import collected_notices
from scanward.formats.opening import open_source
from scanward.formats.source import Content, Source
from scanward.project import Document, Project
from scanward.project.superseding import supersede

CHUNK_BYTES = 1 << 20


def follow_origin(project: Project, path: Path, document: Document, *, new: bool, password: str | None) -> bool:
    """Notes that `path` gave `document`. True if that supersedes a part of it that the same path gave before.

    A document goes only when every file that gave it has grown. If one of them was replaced, it was whole.
    """
    earlier = project.origins.document_from(path)
    if earlier == document.id:
        return False
    same_pages = _pages_kept(project, earlier, document.id, password) if earlier else None
    with project.transaction(durable=False):
        if new or project.origins.count(document.id):
            project.origins.note(path, document.id)
        else:
            project.origins.forget_path(path)
        if earlier is None:
            return False
        if same_pages is None:
            project.origins.forget_document(earlier)
        elif not project.origins.count(earlier):
            supersede(project, earlier, document.id, same_pages)
            return True
    return False


def _pages_kept(project: Project, earlier: str, later: str, password: str | None) -> int | None:
    """How many pages the later document has unchanged, or None if the earlier one is no part of it.

    A writer that adds a page to a TIFF or a PDF also changes bytes that it wrote before, so pages count as well.
    """
    try:
        part_path, whole_path = map(project.documents.original, (earlier, later))
        with collected_notices(), open_source(part_path, password) as part, open_source(whole_path, password) as whole:
            shared = min(part.page_count, whole.page_count)
            same = next((index for index in range(shared) if not _same_page(part, whole, index)), shared)
            has_more_pages = same == part.page_count < whole.page_count
        return same if has_more_pages or _starts_with(whole_path, part_path) else None
    except FileError:
        return None


def _same_page(part: Source, whole: Source, index: int) -> bool:
    try:
        one, other = part.image(index), whole.image(index)
        same_picture = one is other if one is None or other is None else np.array_equal(one, other)
        return same_picture and part.page(index) == whole.page(index)
    except FileError:
        return False


def _starts_with(whole_path: Path, part_path: Path) -> bool:
    """Zeros at the part's end do not count: a writer may give a file its full size first, and then fill it."""
    with Content(part_path).open() as part, Content(whole_path).open() as whole:
        while chunk := part.read(CHUNK_BYTES):
            if (other := whole.read(CHUNK_BYTES)) != chunk:
                rest = iter(lambda: part.read(CHUNK_BYTES), b"")
                return other.startswith(chunk.rstrip(b"\0")) and not any(each.strip(b"\0") for each in rest)
        return bool(whole.read(1))
