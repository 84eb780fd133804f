"""Measures the text corrector: errors removed, right words broken, speed, and the denoiser alone and combined.

    python tests/benchmarks/text_correction.py SET_FOLDER... [--denoiser confusions|random --keep FOLDER] [--long]

Each set holds clean.txt, ocr.txt and truth.txt, the last two line for line. With --denoiser, one is trained as the
window trains it (this needs the `neural` extra); --keep stores it and its checkpoint, and reuses what is there.
"""

import argparse
import re
from dataclasses import replace
from pathlib import Path
from random import Random
from time import process_time

from rapidfuzz.distance import Levenshtein

from scanward.correction.changes import TextChange, applied
from scanward.correction.corrector import SURE
from scanward.correction.lstm.noise import Noise
from scanward.correction.lstm.witness import DenoiserWitness
from scanward.correction.pieces import passages, words_of
from scanward.correction.safety import hold_reason
from scanward.workflows.text import denoiser as text_denoiser
from scanward.workflows.text.files import corrector_of, train_model

SLIPS = {"l": "i", "o": "a", "e": "c", "m": "rn", "f": "t"}


def words(line):
    return [word for token in line.split() if (word := re.sub(r"^[\W_]+|[\W_]+$", "", token))]


def errors_and_right_words(text, truth):
    errors, right = 0, set()
    for number, (line, true_line) in enumerate(zip(text.split("\n"), truth.split("\n"), strict=True)):
        edits = Levenshtein.editops(words(line), words(true_line))
        errors += len(edits)
        right |= {(number, block.b + at) for block in edits.as_matching_blocks() for at in range(block.size)}
    return errors, right


def report(name, noisy, truth, changes):
    (before, was_right), (after, is_right) = (
        errors_and_right_words(text, truth) for text in (noisy, applied(noisy, changes))
    )
    print(f"  {name}: {1 - after / before:.1%} of errors removed, {len(was_right - is_right)} right words broken")


def measure(folder, noises, keep):
    clean, noisy, truth = ((folder / f"{name}.txt").read_text(encoding="utf-8") for name in ("clean", "ocr", "truth"))
    times = [process_time()]
    model, _ = train_model([clean], [], [], "en")
    times.append(process_time())
    corrector = corrector_of(model)
    times.append(process_time())
    corrector.study([noisy])
    times.append(process_time())
    changes = corrector.changes(noisy)
    times.append(process_time())
    training, loading, studying, correcting = (times[at + 1] - times[at] for at in range(4))
    count = len(noisy.split())
    print(f"{folder.name}: trained on {len(clean.split()):,} words in {training:.1f} s, loaded in {loading:.1f} s")
    print(f"  {count / correcting:,.0f} words a second; {count / (studying + correcting):,.0f} with mining")
    report("default", noisy, truth, [change for change in changes if change.sure])
    report(f"with its {sum(not change.sure for change in changes)} proposals accepted", noisy, truth, changes)
    on_clean = corrector_of(model)
    on_clean.study([truth])
    broken = sum(change.sure and any(map(str.isalnum, change.seen)) for change in on_clean.changes(truth))
    print(f"  on the true text: {broken} of {len(truth.split()):,} words changed")
    for noise in noises:
        kept = keep / f"{folder.name}-{noise}.onnx"
        if not kept.exists():
            kept.write_bytes(
                text_denoiser.train([clean], corrector.findings.mined, noise, None, kept.with_suffix(".npz"))
            )
        measure_denoiser(f"{noise} noise", corrector_of(replace(model, denoiser=kept.read_bytes())), noisy, truth)


def measure_denoiser(name, corrector, noisy, truth):
    alone = list(rewritten_words(corrector, noisy))
    report(f"{name}, alone", noisy, truth, [change for change in alone if change.confidence >= SURE])
    to_words = [
        change
        for change in alone
        if not all(map(corrector.knows, words_of(change.seen))) and all(map(corrector.knows, words_of(change.text)))
    ]
    report(f"{name}, alone, non-words to words only", noisy, truth, to_words)
    corrector.study([noisy])
    started = process_time()
    sure = [change for change in corrector.changes(noisy) if change.sure]
    speed = len(noisy.split()) / (process_time() - started)
    report(f"{name}, combined ({speed:,.0f} words a second)", noisy, truth, sure)


def rewritten_words(corrector, noisy):
    """What the denoiser writes for each word between spaces, where the safety rules allow it."""
    found = passages(noisy)
    witness, runs = DenoiserWitness(corrector.denoiser, found), []
    for piece in (piece for passage in found for piece in passage):
        if piece.gap or not runs:
            runs.append([])
        runs[-1].append(piece)
    for run in runs:
        (text, chance), start, end = witness.rewritten(run), run[0].start, run[-1].end
        if text != noisy[start:end] and text.strip() and not hold_reason(noisy, start, end, text, ()):
            yield TextChange(start, end, noisy[start:end], text, chance)


def measure_long_text(folder):
    """Speed where mining is a small part: the last quarter of the clean text, corrupted, with the rest to train on."""
    lines = (folder / "clean.txt").read_text(encoding="utf-8").split("\n")
    random, cut = Random(0), len(lines) * 3 // 4
    noisy = re.sub(
        f"[{''.join(SLIPS)}]",
        lambda found: SLIPS[found[0]] if random.random() < 0.04 else found[0],
        "\n".join(lines[cut:]),
    )
    corrector, started = corrector_of(train_model(["\n".join(lines[:cut])], [], [], "en")[0]), process_time()
    corrector.study([noisy])
    corrector.changes(noisy)
    count = len(noisy.split())
    print(f"{folder.name}: {count:,} words at {count / (process_time() - started):,.0f} a second, with mining")


def measure_without_clean_text(folder):
    noisy, truth = ((folder / f"{name}.txt").read_text(encoding="utf-8") for name in ("ocr", "truth"))
    corrector = corrector_of(train_model([], [], noisy.split("\n\n"), "en")[0])
    corrector.study([noisy])
    report("without clean text", noisy, truth, [change for change in corrector.changes(noisy) if change.sure])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="+", type=Path)
    parser.add_argument("--denoiser", type=Noise, action="append", default=[])
    parser.add_argument("--keep", type=Path, default=Path("denoisers"))
    parser.add_argument("--long", action="store_true", help="only the speed on a long text")
    arguments = parser.parse_args()
    for set_folder in arguments.sets:
        if arguments.long:
            measure_long_text(set_folder)
        else:
            measure(set_folder, arguments.denoiser, arguments.keep)
            measure_without_clean_text(set_folder)
