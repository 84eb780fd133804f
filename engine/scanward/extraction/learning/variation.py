"""The parts of a page that other pages of its kind print differently: its values, lists and tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from scanward.extraction.checks.reading.votes import text_key
from scanward.extraction.field_types.kinds import has_digit
from scanward.extraction.field_types.units import is_unmistakable_unit
from scanward.extraction.learning.examples import Example
from scanward.extraction.learning.segments import Segment, segments_of
from scanward.extraction.learning.tables.box_tables import table_in
from scanward.extraction.learning.zones import roomy
from scanward.extraction.page_text import Row, Span, folded
from scanward.extraction.registration.by_labels import GOOD_HIT_COST
from scanward.page import Box

FIXED = 0.6
"""So many of the other pages have the form's own print, as a share."""
SURE = 0.6
TABLE_ROWS, TABLE_CELLS, HEADING_ROWS = 3, 3, 2
# In heights of a line: how far a list's next line may lie below the last and aside, and how much longer it may be.
LIST_STEP, LIST_INDENT, LONGER_LINES = 2.2, 2.0, 25.0


@dataclass(frozen=True, slots=True)
class Lines:
    """Changing text under a fixed `heading`."""

    heading: Span
    lines: tuple[Span, ...]


@dataclass(frozen=True, slots=True)
class VaryingPart:
    """What may be a field, or several. With no `content`, it is a table."""

    box: Box
    content: Segment | Lines | None = None


class Variation:
    """Compares a page with `others` of its kind. With none, whatever has a label or is a table may vary."""

    def __init__(self, own: Example, others: Sequence[Example]) -> None:
        self._page_text, self._others = own.page_text, others
        self._printed = [[text_key(row.text) for row in other.page_text.rows] for other in others]

    def parts(self) -> list[VaryingPart]:
        """In reading order."""
        parts = list(self._tables())
        parts += [part for part in self._lists() if not _lies_in(part.box, parts)]
        rows = (self._segments(row) for row in self._page_text.rows)
        values = [VaryingPart(Box.around(span.box for span in each.spans), each) for row in rows for each in row]
        parts += [part for part in values if not _lies_in(part.box, parts)]
        return sorted(parts, key=lambda part: (round(part.box.y0 / self._page_text.line), part.box.x0))

    def is_fixed(self, span: Span) -> bool:
        hits = (other.finder.hits(span.text) for other in self._others)
        having = sum(any(each.cost < GOOD_HIT_COST for each in own) for own in hits)
        return bool(folded(span.text)) and having >= FIXED * len(self._others)

    def _segments(self, row: Row) -> Iterator[Segment]:
        for segment in segments_of(row):
            label = segment.label
            if label and self.is_fixed(label) and (segment.values or label.text.endswith(":")):
                # Two fixed words side by side, such as the names of an ECG's leads.
                is_caption = segment.wording and ":" not in row.text[label.start : segment.values[0].start]
                if self._changes(segment) and not (is_caption and self._is_on_all(segment)):
                    yield segment
            elif self._others:
                yield from self._unlabelled(segment)

    def _unlabelled(self, segment: Segment) -> Iterator[Segment]:
        """What looked like a label may itself be a value, such as a name."""
        label = segment.label
        is_legible = label and len(folded(label.text)) > 1 and label.confidence > SURE
        may_be_value = label and is_legible and not is_unmistakable_unit(label.text) and not label.text.endswith(":")
        if label and may_be_value and self._is_missed_by_some(label):
            yield Segment(values=[label], wording=not has_digit(label.text))
        bare = replace(segment, label=None)
        if bare.values and self._changes(bare):
            yield bare

    def _is_on_all(self, segment: Segment) -> bool:
        return not any(map(self._is_missed_by_some, segment.values))

    def _is_missed_by_some(self, span: Span) -> bool:
        key = folded(span.text)
        # `Male` is within `Female`.
        return not all(other.has_word(span.text) and (" " in span.text or key in other.words) for other in self._others)

    def _changes(self, segment: Segment) -> bool:
        """An empty field may be filled on another page, which only a trial shows."""
        spans = segment.spans
        whole = Span(spans[0].row, spans[0].start, spans[-1].end)
        if not self._others or not segment.values:
            return bool(self._others or segment.values)
        if segment.label:
            having = sum(any(text_key(whole.text) in row for row in rows) for rows in self._printed)
        else:
            having = sum(all(folded(word.text) in other.words for word in whole.words) for other in self._others)
        return having < len(self._others)

    def _lists(self) -> Iterator[VaryingPart]:
        for heading in (cell for row in self._page_text.rows for cell in row.cells() if cell.text.endswith(":")):
            lines = tuple(self._lines_under(heading)) if self._others and self.is_fixed(heading) else ()
            if lines and any(map(self._is_missed_by_some, lines)):
                box = Box.around(span.box for span in (heading, *lines))
                yield VaryingPart(
                    replace(box, x1=roomy(box, self._page_text, LONGER_LINES, 0).x1), Lines(heading, lines)
                )

    def _lines_under(self, heading: Span) -> Iterator[Span]:
        last, line = heading.box, self._page_text.line
        for row in self._page_text.rows[heading.row.number + 1 :]:
            if row.level - last.cy > LIST_STEP * line:
                return
            for cell in (cell for cell in row.cells() if abs(cell.box.x0 - heading.box.x0) < LIST_INDENT * line):
                if ":" in cell.text or 2 * sum(map(str.isalpha, cell.text)) < len(cell.text):
                    return
                last = cell.box
                yield cell

    def _tables(self) -> Iterator[VaryingPart]:
        for is_row, run in groupby(self._page_text.rows, _may_be_table_row):
            rows = list(run)
            if is_row and len(rows) >= TABLE_ROWS:
                above = self._page_text.rows[max(rows[0].number - HEADING_ROWS, 0) : rows[0].number]
                heads = [row for row in above if len(row.cell_starts) >= TABLE_CELLS and ":" not in row.text]
                box = Box.around(cell.box for row in (*heads, *rows) for cell in row.cells())
                table = table_in(self._page_text, box)
                if table and sum(bool(column.heading) for column in table.columns) > 1:
                    yield VaryingPart(box)


def _may_be_table_row(row: Row) -> bool:
    cells = row.cells()
    labelled = any(cell.text.endswith(":") or cell.text.startswith(":") for cell in cells)
    return len(cells) >= TABLE_CELLS and has_digit(row.text) and not labelled


def _lies_in(box: Box, parts: Sequence[VaryingPart]) -> bool:
    return any(part.box.contains(box.cx, box.cy) for part in parts)
