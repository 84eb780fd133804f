import imagecodecs
import numpy as np
import pytest

from broken_libraries import NOT_FOUND, run_without
from drawing import drawn
from scanward.native_libraries import load_problem

COMMAND = "from scanward.cli import main; main()"


def names_the_runtime(message):
    return "Visual C++ runtime" in message and "winget install Microsoft.VCRedist" in message


@pytest.mark.parametrize("library", ["onnxruntime", "cv2", "PySide6"])
def test_doctor_names_the_runtime(library, tmp_path):
    done = run_without(library, tmp_path, COMMAND, "doctor")
    assert done.returncode == 1
    assert names_the_runtime(done.stdout)
    assert "pip install" not in done.stdout


def test_reading_names_the_runtime_in_the_command_and_in_a_worker(scanward, tmp_path):
    drawn("Heart rate 72").save(tmp_path / "scan.png")
    assert names_the_runtime(run_without("onnxruntime", tmp_path, COMMAND, "read", "scan.png").stderr)
    scanward("project", "create", tmp_path / "project")
    scanward("project", "add", tmp_path / "project", tmp_path / "scan.png")
    assert names_the_runtime(run_without("onnxruntime", tmp_path, COMMAND, "project", "run", "project").stderr)


@pytest.mark.parametrize(("library", "name"), [("cv2", "scan.png"), ("imagecodecs", "deep.jpg")])
def test_any_other_library_is_named_by_the_command_and_no_file_is_called_damaged(library, name, tmp_path):
    drawn("Heart rate 72").save(tmp_path / "scan.png")
    (tmp_path / "deep.jpg").write_bytes(imagecodecs.jpeg8_encode(np.zeros((8, 8), np.uint16), bitspersample=12))
    assert names_the_runtime(run_without(library, tmp_path, COMMAND, "read", name).stderr)


def test_any_other_library_is_named_by_a_worker(tmp_path):
    program = "from scanward.workflows.pipeline.workers import call; call(__import__, 'cv2', seconds=60, abandon=bool)"
    assert names_the_runtime(run_without("cv2", tmp_path, program).stderr)


def test_the_cause_is_found_under_a_library_s_own_error():
    wrapped = ImportError("Importing the numpy C-extensions failed.")
    wrapped.__cause__ = ImportError(NOT_FOUND.format("_multiarray_umath"))
    assert names_the_runtime(load_problem(wrapped))


def test_a_library_that_is_loaded_by_ctypes_counts_too():
    outdated = OSError("A dynamic link library (DLL) initialization routine failed.")
    outdated.winerror = 1114
    absent = FileNotFoundError("Could not find module 'pdfium.dll' (or one of its dependencies).")
    assert names_the_runtime(load_problem(outdated))
    assert names_the_runtime(load_problem(absent))


@pytest.mark.parametrize(
    "error", [ModuleNotFoundError("No module named 'torch'"), ValueError("DLL load failed"), OSError(2, "No such file")]
)
def test_other_errors_are_not_blamed_on_it(error):
    assert load_problem(error) == ""
