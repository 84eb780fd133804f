"""The services of one open project, built together."""

from functools import cached_property
from typing import TYPE_CHECKING

from scanward_gui.context import Context
from scanward_gui.services.columns import ColumnsService
from scanward_gui.services.review import ReviewService
from scanward_gui.services.text import TextService

if TYPE_CHECKING:
    from scanward.workflows.learners import Learners


class Services:
    """Owns an open project's services. The shell hands each mode and dialog those that it needs."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self.review = ReviewService(context)
        self.text = TextService(context)
        self.columns = ColumnsService(context, self.text)

    @cached_property
    def learners(self) -> "Learners":
        """Ask on the interface thread only, so that they are made once."""
        from scanward.workflows.learners import Learners

        return Learners.of(self._context.project, self.text.correction)

    def start(self) -> None:
        """Begins the work that is due."""
        with self._context.reporting():
            self.review.start()
        self._context.jobs.run(_import_structure_workflows, bulk=True)
        with self._context.reporting():
            self.text.start()

    def close(self) -> None:
        self.review.close()
        self.text.close()


def _import_structure_workflows() -> None:
    """That takes half a second, which would otherwise stall the window when Structure mode is first shown."""
    import scanward.workflows.export.structure  # noqa: F401
