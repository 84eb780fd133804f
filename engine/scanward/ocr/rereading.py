"""Second readings of a value's crop: prepared otherwise, and by the other reader."""

import json
from collections import ChainMap
from collections.abc import Callable, Iterator, MutableMapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from scanward.errors import FileError, PasswordError, ProjectError, ReaderError
from scanward.ocr.cleaning import cleaned
from scanward.ocr.cleaning.covers import hid_print
from scanward.ocr.fraction_signs import ends_in_denominator
from scanward.ocr.image import Image, crop, resized
from scanward.ocr.ink.comparison import mismatches
from scanward.ocr.ink.crops import digit_crops, symbol_crop
from scanward.ocr.ink.darkness import deepened
from scanward.ocr.ink.terms import Mismatch, MismatchKind, Passage
from scanward.ocr.legibility import Legibility, legibility
from scanward.ocr.prepare import evened, has_coloured_grid, without_grid
from scanward.ocr.reader import Reader
from scanward.ocr.reading import available_readers, get_reader
from scanward.ocr.strokes import Redrawing, from_afar, smoothed, thickened
from scanward.ocr.unread_print import has_marks, is_bare, is_dash
from scanward.page import Box

# In heights of a value's box: the paper round it in a crop.
MARGIN_ACROSS, MARGIN_DOWN = 0.35, 0.22
CROP_HEIGHT = 48
LOCKED = "its ink could not be checked, because the scan needs its password"
MISSING = "its ink could not be checked, because the scan is missing or cannot be opened"
READER_FAILED = "it could not be read a second time, because the reader failed"


@dataclass(frozen=True, slots=True)
class Reading:
    """One more reading of a crop, with a confidence for each character of `text`, or why there is none."""

    reader: str
    text: str
    confidences: tuple[float, ...]
    failure: str = ""


class UncheckedError(Exception):
    """A look at the ink that could not be taken. Its text says why, in words for a reviewer."""


@dataclass(frozen=True, slots=True)
class Look:
    """A reader and a way to prepare the crop for it.

    Readings are stored under the name of `redrawn`, so a function that changes must change its name.
    """

    reader: str
    stretch: float = 1.0
    cleaned: bool = False
    redrawn: Redrawing | None = None


# Stretching gives the recogniser more frames for each character, so that it drops fewer thin ones.
FIRST_LOOKS = (Look("ppocr", stretch=1.4),)
# Most of these redraw the strokes, so that broken or faint print is not misread in the same way again.
FURTHER_LOOKS = (
    Look("ppocr", cleaned=True),
    Look("ppocr", stretch=1.2, redrawn=thickened),
    Look("ppocr", stretch=1.4, redrawn=from_afar),
    Look("tesseract", cleaned=True, redrawn=smoothed),
)
# For words of running text, of which there are many.
WORD_LOOKS = (Look("ppocr", stretch=1.4), Look("ppocr", cleaned=True, redrawn=smoothed))


class _Scoped(MutableMapping[str, str]):
    """The entries of a cache whose keys have a prefix."""

    def __init__(self, cache: MutableMapping[str, str], scope: str) -> None:
        self._cache, self._prefix = cache, f"{scope}: "

    def __getitem__(self, key: str) -> str:
        return self._cache[self._prefix + key]

    def __setitem__(self, key: str, answer: str) -> None:
        self._cache[self._prefix + key] = answer

    def __delitem__(self, key: str) -> None:
        del self._cache[self._prefix + key]

    def __iter__(self) -> Iterator[str]:
        return (key.removeprefix(self._prefix) for key in self._cache if key.startswith(self._prefix))

    def __len__(self) -> int:
        return sum(1 for _ in self)


class Rereader:
    """Reads crops of one page. The image is loaded only when `cache` lacks an answer.

    `failed` says whether any check could not be made, so that the page is worth another try later.
    `clean` turns the upright image into the pixels that the page was read from; see `reading.cleaned_upright`.
    `background` gives a typed page as it is drawn without its text.
    `scope` tells the answers from those about another image of the page, in the same cache.
    """

    def __init__(
        self,
        load_upright_image: Callable[[], Image],
        cache: MutableMapping[str, str] | None = None,
        *,
        language: str = "en",
        readers: Sequence[str] | None = None,
        clean: Callable[[Image], Image] = cleaned,
        background: Callable[[], Image | None] = lambda: None,
        scope: str = "",
    ) -> None:
        self._clean, self._load_background = clean, background
        self._load, self._language = load_upright_image, language
        if cache is not None and scope:
            cache = _Scoped(cache, scope)
        self._cache = ChainMap[str, str]({}, {} if cache is None else cache)
        self._readers = available_readers() if readers is None else readers
        self._loaded: Image | None = None
        self._why_not_loaded = ""
        self.failed = False

    def readings(self, boxes: Sequence[Box], looks: Sequence[Look]) -> list[list[Reading]]:
        """For each box, what each look saw. A second reader that is not installed gives no reading."""
        found: list[list[Reading]] = [[] for _ in boxes]
        for look in looks:
            failure = self._look({_key(look, box): box for box in boxes if _key(look, box) not in self._cache}, look)
            for box, readings in zip(boxes, found, strict=True):
                if stored := self._cache.get(_key(look, box)):
                    readings.append(_reading(look, stored))
                elif failure:
                    readings.append(Reading(look.reader, "", (), failure))
        return found

    def legibility(self, box: Box) -> Legibility:
        """How well the words in the box are printed. May raise UncheckedError."""
        with_margin = box.padded(MARGIN_DOWN * box.height, MARGIN_DOWN * box.height)
        key = _key(Look("legibility"), box)
        return Legibility(*self._answer(key, lambda: legibility(crop(self._cleaned, with_margin))))

    def inked(self, box: Box) -> bool:
        """Whether anything like a character is printed in the box. May raise UncheckedError."""
        return self._shows("ink", has_marks, box)

    def shows_dash(self, box: Box) -> bool:
        """Whether a lone dash is all that is printed in the box. May raise UncheckedError."""
        return self._shows("dash", is_dash, box)

    def holds_only_type(self, box: Box) -> bool:
        """Whether nothing but the file's own text is drawn in the box. False where that cannot be known."""
        key = _key(Look("bare"), box)
        if key not in self._cache and self._background is not None:
            self._keep(key, is_bare(crop(self._background, box)))
        return bool(json.loads(self._cache.get(key, "false")))

    def mismatches(self, passage: Passage) -> list[Mismatch]:
        """Where the ink differs from what was read in it, the gravest first. May raise UncheckedError."""

        def found() -> list[object]:
            return [[each.kind, each.box.corners, each.index] for each in mismatches(self._image, passage)]

        stored = self._answer(f"strokes {passage.digest}", found)
        return [Mismatch(MismatchKind(kind), Box(*corners), index) for kind, corners, index in stored]

    def digit_crops(self, passage: Passage) -> list[str]:
        """A picture of each digit of the value. May raise UncheckedError."""
        return list(self._answer(f"digits {passage.digest}", lambda: digit_crops(self._image, passage)))

    def symbol(self, passage: Passage, blot: Box) -> str:
        """The side and picture of a blot, if it may be a printed symbol such as ♥. May raise UncheckedError."""
        return str(self._answer(f"symbol {passage.digest}", lambda: symbol_crop(self._image, passage, blot)))

    def faded_text(self, box: Box) -> str:
        """What the box says when its palest strokes are made as dark as the rest. May raise UncheckedError."""

        def read(image: Image) -> str:
            (words,) = get_reader("ppocr").read_lines([deepened(image, box)])
            return " ".join(word.text for word in words)

        return str(self.studied("faded", box, read))

    def studied(self, name: str, box: Box, study: Callable[[Image], object]) -> Any:
        """What `study` makes of the page, as JSON, kept under the name and the box. May raise UncheckedError."""
        return self._answer(_key(Look(name), box), lambda: study(self._image))

    def was_covered(self, box: Box) -> bool:
        """Whether cleaning took dirt from the box that may have hidden a stroke. May raise UncheckedError."""
        return self._shows("covered", lambda original: hid_print(original, crop(self._cleaned, box)), box)

    def ends_in_fraction(self, box: Box) -> bool:
        """Whether the print in the box ends in a sign such as ½. May raise UncheckedError."""
        return self._shows("fraction", ends_in_denominator, box)

    @property
    def _image(self) -> Image:
        if self._loaded is None and not self._why_not_loaded:
            try:
                self._loaded = self._load()
            except ProjectError:
                raise
            except FileError as error:
                self._why_not_loaded = LOCKED if isinstance(error, PasswordError) else MISSING
        if self._loaded is None:
            self.failed = True
            raise UncheckedError(self._why_not_loaded)
        return self._loaded

    @cached_property
    def _background(self) -> Image | None:
        try:
            return self._load_background()
        except ProjectError:
            raise
        except FileError:  # The check that is made in its place says why.
            return None

    @cached_property
    def _cleaned(self) -> Image:
        """The pixels that readers get. It is `_image` itself where there was nothing to clean."""
        return self._clean(self._image)

    def _shows(self, name: str, test: Callable[[Image], bool], box: Box) -> bool:
        return bool(self.studied(name, box, lambda image: test(crop(image, box))))

    def _answer(self, key: str, work_out: Callable[[], object]) -> Any:
        """From the cache, as JSON gives it back. It is worked out only the first time."""
        if key not in self._cache:
            try:
                self._keep(key, work_out())
            except ReaderError as error:
                self.failed = True
                raise UncheckedError(READER_FAILED) from error
        return json.loads(self._cache[key])

    def _keep(self, key: str, answer: object) -> None:
        """In memory too, since the cache of a read-only project keeps nothing."""
        for cache in self._cache.maps:
            cache[key] = json.dumps(answer)

    def _look(self, boxes: dict[str, Box], look: Look) -> str:
        """Returns why it failed, if it did."""
        if not boxes or look.reader not in self._readers:
            return ""
        reader = None
        try:
            reader = get_reader(look.reader, self._language)
            self._read(reader, look, boxes)
        except UncheckedError as error:
            return str(error)
        except ReaderError:
            if reader is None and look.reader == "tesseract":  # It is optional, and so is each of its languages.
                return ""
            self.failed = True
            return READER_FAILED
        return ""

    def _read(self, reader: Reader, look: Look, boxes: dict[str, Box]) -> None:
        lines = reader.read_lines([self._prepared(box, look) for box in boxes.values()])
        for key, words in zip(boxes, lines, strict=True):
            confidences = [c for word in words for c in (*(glyph.confidence for glyph in word.glyphs), 1.0)][:-1]
            self._keep(key, [" ".join(word.text for word in words), confidences])

    def _prepared(self, box: Box, look: Look) -> Image:
        part = crop(self._cleaned, box.padded(MARGIN_ACROSS * box.height, MARGIN_DOWN * box.height))
        part = resized(part, part.shape[1] * look.stretch * CROP_HEIGHT / part.shape[0], CROP_HEIGHT)
        if look.cleaned:
            part = without_grid(part) if has_coloured_grid(part) else evened(part, CROP_HEIGHT)
        if look.redrawn:
            part = look.redrawn(part if look.cleaned else evened(part, CROP_HEIGHT))
        if look.reader == "tesseract":
            return np.pad(part, ((12, 12), (16, 16), (0, 0)), constant_values=255)
        return part


def _key(look: Look, box: Box) -> str:
    preparation = f"{int(look.cleaned)}{look.redrawn.__name__ if look.redrawn else ''}"
    return " ".join([look.reader, f"{look.stretch:g}", preparation, *(f"{e:.0f}" for e in box.corners)])


def _reading(look: Look, stored: str) -> Reading:
    text, confidences = json.loads(stored)
    return Reading(look.reader, text, tuple(confidences))
