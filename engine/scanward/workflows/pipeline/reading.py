"""What a person can ask of reading: at once, again, or another way up."""

from collections.abc import Iterable

from scanward.project import Change, PageKey, Project, Step
from scanward.project.types import TURNS
from scanward.workflows.pipeline.project_run import Pipeline
from scanward.workflows.pipeline.workers import call_here


def read_now(project: Project, key: PageKey) -> None:
    """In this process, which spares starting a worker for a file that has its own words."""
    Pipeline(project, call_here).read(key)


def readers() -> dict[str, tuple[str, ...]]:
    """Those that are installed, each with the languages that it offers a choice of."""
    from scanward import ocr

    return {name: ocr.reader_languages(name) for name in ocr.available_readers()}


def read_again(project: Project, keys: Iterable[PageKey], reader: str, language: str) -> None:
    """The pages keep their words until then, and their decisions for good."""
    project.pages.ask_to_read(keys, reader, language)


def rotate(project: Project, key: PageKey, quarter_turns: int) -> Step:
    """Clockwise. The page is then read that way up."""
    frame, chosen = project.pages.frame(key), project.pages.info(key).turns
    before = frame.pose.turns if frame else chosen or 0
    return project.decisions.record(
        "Rotate page", [Change(TURNS, key, "", str(before), str((before + quarter_turns) % 4))]
    )
