"""The `scanward-gui` command."""

import argparse
import ctypes
import multiprocessing
import os
import signal
import sys
import traceback
from functools import partial
from importlib.resources import files
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, NoReturn

from scanward import __version__
from scanward.errors import ScanwardError
from scanward.native_libraries import load_problem

if TYPE_CHECKING:
    from scanward_gui.shell.window import Window

# Python's default of 5 ms lets a busy background thread hold up every call into Qt for that long.
SWITCH_SECONDS = 0.0001
# Windows waits in whole milliseconds. Less would round to 0, and a waiting thread would spin.
WINDOWS_SWITCH_SECONDS = 0.001
_ERROR_ICON = 0x10

# Each with its package on Debian and on Fedora.
_LIBRARIES = {
    "libEGL.so.1": ("libegl1", "mesa-libEGL"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
}


def display_problem() -> str:
    """On Linux, Qt aborts without a useful word where it has no display or lacks a library."""
    platform = os.environ.get("QT_QPA_PLATFORM") or ("wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb")
    if sys.platform != "linux" or platform != "xcb":
        return ""
    if not os.environ.get("DISPLAY"):
        return "there is no display to open the window on. The `scanward` command works without one."
    missing = [packages for library, packages in _LIBRARIES.items() if not _loads(library)]
    if not missing:
        return ""
    debian, fedora = (" ".join(names) for names in zip(*missing, strict=True))
    return (
        "the window needs a system library that is missing. Install it with\n"
        f"  sudo apt install {debian}    (Debian, Ubuntu)\n  sudo dnf install {fedora}    (Fedora)"
    )


def refuse_to_start(problem: str) -> NoReturn:
    """On Windows the program has no console, so the system's own message box says why. It needs no Qt."""
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, problem, "Scanward", _ERROR_ICON)
    sys.exit(f"scanward-gui: {problem}")


def main(arguments: list[str] | None = None) -> None:
    multiprocessing.freeze_support()
    # Every decision goes to disk at once, so Ctrl+C in the terminal may end the program on the spot.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    parser = argparse.ArgumentParser("scanward-gui", description="Opens the Scanward window.")
    parser.add_argument("paths", nargs="*", type=Path, metavar="PROJECT or FILE", help="a project, scans or folders")
    parser.add_argument("--demo", action="store_true", help="open the demo project")
    parser.add_argument("--version", action="version", version=f"Scanward {__version__}")
    options = parser.parse_args(arguments)
    if problem := display_problem():
        refuse_to_start(problem)
    try:
        from PySide6.QtWidgets import QApplication

        application = QApplication(sys.argv[:1])
        window = open_window(options.paths, options.demo)
    except (ImportError, OSError) as error:
        if problem := load_problem(error):
            refuse_to_start(problem)
        raise
    keep_responsive()
    sys.excepthook = partial(show_exception, window)
    code = application.exec()
    # Training that is still running has nothing left to save, and must not keep a windowless program alive.
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
    os._exit(code)


def keep_responsive() -> None:
    from PySide6.QtGui import QGuiApplication

    from scanward_gui.support.garbage_collection import Collector, limit_heaps

    application = QGuiApplication.instance()
    assert isinstance(application, QGuiApplication)
    Collector(application)
    limit_heaps()
    sys.setswitchinterval(WINDOWS_SWITCH_SECONDS if sys.platform == "win32" else SWITCH_SECONDS)


def open_window(paths: list[Path], demo: bool = False) -> "Window":
    """Shows at once; the project follows. With nothing given, that is the one which was open last."""
    from PySide6.QtCore import QTimer
    from PySide6.QtGui import QIcon
    from PySide6.QtWidgets import QApplication

    from scanward_gui.shell.window import Window

    QApplication.setApplicationName("Scanward")
    QApplication.setDesktopFileName("scanward")
    QApplication.setWindowIcon(QIcon(str(files("scanward_resources") / "icon.svg")))
    window = Window()
    window.show()

    def begin() -> None:
        last = window.preferences.text("open")
        if demo:
            window.opener.open_demo()
        if paths:
            window.opener.take(paths)
        elif not demo and last and Path(last).is_dir():
            window.opener.open(Path(last))

    QTimer.singleShot(0, window, begin)
    return window


def show_exception(
    window: "Window", kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    if isinstance(error, ScanwardError):
        if window.workspace is None:
            window.notify(str(error), error=True)
        else:
            window.workspace.context.report(error)
        return
    if problem := load_problem(error):
        window.notify(problem, error=True)
        return
    # The error's own text may quote a document, so only its type and place are printed.
    if sys.stderr:
        named = repr(error) if sys.flags.dev_mode else kind.__name__
        print("".join(traceback.format_tb(trace)), named, file=sys.stderr)
    message = f"That did not work because of a fault in Scanward ({kind.__name__}). Your decisions are saved."
    window.notify(message, error=True)


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


if __name__ == "__main__":
    main()
