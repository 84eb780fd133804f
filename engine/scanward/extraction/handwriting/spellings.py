"""The likeliest texts in the recogniser's probabilities, where only some characters can occur."""

import string
from collections import defaultdict
from functools import cache

import numpy as np
from numpy.typing import NDArray

from scanward.ocr.ppocr.ctc import BLANK, recognised_characters

FILLER = "×"
"""The cross with which people fill the unused cells of a comb."""
DIGITS, CAPITALS = string.digits, string.ascii_uppercase
# What the reader makes of each character when a pen wrote it. It also knows Greek and Chinese.
LOOKALIKES = {
    "0": "OoQD〇。°Ø∅",
    "1": "lI|i!丨/\\()[]",
    "2": "Zz",
    "4": "yYuU",
    "5": "Ss",
    "6": "bG",
    "7": "T>",
    "8": "B&",
    "9": "gq",
    "O": "0",
    "I": "1l|",
    "S": "5",
    "Z": "2",
    "B": "8",
    "/": "1l|(",
    ".": "·、",
    ",": "、",
    "-": "—–−_一",
    ":": ";",
    FILLER: "xX✕✗χ*+メ",
}
LOOKALIKE_WEIGHT = 0.3
BEAM, LEAST_ODDS = 60, 1e-5


def spellings(frames: NDArray[np.float32], alphabet: str) -> dict[str, float]:
    """Each with its probability, by a CTC prefix search. They add up to little if the line is in another alphabet."""
    sources, weights = _folding(alphabet)
    # For each text, the odds of the paths that end in a gap and of those that end in its last character.
    beam = {"": [1.0, 0.0]}
    for gap, *odds in (frames[:, sources] @ weights).tolist():
        likely = [(character, p) for character, p in zip(alphabet, odds, strict=True) if p > LEAST_ODDS]
        longer: defaultdict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
        for text, (after_gap, after_character) in beam.items():
            longer[text][0] += (after_gap + after_character) * gap
            for character, p in likely:
                repeats = text.endswith(character)
                longer[text + character][1] += (after_gap if repeats else after_gap + after_character) * p
                longer[text][1] += after_character * p if repeats else 0.0
        beam = dict(sorted(longer.items(), key=lambda entry: -sum(entry[1]))[:BEAM])
    return {text: sum(odds) for text, odds in beam.items() if text and sum(odds)}


@cache
def _folding(alphabet: str) -> tuple[list[int], NDArray[np.float32]]:
    """The reader's characters that count, and how much each does for a gap and for each character of the alphabet."""
    rows = {BLANK: [1.0] + [0.0] * len(alphabet)}
    related = set(alphabet + alphabet.lower() + "".join(LOOKALIKES.values()) + " ")
    for number, read in enumerate(recognised_characters()):
        if read in related:
            rows[number] = [float(read == " "), *(_weight(read, meant, alphabet) for meant in alphabet)]
    return list(rows), np.array(list(rows.values()), np.float32)


def _weight(read: str, meant: str, alphabet: str) -> float:
    if read == meant or (read not in alphabet and read.upper() == meant) or (meant == FILLER and read in "xX"):
        return 1.0
    return LOOKALIKE_WEIGHT * (read in LOOKALIKES.get(meant, ""))
