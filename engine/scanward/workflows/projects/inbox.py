"""Watching a scanner's folder."""

import hashlib
from pathlib import Path
from typing import NamedTuple

from scanward.errors import FileError
from scanward.formats.file_state import FileState, state_of
from scanward.formats.ocr_files.pairing import PICTURE_SUFFIXES
from scanward.formats.opening import companions
from scanward.formats.source import Content
from scanward.workflows.documents import expand

UNFINISHED_SUFFIXES = (".tmp", ".part", ".partial", ".filepart", ".crdownload")
"""Writers use these until they are done, and then rename the file."""


class _FileStates(NamedTuple):
    """A file and its companions at one moment."""

    own: FileState
    companions: dict[Path, FileState | None]


class Inbox:
    """A scanner's folder. A file is ready once it has content, and it and its companions are the same in two looks."""

    def __init__(self, folder: Path) -> None:
        if not folder.is_dir():
            raise FileError(folder, "is not a folder, so it cannot be watched")
        self._folder = folder
        self._seen: dict[Path, _FileStates] = {}
        self._taken: dict[Path, _FileStates] = {}
        self._companions_taken: dict[Path, tuple[int, bytes]] = {}
        """Each one's size and digest."""

    def ready(self) -> list[Path]:
        earlier, paths = self._seen, expand([self._folder]) if self._folder.is_dir() else []
        self._seen = {path: look for path in paths if (look := _look_at(path))}
        return [path for path, look in self._seen.items() if earlier.get(path) == look and self._is_new(path, look)]

    def mark_taken(self, paths: list[Path]) -> None:
        """A file comes again only if it changes, as one does whose scanner had merely paused."""
        for path in paths:
            self._taken[path] = self._seen[path]
            for companion, state in self._seen[path].companions.items():
                size = state.size if state else 0
                self._companions_taken[companion] = size, _digest(companion, size)

    def _is_new(self, path: Path, look: _FileStates) -> bool:
        """An image that was replaced waits for its own OCR file, or it would be paired with the last patient's."""
        taken = self._taken.get(path)
        if taken is None or taken.own != look.own:
            return True
        changed = [each for each, state in look.companions.items() if state != taken.companions.get(each)]
        return bool(changed) and all(map(self._has_only_grown, changed))

    def _has_only_grown(self, companion: Path) -> bool:
        size, digest = self._companions_taken.get(companion, (0, b""))
        return not size or _digest(companion, size) == digest


def _look_at(path: Path) -> _FileStates | None:
    """None for a file that is not to be taken yet. Empty annotations are a document, by the text beside them."""
    state = state_of(path)
    if state is None or path.suffix.lower() in UNFINISHED_SUFFIXES:
        return None
    others = [] if path.suffix.lower() in (*PICTURE_SUFFIXES, ".txt") else companions(path)
    return _FileStates(state, {each: state_of(each) for each in others}) if state.size or others else None


def _digest(path: Path, size: int) -> bytes:
    """Of the first `size` bytes."""
    try:
        return hashlib.sha256(Content(path).head(size)).digest()
    except FileError:
        return b""
