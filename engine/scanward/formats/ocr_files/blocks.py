"""A page's words grouped as hOCR, ALTO and PAGE want them: blocks of lines, in whole pixels."""

import re
from dataclasses import dataclass
from itertools import groupby

from scanward.page import Box, Line, Page


@dataclass(frozen=True, slots=True)
class TextBlock:
    """A block of lines, ready to be written to an OCR file."""

    id: str
    box: Box
    lines: tuple[Line, ...]


class XmlIds:
    """Gives out XML IDs: each is valid and used once, and a wish is granted where it can be."""

    def __init__(self) -> None:
        self._used: set[str] = set()
        self._count = 0

    def new(self, kind: str, wish: str = "") -> str:
        while not re.fullmatch(r"[A-Za-z_][\w.-]*", wish, re.ASCII) or wish in self._used:
            self._count += 1
            wish = f"{kind}_{self._count}"
        self._used.add(wish)
        return wish


def text_blocks(page: Page) -> list[TextBlock]:
    """Every word once, in the page's order. Words that no region holds form blocks of their own."""
    owners = {index: region for region in page.regions if region.kind == "text" for index in region.words}
    blocks = []
    for region, indexes in groupby(range(len(page.words)), owners.get):
        words = [page.words[index] for index in indexes]
        lines = tuple(Line(tuple(line)) for _, line in groupby(words, lambda word: word.line))
        if region is not None and len(words) == len(region.words):
            blocks.append(TextBlock(region.id, region.box, lines))
        else:
            blocks.append(TextBlock("", Box.around(word.box for word in words), lines))
    return blocks


def whole(box: Box) -> tuple[int, int, int, int]:
    x0, y0, x1, y1 = (max(round(corner), 0) for corner in box.corners)
    return x0, y0, x1, y1
