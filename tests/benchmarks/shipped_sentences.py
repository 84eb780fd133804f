"""How well the shipped sentence models do, which is what a project uses until it is corrected or imports one.

    python tests/benchmarks/shipped_sentences.py SENTENCES_FOLDER

The folder has en/, fr/ and nl/, each with a test.txt: one sentence a line, and a blank line between paragraphs.
"""

import argparse
import re
from itertools import accumulate
from pathlib import Path

from scanward.prose.analysis import analyse
from scanward.prose.plain import plain_parts
from scanward.prose.training import paragraphs_of
from scanward.workflows.prose.training import SHIPPED, shipped_model

FINAL_STOP = re.compile(r"\.[\"'”’»)\] ]*$")
INNER_STOP = re.compile(r"\.[\"'”’»)\]]* (?=.*\w)")


def final_stops(text, ends):
    return {stop.start() for end in ends if (stop := FINAL_STOP.search(text[:end]))}


def measure(code, paragraphs):
    """A paragraph's last stop cannot be missed, and one inside a number or an address is never a candidate."""
    model, every, inside, wrong = shipped_model(code), 0, 0, 0
    for paragraph in paragraphs:
        text = " ".join(paragraph)
        true_ends = [length - 1 for length in accumulate(len(sentence) + 1 for sentence in paragraph)]
        found = [end for _, end in analyse(text, plain_parts(text), model).sentences]
        wrong += len(final_stops(text, true_ends) ^ final_stops(text, found))
        every, inside = every + text.count("."), inside + len(INNER_STOP.findall(text))
    print(f"{code}: {wrong} wrong; {1 - wrong / every:.2%} of all, {1 - wrong / inside:.2%} of {inside} inner ones")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    for language in SHIPPED:
        measure(language, paragraphs_of((folder / language / "test.txt").read_text(encoding="utf-8")))
