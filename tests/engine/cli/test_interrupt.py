"""Ctrl+C ends a program quietly, however early it comes."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")

AT_IMPORT = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.addaudithook(lambda event, about: event == "import" and about[0] == {0!r} and signal.raise_signal(signal.SIGINT))
from {1} import main
main([])
"""
AT_A_WORKERS_START = """
import os, signal
from scanward.workflows.pipeline import workers
signal.signal(signal.SIGINT, signal.default_int_handler)
worker = workers._take()
os.kill(worker.process.pid, signal.SIGINT)
worker.pipe.send((abs, (-7,)))
assert worker.pipe.recv() == 7
"""


def run(program):
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, env=environment, timeout=60)
    return done.returncode, done.stderr


def test_while_the_command_loads():
    assert run(AT_IMPORT.format("typer", "scanward.cli")) == (130, "")


def test_while_the_window_loads():
    assert run(AT_IMPORT.format("PySide6", "scanward_gui.app")) == (-2, "")


def test_while_a_worker_starts():
    assert run(AT_A_WORKERS_START) == (0, "")
