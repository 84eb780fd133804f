"""Rebuilds the model that comes with the demo's labelled letters: python packaging/models/build_demo_labels.py"""

import tempfile
from pathlib import Path

from scanward.formats.models.label_model import write_labeller
from scanward.labels.labeller import train
from scanward.project import Project
from scanward.workflows.demo import add_demo_pages
from scanward.workflows.labels.demo import SHIPPED_MODEL, label_letters
from scanward.workflows.labels.pages import labelled_pages


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Project.create(Path(folder) / "demo") as project:
        label_letters(project, add_demo_pages(project, "letter"))
        write_labeller(SHIPPED_MODEL, train(labelled_pages(project)))


if __name__ == "__main__":
    main()
