"""What this installation has, and how to get what it lacks."""

import ctypes.util
import platform
import sqlite3
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version

from scanward import __version__, native_libraries
from scanward.errors import ReaderError
from scanward.workflows.extras import how_to_install
from scanward.workflows.pipeline import workers

_COMPILED = {"NumPy": "numpy", "OpenCV": "cv2", "onnxruntime": "onnxruntime", "Qt": "PySide6.QtWidgets"}
_LOAD_SECONDS = 120
_QT_LIBRARIES = {
    "xcb-cursor": "libxcb-cursor0",
    "EGL": "libegl1",
    "GL": "libgl1",
    "xkbcommon-x11": "libxkbcommon-x11-0",
}


@dataclass(frozen=True, slots=True)
class Diagnosis:
    """One line of the report of `scanward doctor`.

    `remedy` is set where something is missing; without what is `needed`, Scanward cannot read at all.
    """

    subject: str
    state: str
    remedy: str = ""
    needed: bool = False


def findings() -> Iterator[Diagnosis]:
    yield Diagnosis("Scanward", __version__)
    yield Diagnosis("Python", f"{platform.python_version()} on {platform.system()} {platform.machine()}")
    yield Diagnosis("SQLite", sqlite3.sqlite_version)
    if failing := _failing_libraries():
        state = f"Windows cannot load {', '.join(failing)}: {native_libraries.CAUSE}"
        yield Diagnosis("Libraries", state, native_libraries.REMEDY, needed=True)
        return  # The checks below need those libraries.
    yield _ppocr()
    yield from _tesseract()
    yield _window()
    yield _extra("Denoiser training", "torch", "neural")
    yield _extra("Cluster", "distributed", "cluster")


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:
        return ""


def _failing_libraries() -> list[str]:
    """The libraries that Windows cannot load. A worker tries them, which keeps Qt out of this process."""
    try:
        return workers.call(_try_libraries, seconds=_LOAD_SECONDS, abandon=lambda: False)
    except ReaderError:
        return []  # A crash names no library; the checks of the single parts may.
    finally:
        workers.stop_idle()


def _try_libraries() -> list[str]:
    failing = []
    for name, module in _COMPILED.items():
        try:
            import_module(module)
        except (ImportError, OSError) as error:
            if native_libraries.load_problem(error):
                failing.append(name)
    return failing


def _ppocr() -> Diagnosis:
    from scanward.ocr.ppocr import networks  # Imported late, since it needs the libraries that may not load.

    try:
        networks.session(networks.RECOGNISER)
        networks.model_path(networks.DETECTOR)
    except ReaderError:
        return Diagnosis("PP-OCR", "missing", "pip install 'rapidocr==3.10.*' onnxruntime", needed=True)
    return Diagnosis("PP-OCR", f"ready (rapidocr {_version('rapidocr')}, onnxruntime {_version('onnxruntime')})")


def _tesseract() -> Iterator[Diagnosis]:
    from scanward.ocr import tesseract

    if not (languages := tesseract.languages()):
        yield Diagnosis("Tesseract", "not installed; it is optional, as a second reader", tesseract.INSTALL)
        return
    yield Diagnosis("Tesseract", f"ready ({tesseract.version()})")
    lacking = [code for code in ("eng", "fra", "nld") if code not in languages]
    yield Diagnosis("Languages", ", ".join(languages), tesseract.install_command(lacking) if lacking else "")


def _window() -> Diagnosis:
    if not (qt := _version("PySide6-Essentials")):
        return Diagnosis("Window", "missing", "pip install PySide6-Essentials")
    linux = sys.platform == "linux"
    lacking = [package for name, package in _QT_LIBRARIES.items() if linux and not ctypes.util.find_library(name)]
    if lacking:
        return Diagnosis(
            "Window", f"PySide6 {qt}, but system libraries are missing", f"sudo apt install {' '.join(lacking)}"
        )
    return Diagnosis("Window", f"ready (PySide6 {qt})")


def _extra(subject: str, package: str, extra: str) -> Diagnosis:
    if found := _version(package):
        return Diagnosis(subject, f"ready ({package} {found})")
    return Diagnosis(subject, "not installed; it is optional", how_to_install(extra))
