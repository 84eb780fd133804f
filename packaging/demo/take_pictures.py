"""Takes the manual's pictures, in docs/images, from a new demo: `python packaging/demo/take_pictures.py`.

Run it after the window or the demo has changed, and look at each picture. It needs a screen of at least 1366x768; on
Linux, put `xvfb-run -a -s "-screen 0 1366x768x24"` before the command. Your own demo and preferences are not touched.
"""

import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PIL import Image, ImageQt
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from scanward.project import PageKey
from scanward_gui.app import open_window
from scanward_gui.dialogs.export import ExportDialog
from scanward_gui.mode_name import ModeName
from scanward_gui.modes.template.fields.field_list import FieldList
from scanward_gui.shell.tour import STOPS
from scanward_gui.support.preferences import Preferences

IMAGES = Path(__file__).resolve().parents[2] / "docs" / "images"
SIZE = 1366, 768
REVIEWER = "Demo nurse"
QUIET_SECONDS = 1.5
"""The window has come to rest once it has had no work for this long, as some work starts after a pause."""
PATIENCE_SECONDS = 600


class DemoWindow:
    """The real window on a new demo, in light colours and without the tour."""

    def __init__(self) -> None:
        preferences = Preferences()
        preferences.set("reviewer", REVIEWER)
        preferences.set("appearance", "light")
        self.window = open_window([], demo=True)
        self.window.setGeometry(0, 0, *SIZE)
        _wait_until(lambda: self.window.workspace is not None)
        assert self.window.workspace is not None
        self.context = self.window.workspace.context
        self.window.preferences.tour_stop = len(STOPS)
        self.window.workspace.tour.show_stop()
        self.rest()

    def show(self, mode: ModeName, document_name: str = "") -> None:
        self.context.show_mode(mode)
        self.rest()
        for document in self.context.documents.shown:
            if document.name == document_name:
                self.context.go_to(PageKey(document.id, 0))
                self.rest()

    def press(self, keys: str) -> None:
        self.window.activateWindow()
        _wait_until(self.window.isActiveWindow)
        QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(keys))
        self.rest()

    def rest(self) -> None:
        last_busy = time.monotonic()

        def is_quiet() -> bool:
            nonlocal last_busy
            if not self.context.jobs.idle:
                last_busy = time.monotonic()
            return time.monotonic() - last_busy > QUIET_SECONDS

        _wait_until(is_quiet)

    def save(self, name: str, widget: QWidget | None = None) -> None:
        """With a palette, which makes the file a fraction of the size."""
        self.rest()
        picture = ImageQt.fromqpixmap((widget or self.window).grab()).convert("RGB")
        picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1).save(IMAGES / f"{name}.png", optimize=True)


def main() -> None:
    application = QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SCANWARD_DATA"] = folder
        demo = DemoWindow()
        for take in (_read, _review, _sign_off, _export, _annotating, _templates):
            take(demo)
        demo.window.close()
        application.processEvents()


def _read(demo: DemoWindow) -> None:
    demo.show(ModeName.READ, "lab-1.jpg")
    demo.save("read")


def _review(demo: DemoWindow) -> None:
    """The first question, over the grid of similar errors."""
    demo.show(ModeName.REVIEW)
    demo.press("Ctrl+G")
    demo.save("review")
    demo.press("Ctrl+G")


def _sign_off(demo: DemoWindow) -> None:
    """A laboratory report whose only question has been answered."""
    demo.show(ModeName.REVIEW, "lab-1.jpg")
    demo.press("Return")
    demo.press("Ctrl+R")
    demo.show(ModeName.REVIEW, "lab-1.jpg")
    demo.press("Ctrl+9")
    demo.save("sign-off")


def _export(demo: DemoWindow) -> None:
    demo.press("Ctrl+E")
    dialog = demo.window.findChild(ExportDialog)
    assert dialog is not None
    dialog.place.setText(Path(dialog.place.text()).name)  # Its folder would show whose computer this is.
    demo.save("export", dialog)
    dialog.reject()


def _annotating(demo: DemoWindow) -> None:
    demo.show(ModeName.COLUMNS, "letter-en-2.jpg")
    demo.save("columns")
    demo.show(ModeName.STRUCTURE, "letter-en-4.jpg")
    demo.save("structure")


def _templates(demo: DemoWindow) -> None:
    demo.show(ModeName.READ, "ecg-1.jpg")
    demo.show(ModeName.TEMPLATE)
    _choose_field(demo, "heart_rate")
    demo.save("template-mode")
    demo.show(ModeName.TEMPLATE, "lab-1.jpg")
    _choose_field(demo, "results")
    demo.save("template-table")


def _choose_field(demo: DemoWindow, name: str) -> None:
    fields = demo.window.findChild(FieldList)
    assert fields is not None
    fields.setCurrentItem(fields.findItems(name, Qt.MatchFlag.MatchStartsWith | Qt.MatchFlag.MatchRecursive)[0])


def _wait_until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise SystemExit("The window did not get there in time.")
        QApplication.processEvents()
        time.sleep(0.02)  # Unlike QTest.qWait, this lets other threads run.


if __name__ == "__main__":
    main()
