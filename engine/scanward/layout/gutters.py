"""Parts lines that run on across a gutter which the lines around them keep clear."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from scanward.layout.phrases import Phrase, phrase_of
from scanward.page import Box, Page, Word

# Lengths, in heights of the page's text.
FLUSH = 0.4
REACH = 4

FEWEST_LINES = 6
WORDS_IN_COLUMN_LINE = 4
CLEAR_SHARE = 0.7
GAPS_TRIED = 200
LONGEST_SPECK = 3


def parted_at_gutters(page: Page, phrases: list[Phrase], height: float) -> list[Phrase]:
    """Tesseract reads a narrow gutter as a dash or a stop, and in justified text it may be no wider than a space."""
    for gutter in list(_gutters(page, phrases, height)):
        phrases = [part for phrase in phrases for part in _parted(page, phrase, gutter, height)]
    return phrases


def _gutters(page: Page, phrases: Sequence[Phrase], height: float) -> Iterator[Box]:
    gaps = [
        Box(left.box.x1, right.box.y0, right.box.x0, right.box.y1)
        for left, right in pairwise(phrases)
        if page.words[left.words[0]].line == page.words[right.words[0]].line
        and min(len(left.words), len(right.words)) >= WORDS_IN_COLUMN_LINE
    ]
    while len(gaps) >= FEWEST_LINES:
        flush = max((_flush_with(one, gaps, height) for one in gaps[:GAPS_TRIED]), key=len)
        if len(flush) < FEWEST_LINES:
            return
        whole, narrow = Box.around(flush), sorted(gap.width for gap in flush)[len(flush) // 4]
        edge = median(gap.x1 for gap in flush)
        yield Box(edge - narrow, whole.y0, edge, whole.y1).padded(0, REACH * height)
        gaps = [gap for gap in gaps if abs(gap.x1 - edge) > 2 * height]


def _flush_with(one: Box, gaps: Sequence[Box], height: float) -> list[Box]:
    return [gap for gap in gaps if abs(gap.x1 - one.x1) < FLUSH * height]


def _parted(page: Page, phrase: Phrase, gutter: Box, height: float) -> list[Phrase]:
    if not (phrase.box.x0 < gutter.x0 and gutter.x1 < phrase.box.x1 and gutter.y0 < phrase.box.cy < gutter.y1):
        return [phrase]
    words = [page.words[word] for word in phrase.words]
    at = next((at for at, word in enumerate(words) if word.box.cx > gutter.x1), 0)
    before = [word for word in words[:at] if not _is_speck(word, gutter)]
    if not before or words[at].box.x0 > gutter.x1 + FLUSH * height:
        return [phrase]
    # A speck may also be read as part of the first word, which then starts inside the gutter.
    start = words[at].box.x0 if words[at].text[0].isalnum() else gutter.x1
    if start - before[-1].box.x1 < CLEAR_SHARE * gutter.width:
        return [phrase]
    return [phrase_of(page, phrase.words[:at]), phrase_of(page, phrase.words[at:])]


def _is_speck(word: Word, gutter: Box) -> bool:
    return word.box.cx > gutter.x0 and len(word.text) <= LONGEST_SPECK and sum(map(str.isalnum, word.text)) <= 1
