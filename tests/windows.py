"""Drives the real window with real events, as a user would."""

import time
import warnings

from PySide6.QtCore import QEvent, QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog

from scanward.page import Box
from scanward.project.store import login_name
from scanward_gui.app import open_window
from scanward_gui.modes.review.glance import Glance

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class Driver:
    def __init__(self, *paths, demo=False, size=(1366, 768)):
        self.application = QApplication.instance() or QApplication([])
        self.window = open_window(list(paths), demo)
        # As for someone who has given their name before, and who needs no time to look at a card.
        self.window.preferences.set("reviewer", self.window.preferences.text("reviewer") or login_name())
        Glance.seconds = 0
        self.window.resize(*size)
        self.messages = []
        self.window.opener.notified.connect(self.messages.append)
        self.window.opener.opened.connect(self._listen)
        self.focus()

    @property
    def context(self):
        return self.window.workspace.context

    def open(self, project):
        self.window.show_project(project)
        self._listen()
        self.settle()

    def mode(self, title):
        self.window.menus.modes[title].trigger()
        self.pump()
        return self.window.workspace.mode

    def close(self):
        self.window.close()
        self.window.deleteLater()
        self.pump()

    def focus(self):
        """There is no window manager to give the keys back after a dialog."""
        self.window.activateWindow()
        self.wait_until(self.window.isActiveWindow)

    def pump(self):
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def wait_until(self, condition, seconds=120):
        deadline = time.monotonic() + seconds
        while self.pump() or not condition():
            assert time.monotonic() < deadline, "waited in vain"
            time.sleep(0.005)  # Unlike QTest.qWait, this lets other threads run.

    def settle(self):
        """Until no job is left, nor any that the last one's result starts."""

        def idle():
            return self.window.opener.jobs.idle and (self.window.workspace is None or self.context.jobs.idle)

        self.wait_until(lambda: idle() and not self.pump() and idle())

    def at(self, x, y):
        """The place in the canvas's viewport of a point of the image."""
        return self.context.canvas.to_widget(Box(x, y, x, y)).topLeft().toPoint()

    def click(self, x, y, modifiers=PLAIN):
        self.context.canvas.setFocus()
        QTest.mouseClick(self.context.canvas.viewport(), LEFT, modifiers, self.at(x, y))
        self.pump()

    def double_click(self, x, y):
        self.click(x, y)
        QTest.mouseDClick(self.context.canvas.viewport(), LEFT, PLAIN, self.at(x, y))
        QTest.mouseRelease(self.context.canvas.viewport(), LEFT, PLAIN, self.at(x, y))
        self.pump()

    def drag(self, x0, y0, x1, y1, modifiers=PLAIN, button=LEFT):
        self.context.canvas.setFocus()
        viewport, start, end = self.context.canvas.viewport(), self.at(x0, y0), self.at(x1, y1)
        QTest.mousePress(viewport, button, modifiers, start)
        for point in ((start + end) / 2, end):
            QTest.mouseMove(viewport, point)
        QTest.mouseRelease(viewport, button, modifiers, end)
        self.pump()

    def press(self, *keys):
        for key in keys:
            combination = QKeySequence(key)[0]
            QTest.keyClick(self._focused(), combination.key(), combination.keyboardModifiers())
            self.pump()

    def type(self, text):
        for character in text:
            QTest.keyClicks(self._focused(), character)
        self.pump()

    def drop(self, paths):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(path) for path in paths])
        rest = Qt.DropAction.CopyAction, data, LEFT, PLAIN
        # Qt 6.12 deprecates the only form that earlier releases have.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            entering = QDragEnterEvent(QPoint(600, 300), *rest)
        QApplication.sendEvent(self.window, entering)
        QApplication.sendEvent(self.window, QDropEvent(QPointF(600, 300), *rest))
        self.pump()

    def dialog(self):
        """The dialog that is open, once there is one."""

        def shown():
            return [dialog for dialog in self.window.findChildren(QDialog) if dialog.isVisible()]

        self.wait_until(shown)
        return shown()[-1]

    def answer(self, text):
        """Clicks the open dialog's button."""
        buttons = self.dialog().findChildren(QAbstractButton)
        QTest.mouseClick(next(button for button in buttons if button.text().replace("&", "") == text), LEFT)
        self.pump()

    def _focused(self):
        return QApplication.focusWidget() or self.window

    def _listen(self, _project=None):
        self.context.notified.connect(lambda text, _error: self.messages.append(text))
