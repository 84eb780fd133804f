"""How two names of tests are alike. Every word must be accounted for: one more or less may make another test."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

import regex
from rapidfuzz.distance import Levenshtein

from scanward.extraction.field_types.characters import plain, unaccented

# Shorter words are abbreviations, in which every letter counts.
SHORTEST_SPELT_WORD = 6
SHORTEST_MISSPELT_WORD = 8
SHORTEST_CONTRACTED_WORD = 7
LONGEST_ABBREVIATION = 5
SHORTEST_ACRONYM = 3
# Opposites differ in how they begin (micro, macro), and related substances in how they end (-ate, -ase).
FIXED_START, FIXED_END = 4, 2

_SPELLINGS = {"ae": "e", "oe": "e", "ph": "f", "th": "t", "y": "i", "k": "c", "z": "c"}
_FILLERS = frozenset({"count", "level", "serum", "plasma", "of", "in", "de", "du", "des"})
_QUALIFIER = re.compile(
    r"abs(?:ol.*)?|rel(?:at.*)?|free|frei.*|libre|vrij.*|tot(?:aa?l.*)?|ges(?:amt.*)?|(?:in)?dir(?:e[ck]t.*)?|"
    r"(?:un)?conj.*|not?|non|nicht|niet|anti|[hl]dl|vldl|ig[a-z]?|ion(?:i[sz].*)?|corr.*|calc(?:ul.*)?|fasting"
)
_WORD = regex.compile(r"\p{Han}|[^\W\d_\p{Han}]+|\d+")
_SIGN = re.compile(r"\d+|[%#]|(?<=\d)[+-](?![a-z]{3})|(?<=\w)-(?=\)|$)")
# A/B is not B/A, and Chinese is compared sign by sign.
_IN_ORDER = regex.compile(r"[/:]|\bratio\b|quotient|rapport|\p{Han}")
_BRACKETS = re.compile(r"(.+?) ?[(\[]([^()\[\]]+)[)\]]([ %#]*)")


class Likeness(IntEnum):
    """From the weakest to the strongest."""

    NONE = 0
    CONTRACTION = 1
    INITIALS = 2
    BRACKETS = 3
    SPELLING = 4
    SAME_WORDS = 5


@dataclass(frozen=True, slots=True)
class _Name:
    """A name taken apart. `short` is an abbreviation of its `words` that it has in brackets."""

    words: tuple[str, ...]
    short: str
    signs: tuple[str, ...]
    in_order: bool

    @property
    def main_words(self) -> tuple[str, ...]:
        return tuple(word for word in self.words if word not in _FILLERS) or self.words

    @property
    def acronym(self) -> str:
        """Its initials, if it prints them in brackets."""
        return self.short if len(self.short) >= SHORTEST_ACRONYM and self.short == _initials(self.words) else ""

    @property
    def abbreviation(self) -> str:
        """The name itself, if it is no more than that."""
        word, *others = self.main_words or ("",)
        return word if not others and 1 < len(word) <= LONGEST_ABBREVIATION else ""


@lru_cache(maxsize=65536)
def likeness(one: str, other: str) -> Likeness:
    first, second = _parsed(one), _parsed(other)
    if first.signs != second.signs or not first.words or not second.words:
        return Likeness.NONE
    return _by_words(first, second) or max(_as_abbreviation(first, second), _as_abbreviation(second, first))


@lru_cache(maxsize=8192)
def _parsed(name: str) -> _Name:
    text = re.sub(r"^s\. ?(?=\w{3})", "", unaccented(plain(name)).strip(" :"))
    text = re.sub(r"(?<=\b[a-z])\.(?=[a-z]\b)", "", text)  # M.C.V.
    short = ""
    if parts := _BRACKETS.fullmatch(text):
        outside, inside = parts[1], parts[2]
        if _abbreviates(inside, outside):
            text, short = outside + parts[3], inside.strip(" .")
        elif _abbreviates(outside, inside):
            text, short = inside + parts[3], outside.strip(" .")
    words = tuple(_WORD.findall(text))
    return _Name(words, short, tuple(_SIGN.findall(text)), bool(_IN_ORDER.search(text)))


def _abbreviates(short: str, long: str) -> bool:
    short = short.strip(" .")
    if not short.isalpha() or not 1 < len(short) <= LONGEST_ABBREVIATION or len(short) >= len(long):
        return False
    words, letters = _WORD.findall(long), iter(long)
    if short == _initials(words):
        return True
    qualified = any(map(_QUALIFIER.fullmatch, (short, *words)))
    return short[0] == long[0] and not qualified and all(letter in letters for letter in short)


def _initials(words: Sequence[str]) -> str:
    return "".join(word[0] for word in words)


def _by_words(one: _Name, other: _Name) -> Likeness:
    ours, theirs = list(one.main_words), list(other.main_words)
    if not one.in_order and not other.in_order:
        ours, theirs = sorted(ours, key=_stem), sorted(theirs, key=_stem)
    if ours == theirs:
        return Likeness.SAME_WORDS
    alike = len(ours) == len(theirs) and all(map(_same_word, ours, theirs))
    return Likeness.SPELLING if alike else Likeness.NONE


def _same_word(one: str, other: str) -> bool:
    one, other = _stem(one), _stem(other)
    if one == other or min(len(one), len(other)) < SHORTEST_MISSPELT_WORD:
        return one == other
    same_ends = one[:FIXED_START] == other[:FIXED_START] and one[-FIXED_END:] == other[-FIXED_END:]
    return same_ends and Levenshtein.distance(one, other) == 1


@lru_cache(maxsize=8192)
def _stem(word: str) -> str:
    """The same for `leucocytes`, `leukocyte` and `Leukozyten`."""
    if len(word) < SHORTEST_SPELT_WORD or not word.isalpha():
        return word
    for spelling, usual in _SPELLINGS.items():
        word = word.replace(spelling, usual)
    return re.sub(r"(?:[eo]s?|en|s|a)$", "", re.sub(r"(.)\1", r"\1", word))


def _as_abbreviation(short: _Name, long: _Name) -> Likeness:
    if short.acronym and short.acronym == long.acronym:
        return Likeness.BRACKETS
    letters = short.abbreviation
    if not letters:
        return Likeness.NONE
    if letters == long.short:
        return Likeness.BRACKETS
    if letters in (_initials(long.words), _initials(long.main_words)):
        return Likeness.INITIALS
    word, *others = long.main_words
    contracted = not others and len(word) >= SHORTEST_CONTRACTED_WORD and _abbreviates(letters, word)
    return Likeness.CONTRACTION if contracted else Likeness.NONE
