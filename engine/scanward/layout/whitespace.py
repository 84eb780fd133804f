"""The whitespace tree: a region is cut along its tallest gutter, and the parts are read depth first."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from scanward.layout.grid import is_figure
from scanward.layout.phrases import Phrase, Row, box_of, is_name_and_value, phrases_to_rows, text_height
from scanward.layout.rules import Rules

# Lengths, in heights of the region's text.
LONG_LINE = 10
LINE_END_SLACK = 1.0
NARROWEST_GUTTER = 0.7
PLAIN_GUTTER = 3.0
SECTION_GAP = 2.5
BLANK_LINE = 1.2
NARROWEST_COLUMN = 4
SAME_ROW = 0.6
RULE_OVERHANG = 3

LINES_BESIDE_NARROW_GUTTER = 3
WORDS_IN_SHORT_LINE = 6
MOST_LINES_ABOVE_COLUMNS = 5
FEWEST_PHRASES_IN_TABLE, FEWEST_LONG_LINES = 4, 3

LINES_TO_MEASURE_SKEW = 30
CLEARLY_SHARPER = 1.05
SKEWS = np.array(sorted(np.linspace(-0.045, 0.045, 37), key=abs))
# These bound the work on a crowded page.
MOST_PLACES = 600
PHRASES_COMPARED = 40
MOST_GUTTERS_TRIED = 60
DEEPEST = 100

Numbers = NDArray[np.float64]
TableFinder = Callable[[list[Phrase]], list[Phrase]]
"""Gives a region back with each table in it as one phrase."""


@dataclass(frozen=True, slots=True)
class Area:
    """A node of the whitespace tree.

    A leaf has phrases, to be read row by row; any other area has parts in reading order.
    """

    phrases: tuple[Phrase, ...] = ()
    parts: tuple["Area", ...] = ()

    def leaves(self) -> Iterator[tuple[Phrase, ...]]:
        if self.phrases:
            yield self.phrases
        for part in self.parts:
            yield from part.leaves()


def cut(phrases: list[Phrase], rules: Rules, find_tables: TableFinder, depth: int = 0, is_column: bool = True) -> Area:
    """Tables are looked for in each new column before it is cut, since their gaps look like gutters."""
    if is_column and len(phrases) >= FEWEST_PHRASES_IN_TABLE:
        phrases = find_tables(phrases)
    parts = _Region(phrases, rules).parts() if len(phrases) > 1 and depth < DEEPEST else None
    if parts is None:
        return Area(tuple(phrases))
    return Area(parts=tuple(cut(part, rules, find_tables, depth + 1, column) for part, column in parts if part))


class _Region:
    """Phrases from the top down, with their edges as they would be if the columns stood upright."""

    def __init__(self, phrases: Sequence[Phrase], rules: Rules) -> None:
        self.rules, self.height = rules, text_height(phrases)
        corners = np.array([phrase.box.corners for phrase in phrases], dtype=np.float64)
        x, y = (corners[:, 0] + corners[:, 2]) / 2, (corners[:, 1] + corners[:, 3]) / 2
        long = corners[:, 2] - corners[:, 0] > LONG_LINE * self.height
        skew = _skew(corners[long][:, [0, 2]], y[long], self.height)
        across, down = -skew * (y - y.mean()), skew * (x - x.mean())
        order = np.argsort(y + down, kind="stable")
        self.phrases = [phrases[index] for index in order]
        self.x0, self.y0, self.x1, self.y1 = (corners + np.stack([across, down, across, down], axis=1))[order].T
        # Lines of a scan may touch across a gutter, and no long line ends by chance where the others do.
        self.slack = np.where(long[order], LINE_END_SLACK, -NARROWEST_GUTTER / 2) * self.height

    def parts(self) -> list[tuple[list[Phrase], bool]] | None:
        """Each part, and whether it is a new column."""
        for x, start, end in self._possible_gutters():
            start, end = self._trimmed(x, start, end)
            on_left = (self.x0[start:end] + self.x1[start:end]) / 2 < x
            left, right = start + np.flatnonzero(on_left), start + np.flatnonzero(~on_left)
            if not len(left) or not len(right):
                continue
            width = float(np.percentile(self.x0[right], 10) - np.percentile(self.x1[left], 90))
            columns = [[self.phrases[index] for index in side] for side in (left, right)]
            if not self._are_columns(columns[0], columns[1], width):
                continue
            if sections := self._sections(x, start, end, width):
                return [(self.phrases[a:b], False) for a, b in pairwise([0, *sections, len(self.phrases)])]
            return [(self.phrases[:start], False), (columns[0], True), (columns[1], True), (self.phrases[end:], False)]
        return None

    def _possible_gutters(self) -> Iterator[tuple[float, int, int]]:
        """Runs of phrases that leave some x free and stand on both sides of it, the tallest first."""
        x0, x1, count = self.x0 + self.slack, self.x1 - self.slack, len(self.phrases)
        step = max(self.height / 4, (x1.max() - x0.min()) / MOST_PLACES)
        places = np.unique(np.floor(x1 / step) + 1) * step
        on_left, on_right = x1[:, None] <= places, x0[:, None] >= places
        free = np.zeros((len(places), count + 2), np.int8)
        free[:, 1:-1] = (on_left | on_right).T
        change = np.diff(free, axis=1)
        (place, start), (_, end) = np.nonzero(change == 1), np.nonzero(change == -1)
        lefts = np.vstack([np.zeros(len(places), np.int64), on_left.cumsum(axis=0)])
        left_count = lefts[end, place] - lefts[start, place]
        both = (left_count > 0) & (left_count < end - start)
        place, start, end, left_count = place[both], start[both], end[both], left_count[both]
        seen = set()
        # Of equally tall ones, the middle one is likelier a gutter than a gap in a table beside it.
        off_centre = np.abs(places[place] - (x0.min() + x1.max()) / 2)
        for run in np.lexsort((off_centre, self.y0[start] - self.y1[end - 1])):
            if (key := (start[run], end[run], left_count[run])) not in seen:
                seen.add(key)
                yield float(places[place[run]]), int(start[run]), int(end[run])
            if len(seen) == MOST_GUTTERS_TRIED:
                return

    def _gaps(self) -> Numbers:
        """The white right across the region above each phrase but the first."""
        below = np.minimum.accumulate(self.y0[::-1])[::-1]
        return np.asarray(below[1:] - np.maximum.accumulate(self.y1)[:-1], np.float64)

    def _trimmed(self, x: float, start: int, end: int) -> tuple[int, int]:
        """Leaves out the rest of a row that crosses the gutter, and short blocks above and below the columns."""
        gaps, count = self._gaps(), len(self.phrases)
        above, below = self.phrases[start - 1].box, self.phrases[min(end, count - 1)].box
        while 0 < start < end and above.y_overlap(self.phrases[start].box) > SAME_ROW * self.height:
            start += 1
        while start < end < count and below.y_overlap(self.phrases[end - 1].box) > SAME_ROW * self.height:
            end -= 1
        # A few lines on the right that end well above the left column, such as a letterhead, come before both.
        first = next((at for at in range(start, end) if self.x0[at] < x), start)
        if 0 < first - start <= MOST_LINES_ABOVE_COLUMNS and gaps[first - 1] > BLANK_LINE * self.height:
            start = first
        if end < count:
            for first in range(end - 1, max(end - 3, start), -1):
                if self.x0[first] > x:
                    break
                if gaps[first - 1] > max(gaps[end - 1], 0) + self.height / 3:
                    return start, first
        return start, end

    def _are_columns(self, left: list[Phrase], right: list[Phrase], width: float) -> bool:
        if box_of(left).y_overlap(box_of(right)) <= 0:
            return False
        if any(not phrase.text for phrase in left + right):  # A table or a picture.
            return True
        rows, right_rows = phrases_to_rows(left[:PHRASES_COMPARED]), phrases_to_rows(right[:PHRASES_COMPARED])
        if _are_names_of(rows, right_rows):
            return False
        fewer, more = sorted((len(rows), len(right_rows)))
        if width > PLAIN_GUTTER * self.height:
            return more > 1
        narrowest = min(box_of(left).width, box_of(right).width)
        lines_needed = LINES_BESIDE_NARROW_GUTTER - 1 if width > self.height else LINES_BESIDE_NARROW_GUTTER
        return fewer >= lines_needed and narrowest > NARROWEST_COLUMN * self.height

    def _sections(self, x: float, start: int, end: int, width: float) -> list[int]:
        """Where white that is wider than the gutter, or a rule, runs through both columns."""
        gaps, found = self._gaps(), []
        # Between short blocks, as in a letter's head, the gutter says nothing by being wide.
        long_lines = sum(len(phrase.words) > WORDS_IN_SHORT_LINE for phrase in self.phrases[start:end])
        far_apart = long_lines < FEWEST_LONG_LINES and width > 2 * PLAIN_GUTTER * self.height
        left, right = x - RULE_OVERHANG * self.height, x + width + RULE_OVERHANG * self.height
        crossing = [rule for rule in self.rules.across if rule.x0 < left and rule.x1 > right]
        for index in start + 1 + np.flatnonzero(gaps[start : end - 1] > 0):
            gap, top = gaps[index - 1], self.y0[index:].min()
            ruled = any(top - gap <= rule.cy <= top for rule in crossing)
            if ruled or gap > (BLANK_LINE * self.height if far_apart else max(width, SECTION_GAP * self.height)):
                found.append(int(index))
        return found


def _are_names_of(left: Sequence[Row], right: Sequence[Row]) -> bool:
    """Whether most rows on the left name a value beside them, from which they must not be parted."""
    pairs = [[a[-1], b[0]] for a in left for b in right if a[-1].box.y_overlap(b[0].box) > a[-1].height / 2]
    named = sum(is_name_and_value(pair) or (is_figure(pair[1].text) and not is_figure(pair[0].text)) for pair in pairs)
    return 2 * named > len(left)


def _skew(edges: Numbers, y: Numbers, height: float) -> float:
    """The slope at which the ends of long lines line up best."""
    if len(y) < LINES_TO_MEASURE_SKEW:
        return 0.0
    upright = np.sort(edges.ravel() - SKEWS[:, None] * np.repeat(y, 2), axis=1)
    sharpness = np.array([(np.searchsorted(row, row + height / 4) - np.arange(len(row))).sum() for row in upright])
    best = int(sharpness.argmax())
    return float(SKEWS[best]) if sharpness[best] > CLEARLY_SHARPER * sharpness[0] else 0.0
