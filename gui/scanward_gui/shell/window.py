"""The window: the start screen, or one open project."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QVBoxLayout, QWidget

from scanward.errors import ProjectError
from scanward.project import Project
from scanward_gui import theme
from scanward_gui.context import Context
from scanward_gui.mode_name import ModeName
from scanward_gui.shell.header import Header
from scanward_gui.shell.key_routing import KeyRouting
from scanward_gui.shell.menus import Menus
from scanward_gui.shell.opening import Opener
from scanward_gui.shell.reviewer_name import ReviewerName
from scanward_gui.shell.start_screen import StartScreen
from scanward_gui.shell.status_bar import StatusBar
from scanward_gui.shell.workspace import Workspace
from scanward_gui.support.preferences import Preferences
from scanward_gui.widgets import controls, tab_order

FIRST_SIZE = QSize(1500, 920)


class Window(QMainWindow):
    """The main window, which holds at most one open project."""

    def __init__(self) -> None:
        super().__init__()
        self.preferences = Preferences()
        theme.apply(self.preferences.appearance)
        self.workspace: Workspace | None = None
        self.status: StatusBar | None = None
        self.opener = Opener(self, self.preferences)
        self.menus = menus = Menus(self, self)
        self.start = StartScreen(menus.demo, (menus.new, menus.open), menus.add_files)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.start)
        self.setCentralWidget(self._stack)
        self.setAcceptDrops(True)
        KeyRouting(self, lambda: self.workspace.context.canvas if self.workspace is not None else None)

        self.start.chosen.connect(self.opener.open)
        self.opener.busy.connect(self.start.show_busy)
        self.opener.opened.connect(self.show_project)
        self.opener.leaving.connect(lambda: self.close_project(back_up=False))
        self.opener.files_given.connect(self._add_files)
        self.opener.notified.connect(self.notify)
        self.opener.placed.connect(self._show_place)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system)
        self._announcement = ""
        self._show_start()
        if not self.restoreGeometry(self.preferences.layout("geometry")):
            self.resize(FIRST_SIZE.boundedTo(self.screen().availableSize() - QSize(0, 30)))

    def show_project(self, project: Project) -> None:
        """The window takes the project over, and closes it in the end."""
        self.close_project()
        context = Context(project, self)
        self._reviewer = ReviewerName(context, self.preferences)
        context.action_added.connect(lambda action: self.menus.tools.addAction(action))
        self.workspace = workspace = Workspace(context, self.preferences)
        self.status = StatusBar(context, self.menus.reviewer)
        self.setStatusBar(self.status)
        self._reviewer.changed.connect(self.status.show_reviewer)
        self._reviewer.changed.connect(self._refresh_menus)
        self.header = Header(context, self.menus)
        self._stack.setCurrentIndex(self._stack.addWidget(_stacked(self.header, workspace)))
        workspace.documents.view.addActions([self.menus.add_files, self.menus.delete])
        workspace.intake.problems_requested.connect(self.menus.problems.trigger)
        workspace.tour.export_requested.connect(self.menus.export.trigger)
        context.notified.connect(self.notify)
        context.decisions_changed.connect(self._refresh_menus)
        context.documents_deleted.connect(self._refresh_menus)
        context.mode_shown.connect(self._mode_shown)
        self.opener.current = project.folder
        self.preferences.note_opened(project.folder)
        self.setWindowTitle(f"{project.name}{' (read-only)' if project.read_only else ''} – Scanward")
        self.menus.refresh()
        workspace.start()
        self._reviewer.start()

    def close_project(self, back_up: bool = True) -> None:
        workspace, self.workspace = self.workspace, None
        if workspace is None:
            return
        self.menus.show_mode(None, None)
        try:
            workspace.shut()
            with suppress(ProjectError):  # The next backup in the background tells the cause.
                if back_up:
                    workspace.context.project.backups.make_on_leaving()
        finally:
            workspace.context.project.close()
        if page := self._stack.widget(1):
            self._stack.removeWidget(page)
            page.deleteLater()
        workspace.context.deleteLater()
        self.statusBar().hide()
        self.status = self.opener.current = None
        self.preferences.set("open", "")
        self._show_start()

    def notify(self, text: str, error: bool = False) -> None:
        # Where a new project went is said again with the message that would otherwise push it away at once.
        text, self._announcement = f"{text}\n{self._announcement}".strip(), ""
        (self.start if self.workspace is None else self.workspace).toast.say(text, error)

    def rename_reviewer(self) -> None:
        if self.workspace is not None:
            self._reviewer.change()

    def cancel_jobs(self) -> None:
        if self.status:
            self.status.cancel_jobs()

    def set_appearance(self, appearance: theme.Appearance) -> None:
        self.preferences.set("appearance", appearance)
        self._follow_system()

    def focusNextPrevChild(self, forwards: bool) -> bool:
        parts = self.centralWidget(), self.status
        return tab_order.move_focus(self.focusWidget(), parts, forwards) or super().focusNextPrevChild(forwards)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _local_paths(event):
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        # Never as a move, after which a file manager would delete the originals.
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.opener.take(_local_paths(event))

    def closeEvent(self, event: QCloseEvent) -> None:
        folder = self.opener.current
        self.preferences.set("geometry", self.saveGeometry())
        self.opener.jobs.close()
        self.close_project()
        if folder:
            self.preferences.note_opened(folder)
        self.preferences.save()

    def _show_start(self) -> None:
        self.setWindowTitle("Scanward")
        self.start.show_recent(self.preferences.recent)
        self.start.demo.setFocus()
        self.menus.refresh()

    def _add_files(self, paths: Sequence[Path]) -> None:
        if self.workspace is not None:
            self.workspace.intake.add(paths)

    def _show_place(self, announcement: str) -> None:
        self._announcement = announcement
        if self.workspace is not None:
            self.workspace.context.set_status("place", "Where is this project kept?", self.opener.tell_place)

    def _refresh_menus(self) -> None:
        self.menus.refresh()

    def _mode_shown(self, name: ModeName) -> None:
        if self.workspace is not None:
            self.menus.show_mode(name, self.workspace.modes[name].menu)

    def _follow_system(self) -> None:
        theme.apply(self.preferences.appearance)
        self.update()


def _local_paths(event: QDropEvent) -> list[Path]:
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]


def _stacked(header: QWidget, workspace: QWidget) -> QWidget:
    page = QWidget()
    layout = QVBoxLayout(page)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    layout.addWidget(header)
    layout.addWidget(controls.rule())
    layout.addWidget(workspace, 1)
    layout.addWidget(controls.rule())
    return page
