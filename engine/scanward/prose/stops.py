"""The places where a sentence may end, and the features of each.

Stored models know features by name, so a name and the way that it is worked out must never change.
"""

from bisect import bisect_left
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

import regex

from scanward.prose.language import Language

# Distances to a comma beyond this many words all count as far.
COMMA_REACH = 4
# A list's second number must follow its first within this many words.
ITEM_REACH = 60
# Of two like numbers within this many words, the first only ends a sentence.
REPEAT_REACH = 8

# Text between spaces. A closing guillemet keeps to the word before it, and "normal.The" has lost a space.
_CHUNK = regex.compile(r"\S+?(?:(?<=\p{Ll}{2}\.)(?=(?!Com|Org|Net)\p{Lu}\p{Ll}+(?:\s|$))|(?!\S))(?:[^\S\n][»”]\S*)?")
_ENDING = regex.compile(r"(?P<stem>.*?)(?P<stop>(?<![.?!…])[.?!…]++)(?P<closers>[\"'”’»)\]\s]*)")
_EDGES = regex.compile(r"^[\W_]+|(?<=[^\W_])[\W_]+$")
_ELISION = regex.compile(r"^(?i:[cdjlmnst]|qu)['’](?=\p{L})")
_NUMBER = regex.compile(r"[\d.,/:%-]*\d%?")
_ITEM_NUMBER = regex.compile(r"(?:\d{1,2}(?:\.\d{1,2})*|[IVX]{1,4}|[a-h])\.")
_INITIALS = regex.compile(r"\p{Lu}(?:\.-?\p{Lu})*")


class Stop(NamedTuple):
    """A place where a sentence may end, with its features.

    `end` is where the sentence would end: after the stop and any quotes or brackets that close there.
    """

    end: int
    features: tuple[str, ...]


def stops(text: str, start: int, end: int, language: Language, name_starts: Container[int] = ()) -> Iterator[Stop]:
    """The stops inside a segment. Its last word ends a sentence in any case, and is not among them."""
    found = list(_CHUNK.finditer(text, start, end))
    chunks = [chunk[0] for chunk in found]
    commas = [index for index, chunk in enumerate(chunks) if chunk.endswith(",")]
    markers = _item_numbers(chunks, language)
    for index, chunk in enumerate(found[:-1]):
        if not (ending := _ENDING.fullmatch(chunk[0])):
            continue
        following = found[index + 1]
        gap = text[chunk.end() : following.start()]
        before = _ELISION.sub("", ending["stem"].lstrip("\"'“‘«([-"))
        after = _EDGES.sub("", following[0])
        named = following.start() + following[0].find(after) in name_starts
        stop = "…" if ".." in ending["stop"] or "…" in ending["stop"] else ending["stop"][-1]
        flags = {
            "no space": not gap,
            "newline": "\n" in gap,
            "next capital": after[:1].isupper(),
            "next name": named,
            "has digit": any(map(str.isdigit, before)),
            "has stop": "." in before,
            "capital": before[:1].isupper(),
            "all capitals": len(before) > 1 and before.isupper(),
            "closes quote": bool(ending["closers"].strip(")] ")),
            "closes bracket": ")" in ending["closers"] or "]" in ending["closers"],
            "opens bracket": chunk[0][0] in "([",
            "next opens": following[0][0] in "\"'“‘«([",
            "after number": index > 0 and bool(_NUMBER.fullmatch(chunks[index - 1])),
            "after capital": index > 0 and chunks[index - 1].istitle() and chunks[index - 1][-1] not in ",;:",
        }
        shape = "item" if index in markers else _shape_before(before, language)
        yield Stop(
            chunk.end(),
            (
                f"stop={stop}",
                f"shape={shape if stop == '.' else stop}",
                f"next={'item' if index + 1 in markers else _shape_after(following[0], after, language)}",
                f"word={'0' if _NUMBER.fullmatch(before) else before.lower()}",
                f"next word={'0' if _NUMBER.fullmatch(after) else after}",
                # "vitamin D." ends a sentence, and "by D." does not.
                *([f"letter after={chunks[index - 1].lower()}"] if index and shape == "initial" else []),
                *_comma_distances(commas, index),
                *(name for name, holds in flags.items() if holds),
            ),
        )


def end_near(text: str, start: int, end: int, offset: int) -> int | None:
    """Where a sentence would end after the word at or just before `offset`. None for a segment's last word."""
    place = max((chunk.end() for chunk in _CHUNK.finditer(text, start, end) if chunk.start() <= offset), default=end)
    return place if place < end else None


def _shape_before(word: str, language: Language) -> str:
    if _INITIALS.fullmatch(word):
        return "initials" if "." in word else "initial"
    if kind := language.abbreviations.get(word.lower()):
        # "MR." and "MS." are findings, where "Mr." and "Ms." are titles.
        return "word" if word.isupper() and kind == "before_name" else kind
    if _NUMBER.fullmatch(word):
        return "number"
    if regex.fullmatch(r"\p{L}{1,2}(?:\.-?\p{L}{1,2})+", word):
        return "closing"
    if regex.fullmatch(r"[b-df-hj-np-tv-xzB-DF-HJ-NP-TV-XZ][b-df-hj-np-tv-xz]*", word):
        return "no vowel"
    return "word"


def _shape_after(chunk: str, word: str, language: Language) -> str:
    if not word or chunk[0] in ",;:)":
        return "dash" if chunk[0] in '-–—•*«"“' else "mark"
    if word[0].isdigit():
        return "number"
    if not word[0].isupper():
        return "mixed" if any(map(str.isupper, word)) else "lower"
    if _INITIALS.fullmatch(word) and chunk.endswith("."):
        return "initial"
    first = elided[0].replace("’", "'") if (elided := _ELISION.match(word)) else regex.split("['’]", word)[0]
    if first.lower() in language.function_words or first.lower() in language.titles:
        return "opener"
    return "common" if language.is_common(first) and first not in language.dictionary else "capital"


def _comma_distances(commas: Sequence[int], index: int) -> Iterator[str]:
    place = bisect_left(commas, index)
    if place and index - commas[place - 1] <= COMMA_REACH:
        yield f"comma before={index - commas[place - 1]}"
    if place < len(commas) and commas[place] - index <= COMMA_REACH:
        yield f"comma after={commas[place] - index}"


def _item_numbers(chunks: Sequence[str], language: Language) -> set[int]:
    """Which chunks number an item, as in "Findings: 1. Sinus rhythm. 2. Left axis" but not in "Grade: 2. Stable"."""
    found, expected = set(), ""
    for index, chunk in enumerate(chunks[:-1]):
        if not _ITEM_NUMBER.fullmatch(chunk):
            continue
        before = chunks[index - 1] if index else "."
        abbreviation = language.abbreviations.get(before[:-1].lower().lstrip("("))
        after_stop = before[-1] in ".?!" and abbreviation in (None, "closing")
        first = chunk == "1." and before[-1] == ":" and "2." in chunks[index + 2 : index + ITEM_REACH]
        comes_again = chunk in chunks[index + 1 : index + REPEAT_REACH]
        counted = chunk == expected and chunks[index + 1][0].isupper() and not comes_again
        if after_stop or first or counted:
            found.add(index)
            expected = f"{int(chunk[:-1]) + 1}." if chunk[:-1].isdecimal() else ""
    return found
