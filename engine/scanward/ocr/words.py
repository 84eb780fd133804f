"""From a line's characters to words whose boxes lie on the ink, and from words to lines."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from scanward.ocr.geometry.curl import straightened
from scanward.ocr.image import Image, Mask
from scanward.ocr.masks import true_runs
from scanward.ocr.ppocr.ctc import Character
from scanward.ocr.prepare import ink
from scanward.page import Box, Glyph, Word

# A blank this wide, in heights of the line, parts two words even where the reader gave no space.
SURE_SPACE = 0.5
# A space is only loose kerning if it is under this share of the usual one, and the reader is less sure than this.
KERNING, SURE = 0.5, 0.99
# A row of pixels is the line's own if it has this share of the fullest row's ink, and is not a rule, inked all along.
SOME_INK, RULED = 0.008, 0.9
SAME_LINE = 0.5
# A page may be curled if so many of its words, and such a share, lie this far above or below the word before.
FEWEST_BENT, BENT_SHARE, BENT_STEP = 3, 0.05, 0.2


def words_of_line(characters: Sequence[Character], strip: Image) -> list[Word]:
    height, width = strip.shape[:2]
    mask = ink(strip)
    top, bottom = _band(mask)
    inked = np.asarray(mask[top:bottom].any(axis=0))
    printed = [character for character in characters if character.text.strip()]
    if not printed:
        return []
    blanks = [_widest_blank(inked, round(a.place * width), round(b.place * width)) for a, b in pairwise(printed)]
    breaks = _breaks(characters, [end - start for start, end in blanks], height)
    groups = [printed[start:end] for start, end in pairwise([0, *(at + 1 for at in breaks), len(printed)])]
    spans = pairwise([0, *(sum(blanks[at]) // 2 for at in breaks), width])
    return [_word(group, inked, span, (top, bottom)) for group, span in zip(groups, spans, strict=True)]


def _breaks(characters: Sequence[Character], blanks: Sequence[int], height: int) -> list[int]:
    """After which printed characters a word ends. Loose kerning makes the reader put spaces inside words."""
    places = [at for at, character in enumerate(characters) if character.text.strip()]
    spaces = {number: characters[a + 1] for number, (a, b) in enumerate(pairwise(places)) if b > a + 1}
    usual = float(np.median([blanks[number] for number in spaces])) if spaces else 0.0

    within_words = max((blank for number, blank in enumerate(blanks) if number not in spaces), default=0)

    def is_kerning(number: int) -> bool:
        doubtful = spaces[number].confidence < SURE or 0 < blanks[number] <= within_words + 1
        pair = characters[places[number]].text + characters[places[number + 1]].text
        return pair.isalpha() and pair.islower() and blanks[number] < KERNING * usual and doubtful

    return [n for n, blank in enumerate(blanks) if blank > SURE_SPACE * height or (n in spaces and not is_kerning(n))]


def _band(mask: Mask) -> tuple[int, int]:
    """The rows of the line itself, without the feet and heads of its neighbours."""
    rows = mask.mean(axis=1)
    rows = (rows > SOME_INK * rows.max()) & (rows < RULED)
    middle = len(rows) // 2
    if not rows[middle]:
        return 0, len(rows)
    above, below = np.flatnonzero(~rows[:middle]), np.flatnonzero(~rows[middle:])
    top, bottom = (above[-1] + 1 if len(above) else 0), (middle + below[0] if len(below) else len(rows))
    return (int(top), int(bottom)) if bottom - top > 0.3 * len(rows) else (0, len(rows))


def _widest_blank(inked: Mask, start: int, end: int) -> tuple[int, int]:
    blanks = true_runs(~inked[start:end])
    if not blanks:
        return (start + end) // 2, (start + end) // 2
    first, last = max(blanks, key=lambda blank: blank[1] - blank[0])
    return start + first, start + last


def _word(characters: list[Character], inked: Mask, span: tuple[int, int], band: tuple[int, int]) -> Word:
    places = [character.place * len(inked) for character in characters]
    reach = band[1] - band[0]
    left, right = max(span[0], round(places[0] - reach)), min(span[1], round(places[-1] + reach))
    columns = np.flatnonzero(inked[left:right])
    x0, x1 = (left + int(columns[0]), left + int(columns[-1]) + 1) if len(columns) else (left, max(right, left + 1))
    edges = [x0, *(min(max((a + b) / 2, x0), x1) for a, b in pairwise(places)), x1]
    glyphs = tuple(
        Glyph(round(start, 1), round(end, 1), character.confidence, character.alternatives)
        for character, (start, end) in zip(characters, pairwise(edges), strict=True)
        for _ in character.text
    )
    text = "".join(character.text for character in characters)
    return Word(text, Box(x0, band[0], x1, band[1]), min(glyph.confidence for glyph in glyphs), glyphs=glyphs)


def moved(word: Word, x: float, y: float, scale: float = 1.0) -> Word:
    """The word scaled and then moved, to a tenth of a pixel."""
    glyphs = tuple(replace(g, x0=round(g.x0 * scale + x, 1), x1=round(g.x1 * scale + x, 1)) for g in word.glyphs)
    box = Box(*(round(edge, 1) for edge in word.box.scaled(scale).moved(x, y).corners))
    return replace(word, box=box, glyphs=glyphs)


class _Extent(NamedTuple):
    """Where a word lies, with the level that it would have on a flat sheet."""

    x0: float
    x1: float
    cy: float
    height: float


def rows_of(words: Sequence[Word]) -> list[list[Word]]:
    """Words in visual rows, top to bottom. Rows may bend, as they do in a photo of a curled sheet."""
    heights = sorted(word.box.height for word in words)
    usual = max(heights[len(heights) // 2], 1.0) if heights else 1.0
    rows = _rows(words, [word.box.cy for word in words], usual)
    steps = [abs(left.box.cy - right.box.cy) for row in rows for left, right in pairwise(row)]
    if sum(step > BENT_STEP * usual for step in steps) < max(BENT_SHARE * len(steps), FEWEST_BENT):
        return rows
    levels = straightened([word.box for word in words], usual)
    bent = _rows(words, levels, usual) if levels else rows
    return bent if len(bent) < len(rows) else rows


def _rows(words: Sequence[Word], levels: Sequence[float], usual: float) -> list[list[Word]]:
    """A row follows the level of its last word."""
    rows: list[list[tuple[Word, float]]] = []
    ends: list[_Extent] = []
    by_level: dict[int, set[int]] = {}
    for word, cy in sorted(zip(words, levels, strict=True), key=lambda placed: placed[0].box.x0):
        box = _Extent(word.box.x0, word.box.x1, cy, word.box.height)
        level = round(box.cy / usual)
        near = {number for step in (-2, -1, 0, 1, 2) for number in by_level.get(level + step, ())}
        close = (n for n in near if abs(ends[n].cy - box.cy) < SAME_LINE * max(ends[n].height, box.height, usual))
        misfit, number = min(((_misfit(ends[n], box, usual), n) for n in close), default=(1.0, 0))
        if misfit >= SAME_LINE:
            number = len(rows)
            rows.append([])
            ends.append(box)
        rows[number].append((word, cy))
        if box.height > 0.6 * min(ends[number].height, usual):  # A point or a degree sign does not lead the row.
            ends[number] = box
        by_level.setdefault(level, set()).add(number)
    rows.sort(key=lambda row: sorted(cy for _, cy in row)[len(row) // 2])
    return [[word for word, _ in row] for row in rows]


def _misfit(end: _Extent, box: _Extent, usual: float) -> float:
    """How far a word lies off the row that has this end, in heights. One that stands under the end is never on it."""
    step = abs(end.cy - box.cy)
    if step > 0.3 * usual and min(end.x1, box.x1) - box.x0 > 0.5 * min(end.x1 - end.x0, box.x1 - box.x0):
        return 1.0
    low, high = sorted((end.height, box.height))
    return step / max(min(high, 1.5 * max(low, usual)), 0.8 * usual)


def in_rows(words: Sequence[Word]) -> tuple[Word, ...]:
    """The words in reading order, numbered by row."""
    return tuple(replace(word, line=number) for number, row in enumerate(rows_of(words)) for word in row)
