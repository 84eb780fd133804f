"""All that a mode knows of the window: the open project, the page on screen, and ways to tell the user."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from scanward.errors import ProjectError, ScanwardError
from scanward.page import Box, Page, Pose
from scanward.project import (
    Decided,
    DocumentsAdded,
    DocumentsDeleted,
    Event,
    PageChanged,
    PageFailed,
    PageKey,
    Project,
    QuestionsChanged,
    RecordsChanged,
    ScanAvailable,
    Step,
    TemplatesChanged,
)
from scanward_gui.canvas import Canvas, Picture
from scanward_gui.canvas.loading import Pictures, PosedPage
from scanward_gui.mode_name import ModeName
from scanward_gui.support.jobs import Jobs, ignore
from scanward_gui.widgets.controls import make_action, sentence
from scanward_gui.widgets.document_model import Badge, DocumentModel

if TYPE_CHECKING:
    from scanward.ocr.image import Image

__all__ = ["Badge", "Context"]


class Context(QObject):
    """The open project and the page on screen, shared by modes, services and dialogs.

    Signals come on the interface thread; those about the project, just after the change that they tell of.
    """

    page_shown = Signal()
    image_ready = Signal()
    page_changed = Signal(object)
    page_failed = Signal(object)
    decisions_changed = Signal(object)
    templates_changed = Signal()
    documents_changed = Signal()
    documents_deleted = Signal()
    scan_available = Signal()
    reading_finished = Signal()
    extraction_finished = Signal()
    mode_shown = Signal(object)
    suggestions_shown = Signal(bool)
    word_proposals_changed = Signal()
    records_changed = Signal(list)
    questions_changed = Signal()

    # Requests to the window.
    notified = Signal(str, bool)
    write_failed = Signal()
    mode_requested = Signal(object)
    reading_requested = Signal()
    template_requested = Signal()
    suggestions_requested = Signal()
    name_requested = Signal(object)
    status_changed = Signal(str, str, object)
    action_added = Signal(QAction)

    def __init__(self, project: Project, window: QWidget) -> None:
        super().__init__(window)
        self.project, self.window = project, window
        self.jobs = Jobs(self.report, self)
        self.canvas = Canvas()
        self.documents = DocumentModel(project, self.jobs, self)
        self.mode_shown.connect(self.documents.follow_mode)
        self.key: PageKey | None = None
        self.page: Page | None = None
        self.image: Image | None = None
        self.image_error: ScanwardError | None = None
        self.reviewer_is_named = True
        self.selected_documents: Callable[[], list[str]] = list
        self.word_proposals: Callable[[PageKey, Page], Mapping[int, str]] = lambda _key, _page: {}
        """What a corrector would make of a page's words, by their index."""
        self._pictures = Pictures(project, self.jobs, self._picture_arrived)
        self._posed: PosedPage | None = None
        self._picture: Picture | None = None
        self._events: deque[Event] = deque()
        self._unsubscribe = project.subscribe(self._queue)

    def go_to(self, key: PageKey | None, box: Box | None = None) -> None:
        """`key` and `page` are set when this returns; `image` may follow later."""
        if key is not None and not self.project.pages.exists(key):
            return
        if key != self.key:
            self.canvas.cancel()
            self._load(key)
            self.page_shown.emit()
        if box is not None:
            self.canvas.reveal(self.canvas.as_drawn(box))

    def turn_page(self, step: int) -> None:
        if self.key and (key := self.documents.neighbour(self.key, step)):
            self.go_to(key)

    def pages_on_screen(self) -> list[PageKey]:
        """For background work, which does these first. Any thread may ask."""
        key = self.key
        return [key] if key else []

    def show_mode(self, name: ModeName) -> None:
        self.mode_requested.emit(name)

    def notify(self, text: str, error: bool = False) -> None:
        self.notified.emit(text, error)

    def report(self, error: BaseException) -> None:
        """Tells the user of an error that is meant for them. Any other is a fault, and is raised again."""
        if not isinstance(error, ScanwardError):
            raise error
        if isinstance(error, ProjectError):
            self.write_failed.emit()
            self.notify(sentence(error.cause), error=True)
        else:
            self.notify(str(error), error=True)

    @contextmanager
    def reporting(self) -> Iterator[None]:
        try:
            yield
        except ScanwardError as error:
            self.report(error)

    def as_reviewer(self, decide: Callable[[], object]) -> None:
        """At once; or, for someone's first decision, once they have given their name."""
        if self.reviewer_is_named or self.project.read_only:
            decide()
        else:
            self.name_requested.emit(decide)

    def decide(self, record: Callable[[], Step], then: Callable[[Step], object] = ignore) -> None:
        """For a reviewer's decision that is not plain to see: says what was done, or why it was not."""

        def act() -> None:
            self.jobs.begin_gesture()
            with self.reporting():
                step = record()
                self.notify(f"Done: {step.label}. Edit > Undo takes it back.")
                then(step)

        self.as_reviewer(act)

    def set_status(self, name: str, text: str, on_click: Callable[[], object] | None = None) -> None:
        """An entry of the status bar; with no text, it is hidden."""
        self.status_changed.emit(name, text, on_click)

    def add_action(self, text: str, slot: Callable[[], object], shortcut: str = "", icon: str = "") -> QAction:
        """An entry of the Tools menu, for what belongs to no mode."""
        action = make_action(self, text, slot, shortcut, icon)
        self.action_added.emit(action)
        return action

    def add_badges(self, provider: Callable[[str], Sequence[Badge]], *modes: ModeName) -> None:
        """In those modes, or else in all, `provider` is asked about the documents in view. It must be quick."""
        self.documents.providers.append((provider, modes or tuple(ModeName)))
        self.refresh_badges()

    def refresh_badges(self) -> None:
        self.documents.refresh()

    def reload_pictures(self) -> None:
        self._pictures.clear()
        self._load(self.key)

    def catch_up(self) -> None:
        """Sends the signals that are due, without waiting for the event loop."""
        records: list[str] | None = None
        asked = False
        while self._events:
            event = self._events.popleft()
            # Many of these in a row make one signal, after the others.
            if isinstance(event, RecordsChanged):
                records = [*(records or ()), *event.records]
            asked = asked or isinstance(event, QuestionsChanged)
            while isinstance(event, DocumentsAdded) and self._events and isinstance(self._events[0], DocumentsAdded):
                event = DocumentsAdded(event.documents + self._events[0].documents)
                self._events.popleft()
            self._handle(event)
        if records is not None:
            self.records_changed.emit(records)
        if asked or records is not None:
            self.questions_changed.emit()

    def close(self) -> None:
        self._unsubscribe()
        self._events.clear()
        self.jobs.close()
        self._pictures.clear()

    def _queue(self, event: Event) -> None:
        self._events.append(event)
        self.jobs.post(None, self.catch_up)

    def _handle(self, event: Event) -> None:
        match event:
            case PageChanged(key) if self.project.pages.exists(key):
                if key == self.key:
                    self._load(key)
                if key.index == 0:
                    self.documents.renew_thumbnail(key.document)
                self.page_changed.emit(key)
            case PageFailed(key):
                self.page_failed.emit(key)
            case ScanAvailable():
                self.scan_available.emit()
            case Decided(step):
                self.decisions_changed.emit(step)
            case TemplatesChanged():
                self.templates_changed.emit()
            case DocumentsAdded(documents):
                self.documents.add(documents)
                self._show_some_page(0)
                self.documents_changed.emit()
            case DocumentsDeleted(documents):
                row = self.documents.row_of(self.key.document) if self.key else 0
                self._pictures.clear()
                self.documents.remove(documents)
                self._show_some_page(row or 0)
                self.documents_deleted.emit()
                self.documents_changed.emit()
        self.refresh_badges()

    def _show_some_page(self, row: int) -> None:
        if self.key is None or self.key.document not in self.documents.all:
            shown = self.documents.shown
            self.go_to(PageKey(shown[min(row, len(shown) - 1)].id, 0) if shown else None)

    def _load(self, key: PageKey | None) -> None:
        page = self.project.pages.page(key) if key else None
        earlier, posed = self._posed, self._with_pose(key) if key else None
        # While a page that has just been read is being levelled, its old picture is better than none.
        if not (earlier and posed and earlier.key == key and earlier.pose.turns == posed.pose.turns):
            self._picture = None
        self.key, self.page, self._posed = key, page, posed
        if posed:
            neighbours = (self.documents.neighbour(posed.key, step) for step in (1, -1))
            self._pictures.want([posed, *map(self._with_pose, filter(None, neighbours))])
        self._show()

    def _with_pose(self, key: PageKey) -> PosedPage:
        """A page that is not read yet is turned only as a person has asked."""
        pages = self.project.pages
        if frame := pages.frame(key):
            return PosedPage(key, frame.pose)
        turns = pages.info(key).turns if pages.exists(key) else 0
        return PosedPage(key, Pose(turns or 0))

    def _picture_arrived(self, posed: PosedPage) -> None:
        if posed == self._posed:
            self._show()
            self.image_ready.emit()

    def _show(self) -> None:
        """The scan, or the words alone once it is known that there is none. Until then the paper is blank."""
        has_arrived = self._posed in self._pictures.kept
        loaded = self._pictures.kept.get(self._posed) if self._posed else None
        self.image = loaded.image if isinstance(loaded, Picture) else None
        self.image_error = loaded if isinstance(loaded, ScanwardError) else None
        if has_arrived:
            self._picture = loaded if isinstance(loaded, Picture) else None
        sized = None if self.image_error else self.page or self._picture
        width, height = (sized.width, sized.height) if sized else (0, 0)
        words = self.page if self.page and (has_arrived or self.page.plain) else None
        self.canvas.show_page(width, height, self._picture or words)
