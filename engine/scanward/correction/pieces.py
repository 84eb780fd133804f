"""Running text cut into pieces: words, numbers and marks, each with its place in the text."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from statistics import median_high

import regex

NUMBER = "<number>"
BREAK = "<break>"
STOPS = frozenset({".", "!", "?", BREAK})

# A line this much shorter than its neighbours ended because its paragraph did.
SHORT_LINE = 0.6
NEIGHBOURING_LINES = 3

_RUN = r"[\p{L}\p{N}][\p{L}\p{M}\p{N}]*"
# De-identification tags and addresses.
_TAG = regex.compile(
    r"""\p{Lu}{2,}(?:[-_]\p{Lu}+){0,4}[-_]\d+ | \[\*\*.{1,60}?\*\*\] | <[\p{Lu}_\d-]+> | \[[\p{Lu}_\d-]{3,}\]
        | https?://\S+ | www\.\S+ | [\w.+-]{1,64}@[\w-]+\.[\w.]*\w\w""",
    regex.VERBOSE,
)
_PIECE = regex.compile(
    rf"""{_TAG.pattern}
        |\d+(?:[.,:/]\d+)+[\p{{L}}\p{{N}}]*
        |{_RUN}(?:[@¢$€£!|®}}\]]{_RUN})*(?:['’](?:s|t|ll|ve|re|d|m)\b|['’](?=\p{{L}}))?
        |\S""",
    regex.VERBOSE,
)
_WORD = regex.compile(r"\p{L}[\p{L}\p{M}]*(?:'\p{L}*)?")
_MARKS = regex.compile(r"\p{M}")
_LIGATURES = str.maketrans({"’": "'", "ﬁ": "fi", "ﬂ": "fl", "ﬀ": "ff", "ﬃ": "ffi", "ﬄ": "ffl"})


class Case(IntEnum):
    """How a word is capitalised."""

    LOWER = 0
    TITLE = 1
    UPPER = 2
    MIXED = 3


@dataclass(frozen=True, slots=True)
class TextPiece:
    """A word, number or mark of running text.

    `text` is normalised; `key` is what the language model counts. `gap` is the white space before the piece.
    """

    text: str
    key: str
    start: int
    end: int
    gap: str


def passages(text: str) -> list[list[TextPiece]]:
    """The pieces of each stretch of running text. A blank line, a TAB or a short line ends a stretch."""
    return list(each_passage(text))


def each_passage(text: str) -> Iterator[list[TextPiece]]:
    """One at a time: all the pieces of a long text fill so much memory that tidying it stalls the window."""
    passage: list[TextPiece] = []
    lines = text.split("\n")
    lengths = [len(line.strip()) for line in lines]
    offset = previous_end = 0
    for number, line in enumerate(lines):
        for match in _PIECE.finditer(line):
            start, end = offset + match.start(), offset + match.end()
            gap = text[previous_end:start]
            if "\t" in gap and passage:
                yield passage
                passage = []
            normal, key = _normal_and_key(match[0])
            passage.append(TextPiece(normal, key, start, end, gap))
            previous_end = end
        offset += len(line) + 1
        usual = median_high(lengths[max(number - NEIGHBOURING_LINES, 0) : number + NEIGHBOURING_LINES + 1])
        if passage and lengths[number] <= SHORT_LINE * usual and not line.rstrip().endswith(("-", "¬", "\xad")):
            yield passage
            passage = []
    if passage:
        yield passage


@lru_cache(maxsize=1 << 16)
def _normal_and_key(printed: str) -> tuple[str, str]:
    if printed.isascii() and printed.isalpha():
        return printed, printed.lower()
    text = normalised(printed)
    return text, NUMBER if any(map(str.isnumeric, text)) or is_tag(text) else text.lower()


def normalised(printed: str) -> str:
    """With composed accents, straight apostrophes and no ligatures."""
    return unicodedata.normalize("NFC", printed).translate(_LIGATURES)


def key_of(text: str) -> str:
    return _normal_and_key(text)[1]


def is_tag(text: str) -> bool:
    return not text.isalpha() and _TAG.fullmatch(text) is not None


def is_word(text: str) -> bool:
    """Letters only, with at most an apostrophe."""
    return text.isalpha() or _WORD.fullmatch(text) is not None


def words_of(text: str) -> list[str]:
    return [piece.text for passage in each_passage(text) for piece in passage if is_word(piece.key)]


def case_of(text: str) -> Case:
    if text == text.lower():
        return Case.LOWER
    if text[1:] == text[1:].lower():
        return Case.TITLE
    return Case.UPPER if text.isupper() else Case.MIXED


def without_accents(text: str) -> str:
    return text if text.isascii() else _MARKS.sub("", unicodedata.normalize("NFD", text))
