"""How much work each finished page was."""

from typing import NamedTuple

from scanward.project import Project
from scanward.workflows.columns.pages import finished_decisions


class Effort(NamedTuple):
    """Of a page's `lines`, how many a person `changed` from the pre-label. Each takes one click at most."""

    changed: int
    lines: int


def efforts(project: Project) -> list[Effort]:
    """In the order in which the pages were finished. Labels that were imported took no clicks, and are left out."""
    return [Effort(*one.data["effort"]) for one in finished_decisions(project) if "effort" in one.data]
