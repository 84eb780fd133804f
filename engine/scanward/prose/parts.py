"""A document as one text and its typed parts. Every offset in this package counts characters of that text."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from scanward.page import BlockKind

Stretch = tuple[int, int]


@dataclass(frozen=True, slots=True)
class Part:
    """A paragraph, title, list or table. A list's `items` are given where a line break does not part them."""

    kind: BlockKind
    start: int
    end: int
    items: tuple[Stretch, ...] = ()
    page: int = 0
    label: str = ""


@dataclass(frozen=True, slots=True)
class ProseSegment:
    """What no sentence or name runs out of: a paragraph, a title, a list item, a cell or a line of an address."""

    kind: BlockKind
    start: int
    end: int

    @property
    def has_sentences(self) -> bool:
        return self.kind in (BlockKind.TEXT, BlockKind.LIST, BlockKind.FOOTNOTE)


def pieces(text: str, start: int, end: int, separator: str) -> Iterator[Stretch]:
    """The stretches between separators, empty ones included."""
    for piece in text[start:end].split(separator):
        yield start, start + len(piece)
        start += len(piece) + len(separator)


def trimmed(text: str, start: int, end: int) -> Stretch:
    stretch = text[start:end]
    start += len(stretch) - len(stretch.lstrip())
    return start, start + len(stretch.strip())


def list_items(text: str, part: Part) -> tuple[Stretch, ...]:
    return part.items or tuple(pieces(text, part.start, part.end, "\n"))


def segments(text: str, parts: Iterable[Part]) -> list[ProseSegment]:
    found = []
    for part in parts:
        stretches: Iterable[Stretch] = [(part.start, part.end)]
        if part.kind is BlockKind.LIST:
            stretches = list_items(text, part)
        elif part.kind in (BlockKind.TABLE, BlockKind.NO_SENTENCES, BlockKind.HEAD, BlockKind.FOOT):
            stretches = [cell.span() for cell in re.compile(r"[^\t\r\n]+").finditer(text, part.start, part.end)]
        found += [ProseSegment(part.kind, *trimmed(text, start, end)) for start, end in stretches]
    return [segment for segment in found if segment.start < segment.end]
