"""What a decision on a table's row says, and how the log keeps it."""

import uuid
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from scanward.extraction.values import Value
from scanward.page import Box
from scanward.project.types import Decision

MADE = "row "
"""How the place of a row edit starts, and that of each cell that it makes. No field's path starts so."""
BETWEEN_CELLS = " | "
PLACE_DIGITS, BOX_DECIMALS = 12, 2


class CellPrint(NamedTuple):
    """A cell of an edited row. One with no `place` is as the template found it; any other was made by an edit."""

    text: str
    box: Box | None
    place: str = ""


class RowPrint(NamedTuple):
    """What a row is known by: what was read in it, and where."""

    text: str
    box: Box | None


@dataclass(frozen=True, slots=True)
class RowEdit:
    """That the rows `replaced` are really one row with these `cells`, or with none, that they are no row.

    `known` has the times of the decisions on their values that the reviewer had before them.
    """

    table: str
    replaced: tuple[RowPrint, ...]
    cells: dict[str, CellPrint]
    known: tuple[str, ...] = ()

    @property
    def box(self) -> Box | None:
        return around([row.box for row in self.replaced] + [cell.box for cell in self.cells.values()])

    def as_data(self) -> dict[str, Any]:
        """Boxes are kept as offsets from the decision's own, which the log moves when a page is levelled anew."""
        origin = self.box
        return {
            "table": self.table,
            "replaced": [[row.text, _offsets(row.box, origin)] for row in self.replaced],
            "cells": {name: [cell.text, _offsets(cell.box, origin), cell.place] for name, cell in self.cells.items()},
            "known": list(self.known),
        }


def row_edit_of(decision: Decision) -> RowEdit:
    data, origin = decision.data, decision.box
    replaced = tuple(RowPrint(text, _box_at(offsets, origin)) for text, offsets in data["replaced"])
    cells = {name: CellPrint(text, _box_at(at, origin), place) for name, (text, at, place) in data["cells"].items()}
    return RowEdit(data["table"], replaced, cells, tuple(data["known"]))


def new_place() -> str:
    return MADE + uuid.uuid4().hex[:PLACE_DIGITS]


def is_made(place: str) -> bool:
    return place.startswith(MADE)


def print_of(cells: Sequence[Value]) -> RowPrint:
    """From a row's proposed values, without its section's title."""
    return RowPrint(row_text(cell.seen for cell in cells), around(cell.box or cell.mark for cell in cells))


def row_text(texts: Iterable[str]) -> str:
    return BETWEEN_CELLS.join(filter(None, texts))


def around(boxes: Iterable[Box | None]) -> Box | None:
    known = [box for box in boxes if box]
    return Box.around(known) if known else None


def _offsets(box: Box | None, origin: Box | None) -> list[float] | None:
    return [float(each) for each in box.moved(-origin.x0, -origin.y0).corners] if box and origin else None


def _box_at(offsets: Sequence[float] | None, origin: Box | None) -> Box | None:
    if not offsets or origin is None:
        return None
    return Box(*(round(each, BOX_DECIMALS) for each in Box(*offsets).moved(origin.x0, origin.y0).corners))
