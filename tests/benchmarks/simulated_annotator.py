"""The clicks that an annotator needs, page by page, while a project's column model learns.

    python tests/benchmarks/simulated_annotator.py [--start-from MODEL] FOLDER...

A folder has text with a TAB before each right column. Its pages of two columns go into a project with their spaces
collapsed. The annotator takes the page that the queue offers, clicks once on each wrong line, and finishes it.
The queue starts with the hardest pages, so the first model's clicks on the same pages are given too, and both models'
clicks on the pages that are left.
"""

import argparse
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from unittest.mock import patch

from scanward.columns.splits import lines_apart
from scanward.formats.annotations.column_labels import from_tabbed
from scanward.project import PageKey, Project
from scanward.workflows.columns import pages, training
from scanward.workflows.columns.effort import efforts
from scanward.workflows.columns.learning import model_in_use, retrain
from scanward.workflows.columns.queue import least_certain
from scanward.workflows.pipeline.reading import read_now
from scanward.workflows.projects.importing import add_file

PAGES, GROUP = 20, 5


def add_pages(project, folder, scratch):
    """Each page's true splits."""
    truth = {}
    for path in sorted(folder.glob("*.txt")):
        page = from_tabbed(path.read_text("utf-8"))[0]
        if page.two_columns:
            (scratch / path.name).write_text("\n".join(map(" ".join, page.lines)), "utf-8")
            key = PageKey(add_file(project, scratch / path.name).document.id, 0)
            read_now(project, key)
            truth[key] = page.splits[: len(pages.page_columns(project, key).splits)]
    return truth


def annotate(project, truth):
    def clicks(key):
        return lines_apart(pages.page_columns(project, key).splits, truth[key])

    first, done = {key: clicks(key) for key in truth}, []
    while len(done) < PAGES and (key := least_certain(project)):
        pages.label_page(project, key, pages.page_columns(project, key), truth[key], "Finish page", finish=True)
        retrain(project)
        done.append(key)
    needed = [page.changed for page in efforts(project)]
    print("  clicks:", *needed)
    for start in range(0, len(done), GROUP):
        now, without = mean(needed[start : start + GROUP]), mean(map(first.get, done[start : start + GROUP]))
        print(f"  pages {start + 1}-{start + GROUP}: {now:.1f} a page; {without:.1f} without learning")
    if rest := [key for key in truth if key not in done]:
        before, after = mean(map(first.get, rest)), mean(map(clicks, rest))
        print(f"  the other {len(rest)} pages: {after:.1f} a page; {before:.1f} without learning")
    print(f"  {model_in_use(project)}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--start-from", type=Path, help="a model to stand in for the shipped one")
    arguments = parser.parse_args()
    model = training.load_model(arguments.start_from)
    with patch.object(training, "shipped_model", lambda: model), patch.object(pages, "shipped_model", lambda: model):
        for folder in arguments.folders:
            with TemporaryDirectory() as name, Project.create(Path(name, "project")) as project:
                print(folder.name, flush=True)
                annotate(project, add_pages(project, folder, Path(name)))


if __name__ == "__main__":
    main()
