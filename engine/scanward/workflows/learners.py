"""The models of an open project that are kept in memory between uses."""

from dataclasses import dataclass
from typing import Self

from scanward.project import Project
from scanward.workflows.labels.pages import BlockLabelling
from scanward.workflows.prose.decisions import ProseModels
from scanward.workflows.text.refresh import TextCorrection


@dataclass(frozen=True, slots=True)
class Learners:
    """The text corrector, block labeller and prose models of one project.

    The window or a command makes them once and passes them on, so that no two trainings of one model run at a time.
    """

    text: TextCorrection
    labels: BlockLabelling
    prose: ProseModels

    @classmethod
    def of(cls, project: Project, text: TextCorrection | None = None) -> Self:
        """New ones. Nothing is loaded or trained until it is used."""
        return cls(text or TextCorrection(project), BlockLabelling(project), ProseModels(project))
