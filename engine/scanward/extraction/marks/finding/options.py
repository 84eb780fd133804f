"""An option as it is found on a page, and the rows and columns in which options stand."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from scanward.page import Box


@dataclass(frozen=True, slots=True)
class FoundOption:
    """A box, bubble or cell; or, with a `text`, print that is to be ringed. It may look `marked` on this page."""

    box: Box
    text: str = ""
    marked: bool = False


def rows_of(options: Iterable[FoundOption]) -> list[list[FoundOption]]:
    """From the top, each from the left."""
    rows = _runs(options, lambda box: box.cy, lambda box: box.height)
    return [sorted(row, key=lambda each: each.box.cx) for row in rows]


def columns_of(options: Iterable[FoundOption]) -> list[list[FoundOption]]:
    """From the left, each from the top."""
    columns = _runs(options, lambda box: box.cx, lambda box: box.width)
    return [sorted(column, key=lambda each: each.box.cy) for column in columns]


def _runs(
    options: Iterable[FoundOption], middle: Callable[[Box], float], size: Callable[[Box], float]
) -> list[list[FoundOption]]:
    runs: list[list[FoundOption]] = []
    for each in sorted(options, key=lambda each: middle(each.box)):
        last = runs[-1][-1].box if runs else None
        if last and middle(each.box) - middle(last) < min(size(last), size(each.box)) / 2:
            runs[-1].append(each)
        else:
            runs.append([each])
    return runs


def around(options: Sequence[FoundOption]) -> Box:
    return Box.around(each.box for each in options)


def pitch_of(row: Sequence[FoundOption]) -> float:
    """From one option's middle to the next one's. The row has at least two."""
    return median(b.box.cx - a.box.cx for a, b in pairwise(row))


def centred(x: float, y: float, width: float, height: float) -> Box:
    return Box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)
