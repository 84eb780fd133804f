"""What was read in a template's places, in a form that can be kept: matching again then needs no scan."""

import json
from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace

import numpy as np

from scanward.extraction.page_text import OnSample
from scanward.ocr.geometry.deskew import Matrix, carried_box, inverse, transform
from scanward.page import Box, Glyph, Page, Pose, Word

# In a word's heights: by this much, two readings' boxes of one word may differ in width.
BOX_SLACK = 0.5


@dataclass(frozen=True, slots=True, eq=False)
class PlacedWords:
    """The words in the places of a template's page with that `number`, in the pixels of the registered page.

    `matrix` carries those to the file's image, which has that `size`. `pose` would make that image upright.
    """

    template: str
    number: int
    page: Page
    on_sample: OnSample
    matrix: Matrix
    size: tuple[int, int]
    pose: Pose

    def to_upright(self, pose: Pose) -> Matrix:
        return transform(*self.size, pose)[0] @ self.matrix

    def upright_page(self) -> Page:
        """The same words on the upright page."""
        matrix, (_, width, height) = self.to_upright(self.pose), transform(*self.size, self.pose)
        words = tuple(carried_word(word, matrix) for word in self.page.words)
        return Page(width, height, words, self.page.reader, self.pose)

    def corrected_by(self, words: Sequence[Word], pose: Pose) -> "PlacedWords | None":
        """A word that a person typed on the upright page takes the place of those that were read there.

        None where it is only a part of a word here, so that the correction would be lost or would drop the rest.
        """
        own = list(self.page.words)
        for typed in (carried_word(word, inverse(self.to_upright(pose))) for word in words):
            if any(_is_part_of(typed.box, word.box) for word in own):
                return None
            under = [at for at, word in enumerate(own) if typed.box.contains(word.box.cx, word.box.cy)]
            if under:
                own[under[0]] = replace(typed, line=own[under[0]].line)
                own = [word for at, word in enumerate(own) if at not in under[1:]]
        return replace(self, page=replace(self.page, words=tuple(own)))


def _is_part_of(box: Box, word: Box) -> bool:
    return word.contains(box.cx, box.cy) and word.width - box.x_overlap(word) > BOX_SLACK * word.height


def carried_word(word: Word, matrix: Matrix) -> Word:
    box = carried_box(matrix, word.box)
    stretch = box.width / max(word.box.width, 1.0)
    glyphs = tuple(
        replace(each, x0=box.x0 + (each.x0 - word.box.x0) * stretch, x1=box.x0 + (each.x1 - word.box.x0) * stretch)
        for each in word.glyphs
    )
    return replace(word, box=box, glyphs=glyphs)


def as_text(readings: Sequence[PlacedWords]) -> str:
    def fields(each: PlacedWords) -> list[object]:
        page = each.page.width, each.page.height, each.page.reader, [astuple(word) for word in each.page.words]
        return [
            each.template,
            each.number,
            page,
            astuple(each.on_sample),
            each.matrix.tolist(),
            each.size,
            astuple(each.pose),
        ]

    return json.dumps([fields(each) for each in readings], separators=(",", ":"))


def from_text(text: str) -> list[PlacedWords]:
    readings = []
    for template, number, (width, height, reader, words), boxes, matrix, size, pose in json.loads(text):
        page = Page(width, height, tuple(_word(*word[:5]) for word in words), reader)
        on_sample = OnSample(*(tuple(Box(*corners) for corners in each) for each in boxes))
        readings.append(PlacedWords(template, number, page, on_sample, np.array(matrix), tuple(size), Pose(*pose)))
    return readings


def _word(
    text: str,
    corners: list[float],
    confidence: float,
    line: int,
    glyphs: list[tuple[float, float, float, list[tuple[str, float]]]],
) -> Word:
    own = (Glyph(x0, x1, sure, tuple((other, odds) for other, odds in others)) for x0, x1, sure, others in glyphs)
    return Word(text, Box(*corners), confidence, line, tuple(own))
