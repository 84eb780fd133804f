"""Collects garbage on the interface thread alone, since a widget destroyed on any other can crash the program."""

import ctypes
import gc
import sys
import time
from contextlib import suppress

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication

# Often, since a collection takes as long as the work in the background has had to make objects.
CHECK_MILLISECONDS = 50
LONGEST_WAIT_SECONDS = 600
LEAST_GROWTH_BLOCKS = 5_000_000  # About 400 MB.
_M_ARENA_MAX, MOST_HEAPS = -8, 2


def limit_heaps() -> None:
    """The GNU C library gives each thread a heap of its own, and none of them ever shrinks."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, MOST_HEAPS)


class Collector(QObject):
    """Runs Python's garbage collector on the interface thread.

    A full collection takes up to a second in a large project, so it is best done while the user is elsewhere.

    One who never leaves gets it when the heap has doubled, and every ten minutes: a few dead objects can hold scans.
    """

    def __init__(self, application: QGuiApplication) -> None:
        super().__init__(application)
        self._blocks, self._time = sys.getallocatedblocks(), time.monotonic()
        gc.disable()
        application.applicationStateChanged.connect(self._state_changed)
        timer = QTimer(self, interval=CHECK_MILLISECONDS)
        timer.timeout.connect(self._collect_if_due)
        timer.start()

    def _state_changed(self, state: Qt.ApplicationState) -> None:
        if state != Qt.ApplicationState.ApplicationActive:
            self._collect()

    def _collect_if_due(self) -> None:
        grown = sys.getallocatedblocks() - self._blocks > max(self._blocks, LEAST_GROWTH_BLOCKS)
        dragging = QGuiApplication.mouseButtons() != Qt.MouseButton.NoButton
        if (grown or time.monotonic() - self._time > LONGEST_WAIT_SECONDS) and not dragging:
            self._collect()
        elif gc.get_count()[0] > gc.get_threshold()[0]:
            gc.collect(1)

    def _collect(self) -> None:
        gc.collect()
        self._blocks, self._time = sys.getallocatedblocks(), time.monotonic()
