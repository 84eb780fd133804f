"""Putting a page together from the lines and blocks of an OCR file."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from scanward.formats.markup import number
from scanward.formats.ocr_files.plain import CHARACTER_WIDTH, LINE_HEIGHT, WORD_HEIGHT
from scanward.page import Box, Glyph, Page, Pose, Region, Style, Word

_POSE = re.compile(r"scanward_pose (\d) (\S+) ([^\s;]+)")
_MOST_DEGREES = 45
"""A note that claims more skew is damaged."""


@dataclass(frozen=True, slots=True)
class OcrPage:
    """A page of an OCR file, with the name that it gives its image and how that image was made upright."""

    page: Page
    image_name: str = ""
    pose: Pose = Pose()  # noqa: RUF009


@dataclass(frozen=True, slots=True)
class StatedWord:
    """A word as a file states it, perhaps without a place."""

    text: str
    box: Box | None = None
    confidence: float | None = None
    style: Style | None = None


class PageBuilder:
    """Collects the lines, blocks, pictures and rulings of an OCR file into a page."""

    def __init__(self) -> None:
        self.words: list[Word] = []
        self.regions: list[Region] = []
        self.rulings: list[Box] = []

    def add_line(self, words: Iterable[StatedWord], box: Box | None, *, continues: bool = False) -> None:
        """Blank words are dropped. Words without a place share the line's box by their lengths."""
        kept = [(text, word) for word in words if (text := " ".join(word.text.split()))]
        line = self.words[-1].line + (not continues) if self.words else 0
        texts = [text for text, _ in kept]
        places = _spread(texts, box or _typewritten(texts, line))
        for (text, word), place in zip(kept, places, strict=True):
            confidence = 1.0 if word.confidence is None else min(max(word.confidence, 0.0), 1.0)
            self.words.append(Word(text, word.box or place, confidence, line, style=word.style))

    def add_text(self, text: str, box: Box | None, confidence: float | None = None) -> None:
        """Lines that come with no words, stacked in `box`."""
        lines = text.strip().split("\n")
        for row, line in enumerate(lines):
            step = box.height / len(lines) if box else 0
            strip = Box(box.x0, box.y0 + row * step, box.x1, box.y0 + (row + 1) * step) if box else None
            self.add_line((StatedWord(word, None, confidence) for word in line.split()), strip)

    def add_block(self, name: str | None, box: Box | None, first_word: int) -> None:
        """A text region of all words since `first_word`."""
        members = range(first_word, len(self.words))
        if box is None and members:
            box = Box.around(self.words[index].box for index in members)
        if box is not None:
            self.regions.append(Region(name or f"block{len(self.regions) + 1}", box, "text", tuple(members)))

    def add_picture(self, name: str | None, box: Box | None) -> None:
        if box is not None:
            self.regions.append(Region(name or f"image{len(self.regions) + 1}", box, "image"))

    def add_ruling(self, box: Box | None) -> None:
        if box is not None:
            self.rulings.append(box)

    def finish(self, width: float | None, height: float | None, reader: str) -> Page:
        """A page that does not state its size reaches as far as its words."""
        extent = Box.around([Box(0, 0, 1, 1), *(word.box for word in self.words)])
        return Page(
            width if width and width >= 1 else extent.x1,
            height if height and height >= 1 else extent.y1,
            tuple(self.words),
            reader,
            regions=tuple(self.regions),
            rulings=tuple(self.rulings),
        )


def sized_box(*texts: str | None) -> Box | None:
    """From left, top, width and height."""
    x, y, width, height = map(number, texts)
    if x is None or y is None or width is None or height is None:
        return None
    return Box(x, y, x + max(width, 0), y + max(height, 0))


def rescaled(page: Page, across: float, down: float) -> Page:
    if across == down == 1:
        return page

    def moved(box: Box) -> Box:
        return Box(box.x0 * across, box.y0 * down, box.x1 * across, box.y1 * down)

    words = tuple(
        replace(
            word,
            box=moved(word.box),
            glyphs=tuple(Glyph(g.x0 * across, g.x1 * across, g.confidence, g.alternatives) for g in word.glyphs),
            style=word.style and replace(word.style, size=word.style.size * down),
        )
        for word in page.words
    )
    return replace(
        page,
        width=page.width * across,
        height=page.height * down,
        words=words,
        regions=tuple(replace(region, box=moved(region.box)) for region in page.regions),
        rulings=tuple(map(moved, page.rulings)),
    )


def pose_note(pose: Pose) -> str | None:
    """Boxes are written for the upright page; this note lets them find their ink on the original image again."""
    return None if pose == Pose() else f"scanward_pose {pose.turns} {pose.skew:.4f} {pose.keystone:.4f}"


def noted_pose(text: str | None) -> Pose:
    note = _POSE.search(text or "")
    if note is None:
        return Pose()
    skew, keystone = number(note[2]) or 0.0, number(note[3]) or 0.0
    return Pose(int(note[1]) % 4, skew, keystone) if max(abs(skew), abs(keystone)) <= _MOST_DEGREES else Pose()


def _typewritten(texts: Sequence[str], line: int) -> Box:
    """A place for a line that the file gives none."""
    top = line * LINE_HEIGHT
    return Box(0, top, CHARACTER_WIDTH * sum(map(len, texts)), top + WORD_HEIGHT)


def _spread(texts: Sequence[str], box: Box) -> list[Box]:
    step = box.width / max(sum(map(len, texts)) + len(texts) - 1, 1)
    boxes, x = [], box.x0
    for text in texts:
        boxes.append(Box(round(x, 2), box.y0, round(x + len(text) * step, 2), box.y1))
        x += (len(text) + 1) * step
    return boxes
