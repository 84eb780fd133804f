"""Which of a PDF's characters share a line, and which digits stand above or below it."""

import unicodedata

import numpy as np

from scanward.formats.pdf.glyphs import PdfCharacter, Sight
from scanward.formats.text import SUBSCRIPTS, SUPERSCRIPTS

# Shares of the type size.
_SAME_LINE = 0.6
_SMALLER = 0.85
_RAISED, _LOWERED, _RAISED_AT_FULL_SIZE = 0.2, 0.08, 0.3
_ATTACHED, _ONE_SPACE = 0.15, 0.45
_SMALLEST = 0.4
"""Beside type that is so much larger, such as a watermark, a digit is no mark."""
_LONGEST_LOOSE_MARK = 2
"""A longer number after a space is a value in smaller type, not a footnote mark."""


def type_size(*characters: PdfCharacter) -> float:
    """Bitmap fonts declare any size at all, so the ink sets a floor."""
    return max(max(c.run.style.size, c.ink.height) for c in characters)


def on_one_line(a: PdfCharacter, b: PdfCharacter) -> bool:
    if a.run.turns != b.run.turns:
        return False
    return a.baseline == b.baseline or abs(a.baseline - b.baseline) <= _SAME_LINE * type_size(a, b)


def lines_of(characters: list[PdfCharacter]) -> list[list[PdfCharacter]]:
    """In the order of the file."""
    lines: list[list[PdfCharacter]] = []
    for character in characters:
        if lines and continues_line(lines[-1][-1], character):
            lines[-1].append(character)
        else:
            lines.append([character])
    return lines


def continues_line(a: PdfCharacter, b: PdfCharacter) -> bool:
    if not on_one_line(a, b):
        return False
    forwards = b.start > a.start or b.start > a.start - type_size(a, b)
    return forwards or any(unicodedata.bidirectional(c.text) in ("R", "AL") for c in (a, b))


def with_scripts(characters: list[PdfCharacter]) -> list[PdfCharacter]:
    """Spells raised and lowered digits as such, each after what it marks: 10⁹ is not 109, and Urea² has no value."""
    stretches = _level_stretches([c for c in characters if c.sight != Sight.HIDDEN])
    marks: dict[int, list[PdfCharacter]] = {}
    places = np.array([(s[0].start, s[-1].end, s[0].baseline, s[0].run.style.size) for s in stretches])
    starts, ends, baselines, sizes = places.reshape(-1, 4).T
    for number, stretch in enumerate(stretches):
        if stretch[0].run.invisible or not any(c.text in SUPERSCRIPTS for c in stretch):
            continue
        start, end, baseline, size = places[number]
        # A mark may be drawn long after its line, so neighbours are found by their place.
        shift, gap = np.abs(baselines - baseline), np.maximum(starts - end, start - ends)
        near = (shift > _LOWERED * sizes) & (shift < sizes) & (gap < _ONE_SPACE * sizes) & (sizes >= size)
        for other in np.flatnonzero(near):
            follows = starts[other] < start
            neighbour = stretches[other][-1 if follows else 0]
            if spellings := _scripts(stretch, neighbour):
                for character in stretch:
                    character.text = spellings.get(character.text, character.text)
                if follows and other != number - 1 and gap[other] < _ATTACHED * sizes[other] and sizes[other] > size:
                    stretch[0].space_before = None
                    marks.setdefault(id(neighbour), []).extend(stretch)
                break
    moved = {id(character) for mark in marks.values() for character in mark}

    def with_marks(character: PdfCharacter) -> list[PdfCharacter]:
        return [character, *(c for mark in marks.get(id(character), ()) for c in with_marks(mark))]

    return [c for first in characters if id(first) not in moved for c in with_marks(first)] if marks else characters


def _level_stretches(characters: list[PdfCharacter]) -> list[list[PdfCharacter]]:
    """Characters of one size that follow each other on one baseline, without a gap."""
    stretches: list[list[PdfCharacter]] = []
    for character in characters:
        if stretches and _follows_level(stretches[-1][-1], character):
            stretches[-1].append(character)
        else:
            stretches.append([character])
    return stretches


def _follows_level(a: PdfCharacter, b: PdfCharacter) -> bool:
    size = b.run.style.size
    level = a.run.style.size == size and abs(a.baseline - b.baseline) < _LOWERED * size
    return level and abs(b.start - a.end) < _ATTACHED * size


def _scripts(stretch: list[PdfCharacter], neighbour: PdfCharacter) -> dict[str, str] | None:
    """The spellings that the stretch has by its place beside this character."""
    first, size = stretch[0], neighbour.run.style.size
    if not size or neighbour.run.invisible or not on_one_line(first, neighbour):
        return None
    follows = first.start >= neighbour.start
    gap = (first.start - neighbour.end if follows else neighbour.start - stretch[-1].end) / size
    rise, share = (neighbour.baseline - first.baseline) / size, first.run.style.size / size
    if gap < -_ONE_SPACE or gap > _ONE_SPACE or share < _SMALLEST:
        return None
    if gap > _ATTACHED and max(map(len, "".join(c.text for c in stretch).split(","))) > _LONGEST_LOOSE_MARK:
        return None
    if share < _SMALLER and rise > _RAISED:
        return SUPERSCRIPTS
    if gap > _ATTACHED or not follows:
        return None
    if share < _SMALLER and rise < -_LOWERED:
        return SUBSCRIPTS
    return SUPERSCRIPTS if share <= 1 and rise > _RAISED_AT_FULL_SIZE else None
