"""Retrains and scores an open project's column model in the background."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from scanward.project import Step
from scanward.project.types import FORGOTTEN
from scanward_gui.context import Context
from scanward_gui.services.repeated import Repeated
from scanward_gui.services.text import TextService
from scanward_gui.support.jobs import Job

if TYPE_CHECKING:
    from scanward.workflows.models import Curve

KIND = "column"


class ColumnsService(QObject):
    """Keeps the project's model in line with its log, whichever mode is shown."""

    retrained = Signal()
    assessed = Signal(object)

    def __init__(self, context: Context, text: TextService) -> None:
        super().__init__(context)
        self._project = context.project
        self._training = Repeated(context, "Learning columns", self._train, self._trained)
        self._assessing = Repeated[object](context, "Scoring the column model", self._assess, self.assessed.emit)
        self._renewing = Repeated(context, "", self._renew, self._renewed)
        self._text = text
        context.decisions_changed.connect(self._decided)
        context.documents_deleted.connect(self.update)

    def update(self) -> None:
        if self._project.decisions.decided_pages(KIND):
            self._training.ask()
        else:
            self.assessed.emit(None)

    def _decided(self, step: Step) -> None:
        if any(one.kind == FORGOTTEN or (one.kind == KIND and one.data.get("finished")) for one in step.decisions):
            self._training.ask()

    def _train(self, job: Job) -> bool:
        from scanward.workflows.columns.learning import retrain

        return retrain(self._project, job.check)

    def _trained(self, changed: bool) -> None:
        if changed:
            self.retrained.emit()
            self._renewing.ask()
        if not self._training.running:
            self._assessing.ask()

    def _renew(self, job: Job) -> None:
        from scanward.workflows.columns.queue import renew_prelabels

        renew_prelabels(self._project, job.check)

    def _renewed(self, _result: None) -> None:
        self._text.update()

    def _assess(self, job: Job) -> Curve | None:
        from scanward.workflows.columns.learning import assess

        return assess(self._project, job.check)
