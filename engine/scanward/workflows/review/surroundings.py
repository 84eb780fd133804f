"""What stands on a value's line that a reviewer needs to see with it: its label, and its unit."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from rapidfuzz import fuzz, utils

from scanward.page import Box, Line, Page, Word

# All in heights of the print.
WORD_GAP, MARGIN, LABEL_MARGIN = 1.3, 1.6, 0.4
FARTHEST_UNIT, WIDEST_LABEL, LEAST_FOLD, NEAR_LINES = 10, 22, 1.5, 3

SAME_LINE = 0.5
"""The share of the smaller box's height by which two boxes on one line overlap."""
LONGEST_UNIT = 12
"""In characters."""
SAME_NAME = 70
"""The likeness, out of 100, from which print is taken for the label of a field with that name."""

Stretch = tuple[float, float]
"""From left to right."""


class LineContext(NamedTuple):
    """The `stretches` of the line that are worth showing, from the left. What lies between them can be left out."""

    print_height: float
    stretches: list[Stretch]


def print_height(page: Page | None, box: Box) -> float:
    """That of one line, where the box may hold several, or none."""
    words = page.words if page else ()
    own = [word.box.height for word in words if word.box.shared_area(box)]
    heights = own or [word.box.height for word in words] or [box.height]
    return max(min(median(heights), box.height), 1.0)


def block_round(page: Page, box: Box, values: Sequence[Box]) -> Box:
    """The values on the lines near the box, with all that is printed before them there."""
    near = box.padded(0, NEAR_LINES * print_height(page, box))
    own = Box.around([box, *(each for each in values if each.y_overlap(near) > 0)])
    return Box.around([own, *(word.box for word in page.words if _on_line(word.box, own) and word.box.x0 < own.x1)])


def surroundings(page: Page | None, box: Box, name: str = "", *, in_table: bool = False) -> LineContext:
    """The label is the nearest print to the left that is like the `name` of the field or row.

    Outside a table, any short print with letters will do, since a field need not be named after its label.
    """
    height = print_height(page, box)
    words = sorted((word for word in (page.words if page else ()) if _on_line(word.box, box)), key=lambda w: w.box.x0)
    own = box.padded(MARGIN * height, 0)
    # A neighbour that is cut in half would read as another number.
    own = Box.around([own, *(word.box for word in words if word.box.x_overlap(own) > 0)])
    before = _phrases([word for word in words if word.box.cx < box.x0], height)
    after = _phrases([word for word in words if word.box.cx > box.x1], height)
    shown = filter(None, (_label(before, name, in_table, height), _unit(after, box, height)))
    parts = sorted([own, *(part.padded(LABEL_MARGIN * height, 0) for part in shown)], key=lambda part: part.x0)
    return LineContext(height, _joined(parts, LEAST_FOLD * height))


def _on_line(word: Box, box: Box) -> bool:
    return word.y_overlap(box) >= SAME_LINE * min(word.height, box.height)


def _phrases(words: Sequence[Word], height: float) -> list[Line]:
    runs: list[list[Word]] = []
    for word in words:
        if runs and word.box.x0 - runs[-1][-1].box.x1 <= WORD_GAP * height:
            runs[-1].append(word)
        else:
            runs.append([word])
    return [Line(tuple(run)) for run in runs]


def _label(before: Sequence[Line], name: str, in_table: bool, height: float) -> Box | None:
    lettered = [phrase for phrase in reversed(before) if any(map(str.isalpha, phrase.text))]
    named = [phrase for phrase in lettered if _likeness(phrase.text, name) >= SAME_NAME]
    nearest = [phrase for phrase in lettered[:1] if phrase.box.width <= WIDEST_LABEL * height]
    label = next(iter(named if named or in_table else nearest), None)
    if label is None:
        return None
    return Box.around(word.box for word in label.words if label.box.x1 - word.box.x1 <= WIDEST_LABEL * height)


def _likeness(text: str, name: str) -> float:
    return fuzz.token_set_ratio(text, name, processor=utils.default_process)


def _unit(after: Sequence[Line], box: Box, height: float) -> Box | None:
    if not after or after[0].box.x0 - box.x1 > FARTHEST_UNIT * height:
        return None
    text = after[0].text
    return after[0].box if len(text) <= LONGEST_UNIT and not text[0].isdigit() and not text.endswith(":") else None


def _joined(parts: Sequence[Box], least_gap: float) -> list[Stretch]:
    stretches: list[Stretch] = []
    for part in parts:
        if stretches and part.x0 - stretches[-1][1] < least_gap:
            stretches[-1] = stretches[-1][0], max(stretches[-1][1], part.x1)
        else:
            stretches.append((part.x0, part.x1))
    return stretches
