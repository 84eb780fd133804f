"""What the window remembers for this user. It holds paths and hashes, and no document's text or name."""

import hashlib
from pathlib import Path
from typing import cast

from PySide6.QtCore import QByteArray, QSettings

from scanward.project import PageKey
from scanward.workflows.projects.lifecycle import data_folder
from scanward_gui.theme import Appearance

KEPT_RECENT = 8


class Preferences:
    """This user's settings, recent projects and last place in each."""

    def __init__(self) -> None:
        self._settings = QSettings(str(data_folder() / "window.ini"), QSettings.Format.IniFormat)

    def text(self, name: str) -> str:
        return str(self._settings.value(name) or "")

    def layout(self, name: str) -> QByteArray:
        value = self._settings.value(name)
        return value if isinstance(value, QByteArray) else QByteArray()

    def set(self, name: str, value: str | QByteArray) -> None:
        self._settings.setValue(name, value)

    def save(self) -> None:
        self._settings.sync()

    @property
    def appearance(self) -> Appearance:
        stored = self.text("appearance")
        return cast(Appearance, stored) if stored in ("light", "dark") else "system"

    @property
    def recent(self) -> list[Path]:
        return [Path(line) for line in self.text("recent").splitlines()]

    @property
    def tour_stop(self) -> int:
        """How many steps of the demo's tour lie behind this user."""
        return int(self.text("tour")) if self.text("tour").isdecimal() else 0

    @tour_stop.setter
    def tour_stop(self, number: int) -> None:
        self.set("tour", str(number))

    def note_moved(self, folder: Path, target: Path) -> None:
        self.set("recent", "\n".join(str(other) for other in self.recent if other != folder))
        self.set(_place_name(target), self.text(_place_name(folder)))
        self._settings.remove(_place_name(folder))

    def note_opened(self, folder: Path) -> None:
        recent = [folder, *(other for other in self.recent if other != folder)]
        self.set("recent", "\n".join(map(str, recent[:KEPT_RECENT])))
        self.set("open", str(folder))

    def place(self, folder: Path) -> tuple[PageKey | None, str]:
        """The page and the mode that were on screen."""
        match self.text(_place_name(folder)).split(" ", 2):
            case [document, index, mode] if index.isdecimal():
                return PageKey(document, int(index)), mode
        return None, ""

    def note_place(self, folder: Path, key: PageKey, mode: str) -> None:
        self.set(_place_name(folder), f"{key.document} {key.index} {mode}")


def _place_name(folder: Path) -> str:
    return f"places/{hashlib.sha256(bytes(folder)).hexdigest()[:16]}"
