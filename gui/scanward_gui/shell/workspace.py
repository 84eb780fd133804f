"""An open project on screen: the documents, the scan, and the panel of the mode in use."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QSplitter, QStackedWidget

from scanward.errors import FileError, PasswordError
from scanward.project import PageKey, Step
from scanward.project.storage.database import READ_ONLY
from scanward_gui.context import Context
from scanward_gui.dialogs import prompts
from scanward_gui.documents.document_list import DocumentList
from scanward_gui.documents.intake import Intake
from scanward_gui.documents.next_step import NextStepBar
from scanward_gui.documents.offer_bar import OfferBar
from scanward_gui.mode import Mode
from scanward_gui.mode_name import ModeName
from scanward_gui.shell.mode_list import create_mode, import_modes
from scanward_gui.shell.tour import TourBar
from scanward_gui.support.preferences import Preferences
from scanward_gui.widgets import controls
from scanward_gui.widgets.hint_bar import HintBars
from scanward_gui.widgets.toast import Toast

if TYPE_CHECKING:
    from scanward_gui.services.project import Services

LIST_WIDTH, BOTTOM_SHARE = 230, 0.33
BARS_HEIGHT = 100
"""About what the menu, header and status bar take, for sizing panes before the window is laid out."""
FIRST_BACKUP_MILLISECONDS, BACKUP_MILLISECONDS = 5_000, 60_000
MODE_SECONDS = 1.0
"""Work in the background waits this long for a mode to be built and drawn."""


class Workspace(QSplitter):
    """Lays out an open project, owns its services and modes, and switches between the modes."""

    def __init__(self, context: Context, preferences: Preferences) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=1)
        self.context, self._preferences = context, preferences
        self.modes: dict[ModeName, Mode] = {}
        self.mode_name: ModeName | None = None
        self.intake = Intake(context)
        self.documents = DocumentList(context)
        self.tour, self.offer, self.next_step = TourBar(context, preferences), OfferBar(context), NextStepBar(context)
        self.intake.added.connect(self.next_step.follow)
        self.notice = controls.EmptyState("mdi6.tray-arrow-down", "")
        self.notice_button = controls.primary_button("")
        self.notice_button.clicked.connect(self._answer_notice)
        self.notice.add(self.notice_button)
        self._stage, self._panels, self._bottoms = QStackedWidget(), QStackedWidget(), QStackedWidget()
        self._stage.addWidget(context.canvas)
        self._stage.addWidget(self.notice)
        self._stage.setMinimumSize(240, 160)
        self._middle = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        self._middle.addWidget(HintBars(self.tour, self.offer, self.next_step, over=self._stage))
        self._middle.addWidget(self._bottoms)
        self._middle.setStretchFactor(0, 1)
        self._bottoms.hide()
        self.toast = Toast(self._stage)
        for part in (self.documents, self._middle, self._panels):
            self.addWidget(part)
        self.setStretchFactor(1, 1)
        for handle in (self.handle(1), self.handle(2), self._middle.handle(1)):
            handle.setAutoFillBackground(True)
            handle.setBackgroundRole(QPalette.ColorRole.Mid)
        self.splitterMoved.connect(self._note_sizes)
        self._middle.splitterMoved.connect(self._note_sizes)
        self._backing_up = QTimer(self, singleShot=True)
        self._backing_up.timeout.connect(self._back_up)

        context.mode_requested.connect(self.show_mode)
        context.page_shown.connect(self._page_shown)
        context.page_changed.connect(self._page_changed)
        context.page_failed.connect(self._page_changed)
        context.image_ready.connect(self._show_notice)
        context.decisions_changed.connect(self._decisions_changed)
        self.services = _create_services(context)

    @property
    def mode(self) -> Mode | None:
        return self.modes[self.mode_name] if self.mode_name else None

    def start(self) -> None:
        """Once the window listens: starts the services, and goes to where the user left off."""
        context = self.context
        key, title = self._preferences.place(context.project.folder)
        if key is None or not context.project.pages.exists(key):
            key = PageKey(context.documents.shown[0].id, 0) if context.documents.shown else None
        with context.reporting():
            context.go_to(key)
        self.services.start()
        self.show_mode(next((name for name in ModeName if name == title), ModeName.READ))
        self._show_notice()
        self.intake.resume()
        self.offer.start()
        context.jobs.run(import_modes, bulk=True)
        if context.project.database.why_read_only != READ_ONLY:
            cause = controls.sentence(context.project.database.why_read_only)
            context.notify(f"The project is open read-only, and can be exported. {cause}", error=True)
        self._backing_up.start(FIRST_BACKUP_MILLISECONDS)

    def show_mode(self, name: ModeName) -> None:
        if name == self.mode_name:
            return
        self.context.jobs.begin_gesture(MODE_SECONDS)
        mode = self.modes.get(name) or self._create(name)
        if earlier := self.mode:
            self.toast.close_error()
            earlier.active = False
            earlier.deactivated()
        self.mode_name, mode.active = name, True
        # A stack is as wide as its widest page, so it holds only the one in use.
        while shown := self._panels.currentWidget():
            self._panels.removeWidget(shown)
        self._panels.addWidget(mode.panel)
        self._panels.setCurrentWidget(mode.panel)
        self._show_bottom()
        self._show_listing()
        self._share_width()
        self.context.canvas.set_scene(mode)
        self.context.canvas.setFocus()
        self.context.mode_shown.emit(name)
        mode.activated()
        self._page_shown()

    def undo_or_redo(self, redo: bool) -> None:
        """Goes to the place where it happened, or the user would not know what was undone."""
        log = self.context.project.decisions
        if step := log.redo() if redo else log.undo():
            placed = [decision for decision in step.decisions if decision.key]
            here = [decision for decision in placed if decision.key == self.context.key]
            if shown := here or placed:
                self.context.go_to(shown[0].key, shown[0].box)
            self.context.notify(f"{'Redone' if redo else 'Undone'}: {step.label}")
            self.context.catch_up()

    def cancel(self) -> None:
        self.toast.hide()
        if self.documents.search.hasFocus():
            self.documents.search.clear()
            self.context.canvas.setFocus()
        elif self.mode:
            self.context.canvas.cancel()
            self.mode.cancel()

    def shut(self) -> None:
        self._backing_up.stop()
        self.context.canvas.set_scene(None)
        if mode := self.mode:
            mode.active = False
            mode.deactivated()
        self.mode_name = None
        for mode in self.modes.values():
            mode.close()
        self.services.close()
        self.context.close()
        for mode in self.modes.values():
            # A pane that was never shown has no parent to take it along.
            for widget in filter(None, (mode.menu, mode.panel, mode.bottom)):
                widget.deleteLater()

    def _create(self, name: ModeName) -> Mode:
        self.modes[name] = mode = create_mode(name, self.context, self.services)
        mode.menu.setTitle(name)
        mode.bottom_toggled.connect(self._show_bottom)
        mode.listing_changed.connect(self._show_listing)
        mode.panel_resized.connect(self._share_width)
        return mode

    def _share_width(self) -> None:
        if mode := self.mode:
            side, panel = self._size("list", LIST_WIDTH), self._size(self._panel_name, mode.panel_width)
            self.setSizes([side, max(self.context.window.width() - side - panel - 2, 1), panel])

    @property
    def _panel_name(self) -> str:
        """The width that the user chose is remembered for each width that a mode asks for."""
        return f"panel-{self.mode_name}-{self.mode.panel_width if self.mode else 0}"

    def _show_listing(self) -> None:
        self.documents.show_instead(self.mode.listing if self.mode else None)

    def _show_bottom(self) -> None:
        mode = self.mode
        while shown := self._bottoms.currentWidget():
            self._bottoms.removeWidget(shown)
        bottom = mode.bottom if mode and mode.bottom_shown else None
        self._bottoms.setVisible(bottom is not None)
        if bottom is not None:
            self._bottoms.addWidget(bottom)
            self._bottoms.setCurrentWidget(bottom)
            whole = max(self.height(), self.context.window.height() - BARS_HEIGHT)
            height = self._size(f"bottom-{self.mode_name}", round(whole * BOTTOM_SHARE))
            self._middle.setSizes([whole - height, height])

    def _size(self, name: str, otherwise: int) -> int:
        text = self._preferences.text(f"sizes/{name}")
        return int(text) if text.isdecimal() else otherwise

    def _note_sizes(self) -> None:
        parts = {"list": self.documents, self._panel_name: self._panels}
        sizes = {name: part.width() for name, part in parts.items() if part.isVisible()}
        if self._bottoms.isVisible():
            sizes[f"bottom-{self.mode_name}"] = self._bottoms.height()
        for name, size in sizes.items():
            self._preferences.set(f"sizes/{name}", str(size))

    def _page_shown(self) -> None:
        self._show_notice()
        if self.mode and self.mode_name:
            if self.context.key:
                self._preferences.note_place(self.context.project.folder, self.context.key, self.mode_name.value)
            self.mode.page_changed()

    def _page_changed(self, key: PageKey) -> None:
        if key == self.context.key:
            self._page_shown()

    def _decisions_changed(self, step: Step) -> None:
        if self.mode:
            self.mode.decisions_changed(step)
            self.context.canvas.update_overlay()

    def _show_notice(self) -> None:
        """In place of the scan, where there is none to show."""
        error, button = self.context.image_error, ""
        if isinstance(error, PasswordError):
            self.notice.set("This document is protected", "Its password is never stored.", "mdi6.lock-outline")
            button = "Enter password…"
        elif error:
            # The path would be that of the project's own copy, which means nothing to the user.
            cause = controls.sentence(error.cause) if isinstance(error, FileError) else str(error)
            self.notice.set("This page cannot be shown", cause, "mdi6.alert-circle-outline")
        elif self.context.key is None:
            hint = "Images, PDF, DICOM, OCR files or text, one by one or a whole folder."
            self.notice.set("Drop scans here", hint, "mdi6.tray-arrow-down")
            button = "Add files…"
        self.notice_button.setText(button)
        self.notice_button.setVisible(bool(button))
        self._stage.setCurrentWidget(self.notice if error or self.context.key is None else self.context.canvas)
        self.toast.raise_()

    def _answer_notice(self) -> None:
        if self.context.key:
            self.intake.unlock(self.context.key.document)
        else:
            prompts.ask_paths(self, "Add files", self.intake.add)

    def _back_up(self) -> None:
        again = partial(self._backing_up.start, BACKUP_MILLISECONDS)
        backups = self.context.project.backups

        def failed(error: Exception) -> None:
            again()  # A disk that is full now may not be later.
            self.context.report(error)

        self.context.jobs.run_with_progress(
            "", lambda job: backups.make_if_due(job.check), lambda _: again(), failed=failed
        )


def _create_services(context: Context) -> "Services":
    """Imported late: the start screen must not wait for the workflows behind them."""
    from scanward_gui.services.project import Services

    return Services(context)
