"""Making the demo project."""

from pathlib import Path

from scanward.project import Project
from scanward.project.storage.folder import is_project, remove, writing_in
from scanward.project.storage.locking import locked
from scanward.workflows.demo.letters import add_block_labels, add_running_text, add_two_column_letters
from scanward.workflows.demo.pages import add_demo_pages
from scanward.workflows.pipeline.project_run import Pipeline
from scanward.workflows.pipeline.workers import call_here


def create_demo(folder: Path) -> None:
    """Makes a project with work waiting in every mode."""
    with Project.create(folder) as project:
        project.reviewer = "demo"
        pages = add_demo_pages(project)
        # Finding that the letters match no template is left to the background.
        for page in pages:
            if page.truth["kind"] != "letter":
                Pipeline(project, call_here).extract(page.key)
        add_two_column_letters(project)
        add_block_labels(project, pages)
        add_running_text(project)


def fresh_demo(folder: Path) -> Project:
    """Opens a new demo in `folder`, in place of any that was there.

    It is made beside its place and then moved in, so that an interrupted start leaves no half demo.
    """
    partial = folder.with_name(f".{folder.name}.partial")
    with writing_in(folder):
        remove(partial)
        create_demo(partial)
        if is_project(folder):
            with locked(folder.resolve()):  # Refuses while another window has it open.
                pass
        remove(folder)
        partial.rename(folder)
    return Project.open(folder)
