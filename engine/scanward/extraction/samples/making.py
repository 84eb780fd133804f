"""A sample from filled-in pages. It must tell nothing of a patient, so only the template's labels stay legible.

Values are rubbed out, and so is whatever differs between the pages. Every other word becomes a bar and every drawing a
smudge, which is all that registration needs. Ruled lines are kept, and so is the print of options to mark.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import cv2
import numpy as np
from rapidfuzz import fuzz

from scanward.extraction.field_types.kinds import has_digit
from scanward.extraction.marks.layout import layout_of
from scanward.extraction.marks.sample import BlankOptions
from scanward.extraction.page_text import folded
from scanward.extraction.samples.fitting import fit_to
from scanward.extraction.samples.pictures import RegistrationImage
from scanward.extraction.samples.places import Places, SampleLabel, places_of
from scanward.ocr.geometry.deskew import carried_box, inverse
from scanward.ocr.image import Image, Mask, Plane, crop, grey, rescaled, resized
from scanward.ocr.masks import grown, odd, straight_lines
from scanward.odl.tree import Template
from scanward.page import Box, Page, Word

MOST_PAGES = 10
# With fewer pages than this, what they share may be one patient's signature or trace.
PAGES_TO_TRUST = 3
# A sample is kept no larger than this: the height of its print in pixels, and its area.
TALLEST_LINE, MOST_PIXELS = 28, 4_000_000
WORTH_SHRINKING = 0.8
# In heights of a line.
SMUDGE, PAPER, LARGE_PRINT, LONG_RULE = 0.3, 7, 2.0, 8
OVER_SMALL_PRINT = 1.25
"""Ordinary print is at most this much higher than the smallest fifth of the words."""
SMUDGED_LINE = 6
"""Pixels of a line while pages are compared."""
# A stroke: its least contrast in grey levels, and its core as a share of that. Last, how full a solid shape is.
DRAWN, CORE, SOLID = 30, 0.6, 0.6
SAME_LABEL = 70
"""How alike, in percent, a label must be read."""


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
class _AlignedPage:
    """A page as the sample lies."""

    image: Image
    words: tuple[Word, ...]


def make_sample(
    template: Template, pages: Sequence[FilledPage], earlier: RegistrationImage | None = None
) -> MadeSample | None:
    """For a one-page template whose zones refer to the `earlier` sample, or else to the first page.

    None where the layout is not fixed: most of the pages do not fit the first.
    """
    pages = pages[:MOST_PAGES]
    reference = reference_of(pages[0], earlier)
    line = _line_of(pages[0]) * reference.width / pages[0].page.width
    places = places_of(template, reference.width, reference.height)
    aligned = {at: each for at, page in enumerate(pages) if (each := _aligned(page, reference, places))}
    if 2 * len(aligned) <= len(pages):
        return None
    image = _sample_of(template, list(aligned.values()), places, line, reference if earlier else None)
    return MadeSample(image, tuple(aligned))


def reference_of(page: FilledPage, earlier: RegistrationImage | None = None) -> RegistrationImage:
    """The `earlier` picture, or else the page, at the size that a sample has. It is not blanked, so is never stored."""
    own = earlier or RegistrationImage(page.image)
    line = _line_of(page) * own.width / page.page.width
    scale = min(TALLEST_LINE / line, (MOST_PIXELS / (own.width * own.height)) ** 0.5)
    return RegistrationImage(rescaled(own.image, scale)) if scale < WORTH_SHRINKING else own


def _line_of(page: FilledPage) -> float:
    """The height of its ordinary print. On a blurred screen, only the large numbers may have been read."""
    heights = [word.box.height for word in page.page.words] or [TALLEST_LINE]
    return max(min(float(np.median(heights)), OVER_SMALL_PRINT * float(np.quantile(heights, 0.2))), 1.0)


def _aligned(page: FilledPage, sample: RegistrationImage, places: Places) -> _AlignedPage | None:
    fit = fit_to(sample, RegistrationImage(page.image), places.boxes)
    if fit is None:
        return None
    back, scale = inverse(fit.matrix), max(fit.enlargement, 1.0)
    words = tuple(Word(word.text, carried_box(back, word.box)) for word in page.page.words)
    return _AlignedPage(resized(fit.registered(page.image, scale), sample.width, sample.height), words)


def _sample_of(
    template: Template, pages: Sequence[_AlignedPage], places: Places, line: float, earlier: RegistrationImage | None
) -> Image:
    """A label too small for the whole page's reading is taken from the picture on which it was placed."""
    layout = layout_of(template, *pages[0].image.shape[1::-1])
    options = BlankOptions(layout, [page.image for page in pages]) if layout else None
    if options:
        pages = [_AlignedPage(options.unmarked(at, page.image), page.words) for at, page in enumerate(pages)]
    image = _smudged(pages, places, line)
    _keep_rules(image, pages, line)
    if options:
        image = options.drawn_on(image, [word.box for word in pages[0].words])
    blank = image.copy()
    for label in places.labels:
        source = next((page.image for page in pages if _shows(page, label)), earlier.image if earlier else None)
        if source is not None:
            box = label.box.padded(0, label.box.height / 6)
            lighting = _paper(pages[0].image) - _paper(crop(source, box.padded(box.height, box.height)))
            crop(image, box)[:] = np.clip(crop(source, box) + lighting, 0, 255)
    for value in (box for area in places.areas for box in area.values):  # A label's margin may reach into one.
        crop(image, value)[:] = crop(blank, value)
    return image


def _smudged(pages: Sequence[_AlignedPage], places: Places, line: float) -> Image:
    """Each pixel is taken from a page on which it differs little from the paper, so that only shared print remains."""
    height, width = pages[0].image.shape[:2]
    scale = min(SMUDGED_LINE / line, 1.0)
    prints = []
    for page in pages:
        small = rescaled(_barred(page, line), scale)
        printed = small.astype(np.float32) - cv2.medianBlur(small, odd(PAPER * line * scale))
        suspect = np.full(printed.shape[:2], len(pages) < PAGES_TO_TRUST)
        for word in (word for word in page.words if _is_large(word, line)):
            crop(suspect, word.box.scaled(scale).padded(2, 2))[:] = True
        printed[_drawings(printed, line * scale) & suspect] = 0
        for box in _value_boxes(page, places, line):
            crop(printed, box.scaled(scale))[:] = 0
        prints.append(cv2.GaussianBlur(printed, (0, 0), SMUDGE * line * scale))
    stack = np.stack(prints)
    faint = np.argsort(np.abs(stack).sum(axis=3), axis=0)[len(pages) // 4]
    shared = cv2.GaussianBlur(np.take_along_axis(stack, faint[None, ..., None], axis=0)[0], (0, 0), 0.6)
    # Plain paper, since a broad patch of colour may be a map or a photo of the patient.
    return resized(np.clip(_paper(pages[0].image) + shared, 0, 255).astype(np.uint8), width, height)


def _paper(image: Image) -> Plane:
    step = 1 + min(image.shape[:2]) // 64
    return np.asarray(np.median(image[::step, ::step], axis=(0, 1)), np.float32)


def _barred(page: _AlignedPage, line: float) -> Image:
    """Each row of pixels in a word gets the row's mean, which leaves nothing of its letters."""
    image = page.image.copy()
    for word in (word for word in page.words if not _is_large(word, line) or _is_large_print(word, line)):
        part = crop(image, word.box.padded(1, 1))
        part[:] = _paper(part) if _is_large(word, line) and has_digit(word.text) else part.mean(axis=1, keepdims=True)
    return image


def _is_large(word: Word, line: float) -> bool:
    """A trace, too, is read as a large word. Its box takes in small print that is the form's."""
    return word.box.height > LARGE_PRINT * line


def _is_large_print(word: Word, line: float) -> bool:
    return _is_large(word, line) and word.box.width < len(word.text) * word.box.height


def _value_boxes(page: _AlignedPage, places: Places, line: float) -> Iterator[Box]:
    """A field's exact place; in a rough zone, all but its labels."""
    yield from (box.padded(line / 2, line / 2) for box in places.spaces)
    for area in places.areas:
        yield from (box.padded(min(box.height / 2, line / 2), line / 8) for box in area.values)
    for word in page.words:
        numeric = has_digit(word.text)
        in_zone = any(area.box.contains(word.box.cx, word.box.cy) for area in places.areas)
        is_label = any(label.box.contains(word.box.cx, word.box.cy) for label in places.labels)
        if numeric and in_zone and not (is_label or _is_large(word, line)):
            yield word.box.padded(line / 4, line / 4)


def _drawings(printed: Plane, line: float) -> Mask:
    """Strokes taller than print: traces, handwriting, and large digits that were not read."""
    strength = np.abs(printed).max(axis=2)
    # Only the cores of strokes, since a screen's glow joins a large digit to the captions round it.
    mask = strength > np.maximum(DRAWN, CORE * cv2.dilate(strength, np.ones((5, 5), np.uint8)))
    mask &= ~straight_lines(mask, odd(LONG_RULE * line))
    _, parts, stats, _ = cv2.connectedComponentsWithStats(mask.view(np.uint8))
    heights, widths = stats[:, cv2.CC_STAT_HEIGHT], stats[:, cv2.CC_STAT_WIDTH]
    drawn = (heights > LARGE_PRINT * line) & (stats[:, cv2.CC_STAT_AREA] < SOLID * heights * widths)
    drawn[0] = False
    with_glow = grown(drawn[parts], 3, 3)
    return np.asarray(with_glow & (drawn[parts] | ~mask))


def _keep_rules(image: Image, pages: Sequence[_AlignedPage], line: float) -> None:
    """Thin dark lines that run straight, as the first page has them, where most pages have them too."""
    thickest = np.ones((odd(line / 2),) * 2, np.uint8)
    strokes = (cv2.morphologyEx(grey(page.image), cv2.MORPH_BLACKHAT, thickest) > DRAWN for page in pages)
    rules = [straight_lines(each, odd(LONG_RULE * line)) for each in strokes]
    shared = 2 * sum(grown(each, line / 4, line / 4).astype(int) for each in rules) > len(pages)
    kept = rules[0] & shared
    for word in pages[0].words:  # A line through a word would keep a slice of it.
        crop(kept, word.box)[:] = False
    image[kept] = pages[0].image[kept]


def _shows(page: _AlignedPage, label: SampleLabel) -> bool:
    """A label that is absent, or has moved, may have left its place to a patient's print."""
    there = [word for word in page.words if 2 * word.box.shared_area(label.box) > min(word.box.area, label.box.area)]
    read = folded("".join(word.text for word in there))
    return bool(read and folded(label.text)) and fuzz.partial_ratio(folded(label.text), read) >= SAME_LABEL
