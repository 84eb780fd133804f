"""Watching a scanner's folder."""

from pathlib import Path

from scanward.errors import FileError
from scanward.formats.file_state import FileState, state_of
from scanward.formats.opening import companions
from scanward.workflows.documents import expand


class Inbox:
    """A scanner's folder. A file is ready once it has content and has stayed the same between two looks."""

    def __init__(self, folder: Path) -> None:
        if not folder.is_dir():
            raise FileError(folder, "is not a folder, so it cannot be watched")
        self._folder = folder
        self._seen: dict[Path, FileState] = {}
        self._taken: dict[Path, FileState] = {}

    def ready(self) -> list[Path]:
        earlier, paths = self._seen, expand([self._folder]) if self._folder.is_dir() else []
        self._seen = {path: state for path in paths if (state := state_of(path)) and not _is_empty(path, state)}
        return [path for path, state in self._seen.items() if earlier.get(path) == state != self._taken.get(path)]

    def mark_taken(self, paths: list[Path]) -> None:
        """A file comes again only if it changes, as one does whose scanner had merely paused."""
        self._taken |= {path: self._seen[path] for path in paths}


def _is_empty(path: Path, state: FileState) -> bool:
    """Annotations with no span are a document all the same, by the text beside them."""
    return not state.size and not companions(path)
