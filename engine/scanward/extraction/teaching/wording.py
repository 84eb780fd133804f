"""A text taken apart into words and joints, and which words may be taken for each other."""

from collections.abc import Sequence
from itertools import accumulate, chain, pairwise, zip_longest

import regex
from rapidfuzz.distance import Levenshtein

from scanward.correction.safety import hold_reason
from scanward.extraction.field_types.annotations import is_known_unit
from scanward.extraction.field_types.kinds import has_digit, squeezed

SHORTEST_PLAIN_WORD = 4
"""Shorter ones are leads, sides, units and abbreviations, in which every letter counts."""
LONG_WORD = 9

# A number is one word with its point, its slash or its dash.
_WORD = regex.compile(r"((?:[\p{L}\p{M}\p{N}]|(?<=\d)[.,:/-](?=\d))+)")
_ROMAN = regex.compile(r"[IVXl]+")


def split(text: str) -> tuple[list[str], list[str]]:
    """The words, and the gaps before, between and after them."""
    parts = _WORD.split(text)
    return parts[1::2], parts[::2]


def joined(words: Sequence[str], gaps: Sequence[str]) -> str:
    return "".join(chain.from_iterable(zip_longest(gaps, words, fillvalue="")))


def as_read(text: str, readings: Sequence[str]) -> tuple[list[list[str]], list[list[str]]]:
    """For each word of the text and each gap, what the readings have in its place. Spaces do not count."""
    parts = [squeezed(part) for part in _WORD.split(text)]
    columns = [list(column) for column in zip(*(_aligned(parts, squeezed(each)) for each in readings), strict=True)]
    return columns[1::2], columns[::2]


def _aligned(parts: Sequence[str], reading: str) -> list[str]:
    """`parts` are gaps and words by turns. Nothing of the reading is lost, so a word more shows in its neighbour."""
    starts = [0, *accumulate(map(len, parts))]
    owners = [number for number, part in enumerate(parts) for _ in part]
    read = [""] * len(parts)
    for step in Levenshtein.opcodes("".join(parts), reading):
        for offset, character in enumerate(reading[step.dest_start : step.dest_end]):
            at = step.src_start + offset
            if step.tag != "insert":
                read[owners[at]] += character
                continue
            # Between two parts, a letter goes to the word and a sign to the gap.
            touching = [n for n in range(len(parts)) if starts[n] <= step.src_start <= starts[n + 1]]
            read[next((n for n in touching if n % 2 == character.isalnum()), touching[0])] += character
    return read


def parts_digits(text: str) -> int:
    """How often only a space stands between two digits."""
    return len(regex.findall(r"\d\s+(?=\d)", text))


def entry_of(word: str) -> str:
    """How a vocabulary lists a word. Digits are vouched for by their ink, so `V3` stands for `V4` too."""
    return regex.sub(r"\d", "9", word)


def joint_of(before: str, gap: str, after: str) -> str:
    """The signs between two words, with the sort of word on each side. Empty where there are none."""
    sides = [entry_of(word) if has_digit(word) else "a" * bool(word) for word in (before, after)]
    return f"{sides[0]} {squeezed(gap)} {sides[1]}" if squeezed(gap) else ""


def joints_of(text: str) -> list[str]:
    words, gaps = split(text)
    sides = pairwise(["", *words, ""])
    return [joint_of(before, gap, after) for (before, after), gap in zip(sides, gaps, strict=True)]


def is_plain(word: str) -> bool:
    """Whether it is long enough for a wrong letter to show."""
    is_word = word.isalpha() and not _ROMAN.fullmatch(word) and not is_known_unit(word)
    return is_word and len(word) >= SHORTEST_PLAIN_WORD


def may_be_misread(seen: str, word: str) -> bool:
    """Never where they differ in a digit, a side, a lead, a unit or a negation."""
    if not is_plain(seen) or not is_plain(word):
        return False
    seen, word = seen.lower(), word.lower()
    # Two wrong letters may be a misreading. Two more are another drug: prednisone, prednisolone.
    most = 2 if len(word) >= LONG_WORD and abs(len(word) - len(seen)) < 2 else 1
    return Levenshtein.distance(seen, word) <= most and not hold_reason(seen, 0, len(seen), word, ())


def is_same_print(one: str, other: str) -> bool:
    """Whether two readings may be of the same words, but for one that was misread."""
    (words, gaps), (others, other_gaps) = split(one), split(other)
    if list(map(squeezed, gaps)) != list(map(squeezed, other_gaps)):
        return False
    differing = [pair for pair in zip(words, others, strict=True) if pair[0] != pair[1]]
    return len(differing) <= 1 and all(may_be_misread(*pair) for pair in differing)
