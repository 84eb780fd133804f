"""What every model of a project tells of itself. `model_list` gathers them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from scanward.project import Decision, Project


@dataclass(frozen=True, slots=True)
class Curve:
    """A score, as a share from 0 to 1, against the amount learned from."""

    points: tuple[tuple[float, float], ...]
    x_label: str
    y_label: str


@dataclass(frozen=True, slots=True)
class Lesson:
    """Something that a model learned, with the decisions that taught it."""

    text: str
    decisions: tuple[Decision, ...]


@dataclass(frozen=True, slots=True)
class Report:
    """What a model has learned from, and how well it does.

    `details` is plain text for a fixed-width font: the commonest confusions, or a tree.
    """

    learned_from: str
    score: str = ""
    curve: Curve | None = None
    details_title: str = ""
    details: str = ""
    lessons: tuple[Lesson, ...] = ()


@dataclass(frozen=True, slots=True)
class Input:
    """Files that a model can learn from besides decisions; `label` is its button's text."""

    label: str
    add: Callable[[Sequence[Path]], object]


@dataclass(frozen=True, slots=True)
class Model:
    """A model as the Models dialog lists it. The callables may be slow, and run in the background."""

    name: str
    report: Callable[[], Report]
    retrain: Callable[[], object]
    export: Callable[[Path], object]
    export_name: str
    inputs: tuple[Input, ...] = ()
    slot: str = ""
    """Names its job, if a model can be imported for that."""


def forget_lessons(project: Project, lessons: Sequence[Lesson]) -> None:
    """One step, which can be undone. What people decided stays as they decided it; it only teaches no more."""
    project.decisions.forget_lessons(decision for lesson in lessons for decision in lesson.decisions)
