"""Progress on the left; on the right what is left to do, that all is saved, and who is reviewing."""

from collections.abc import Callable
from datetime import datetime

from PySide6.QtCore import QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QSizePolicy, QStatusBar, QToolButton, QWidget

from scanward_gui import theme
from scanward_gui.context import Context
from scanward_gui.support.jobs import Job, ignore
from scanward_gui.widgets import controls

SHOWN_JOBS, PROGRESS_MILLISECONDS = 2, 200
# Entries with an icon stand on the left, and all others on the right.
_ICONS = {
    "problems": ("mdi6.alert-circle-outline", "error"),
    "void": ("mdi6.alert-outline", "error"),
    "place": ("mdi6.folder-outline", "muted"),
    "paused": ("mdi6.play", "accent"),
    "template changes": ("mdi6.swap-horizontal", "review"),
}


def _row(*parts: QWidget) -> QWidget:
    row = QWidget()
    layout = QHBoxLayout(row)
    layout.setContentsMargins(6, 0, 6, 0)
    layout.setSpacing(5)
    row.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
    for part in parts:
        layout.addWidget(part)
    return row


class _Progress:
    """The label, bar and Cancel button of one background job."""

    def __init__(self) -> None:
        self.job: Job | None = None
        self.label, self.bar = controls.label(), QProgressBar(textVisible=False)
        self.bar.setFixedSize(130, 10)
        self.bar.setAccessibleName("Progress")
        self.cancel = QToolButton(autoRaise=True)
        self.cancel.setText("Cancel")
        self.cancel.clicked.connect(self.cancel_job)
        self.widget = _row(self.label, self.bar, self.cancel)

    def show(self, job: Job | None) -> None:
        self.job = job
        self.widget.setVisible(job is not None)
        if job:
            current = min(job.done + 1, job.total)
            self.label.setText(f"{job.label} {current:,} of {job.total:,}" if job.total else job.label)
            self.bar.setRange(0, job.total)
            self.bar.setValue(job.done)
            self.cancel.setEnabled(job.cancellable)

    def cancel_job(self) -> None:
        if job := self.job:
            job.cancel()
            if job.cancelled and job.on_cancel:
                job.on_cancel()


class StatusBar(QStatusBar):
    """The status bar of an open project."""

    def __init__(self, context: Context, rename_reviewer: QAction) -> None:
        super().__init__(sizeGripEnabled=False)
        self.entries: dict[str, QToolButton] = {}
        self.progress = [_Progress() for _ in range(SHOWN_JOBS)]
        self.saved, self._saved_mark = controls.label(), controls.IconView("mdi6.check")
        self.reviewer = QToolButton(autoRaise=True)
        self.reviewer.setToolTip("Decisions are recorded under this name. Click to change it.")
        self.reviewer.setIcon(theme.icon("mdi6.account-outline", "muted"))
        self.reviewer.setToolButtonStyle(controls.TEXT_BESIDE_ICON)
        self.reviewer.clicked.connect(rename_reviewer.trigger)
        self._context = context
        self._clicks: dict[str, Callable[[], object]] = {}
        for progress in self.progress:
            self.addWidget(progress.widget)
        self.addPermanentWidget(_row(self._saved_mark, self.saved))
        self.addPermanentWidget(self.reviewer)
        self._ticking = QTimer(self, interval=PROGRESS_MILLISECONDS)
        self._ticking.timeout.connect(self._show_progress)
        context.jobs.changed.connect(self._jobs_changed)
        context.status_changed.connect(self._set_entry)
        context.decisions_changed.connect(self._show_saved)
        context.write_failed.connect(self._show_failure)
        self._show_progress()
        self._show_saved()
        self.show_reviewer()

    def show_reviewer(self) -> None:
        self.reviewer.setText(controls.literal(self._context.project.reviewer))
        self.reviewer.setAccessibleName(f"Reviewer: {self._context.project.reviewer}")

    def cancel_jobs(self) -> None:
        self._show_progress()
        for progress in self.progress:
            progress.cancel_job()

    def _jobs_changed(self) -> None:
        """A new job shows at the next tick, so that a short one does not flicker."""
        if not self._ticking.isActive():
            self._ticking.start()
        if any(one.job and one.job not in self._context.jobs.with_progress for one in self.progress):
            self._show_progress()

    def _show_progress(self) -> None:
        jobs = self._context.jobs.with_progress
        for index, progress in enumerate(self.progress):
            progress.show(jobs[index] if index < len(jobs) else None)
        if not jobs:
            self._ticking.stop()

    def _set_entry(self, name: str, text: str, on_click: Callable[[], object] | None) -> None:
        if name not in self.entries:
            self.entries[name] = button = QToolButton(autoRaise=True)
            button.clicked.connect(lambda: self._clicks[name]())
            if name in _ICONS:
                button.setIcon(theme.icon(*_ICONS[name]))
                button.setToolButtonStyle(controls.TEXT_BESIDE_ICON)
                self.addWidget(button)
            else:
                self.insertPermanentWidget(SHOWN_JOBS + sum(mark in self.entries for mark in _ICONS), button)
        self._clicks[name] = on_click or ignore
        self.entries[name].setText(controls.literal(text))
        self.entries[name].setVisible(bool(text))

    def _show_saved(self, step: object = None) -> None:
        if self._context.project.read_only:
            self._show_state("Read-only", "mdi6.lock-outline", "review", "Nothing in this project can be changed.")
        else:
            latest = f" The latest was at {datetime.now():%H:%M:%S}." if step else ""
            self._show_state("Saved", "mdi6.check", "muted", f"Each decision is saved as you make it.{latest}")

    def _show_failure(self) -> None:
        if not self._context.project.read_only:
            self._show_state("Not saved", "mdi6.alert-circle-outline", "error", "The latest change was not made.")

    def _show_state(self, text: str, icon: str, tone: str, explanation: str) -> None:
        self.saved.setText(text)
        self.saved.set_tone(tone)
        self.saved.setToolTip(explanation)
        self._saved_mark.set(icon, tone)
