"""Keeps a command's results from replacing a file that it reads, or one of a project's own."""

import os
import unicodedata
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from scanward.errors import FileError
from scanward.formats.atomic import write_atomically
from scanward.formats.kinds import HEAD_BYTES, OCR_FILES, kind_of
from scanward.formats.notices import collected_notices
from scanward.formats.ocr_files.pairing import OcrFileSource
from scanward.formats.opening import companions, open_source
from scanward.formats.project_files import is_store_file
from scanward.formats.source import Content
from scanward.project.storage.folder import BACKUPS, MODELS, ORIGINALS, TEMPLATES, is_project

_PROJECT_FOLDERS = (ORIGINALS, TEMPLATES, MODELS, BACKUPS)


class OverwriteGuard:
    """Knows what one command reads, and refuses to write there.

    `documents` are expanded paths, whose companions count too. `others` are all else that is read: templates, tables,
    a password file, a model's files. None stands for an option that was not given.
    """

    def __init__(self, documents: Iterable[Path] = (), others: Iterable[Path | None] = ()) -> None:
        self._documents = list(documents)
        self._others = [path for path in others if path is not None]

    def check(self, *targets: Path | None) -> None:
        """Raises FileError unless all may be written. No target is opened: that would drop a project's locks."""
        taken = set[Path]()
        for target in filter(None, targets):
            real = Path(os.path.realpath(target))
            if project := _owning_project(real):
                raise FileError(target, f"belongs to the project in {project}. Choose another place")
            if source := next((self._inputs[key] for key in _identities(target) if key in self._inputs), None):
                alias = "" if source == target else f" ({source})"
                raise FileError(
                    target, f"is an input{alias} of this command, so it was not replaced. Save under another name"
                )
            if real in taken and not _is_stream(real):
                raise FileError(target, "is named for two results. Give each a name of its own")
            taken.add(real)

    def write(self, files: Mapping[Path, str | bytes]) -> None:
        """Writes files that belong together, unless one of them is refused."""
        self.check(*files)
        for target, content in files.items():
            write_atomically(target, content)

    @cached_property
    def _inputs(self) -> dict[Hashable, Path]:
        """Worked out only once a target exists, since finding companions parses every OCR file."""
        parts = [part for document in self._documents for part in _opened_with(document)]
        return {key: path for path in (*parts, *self._others, *self._documents) for key in _identities(path)}


def _identities(path: Path) -> list[Hashable]:
    """Two names of one file share at least one of these. What is not a plain file has none."""
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises without permission)
        return []
    status = path.stat()
    # Some network and FAT drives give files no number, or another for each spelling of the name.
    name = unicodedata.normalize("NFC", os.path.realpath(path)).casefold()
    by_name = (name, status.st_size, status.st_mtime_ns)
    return [by_name, (status.st_dev, status.st_ino)] if status.st_ino else [by_name]


def _opened_with(document: Path) -> list[Path]:
    """A document's companions, and an image that it names but that is locked or does not fit."""
    with suppress(FileError), collected_notices():  # Faults and notices are reported when the document is read.
        if kind_of(Content(document).head(HEAD_BYTES)) not in OCR_FILES:
            return companions(document)
        with open_source(document) as source:
            if isinstance(source, OcrFileSource):
                return [*source.companions, *(fault.path for fault in source.unpaired)]
    return []


def _owning_project(real: Path) -> Path | None:
    """The folder of the project that manages this path, whether or not a file is there yet."""
    for part in (real, *real.parents):
        managed = is_store_file(part) or part.name.casefold() in _PROJECT_FOLDERS
        if managed and is_project(part.parent):
            return part.parent
    return None


def _is_stream(path: Path) -> bool:
    return path.is_char_device() or path.is_fifo()
