"""The fixed words near a value's place, which say what it is."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from scanward.extraction.learning.fixed.registered_example import RegisteredExample
from scanward.extraction.page_text import folded
from scanward.ocr.image import Plane
from scanward.page import Box, Word

# A caption lies within so many heights of the value's print, and so many more of its own.
BY_VALUE, BY_CAPTION = 1.5, 3.0
# The least confidence in a word that the other examples bear out, and in one that none can.
LEGIBLE, LEGIBLE_ALONE = 0.6, 0.85
SAME_COLOUR = 0.05
# What it counts against a word, in heights of the value, to have another colour, and to stand after or under it.
OTHER_COLOUR, AFTERWARDS = 2.0, 1.0
FURTHEST = 2.0


@dataclass(frozen=True, slots=True)
class Caption:
    """A fixed word, and its box on the sample."""

    text: str
    box: Box


def names_it(path: str, place: Box, page: RegisteredExample) -> bool:
    return any(_is_its_name(path, word.text) for word, _ in _words_near(place, page))


def _is_its_name(path: str, text: str) -> bool:
    """Whether the word is a part of the field's name, the start of one, or its initials."""
    parts = [folded(part) for part in re.split(r"[\W_]+", path) if part]
    names = {*parts, "".join(parts), "".join(part[:1] for part in parts)}
    words = (word for part in re.split(r"\W+", text) if len(word := folded(part)) > 1)
    return any(word in names or (len(word) > 2 and any(name.startswith(word) for name in names)) for word in words)


def captions_of(lines: Sequence[Box], paths: Sequence[str], pages: Sequence[RegisteredExample]) -> dict[int, Caption]:
    """By the number of the line: the nearest word that every example shows alike. No word serves two lines.

    `paths` name the first field of each.
    """
    page, rated = pages[0], []
    for number, line in enumerate(lines):
        colour = page.colour_in(line)
        for word, box in _words_near(line, page):
            own = page.colour_in(box)
            alike = colour is not None and own is not None and _hue_distance(own, colour) < SAME_COLOUR
            after = box.x0 > line.x1 or box.y0 > line.y1
            remoteness = (
                line.gap_to(box) / (line.height / 2 + box.height) + OTHER_COLOUR * (not alike) + AFTERWARDS * after
            )
            remoteness -= FURTHEST * _is_its_name(paths[number], word.text)
            clear = not any(3 * box.shared_area(each) > box.area for each in lines)
            legible = word.confidence >= (LEGIBLE if pages[1:] else LEGIBLE_ALONE) and box.height < 1.5 * line.height
            if clear and legible and not word.text[0].isdigit() and remoteness < FURTHEST:
                rated.append((remoteness, number, Caption(word.text, box)))
    chosen: dict[int, Caption] = {}
    for _, number, caption in sorted(rated, key=lambda each: each[0]):
        is_free = number not in chosen and caption not in chosen.values()
        if is_free and all(other.looks_like(page, caption.box) for other in pages[1:]):
            chosen[number] = caption
    return chosen


def _words_near(place: Box, page: RegisteredExample) -> Iterator[tuple[Word, Box]]:
    for word, box in page.words:
        near = place.gap_to(box) < BY_VALUE * place.height + BY_CAPTION * box.height
        if near and sum(each.isalpha() and each.isascii() for each in word.text) > 1:
            yield word, box


def _hue_distance(one: Plane, other: Plane) -> float:
    return float(np.abs((one + 1) / (one + 1).sum() - (other + 1) / (other + 1).sum()).max())
