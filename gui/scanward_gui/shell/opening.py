"""The ways into a project: new, recent, the demo, or whatever was dropped on the window."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from scanward.errors import ProjectError, ScanwardError
from scanward.project import Project
from scanward.workflows.projects import lifecycle
from scanward_gui.dialogs import prompts
from scanward_gui.support.jobs import Jobs, ignore
from scanward_gui.support.preferences import Preferences
from scanward_gui.widgets.controls import sentence


class Opener(QObject):
    """Opens, makes or restores a project in the background."""

    busy = Signal(str)
    opened = Signal(object)
    leaving = Signal()
    """The open project, if any, must be closed now, with no backup: its store is about to be replaced or moved."""
    files_given = Signal(object)
    notified = Signal(str)
    placed = Signal(str)
    """The open project was made in a place that the user did not choose, as the sentence says."""

    def __init__(self, window: QWidget, preferences: Preferences) -> None:
        super().__init__(window)
        self.preferences = preferences
        self.current: Path | None = None
        self.jobs = Jobs(partial(self._failed, None), self)
        self._window = window
        self._waiting_files: list[Path] = []

    def take(self, paths: Sequence[Path]) -> None:
        """Opens the project among `paths`, and adds the rest. Files with no project to go to get a new one."""
        folders = {path: lifecycle.project_at(path) for path in paths}
        self._waiting_files += [path for path, folder in folders.items() if folder is None]
        if project := next(filter(None, folders.values()), None):
            self.open(project)
        elif self._waiting_files and self._needs_own_project(self._waiting_files):
            self._make_for(self._waiting_files)
        if self.jobs.idle:
            self._hand_over_files()

    def open(self, folder: Path, read_only: bool = False) -> None:
        if folder.resolve() != self.current:
            self._run(f"Opening {folder.name}…", folder, partial(Project.open, folder, read_only))

    def open_demo(self, afresh: bool = False) -> None:
        folder = lifecycle.demo_folder()
        if afresh and lifecycle.is_project(folder):
            text = "Start the demo afresh? All that was added to it or decided in it is lost."
            prompts.tell(self._window, "Demo", text, "Start afresh", partial(self._make_demo, folder))
        elif lifecycle.is_project(folder):
            self.open(folder)
        else:
            self._make_demo(folder)

    def ask_new(self) -> None:
        suggestion = lifecycle.new_project_folder("New project")
        lifecycle.prepare_parent(suggestion)
        prompts.ask_new_folder(self._window, "New project", suggestion, self._create)

    def ask_open(self) -> None:
        demo = lifecycle.demo_folder().resolve()
        own = (folder for folder in self.preferences.recent if folder != demo and folder.parent.is_dir())
        latest = next(own, None) or lifecycle.new_project_folder("New project")
        lifecycle.prepare_parent(latest)
        title = "Open a project's folder"
        prompts.ask_paths(self._window, title, lambda paths: self.open(paths[0]), folder=True, start=latest.parent)

    def tell_place(self) -> None:
        text = (
            f"This project, with its copies of the scans, is kept in\n{self.current}\n\n"
            "It holds patient data and is not encrypted. If you move it, choose a drive that is."
        )
        prompts.tell(self._window, "Where the project is kept", text, "Move…", self.ask_move)

    def ask_move(self) -> None:
        if folder := self.current:
            suggestion = Path.home() / folder.name
            prompts.ask_new_folder(self._window, "Move the project", suggestion, partial(self._move, folder), "Move")

    def ask_restore(self) -> None:
        if folder := self.current:
            text = (
                "Go back to the latest undamaged backup?\n\n"
                "Decisions made since then will be missing. A copy of the project as it is now is set aside."
            )
            prompts.tell(self._window, "Restore", text, "Restore", partial(self._restore, folder))

    def _needs_own_project(self, paths: Sequence[Path]) -> bool:
        """Real scans are not mixed with the demo's made-up ones."""
        in_demo = self.current == lifecycle.demo_folder().resolve()
        return self.current is None or (in_demo and any(path.suffix.lower() != ".odl" for path in paths))

    def _create(self, folder: Path, then: Callable[[], object] = ignore) -> None:
        self._run("Making a project…", folder, partial(Project.create, folder), then)

    def _move(self, folder: Path, target: Path) -> None:
        """If it cannot be moved, the project opens again where it was."""

        def moved(error: Exception | None = None) -> None:
            if error is None or isinstance(error, lifecycle.LeftBehindError):
                self.preferences.note_moved(folder, target.resolve())
                say = partial(self.notified.emit, f"The project is now kept in {target}.")
                self._run("Opening…", target, partial(Project.open, target), say)
            else:
                self._run("Opening…", folder, partial(Project.open, folder))
            if error:
                self._tell_move_failed(error)

        try:
            lifecycle.check_place(folder, target)
        except ScanwardError as error:
            self._tell_move_failed(error)
            return
        self.leaving.emit()
        self.busy.emit("Moving the project…")
        self.jobs.run(partial(lifecycle.move_project, folder, target), moved, failed=moved)

    def _tell_move_failed(self, error: Exception) -> None:
        if not isinstance(error, ProjectError):
            raise error
        prompts.tell(self._window, "Move the project", sentence(error.cause))

    def _make_for(self, paths: Sequence[Path]) -> None:
        first = paths[0].absolute()
        if not any(path.exists() for path in paths):
            self._waiting_files = []
            prompts.tell(self._window, "Scanward", f"{first}: does not exist.")
            return
        # Never after a single file, whose name may be a patient's and would outlive the document.
        folder = lifecycle.new_project_folder(first.name if first.is_dir() else "Scans")

        def made() -> None:
            text = f"The new project is kept in {folder}. File > Move the project puts it elsewhere."
            self.notified.emit(text)
            self.placed.emit(text)

        self._create(folder, made)

    def _make_demo(self, folder: Path) -> None:
        self.preferences.tour_stop = 0
        self.leaving.emit()
        self._run("Making the demo…", folder, partial(_fresh_demo, folder))

    def _restore(self, folder: Path) -> None:
        def restored() -> Project:
            lifecycle.restore(folder)
            return Project.open(folder)

        self.leaving.emit()
        message = "Restored from the latest undamaged backup. Later decisions are missing."
        self._run("Restoring…", folder, restored, partial(self.notified.emit, message))

    def _run(self, doing: str, folder: Path, get: Callable[[], Project], then: Callable[[], object] = ignore) -> None:
        def work() -> Project:
            _import_workflows()
            return get()

        def done(project: Project) -> None:
            self.busy.emit("")
            self.opened.emit(project)
            self._hand_over_files()
            then()

        if self.jobs.idle:
            self.busy.emit(doing)
            self.jobs.run(work, done, failed=partial(self._failed, folder))

    def _hand_over_files(self) -> None:
        files, self._waiting_files = self._waiting_files, []
        if files:
            self.files_given.emit(files)

    def _failed(self, folder: Path | None, error: Exception) -> None:
        self.busy.emit("")
        self._waiting_files = []
        tell = partial(prompts.tell, self._window, "The project cannot be opened")
        if folder and isinstance(error, lifecycle.InUseError):
            text = f"{folder.name} is open in another window or command, and only one may change it at a time."
            tell(text, "Open read-only", partial(self.open, folder, read_only=True))
        elif folder and isinstance(error, lifecycle.DamagedError):
            text = f"{folder} is damaged. It can go back to its latest undamaged backup; the damaged file is kept."
            tell(text, "Restore", partial(self._restore, folder))
        elif isinstance(error, ScanwardError):
            tell(f"{error}.")
        else:
            raise error


def _fresh_demo(folder: Path) -> Project:
    from scanward.workflows.demo.creation import fresh_demo

    return fresh_demo(folder)


def _import_workflows() -> None:
    """Those that an open project soon needs. In the background, or the interface thread would wait for them."""
    import scanward.workflows.columns.learning
    import scanward.workflows.pipeline.reading
    import scanward.workflows.projects.images
    import scanward.workflows.projects.importing
    import scanward.workflows.review.answers
    import scanward.workflows.text.pages  # noqa: F401
