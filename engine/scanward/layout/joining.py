"""Lines into text: a word broken at a line's end is whole again, and each word's place in the text is kept."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from scanward.layout.block import Block, JoinedBlocks, WordSpan
from scanward.layout.compounds import Compounds
from scanward.page import BlockKind, Page

FINAL_STOP = re.compile(r"[.!?:][\"'”’»)\[\]\d,–]*$")
"""The end of a sentence at the end of a text, with any quotes and citation marks after it."""
_SOFT_HYPHEN = "\u00ad"
_FEWEST_PARAGRAPH_LINES = 3
_BROKEN = re.compile(r".*\w[-‐⸗¬\u00ad]")
_CONJUNCTIONS = frozenset({"and", "or", "et", "ou", "und", "oder"})
_ASIDES = (BlockKind.FOOTNOTE, BlockKind.HEAD, BlockKind.FOOT, BlockKind.NON_TEXT)
# "Table 2 Results" is a caption, and "Table 2 shows" running text.
_CAPTION = re.compile(r"(?i:fig|figure|figuur|table|tableau|tabel)\.?\s*[A-Z]?[\dIVX]+[\s.:|–—-]+[A-ZÀ-Ý]")

Lines = Sequence[Sequence[int]]


class Writer:
    """Builds a text from a page's words. `compounds` spares looking for them again in each block of a page."""

    def __init__(self, page: Page, compounds: Compounds | None = None) -> None:
        self._words, self._compounds = page.words, compounds or Compounds(page)
        self._parts: list[str] = []
        self._length = 0
        self._spans: list[WordSpan] = []

    @property
    def text(self) -> str:
        return "".join(self._parts)

    @property
    def spans(self) -> tuple[WordSpan, ...]:
        return tuple(self._spans)

    def write(self, text: str) -> None:
        self._parts.append(text)
        self._length += len(text)

    def paragraph(self, lines: Lines) -> None:
        for number, line in enumerate(lines):
            following = self._words[lines[number + 1][0]].text if number + 1 < len(lines) else None
            for index in line:
                text, space = self._words[index].text, " "
                if index == line[-1]:
                    text, space = (text, "") if following is None else self._line_end(text, following)
                self._spans.append(WordSpan(index, self._length, self._length + len(text)))
                self.write(text + space)

    def _line_end(self, last: str, following: str) -> tuple[str, str]:
        """A line's last word as it stands in running text, and the space after it."""
        if not is_broken(last) or following in _CONJUNCTIONS:  # "pre- and postoperative"
            return last, " "
        stem, hyphen = last[:-1], last[-1]
        if stem[-1].isalpha() and following[:1].islower() and not stem.isupper():
            is_compound = hyphen in "-‐" and self._compounds.keeps_hyphen(stem, following)
            return (last if is_compound else stem), ""
        if hyphen == _SOFT_HYPHEN and stem[-1].isalpha():
            return stem, ""
        # "10-" and "20 mg" must not become 1020, nor "anti-" and "TNF" antiTNF.
        return last.replace(_SOFT_HYPHEN, "-"), ""


def is_broken(word: str) -> bool:
    return _BROKEN.fullmatch(word) is not None


def joined(page: Page, lines: Lines) -> str:
    writer = Writer(page)
    writer.paragraph(lines)
    return writer.text


def passages(page: Page, blocks: Sequence[Block]) -> tuple[JoinedBlocks, ...]:
    """Each block with the blocks that continue it."""
    runs: list[list[int]] = []
    open_run: list[int] | None = None
    for number, block in enumerate(blocks):
        if block.continues and open_run is not None:
            open_run.append(number)
            continue
        runs.append([number])
        if not _is_aside(block):
            open_run = runs[-1] if block.kind is BlockKind.TEXT else None
    return tuple(_passage(page, blocks, run) for run in runs if blocks[run[0]].lines)


def carries_on(before: Block, after: Block) -> bool:
    """Whether a sentence runs from the foot of one column to the head of the next."""
    if before.kind is not BlockKind.TEXT or after.kind is not BlockKind.TEXT or not after.text or _is_aside(after):
        return False
    if _BROKEN.fullmatch(before.text[-2:]):
        return True
    unfinished = not FINAL_STOP.search(before.text)
    next_column = after.box.x0 > before.box.cx and after.box.y0 < before.box.y1
    paragraphs = min(len(before.lines), len(after.lines)) >= _FEWEST_PARAGRAPH_LINES
    return unfinished and (after.text[0].islower() or (next_column and paragraphs))


def with_continuations(blocks: Iterable[Block]) -> tuple[Block, ...]:
    result, last = [], None
    for block in blocks:
        continues = last is not None and carries_on(last, block)
        result.append(replace(block, continues=continues))
        if not _is_aside(block):
            last = block
    return tuple(result)


def _is_aside(block: Block) -> bool:
    """A paragraph runs on past it."""
    return block.kind in _ASIDES or _CAPTION.match(block.text) is not None


def _passage(page: Page, blocks: Sequence[Block], run: Sequence[int]) -> JoinedBlocks:
    first = blocks[run[0]]
    if len(run) == 1:
        return JoinedBlocks(first.kind, first.text, first.spans, tuple(run), first.table)
    writer = Writer(page)
    writer.paragraph([line for number in run for line in blocks[number].lines])
    return JoinedBlocks(first.kind, writer.text, writer.spans, tuple(run))
