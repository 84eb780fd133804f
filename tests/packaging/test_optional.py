import os
import subprocess
import sys
from pathlib import Path

import pytest

TESTS = Path(__file__).parents[1]
SUITE = """
import pytest

def test_plain():
    pass

def test_by_fixture(tesseract):
    pass

@pytest.mark.needs("openssl")
def test_by_mark():
    pass
"""


@pytest.fixture
def run_suite(tmp_path):
    """Runs a small suite as CI does, on a machine that has only the named programs."""
    (tmp_path / "test_suite.py").write_text(SUITE)

    def run(*options, programs=()):
        for name in programs:
            (tmp_path / (f"{name}.exe" if os.name == "nt" else name)).touch(0o755)
        places = dict.fromkeys(("PATH", "PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"), str(tmp_path))
        environment = {**os.environ, **places, "CI": "true", "PYTHONPATH": str(TESTS)}
        environment["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
        command = [sys.executable, "-m", "pytest", "-p", "optional", *options]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)

    return run


def test_a_test_whose_part_is_missing_is_left_out_and_named(run_suite):
    done = run_suite()
    assert done.returncode == 0
    assert "1 passed, 2 deselected" in done.stdout
    assert "1 left out for lack of tesseract. Install it with: " in done.stdout


def test_the_optional_run_fails_until_every_part_is_there(run_suite):
    lacking = run_suite("--optional", programs=["tesseract"])
    assert lacking.returncode != 0
    assert "test_by_mark needs openssl" in lacking.stderr
    assert "2 passed, 1 deselected" in run_suite("--optional", programs=["openssl"]).stdout
