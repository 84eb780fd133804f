"""Where a page's blocks are drawn on the canvas."""

from collections.abc import Iterable
from dataclasses import replace

from scanward.layout.block import Block, Table
from scanward.page import Box, Page
from scanward.workflows.structure.pages import PageStructure

OVERLAP = 0.7
"""A box covers a line of another block if it reaches this far into it, in line heights."""


class Outlines:
    """The blocks of `structure` laid over `page`, which has the same words, perhaps in other places.

    A block's shape is its box or, where that would cover another block, a box for each run of its lines.
    """

    def __init__(self, structure: PageStructure, page: Page) -> None:
        self.structure = structure
        self._words = page.words
        self._is_wrapped = page.plain != structure.page.plain
        blocks = tuple(map(self._moved, structure.blocks)) if self._is_wrapped else structure.blocks
        self.drawn = replace(structure, page=page, blocks=blocks)
        self.shapes = [self._shape(block) for block in blocks]

    def _around(self, words: Iterable[int]) -> Box:
        return Box.around(self._words[word].box for word in words)

    def _moved(self, block: Block) -> Block:
        """Of a table's cells, only those with words have a place to be drawn in."""
        if not block.lines:
            return block
        cells = tuple(
            replace(cell, box=self._around(word for line in cell.lines for word in line))
            for cell in (block.table.cells if block.table else ())
            if cell.lines
        )
        return replace(block, box=self._around(block.words), table=Table(cells) if block.table else None)

    def _line_boxes(self, block: Block) -> list[Box]:
        """A wrapped line has a box for each of its pieces."""
        if not self._is_wrapped:
            return [self._around(line) for line in block.lines]
        pieces: dict[float, list[int]] = {}
        for word in block.words:
            pieces.setdefault(self._words[word].box.y0, []).append(word)
        return [self._around(piece) for piece in pieces.values()]

    def _shape(self, block: Block) -> list[Box]:
        if block.table or not block.lines:
            return [block.box]
        lines = self._line_boxes(block)
        reach = OVERLAP * min(line.height for line in lines)
        # By their lines, since another block's box may span columns too.
        near = [other for other in self.drawn.blocks if other is not block and other.box.shared_area(block.box) > 0]
        foreign = [box for other in near for box in self._line_boxes(other) or [other.box]]

        def is_clear(box: Box) -> bool:
            return not any(box.x_overlap(other) > reach and box.y_overlap(other) > reach for other in foreign)

        if is_clear(block.box):
            return [block.box]
        shape = lines[:1]
        for line in lines[1:]:
            grown = Box.around((shape[-1], line))
            if line.x_overlap(shape[-1]) > 0 and is_clear(grown):
                shape[-1] = grown
            else:
                shape.append(line)
        return shape
