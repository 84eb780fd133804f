"""Blocks of plain text whose two columns were run together, once it is known which word belongs to which."""

from collections.abc import Sequence
from dataclasses import replace

from scanward.layout.analysis import find_blocks
from scanward.layout.block import Block
from scanward.layout.editing import build_block, printed_lines
from scanward.layout.joining import with_continuations
from scanward.page import Page

LINE_PITCH = 1.3
"""The lines are set again as one column, so many word heights apart."""


def blocks_of_lines(page: Page, lines: Sequence[Sequence[int]]) -> tuple[Block, ...]:
    """`lines` hold every word once, in reading order; an empty line is a paragraph break."""
    words = list(page.words)
    pitch = LINE_PITCH * max((word.box.height for word in words), default=0)
    for number, line in enumerate(lines):
        for index in line:
            box = page.words[index].box
            box = box.moved(-page.words[line[0]].box.x0, number * pitch - box.y0)
            words[index] = replace(words[index], box=box, line=number)
    one_column = replace(page, words=tuple(words), height=len(lines) * pitch, regions=(), rulings=())
    return with_continuations(
        build_block(page, block.kind, printed_lines(one_column, block)) for block in find_blocks(one_column)
    )
