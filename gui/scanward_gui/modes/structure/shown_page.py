"""What Structure mode knows of the page on screen. The overlay, the tools and the panel all show this."""

from dataclasses import dataclass, field

from PySide6.QtGui import QColor

from scanward.layout.block import Block
from scanward.page import BlockKind, Box
from scanward.workflows.labels.pages import BlockLabel
from scanward.workflows.structure.pages import PageStructure
from scanward_gui import theme

OVERLAP = 0.7  # In lines.

KIND_NAMES = {
    BlockKind.TITLE: "Title",
    BlockKind.SUBTITLE: "Subtitle",
    BlockKind.TEXT: "Text",
    BlockKind.NO_SENTENCES: "Text without sentences",
    BlockKind.LIST: "List",
    BlockKind.TABLE: "Table",
    BlockKind.FOOTNOTE: "Footnote",
    BlockKind.HEAD: "Running head",
    BlockKind.FOOT: "Running foot",
    BlockKind.NON_TEXT: "Not text",
}


@dataclass
class ShownPage:
    """The blocks, labels and selection of the page on screen.

    `labels` is empty until they have been worked out for these blocks.
    """

    structure: PageStructure | None = None
    label_set: tuple[str, ...] = ()
    labels: tuple[BlockLabel, ...] = ()
    selected: list[int] = field(default_factory=list)
    _shapes: tuple[PageStructure | None, list[list[Box]]] = field(default_factory=lambda: (None, []))

    @property
    def blocks(self) -> tuple[Block, ...]:
        return self.structure.blocks if self.structure else ()

    @property
    def shapes(self) -> list[list[Box]]:
        """Each block's box or, where that would cover another block, a box for each run of its lines."""
        if self._shapes[0] is not self.structure:
            self._shapes = self.structure, [self._shape(block) for block in self.blocks]
        return self._shapes[1]

    def _shape(self, block: Block) -> list[Box]:
        if self.structure is None or block.table or not block.lines:
            return [block.box]
        words = self.structure.page.words
        lines = [Box.around(words[word].box for word in line) for line in block.lines]
        reach = OVERLAP * min(line.height for line in lines)
        # By their lines, since another block's box may span columns too.
        near = [other for other in self.blocks if other is not block and other.box.shared_area(block.box) > 0]
        foreign = [Box.around(words[word].box for word in line) for other in near for line in other.lines]
        foreign += [other.box for other in near if not other.lines]

        def is_clear(box: Box) -> bool:
            return not any(box.x_overlap(other) > reach and box.y_overlap(other) > reach for other in foreign)

        if is_clear(block.box):
            return [block.box]
        shape = lines[:1]
        for line in lines[1:]:
            if line.x_overlap(shape[-1]) > 0 and is_clear(grown := Box.around((shape[-1], line))):
                shape[-1] = grown
            else:
                shape.append(line)
        return shape

    def label(self, index: int) -> str:
        return self.labels[index].label if self.labels else ""

    def is_decided(self, index: int) -> bool:
        return bool(self.labels) and self.labels[index].decided

    def caption(self, index: int) -> str:
        """A proposed label carries a question mark."""
        if label := self.label(index):
            return label if self.is_decided(index) else f"{label}?"
        return KIND_NAMES[self.blocks[index].kind].lower()

    def colour(self, index: int) -> QColor:
        label = self.label(index)
        return theme.category(self.label_set.index(label)) if label in self.label_set else theme.colour("muted", True)

    def block_at(self, x: float, y: float, reach: float) -> int | None:
        for margin in (0, reach):
            under = [
                (box.area, index)
                for index, shape in enumerate(self.shapes)
                for box in shape
                if box.padded(margin, margin).contains(x, y)
            ]
            if under:
                return min(under)[1]
        return None
