"""From the recogniser's probabilities, frame by frame, to characters with their evidence."""

import unicodedata
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from scanward.ocr.ppocr import networks

BLANK = 0
LEAST_ALTERNATIVE = 0.01
MOST_ALTERNATIVES = 3


@dataclass(frozen=True, slots=True)
class Character:
    """One character that the recogniser found in a line. `place` is a share of the line's width."""

    text: str
    place: float
    confidence: float
    alternatives: tuple[tuple[str, float], ...]


@cache
def recognised_characters() -> list[str]:
    listed: str = networks.session(networks.RECOGNISER).get_modelmeta().custom_metadata_map["character"]
    # Full-width forms are the same letters and signs as their ASCII twins.
    letters = [unicodedata.normalize("NFKC", c) if "！" <= c <= "～" else c for c in listed.rstrip("\n").split("\n")]
    return ["", *letters, " "]


def decode(frames: NDArray[np.float32]) -> list[Character]:
    """The likeliest path, spaces included.

    A character that was nearly read in a gap, such as a faint point or minus, lowers its neighbours' confidence.
    """
    alphabet = recognised_characters()
    best = frames.argmax(axis=1)
    starts = np.flatnonzero(np.diff(best, prepend=-1))
    runs = [(int(a), int(b)) for a, b in zip(starts, [*starts[1:], len(best)], strict=True) if best[a] != BLANK]
    characters = []
    for number, (start, end) in enumerate(runs):
        symbol, peak = int(best[start]), start + int(frames[start:end, best[start]].argmax())
        before = runs[number - 1] if number else (0, 0)
        after = runs[number + 1] if number + 1 < len(runs) else (len(best), len(best))
        explained = list({BLANK, len(alphabet) - 1, symbol, int(best[before[0]]), int(best[after[0] % len(best)])})
        quiet = [*range(before[1], start), *range(end, after[0])]
        overlooked = 1 - float(frames[np.ix_(quiet, explained)].sum(axis=1).min()) if quiet else 0.0
        own, others = _odds(frames[peak], symbol, alphabet)
        # A character that falls between two frames shares its probability with them.
        absent = float(np.prod(1 - frames[max(start - 1, 0) : end + 1, symbol]))
        confidence = min(max(own, 1 - absent - sum(odds for _, odds in others)), 1 - overlooked)
        characters.append(Character(alphabet[symbol], (start + end) / 2 / len(best), round(confidence, 4), others))
    return characters


def _odds(frame: NDArray[np.float32], symbol: int, alphabet: list[str]) -> tuple[float, tuple[tuple[str, float], ...]]:
    odds: dict[str, float] = {}
    for index in np.flatnonzero(frame > LEAST_ALTERNATIVE):
        odds[alphabet[index]] = odds.get(alphabet[index], 0.0) + float(frame[index])
    own = odds.pop(alphabet[symbol], 0.0)
    others = sorted(((text, round(p, 3)) for text, p in odds.items() if text.strip()), key=lambda pair: -pair[1])
    return own, tuple(others[:MOST_ALTERNATIVES])
