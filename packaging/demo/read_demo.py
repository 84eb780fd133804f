"""Stores what the real readers make of the demo's pages: `python packaging/demo/read_demo.py`.

Run it after the pages, the demo's templates or the readers have changed. Given the names of pages, it reads only
those again, and finds the values of all.
"""

import gzip
import json
import sys
import tempfile
from pathlib import Path

from scanward.formats.ocr_files.page_json import page_from_dict, page_to_dict
from scanward.project import PageKey, Project
from scanward.workflows.demo.pages import FOLDER, READINGS, demo_truth
from scanward.workflows.documents import read_document
from scanward.workflows.pipeline.project_run import REREADINGS, Pipeline
from scanward.workflows.projects.importing import add_file


def main(names: list[str]) -> None:
    kept = json.loads(gzip.decompress(READINGS.read_bytes())) if names else {}
    readings: dict[str, list[dict[str, object]]] = {}
    with tempfile.TemporaryDirectory() as folder, Project.create(Path(folder)) as project:
        for path in (FOLDER / "templates").glob("*.odl"):
            project.templates.save(path.stem, path.read_text(encoding="utf-8"))
        for name, truth in demo_truth().items():
            path = FOLDER / "pages" / name
            stored = kept[name] if names and name not in names else []
            pages = [page_from_dict(each["page"]) for each in stored] or read_document(path, "ppocr", truth["language"])
            document, readings[name] = add_file(project, path).document.id, []
            for index, page in enumerate(pages):
                key = PageKey(document, index)
                project.pages.store_reading(key, page)
                project.derived(key, REREADINGS).update(stored[index]["rereadings"] if stored else {})
                Pipeline(project).extract(key)
                rereadings = project.derived(key, REREADINGS).copy()
                readings[name].append({"page": page_to_dict(page), "rereadings": rereadings})
    READINGS.write_bytes(gzip.compress(json.dumps(readings, sort_keys=True).encode(), mtime=0))


if __name__ == "__main__":
    main(sys.argv[1:])
