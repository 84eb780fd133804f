"""The pytest plugin for tests that need an optional part: an extra, or a program.

Such a test is marked `needs("cluster")`, or takes the `tesseract` fixture. Where the part is missing the test is left
out, and the summary says so. `--optional` runs just those tests and stops if a part is missing, so that CI runs all.
"""

import shutil
from collections import Counter
from functools import cache
from importlib.util import find_spec

import pytest

from scanward.ocr import tesseract as tesseract_program
from scanward.workflows.extras import how_to_install

# Each part has a check that it is there, and the way to install it.
PARTS = {
    "cluster": (lambda: find_spec("distributed") and find_spec("cryptography"), how_to_install("cluster")),
    "neural": (lambda: find_spec("torch") and find_spec("onnx"), how_to_install("neural")),
    "openssl": (lambda: shutil.which("openssl"), "your system's package openssl"),
    "tesseract": (tesseract_program.installed, tesseract_program.INSTALL),
}
LEFT_OUT = pytest.StashKey[Counter]()


@pytest.fixture
def tesseract():
    """Taking this fixture is the same as the mark `needs("tesseract")`."""


def pytest_addoption(parser):
    parser.addoption("--optional", action="store_true", help="run only the tests that need an extra or a program")


def pytest_configure(config):
    config.addinivalue_line("markers", f"needs(*parts): the test needs optional parts, out of {', '.join(PARTS)}")
    config.stash[LEFT_OUT] = Counter()


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    only_optional = config.getoption("optional")
    kept, dropped = [], []
    for item in items:
        needed = parts_needed(item)
        missing = [part for part in needed if not is_installed(part)]
        if missing and only_optional:
            raise pytest.UsageError(f"{item.nodeid} needs {advice(missing[0])}")
        config.stash[LEFT_OUT].update(missing)
        unwanted = only_optional and not needed
        (dropped if missing or unwanted else kept).append(item)
    items[:] = kept
    config.hook.pytest_deselected(items=dropped)


def pytest_sessionfinish(session):
    if hasattr(session.config, "workeroutput"):
        session.config.workeroutput["left out"] = dict(session.config.stash[LEFT_OUT])


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    """Where tests run side by side, each process collects them all, and the one that reports collects none."""
    node.config.stash[LEFT_OUT] |= Counter(getattr(node, "workeroutput", {}).get("left out", {}))


def pytest_terminal_summary(terminalreporter, config):
    for part, count in sorted(config.stash[LEFT_OUT].items()):
        terminalreporter.write_line(f"{count} left out for lack of {advice(part)}")


def parts_needed(item):
    parts = {part for mark in item.iter_markers("needs") for part in mark.args}
    if "tesseract" in item.fixturenames:
        parts.add("tesseract")
    return sorted(parts)


@cache
def is_installed(part):
    check, _ = PARTS[part]
    return bool(check())


def advice(part):
    _, command = PARTS[part]
    return f"{part}. Install it with: {command}"
