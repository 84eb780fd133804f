"""The start of the window on Windows, with that system's errors and calls simulated."""

import ctypes
import sys
from types import SimpleNamespace

import pytest

from broken_libraries import NOT_FOUND, run_without
from scanward_gui import app
from scanward_gui.support import garbage_collection


@pytest.mark.skipif(sys.platform == "win32", reason="the real message box would wait for a click")
def test_a_window_that_cannot_start_names_the_runtime(tmp_path):
    done = run_without("PySide6", tmp_path, "import scanward_gui.app as app; app.main()")
    assert done.returncode == 1
    assert "Visual C++ runtime" in done.stderr
    assert "Traceback" not in done.stderr


def test_with_no_console_the_reason_is_shown_in_a_box(monkeypatch):
    shown = []
    user32 = SimpleNamespace(MessageBoxW=lambda _owner, text, _title, _style: shown.append(text))
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(user32=user32), raising=False)
    monkeypatch.setattr(app, "sys", SimpleNamespace(platform="win32", exit=sys.exit))
    with pytest.raises(SystemExit):
        app.refuse_to_start("No runtime.")
    assert shown == ["No runtime."]


def test_a_library_that_fails_later_names_the_runtime():
    notices = []
    window = SimpleNamespace(notify=lambda text, error: notices.append(text))
    app.show_exception(window, ImportError, ImportError(NOT_FOUND.format("_pycrfsuite")), None)
    assert "Visual C++ runtime" in notices[0]


def test_the_switch_interval_is_a_whole_millisecond_as_windows_counts_it(qapp, monkeypatch):
    intervals = []
    monkeypatch.setattr(garbage_collection, "Collector", lambda _application: None)
    monkeypatch.setattr(app, "sys", SimpleNamespace(platform="win32", setswitchinterval=intervals.append))
    app.keep_responsive()
    assert [int(seconds * 1e6) // 1000 for seconds in intervals] == [1]
