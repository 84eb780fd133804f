"""Rebuilds the model that comes with the demo's labelled letters: python packaging/models/build_demo_labels.py"""

import tempfile
from pathlib import Path

from scanward.formats.models.label_model import write_labeller
from scanward.labels.labeller import train
from scanward.project import Project
from scanward.workflows.demo.letters import SHIPPED_MODEL, label_letters
from scanward.workflows.demo.pages import add_demo_pages
from scanward.workflows.labels.pages import BlockLabelling


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Project.create(Path(folder) / "demo") as project:
        label_letters(project, add_demo_pages(project, "letter"))
        write_labeller(SHIPPED_MODEL, train(BlockLabelling(project).labelled_pages()))


if __name__ == "__main__":
    main()
