"""Text that was typed over other text: a correction takes the place of what it hides, and a repetition counts once."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from scanward.formats.pdf.glyphs import PdfCharacter, Sight, Space
from scanward.formats.pdf.lines import lines_of, type_size

# Shares of the type size.
_SPACE, _WIDEST_SPACE = 0.17, 0.6
_SAME_ROW = 0.5
_LIKE_SIZE = 1.7
_SAME_PLACE = 0.12
_BAND = 8
"""Pixels: repetitions are looked for among baselines this close."""


def in_place_of_hidden(found: list[PdfCharacter], seen: list[PdfCharacter]) -> list[PdfCharacter]:
    """`found`, with each phrase of `seen` that lies on hidden characters moved into their line."""
    lines = lines_of(found)
    seen = sorted(seen, key=lambda c: c.start)
    moved: set[tuple[int, float]] = set()
    arrivals: list[list[PdfCharacter]] = []
    for line in lines:
        hidden = [c for c in line if c.sight == Sight.HIDDEN]
        arrivals.append([])
        same_row = [c for c in seen if _shares_row(c, hidden[0])] if hidden else []
        for character in same_row:
            if _key(character) not in moved and any(_replaces(character, old) for old in hidden):
                phrase = _phrase(character, [c for c in seen if _shares_row(c, character) and _key(c) not in moved])
                moved.update(map(_key, phrase))
                arrivals[-1] += phrase
    result = []
    for line, arrived in zip(lines, arrivals, strict=True):
        staying = [c for c in line if c.sight == Sight.HIDDEN or _key(c) not in moved]
        result += _merged(staying, arrived) if arrived else staying
    return result


def _key(character: PdfCharacter) -> tuple[int, float]:
    return character.run.address, character.start


def _shares_row(character: PdfCharacter, other: PdfCharacter) -> bool:
    size = other.run.style.size
    near = abs(character.baseline - other.baseline) <= _SAME_ROW * size
    return near and character.run.turns == other.run.turns and character.run.style.size <= _LIKE_SIZE * size


def _replaces(new: PdfCharacter, old: PdfCharacter) -> bool:
    return old.start < new.ink.cx < old.end and _shares_row(old, new)


def _phrase(character: PdfCharacter, row: list[PdfCharacter]) -> list[PdfCharacter]:
    """The part of a row, sorted from left to right, that is joined to the character by no more than spaces."""
    phrases = [row[:1]]
    for a, b in pairwise(row):
        if b.start - a.end > _WIDEST_SPACE * type_size(a, b):
            phrases.append([])
        phrases[-1].append(b)
    return next(phrase for phrase in phrases if any(c is character for c in phrase))


def _merged(line: list[PdfCharacter], arrived: list[PdfCharacter]) -> list[PdfCharacter]:
    """From left to right with new spaces. The hidden characters follow, out of the way."""
    seen = sorted((c for c in line + arrived if c.sight != Sight.HIDDEN), key=lambda c: c.start)
    spaced = [replace(seen[0], space_before=Space.WRITTEN)]
    for a, b in pairwise(seen):
        apart = b.start - a.end > _SPACE * type_size(a, b)
        spaced.append(replace(b, space_before=Space.WRITTEN if apart else None))
    return spaced + [replace(c, space_before=Space.WRITTEN) for c in line if c.sight == Sight.HIDDEN]


def without_repetitions(characters: list[PdfCharacter]) -> list[PdfCharacter]:
    """Bold type and shadows are made by drawing a text again, a little to the side."""
    earlier: dict[tuple[str, int], list[PdfCharacter]] = defaultdict(list)
    kept = []
    for character in characters:
        if character.sight != Sight.HIDDEN:
            band = int(character.baseline // _BAND)
            if any(_repeats(character, other) for other in earlier[character.text, band]):
                continue
            for near in (band - 1, band, band + 1):
                earlier[character.text, near].append(character)
        kept.append(character)
    return kept


def _repeats(a: PdfCharacter, b: PdfCharacter) -> bool:
    reach = _SAME_PLACE * min(a.run.style.size, b.run.style.size)
    if abs(a.start - b.start) > reach or abs(a.baseline - b.baseline) > reach:
        return False
    # The letters of a ligature share one place too, but within one text.
    return a.run.address != b.run.address and a.run.turns == b.run.turns and abs(a.end - b.end) <= reach
