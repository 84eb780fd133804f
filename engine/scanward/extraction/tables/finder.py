"""Finding a table's blocks on a page: under each line of headings, or by what the lines hold where there is none."""

from collections.abc import Sequence, Set
from dataclasses import dataclass

from scanward.extraction.field_types.kinds import has_digit
from scanward.extraction.page_text import Row
from scanward.extraction.tables.assembly import Assembler
from scanward.extraction.tables.cells import Grid
from scanward.extraction.tables.columns import Column, columns_of
from scanward.extraction.tables.contents import SURE, likeness
from scanward.extraction.tables.headings import Head, Heading, dates_over
from scanward.extraction.tables.lines import TokenLine, Tokens, text_of
from scanward.extraction.tables.rivals import settle_rivals
from scanward.extraction.tables.rows import Classifier, TableRow
from scanward.extraction.tables.schema import Schema
from scanward.extraction.tables.signs import ENOUGH, LARGEST_SAMPLE, LONGEST_GAP, Signs

MOST_TRIES = 30
"""Of runs of lines without headings that turn out to be no table, on one page."""
LINES_OF_DATES = 4
OTHER_HEADINGS = "it stands under headings that the template does not know"


@dataclass(frozen=True, slots=True)
class RowBlock:
    """Rows that share their columns. A page may have several blocks of one table, under or beside each other."""

    rows: Sequence[TableRow]
    columns: dict[int, list[Column]]
    headings: Sequence[Heading]
    title: Tokens = ()


class Finder:
    """Reads one table of a template. The rest of the template accounts for the rows of print that are `known`."""

    def __init__(self, schema: Schema, known: Set[Row]) -> None:
        self._schema, self._signs = schema, Signs(schema, known)

    def under(self, lines: Sequence[TokenLine], head: Head, end: int, found: Sequence[RowBlock] = ()) -> list[RowBlock]:
        """The blocks under these headings, which reach at most to the line numbered `end`."""
        own, schema = lines[head.last + 1 : end], self._schema
        title = self._title(lines, head, found)
        blocks = self._blocks(own, self._signs.sample(own), head.headings, lines[head.last].box.cy, title)
        # An invoice has a description and a unit too.
        plain = not schema.is_laboratory or any(schema.key in heading.fields for heading in head.headings)
        return blocks if plain or self._speak_for_themselves(blocks) else []

    def by_content(self, lines: Sequence[TokenLine], found: Sequence[RowBlock]) -> list[RowBlock]:
        """Among the lines that no block has taken, the runs that say by themselves what they are."""
        blocks: list[RowBlock] = []
        taken, tries = _rows_taken(found), 0
        for at, line in enumerate(lines):
            if line.row in taken or tries == MOST_TRIES or not self._is_seed(line):
                continue
            first = next((index + 1 for index in reversed(range(at)) if lines[index].row in taken), 0)
            last = next((index for index in range(at, len(lines)) if lines[index].row in taken), len(lines))
            own = self._headless(lines[first:last], at - first)
            blocks += own
            tries += not own
            taken |= _rows_taken(own)
        return blocks

    def _is_seed(self, line: TokenLine) -> bool:
        if self._schema.is_laboratory:
            return self._signs.evidence(line) > 0
        return len(line.phrases) > 1 and bool(self._signs.value_in(line)) and not self._signs.is_passed_over(line)

    def _headless(self, lines: Sequence[TokenLine], seed: int) -> list[RowBlock]:
        sample, start = self._signs.sample(lines[seed:], one_run=True), self._top_of(lines, seed)
        dates = dates_over(lines[max(start - LINES_OF_DATES, 0) : start], self._schema)
        for run in (sample, sample[:1]) if len(sample) > 1 else (sample,):
            after = range(lines.index(run[-1]) + 1, len(lines))
            end = next((at for at in after if self._is_seed(lines[at])), len(lines))
            # The line before may be its title, or the name of its first row.
            own = lines[start - (start > 0 and len(lines[start - 1].phrases) == 1) : end]
            blocks = self._blocks(own, run, dates, own[0].box.cy, (), headed=False)
            if self._speak_for_themselves(blocks):
                if not self._schema.is_laboratory and start and _is_wordy(lines[start - 1]):
                    for row in (row for block in blocks for row in block.rows):
                        row.doubts.setdefault(self._schema.key, OTHER_HEADINGS)
                return blocks
        return []

    def _top_of(self, lines: Sequence[TokenLine], seed: int) -> int:
        """The lines just above the first plain row may be rows too, with words for their values."""
        value, at = self._signs.value_in(lines[seed]), seed
        while at and value and self._schema.is_laboratory and not self._signs.is_passed_over(lines[at - 1]):
            above, height = lines[at - 1], lines[at].height
            flush = any(abs(phrase[0].box.x0 - value[0].box.x0) < height / 2 for phrase in above.phrases[1:])
            near = lines[at].box.cy - above.box.cy < LONGEST_GAP * height / 2
            if not (flush and near) or self._signs.heads_another_table([above]):
                break
            at -= 1
        return at

    def _blocks(
        self,
        lines: Sequence[TokenLine],
        sample: Sequence[TokenLine],
        headings: Sequence[Heading],
        top: float,
        title: Tokens,
        *,
        headed: bool = True,
    ) -> list[RowBlock]:
        """The columns are found from the sample, and then once more from all the rows that those columns gave."""
        schema, blocks = self._schema, list[RowBlock]()
        for _ in range(2):
            if not sample or not (tables := columns_of(sample, headings, schema)):
                break
            grid = Grid(tables, [settle_rivals(table, schema) for table in tables], schema)
            placed = [grid.placed(line) for line in lines]
            blocks = []
            for at, columns in enumerate(grid.by_field):
                assembler = Assembler(schema, columns, Classifier(self._signs))
                if rows := assembler.rows([own for each in placed if (own := each[at])], top, headed=headed):
                    blocks.append(RowBlock(rows, columns, headings if headed and not at else (), title))
            found = {row.line.line.row for block in blocks for row in block.rows if row.cells}
            again = _with_strays([line for line in lines if line.row in found][:LARGEST_SAMPLE], lines)
            if again == list(sample):
                break
            sample = again
        return blocks

    def _speak_for_themselves(self, blocks: Sequence[RowBlock]) -> bool:
        """With no headings, it takes several rows with values, or one with a unit and a range."""
        return sum(self._evidence(row) for block in blocks for row in block.rows) >= ENOUGH

    def _evidence(self, row: TableRow) -> float:
        schema = self._schema
        if schema.key not in row.line.cells or schema.stub not in row.line.cells:
            return 0.0
        if schema.is_laboratory:
            return self._signs.evidence(row.line.line)
        whole = all(schema.fields[at].optional or at in row.cells for at in schema.named)
        return whole and likeness(schema.fields[schema.key].shape, row.line.text(schema.key)) == SURE

    def _title(self, lines: Sequence[TokenLine], head: Head, blocks: Sequence[RowBlock]) -> Tokens:
        """Unknown words in the first heading's place, or a short line just above the headings."""
        first = lines[head.last].phrases[0]
        own = next((each for each in head.headings if each.span.row is first[0].span.row), None)
        if own and not own.fields and not has_digit(text_of(first)):
            return first
        above = lines[head.first - 1] if head.first else None
        if above is None or above.row in _rows_taken(blocks) or len(above.phrases) > 1 or above.is_prose:
            return ()
        near = lines[head.first].box.cy - above.box.cy < LONGEST_GAP * above.height / 2
        plain = ":" not in above.row.text.rstrip(": ") and not has_digit(above.row.text)
        return above.tokens if near and plain and not self._signs.is_passed_over(above) else ()


def _is_wordy(line: TokenLine) -> bool:
    return len(line.phrases) > 1 and not has_digit(line.row.text)


def _with_strays(rows: Sequence[TokenLine], lines: Sequence[TokenLine]) -> list[TokenLine]:
    """With the short lines between the rows that lie beyond all their print: a lone cell of a column, set off."""
    if not rows:
        return []
    right, inside = max(line.box.x1 for line in rows), lines[lines.index(rows[0]) : lines.index(rows[-1]) + 1]
    return [line for line in inside if line in rows or (line.box.x0 > right and len(line.tokens) < 3)]


def _rows_taken(blocks: Sequence[RowBlock]) -> set[Row]:
    rows = [row for block in blocks for row in block.rows]
    taken = {heading.span.row for block in blocks for heading in block.headings} | {row.line.line.row for row in rows}
    return taken | {line[0].span.row for row in rows for cell in row.cells.values() for line in cell}
