"""Where an annotator's mode starts. A form has no work for it, so from one it moves on to a page that has."""

from collections.abc import Callable

from scanward.project import PageKey
from scanward_gui.mode import Mode
from scanward_gui.mode_name import ModeName
from scanward_gui.support.preferences import Preferences


def leave_form(mode: Mode, name: ModeName, find: Callable[[], PageKey | None]) -> None:
    """`find` runs in the background. Whoever has turned the page or made a decision by then stays where they are."""
    context, project, start = mode.context, mode.context.project, mode.context.key
    decisions = project.decisions.last_number()

    def go(key: PageKey | None) -> None:
        if key and mode.active and context.key == start and project.decisions.last_number() == decisions:
            context.go_to(key)
            context.notify(f"A form needs no work in {name} mode, so here is a page that does.")

    reopened = Preferences().place(project.folder) == (start, name)
    if start is not None and not reopened:
        context.jobs.run(lambda: find() if project.proposals.template_of(start) else None, go)
