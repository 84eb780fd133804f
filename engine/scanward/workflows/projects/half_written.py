"""Telling a file that has grown since it was added from another file under the same name."""

from pathlib import Path

import numpy as np

from scanward.errors import FileError
from scanward.formats.notices import collected_notices
from scanward.formats.opening import companions, open_source
from scanward.formats.source import Content, Source
from scanward.project import Project
from scanward.project.log.superseding import supersede
from scanward.project.types import Growth

CHUNK_BYTES, END_BYTES = 1 << 20, 64
TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
TIFF_LINK_BYTES = 8
"""A TIFF's writer leaves the link to the next page zero, and fills it in once that page is written."""


def follow_origin(project: Project, path: Path, document: str, password: str | None) -> bool:
    """Notes that `path` gave `document`. True if that supersedes a part of it that the same path gave before.

    A document goes only when every file that gave it has grown. If one of them was replaced, it was whole.
    """
    earlier = project.origins.document_from(path)
    if earlier == document:
        return False
    same_pages = _pages_kept(project, earlier, document, password) if earlier else None
    with project.transaction(durable=False):
        project.origins.note(path, document)
        if earlier is None:
            return False
        if same_pages is None:
            project.origins.forget_document(earlier)
        elif not project.origins.count(earlier):
            supersede(project, Growth(earlier, document, same_pages))
            return True
    return False


def _pages_kept(project: Project, earlier: str, later: str, password: str | None) -> int | None:
    """How many pages the later document has unchanged, or None if the earlier one is no part of it.

    Some writers write the file anew to add a page, so it is a part either by its pages or by its bytes.
    """
    try:
        part_path, whole_path = map(project.documents.original, (earlier, later))
        with collected_notices(), open_source(part_path, password) as part, open_source(whole_path, password) as whole:
            shared = min(part.page_count, whole.page_count)
            same = next((index for index in range(shared) if not _same_page(part, whole, index)), shared)
            if same == part.page_count < whole.page_count:
                return same
            parts, wholes = ([path, *companions(path)] for path in (part_path, whole_path))
        grown = len(parts) <= len(wholes) and all(map(_is_start_of, parts, wholes))
        return same if grown else None
    except FileError:
        return None


def _same_page(part: Source, whole: Source, index: int) -> bool:
    try:
        one, other = part.image(index), whole.image(index)
        same_picture = one is other if one is None or other is None else np.array_equal(one, other)
        return same_picture and part.page(index) == whole.page(index)
    except FileError:
        return False


def _is_start_of(part_path: Path, whole_path: Path) -> bool:
    """Whether the whole file starts with the part's bytes.

    Zeros at the part's end do not count: a writer may give a file its full size first, and then fill it.
    """
    part_size, whole_size = (path.stat().st_size for path in (part_path, whole_path))
    if part_size > whole_size or (part_size < whole_size and _is_finished_pdf(part_path)):
        return False
    is_tiff = Content(part_path).head(len(TIFF_STARTS[0])) in TIFF_STARTS
    spare = TIFF_LINK_BYTES if is_tiff and part_size < whole_size else 0
    filled_in = 0
    with Content(part_path).open() as part, Content(whole_path).open() as whole:
        while chunk := part.read(CHUNK_BYTES):
            ours, theirs = (np.frombuffer(each, np.uint8) for each in (chunk, whole.read(len(chunk))))
            differing, written = np.flatnonzero(ours != theirs), len(chunk.rstrip(b"\0"))
            if ours[differing].any() or (written and filled_in + np.count_nonzero(differing < written) > spare):
                return False
            filled_in += len(differing)
    return True


def _is_finished_pdf(path: Path) -> bool:
    """An editor saves a changed PDF by adding to its end, so a form filled in anew starts with all the old one."""
    with Content(path).open() as file:
        file.seek(max(path.stat().st_size - END_BYTES, 0))
        return file.read().rstrip(b"\0\r\n\t ").endswith(b"%%EOF")
