"""The character LSTM: its noise, its training, and its say in the corrector."""

from dataclasses import replace
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scanward.correction.channel import Misreadings
from scanward.correction.corrector import Corrector
from scanward.correction.language import Counts
from scanward.correction.lstm import checkpoint as checkpoints
from scanward.correction.lstm.denoiser import DenoisedText, Denoiser
from scanward.correction.lstm.noise import Corrupter, Noise, alphabet_of, noise_rates
from scanward.correction.model import CorrectorModel
from scanward.errors import FileError
from scanward.workflows.text.files import load_corrector, save_model

SENTENCE = "the small bowel wall was thick. "
CLEAN = SENTENCE * 30
EVERY_SIZE = {("l", "1"): 0.2, ("m", "rn"): 0.2, ("ll", "H"): 0.1, ("", "'"): 0.02, ("w", ""): 0.2}


@given(st.integers())
def test_corrupted_text_stays_aligned_to_the_clean(seed):
    seen, shares = Corrupter(EVERY_SIZE.items()).corrupted(SENTENCE, Random(seed))
    assert (len(shares), "".join(shares)) == (len(seen), SENTENCE)
    assert max(map(len, shares)) <= 2


def test_mined_insertions_and_deletions_are_part_of_the_noise_and_few_windows_are_clean():
    mined = Misreadings()
    mined.add_occasions(CLEAN)
    mined.add_edits([("", "^"), ("w", "")], 20)
    corrupter = Corrupter(noise_rates(Noise.CONFUSIONS, CLEAN, alphabet_of(CLEAN, mined), mined).items())
    windows = [corrupter.corrupted(SENTENCE, Random(seed))[0] for seed in range(200)]
    assert sum("^" in window for window in windows) > 50
    assert sum(window.count("w") < SENTENCE.count("w") for window in windows) > 50
    assert windows.count(SENTENCE) < 50


def begun(steps):
    first = checkpoints.first_checkpoint(CLEAN, Noise.CONFUSIONS, steps, Misreadings())
    return replace(first, alphabet=first.alphabet + "1", rates={("l", "1"): 0.2})


@pytest.mark.needs("neural")
def test_a_training_that_is_stopped_and_stored_ends_as_one_that_was_not(tmp_path):
    from scanward.correction.lstm.training import advanced

    (tmp_path / "state").write_bytes(checkpoints.checkpoint_bytes(advanced(begun(3), CLEAN, 1)))
    resumed, whole = advanced(checkpoints.read_checkpoint(tmp_path / "state"), CLEAN, 9), advanced(begun(3), CLEAN, 9)
    assert resumed.done == whole.done == 3
    assert all((resumed.arrays[name] == array).all() for name, array in whole.arrays.items())


@pytest.mark.needs("neural")
def test_a_denoiser_rewrites_alone_and_chooses_between_the_correctors_candidates(tmp_path):
    from scanward.correction.lstm.training import advanced, finished

    trained = replace(advanced(begun(36), CLEAN, 36), restored=1.0)
    content, noisy = finished(trained), "the smal1 bowel wall was thick. ☃"
    assert DenoisedText(Denoiser(content), noisy).rewritten(0, len(noisy))[0] == SENTENCE + "☃"

    wrongly_inclined = CorrectorModel(Counts.of([CLEAN, 2 * CLEAN.replace("small", "smalt")]))
    save_model(replace(wrongly_inclined, denoiser=content), tmp_path)
    hardly_trained = replace(wrongly_inclined, denoiser=finished(replace(trained, restored=0.1)))
    assert [change.text for change in Corrector(hardly_trained).changes(noisy)] == ["smalt"]
    assert [change.text for change in load_corrector(tmp_path).changes(noisy)] == ["small"]

    (tmp_path / "denoiser.onnx").write_bytes(content[:1000])
    with pytest.raises(FileError, match=r"denoiser\.onnx: is damaged"):
        load_corrector(tmp_path)
