"""How Tesseract is found and asked on Windows, with that system's folders and answers simulated."""

import subprocess

import pytesseract
import pytest

from scanward.ocr import tesseract as wrapper

CREATE_NO_WINDOW = 0x08000000
FOLDERS = ("PATH", "PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")
ANSWERS = {
    "--list-langs": 'List of available languages in "C:\\Users\\Hélène/tessdata/" (3):\r\neng\r\nchi_sim\r\nosd\r\n',
    "--version": "tesseract v5.4.0.20240606\r\n leptonica-1.84.1\r\n",
}


@pytest.fixture
def install(tmp_path, monkeypatch):
    for name in FOLDERS:
        monkeypatch.setenv(name, str(tmp_path / name))
    monkeypatch.setattr(pytesseract.pytesseract, "tesseract_cmd", "tesseract")

    def put(folder):
        (tmp_path / folder).mkdir(parents=True)
        program = tmp_path / folder / "tesseract.exe"
        program.touch(0o755)
        return program

    return put


@pytest.mark.parametrize("parent", ["PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA", "LOCALAPPDATA/Programs"])
def test_it_is_found_wherever_its_installers_put_it_without_a_restart(install, parent):
    assert not wrapper.installed()
    program = install(f"{parent}/Tesseract-OCR")
    assert wrapper.installed()
    assert pytesseract.pytesseract.tesseract_cmd == str(program)


def test_questions_open_no_console_and_bear_accents_in_the_answer(install, monkeypatch):
    flags = []

    def run(command, **options):
        flags.append(options.get("creationflags"))
        return subprocess.CompletedProcess(command, 0, ANSWERS[command[1]].encode("cp1252"))

    monkeypatch.setattr(pytesseract.pytesseract, "tesseract_cmd", str(install("PATH")))
    monkeypatch.setattr(subprocess, "CREATE_NO_WINDOW", CREATE_NO_WINDOW, raising=False)
    monkeypatch.setattr(subprocess, "run", run)
    assert wrapper.languages() == ("eng", "chi_sim")
    assert wrapper.version() == "5.4.0.20240606"
    assert flags == [CREATE_NO_WINDOW] * 2
