"""Word edits. Each says what the ink in a box reads, so it holds whichever words a reader finds there."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from scanward.page import Box, Page, Word
from scanward.project.types import Change

# Of the lower of two boxes, the share of its height that the other must cover for both to be on one line.
SAME_LINE = 0.5
# An edit that covers this share of a word's width replaces all of it.
WHOLE_WORD = 0.85

Tracked = tuple[Word, int | None]
"""A word, and the index of the reader's word that it stands for."""


def edited(page: Page, edits: Iterable[Change]) -> Page:
    words: list[Tracked] = [(word, index) for index, word in enumerate(page.words)]
    for edit in edits:
        if edit.box is not None and edit.after is not None:
            words = _applied(words, edit.box, edit.after)
    regions = []
    for region in page.regions:
        members = set(region.words)
        indexes = tuple(
            index
            for index, (word, origin) in enumerate(words)
            if origin in members or (origin is None and region.box.contains(word.box.cx, word.box.cy))
        )
        regions.append(replace(region, words=indexes))
    return replace(page, words=tuple(word for word, _ in words), regions=tuple(regions))


def _applied(words: Sequence[Tracked], box: Box, text: str) -> list[Tracked]:
    result: list[Tracked] = []
    placed = False
    for word, origin in words:
        outside = _outside(word, box)
        if outside is None:
            result.append((word, origin))
            continue
        left, right = outside
        new = [] if placed else [replace(part, line=word.line, style=word.style) for part in _spread(text, box)]
        result += [(part, origin) for part in (*left, *new, *right)]
        placed = True
    return result if placed else _inserted(result, _spread(text, box), box)


def _same_line(one: Box, other: Box) -> bool:
    return one.y_overlap(other) > SAME_LINE * min(one.height, other.height)


def _outside(word: Word, box: Box) -> tuple[list[Word], list[Word]] | None:
    """What is left of the word on either side of the box, or None if the box leaves it alone."""
    if word.box == box:
        return [], []
    if word.box.x_overlap(box) <= 0 or not _same_line(word.box, box):
        return None
    if word.box.x_overlap(box) >= WHOLE_WORD * word.box.width:
        return [], []
    step = word.box.width / max(len(word.text), 1)
    spans = [(glyph.x0, glyph.x1) for glyph in word.glyphs] or [
        (word.box.x0 + index * step, word.box.x0 + (index + 1) * step) for index in range(len(word.text))
    ]
    covered = [index for index, (x0, x1) in enumerate(spans) if box.x0 <= (x0 + x1) / 2 <= box.x1]
    # Neighbouring boxes often overlap a little. That must not cost the neighbour a character.
    if not covered or not (word.box.x0 <= box.cx <= word.box.x1 or box.x0 <= word.box.cx <= box.x1):
        return None

    def part(start: int, end: int) -> list[Word]:
        if start == end:
            return []
        part_box = replace(word.box, x0=spans[start][0], x1=spans[end - 1][1])
        return [replace(word, text=word.text[start:end], box=part_box, glyphs=word.glyphs[start:end])]

    return part(0, covered[0]), part(covered[-1] + 1, len(spans))


def _spread(text: str, box: Box) -> list[Word]:
    text = " ".join(text.split())
    if " " not in text:
        return [Word(text, box)] if text else []
    step = box.width / len(text)
    return [
        Word(found[0], replace(box, x0=box.x0 + found.start() * step, x1=box.x0 + found.end() * step))
        for found in re.finditer(r"\S+", text)
    ]


def _inserted(words: list[Tracked], new: Sequence[Word], box: Box) -> list[Tracked]:
    """Words that no reader found join the nearest line at their height, or else start a line."""
    if not new:
        return words
    beside = [index for index, (word, _) in enumerate(words) if _same_line(word.box, box)]
    if beside:
        nearest = max(beside, key=lambda index: words[index][0].box.x_overlap(box))
        neighbour = words[nearest][0]
        at = nearest + (neighbour.box.cx < box.cx)
        return [*words[:at], *((replace(word, line=neighbour.line), None) for word in new), *words[at:]]
    starts = (index for index, (word, _) in enumerate(words) if index == 0 or words[index - 1][0].line != word.line)
    at = next((index for index in starts if words[index][0].box.cy > box.cy), len(words))
    line = words[at - 1][0].line + 1 if at else 0
    shift = any(word.line == line for word, _ in words)
    moved = [(replace(word, line=word.line + (shift and word.line >= line)), origin) for word, origin in words]
    return [*moved[:at], *((replace(word, line=line), None) for word in new), *moved[at:]]
