"""Keeps an open project's text corrected and its documents graded, in the background."""

from collections.abc import Callable
from functools import partial
from itertools import islice
from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from scanward.correction.grades import Grade
from scanward.page import Page
from scanward.project import PageKey, Step
from scanward.project.records.proposals import Shows
from scanward.workflows.text import pages as text_pages
from scanward.workflows.text.refresh import KINDS, TextCorrection
from scanward.workflows.text.sources import TextRole, add_sources
from scanward_gui.context import Badge, Context
from scanward_gui.dialogs import prompts
from scanward_gui.mode_name import ModeName
from scanward_gui.support.jobs import Job, ignore

# Whether a template covers a page decides whether it is asked about; that is looked at once extraction pauses.
AFTER_VALUES_MILLISECONDS = 500
ADVICE = "Add clean text to correct more…"
GO_ON = "Go on training the denoiser ({:.0%} done)"
DENOISER_TIP = "Trains on your clean text for up to half an hour, while you work. You can stop it and go on later."
SAMPLED_DOCUMENTS = 50
"""So many documents tell whether the project has any running text."""
LOOKS = {
    Grade.EXCELLENT: ("muted", "mdi6.signal-cellular-3"),
    Grade.GOOD: ("muted", "mdi6.signal-cellular-2"),
    Grade.MEDIOCRE: ("review", "mdi6.signal-cellular-1"),
    Grade.UNUSABLE: ("error", "mdi6.signal-cellular-outline"),
}


class TextService(QObject):
    """Runs the text corrector, and shows its grades. `corrected` names the pages whose corrections have changed."""

    corrected = Signal(list)
    _updated = Signal(list)

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context, self._project = context, context.project
        self.correction = TextCorrection(context.project)
        self._job: Job | None = None
        self._denoiser_job: Job | None = None
        self._again = self._closed = False
        self._pause = QTimer(self, singleShot=True, interval=AFTER_VALUES_MILLISECONDS)
        self._pause.timeout.connect(self._update_unless_reading)
        context.extraction_finished.connect(self._pause.start)
        self._updated.connect(self._show, Qt.ConnectionType.QueuedConnection)
        self._unsubscribe = self.correction.subscribe(self._updated.emit)
        context.word_proposals = self._proposals
        context.add_badges(self._badges, ModeName.READ, ModeName.REVIEW)
        context.page_changed.connect(self._update_unless_reading)
        context.decisions_changed.connect(self._decided)
        for signal in (context.reading_finished, context.documents_deleted):
            signal.connect(self.update)
        self._add_actions()

    def start(self) -> None:
        self._update_unless_reading()

    def close(self) -> None:
        self._closed = True
        self._pause.stop()
        self._unsubscribe()

    def update(self) -> None:
        """Does what is due; if that is under way, once more afterwards."""
        self._again = self._job is not None and not self._job.cancelled
        if not self._again and not self._closed:
            self._job = self._context.jobs.run(self.correction.has_much_to_do, self._start, failed=self._failed)

    def _add_actions(self) -> None:
        for text, slot, icon in (
            ("Add &clean text…", partial(self._ask_for, TextRole.CLEAN), "mdi6.text-box-plus-outline"),
            ("Add a &word list…", partial(self._ask_for, TextRole.WORDS), "mdi6.playlist-plus"),
            ("&Train the text corrector", partial(self._train, ignore), "mdi6.spellcheck"),
        ):
            self._context.add_action(text, slot, icon=icon).setEnabled(not self._project.read_only)
        self._denoising = self._context.add_action("Use the LSTM de&noiser", self._switch_denoiser)
        self._denoising.setCheckable(True)
        self._denoising.setEnabled(not self._project.read_only)
        self._denoising.setStatusTip(DENOISER_TIP)

    def _switch_denoiser(self) -> None:
        """The tick follows the stored corrector, so a training that fails or is cancelled leaves it as it was."""
        wanted = not self.correction.has_denoiser
        self._denoising.setChecked(not wanted)
        if self._denoiser_job and not self._denoiser_job.cancelled:
            return

        def work(job: Job) -> str:
            self.correction.use_denoiser(wanted, job.check, job.report)
            return text_pages.summary(self._project)

        def done(summary: str) -> None:
            self._denoiser_ended()
            self._context.notify(summary)

        def failed(error: Exception) -> None:
            self._denoiser_ended()
            self._context.report(error)

        label = "Training the denoiser" if wanted else "Correcting text"
        self._denoiser_job = self._context.jobs.run_with_progress(label, work, done, failed=failed)
        self._denoiser_job.on_cancel = self._denoiser_ended
        self._offer_to_go_on()

    def _denoiser_ended(self) -> None:
        self._denoiser_job = None
        self.update()

    def _offer_to_go_on(self) -> None:
        share = self.correction.denoiser_stopped_at
        waiting = share is not None and self._denoiser_job is None and not self._project.read_only
        offer = GO_ON.format(share) if waiting and not self.correction.has_denoiser else ""
        self._context.set_status("denoiser", offer, self._switch_denoiser)

    def _ask_for(self, role: TextRole) -> None:
        def chosen(paths: list[Path]) -> None:
            self._train(partial(add_sources, self._project, role, paths))

        prompts.ask_paths(self._context.window, f"Add {role}", chosen)

    def _train(self, prepare: Callable[[], None]) -> None:
        def work(job: Job) -> str:
            prepare()
            self.correction.update(job.check, job.report, retrain=True)
            return text_pages.summary(self._project)

        self._context.jobs.run_with_progress("Training the text corrector", work, self._context.notify)

    def _update_unless_reading(self) -> None:
        """A batch that is being read is learned from once, when it is all there."""
        pages = self._project.pages
        if not self._closed and not pages.waiting() and not pages.partly_read():
            self.update()

    def _decided(self, step: Step) -> None:
        if any(decision.kind in KINDS for decision in step.decisions):
            self.update()

    def _start(self, much: bool) -> None:
        def work(job: Job) -> None:
            def check() -> None:
                self._context.jobs.give_way()
                job.check()

            self.correction.update(check, job.report)

        label = "Correcting text" if much else ""
        self._job = self._context.jobs.run_with_progress(label, work, self._finished, failed=self._failed)

    def _finished(self, _result: None) -> None:
        self._job = None
        if self._again:
            self.update()

    def _failed(self, error: Exception) -> None:
        self._job = None
        self._context.report(error)

    def _show(self, changed: list[PageKey]) -> None:
        if self._closed:
            return
        self._context.refresh_badges()
        self._denoising.setChecked(self.correction.has_denoiser)
        self._offer_to_go_on()
        self._advise()
        if self._context.key in changed:
            self._context.word_proposals_changed.emit()
        if changed:
            self.corrected.emit(changed)

    def _advise(self) -> None:
        """Nothing helps as much as clean text, and nobody would look for that in a menu."""
        graded = islice(self.correction.grades, SAMPLED_DOCUMENTS)
        would_help = self.correction.wants_clean_text and not self._project.read_only
        wanted = would_help and not all(map(self._is_form, graded))
        self._context.set_status("text", ADVICE if wanted else "", partial(self._ask_for, TextRole.CLEAN))

    def _proposals(self, key: PageKey, page: Page) -> dict[int, str]:
        """A correction of several words stands at the first, and leaves the others empty."""
        return {
            index: correction.text if index == indexes[0] else ""
            for indexes, correction in text_pages.corrections_on(self._project, key, page)
            for index in indexes
        }

    def _is_form(self, document: str) -> bool:
        """Where templates cover every page, the values' own statuses say more than a count of unknown words."""
        found, states = self._project.documents.get(document), self._project.proposals.states(document).values()
        covered = sum(state.shows in (Shows.FORM, Shows.BLANK) for state in states)
        return found is None or covered == found.page_count

    def _badges(self, document: str) -> list[Badge]:
        if (graded := self.correction.grades.get(document)) is None or self._is_form(document):
            return []
        grade, share = graded
        advice = " Scan it again, or try the other reader." if grade is Grade.UNUSABLE else ""
        tooltip = f"Quality of the text as read: {grade}. About {share:.0%} of its words are unknown.{advice}"
        return [Badge(grade.value, *LOOKS[grade], tooltip)]
