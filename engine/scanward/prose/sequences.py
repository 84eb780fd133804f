"""Runs of capitalised words, with their initials and particles: everything that may be a name."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

import regex

from scanward.page import BlockKind
from scanward.prose.language import Language
from scanward.prose.parts import ProseSegment
from scanward.prose.tokens import ProseToken

# The most small words inside a name, as in "van der", and the most white space between two of its words.
LONGEST_JOINT, WIDEST_GAP = 2, 2

_BEFORE_CAPITAL = frozenset("…:|•·*▪–—-«“‘[")
_SAINTS = frozenset({"St", "Ste", "Mt", "Ft"})


@dataclass(frozen=True, slots=True)
class CapitalisedRun:
    """A run of capitalised words that may be a name.

    `ambiguous`: any word would have a capital where it starts. `in_heading`: that holds for all its words,
    as it does in capitals. `titled`: it follows a title such as Dr.
    """

    tokens: tuple[ProseToken, ...]
    ambiguous: bool
    in_heading: bool
    titled: bool
    before: ProseToken | None
    after: ProseToken | None
    head: ProseToken | None = None
    """The lower-case noun that opens the name, as French writes “rue Montorgueil” and “hôpital de la Pitié”."""


def runs(
    text: str, segment: ProseSegment, tokens: Sequence[ProseToken], language: Language, ends: Container[int] | None
) -> Iterator[CapitalisedRun]:
    """`ends` holds the known sentence ends; without them every stop may be one."""
    in_heading = segment.kind in (BlockKind.TITLE, BlockKind.SUBTITLE) or text[segment.start : segment.end].isupper()
    index = 0
    while index < len(tokens):
        elided = tokens[index].text[-1] in "'’"
        if not tokens[index].capitalised or elided or _is_title(tokens[index], language):
            index += 1
            continue
        first, last = index, index
        while (following := _next_word(text, tokens, last, language, ends)) is not None:
            last = following
        index = last + 1
        joint = first
        while joint and first - joint < LONGEST_JOINT and _plain(tokens[joint - 1]) in language.particles:
            joint -= 1
        if titled := _follows_title(tokens, joint, language, ends):
            first = joint
        has_head = joint > 0 and not language.links and tokens[joint - 1].text in language.heads
        yield CapitalisedRun(
            tokens=tuple(tokens[first:index]),
            ambiguous=not titled and _is_ambiguous(tokens, first, ends),
            in_heading=in_heading,
            titled=titled,
            before=tokens[first - 1] if first else None,
            after=tokens[index] if index < len(tokens) else None,
            head=tokens[joint - 1] if has_head else None,
        )


def _plain(token: ProseToken) -> str:
    return token.text.replace("’", "'")


def _is_title(token: ProseToken, language: Language) -> bool:
    word = token.text
    if word.isupper() and len(word.rstrip(".")) > 1:
        return False
    return word.lower().rstrip(".") in language.titles and word not in _SAINTS


def _follows_title(tokens: Sequence[ProseToken], index: int, language: Language, ends: Container[int] | None) -> bool:
    if index and tokens[index - 1].text == ".":
        abbreviated = index > 1 and language.abbreviations.get(tokens[index - 2].text.lower()) == "before_name"
        if not abbreviated or ends is None or tokens[index - 1].end in ends:
            return False
        index -= 1
    return (
        index > 0 and _is_title(tokens[index - 1], language) and tokens[index - 1].text.lower() not in language.offices
    )


def _is_ambiguous(tokens: Sequence[ProseToken], index: int, ends: Container[int] | None) -> bool:
    while index and tokens[index - 1].text in "\"'()]”’»":
        if tokens[index - 1].text in "\"'" and tokens[index - 1].end == tokens[index].start:
            return True
        if ends is not None and tokens[index - 1].end in ends:
            return True
        index -= 1
    if not index:
        return True
    before = tokens[index - 1]
    if before.kind == "number":
        return index == 1 or tokens[index - 2].text in "(."
    if before.text[-1] in ".?!":
        return ends is None or before.end in ends or index == 1 or tokens[index - 2].kind == "number"
    return before.text in _BEFORE_CAPITAL


def _next_word(
    text: str, tokens: Sequence[ProseToken], last: int, language: Language, ends: Container[int] | None
) -> int | None:
    """The index of the capitalised word that carries the run on after `last`, if there is one."""
    word = tokens[last]
    if (ends is not None and word.end in ends) or regex.search(r"-\p{Ll}+$", word.text):
        return None
    joints = language.particles | {"&"}
    if word.text.lower() in language.heads:
        joints |= language.links
    if word.text in _SAINTS:
        joints |= {"."}
    for index in range(last + 1, min(last + LONGEST_JOINT + 2, len(tokens))):
        token = tokens[index]
        gap = text[tokens[index - 1].end : token.start]
        if len(gap) > WIDEST_GAP or "\t" in gap:
            return None
        if token.capitalised:
            opener = token.text.lower() in language.function_words and token.text.lower() not in language.particles
            abbreviated = token.text.lower() in language.abbreviations and _is_title(token, language)
            return None if opener or (abbreviated and token.kind == "word") else index
        if _plain(token) not in joints:
            return None
    return None
