"""Where a table's columns part on a page, and which of the page's words a cell or a line holds."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from scanward.page import Box, Page, Word
from scanward.project.records.decided.row_edits import around

RowBoxes = Mapping[str, Box]
"""A row's cells by column."""

WIDEST_GAP = 5
"""In heights of a line. Rows further apart than this may have their columns elsewhere."""
WHOLE_WORD = 0.85
"""A box that holds this share of a word's width holds the word."""
SAME_LINE = 0.5
"""The share of the smaller word's height by which two words of one line overlap."""


@dataclass(frozen=True, slots=True)
class RowRun:
    """Rows that stand one under another. `edges` are where its `columns` part, from left to right."""

    rows: range
    box: Box
    columns: tuple[str, ...]
    edges: tuple[float, ...]

    def column_at(self, x: float) -> str:
        return self.columns[sum(edge < x for edge in self.edges)]

    def place_of(self, column: str, line: Box) -> Box:
        """Where the column crosses a line."""
        limits, at = (self.box.x0, *self.edges, self.box.x1), self.columns.index(column)
        return Box(limits[at], line.y0, max(limits[at + 1], limits[at] + 1), line.y1)


def run_round(rows: Sequence[RowBoxes], inked: Sequence[RowBoxes], number: int) -> RowRun | None:
    """The run that holds the row `number`. `inked` has only the cells with print. Rows of other pages are empty."""
    boxes = [around(row.values()) for row in rows]
    if boxes[number] is None:
        return None
    line = median(box.height for row in (inked if any(inked) else rows) for box in row.values())
    first = last = number
    while first and _follows(boxes[first - 1], boxes[first], line):
        first -= 1
    while last + 1 < len(rows) and _follows(boxes[last], boxes[last + 1], line):
        last += 1
    cells: dict[str, list[Box]] = {}
    for name in dict.fromkeys(name for row in rows[first : last + 1] for name in row):
        printed = [row[name] for row in inked[first : last + 1] if name in row]
        cells[name] = printed or [row[name] for row in rows[first : last + 1] if name in row]
    own = [name for name in cells if not any(_stands_within(cells[name], host) for host in cells.values())]
    columns = sorted(own, key=lambda name: median(box.cx for box in cells[name]))
    edges = sorted(_edge(cells[left], cells[right]) for left, right in pairwise(columns))
    extent = Box.around(box for box in boxes[first : last + 1] if box)
    return RowRun(range(first, last + 1), extent, tuple(columns), tuple(edges))


def level(word: Word) -> float:
    return word.box.cy


def words_in(words: Sequence[Word], box: Box) -> list[Word]:
    """`words` are sorted by `level`. Of one that the box cuts, such as a result with its flag, only what is inside."""
    found = []
    for word in words[bisect_left(words, box.y0, key=level) : bisect_right(words, box.y1, key=level)]:
        if box.x_overlap(word.box) >= WHOLE_WORD * word.box.width:
            found.append(word)
        elif part := _part_within(word, box):
            found.append(part)
    return found


def line_at(page: Page, x: float, y: float) -> list[Word]:
    """The words of the printed line at a point. It is followed from word to word, since it may slope."""
    crossed = [word for word in page.words if word.box.y0 <= y <= word.box.y1]
    if not crossed:
        return []
    line = [min(crossed, key=lambda word: abs(word.box.cx - x))]
    for word in sorted(page.words, key=lambda word: abs(word.box.cx - line[0].box.cx)):
        nearest = min(line, key=lambda other: abs(other.box.cx - word.box.cx))
        if word is not line[0] and _share_a_line(word.box, nearest.box):
            line.append(word)
    return line


def in_lines(words: Iterable[Word]) -> list[list[Word]]:
    """From top to bottom, and each from left to right."""
    lines: list[list[Word]] = []
    for word in sorted(words, key=lambda word: word.box.x0):
        line = next((line for line in lines if _share_a_line(line[-1].box, word.box)), None)
        if line is None:
            lines.append([word])
        else:
            line.append(word)
    return sorted(lines, key=lambda line: median(word.box.cy for word in line))


def by_widest_gaps(words: Sequence[Word], columns: Sequence[str]) -> RowRun:
    """For a line on a page where no row shows the columns."""
    boxes = sorted((word.box for word in words), key=lambda box: box.x0)
    gaps = sorted(pairwise(boxes), key=lambda pair: pair[0].x1 - pair[1].x0)[: len(columns) - 1]
    extent = Box.around(boxes)
    edges = sorted((left.x1 + right.x0) / 2 for left, right in gaps)
    edges += [extent.x1] * (len(columns) - 1 - len(edges))
    return RowRun(range(0), extent, tuple(columns), tuple(edges))


def _follows(upper: Box | None, lower: Box | None, line: float) -> bool:
    if upper is None or lower is None:
        return False
    return upper.x_overlap(lower) > 0 and upper.cy <= lower.cy and lower.y0 - upper.y1 <= WIDEST_GAP * line


def _stands_within(cells: Sequence[Box], host: Sequence[Box]) -> bool:
    """As a few flags do in the column of results. They have no edge of their own."""
    extent = Box.around(host)
    return 2 * len(cells) <= len(host) and extent.x0 <= median(box.x0 for box in cells) <= extent.x1


def _edge(left: Sequence[Box], right: Sequence[Box]) -> float:
    """In the gutter. Where cells reach across it, where most of them part."""
    end, start = max(box.x1 for box in left), min(box.x0 for box in right)
    if end > start:
        end, start = median(box.x1 for box in left), median(box.x0 for box in right)
    return (end + start) / 2


def _share_a_line(one: Box, other: Box) -> bool:
    return one.y_overlap(other) >= SAME_LINE * min(one.height, other.height)


def _part_within(word: Word, box: Box) -> Word | None:
    step = word.box.width / max(len(word.text), 1)
    evenly = [(word.box.x0 + at * step, word.box.x0 + (at + 1) * step) for at in range(len(word.text))]
    spans = [(glyph.x0, glyph.x1) for glyph in word.glyphs] or evenly
    inside = [at for at, (x0, x1) in enumerate(spans) if box.x0 <= (x0 + x1) / 2 <= box.x1]
    if not inside:
        return None
    first, last = inside[0], inside[-1]
    return Word(word.text[first : last + 1], Box(spans[first][0], word.box.y0, spans[last][1], word.box.y1))
