"""Every action of the window that belongs to no mode."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Protocol

from PySide6.QtCore import QUrl
from PySide6.QtGui import QAction, QActionGroup, QDesktopServices
from PySide6.QtWidgets import QMainWindow, QMenu

from scanward_gui import theme
from scanward_gui.canvas.view import ZOOM_STEP
from scanward_gui.dialogs import help, prompts
from scanward_gui.documents.deletion import ask_to_delete
from scanward_gui.documents.problems import ProblemsDialog
from scanward_gui.mode_name import ModeName
from scanward_gui.shell.mode_list import ICONS
from scanward_gui.shell.opening import Opener
from scanward_gui.shell.workspace import Workspace
from scanward_gui.widgets.controls import literal, make_action

APPEARANCES: dict[theme.Appearance, str] = {"system": "Follow the &system", "light": "&Light", "dark": "&Dark"}


class Shell(Protocol):
    """The window, as far as its menus need it."""

    workspace: Workspace | None
    opener: Opener

    def close_project(self) -> None: ...
    def rename_reviewer(self) -> None: ...
    def cancel_jobs(self) -> None: ...
    def set_appearance(self, appearance: theme.Appearance) -> None: ...


class Menus:
    """Builds the menu bar, and enables its actions as the open project allows."""

    def __init__(self, window: QMainWindow, shell: Shell) -> None:
        self._window, self._shell = window, shell
        self._need_project: list[QAction] = []
        self._mode_menu: QMenu | None = None
        bar = window.menuBar()
        self._file(bar.addMenu("&File"))
        self._edit(bar.addMenu("&Edit"))
        self._view(bar.addMenu("&View"))
        self.tools = bar.addMenu("&Tools")
        self._in_project(self.tools, "&Models…", _show_models, "Ctrl+M", "mdi6.school-outline")
        self._in_project(self.tools, "T&est names…", _show_names, icon="mdi6.tag-multiple-outline")
        self.tools.addSeparator()
        self._in_project(self.tools, "&Resume reading", lambda space: space.intake.resume(), icon="mdi6.play")
        self._in_project(self.tools, "Cancel &background work", lambda _: shell.cancel_jobs(), "Ctrl+.")
        self.tools.addSeparator()
        helping = bar.addMenu("&Help")
        self.tour = self._add(helping, "Guided &tour", self._start_tour, icon="mdi6.map-marker-path")
        self._add(helping, "&Keys", self._show_keys, "F1", "mdi6.keyboard-outline")
        self._add(helping, "&About Scanward", partial(help.show_about, window))

    def refresh(self) -> None:
        space = self._shell.workspace
        for action in self._need_project:
            action.setEnabled(space is not None)
        log = space.context.project.decisions if space and not space.context.project.read_only else None
        steps = (log.undo_label(), log.redo_label()) if log else (None, None)
        for action, verb, step in zip((self.undo, self.redo), ("&Undo", "&Redo"), steps, strict=True):
            action.setText(f"{verb}: {literal(step)}" if step else verb)
            action.setEnabled(bool(step))

    def show_mode(self, name: ModeName | None, menu: QMenu | None) -> None:
        """The mode's keys work for as long as its menu is in the bar."""
        bar = self._window.menuBar()
        if self._mode_menu is not None:
            bar.removeAction(self._mode_menu.menuAction())
        self._mode_menu = menu
        if name is not None and menu is not None:
            bar.insertMenu(self.tools.menuAction(), menu)
            self.modes[name].setChecked(True)

    def _file(self, menu: QMenu) -> None:
        opener, window = self._shell.opener, self._window
        self.new = self._add(menu, "&New project…", opener.ask_new, "Ctrl+N")
        self.open = self._add(menu, "&Open project…", opener.ask_open, "Ctrl+O", "mdi6.folder-open-outline")
        recent = menu.addMenu("Open &recent")
        recent.aboutToShow.connect(partial(self._fill_recent, recent))
        self.demo = self._add(menu, "Open the &demo", opener.open_demo)
        self._add(menu, "Start the demo afresh", partial(opener.open_demo, afresh=True))
        menu.addSeparator()
        ask_files = partial(prompts.ask_paths, window, "Add files", opener.take)
        self.add_files = self._add(menu, "&Add files…", ask_files, "Ctrl+I", "mdi6.file-plus-outline")
        ask_folder = partial(prompts.ask_paths, window, "Add a folder", opener.take, folder=True)
        self._add(menu, "Add a &folder…", ask_folder, "Ctrl+Shift+I", "mdi6.folder-plus-outline")
        self.problems = self._in_project(menu, "&Problems…", _show_problems)
        self.export = self._in_project(menu, "&Export…", _show_export, "Ctrl+E", "mdi6.export-variant")
        menu.addSeparator()
        self._in_project(menu, "&Show the project's folder", _show_folder)
        self.move = self._in_project(menu, "&Move the project…", lambda _: opener.ask_move())
        self.restore = self._in_project(menu, "Restore the latest &backup…", lambda _: opener.ask_restore())
        self._in_project(menu, "&Close project", lambda _: self._shell.close_project(), "Ctrl+W")
        self._add(menu, "&Quit", window.close, "Ctrl+Q")

    def _edit(self, menu: QMenu) -> None:
        self.undo = self._in_project(menu, "&Undo", lambda space: space.undo_or_redo(redo=False), "Ctrl+Z", "mdi6.undo")
        self.redo = self._in_project(
            menu, "&Redo", lambda space: space.undo_or_redo(redo=True), ("Ctrl+Shift+Z", "Ctrl+Y"), "mdi6.redo"
        )
        self._in_project(menu, "&Cancel", Workspace.cancel, "Esc")
        menu.addSeparator()
        self._in_project(menu, "&Search", _search, "Ctrl+F", "mdi6.magnify")
        self.delete = self._in_project(
            menu, "&Delete document…", lambda space: ask_to_delete(space.context), icon="mdi6.delete-outline"
        )
        menu.addSeparator()
        self.reviewer = self._in_project(menu, "Reviewer's &name…", lambda _: self._shell.rename_reviewer())

    def _view(self, menu: QMenu) -> None:
        self.modes: dict[ModeName, QAction] = {}
        group = QActionGroup(menu)
        for number, name in enumerate(ModeName, 1):
            show = partial(Workspace.show_mode, name=name)
            self.modes[name] = action = self._in_project(menu, name, show, f"Ctrl+{number}", ICONS[name])
            action.setCheckable(True)
            action.setIconVisibleInMenu(False)
            group.addAction(action)
        menu.addSeparator()
        self.previous_page = self._in_project(
            menu, "&Previous page", lambda space: space.context.turn_page(-1), "PgUp", "mdi6.chevron-up"
        )
        self.next_page = self._in_project(
            menu, "&Next page", lambda space: space.context.turn_page(1), "PgDown", "mdi6.chevron-down"
        )
        menu.addSeparator()
        self.zoom_in = self._in_project(
            menu, "Zoom &in", partial(_zoom, ZOOM_STEP), ("Ctrl++", "Ctrl+="), "mdi6.magnify-plus-outline"
        )
        self.zoom_out = self._in_project(
            menu, "Zoom &out", partial(_zoom, 1 / ZOOM_STEP), "Ctrl+-", "mdi6.magnify-minus-outline"
        )
        self.fit = self._in_project(
            menu, "&Fit the page", lambda space: space.context.canvas.fit(), "Ctrl+0", "mdi6.fit-to-screen-outline"
        )
        self._in_project(menu, "Fit the &width", lambda space: space.context.canvas.fit_width(), "Ctrl+9")
        menu.addSeparator()
        self._in_project(menu, "Show or hide the &documents", _toggle_documents, "F9")
        self._appearances(menu.addMenu("&Appearance"))

    def _appearances(self, menu: QMenu) -> None:
        group = QActionGroup(menu)
        for appearance, text in APPEARANCES.items():
            action = group.addAction(self._add(menu, text, partial(self._shell.set_appearance, appearance)))
            action.setCheckable(True)
            action.setChecked(appearance == self._shell.opener.preferences.appearance)

    def _fill_recent(self, menu: QMenu) -> None:
        menu.clear()
        for folder in self._shell.opener.preferences.recent:
            self._add(menu, literal(str(folder)), partial(self._shell.opener.open, folder))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def _start_tour(self) -> None:
        self._shell.opener.preferences.tour_stop = 0
        self._shell.opener.open_demo()
        if space := self._shell.workspace:
            space.tour.show_stop()

    def _show_keys(self) -> None:
        space = self._shell.workspace
        help.show_keys(self._window, space.mode if space else None)

    def _add(
        self, menu: QMenu, text: str, slot: Callable[[], object], keys: str | Sequence[str] = "", icon: str = ""
    ) -> QAction:
        action = make_action(menu, text, slot, keys, icon)
        menu.addAction(action)
        return action

    def _in_project(
        self,
        menu: QMenu,
        text: str,
        slot: Callable[[Workspace], object],
        keys: str | Sequence[str] = "",
        icon: str = "",
    ) -> QAction:
        """An action on the open project."""

        def act() -> None:
            if self._shell.workspace is not None:
                slot(self._shell.workspace)

        action = self._add(menu, text, act, keys, icon)
        self._need_project.append(action)
        return action


def _zoom(factor: float, space: Workspace) -> None:
    space.context.canvas.zoom(factor)


def _toggle_documents(space: Workspace) -> None:
    space.documents.setVisible(space.documents.isHidden())


def _search(space: Workspace) -> None:
    space.documents.show()
    space.documents.search.setFocus()
    space.documents.search.selectAll()


def _show_problems(space: Workspace) -> None:
    space.toast.hide()  # It may be the message that sent the user here.
    prompts.show(ProblemsDialog(space.context, space.intake))


def _show_folder(space: Workspace) -> None:
    QDesktopServices.openUrl(QUrl.fromLocalFile(space.context.project.folder))


def _show_export(space: Workspace) -> None:
    from scanward_gui.dialogs.export import show_export

    show_export(space.context, space.services.learners)


def _show_names(space: Workspace) -> None:
    from scanward_gui.dialogs.names import show_names

    show_names(space.context)


def _show_models(space: Workspace) -> None:
    from scanward_gui.dialogs.models import show_models

    show_models(space.context, space.services.learners)
