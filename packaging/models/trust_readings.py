"""Reads the drawn pages for trust.py, and keeps the readings on disk, so that fitting again costs no OCR."""

import pickle
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np
from trust_pages import Line, drawn_page
from trust_wear import WEARS

from scanward import ocr
from scanward.extraction.checks.reading.votes import text_key
from scanward.ocr.image import Image, crop
from scanward.ocr.rereading import FIRST_LOOKS, FURTHER_LOOKS
from scanward.ocr.words import moved
from scanward.odl.tree import Constant
from scanward.page import Box, Word

# Reading every value in every way would take four times as long. So all misread values are read again, and of the
# others a share that depends on the first reading's confidence. Each then stands for those that were passed over.
SHARES_READ_AGAIN = ((0.98, 0.6), (0.999, 0.35), (1.1, 0.09))
LONG = 7


@dataclass(frozen=True, slots=True)
class ReadLine:
    """A line with its first reading. It `stands_for` no value if it was not read again."""

    line: Line
    words: tuple[Word, ...]
    stands_for: float


@dataclass(frozen=True, slots=True)
class Batch:
    """One page of each kind of wear, in one picture so that Tesseract is started once, and a Rereader's cache of it."""

    png: bytes
    pages: dict[str, list[ReadLine]]
    cache: dict[str, str]

    def rereader(self) -> ocr.Rereader:
        png = np.frombuffer(self.png, np.uint8)
        return _rereader(np.asarray(cv2.imdecode(png, cv2.IMREAD_COLOR), np.uint8), self.cache)


def _rereader(picture: Image, cache: dict[str, str]) -> ocr.Rereader:
    """It cleans nothing: the picture is many pages, and their wear stands for what cleaning leaves."""
    return ocr.Rereader(lambda: picture, cache, clean=lambda image: image)


def load(number: int, folder: Path) -> Batch:
    path = folder / f"{number}.pickle"
    if not path.exists():
        save(_read(number), number, folder)
    batch: Batch = pickle.loads(path.read_bytes())
    return batch


def save(batch: Batch, number: int, folder: Path) -> None:
    unfinished = folder / f"{number}.part"
    unfinished.write_bytes(pickle.dumps(batch))
    unfinished.replace(folder / f"{number}.pickle")


def _read(number: int) -> Batch:
    drawn = [drawn_page(number * len(WEARS) + page) for page in range(len(WEARS))]
    width = max(image.shape[1] for _, image, _ in drawn)
    picture = np.vstack([np.pad(image, ((0, 0), (0, width - image.shape[1]), (0, 0)), "edge") for _, image, _ in drawn])
    chance, pages, top = np.random.default_rng(number), {}, 0
    for kind, image, lines in drawn:
        placed = (replace(line, box=line.box.moved(0, top)) for line in lines)
        pages[kind] = [_read_line(picture, line, chance.random()) for line in placed]
        top += len(image)
    cache: dict[str, str] = {}
    again = [each for lines in pages.values() for each in lines if each.stands_for]
    boxes = [Box.around(word.box for word in each.words) for each in again]
    _rereader(picture, cache).readings(boxes, (*FIRST_LOOKS, *FURTHER_LOOKS))
    return Batch(cv2.imencode(".png", picture)[1].tobytes(), pages, cache)


def _read_line(picture: Image, line: Line, lot: float) -> ReadLine:
    (found,) = ocr.get_reader().read_lines([crop(picture, line.box)])
    words = tuple(moved(word, max(int(line.box.x0), 0), max(int(line.box.y0), 0)) for word in found)
    if not words or isinstance(line.shape, Constant):
        return ReadLine(line, words, 0.0)
    share = 1.0
    if text_key("".join(word.text for word in words)) == text_key(line.text):
        confidence = min(word.confidence for word in words)
        share = next(share for below, share in SHARES_READ_AGAIN if confidence < below)
    share /= 2 if len(line.text) > LONG else 1
    return ReadLine(line, words, 1 / share if lot < share else 0.0)
