import gc
import threading
import weakref

import pytest
from PySide6.QtCore import Qt

from scanward_gui.support import garbage_collection


class Cycle:
    def __init__(self):
        self.own = self


@pytest.fixture
def old_garbage(qapp, monkeypatch):
    """Makes what only a full collection frees, with a collector running."""
    monkeypatch.setattr(garbage_collection, "CHECK_MILLISECONDS", 1)
    running = garbage_collection.Collector(qapp)

    def make():
        cycle = Cycle()
        gc.collect(1)
        return weakref.ref(cycle)

    yield make
    running.setParent(None)
    gc.enable()


def test_garbage_waits_until_the_user_is_elsewhere(qapp, old_garbage):
    garbage = old_garbage()
    qapp.findChild(garbage_collection.Collector)._collect_if_due()
    assert garbage()
    qapp.applicationStateChanged.emit(Qt.ApplicationState.ApplicationInactive)
    assert not garbage()


def test_what_another_thread_drops_is_freed_on_the_interface_thread(qtbot, old_garbage):
    freed_on = set()

    def litter():
        for _ in range(5000):
            weakref.finalize(Cycle(), lambda: freed_on.add(threading.current_thread()))

    worker = threading.Thread(target=litter)
    worker.start()
    worker.join()
    qtbot.waitUntil(lambda: bool(freed_on))
    assert freed_on == {threading.main_thread()}


def test_memory_is_bounded_for_a_user_who_never_leaves(qtbot, old_garbage, monkeypatch):
    with monkeypatch.context() as patch:
        garbage = old_garbage()
        patch.setattr(garbage_collection.sys, "getallocatedblocks", lambda: 10**9)
        qtbot.waitUntil(lambda: not garbage())
    garbage = old_garbage()
    monkeypatch.setattr(garbage_collection, "LONGEST_WAIT_SECONDS", 0)
    qtbot.waitUntil(lambda: not garbage())
