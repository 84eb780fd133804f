"""The table in a rough box: its headings, its columns, and the lines in it that are no rows."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from statistics import median

from rapidfuzz import fuzz

from scanward.extraction.field_types.dates import read_date
from scanward.extraction.field_types.laboratory import has_ends
from scanward.extraction.learning.tables.column_kinds import is_known_heading, opens_a_remark
from scanward.extraction.page_text import PageText, folded
from scanward.layout.grid import is_figure, wraps
from scanward.layout.phrases import Phrase, Row, box_of, is_leader, phrase_of, text_height, words_to_phrases
from scanward.layout.rules import Rules
from scanward.layout.unruled import table_of_rows
from scanward.odl.table_checks import FEWEST_COLUMNS
from scanward.page import Box, Page

FEWEST_ROWS = 2
MOST_LINES_A_ROW = 2
LONGEST_HEADING = 40
WIDEST_CELL = 0.8
"""As a share of the table's width."""
CLOSER = 0.85
"""A line that belongs to the row above is nearer to it than this share of its distance from the next."""
SAME_HEADING = 75
"""How alike, in percent, the headings of two tables side by side are read."""
# In heights of the print.
HEADING_LINE_GAP, HEADING_WORD_GAP, HEADING_REACH = 0.9, 1.5, 6
_YEAR = re.compile(r"(19|20)\d\d")
_LABEL = re.compile(r"([^\W\d_]{2}[^\d:：]{0,24}?) ?[:：]")


@dataclass(slots=True)
class PrintedColumn:
    """A column as printed: where it is, its heading if it has one, and its cells that are not empty.

    A heading that wraps, or is spaced out, has several `pieces`.
    """

    box: Box
    pieces: tuple[str, ...] = ()
    cells: list[str] = field(default_factory=list)

    @property
    def heading(self) -> str:
        return " ".join(self.pieces)


@dataclass(frozen=True, slots=True)
class PrintedTable:
    """What one page shows of a table. `box` is round its headings and rows, without a title or footnotes.

    `exceptions` are the labels of the lines between its rows, and `endings` that of the remarks under it.
    """

    box: Box
    columns: list[PrintedColumn]
    has_sections: bool
    exceptions: tuple[str, ...]
    endings: tuple[str, ...]


def table_in(page_text: PageText, box: Box) -> PrintedTable | None:
    """None unless lines of several cells stand in columns. They may still be labels with their values."""
    page, lines = page_text.page, _lines(page_text, box)
    head = _heading_lines(lines)
    below = lines[head.stop :]
    full = _row_lines(below, headed=bool(lines[head]))
    if len(full) < FEWEST_ROWS:
        return None
    rows = [below[at] for at in full]
    if len(columns := _columns(page, rows)) < FEWEST_COLUMNS:
        return None
    _add_headings(columns, _stacked(page, lines[head], columns))
    inside = below[0 if lines[head] else full[0] : full[-1] + 1]
    labels = Counter(_label(line) for line in inside if line not in rows and not line[-1].text.endswith(":"))
    # What is passed over is never asked about, so a label that may be a row's is not.
    exceptions = [label for label, count in labels.items() if label and (count > 1 or opens_a_remark(label))]
    remarks = (_label(line) for line in below[full[-1] + 1 :])
    return PrintedTable(
        box_of([phrase for line in (*lines[head], *inside) for phrase in line]),
        _without_repeats(columns),
        _has_sections(inside, columns[0]),
        tuple(exceptions),
        tuple(label for label in remarks if opens_a_remark(label) and label not in labels)[:1],
    )


def _lines(page_text: PageText, box: Box) -> list[Row]:
    """The page's rows follow a line that slopes or bends; `layout` knows where its cells part."""
    page = page_text.page
    numbers = {id(word): number for number, word in enumerate(page.words)}
    lines = []
    for _, spans in groupby(page_text.words_in(box), lambda span: span.row):
        # Evenly spaced cells would be taken for justified text, so the widest gaps are cut first.
        phrases: Row = []
        for _, cell in groupby(spans, lambda span: span.row.cell_start(span.start)):
            phrases += words_to_phrases(page, [numbers[id(span.words[0])] for span in cell])
        kept = [phrase for phrase in phrases if phrase.text.strip("|_ ") and not is_leader(phrase.text)]
        lines.append(sorted(kept, key=lambda phrase: phrase.box.x0))
    return [line for line in lines if any(folded(phrase.text) for phrase in line)]


def _may_be_headings(line: Row) -> bool:
    return not any(_LABEL.match(each.text) or ":" in each.text[:1] or len(each.text) > LONGEST_HEADING for each in line)


def _has_figures(line: Row) -> bool:
    """Years or dates that stand side by side may be headings."""
    figures = [phrase.text for phrase in line if is_figure(phrase.text)]
    periods = len(figures) > 1 and all(_YEAR.fullmatch(text) or read_date(text, "") for text in figures)
    return bool(figures) and not (periods and len(figures) >= len(line) - 1)


def _heading_lines(lines: Sequence[Row]) -> slice:
    """The line of headings, with the lines that they wrap on to."""
    main = _heading_line(lines)
    if main is None:
        return slice(0, 0)
    start, end = main, main + 1
    if start and len(lines[start - 1]) > 1 and _wraps_headings(lines[start - 1], lines[main]):
        start -= 1
    while end < len(lines) and _wraps_headings(lines[end], lines[end - 1], lines[main]):
        end += 1
    return slice(start, end)


def _heading_line(lines: Sequence[Row]) -> int | None:
    """One with a laboratory's headings, or else the fullest above the figures."""
    celled = [at for at, line in enumerate(lines) if len(line) > 1 and _may_be_headings(line)]
    wordy = [at for at in celled if not _has_figures(lines[at])]
    for at in wordy:
        if sum(is_known_heading(phrase.text) for phrase in lines[at]) >= max(2, len(lines[at]) / 2):
            return at
    first_row = next((at for at in celled if at not in wordy), None)
    above = [at for at in wordy if first_row is None or at < first_row]
    # Among rows of words alone, it is the first, though the first column may have no heading.
    enough = max((len(lines[at]) for at in above), default=0) - (first_row is None)
    return next((at for at in above if len(lines[at]) >= enough), None)


def _wraps_headings(line: Row, neighbour: Row, main: Row | None = None) -> bool:
    """A line that begins in the first column is a row or a section's title, unless its words complete the headings."""
    main = main or neighbour
    gap = abs(box_of(line).cy - box_of(neighbour).cy) / text_height(main) - 1
    if gap > HEADING_LINE_GAP or _has_figures(line) or not _may_be_headings(line):
        return False
    over = [next((other for other in main if phrase.box.x_overlap(other.box) > 0), None) for phrase in line]
    if None in over:
        return False
    in_later_columns = line[0].box.x0 > main[0].box.x1 and len(line) < len(main)
    return in_later_columns or all(
        each.text[0] == "("
        or each.text[0].islower()
        or is_known_heading(each.text)
        or is_known_heading(f"{other.text} {each.text}")
        for each, other in zip(line, filter(None, over), strict=True)
    )


def _row_lines(lines: Sequence[Row], *, headed: bool) -> list[int]:
    """Which lines are rows. Under the last one with figures, only those that follow closely are."""
    width = box_of([phrase for line in lines for phrase in line]).width if lines else 0
    rows = [at for at, line in enumerate(lines) if _may_be_row(line, width, headed=headed)]
    last = max((at for at in rows if _has_figures(lines[at])), default=len(lines))
    breaks = (after for before, after in pairwise(rows) if after > last and after - before > MOST_LINES_A_ROW)
    end = next(breaks, len(lines))
    return [at for at in rows if at < end]


def _may_be_row(line: Row, width: float, *, headed: bool) -> bool:
    """Neither a footnote with its mark nor a label with its value, though some tables print a colon on each row."""
    if len(line) < 2 or any(phrase.box.width > WIDEST_CELL * width for phrase in line):
        return False
    label = _label(line)
    in_table = headed or (len(line) > 2 and has_ends(line[-1].text))
    return not label or (in_table and ":" not in line[0].text and not opens_a_remark(label))


def _label(line: Row) -> str:
    found = _LABEL.match(" ".join(phrase.text for phrase in line[:2]))
    return found[1].strip() if found and len(found[1]) <= len(line[0].text) else ""


def _columns(page: Page, rows: Sequence[Row]) -> list[PrintedColumn]:
    cells = [cell for cell in table_of_rows(page, rows, Rules((), ())).cells if cell.text and cell.column_span == 1]
    columns = []
    for _, group in groupby(sorted(cells, key=lambda cell: cell.column), lambda cell: cell.column):
        own = list(group)
        boxes = [Box.around([page.words[word].box for line in cell.lines for word in line]) for cell in own]
        # The usual cell, since a stamp or a watermark may join one.
        box = replace(Box.around(boxes), x0=median(each.x0 for each in boxes), x1=median(each.x1 for each in boxes))
        columns.append(PrintedColumn(box, cells=[cell.text.lstrip(": ") for cell in own]))
    return columns


def _stacked(page: Page, lines: Sequence[Row], columns: Sequence[PrintedColumn]) -> list[PrintedColumn]:
    """The headings, each with its lines joined. One over several others, such as "Blood pressure", is left out."""
    headings: list[PrintedColumn] = []
    for line in reversed(lines):
        for own in _joined([part for phrase in line for part in _parted(page, phrase, columns)], columns):
            under = [each for each in headings if each.box.y0 > own.box.y0 and each.box.x_overlap(own.box) > 0]
            if not under:
                headings.append(own)
            elif len(under) == 1:
                under[0].pieces = (*own.pieces, *under[0].pieces)
    return [heading for heading in headings if any(map(str.isalnum, heading.heading)) or heading.heading in "#%"]


def _joined(line: Row, columns: Sequence[PrintedColumn]) -> list[PrintedColumn]:
    """The line's headings. The words of one may be spaced out over their column."""
    joined = [PrintedColumn(line[0].box, (line[0].text,))]
    for last, phrase in pairwise(line):
        close = -last.box.x_overlap(phrase.box) < HEADING_WORD_GAP * phrase.height
        known = is_known_heading(last.text) and is_known_heading(phrase.text)
        if close and not known and _nearest(columns, last.box) is _nearest(columns, phrase.box):
            joined[-1] = PrintedColumn(Box.around([joined[-1].box, phrase.box]), (*joined[-1].pieces, phrase.text))
        else:
            joined.append(PrintedColumn(phrase.box, (phrase.text,)))
    return joined


def _nearest(columns: Sequence[PrintedColumn], box: Box) -> PrintedColumn:
    return max(columns, key=lambda column: column.box.x_overlap(box))


def _parted(page: Page, phrase: Phrase, columns: Sequence[PrintedColumn]) -> Iterator[Phrase]:
    """Headings that stand so close that they were taken for one."""
    if is_known_heading(phrase.text) or sum(each.box.x_overlap(phrase.box) > 0 for each in columns) < 2:
        yield phrase
        return
    for _, words in groupby(phrase.words, lambda word: _nearest(columns, page.words[word].box)):
        yield phrase_of(page, list(words))


def _add_headings(columns: list[PrintedColumn], headings: Sequence[PrintedColumn]) -> None:
    """The nearest pairs go first. A heading that is left over stands over a column that is empty on this page."""
    pairs = [(heading, column) for heading in headings for column in columns]
    left = list(headings)
    for heading, column in sorted(pairs, key=lambda pair: -pair[0].box.x_overlap(pair[1].box)):
        near = -heading.box.x_overlap(column.box) < HEADING_REACH * heading.box.height
        low, high = sorted((heading.box.cx, column.box.cx))
        between = any(low < each.box.cx < high for each in (*headings, *columns) if each.heading)
        if heading in left and near and not column.heading and not between:
            column.pieces = heading.pieces
            left.remove(heading)
    columns += left
    columns.sort(key=lambda column: column.box.cx)


def _without_repeats(columns: list[PrintedColumn]) -> list[PrintedColumn]:
    """A table that goes on beside itself has the same headings again, and is described once."""
    headed = [column for column in columns if column.heading]
    for start in range(2, len(headed) - 1):
        pairs = list(zip(headed, headed[start:], strict=False))
        alike = [(a, b) for a, b in pairs if fuzz.ratio(folded(a.heading), folded(b.heading)) >= SAME_HEADING]
        differ = len({folded(column.heading) for column in headed[:start]}) == start
        if alike[:1] == pairs[:1] and differ and len(alike) >= max(2, len(pairs) - 1, start - 1):
            for first, second in reversed(alike):
                first.cells += second.cells
            return [column for column in columns if column.box.cx < headed[start].box.cx]
    return columns


def _has_sections(lines: Sequence[Row], first: PrintedColumn) -> bool:
    """A title is a line of words that does not go on from the row above. Under most rows, such lines are methods."""
    alone = [at for at, line in enumerate(lines[:-1]) if _may_be_title(line)]
    if 0 in alone or 2 * len(alone) > sum(len(line) > 1 for line in lines):
        return 0 in alone
    for above, line, below in ((each[0] for each in lines[at - 1 : at + 2]) for at in alone):
        apart = line.box.cy - above.box.cy > CLOSER * (below.box.cy - line.box.cy)
        placed = line.box.x0 < first.box.x1 or line.text.isupper()
        if apart and placed and not wraps({0: above.text, 1: ""}, {0: line.text}):
            return True
    return False


def _may_be_title(line: Row) -> bool:
    text = line[0].text
    return len(line) == 1 and _label(line) in ("", text.rstrip(":： ")) and not any(map(str.isdigit, text))
