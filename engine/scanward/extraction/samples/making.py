"""A sample from filled-in pages. It must tell nothing of a patient, so only the template's labels stay legible.

Values are rubbed out, and so is whatever differs between the pages. Every other word becomes a bar and every drawing a
smudge, which is all that registration needs. Ruled lines are kept, and so is the print of options to mark.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray
from rapidfuzz import fuzz

from scanward.extraction.marks.layout import layout_of
from scanward.extraction.marks.sample import BlankOptions
from scanward.extraction.page_text import folded
from scanward.extraction.samples.fitting import fit_to
from scanward.extraction.samples.pictures import Picture
from scanward.extraction.samples.places import Label, Places, places_of
from scanward.ocr.deskew import carried_box, inverse
from scanward.ocr.image import Image, crop, grey, resized
from scanward.odl.tree import Template
from scanward.page import Box, Page, Word

MOST_PAGES = 10
# With fewer pages than this, what they share may be one patient's signature or trace.
PAGES_TO_TRUST = 3
# A sample is kept no larger than this: the height of its print in pixels, and its area.
TALLEST_LINE, MOST_PIXELS = 28, 4_000_000
# In heights of a line.
SMUDGE, PAPER, LARGE_PRINT, LONG_RULE = 0.3, 7, 2.0, 8
SMUDGED_LINE = 6
"""Pixels of a line while pages are compared."""
DRAWN, SOLID = 30, 0.6
SAME_LABEL = 70

Tones = NDArray[np.float32]


@dataclass(frozen=True, slots=True)
class FilledPage:
    """A page's words, and the upright image that their boxes refer to."""

    page: Page
    image: Image


@dataclass(frozen=True, slots=True)
class MadeSample:
    """A sample, and the numbers of the pages that went into it, counted from 0. The others did not fit."""

    image: Image
    used: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class _Laid:
    """A page as the sample lies."""

    image: Image
    words: tuple[Word, ...]


def make_sample(template: Template, pages: Sequence[FilledPage], earlier: Picture | None = None) -> MadeSample | None:
    """For a one-page template whose zones refer to the `earlier` sample, or else to the first page.

    None where the layout is not fixed: most of the pages do not fit the first.
    """
    pages = pages[:MOST_PAGES]
    line = float(np.median([word.box.height for word in pages[0].page.words] or [TALLEST_LINE]))
    reference = earlier or _sample_of_one(template, pages[0], line)
    line *= reference.width / pages[0].page.width
    places = places_of(template, reference.width, reference.height)
    laid = {at: each for at, page in enumerate(pages) if (each := _laid(page, reference, places))}
    if 2 * len(laid) <= len(pages):
        return None
    return MadeSample(_sample_of(template, list(laid.values()), places, line), tuple(laid))


def _sample_of_one(template: Template, page: FilledPage, line: float) -> Picture:
    height, width = page.image.shape[:2]
    scale = min(TALLEST_LINE / line, (MOST_PIXELS / (width * height)) ** 0.5, 1.0)
    words = tuple(Word(word.text, word.box.scaled(scale)) for word in page.page.words)
    laid = _Laid(resized(page.image, width * scale, height * scale), words)
    return Picture(_sample_of(template, [laid], places_of(template, *laid.image.shape[1::-1]), line * scale))


def _laid(page: FilledPage, sample: Picture, places: Places) -> _Laid | None:
    fit = fit_to(sample, Picture(page.image), places.boxes)
    if fit is None:
        return None
    back, scale = inverse(fit.matrix), max(fit.enlargement, 1.0)
    words = tuple(Word(word.text, carried_box(back, word.box)) for word in page.page.words)
    return _Laid(resized(fit.registered(page.image, scale), sample.width, sample.height), words)


def _sample_of(template: Template, pages: Sequence[_Laid], places: Places, line: float) -> Image:
    layout = layout_of(template, *pages[0].image.shape[1::-1])
    options = BlankOptions(layout, [page.image for page in pages]) if layout else None
    if options:
        pages = [_Laid(options.unmarked(at, page.image), page.words) for at, page in enumerate(pages)]
    image = _smudged(pages, places, line)
    _keep_rules(image, pages, line)
    if options:
        image = options.drawn_on(image, [word.box for word in pages[0].words])
    for label in places.labels:
        if source := next((page for page in pages if _shows(page, label)), None):
            box = label.box.padded(0, label.box.height / 6)
            lighting = _paper(pages[0].image) - _paper(crop(source.image, box.padded(box.height, box.height)))
            crop(image, box)[:] = np.clip(crop(source.image, box) + lighting, 0, 255)
    return image


def _smudged(pages: Sequence[_Laid], places: Places, line: float) -> Image:
    """Each pixel is taken from a page on which it differs little from the paper, so that only shared print remains."""
    height, width = pages[0].image.shape[:2]
    scale = min(SMUDGED_LINE / line, 1.0)
    prints = []
    for page in pages:
        small = resized(_barred(page, line), width * scale, height * scale)
        printed = small.astype(np.float32) - cv2.medianBlur(small, 2 * round(PAPER * line * scale / 2) + 1)
        if len(pages) < PAGES_TO_TRUST:
            printed[_drawings(printed, line * scale)] = 0
        for box in _value_boxes(page, places, line):
            crop(printed, box.scaled(scale))[:] = 0
        prints.append(cv2.GaussianBlur(printed, (0, 0), SMUDGE * line * scale))
    stack = np.stack(prints)
    faint = np.argsort(np.abs(stack).sum(axis=3), axis=0)[len(pages) // 4]
    shared = cv2.GaussianBlur(np.take_along_axis(stack, faint[None, ..., None], axis=0)[0], (0, 0), 0.6)
    # Plain paper, since a broad patch of colour may be a map or a photo of the patient.
    return resized(np.clip(_paper(pages[0].image) + shared, 0, 255).astype(np.uint8), width, height)


def _paper(image: Image) -> Tones:
    step = 1 + min(image.shape[:2]) // 64
    return np.asarray(np.median(image[::step, ::step], axis=(0, 1)), np.float32)


def _barred(page: _Laid, line: float) -> Image:
    """Each row of pixels in a word gets the row's mean, which leaves nothing of its letters."""
    image = page.image.copy()
    for word in page.words:
        part = crop(image, word.box.padded(1, 1))
        part[:] = _paper(part) if _is_large_number(word, line) else part.mean(axis=1, keepdims=True)
    return image


def _is_large_number(word: Word, line: float) -> bool:
    return word.box.height > LARGE_PRINT * line and any(map(str.isdigit, word.text))


def _value_boxes(page: _Laid, places: Places, line: float) -> Iterator[Box]:
    """A field's exact place; in a rough zone, all but its labels; and large numbers, which a smudge would not hide."""
    yield from (box.padded(line / 2, line / 2) for box in places.spaces)
    for area in places.areas:
        yield from (box.padded(box.height / 2, box.height / 8) for box in area.values)
    for word in page.words:
        numeric = any(map(str.isdigit, word.text))
        in_zone = any(area.box.contains(word.box.cx, word.box.cy) for area in places.areas)
        is_label = any(label.box.contains(word.box.cx, word.box.cy) for label in places.labels)
        if (numeric and in_zone and not is_label) or _is_large_number(word, line):
            yield word.box.padded(line / 4, line / 4)


def _drawings(printed: Tones, line: float) -> NDArray[np.bool_]:
    """Strokes taller than print: traces, handwriting, and large digits that were not read."""
    mask = (np.abs(printed).max(axis=2) > DRAWN).astype(np.uint8)
    mask &= 1 - _rules(mask, line)
    _, parts, stats, _ = cv2.connectedComponentsWithStats(mask)
    heights, widths = stats[:, cv2.CC_STAT_HEIGHT], stats[:, cv2.CC_STAT_WIDTH]
    drawn = (heights > LARGE_PRINT * line) & (stats[:, cv2.CC_STAT_AREA] < SOLID * heights * widths)
    drawn[0] = False
    return np.asarray(cv2.dilate(drawn[parts].astype(np.uint8), np.ones((3, 3), np.uint8)) > 0)


def _rules(mask: NDArray[np.uint8], line: float) -> NDArray[np.uint8]:
    length = 2 * round(LONG_RULE * line / 2) + 1
    across, down = (
        cv2.morphologyEx(mask, cv2.MORPH_OPEN, np.ones(shape, np.uint8)) for shape in ((1, length), (length, 1))
    )
    return np.asarray(np.maximum(across, down), np.uint8)


def _keep_rules(image: Image, pages: Sequence[_Laid], line: float) -> None:
    """Thin dark lines that run straight, as the first page has them, where most pages have them too."""
    thickest = np.ones((2 * round(line / 4) + 1,) * 2, np.uint8)
    strokes = (cv2.morphologyEx(grey(page.image), cv2.MORPH_BLACKHAT, thickest) > DRAWN for page in pages)
    rules = [_rules(each.astype(np.uint8), line) for each in strokes]
    shared = 2 * sum(cv2.dilate(each, thickest).astype(int) for each in rules) > len(pages)
    kept = (rules[0] > 0) & shared
    for word in pages[0].words:  # A line through a word would keep a slice of it.
        crop(kept, word.box)[:] = False
    image[kept] = pages[0].image[kept]


def _shows(page: _Laid, label: Label) -> bool:
    """A label that is absent, or has moved, may have left its place to a patient's print."""
    there = [word for word in page.words if 2 * word.box.shared_area(label.box) > min(word.box.area, label.box.area)]
    read = folded("".join(word.text for word in there))
    return bool(read) and fuzz.partial_ratio(folded(label.text), read) >= SAME_LABEL
