"""Keeps an open project's values up to date in the background, whichever mode is shown."""

from collections import Counter
from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from scanward.extraction.records.sign_off import RecordState
from scanward.project import Step
from scanward.project.records.proposals import Shows
from scanward.project.records.standing import KINDS
from scanward_gui.context import Badge, Context
from scanward_gui.dialogs import prompts
from scanward_gui.dialogs.template_changes import TemplateChangesDialog
from scanward_gui.mode_name import ModeName
from scanward_gui.services.page_template import PageTemplate
from scanward_gui.support.jobs import Job
from scanward_gui.widgets.controls import counted
from scanward_gui.widgets.record_states import state_badges

if TYPE_CHECKING:
    from scanward.workflows.pipeline.project_run import Pipeline

QUIET_PAGES = 12
"""So few pages are done before a progress bar could be read."""


class ReviewService(QObject):
    """Has due pages extracted, and shows in the status bar and the document list what is left to review."""

    records_requested = Signal(object)
    """Review is to show the records in this state."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context, self._project = context, context.project
        self._closed = self._again = self._retry = False
        self._job: Job | None = None
        self.page = PageTemplate(context)
        context.add_badges(self._state_badges, ModeName.REVIEW)
        context.add_badges(self._template_badges, ModeName.READ, ModeName.TEMPLATE, ModeName.REVIEW)
        for signal in (context.page_changed, context.templates_changed, context.documents_changed):
            signal.connect(self.update)
        context.scan_available.connect(self.start)
        context.decisions_changed.connect(self._decided)
        context.questions_changed.connect(self._show_counts)

    def start(self) -> None:
        """Also tries again the pages on which a check could not be made."""
        self._retry = True
        self.page.start()
        self.update()
        self._show_counts()

    def close(self) -> None:
        self._closed = True

    def update(self, *_: object) -> None:
        """Extracts the pages that are due; if that is under way, once more afterwards."""
        self._again = self._job is not None and not self._job.cancelled
        if not self._again and not self._closed:
            retry, self._retry = self._retry, False
            extract = partial(self._extract, retry)
            self._job = self._context.jobs.run(partial(self._count_due, retry), extract, failed=self._failed, bulk=True)

    def show_template_changes(self) -> None:
        prompts.show(TemplateChangesDialog(self._context))

    @cached_property
    def _pipeline(self) -> "Pipeline":
        from scanward.workflows.pipeline.project_run import Pipeline

        return Pipeline(self._project)

    def _count_due(self, retry: bool) -> int:
        self._context.jobs.give_way()
        return len(self._project.proposals.due(retry=retry))

    def _decided(self, step: Step) -> None:
        if any(decision.kind in KINDS for decision in step.decisions):
            self.update()

    def _extract(self, retry: bool, due: int) -> None:
        if not due:
            self._finished(worked=False)
            return
        label = "Finding values" if due > QUIET_PAGES else ""
        work = partial(self._work, retry, due)
        self._job = self._context.jobs.run_with_progress(label, work, self._finished, failed=self._failed)

    def _work(self, retry: bool, due: int, job: Job) -> bool:
        """The page on screen goes first, and is done again at once if it changes meanwhile."""
        from scanward.workflows.pipeline.scheduling import Pace, beside_a_window

        context = self._context
        pace = Pace(beside_a_window(), context.pages_on_screen, lambda: job.cancelled)
        for done, _ in enumerate(self._pipeline.extract_due(pace, retry=retry), 1):
            job.report(done, max(due, done))
            context.jobs.give_way()
        return True

    def _finished(self, worked: bool) -> None:
        self._job = None
        if worked:
            self._context.extraction_finished.emit()
        if self._again:
            self.update()

    def _failed(self, error: BaseException) -> None:
        self._job = None
        self._context.report(error)

    def _show_counts(self) -> None:
        count, changed = self._project.questions.count(), self._project.proposals.count_changed_templates()
        self._context.set_status("review", f"{count:,} to review" if count else "", self._open_review)
        text = f"{counted(changed, 'page')} changed template" if changed else ""
        self._context.set_status("template changes", text, self.show_template_changes)
        void = self._project.states.count_void()
        self._context.set_status("void", f"{counted(void, 'signature')} void" if void else "", self._open_void)

    def _open_void(self) -> None:
        self._open_review()
        self.records_requested.emit(RecordState.VOID)

    def _open_review(self) -> None:
        self._context.show_mode(ModeName.REVIEW)

    def _template_badges(self, identity: str) -> list[Badge]:
        project = self._project
        states = project.proposals.states(identity).values()
        shows = Counter(state.shows for state in states)
        badges = [Badge(name) for name in dict.fromkeys(state.template for state in states) if name]
        if (records := project.listings.count_records(identity)) > 1:
            badges.append(Badge(counted(records, "record")))
        earlier = next((state.earlier.name for state in states if state.earlier), "")
        if earlier:
            badges.append(Badge("changed", "review", "mdi6.swap-horizontal", f"Its template was “{earlier}” before"))
        if shows[Shows.UNMATCHED] and project.templates.names():
            badges.append(Badge(f"{shows[Shows.UNMATCHED]} without template" if shows[Shows.FORM] else "no template"))
        elif shows[Shows.DISMISSED] and not shows[Shows.FORM]:
            badges.append(Badge("not a form"))
        return badges

    def _state_badges(self, identity: str) -> list[Badge]:
        project, document = self._project, self._context.documents.all.get(identity)
        states = project.proposals.states(identity).values()
        is_settled = not any(state.earlier or state.shows is Shows.UNMATCHED for state in states)
        is_whole = document is not None and len(states) == document.page_count and is_settled
        return state_badges(project.states.count_in(identity), project.questions.count(identity), is_whole)
