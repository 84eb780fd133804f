"""A page's blocks as JSON values."""

from collections.abc import Sequence

from scanward.layout.block import Block
from scanward.page import Box, Page


def blocks_json(page: Page, blocks: Sequence[Block]) -> dict[str, object]:
    return {"width": page.width, "height": page.height, "blocks": [_block(page, block) for block in blocks]}


def _block(page: Page, block: Block) -> dict[str, object]:
    entry: dict[str, object] = {"type": block.kind.value, "text": block.text, "box": _corners(page, block.box)}
    if block.continues:
        entry["continues"] = True
    if block.items:
        entry["items"] = list(block.items)
    if block.table:
        entry["rows"] = block.table.rows
        entry["cells"] = [
            {
                "row": cell.row,
                "column": cell.column,
                "row_span": cell.row_span,
                "column_span": cell.column_span,
                "box": _corners(page, cell.box),
            }
            for cell in block.table.cells
        ]
    return entry


def _corners(page: Page, box: Box) -> list[float] | None:
    return None if page.plain else [round(corner, 1) for corner in box.corners]
