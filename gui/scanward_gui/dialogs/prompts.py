"""Small questions and messages. None blocks: each calls back with its answer."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from scanward_gui import theme
from scanward_gui.support.jobs import ignore
from scanward_gui.widgets import controls

# Where Qt draws the file dialog itself, its arrows are black in a dark window too.
_FILE_DIALOG_ICONS = {
    "backButton": "mdi6.arrow-left",
    "forwardButton": "mdi6.arrow-right",
    "toParentButton": "mdi6.arrow-up",
    "newFolderButton": "mdi6.folder-plus-outline",
}


def show(dialog: QDialog) -> None:
    """Opens a dialog over its parent, and deletes it when it is closed."""
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    # Qt's own buttons come with dated icons on some desktops, and ours beside them have none.
    for box in dialog.findChildren(QDialogButtonBox):
        for button in box.buttons():
            button.setIcon(QIcon())
    for name, icon in _FILE_DIALOG_ICONS.items():
        if arrow := dialog.findChild(QToolButton, name):
            arrow.setIcon(theme.icon(icon))
    dialog.open()


def tell(parent: QWidget, title: str, text: str, choice: str = "", chosen: Callable[[], object] = ignore) -> None:
    """A warning. With a `choice`, that button stands beside Cancel, which is the default."""
    box = QMessageBox(parent)
    box.setIcon(QMessageBox.Icon.Warning)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setWindowTitle(title)
    box.setText(text)
    if choice:
        button = box.addButton(choice, QMessageBox.ButtonRole.AcceptRole)
        box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
        box.finished.connect(lambda: box.clickedButton() is button and chosen())
    else:
        box.addButton(QMessageBox.StandardButton.Ok)
    show(box)


def ask_text(
    parent: QWidget, title: str, question: str, answered: Callable[[str], object], text: str = "", secret: bool = False
) -> QDialog:
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setMinimumWidth(380)
    field = QLineEdit(text)
    field.setAccessibleName(title)
    field.setEchoMode(QLineEdit.EchoMode.Password if secret else QLineEdit.EchoMode.Normal)
    field.selectAll()
    layout = QVBoxLayout(dialog)
    for widget in (controls.label(question, wrap=True), field, buttons_of(dialog)):
        layout.addWidget(widget)
    dialog.accepted.connect(lambda: answered(field.text()))
    show(dialog)
    return dialog


def buttons_of(dialog: QDialog, accept: str = "OK", reject: str = "Cancel") -> QDialogButtonBox:
    buttons = QDialogButtonBox()
    if accept:
        buttons.addButton(accept, QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
    buttons.addButton(reject, QDialogButtonBox.ButtonRole.RejectRole)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def ask_paths(
    parent: QWidget, title: str, chosen: Callable[[list[Path]], object], folder: bool = False, start: Path | None = None
) -> None:
    dialog = QFileDialog(parent, title, str(start or ""))
    dialog.setFileMode(QFileDialog.FileMode.Directory if folder else QFileDialog.FileMode.ExistingFiles)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly, folder)
    dialog.accepted.connect(lambda: chosen([Path(name) for name in dialog.selectedFiles()]))
    show(dialog)


def ask_new_folder(
    parent: QWidget, title: str, suggestion: Path, chosen: Callable[[Path], object], accept: str = "Create"
) -> None:
    dialog = QFileDialog(parent, title, str(suggestion.parent))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setLabelText(QFileDialog.DialogLabel.FileName, "Project name:")
    dialog.setLabelText(QFileDialog.DialogLabel.Accept, accept)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)  # Nothing is ever replaced.
    dialog.selectFile(suggestion.name)
    dialog.accepted.connect(lambda: chosen(Path(dialog.selectedFiles()[0])))
    show(dialog)
