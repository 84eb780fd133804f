"""The ways into a project: new, recent, the demo, or whatever was dropped on the window."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from scanward.errors import ScanwardError
from scanward.project import Project
from scanward.workflows.projects import lifecycle
from scanward_gui.dialogs import prompts
from scanward_gui.support.jobs import Jobs
from scanward_gui.support.preferences import Preferences


class Opener(QObject):
    """Opens, makes or restores a project in the background."""

    busy = Signal(str)
    opened = Signal(object)
    leaving = Signal()
    """The open project, if any, must be closed now, with no backup: its store is about to be replaced."""
    files_given = Signal(object)
    notified = Signal(str)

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
        prompts.ask_paths(self._window, "Open a project's folder", lambda paths: self.open(paths[0]), folder=True)

    def ask_restore(self) -> None:
        if folder := self.current:
            text = "Go back to the latest sound backup? Later decisions will be missing; a copy with them is set aside."
            prompts.tell(self._window, "Restore", text, "Restore", partial(self._restore, folder))

    def _needs_own_project(self, paths: Sequence[Path]) -> bool:
        """Real scans are not mixed with the demo's made-up ones."""
        in_demo = self.current == lifecycle.demo_folder().resolve()
        return self.current is None or (in_demo and any(path.suffix.lower() != ".odl" for path in paths))

    def _create(self, folder: Path, message: str = "") -> None:
        self._run("Making a project…", folder, partial(Project.create, folder), message)

    def _make_for(self, paths: Sequence[Path]) -> None:
        first = paths[0].absolute()
        if not any(path.exists() for path in paths):
            self._waiting_files = []
            prompts.tell(self._window, "Scanward", f"{first}: does not exist.")
            return
        # Never after a single file, whose name may be a patient's and would outlive the document.
        folder = lifecycle.new_project_folder(first.name if first.is_dir() else "Scans")
        self._create(folder, f"The new project is kept in {folder}")

    def _make_demo(self, folder: Path) -> None:
        self.leaving.emit()
        self._run("Making the demo…", folder, partial(_fresh_demo, folder))

    def _restore(self, folder: Path) -> None:
        def restored() -> Project:
            lifecycle.restore(folder)
            return Project.open(folder)

        self.leaving.emit()
        self._run("Restoring…", folder, restored, "Restored from the latest sound backup. Later decisions are missing.")

    def _run(self, doing: str, folder: Path, get: Callable[[], Project], message: str = "") -> None:
        def work() -> Project:
            _import_workflows()
            return get()

        def done(project: Project) -> None:
            self.busy.emit("")
            self.opened.emit(project)
            self._hand_over_files()
            if message:
                self.notified.emit(message)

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
            text = f"{folder} is damaged. It can go back to its latest sound backup; the damaged file is kept."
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
