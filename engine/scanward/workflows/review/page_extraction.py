"""Extracting one page of a project, with second readings from the project's copy of its scan."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from scanward.correction.confusions import Confusions
from scanward.errors import FileError, ProjectError, ScanwardError
from scanward.extraction.extractor import extract
from scanward.extraction.sections import Kept
from scanward.extraction.values import Extraction
from scanward.formats.file_state import FileState, state_of
from scanward.formats.kinds import HEAD_BYTES, PICTURED, kind_of
from scanward.formats.opening import companions
from scanward.formats.source import Content
from scanward.ocr import Rereader
from scanward.ocr.image import Image
from scanward.page import Page
from scanward.project import PageKey, Project
from scanward.project.documents import content_id
from scanward.workflows.projects.images import page_image
from scanward.workflows.projects.lifecycle import language_of
from scanward.workflows.review.template_set import TemplateSet

REREADINGS = "rereadings"


def extract_stored_page(
    project: Project,
    key: PageKey,
    page: Page,
    templates: TemplateSet,
    models: Mapping[str, Confusions],
    kept: Kept | None,
) -> tuple[Extraction, bool]:
    """Its values, and whether every check could be made."""
    mistakes = [f"the template {name} has a mistake" for name in templates.broken]
    if not templates.usable or (kept and kept.name not in templates.usable):
        return Extraction("", reason="; ".join(mistakes) or "there is no template yet"), True
    try:
        rereader = rereader_for(project, key)
        found = extract([stored.template for stored in templates.usable.values()], page, rereader, models, kept)
    except ProjectError:
        raise
    except ScanwardError as error:
        return Extraction("", reason=str(error)), False
    except Exception as error:
        # One page must not hold up the rest. The error's own text may quote the document.
        return Extraction("", reason=f"an unexpected {type(error).__name__} stopped its extraction"), False
    found = found if found.template else replace(found, reason="; ".join([found.reason, *mistakes]))
    return found, not (rereader and rereader.failed)


def rereader_for(project: Project, key: PageKey) -> Rereader | None:
    """Second readings that are kept with the page. None where it never had a picture."""
    page = project.pages.page(key)
    if page is None or page.plain:
        return None
    with suppress(FileError):  # Whatever it has is out of reach, which each check is then to say.
        if _never_had_a_picture(project, key):
            return None

    def image() -> Image:
        pixels = page_image(project, key)
        if pixels is None:
            raise FileError(project.documents.original(key.document).name, "has no picture to read again")
        return pixels

    language = project.pages.info(key).language or language_of(project)
    return Rereader(image, project.derived(key, REREADINGS), language=language)


def _never_had_a_picture(project: Project, key: PageKey) -> bool:
    """An OCR file whose image has gone from the project no longer gives its document's ID."""
    path = project.documents.original(key.document)
    if kind_of(Content(path).head(HEAD_BYTES)) in PICTURED or page_image(project, key) is not None:
        return False
    return _present_id(path, state_of(path.parent)) == key.document


@lru_cache(maxsize=1)
def _present_id(path: Path, _folder: FileState | None) -> str:
    return content_id(path, companions(path))
