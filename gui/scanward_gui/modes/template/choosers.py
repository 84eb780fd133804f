"""Asking for files of one kind."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from scanward_gui.dialogs import prompts

TEMPLATES = "Templates (*.odl);;All files (*)"
TABLES = "Tables (*.csv *.tsv *.txt *.xlsx);;All files (*)"


def ask_to_open(parent: QWidget, title: str, kinds: str, chosen: Callable[[list[Path]], object]) -> None:
    dialog = QFileDialog(parent, title, "", kinds)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    dialog.accepted.connect(lambda: chosen([Path(name) for name in dialog.selectedFiles()]))
    prompts.show(dialog)


def ask_to_save(parent: QWidget, title: str, suggestion: str, chosen: Callable[[Path], object]) -> None:
    suffix = suggestion.rpartition(".")[2]
    dialog = QFileDialog(parent, title, "", f"*.{suffix}")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)
    dialog.selectFile(suggestion)
    dialog.accepted.connect(lambda: chosen(Path(dialog.selectedFiles()[0])))
    prompts.show(dialog)
