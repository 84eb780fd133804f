"""A person's labels, kept as places on the page so that they still hold when it is read again."""

import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from scanward.columns.rows import Rows
from scanward.columns.splits import LEFT, RIGHT, Scheme, Splits, all_left
from scanward.page import Box


def to_marks(rows: Rows, splits: Splits, frame: Box) -> dict[str, Any]:
    """JSON without text: the splits, and where each line's two parts lie as shares of `frame`."""
    width, height = frame.width or 1, frame.height or 1
    parts = []
    for boxes, split in zip(rows.boxes, splits, strict=True):
        for side, part in enumerate((boxes[:split], boxes[split:])):
            if part:
                box = Box.around(part).moved(-frame.x0, -frame.y0)
                parts.append([side, *(round(v, 5) for v in (box.x0 / width, box.x1 / width, box.cy / height))])
    return {"reading": _fingerprint(rows), "splits": list(splits), "parts": parts}


def fits(rows: Rows, marks: Mapping[str, Any]) -> bool:
    """Whether the marks were made on these very lines."""
    return bool(marks["reading"] == _fingerprint(rows))


def from_marks(rows: Rows, marks: Mapping[str, Any], frame: Box) -> Splits:
    """Where the words have changed, each takes the side of the nearest labelled part."""
    if fits(rows, marks):
        return tuple(marks["splits"])
    if not marks["parts"]:
        return all_left(rows.lines)
    side, x0, x1, y = np.array(marks["parts"]).T
    x0, x1, y = frame.x0 + x0 * frame.width, frame.x0 + x1 * frame.width, frame.y0 + y * frame.height

    def side_of(box: Box) -> str:
        outside = np.maximum(np.maximum(x0 - box.cx, box.cx - x1), 0)
        return RIGHT if side[np.argmin(np.abs(y - box.cy) + outside)] else LEFT

    return tuple(Scheme.COLID.split_of([side_of(box) for box in boxes]) for boxes in rows.boxes)


def _fingerprint(rows: Rows) -> int:
    return zlib.crc32(";".join(",".join(str(round(box.x0)) for box in boxes) for boxes in rows.boxes).encode())
