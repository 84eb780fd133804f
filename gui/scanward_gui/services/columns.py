"""Retrains an open project's column model in the background."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from scanward.project import Step
from scanward.project.types import FORGOTTEN, IMPORTED
from scanward_gui.context import Context
from scanward_gui.services.text import TextService
from scanward_gui.support.jobs import Job
from scanward_gui.support.repeated import Repeated

KIND = "column"


class ColumnsService(QObject):
    """Keeps the project's model in line with its log, whichever mode is shown.

    `trained` tells which model is now in use, and `renewed` follows once the pre-labels are those of a new one.
    """

    trained = Signal(str)
    renewed = Signal()

    def __init__(self, context: Context, text: TextService) -> None:
        super().__init__(context)
        self._project, self._jobs, self._text = context.project, context.jobs, text
        self._training = Repeated(context.jobs, "Learning columns", self._train, self._trained)
        self._renewing = Repeated(context.jobs, "", self._renew, self._renewed)
        context.decisions_changed.connect(self._decided)
        context.documents_deleted.connect(self._deleted)

    def update(self) -> None:
        self._training.ask()

    def _deleted(self) -> None:
        if self._project.decisions.decided_pages(KIND):
            self.update()

    def _decided(self, step: Step) -> None:
        """An edit trains nothing, not even one that opens a finished page again."""
        finished = any(one.kind == KIND and one.data.get("finished") for one in step.decisions)
        if finished or any(one.kind in (FORGOTTEN, IMPORTED) for one in step.decisions):
            self.update()

    def _pause(self, job: Job) -> None:
        self._jobs.give_way()
        job.check()

    def _train(self, job: Job) -> tuple[bool, str]:
        from scanward.workflows.columns.learning import model_in_use, retrain

        return retrain(self._project, partial(self._pause, job)), model_in_use(self._project)

    def _trained(self, result: tuple[bool, str]) -> None:
        changed, in_use = result
        self.trained.emit(in_use)
        if changed:
            self._renewing.ask()

    def _renew(self, job: Job) -> None:
        from scanward.workflows.columns.queue import renew_prelabels

        renew_prelabels(self._project, partial(self._pause, job))

    def _renewed(self, _result: None) -> None:
        self.renewed.emit()
        self._text.update()
