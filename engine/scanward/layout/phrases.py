"""Words into phrases, and phrases into rows. A phrase is a piece of a line that no gutter or cell border crosses."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from statistics import median

from scanward.page import Box, Page, Word

# Gaps, in heights of the line's words.
WIDE_GAP = 0.75
GAP_BETWEEN_NUMBERS = 0.45
WIDEST_JUSTIFIED_GAP = 2.0
WIDEST_GAP_AFTER_MARKER = 3.5
SAME_ROW_OVERLAP = 0.45

TYPEWRITER_SPACE = 1.6  # In widths of a letter.
LIKE_GAP, LIKE_GAPS = 0.08, 3
"""A line is justified where so many neighbouring gaps differ by less than this share."""
MOST_OVERLAP = 0.2
"""Phrases of one row may overlap by this share of the narrower one."""
FEW_WORDS = 3

BULLETS = "•◦▪■□●○◆◇►▸➢➤✓✔·‣⁃∙\ue000-\uf8ff\ufffd"
MARKER = re.compile(
    rf"[{BULLETS}*–—-]|\(?(\d{{1,2}}|[a-zA-Z]|[ivx]{{2,4}})\)|(\d{{1,2}}|[a-zA-Z]|[ivx]{{2,4}})\.|\[\d+\]"
)
_NUMBER = re.compile(r"[^\w]*\d[\W\d]*[a-z]?")
_LEADER = re.compile(r"[.·…_=-]{4,}|…{2,}")


@dataclass(frozen=True, slots=True, eq=False)
class Phrase:
    """Neighbouring words of one line.

    `height` is that of its usual word, which a drop capital or a sloping line does not change.
    """

    words: tuple[int, ...]
    box: Box
    text: str
    height: float


Row = list[Phrase]


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def is_leader(text: str) -> bool:
    """Dots that lead the eye, or a rule typed as dashes."""
    return _LEADER.fullmatch(text) is not None


def is_name_and_value(row: Row) -> bool:
    return len(row) > 1 and (row[1].text.startswith(":") or (row[0].text.endswith(":") and row[1].text[-1:] != ":"))


def phrase_of(page: Page, indexes: Sequence[int]) -> Phrase:
    words = [page.words[index] for index in indexes]
    text = " ".join([word.text for word in words])
    return Phrase(tuple(indexes), Box.around([word.box for word in words]), text, _usual_height(words))


def words_to_phrases(page: Page, indexes: Iterable[int]) -> list[Phrase]:
    phrases = []
    for _, group in groupby(sorted(indexes), key=lambda index: page.words[index].line):
        line = list(group)
        cuts = [0, *_breaks([page.words[index] for index in line]), len(line)]
        phrases += [phrase_of(page, line[start:end]) for start, end in pairwise(cuts)]
    return phrases


def phrases_to_rows(phrases: Iterable[Phrase]) -> list[Row]:
    """Rows from the top, each from the left."""
    rows: list[Row] = []
    for phrase in sorted(phrases, key=lambda phrase: phrase.box.cy):
        if rows and _is_beside(rows[-1], phrase):
            rows[-1].append(phrase)
        else:
            rows.append([phrase])
    return [sorted(row, key=lambda phrase: phrase.box.x0) for row in rows]


def words_to_lines(page: Page, indexes: Iterable[int]) -> tuple[tuple[int, ...], ...]:
    return tuple(words_of(row) for row in phrases_to_rows(words_to_phrases(page, indexes)))


def words_of(phrases: Iterable[Phrase]) -> tuple[int, ...]:
    return tuple(word for phrase in phrases for word in phrase.words)


def box_of(phrases: Collection[Phrase]) -> Box:
    return Box.around([phrase.box for phrase in phrases])


def text_height(phrases: Iterable[Phrase]) -> float:
    """The height of the usual word among at least one phrase."""
    return median([phrase.height for phrase in phrases for _ in range(max(len(phrase.words), 1))])


def _usual_height(words: Sequence[Word]) -> float:
    # Above the median, since tight boxes of words such as "on" are only as high as an x.
    heights = sorted([word.box.y1 - word.box.y0 for word in words])
    return max(heights[len(heights) * 2 // 3 if len(heights) > FEW_WORDS else -1], 1e-3)


def _breaks(words: Sequence[Word]) -> list[int]:
    height = _usual_height(words)
    gaps = [(right.box.x0 - left.box.x1) / height for left, right in pairwise(words)]
    letter = sum([word.box.x1 - word.box.x0 for word in words]) / max(sum([len(word.text) for word in words]), 1)
    wide = max(WIDE_GAP, min(TYPEWRITER_SPACE * letter / height, 2 * WIDE_GAP))
    breaks: list[int] = []
    for at, gap in enumerate(gaps):
        left, right = words[at], words[at + 1]
        opens = at == (breaks[-1] if breaks else 0)  # The left word is the first of its phrase.
        if right.box.x1 < left.box.x0 or is_leader(left.text) or is_leader(right.text):
            breaks.append(at + 1)
        elif gap < GAP_BETWEEN_NUMBERS:
            continue
        elif opens and _are_two_figures(left.text, right.text):
            breaks.append(at + 1)
        elif gap > wide and ((is_number(right.text) and is_number(left.text)) or not _is_justified(gaps, at)):
            is_item = opens and gap < WIDEST_GAP_AFTER_MARKER and MARKER.fullmatch(left.text)
            if not is_item or is_number(right.text) or MARKER.fullmatch(right.text):
                breaks.append(at + 1)
    return breaks


def _are_two_figures(left: str, right: str) -> bool:
    """Not the groups of one number, as in 13 455 or a telephone number."""
    return is_number(left) and is_number(right) and right[0] != "(" and not (left.isdigit() and right.isdigit())


def _is_justified(gaps: Sequence[float], at: int) -> bool:
    """Justification widens all of a line's spaces alike."""
    gap, near = gaps[at], gaps[max(at - 2, 0) : at + 3]
    return gap < WIDEST_JUSTIFIED_GAP and sum(abs(other - gap) < LIKE_GAP * gap for other in near) >= LIKE_GAPS


def _is_beside(row: Row, phrase: Phrase) -> bool:
    box = phrase.box
    first = max(row[:2], key=lambda other: len(other.text)).box  # Not a superscript, which sorts first.
    if first.y_overlap(box) < SAME_ROW_OVERLAP * min(first.height, box.height):
        return False
    return all(
        other.box.x_overlap(box) < max(phrase.height, MOST_OVERLAP * min(box.width, other.box.width)) for other in row
    )
