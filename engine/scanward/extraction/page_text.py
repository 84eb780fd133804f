"""A page as rows of characters, so that a label may span words and a word may hold several values."""

from __future__ import annotations

import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from statistics import median

from scanward.extraction.field_types.kinds import DASHES, has_digit
from scanward.ocr.words import rows_of
from scanward.page import Box, Glyph, Page, Word

# In heights of the print: a gap this wide parts two cells, not two words of one phrase.
CELL_GAP = 1.35
# The same in widths of a character, for wide type.
CELL_GAP_IN_CHARACTERS = 1.8
# A watermark is this many lines high, and covers more than so many words, itself included.
WATERMARK, COVERED_WORDS = 5, 3
# In heights of a line: how far a row may bend away from its level.
BEND = 1.5
_ALIKE = str.maketrans("01|!l", "oiiii")


class _Folding(dict[int, str]):
    """The table behind `folded`, filled as characters turn up."""

    def __missing__(self, code: int) -> str:
        plain = unicodedata.normalize("NFKD", chr(code)).casefold()[:1].translate(_ALIKE)
        return self.setdefault(code, plain if chr(code).isalnum() else "")


_FOLDING = _Folding()


def folded(text: str) -> str:
    """Letters and digits alone, with case, accents and look-alikes evened out: how labels are compared."""
    return text.translate(_FOLDING)


class Row:
    """One line of print.

    `text` is the words with one space between them. Positions are indexes into it.
    """

    def __init__(self, number: int, offset: int, words: Sequence[Word], character: float) -> None:
        self.number, self.offset, self.words = number, offset, words
        self.text = " ".join(word.text for word in words).translate(DASHES)
        self.starts = [0, *accumulate(len(word.text) + 1 for word in words)][:-1]
        self.height = max(median(word.box.height for word in words), 1.0)
        self.level = median(word.box.cy for word in words)
        gap = max(CELL_GAP * self.height, CELL_GAP_IN_CHARACTERS * character)
        parted = (at for at, (a, b) in zip(self.starts[1:], pairwise(words), strict=True) if b.box.x0 - a.box.x1 > gap)
        self.cell_starts = [0, *parted]

    @property
    def mask(self) -> int:
        return Span(self, 0, len(self.text)).mask

    def word_index(self, at: int) -> int:
        return bisect_right(self.starts, at) - 1

    def glyph(self, at: int) -> Glyph:
        """A word that came without glyphs is divided evenly."""
        index = self.word_index(at)
        word, within = self.words[index], at - self.starts[index]
        if within >= len(word.text):
            return Glyph(word.box.x1, word.box.x1)
        if len(word.glyphs) == len(word.text):
            return word.glyphs[within]
        step = word.box.width / len(word.text)
        return Glyph(word.box.x0 + within * step, word.box.x0 + (within + 1) * step, word.confidence)

    def cell_start(self, at: int) -> int:
        return self.cell_starts[bisect_right(self.cell_starts, at) - 1]

    def cell_end(self, at: int) -> int:
        following = bisect_right(self.cell_starts, at)
        return self.cell_starts[following] - 1 if following < len(self.cell_starts) else len(self.text)

    def cells(self) -> list[Span]:
        return [Span(self, start, self.cell_end(start)) for start in self.cell_starts]

    def is_word_edge(self, at: int) -> bool:
        return at in (0, len(self.text)) or " " in self.text[at - 1 : at + 1]

    def is_token_edge(self, at: int) -> bool:
        """Between words, or where digits, letters, capitals and signs give way to each other inside one."""
        if at in (0, len(self.text)):
            return True
        before, after = self.text[at - 1], self.text[at]
        if before.isalpha() and after.isalpha():
            return (before.islower() and after.isupper()) or unicodedata.east_asian_width(after) == "W"
        return not (before.isdecimal() and after.isdecimal())

    @cached_property
    def token_starts(self) -> list[int]:
        starts = []
        for start, word in zip(self.starts, self.words, strict=True):
            plain = word.text.isdecimal() or (word.text.isascii() and word.text.isalpha() and word.text[1:].islower())
            inner = range(start, start + (1 if plain else len(word.text)))
            starts += [at for at in inner if self.text[at] != " " and self.is_token_edge(at)]
        return starts

    @cached_property
    def letters(self) -> tuple[str, list[int]]:
        """The folded text, and where each of its characters stands in `text`."""
        return folded(self.text), [at for at, character in enumerate(self.text) if character.isalnum()]


@dataclass(frozen=True)
class Span:
    """A run of characters on a row."""

    row: Row
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.row.text[self.start : self.end]

    @property
    def mask(self) -> int:
        """A bit for each of its characters on the page."""
        return ((1 << (self.end - self.start)) - 1) << (self.row.offset + self.start)

    @property
    def words(self) -> Sequence[Word]:
        return self.row.words[self.row.word_index(self.start) : self.row.word_index(self.end - 1) + 1]

    @property
    def whole_words(self) -> Span:
        last = self.row.word_index(self.end - 1)
        end = self.row.starts[last] + len(self.row.words[last].text)
        return Span(self.row, self.row.starts[self.row.word_index(self.start)], end)

    @property
    def whole_cells(self) -> Span:
        return Span(self.row, self.row.cell_start(self.start), self.row.cell_end(self.end - 1))

    @property
    def cell_end(self) -> int:
        """Where the cell ends that its last character is in."""
        return self.row.cell_end(self.end - 1)

    @property
    def glyphs(self) -> list[Glyph]:
        return [self.row.glyph(at) for at in range(self.start, self.end)]

    @cached_property
    def confidence(self) -> float:
        if not any(word.glyphs for word in self.words):
            return min(word.confidence for word in self.words)
        return min(glyph.confidence for glyph in self.glyphs)

    @cached_property
    def box(self) -> Box:
        words = self.words
        top, bottom = min(word.box.y0 for word in words), max(word.box.y1 for word in words)
        return Box(self.row.glyph(self.start).x0, top, self.row.glyph(self.end - 1).x1, bottom)


def _rows_apart_from_watermarks(words: Sequence[Word], line: float) -> list[list[Word]]:
    """A huge word that lies across others is a watermark. It is left out, since it would break the rows under it."""

    def is_watermark(word: Word) -> bool:
        huge = word.box.height > WATERMARK * line and not has_digit(word.text)
        return huge and sum(word.box.contains(each.box.cx, each.box.cy) for each in words) > COVERED_WORDS

    return rows_of([word for word in words if not is_watermark(word)])


@dataclass(frozen=True, slots=True)
class OnSample:
    """Says that a page lies exactly as its template's sample, and that only the template's places were read.

    The form round the `unverified` places is not the sample's. `searched` is where all print was read.
    """

    unverified: tuple[Box, ...] = ()
    searched: tuple[Box, ...] = ()


class PageText:
    """A page's print, or that in one `area` of it, as rows. `paper` is where a template's sample is taken to lie.

    `character` is the usual width of a character on the page, and `line` the usual height of its print.
    """

    def __init__(
        self, page: Page, area: Box | None = None, paper: Box | None = None, on_sample: OnSample | None = None
    ) -> None:
        self.on_sample = on_sample
        self.page, self.area, self.paper = page, area, paper or Box(0, 0, page.width, page.height)
        words = [word for word in page.words if word.text.strip()]
        if area:
            words = [word for word in words if area.contains(word.box.cx, word.box.cy)]
        self.character = max(median(word.box.width / len(word.text) for word in words), 1.0) if words else 10.0
        self.line = max(median(word.box.height for word in words), 1.0) if words else 20.0
        self.rows: list[Row] = []
        offset = 0
        rows = [list(line.words) for line in page.lines] if on_sample else _rows_apart_from_watermarks(words, self.line)
        for number, row in enumerate(rows):
            self.rows.append(Row(number, offset, row, self.character))
            offset += len(self.rows[-1].text) + 1
        self._levels = [row.level for row in self.rows]

    def rows_near(self, box: Box) -> list[Row]:
        """The rows that may have words in the box; a row can bend, so this errs on the wide side."""
        first = bisect_left(self._levels, box.y0 - BEND * self.line)
        return self.rows[first : bisect_right(self._levels, box.y1 + BEND * self.line)]

    def words_in(self, box: Box) -> Iterator[Span]:
        """The words whose middle lies in the box."""
        for row in self.rows_near(box):
            for start, word in zip(row.starts, row.words, strict=True):
                if box.contains(word.box.cx, word.box.cy):
                    yield Span(row, start, start + len(word.text))
