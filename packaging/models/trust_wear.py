"""The ways in which printers, copiers, cameras and time spoil a page, for trust.py.

Each takes the page's ink (0 for paper, 1 for ink, in type of SIZE pixels) and a harm from 0 to 1.
"""

from collections.abc import Callable

import cv2
import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from scanward.ocr.image import Image

SIZE = 30
Ink = NDArray[np.float32]
Wear = Callable[[Ink, float, Generator], Ink]


def _plane(array: object) -> Ink:
    return np.asarray(array, np.float32)


def _blurred(ink: Ink, sigma: float) -> Ink:
    return _plane(cv2.GaussianBlur(ink, (0, 0), max(sigma, 0.1)))


def _sampled(ink: Ink, across: float, down: float) -> Ink:
    return _plane(cv2.resize(ink, None, fx=across, fy=down, interpolation=cv2.INTER_AREA))


def _spread_over(ink: Ink, coarse: object, interpolation: int = cv2.INTER_CUBIC) -> Ink:
    return _plane(cv2.resize(_plane(coarse), ink.shape[::-1], interpolation=interpolation))


def _noise(ink: Ink, across: float, down: float, chance: Generator) -> Ink:
    """Smooth noise with a spread of about 1, in patches of the given size."""
    shape = round(ink.shape[0] / down) + 1, round(ink.shape[1] / across) + 1
    return _spread_over(ink, chance.standard_normal(shape, np.float32))


def clean(ink: Ink, harm: float, chance: Generator) -> Ink:
    return _blurred(ink, 0.3 + 0.7 * harm)


def fax(ink: Ink, harm: float, chance: Generator) -> Ink:
    across = 0.95 - 0.5 * harm
    coarse = _sampled(_blurred(ink, 0.6), across, across * chance.choice((1, 0.5, 0.5)))
    black = coarse + 0.1 * _noise(coarse, 1, 1, chance) > chance.uniform(0.3, 0.62)
    return _spread_over(ink, black, cv2.INTER_NEAREST)


def out_of_focus(ink: Ink, harm: float, chance: Generator) -> Ink:
    shake = (1 + round(6 * harm * chance.random()), 1 + round(4 * harm * chance.random()))
    return _plane(cv2.blur(_blurred(ink, 0.8 + 1.8 * harm), shake))


def dot_matrix(ink: Ink, harm: float, chance: Generator) -> Ink:
    """Pins strike on a lattice; some strike weakly, and some rows not at all."""
    pitch = int(chance.choice((2, 3, 3, 4) if harm > 0.5 else (2, 3)))
    struck = _sampled(ink, 1 / pitch, 1 / pitch) > chance.uniform(0.25, 0.5)
    force = np.clip(1 - 0.5 * harm * chance.random(struck.shape), 0, 1) * (chance.random(struck.shape) > 0.22 * harm)
    force[chance.random(len(force)) < 0.12 * harm * chance.random()] = 0
    pin = np.zeros((pitch, pitch))
    pin[: max(pitch - 1, 1), : max(pitch - 1, 1)] = 1
    dots = _blurred(_plane(np.kron(struck * force, pin)), chance.uniform(0.5, 0.9))
    return _spread_over(ink, dots * chance.uniform(0.8, 1.3) / pin.mean() ** 0.6)


def thermal(ink: Ink, harm: float, chance: Generator) -> Ink:
    """It fades in patches, and in the columns of a print head's weak elements."""
    patches = _noise(ink, chance.uniform(8, 90), chance.uniform(8, 90), chance)
    columns = _noise(ink, chance.uniform(1.5, 7), len(ink), chance)
    weak = np.clip(1 - 1.5 * harm * chance.uniform(0.2, 1) * np.maximum(columns, 0), 0, 1)
    left = np.clip(1 - 0.6 * harm + 0.35 * harm * chance.random() * patches, 0.04, 1)
    return _blurred(_plane(ink * left * weak), chance.uniform(0.4, 1.0))


def dead_columns(ink: Ink, harm: float, chance: Generator) -> Ink:
    """A receipt printer's coarse type, with some elements of its head burnt out."""
    fineness = chance.uniform(0.5, 0.9)
    black = _plane(_sampled(ink, fineness, fineness) > chance.uniform(0.3, 0.5))
    dead = chance.random(black.shape[1]) < 0.14 * harm
    black[:, dead | (np.roll(dead, 1) & (chance.random() < 0.5))] *= chance.uniform(0, 0.35)
    return _blurred(_spread_over(ink, black * chance.uniform(0.5, 1), cv2.INTER_LINEAR), 0.6)


def flaking(ink: Ink, harm: float, chance: Generator) -> Ink:
    grain = chance.uniform(1.5, 5)
    kept = np.clip(2 * (_noise(ink, grain, grain, chance) + 1.9 - 1.6 * harm), 0, 1)
    return _blurred(_plane(ink * kept), 0.6)


def specks(ink: Ink, harm: float, chance: Generator) -> Ink:
    dirty = ink.copy()
    for _ in range(round(ink.size * harm / 350)):
        place = int(chance.integers(ink.shape[1])), int(chance.integers(len(ink)))
        cv2.circle(dirty, place, int(chance.choice((0, 1, 1, 1, 2))), (float(chance.random() < 0.7),), -1)
    return _blurred(dirty, 0.5)


def photocopy(ink: Ink, harm: float, chance: Generator) -> Ink:
    """Each generation thickens the strokes further, or thins them."""
    level = 0.42 + harm * chance.uniform(-0.2, 0.14)
    for _ in range(2):
        seen = _blurred(ink, 0.7 + 0.7 * harm) + (0.03 + 0.06 * harm) * _noise(ink, 2, 2, chance)
        ink = _plane(np.clip(0.5 + 6 * (seen - level), 0, 1))
    return ink


WEARS: dict[str, Wear] = {
    "clean": clean,
    "fax": fax,
    "low resolution": clean,
    "photo": out_of_focus,
    "dot matrix": dot_matrix,
    "thermal": thermal,
    "old thermal": lambda ink, harm, chance: thermal(ink, 0.5 + 0.5 * harm, chance),
    "receipt": dead_columns,
    "flaking": flaking,
    "specks": specks,
    "photocopy": photocopy,
    "jpeg": clean,
    "grid": clean,
    "screen": clean,
}
SMALL_PRINT = ("low resolution", "screen", "jpeg", "grid")


def scanned(ink: Ink, kind: str, harm: float, chance: Generator) -> tuple[Image, float]:
    """The picture of a page of this kind, and its scale. One page in four has a little of a second wear."""
    ink = WEARS[kind](ink, harm, chance)
    if kind != "clean" and chance.random() < 0.25:
        ink = WEARS[str(chance.choice(list(WEARS)))](ink, 0.3 * chance.random(), chance)
    scale = chance.uniform(0.55, 1.15)
    if kind in SMALL_PRINT:
        scale = 0.6 - (0.39 if kind == "low resolution" else 0.28) * harm
    ink = np.clip(_sampled(ink, scale, scale), 0, 1)
    paper, colour = _paper(ink, kind, harm, chance), chance.uniform(0, 60) + chance.uniform(0, 20, 3)
    if kind == "screen":
        colour = chance.uniform(150, 255, 3)
    picture = paper + ink[..., None] * (_plane(colour) - paper)
    grain = chance.uniform(0, 3) if kind == "clean" else chance.uniform(1, 4 + 6 * harm)
    picture += grain * _noise(ink, 1, 1, chance)[..., None]
    quality = round(30 - 24 * harm if kind == "jpeg" else chance.uniform(45, 95))
    _, packed = cv2.imencode(".jpg", np.clip(picture, 0, 255).astype(np.uint8), (cv2.IMWRITE_JPEG_QUALITY, quality))
    return np.asarray(cv2.imdecode(packed, cv2.IMREAD_COLOR), np.uint8), scale


def _paper(ink: Ink, kind: str, harm: float, chance: Generator) -> Ink:
    tone = chance.uniform(0, 60) if kind == "screen" else 255 - 75 * chance.random() ** 2
    paper = np.full((*ink.shape, 3), tone, np.float32)
    if kind == "photo":
        paper *= np.clip(0.8 + 0.15 * _noise(ink, 200, 300, chance), 0.35, 1)[..., None]
    if kind == "grid":
        step = int(chance.integers(4, 9))
        tint = _plane((0.05, 0.45, 0.45) if chance.random() < 0.7 else (0.35, 0.35, 0.35)) * (0.4 + harm)
        for every, strength in ((step, 0.5), (5 * step, 1.0)):
            paper[::every] = paper[:, ::every] = tone * (1 - strength * tint)
    return paper
