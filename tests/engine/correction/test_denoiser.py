from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scanward.correction.changes import applied
from scanward.correction.corrector import Corrector
from scanward.correction.language import Counts
from scanward.correction.lstm.denoiser import Denoiser
from scanward.correction.lstm.noise import PADDED, Corrupter
from scanward.correction.model import CorrectorModel
from scanward.errors import FileError
from scanward.workflows.text.files import load_corrector, save_model

WINDOW = "the small bowel wall"
CLEAN = "the small bowel wall was thick. " * 30


@given(st.integers(), st.sampled_from([None, {("l", "1"): 3.0, ("m", "rn"): 1.0, ("ll", "H"): 1.0}]))
def test_corrupted_windows_stay_aligned_to_their_text(seed, confusions):
    cells = Corrupter("abc", confusions, Random(seed)).corrupted(WINDOW)
    assert len(cells) <= PADDED
    assert WINDOW.startswith("".join(cell.right for cell in cells))
    assert all(len(cell.seen) == 1 and len(cell.right) <= 2 for cell in cells)


def test_with_confusions_they_are_the_only_substitutions():
    corrupter = Corrupter("abc", {("l", "1"): 1.0}, Random(0))
    cells = {cell for _ in range(200) for cell in corrupter.corrupted(WINDOW)}
    assert {(cell.right, cell.seen) for cell in cells if len(cell.right) == 1 and cell.right != cell.seen} == {
        ("l", "1")
    }


@pytest.mark.needs("neural")
def test_a_tiny_denoiser_is_trained_saved_and_run_through_onnxruntime(tmp_path):
    from scanward.correction.lstm.training import train_denoiser

    content = train_denoiser(CLEAN, {("l", "1"): 1.0}, steps=60)
    noisy = "the smal1 bowel\nwall was thick. ☃"
    assert applied(noisy, Denoiser(content).changes(noisy)) == "the small bowel\nwall was thick. ☃"

    undecided = Counts.of([CLEAN, CLEAN.replace("small", "smalt")])
    save_model(CorrectorModel(undecided, denoiser=content), tmp_path)
    (alone,), (combined,) = Corrector(CorrectorModel(undecided)).changes(noisy), load_corrector(tmp_path).changes(noisy)
    assert combined.text == "small"
    assert combined.confidence > alone.confidence + 0.1

    (tmp_path / "denoiser.onnx").write_bytes(content[:1000])
    with pytest.raises(FileError, match=r"denoiser\.onnx: is damaged"):
        load_corrector(tmp_path)
