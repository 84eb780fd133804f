"""Reading a page or a part of one, with whichever reader."""

from functools import cache

import numpy as np

from scanward.errors import ReaderError
from scanward.ocr import tesseract
from scanward.ocr.cleaning import cleaned
from scanward.ocr.detection import Outline, detect
from scanward.ocr.geometry.deskew import posed, runs_sideways, upright
from scanward.ocr.geometry.tilt import tilt
from scanward.ocr.image import Image, crop, crop_corner
from scanward.ocr.ppocr.page_reader import PPOcr, upside_down
from scanward.ocr.reader import Reader, Wanted
from scanward.ocr.words import in_rows, moved
from scanward.page import Box, Page, Pose, Word

READERS = ("ppocr", "tesseract")
LEAST_CONFIDENCE = 0.3
"""For words in a drawn box where the detector found none."""


def available_readers() -> tuple[str, ...]:
    return READERS if tesseract.installed() else ("ppocr",)


def reader_languages(name: str) -> tuple[str, ...]:
    """PP-OCR has one model for all its languages, so it offers no choice."""
    return tesseract.languages() if name == "tesseract" else ()


@cache
def get_reader(name: str = "auto", language: str = "en") -> Reader:
    if name in ("auto", "ppocr"):
        return PPOcr()
    if name == "tesseract":
        return tesseract.Tesseract(language)
    raise ReaderError(f"There is no reader '{name}'. Choose ppocr or tesseract.")


def find_pose(image: Image, turns: int | None = None) -> tuple[Pose, list[Outline]]:
    """How to make the page upright, and where its print then lies. It is the same for every reader."""
    outlines = detect(image)
    if turns is None:
        turns = int(runs_sideways(outlines))
        turns += 2 * upside_down(upright(image, Pose(turns)), posed(outlines, image, Pose(turns)))
    turned = upright(image, Pose(turns % 4))
    if turns % 4:
        outlines = detect(turned)
    skew, keystone = tilt(turned, outlines)
    return Pose(turns % 4, skew, keystone), posed(outlines, turned, Pose(0, skew, keystone))


class Scan:
    """A file's image, made upright and ready to be read, whole or in parts. `cleaned` is `image` without its dirt."""

    def __init__(self, image: Image, reader: Reader, turns: int | None = None, pose: Pose | None = None) -> None:
        clean = cleaned(image)
        if pose is None:
            self._pose, self._outlines = find_pose(clean, turns)
        else:
            self._pose, self._outlines = pose, detect(upright(clean, pose))
        self.image, self.reader = upright(image, self._pose), reader
        self.cleaned = self.image if clean is image else upright(clean, self._pose)

    def read(self, wanted: Wanted | None = None, earlier: Page | None = None) -> Page:
        """The wanted words, together with those of an earlier part."""
        words = [*(earlier.words if earlier else ()), *self.reader.read_page(self.cleaned, self._outlines, wanted)]
        return Page(self.image.shape[1], self.image.shape[0], in_rows(words), self.reader.name, self._pose)


def cleaned_upright(image: Image, pose: Pose, upright_image: Image) -> Image:
    """`Scan.cleaned` for a page that was read earlier. It is cleaned before it is levelled, which tilts its streaks."""
    clean = cleaned(image)
    return upright_image if clean is image else upright(clean, pose)


def read_page(image: Image, reader: Reader, *, turns: int | None = None) -> Page:
    """The words of a file's image. Its orientation is found, unless `turns` gives it."""
    return Scan(image, reader, turns).read()


def read_box(image: Image, box: Box, reader: Reader) -> tuple[Word, ...]:
    """The words in a box drawn on the upright page: one line, or several."""
    part = np.ascontiguousarray(crop(image, box))
    words = reader.read_page(part, detect(part))
    words = words or [word for word in reader.read_lines([part])[0] if word.confidence > LEAST_CONFIDENCE]
    return in_rows([moved(word, *crop_corner(box)) for word in words])
