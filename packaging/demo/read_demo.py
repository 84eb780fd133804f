"""Stores what the real readers make of the demo's pages: `python packaging/demo/read_demo.py`.

Run it after the pages, the demo's templates or the readers have changed. Given the names of pages, it reads only
those again, and finds the values of all. It needs Tesseract, and the fonts that draw_demo.py needs.
"""

import gzip
import json
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import demo_archive
import numpy as np

from scanward import ocr
from scanward.formats.ocr_files.page_json import page_from_dict, page_to_dict
from scanward.page import Page
from scanward.project import PageKey, Project
from scanward.workflows.demo.letters import ARCHIVE_LETTER
from scanward.workflows.demo.pages import FOLDER, READINGS, demo_truth, stored_readings
from scanward.workflows.documents import read_document
from scanward.workflows.pipeline.project_run import REREADINGS, Pipeline
from scanward.workflows.projects.importing import add_file


def main(names: list[str]) -> None:
    kept = {name: pages for name, pages in stored_readings().items() if name not in names} if names else {}
    readings = {}
    with tempfile.TemporaryDirectory() as folder, Project.create(Path(folder)) as project:
        for path in (FOLDER / "templates").glob("*.odl"):
            project.templates.save(path.stem, path.read_text(encoding="utf-8"))
        for name, truth in demo_truth().items():
            path = FOLDER / "pages" / name
            if name in kept:
                pages = [(page_from_dict(each["page"]), each["rereadings"]) for each in kept[name]]
            else:
                pages = [(page, {}) for page in read_document(path, "ppocr", truth["language"])]
            document = add_file(project, path).document.id
            readings[name] = [_reading(project, PageKey(document, index), *page) for index, page in enumerate(pages)]
    READINGS.write_bytes(gzip.compress(json.dumps(readings, sort_keys=True).encode(), mtime=0))
    if not names or ARCHIVE_LETTER.name in names:
        _read_archive_letter()


def _reading(project: Project, key: PageKey, page: Page, rereadings: Mapping[str, str]) -> dict[str, Any]:
    """The page's words as they are stored, with every second reading that finding its values takes."""
    project.pages.store_reading(key, page)
    project.derived(key, REREADINGS).update(rereadings)
    Pipeline(project).extract(key)
    return {"page": page_to_dict(page), "rereadings": project.derived(key, REREADINGS).copy()}


def _read_archive_letter() -> None:
    page = ocr.read_page(np.asarray(demo_archive.poor_copy()), ocr.get_reader("tesseract"), turns=0)
    ARCHIVE_LETTER.write_text(f"{page.text}\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main(sys.argv[1:])
