import csv
import io
import sys

import pytest

from case_notes import notes
from scanward.workflows.extras import how_to_install


@pytest.fixture
def model(scanward, tmp_path):
    (tmp_path / "clean.txt").write_text(notes(), encoding="utf-8")
    (tmp_path / "words.txt").write_text("Zolpidem\n", encoding="utf-8")
    arguments = tmp_path / "clean.txt", "--words", tmp_path / "words.txt", "--lang", "en", "--model", tmp_path / "model"
    assert scanward("correct", "train", *arguments).code == 0
    return tmp_path / "model"


def test_apply_goes_line_for_line_and_lists_what_it_left(scanward, model, tmp_path):
    (tmp_path / "a.txt").write_bytes(b"\r\nThe biopsv showed Zolpidern.\r\n\r\n  swelling of the nght ankle")
    done = scanward("correct", "apply", tmp_path / "a.txt", "--model", model, "--proposals", tmp_path / "p.csv")
    assert (done.code, done.out) == (0, "\r\nThe biopsy showed Zolpidem.\r\n\r\n  swelling of the nght ankle")
    (row,) = csv.DictReader(io.StringIO((tmp_path / "p.csv").read_text(encoding="utf-8")))
    assert (row["line"], row["column"], row["seen"], row["proposal"]) == ("4", "19", "nght", "right")


def test_a_bad_file_does_not_stop_the_others_and_inputs_are_never_replaced(scanward, model, tmp_path):
    good = tmp_path / "a.txt"
    good.write_text("The biopsv showed\n")
    done = scanward("correct", "apply", good, tmp_path / "gone.txt", "--model", model, "--out", tmp_path / "out")
    assert (done.code, (tmp_path / "out" / "a.txt").read_text()) == (1, "The biopsy showed\n")
    assert "gone.txt" in done.err
    assert scanward("correct", "apply", good, "--model", model, "--out", good).code == 1
    assert good.read_text() == "The biopsv showed\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "holds no text corrector"),
        ("[1]", "is damaged"),
        ('{"kind": "scanward text corrector", "format": 9}', "newer"),
    ],
)
def test_an_unusable_model_is_named_with_its_cause(scanward, tmp_path, content, cause):
    if content:
        (tmp_path / "corrector.json").write_text(content)
    done = scanward("correct", "apply", tmp_path / "a.txt", "--model", tmp_path)
    assert (done.code, cause in done.err) == (1, True)


def test_noisy_documents_alone_train_and_grade(scanward, tmp_path):
    folder = tmp_path / "scans"
    folder.mkdir()
    for name, text in {"a": notes(40, 1), "b": notes(40, 2), "c": "The biopsv showed " + "qwv xxk " * 9}.items():
        (folder / f"{name}.txt").write_text(text, encoding="utf-8")
    grades = [row["grade"] for row in csv.DictReader(io.StringIO(scanward("correct", "grade", folder).out))]
    assert grades == ["excellent", "excellent", "unusable"]
    assert scanward("correct", "train", "--noisy", folder, "--model", tmp_path / "model").code == 0
    assert scanward("correct", "apply", folder / "c.txt", "--model", tmp_path / "model").out.startswith("The biopsy")


def test_training_needs_words_and_the_denoiser_needs_its_extra(scanward, tmp_path, monkeypatch):
    (tmp_path / "empty.txt").write_text("12 34\n")
    assert scanward("correct", "train", "--model", tmp_path / "model").code == 2
    assert "no words" in scanward("correct", "train", tmp_path / "empty.txt", "--model", tmp_path / "model").err
    monkeypatch.setitem(sys.modules, "torch", None)
    done = scanward("correct", "train", tmp_path / "empty.txt", "--denoiser", "random", "--model", tmp_path / "model")
    assert how_to_install("neural") in done.err
    assert not (tmp_path / "model").exists()
