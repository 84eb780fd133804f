"""The rows of one column into groups: paragraphs, headings and lists."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import sqrt
from statistics import median

from scanward.layout.joining import FINAL_STOP
from scanward.layout.phrases import BULLETS, MARKER, Row, box_of, text_height, words_of
from scanward.page import Box, Page

# Lengths, in heights of the text.
WIDEST_LINE_GAP = 1.6
EXTRA_LEADING = 0.4
INDENT = 0.7
SHORT_BY = 2.5
FAR_APART = 6
WIDEST_ITEM_GAP = 2.5

MOST_HEADING_WORDS = 6

# A reader's boxes tell the size of type only roughly.
DECLARED_SIZE_STEP = 1.1
MEASURED_SIZE_STEP = 1.28
LETTERS_PER_HEIGHT = 2.2
# The share of a bold line's words that are bold, and of the characters of a line in capitals that are letters.
MOSTLY_BOLD, MOSTLY_LETTERS = 0.8, 0.6
LONGEST_ACRONYM = 4

_HEADING = re.compile(r"(\d{1,2}\. )?[A-ZÀ-Þ][^\d.,:;!?]{3,}:?")
_GLUED_BULLET = re.compile(rf"[{BULLETS}]|\d{{1,2}}[.)][^\W\d]{{2}}")


@dataclass(frozen=True, slots=True)
class TextLine:
    """One row of a column, with the measurements by which rows are grouped.

    `size` is that of its type: `declared` by the file, or else measured.
    """

    words: tuple[int, ...]
    box: Box
    text: str
    height: float
    size: float
    declared: bool
    bold: bool

    @property
    def is_item(self) -> bool:
        return opens_item(self.text)

    @property
    def is_caption(self) -> bool:
        """A few words that name what follows, such as "Clinical history:"."""
        return len(self.words) <= MOST_HEADING_WORDS and _HEADING.fullmatch(self.text) is not None

    def is_larger_than(self, size: float) -> bool:
        return self.size > size * (DECLARED_SIZE_STEP if self.declared else MEASURED_SIZE_STEP)

    @property
    def is_capitals(self) -> bool:
        return self.text.isupper() and sum(map(str.isalpha, self.text)) > max(
            LONGEST_ACRONYM, MOSTLY_LETTERS * len(self.text)
        )


def opens_item(text: str) -> bool:
    first, _, rest = text.partition(" ")
    return bool((rest and MARKER.fullmatch(first)) or _GLUED_BULLET.match(first))


def text_line(page: Page, row: Row) -> TextLine:
    words, height = words_of(row), text_height(row)
    styles = [style for word in words if (style := page.words[word].style)]
    sizes = [style.size for style in styles if style.size > 0]
    bold = sum(style.bold for style in styles) > MOSTLY_BOLD * len(words)
    text = " ".join(phrase.text for phrase in row)
    # A box's height depends on its letters and on the line's slope, so the width of the letters has a say too.
    letter = sum(page.words[word].box.width for word in words) / max(len(text) - len(words) + 1, 1)
    measured = height if page.plain else sqrt(height * LETTERS_PER_HEIGHT * max(letter, 0))
    return TextLine(words, box_of(row), text, height, median(sizes) if sizes else measured, bool(sizes), bold)


def rows_to_groups(page: Page, rows: Sequence[Row], regions: Mapping[int, int]) -> list[list[TextLine]]:
    """`regions` gives the block that the file itself puts each word in."""
    lines = [text_line(page, row) for row in rows]
    pitches = sorted(b.box.cy - a.box.cy for a, b in pairwise(lines))
    pitch = pitches[len(pitches) // 3] if len(pitches) > 2 else None
    groups: list[list[TextLine]] = []
    for at, line in enumerate(lines):
        near = lines[max(at - 3, 0) : at + 3]
        if (
            not groups
            or regions.get(line.words[0]) != regions.get(lines[at - 1].words[0])
            or _stands_apart(groups[-1], line, pitch)
            or _starts_paragraph(groups[-1], line, max(other.box.x1 for other in near))
        ):
            groups.append([])
        groups[-1].append(line)
    return _with_lists_joined(groups)


def _stands_apart(group: Sequence[TextLine], line: TextLine, pitch: float | None) -> bool:
    above = group[-1]
    height = min(above.height, line.height)
    gap, step = line.box.y0 - above.box.y1, line.box.cy - above.box.cy
    if gap > WIDEST_LINE_GAP * height or above.box.x_overlap(line.box) < -INDENT * height * 3:
        return True
    if gap > EXTRA_LEADING * height and step > (2 * height if pitch is None else pitch + EXTRA_LEADING * height):
        return True
    if line.text[:1].islower() and not line.is_item:
        return False
    resized = above.is_larger_than(line.size) or line.is_larger_than(above.size)
    return resized or above.bold != line.bold or (len(group) == 1 and above.is_capitals and not line.is_capitals)


def _starts_paragraph(group: Sequence[TextLine], line: TextLine, right: float) -> bool:
    above, height = group[-1], line.height
    stopped, short = bool(FINAL_STOP.search(above.text)), above.box.x1 < right - SHORT_BY * height
    if line.is_item:
        return stopped or short or group[0].is_item or not line.text[0].isalnum()
    if len(group) == 1 and above.is_caption and line.text[:1].isupper() and len(line.words) > MOST_HEADING_WORDS:
        return 2 * above.box.width < line.box.width
    if line.text[:1].islower() or not stopped:
        return False
    if group[0].is_item:
        return line.box.x0 < group[0].box.x0 + INDENT * height and (short or above.box.x0 > line.box.x0 + height)
    indented = INDENT * height < line.box.x0 - above.box.x0 < FAR_APART * height
    # In ragged text, a line is short only if the next word would have fitted.
    word = line.box.width * (len(line.text.split(" ")[0]) + 1) / max(len(line.text), 1)
    return indented or (len(group) > 1 and above.box.x1 + word < right - SHORT_BY * height)


def _with_lists_joined(groups: list[list[TextLine]]) -> list[list[TextLine]]:
    joined: list[list[TextLine]] = []
    for group in groups:
        if joined and _is_next_item(joined[-1], group[0]):
            joined[-1] += group
        else:
            joined.append(group)
    return joined


def _is_next_item(group: Sequence[TextLine], line: TextLine) -> bool:
    first = group[0]
    return (
        first.is_item
        and line.is_item
        and first.bold == line.bold
        and not first.is_larger_than(line.size)
        and not line.is_larger_than(first.size)
        and line.box.y0 - group[-1].box.y1 < WIDEST_ITEM_GAP * line.height
        and -line.height < line.box.x0 - first.box.x0 < FAR_APART * line.height
    )
