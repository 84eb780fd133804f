"""A page's structure: typed blocks in reading order. Words are named by their index in the page's words."""

from dataclasses import dataclass

from scanward.page import BlockKind, Box


@dataclass(frozen=True, slots=True)
class WordSpan:
    """Where a word stands in a text. A hyphen dropped at a line's end is not counted."""

    word: int
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Cell:
    """One cell of a table, with its place in the grid and its words."""

    row: int
    column: int
    box: Box
    text: str = ""
    lines: tuple[tuple[int, ...], ...] = ()
    row_span: int = 1
    column_span: int = 1


@dataclass(frozen=True, slots=True)
class Table:
    """A table's grid of cells.

    Cells row by row, empty ones included. They cover the grid, and no two overlap.
    """

    cells: tuple[Cell, ...]

    @property
    def rows(self) -> list[list[str]]:
        """The full grid. A spanning cell's text stands in its top left place."""
        width = max(cell.column + cell.column_span for cell in self.cells)
        grid = [[""] * width for _ in range(max(cell.row + cell.row_span for cell in self.cells))]
        for cell in self.cells:
            grid[cell.row][cell.column] = cell.text
        return grid


@dataclass(frozen=True, slots=True)
class Block:
    """A paragraph, title, list, table or picture on a page.

    `text` has its lines and hyphens joined; a TAB parts cells.

    A line break parts list items, table rows, and the lines of text without sentences.

    `continues` says that the block carries on the paragraph of the text block before it, as at the top of a column.
    """

    kind: BlockKind
    box: Box
    text: str = ""
    lines: tuple[tuple[int, ...], ...] = ()
    spans: tuple[WordSpan, ...] = ()
    table: Table | None = None
    continues: bool = False

    @property
    def words(self) -> tuple[int, ...]:
        return tuple(word for line in self.lines for word in line)

    @property
    def items(self) -> tuple[str, ...]:
        return tuple(self.text.split("\n")) if self.kind is BlockKind.LIST else ()


@dataclass(frozen=True, slots=True)
class JoinedBlocks:
    """A block with those that continue it, joined across columns. `blocks` are indexes in the reading order."""

    kind: BlockKind
    text: str
    spans: tuple[WordSpan, ...]
    blocks: tuple[int, ...]
    table: Table | None = None

    @property
    def items(self) -> tuple[str, ...]:
        return tuple(self.text.split("\n")) if self.kind is BlockKind.LIST else ()
