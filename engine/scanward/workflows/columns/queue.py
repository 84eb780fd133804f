"""The pages that wait for their columns to be checked."""

from collections.abc import Callable, Iterator
from itertools import islice

from scanward.project import PageKey, Project
from scanward.workflows.columns.pages import KIND, is_outdated, page_certainty, page_columns

FIRST_LOOK = 100
"""Pages that are ranked before the first is offered; all of a large project would take minutes."""


def waiting_pages(project: Project) -> Iterator[tuple[PageKey, float]]:
    """Every unfinished page that has words, with its certainty. A form waits only once somebody has begun it."""
    begun = {decision.key for decision in project.decisions.in_force(KIND)}
    forms = project.proposals.form_pages()
    for key in project.pages.keys(only_read=True):
        if key in begun or key not in forms:
            certainty = page_certainty(project, key, begun=key in begun)
            if certainty is not None:
                yield key, certainty


def least_certain(project: Project) -> PageKey | None:
    certainties = dict(islice(waiting_pages(project), FIRST_LOOK))
    return min(certainties, key=certainties.__getitem__, default=None)


def renew_prelabels(project: Project, tick: Callable[[], object] = lambda: None) -> None:
    """After retraining. Pages whose columns come out differently are then due for text correction again."""
    for key in project.pages.keys(only_read=True):
        tick()
        if is_outdated(project, key):
            page_columns(project, key)
