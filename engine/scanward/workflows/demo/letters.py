"""The demo's letters, which give Columns, Structure and the text corrector something to work on."""

import shutil
from collections.abc import Sequence

from scanward.formats.ocr_files.plain import text_to_page
from scanward.formats.text import read_text
from scanward.project import PageKey, Project
from scanward.workflows.demo.pages import FOLDER, DemoPage
from scanward.workflows.labels.decisions import label_areas
from scanward.workflows.labels.pages import MODEL_NAME
from scanward.workflows.pipeline.reading import read_now
from scanward.workflows.projects.importing import add_file
from scanward.workflows.text.sources import TextRole, add_sources
from scanward_resources import resource

SHIPPED_MODEL = resource("models", "demo-labels")
ARCHIVE_LETTER = FOLDER / "text" / "archive-letter.txt"


def add_two_column_letters(project: Project) -> None:
    """Plain text with spaces collapsed. Each pair shares a staff list, so one teaches the other."""
    for path in sorted((FOLDER / "columns").glob("*.txt")):
        read_now(project, PageKey(add_file(project, path).document.id, 0))


def add_running_text(project: Project) -> None:
    """A little clean text, and what Tesseract made of a poor copy of a letter."""
    add_sources(project, TextRole.CLEAN, sorted((FOLDER / "text").glob("typed-*.txt")), undoable=False)
    key = PageKey(add_file(project, ARCHIVE_LETTER).document.id, 0)
    project.pages.store_reading(key, text_to_page(read_text(ARCHIVE_LETTER)))


def add_block_labels(project: Project, pages: Sequence[DemoPage]) -> None:
    """Labels the drawn letters, and adds the model that was trained on them."""
    label_letters(project, pages)
    # Training would hold up the demo's start by seconds. Structure mode retrains in the background when it opens.
    shutil.copytree(SHIPPED_MODEL, project.model_path(MODEL_NAME), copy_function=shutil.copyfile, dirs_exist_ok=True)


def label_letters(project: Project, pages: Sequence[DemoPage]) -> None:
    """Gives the letters their true labels. The last in each language is left for the user."""
    letters = [page for page in pages if page.truth["kind"] == "letter"]
    left_to_do = {page.truth["language"]: page.key for page in letters}.values()
    for page in letters:
        if page.key not in left_to_do:
            label_areas(project, page.key, page.areas)
