"""Keeps an open project's values up to date in the background, whichever mode is shown."""

import threading
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, Signal

from scanward.project import PageKey, Step
from scanward.workflows.review.answers import review_queue
from scanward.workflows.review.values import KINDS, values_of
from scanward_gui.context import Badge, Context
from scanward_gui.dialogs import prompts
from scanward_gui.dialogs.template_changes import TemplateChangesDialog
from scanward_gui.mode_name import ModeName
from scanward_gui.support.jobs import Job
from scanward_gui.widgets.controls import counted

QUIET_PAGES = 12
"""So few pages are done before a progress bar could be read."""


class ReviewService(QObject):
    values_changed = Signal(list)
    queue_changed = Signal()
    _woken = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context = context
        self.values, self.queue = values_of(context.project), review_queue(context.project)
        self._lock = threading.Lock()
        self._changed: set[PageKey] = set()
        self._awake = self._closed = self._again = False
        self._urgent: PageKey | None = None
        self._job: Job | None = None
        self._woken.connect(self._tell, Qt.ConnectionType.QueuedConnection)
        self._subscriptions = self.values.subscribe(self._wake), self.queue.subscribe(self._wake)
        context.add_badges(self._badges)
        context.page_changed.connect(self._outdate)
        context.templates_changed.connect(lambda: self._outdate(context.key))
        context.documents_changed.connect(self.update)
        context.scan_available.connect(self.update)
        context.decisions_changed.connect(self._decided)

    def start(self) -> None:
        self.update()
        self._wake()

    def close(self) -> None:
        self._closed = True
        for unsubscribe in self._subscriptions:
            unsubscribe()

    def update(self) -> None:
        """Extracts the pages that are due; if that is under way, once more afterwards."""
        self._again = self._job is not None and not self._job.cancelled
        if not self._again and not self._closed:
            self._job = self._context.jobs.run(self._due, self._extract, failed=self._failed, bulk=True)

    def show_template_changes(self) -> None:
        dialog = TemplateChangesDialog(self._context, self.values)
        dialog.changed.connect(self._wake)
        prompts.show(dialog)

    def _due(self) -> list[PageKey]:
        self._context.jobs.give_way()
        return self.values.due()

    def _outdate(self, key: PageKey | None) -> None:
        if self._job is not None and key == self._context.key:
            self._urgent = key
        self.update()

    def _decided(self, step: Step) -> None:
        if any(decision.kind in KINDS for decision in step.decisions):
            self.update()

    def _extract(self, due: list[PageKey]) -> None:
        jobs = self._context.jobs
        if not due:
            self._finished(False)
        elif len(due) <= QUIET_PAGES:
            self._job = jobs.run(
                lambda: self._work(due, lambda *_: None), self._finished, failed=self._failed, bulk=True
            )
        else:

            def work(job: Job) -> bool:
                return self._work(due, job.advance)

            self._job = jobs.run_with_progress("Finding values", work, self._finished, failed=self._failed)

    def _work(self, due: list[PageKey], report: Callable[[int, int], None]) -> bool:
        """The page on screen goes first, and is done again at once if it changes meanwhile."""
        waiting = dict.fromkeys(due)
        while waiting and not self._closed:
            report(len(due) - len(waiting), len(due))
            self._context.jobs.give_way()
            shown, urgent, self._urgent = self._context.key, self._urgent, None
            key = urgent or (shown if shown and shown in waiting else next(iter(waiting)))
            waiting.pop(key, None)
            self.values.extract(key)
        return True

    def _finished(self, worked: bool) -> None:
        self._job = None
        if worked or self._again:
            self.update()

    def _failed(self, error: BaseException) -> None:
        self._job = None
        with self._context.reporting():
            raise error

    def _wake(self, key: PageKey | None = None) -> None:
        """Called on any thread. Many changes in a row make one signal."""
        with self._lock:
            asleep, self._awake = not self._awake, True
            if key:
                self._changed.add(key)
        if asleep:
            self._woken.emit()

    def _tell(self) -> None:
        with self._lock:
            changed, self._changed, self._awake = self._changed, set(), False
        if self._closed:
            return
        count = self.queue.count()
        self._context.set_status("review", f"{count:,} to review" if count else "", self._open_review)
        moved = len(self.values.changes)
        text = f"{counted(moved, 'page')} changed template" if moved else ""
        self._context.set_status("template changes", text, self.show_template_changes)
        self._context.refresh_badges()
        if changed:
            self.values_changed.emit(list(changed))
        self.queue_changed.emit()

    def _open_review(self) -> None:
        self._context.show_mode(ModeName.REVIEW)

    def _badges(self, identity: str) -> list[Badge]:
        document, count = self._context.project.documents.get(identity), self.queue.count(identity)
        keys = [PageKey(identity, index) for index in range(document.page_count if document else 0)]
        templates = [page.template for key in keys if (page := self.values.peek(key))]
        badges = [Badge(name) for name in dict.fromkeys(templates) if name]
        earlier = next(filter(None, map(self.values.changes.earlier_name, keys)), "")
        if earlier:
            badges.append(Badge("changed", "review", "mdi6.swap-horizontal", f"Its template was “{earlier}” before"))
        if count:
            badges.append(Badge(f"{count} to do", "review", "mdi6.help-circle-outline"))
        elif not earlier and templates and all(templates) and len(templates) == len(keys):
            badges.append(Badge("done", "ok", "mdi6.check"))
        if "" in templates and self.values.templates():
            badges.append(Badge(f"{templates.count('')} without template" if any(templates) else "no template"))
        return badges
