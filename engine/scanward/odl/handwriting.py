"""Fields that are written by hand: the phrases `handwritten` and `cells(...)`, and their part of the type check."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from scanward.odl.mistakes import mistake_in
from scanward.odl.resolve import Placed
from scanward.odl.syntax import arguments
from scanward.odl.syntax.arguments import Part, is_rule
from scanward.odl.syntax.grammar import Node, mistake
from scanward.odl.syntax.lexing import read_string, write_string
from scanward.odl.tree import NUMBERS, CellRun, Item, Variable

HANDWRITTEN_KINDS = (*NUMBERS, "date", "time", "pattern", "text")
MOST_CELLS = 60
_USAGE = 'Write cells(3), or with gaps and printed signs: cells(2, "/", 20px, 2, "/", 20px, 4)'


def without_cells(suffixes: Sequence[Part]) -> tuple[list[Part], tuple[CellRun, ...]]:
    """An item's other suffixes, and its comb. `cells` is no reserved word, so it counts only after `handwritten`."""
    for at in range(1, len(suffixes) - 1):
        if list(suffixes[at - 1 : at + 1]) == ["handwritten", "cells"] and is_rule(suffixes[at + 1], "arguments"):
            return [*suffixes[:at], *suffixes[at + 2 :]], _runs(cast(Node, suffixes[at + 1]))
    return list(suffixes), ()


def _runs(listed: Node) -> tuple[CellRun, ...]:
    runs, coming = [], CellRun(0)
    for part in listed.children:
        if is_rule(part, "NUMBER") and isinstance(count := arguments.number(part), int) and count:
            runs.append(replace(coming, count=count))
            coming = CellRun(0)
        elif runs and is_rule(part, "STRING") and not coming.sign:
            coming = replace(coming, sign=read_string(str(part)))
        elif runs and is_rule(part, "LENGTH") and (gap := arguments.length(part)).unit == "px" and not coming.gap:
            coming = replace(coming, gap=gap.amount)
        else:
            raise mistake(part, "a number of cells belongs here", _USAGE)
    if not runs or coming != CellRun(0):
        raise mistake(listed, "a comb begins and ends with a number of cells", _USAGE)
    return tuple(runs)


def handwriting_words(item: Item) -> list[str]:
    """As they are printed."""
    parts = []
    for run in item.cells:
        gap = f"{run.gap:f}".rstrip("0").rstrip(".")
        parts += [write_string(run.sign)] if run.sign else []
        parts += [f"{gap}px"] if run.gap else []
        parts.append(str(run.count))
    words = ["handwritten"] if item.handwritten else []
    return [*words, f"cells({', '.join(parts)})"] if parts else words


def check_handwriting(placed: Sequence[Placed]) -> None:
    lists = [each.address for each in placed if each.item.repeated]
    for each in (each for each in placed if each.item.handwritten):
        item, zone = each.item, each.item.at or each.item.zone
        if not isinstance(item.shape, Variable) or item.shape.kind not in HANDWRITTEN_KINDS:
            raise mistake_in(item, "this cannot be handwritten", f"These types can: {', '.join(HANDWRITTEN_KINDS)}.")
        if each.is_in(lists):
            raise mistake_in(item, "a handwritten field cannot repeat", "Give each space a field of its own.")
        if zone is None:
            hint = f"Write: {item.name} handwritten in <left, top, right, bottom>;"
            raise mistake_in(item, "a handwritten field needs the space that it is written in", hint)
        count, gaps = sum(run.count for run in item.cells), sum(run.gap for run in item.cells)
        if count > MOST_CELLS:
            raise mistake_in(item, f"a comb has at most {MOST_CELLS} cells", "Split it into several fields.")
        if zone.x0.unit == zone.x1.unit == "px" and gaps + count > zone.x1.amount - zone.x0.amount:
            raise mistake_in(item, "the cells and their gaps do not fit into the zone", "Widen the zone.")
