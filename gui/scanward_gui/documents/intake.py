"""Brings files into the open project, and has their pages read, in the background."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from scanward.errors import FileError, PasswordError
from scanward.project import PageKey, Step
from scanward.project.types import TURNS
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.support.jobs import Job
from scanward_gui.widgets.controls import counted

SHOWN_NOTICES = 2
IDLE_WORKER_MILLISECONDS = 120_000


class Intake(QObject):
    """Adds files to the open project and reads their pages."""

    added = Signal(list)
    """The IDs of the documents that a batch of files has brought."""
    problems_changed = Signal()
    problems_requested = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.paused = False
        self._context, self._project = context, context.project
        self._reading: Job | None = None
        self._resting = QTimer(self, singleShot=True, interval=IDLE_WORKER_MILLISECONDS)
        context.extraction_finished.connect(self._resting.start)
        self._resting.timeout.connect(_stop_idle_workers)
        context.documents_changed.connect(self._documents_changed)
        context.decisions_changed.connect(self._read_if_page_waits)
        context.reading_requested.connect(self.resume)
        context.page_failed.connect(self._show_problems)

    def add(self, paths: Sequence[Path], password: str | None = None) -> None:
        self.paused = False
        self._context.jobs.run_with_progress(
            "Adding", partial(self._add, paths, password), self._added, each=lambda _: self._show_problems()
        )

    def resume(self) -> None:
        self.paused = False
        self._context.set_status("paused", "")
        self._context.refresh_badges()
        self._show_problems()
        if self._reading is None and not self._project.read_only and self._unread():
            self._resting.stop()
            waiting = self._project.pages.count("waiting")
            title, work = ("Reading", self._read) if waiting else ("Reading the other words", self._read_rest)
            self._reading = self._context.jobs.run_with_progress(title, work, self._done, failed=self._failed)
            self._reading.on_cancel = self._pause

    def try_again(self) -> None:
        paths = [error.path for error in self._project.refused.all()]
        self._project.pages.ask_to_read(info.key for info in self._project.pages.failed())
        if paths:
            self.add(paths)
        self.resume()

    def forget_refused(self) -> None:
        self._project.refused.clear()
        self._show_problems()

    def unlock(self, document: str) -> None:
        """Asks for the password of a document that is in the project already."""
        from scanward.workflows.projects.importing import unlock

        def unlocked(_: None) -> None:
            self._context.reload_pictures()
            self._context.documents.renew_thumbnail(document)
            self.resume()

        def answered(password: str) -> None:
            self._context.jobs.run(partial(unlock, self._project, document, password), unlocked)

        self._ask_password(f"{self._context.documents.all[document].name} is protected.", answered)

    def _ask_password(self, reason: str, answered: Callable[[str], object]) -> None:
        question = f"{reason}\nType its password. Scanward never stores it, and asks again next time."
        prompts.ask_text(self._context.window, "Password", question, answered, secret=True)

    def _add(self, paths: Sequence[Path], password: str | None, job: Job) -> "_Outcome":
        from scanward.workflows.projects import importing

        outcome = _Outcome(tried_password=password is not None)
        files = importing.files_to_add(self._project, paths)
        for number, path in enumerate(files):
            job.advance(number, len(files))
            result, notices = importing.add_with_notices(self._project, path, password)
            outcome.notices += notices
            if isinstance(result, FileError):
                job.send(path)
            if isinstance(result, PasswordError):
                outcome.locked.append(path)
            elif isinstance(result, FileError):
                outcome.refused += 1
            elif isinstance(result, importing.AddedTemplate):
                outcome.templates += 1
            else:
                outcome.documents.append((result.document.id, result.new))
                if result.completes:
                    outcome.notices.append(importing.completion_notice(path))
        return outcome

    def _added(self, outcome: "_Outcome") -> None:
        self._show_problems()
        self._context.notify(outcome.summary, error=bool(outcome.refused))
        if new := [document for document, is_new in outcome.documents if is_new]:
            self.added.emit(new)
        if len(outcome.documents) == 1:
            self._context.go_to(PageKey(outcome.documents[0][0], 0))
        if self._context.image_error:
            self._context.reload_pictures()
        if locked := outcome.locked:
            others = f", like {counted(len(locked) - 1, 'other file')}" if len(locked) > 1 else ""
            state = "did not open with that password" if outcome.tried_password else f"is protected{others}"
            self._ask_password(f"{locked[0].name} {state}.", partial(self.add, locked))

    def _documents_changed(self) -> None:
        self._show_problems()
        if self.paused:
            self._pause()
        elif self._reading is None:
            self.resume()

    def _read_if_page_waits(self, step: Step) -> None:
        """Turning a page, undoing that or merging a copy may each leave one to be read."""
        if any(decision.kind == TURNS for decision in step.decisions):
            self.resume()

    def _read(self, job: Job) -> None:
        from scanward.workflows.pipeline.project_run import Pipeline
        from scanward.workflows.pipeline.scheduling import Pace, beside_a_window

        pages, done = self._project.pages, 0

        def count() -> None:
            """Pages may be added while others are read."""
            waiting = pages.count("waiting")
            total = max(job.total, done + waiting)
            job.report(total - waiting, total)

        pace = Pace(
            at_once=beside_a_window(),
            first=self._context.pages_on_screen,
            cancelled=lambda: job.cancelled,
            meanwhile=count,
        )
        for _ in Pipeline(self._project).read_waiting(pace):
            done += 1

    def _read_rest(self, job: Job) -> None:
        """The values of these pages are there already. Read mode and search need all their words."""
        from scanward.workflows.pipeline.project_run import Pipeline
        from scanward.workflows.pipeline.scheduling import Pace, beside_a_window

        total = len(self._project.pages.partly_read())
        pace = Pace(beside_a_window(), self._context.pages_on_screen, lambda: job.cancelled)
        for done, _ in enumerate(Pipeline(self._project).read_rest(pace), 1):
            job.report(done, max(total, done))

    def _unread(self) -> int:
        pages = self._project.pages
        return pages.count("waiting") or len(pages.partly_read())

    def _done(self, _: None) -> None:
        self._reading = None
        self._resting.start()
        self.resume()
        if self._reading is None:
            self._context.reading_finished.emit()

    def _failed(self, error: Exception) -> None:
        self._pause()
        self._context.report(error)

    def _pause(self) -> None:
        self._reading, self.paused = None, True
        waiting = self._unread()
        self._context.set_status("paused", f"Resume reading {counted(waiting, 'page')}" if waiting else "", self.resume)

    def _show_problems(self) -> None:
        count = self._project.refused.count() + self._project.pages.count("failed")
        self._context.set_status("problems", counted(count, "problem") if count else "", self.problems_requested.emit)
        self.problems_changed.emit()


def _stop_idle_workers() -> None:
    from scanward.workflows.pipeline.workers import stop_idle

    stop_idle()


@dataclass
class _Outcome:
    """What came of adding a batch of files, for the message that follows."""

    tried_password: bool
    documents: list[tuple[str, bool]] = field(default_factory=list)
    """Each with whether it is new."""
    locked: list[Path] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    templates: int = 0
    refused: int = 0

    @property
    def summary(self) -> str:
        new = sum(is_new for _, is_new in self.documents)
        known, failed = len(self.documents) - new, self.refused + len(self.locked)
        sentences = (
            (new, f"Added {counted(new, 'document')}."),
            (self.templates, f"Added {counted(self.templates, 'template')}."),
            (known, f"{counted(known, 'file')} {'was' if known == 1 else 'were'} in the project already."),
            (failed, f"{counted(failed, 'file')} could not be added: see File > Problems."),
            *((1, notice) for notice in self.notices[:SHOWN_NOTICES]),
            (len(self.notices[SHOWN_NOTICES:]), f"There are {len(self.notices)} such notes in all."),
        )
        return " ".join(text for count, text in sentences if count) or "There is nothing there that Scanward reads."
