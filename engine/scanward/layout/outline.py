"""A person's arrangement of a page as geometry alone, so that it can be laid over another reading of that page."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scanward.layout.block import Block
from scanward.layout.editing import build_block, only_words, printed_lines
from scanward.layout.joining import with_continuations
from scanward.page import BlockKind, Box, Page

REACH = 0.5
"""How far from a line a word may lie and still belong to it, in heights of the word."""


@dataclass(frozen=True, slots=True)
class BlockOutline:
    """A block as its type and boxes, without its words. A picture has no lines."""

    kind: BlockKind
    box: Box
    lines: tuple[Box, ...]


def blocks_to_outlines(page: Page, blocks: Sequence[Block]) -> list[BlockOutline]:
    def lines(block: Block) -> tuple[Box, ...]:
        return tuple(Box.around(page.words[word].box for word in line) for line in printed_lines(page, block))

    return [BlockOutline(block.kind, block.box, lines(block)) for block in blocks]


def outlines_to_blocks(page: Page, outlines: Sequence[BlockOutline], proposed: Sequence[Block]) -> tuple[Block, ...]:
    """Words that no outline reaches stay in their proposed block, after the block that they follow there."""
    found = _lines_by_outline(page, outlines)
    tables = {frozenset(block.words): block for block in proposed if block.table}
    blocks = []
    for outline, lines in zip(outlines, found, strict=True):
        known = tables.get(frozenset(word for line in lines for word in line))
        if lines and known and outline.kind is BlockKind.TABLE:
            blocks.append(known)
        elif lines:
            blocks.append(build_block(page, outline.kind, lines))
        elif not outline.lines:
            blocks.append(Block(BlockKind.NON_TEXT, outline.box))
    placed, last = {word for block in blocks for word in block.words}, None
    for block in proposed:
        if lines := only_words(printed_lines(page, block), set(block.words) - placed):
            last = next((word for word in block.words if word in placed), last)
            after = next((at + 1 for at, other in enumerate(blocks) if last in other.words), 0)
            blocks.insert(after, build_block(page, block.kind, lines))
        last = block.words[-1] if block.lines else last
    return with_continuations(blocks)


def _lines_by_outline(page: Page, outlines: Sequence[BlockOutline]) -> list[list[tuple[int, ...]]]:
    owners = [number for number, outline in enumerate(outlines) for _ in outline.lines]
    if not owners:
        return [[] for _ in outlines]
    x0, y0, x1, y1 = np.array([line.corners for outline in outlines for line in outline.lines]).T
    members: list[list[int]] = [[] for _ in owners]
    for index, word in enumerate(page.words):
        box = word.box
        across = np.maximum(np.maximum(x0 - box.cx, box.cx - x1), 0)
        down = np.maximum(np.maximum(y0 - box.cy, box.cy - y1), 0)
        # Where the boxes of two lines overlap, the nearer middle decides.
        nearest = int((across + down + 0.01 * np.abs((y0 + y1) / 2 - box.cy)).argmin())
        near = down[nearest] <= REACH * box.height and across[nearest] <= box.width / 2 + 2 * REACH * box.height
        if near or outlines[owners[nearest]].box.contains(box.cx, box.cy):
            members[nearest].append(index)
    found: list[list[tuple[int, ...]]] = [[] for _ in outlines]
    for owner, words in zip(owners, members, strict=True):
        if len({page.words[word].line for word in words}) > 1:
            words.sort(key=lambda word: page.words[word].box.cx)
        if words:
            found[owner].append(tuple(words))
    return found
