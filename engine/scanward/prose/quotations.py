"""Sentences inside sentences: what is quoted nests in the sentence that quotes it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from scanward.prose.parts import Stretch, trimmed

DEEPEST = 8

_CLOSERS = {'"': '"', "'": "'", "“": "”", "‘": "’", "«": "»", "„": "”“"}


@dataclass(frozen=True, slots=True)
class Sentence:
    """Where a sentence lies in the text, and the sentences that it quotes."""

    start: int
    end: int
    quoted: tuple[Sentence, ...] = ()


def nest(text: str, start: int, end: int, ends: Sequence[int], depth: int = 0) -> tuple[Sentence, ...]:
    """The sentences of a stretch. An end inside a quotation ends the quoted sentence, not the one round it."""
    quotations = [
        (first, last)
        for first, last in (_quotations(text, start, end) if depth < DEEPEST else ())
        if text[first:last].rstrip("\"'”’» \xa0\u202f").endswith((".", "?", "!", "…"))
        or any(first < place < last for place in ends)
    ]
    cuts = [at for at in ends if start < at < end and not any(first < at <= last for first, last in quotations)]
    sentences = []
    for stretch in zip([start, *cuts], [*cuts, end], strict=True):
        begin, finish = trimmed(text, *stretch)
        inside = [(first, last) for first, last in quotations if begin <= first and last <= finish]
        quoted = tuple(sentence for first, last in inside for sentence in nest(text, first, last, ends, depth + 1))
        if begin < finish:
            sentences.append(Sentence(begin, finish, quoted))
    return tuple(sentences)


def _quotations(text: str, start: int, end: int) -> list[Stretch]:
    """What stands between the outermost pairs of quotes. An apostrophe or a quote that never closes makes no pair."""
    found: list[Stretch] = []
    opened: list[int] = []
    for at in range(start, end):
        mark = text[at]
        if mark not in "\"'“”‘’«»„":
            continue
        before, after = text[at - 1] if at > start else " ", text[at + 1] if at + 1 < end else " "
        closes = not after.isalnum() and (mark == "»" or not before.isspace())
        elision = mark in "'‘" and text[at + 1 : at + 3] in ("t ", "s ", "s-", "n ")  # Dutch 't, 's and 'n.
        partners = [index for index, first in enumerate(opened) if mark in _CLOSERS[text[first]]] if closes else []
        if partners:
            first = opened[partners[-1]]
            del opened[partners[-1] :]
            found = [*(pair for pair in found if pair[1] < first), (first + 1, at)]
        elif mark in _CLOSERS and not before.isalnum() and (mark == "«" or not after.isspace()) and not elision:
            opened.append(at)
    return found
