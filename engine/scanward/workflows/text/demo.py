"""Running text for the demo: a little clean text, and a letter that an old scanner has read badly."""

from collections.abc import Sequence

from scanward.formats.ocr_files.plain import text_to_page
from scanward.formats.text import read_text
from scanward.project import PageKey, Project
from scanward.workflows.demo import FOLDER, DemoPage
from scanward.workflows.projects.importing import add_file
from scanward.workflows.text.sources import Role, add_sources


def add_to_demo(project: Project, pages: Sequence[DemoPage]) -> None:
    add_sources(project, Role.CLEAN, sorted((FOLDER / "text").glob("typed-*.txt")), undoable=False)
    letter = FOLDER / "text" / "archive-letter.txt"
    project.pages.store_reading(PageKey(add_file(project, letter).document.id, 0), text_to_page(read_text(letter)))
