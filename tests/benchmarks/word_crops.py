"""What reading doubtful words' crops again adds to text correction, on simulated scans of a set's true text.

    python tests/benchmarks/word_crops.py SET_FOLDER NEW_FOLDER [--cases N]

The scans are drawn into NEW_FOLDER, and read by Tesseract in English. This needs the Liberation and DejaVu fonts.
"""

import argparse
from pathlib import Path
from time import process_time

from rapidfuzz.distance import Levenshtein
from simulated_scans import scanned
from text_correction import words

from scanward.correction.changes import applied
from scanward.workflows.text.files import corrected, corrector_of, train_model
from scanward.workflows.text.text_files import read_text_file


def errors_and_right_words(text, truth):
    edits = Levenshtein.editops(words(text), words(truth))
    return len(edits), {block.b + at for block in edits.as_matching_blocks() for at in range(block.size)}


def measure(folder, scans, count):
    cases = (folder / "truth.txt").read_text(encoding="utf-8").split("\n\n")[:count]
    paths = [scans / f"{number}.png" for number in range(len(cases))]
    for number, (case, path) in enumerate(zip(cases, paths, strict=True)):
        scanned(case.split("\n"), number).save(path)
    files = [read_text_file(path, reader="tesseract") for path in paths]
    corrector = corrector_of(train_model([(folder / "clean.txt").read_text(encoding="utf-8")], [], [], "en")[0])
    corrector.study(file.text for file in files)
    truth = "\n".join(cases)
    before, was_right = errors_and_right_words("\n".join(file.text for file in files), truth)
    print(f"{len(cases)} pages, {len(words(truth)):,} words, {before} errors")
    ways = {
        "text alone": lambda file, _: applied(file.text, [one for one in corrector.changes(file.text) if one.sure]),
        "with crops": lambda file, path: corrected(corrector, file, path)[0],
    }
    for name, correct in ways.items():
        started = process_time()
        after, is_right = errors_and_right_words("\n".join(map(correct, files, paths)), truth)
        seconds = (process_time() - started) / len(cases)
        print(f"  {name}: {1 - after / before:.1%} removed, {len(was_right - is_right)} broken, {seconds:.1f} s a page")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", type=Path)
    parser.add_argument("scans", type=Path)
    parser.add_argument("--cases", type=int, default=8)
    arguments = parser.parse_args()
    arguments.scans.mkdir(parents=True, exist_ok=True)
    measure(arguments.set, arguments.scans, arguments.cases)
