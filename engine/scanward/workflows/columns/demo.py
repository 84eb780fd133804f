"""The demo's plain-text letters, with spaces collapsed. Each pair shares a staff list, so one teaches the other."""

from collections.abc import Sequence

from scanward.project import PageKey, Project
from scanward.workflows.demo import FOLDER, DemoPage
from scanward.workflows.pipeline.reading import read_now
from scanward.workflows.projects.importing import add_file


def add_to_demo(project: Project, pages: Sequence[DemoPage]) -> None:
    for path in sorted((FOLDER / "columns").glob("*.txt")):
        read_now(project, PageKey(add_file(project, path).document.id, 0))
