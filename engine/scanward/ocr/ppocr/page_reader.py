"""PP-OCR, the embedded reader."""

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np
from numpy.typing import NDArray

from scanward.ocr.detection import Outline
from scanward.ocr.image import Image, resized
from scanward.ocr.ppocr import ctc, networks
from scanward.ocr.ppocr.outlines import joined, overlooked
from scanward.ocr.reader import Wanted
from scanward.ocr.words import moved, words_of_line
from scanward.page import Word

LINE_HEIGHT = 48
NARROWEST, WIDEST = 48, 4800
FLIP_WIDTH, FLIP_SAMPLE = 192, 6
# The classifier's odds that a page is upside down; and how well it must then read when turned, against as it is.
SUSPECTED, LIKELY = 0.4, 0.8
BETTER, AS_GOOD = 1.1, 0.97
LEAST_CONFIDENCE = 0.5
LEAST_STRAY_CONFIDENCE = 0.8


class PPOcr:
    """The reader that runs PP-OCR's networks through onnxruntime."""

    name = "ppocr"

    def read_page(self, image: Image, outlines: Sequence[Outline], wanted: Wanted | None = None) -> list[Word]:
        lines = joined(outlines)
        wanted = wanted or (lambda _: True)
        words = [word for outline in lines if wanted(outline.box) for word in self._read_outline(image, outline)]
        for stray in (stray for stray in overlooked(image, lines) if wanted(stray.box)):
            found = self._read_outline(image, stray)
            words += [w for w in found if w.confidence >= LEAST_STRAY_CONFIDENCE and w.text.isascii()]
        return words

    def read_lines(self, images: Sequence[Image]) -> list[list[Word]]:
        return [words_of_line(_characters(image), image) for image in images]

    def _read_outline(self, image: Image, outline: Outline) -> list[Word]:
        strip = _strip(image, outline)
        characters = _characters(strip)
        if _mean_confidence(characters) < LEAST_CONFIDENCE:
            return []
        left, top = outline.cx - strip.shape[1] / 2, outline.cy - strip.shape[0] / 2
        return [
            moved(word, left, top + (word.box.cx + left - outline.cx) * outline.slope)
            for word in words_of_line(characters, strip)
        ]


def upside_down(image: Image, outlines: Sequence[Outline]) -> bool:
    """The small classifier suspects it; the recogniser, which is dearer and surer, must agree."""
    longest = sorted(outlines, key=lambda outline: -outline.width / outline.height**2)[:FLIP_SAMPLE]
    strips = [_strip(image, replace(outline, width=min(outline.width, 10 * outline.height))) for outline in longest]
    heads = (resized(strip[:, : 5 * len(strip)], FLIP_WIDTH, LINE_HEIGHT) for strip in strips)
    votes = [networks.run(networks.FLIP_CLASSIFIER, head)[1] for head in heads]
    if not votes or np.mean(votes) < SUSPECTED:
        return False
    as_is, turned = (
        sum(character.confidence**4 for strip in strips for character in _characters(strip[::step, ::step]))
        for step in (1, -1)
    )
    return bool(turned > as_is * (AS_GOOD if np.mean(votes) > LIKELY else BETTER))


def confidences(strip: Image) -> list[float]:
    """How sure the recogniser is of each letter and digit that it finds in a line."""
    return [character.confidence for character in _characters(strip) if character.text.isalnum()]


def _strip(image: Image, outline: Outline) -> Image:
    width, height = max(round(outline.width), 1), max(round(outline.height), 1)
    left, top = outline.cx - width / 2, outline.cy - height / 2 - outline.slope * width / 2
    shear = np.array([[1, 0, round(left)], [outline.slope, 1, round(top)]])
    flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    strip = cv2.warpAffine(image, shear, (width, height), flags=flags, borderMode=cv2.BORDER_REPLICATE)
    return np.asarray(strip, np.uint8)


def frames_of(strip: Image) -> tuple[NDArray[np.float32], float]:
    """The recogniser's probabilities along a line, and how many times as wide as the line they run."""
    width = int(np.clip(8 * round(strip.shape[1] * LINE_HEIGHT / strip.shape[0] / 8), 16, WIDEST))
    line = np.full((LINE_HEIGHT, max(width, NARROWEST), 3), 128, np.uint8)
    line[:, :width] = resized(np.ascontiguousarray(strip), width, LINE_HEIGHT)
    return networks.run(networks.RECOGNISER, line), line.shape[1] / width


def _characters(strip: Image) -> list[ctc.Character]:
    frames, stretch = frames_of(strip)
    return [replace(character, place=min(character.place * stretch, 1.0)) for character in ctc.decode(frames)]


def _mean_confidence(characters: Sequence[ctc.Character]) -> float:
    return sum(character.confidence for character in characters) / max(len(characters), 1)
