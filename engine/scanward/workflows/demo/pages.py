"""The demo's drawn pages. They come with the real reader's words, so the demo opens in seconds."""

import gzip
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import scanward_resources
from scanward.formats.ocr_files.page_json import page_from_dict
from scanward.page import Box
from scanward.project import PageKey, Project
from scanward.workflows.pipeline.project_run import REREADINGS
from scanward.workflows.projects.importing import add_file

FOLDER = Path(scanward_resources.__file__).with_name("demo")
READINGS = FOLDER / "readings.json.gz"


@dataclass(frozen=True, slots=True)
class DemoPage:
    """A drawn page of the demo, once it is in a project.

    `truth` is what the drawing script printed on the page, and where.
    """

    name: str
    key: PageKey
    truth: dict[str, Any]

    @property
    def areas(self) -> list[tuple[Box, str]]:
        """The box and the true label of each block."""
        return [(Box(*block["box"]), block["label"]) for block in self.truth.get("blocks", ())]


def demo_truth() -> dict[str, dict[str, Any]]:
    """By file name, what the drawing script printed."""
    truth: dict[str, dict[str, Any]] = json.loads((FOLDER / "truth.json").read_text(encoding="utf-8"))
    return truth


def stored_readings() -> dict[str, list[dict[str, Any]]]:
    """By file name, for each page: the reader's words (`page`) and the second readings of its values (`rereadings`)."""
    readings: dict[str, list[dict[str, Any]]] = json.loads(gzip.decompress(READINGS.read_bytes()))
    return readings


def add_demo_pages(project: Project, prefix: str = "") -> list[DemoPage]:
    """Adds the pages, already read, and the templates: those whose names start with `prefix`."""
    readings, pages = stored_readings(), []
    with project.transaction():
        for name, truth in demo_truth().items():
            if name.startswith(prefix):
                document = add_file(project, FOLDER / "pages" / name).document.id
                for index, reading in enumerate(readings[name]):
                    key = PageKey(document, index)
                    project.pages.store_reading(key, page_from_dict(reading["page"]))
                    project.derived(key, REREADINGS).update(reading["rereadings"])
                    pages.append(DemoPage(name, key, truth))
        for path in sorted((FOLDER / "templates").glob(f"{prefix}*.odl")):
            project.templates.save(path.stem, path.read_text(encoding="utf-8"), "Add template", undoable=False)
    return pages
