"""What Structure mode knows of the page on screen. The overlay, the tools and the panel all show this."""

from collections.abc import Callable
from dataclasses import dataclass, field

from PySide6.QtGui import QColor

from scanward.layout.block import Block
from scanward.page import BlockKind, Box, Page
from scanward.workflows.labels.pages import BlockLabel
from scanward.workflows.structure.pages import PageStructure
from scanward_gui import theme
from scanward_gui.modes.structure.outlines import Outlines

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

    typeset: Callable[[Page], Page]
    structure: PageStructure | None = None
    label_set: tuple[str, ...] = ()
    labels: tuple[BlockLabel, ...] = ()
    selected: list[int] = field(default_factory=list)
    _outlines: Outlines | None = None

    @property
    def blocks(self) -> tuple[Block, ...]:
        return self.structure.blocks if self.structure else ()

    @property
    def drawn(self) -> PageStructure | None:
        """The structure with its boxes where the canvas draws them, which differs for wide plain text."""
        return self._outlined().drawn if self.structure else None

    @property
    def drawn_blocks(self) -> tuple[Block, ...]:
        return self.drawn.blocks if self.drawn else ()

    @property
    def shapes(self) -> list[list[Box]]:
        return self._outlined().shapes if self.structure else []

    def _outlined(self) -> Outlines:
        assert self.structure is not None
        page = self.typeset(self.structure.page)
        known = self._outlines
        if known is None or known.structure is not self.structure or known.drawn.page is not page:
            self._outlines = known = Outlines(self.structure, page)
        return known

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
        return (
            theme.category(self.label_set.index(label))
            if label in self.label_set
            else theme.colour("muted", on_paper=True)
        )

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
